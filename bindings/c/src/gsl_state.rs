//! The state of a `gsl_rng`.
//!
//! GSL copies a state with memcpy, writes it to files and frees it without notice, so it is plain data: a
//! place in a stream, and some values ahead. To refill it, each thread keeps the live streams that it used
//! last. If none of them stands at the place, one is opened and jumps there.

use std::cell::RefCell;
use std::collections::VecDeque;

use leapstream::{Generator, Result, Stream, Streams};

/// The values of a refill.
const BATCH: usize = 256;
/// The live streams of a thread.
const MOST_LIVE: usize = 256;
/// GSL's doubles are below 1, and some generators' own can round up to it.
const LARGEST_UNIFORM: f64 = 1.0 - f64::EPSILON / 2.0;

thread_local! {
    /// The last used comes first.
    static LIVE: RefCell<VecDeque<Live>> = const { RefCell::new(VecDeque::new()) };
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// The [`fingerprint`] of its name, xor the number of its [`Mode`].
    pub generator: u64,
    /// 0 stands for the default.
    pub seed: u64,
    pub stream: u64,
    pub position: u64,
}

/// How a place's stream is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// A checkpoint of format 1: draws run on, `ns3` is at run 0, and an EICG starts at 0 by default.
    Format1,
    /// No stream has been chosen.
    Sequence,
    Numbered,
    Overlapping,
}

impl Place {
    /// `None` if it is of another generator than the one with this fingerprint.
    #[inline]
    pub fn mode(&self, fingerprint: u64) -> Option<Mode> {
        const ALL: [Mode; 4] = [Mode::Format1, Mode::Sequence, Mode::Numbered, Mode::Overlapping];
        ALL.get(usize::try_from(self.generator ^ fingerprint).ok()?).copied()
    }

    pub fn in_mode(self, fingerprint: u64, mode: Mode) -> Self {
        Self { generator: fingerprint ^ mode as u64, ..self }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Draw {
    pub value: u64,
    pub uniform: f64,
}

/// It has no padding, and any bytes are safe in it, since they may come from a file.
#[repr(C)]
pub struct State {
    /// The place after the last of `draws`.
    pub place: Place,
    /// How many of `draws`, at their end, are still to come.
    left: u64,
    draws: [Draw; BATCH],
}

struct Live {
    place: Place,
    streams: Streams,
    stream: Stream,
}

/// FNV-1a, which unlike the standard library's hash is the same in every build.
pub fn fingerprint(name: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    name.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

impl State {
    /// Goes to `place` of the generator `name`, and gives that. It stays as it is if there is no such place.
    pub fn go_to(&mut self, name: &str, place: Place) -> Result<Generator> {
        let live = Live::at(name, place)?;
        let generator = live.streams.generator().clone();
        live.keep();
        self.place = place;
        self.left = 0;
        Ok(generator)
    }

    /// The place of the next draw.
    pub fn next_place(&self) -> Place {
        Place { position: self.place.position.saturating_sub(self.left), ..self.place }
    }

    #[inline]
    pub fn take(&mut self) -> Option<Draw> {
        let draw = *self.draws.get((BATCH as u64).wrapping_sub(self.left) as usize)?;
        self.left -= 1;
        Some(draw)
    }

    /// Draws anew, and takes the first.
    pub fn refill(&mut self, name: &str) -> Result<Draw> {
        let mut live = Live::at(name, self.place)?;
        let first = live.draw()?;
        // The end of the stream is reported at the draw that meets it.
        let mut count = 0;
        while count < BATCH - 1
            && let Ok(draw) = live.draw()
        {
            count += 1;
            self.draws[count] = draw;
        }
        self.draws.copy_within(1..=count, BATCH - count);
        live.place.position += count as u64 + 1;
        self.place = live.place;
        self.left = count as u64;
        live.keep();
        Ok(first)
    }

    /// Whether a draw has gone past the end of the stream.
    pub fn overran(&self, name: &str) -> Result<bool> {
        let live = Live::at(name, self.place)?;
        let overran = live.stream.length() < self.next_place().position.into();
        live.keep();
        Ok(overran)
    }
}

impl Live {
    fn at(name: &str, place: Place) -> Result<Self> {
        let kept = with_live(|all| all.remove(all.iter().position(|live| live.place == place)?));
        kept.map_or_else(|| Self::open(name, place), Ok)
    }

    #[inline]
    fn draw(&mut self) -> Result<Draw> {
        let value = self.stream.try_value()?;
        let uniform = self.streams.uniform_of(value).expect("a value is in range");
        Ok(Draw { value, uniform: uniform.min(LARGEST_UNIFORM) })
    }

    fn open(name: &str, place: Place) -> Result<Self> {
        let mode = place.mode(fingerprint(name)).expect("the place is of this generator");
        // Streams of one seed share their tables.
        let is_alike =
            |live: &&Self| live.place.generator == place.generator && live.place.seed == place.seed;
        let streams = match with_live(|all| Some(all.iter().find(is_alike)?.streams.clone())) {
            Some(streams) => streams,
            None => Streams::new(&generator(name, place.seed, mode)?),
        };
        let mut stream = match mode {
            Mode::Sequence => streams.sequence(),
            Mode::Numbered => streams.open(place.stream)?,
            Mode::Overlapping | Mode::Format1 => streams.allow_overlap(true).open(place.stream)?,
        };
        if mode == Mode::Format1 {
            stream.set_substream(0)?;
        }
        if place.position > 0 {
            stream.advance(place.position)?;
        }
        Ok(Self { place, streams, stream })
    }

    fn keep(self) {
        with_live(|all| {
            all.truncate(MOST_LIVE - 1);
            all.push_front(self);
            Some(())
        });
    }
}

fn generator(name: &str, seed: u64, mode: Mode) -> Result<Generator> {
    if seed != 0 {
        return Generator::with_seed(name, [seed]);
    }
    let generator = Generator::new(name)?;
    let starts_at_zero = mode == Mode::Format1 && generator.preset().name().starts_with("eicg");
    if starts_at_zero { Generator::with_state(name, [0]) } else { Ok(generator) }
}

/// A thread that is ending has none.
fn with_live<T>(action: impl FnOnce(&mut VecDeque<Live>) -> Option<T>) -> Option<T> {
    LIVE.try_with(|all| action(&mut all.borrow_mut())).ok()?
}
