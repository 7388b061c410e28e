//! The streams behind `krand.h`.

use std::collections::HashMap;
use std::ffi::{c_int, c_long};

use leapstream::{BigInt, Generator, Result, Stream, Streams};

use crate::boundary::refusal;
use crate::handlers::report_notices;

/// The number of streams that `lcgrand`'s period holds.
const MOST_STREAMS: c_int = 21_474;
/// The states from `krandgt` whose places are remembered. Past so many, the table starts afresh.
const MOST_REMEMBERED: usize = 1 << 16;

pub struct Simulator {
    /// A failed choice is kept, lest a caller who did not look gets `lcgrand` in its place.
    chosen: Option<Result<Streams>>,
    table: Option<Table>,
}

impl Simulator {
    pub const fn new() -> Self {
        Self { chosen: None, table: None }
    }

    pub fn choose(&mut self, streams: Result<Streams>) -> Result<()> {
        self.chosen.insert(streams).clone().map(drop)
    }

    pub fn start(&mut self, last_stream: c_int) -> Result<()> {
        self.table = None;
        let lcgrand = || Ok(Streams::new(&Generator::new("lcgrand")?));
        self.table = Some(Table::new(&self.chosen.get_or_insert_with(lcgrand).clone()?, last_stream)?);
        Ok(())
    }

    #[inline]
    pub fn table(&mut self) -> Result<&mut Table> {
        self.table.as_mut().ok_or_else(|| refusal("there are no streams until kinit has succeeded"))
    }
}

pub struct Table {
    /// These streams run on into each other, as the simulator's do.
    streams: Streams,
    seed_is_state: bool,
    /// Stands in for 0, of which simulations take logarithms.
    least: f64,
    /// Each is opened on first use, as a jump can take milliseconds.
    opened: Vec<Option<Stream>>,
    saved: Option<Vec<Option<Stream>>>,
    bookmarks: Vec<Stream>,
    /// Where the states that `krandgt` gave lie, so that a stream that is set to one keeps its end.
    remembered: HashMap<c_long, Stream>,
    pub calls: c_long,
    pub overran: bool,
}

impl Table {
    fn new(streams: &Streams, last_stream: c_int) -> Result<Self> {
        if !(1..=MOST_STREAMS).contains(&last_stream) {
            return Err(refusal(format!(
                "the last stream must be from 1 to {MOST_STREAMS}, not {last_stream}"
            )));
        }
        let generator = streams.generator();
        let mut table = Self {
            seed_is_state: seed_is_state(generator),
            least: generator.stand_in_for_zero(),
            streams: streams.allow_overlap(true),
            opened: vec![None; last_stream as usize],
            saved: None,
            bookmarks: Vec::new(),
            remembered: HashMap::new(),
            calls: 0,
            overran: false,
        };
        table.stream(last_stream)?;
        Ok(table)
    }

    #[inline]
    fn index(&self, number: c_int) -> Result<usize> {
        let last = self.opened.len();
        match usize::try_from(number) {
            Ok(number) if (1..=last).contains(&number) => Ok(number - 1),
            _ => Err(refusal(format!("stream {number} is not from 1 to {last}"))),
        }
    }

    #[inline]
    fn stream(&mut self, number: c_int) -> Result<&mut Stream> {
        let index = self.index(number)?;
        match &mut self.opened[index] {
            Some(stream) => Ok(stream),
            unopened => Ok(unopened.insert(self.streams.open(index)?)),
        }
    }

    #[inline]
    pub fn draw(&mut self, number: c_int) -> Result<f64> {
        let stream = self.stream(number)?;
        let uniform = stream.try_f64()?;
        let overran = stream.overran();
        self.overran |= overran;
        self.calls = self.calls.saturating_add(1);
        Ok(if uniform == 0.0 { self.least } else { uniform })
    }

    pub fn get(&mut self, number: c_int) -> Result<c_long> {
        let stream = self.stream(number)?.clone();
        if self.seed_is_state
            && let Ok(state) = c_long::try_from(&stream.state()[0])
        {
            if self.remembered.len() == MOST_REMEMBERED {
                self.remembered.clear();
            }
            self.remembered.insert(state, stream);
            return Ok(state);
        }
        self.bookmarks.push(stream);
        c_long::try_from(-BigInt::from(self.bookmarks.len()))
            .map_err(|_| refusal("there are too many bookmarks"))
    }

    pub fn set(&mut self, number: c_int, zset: c_long) -> Result<()> {
        let index = self.index(number)?;
        let stream = match self.remembered.get(&zset) {
            Some(stream) => stream.clone(),
            None if zset < 0 => self.bookmark(zset)?,
            None => self.seeded(zset)?,
        };
        self.opened[index] = Some(stream);
        Ok(())
    }

    fn bookmark(&self, zset: c_long) -> Result<Stream> {
        let bookmark = usize::try_from(-(zset + 1)).ok().and_then(|index| self.bookmarks.get(index));
        bookmark.cloned().ok_or_else(|| refusal(format!("{zset} is neither a seed nor from krandgt")))
    }

    /// Stream 0 from this seed.
    fn seeded(&self, seed: c_long) -> Result<Stream> {
        // As a state, a number out of range is refused where a seed would be folded.
        let seeding = if self.seed_is_state { Generator::with_state } else { Generator::with_seed };
        let generator = seeding(self.streams.generator().name(), [seed])?;
        report_notices(&generator);
        Streams::new(&generator).with_spacing(self.streams.spacing().clone())?.allow_overlap(true).open(0u8)
    }

    pub fn save(&mut self) {
        self.saved = Some(self.opened.clone());
    }

    pub fn restore(&mut self) -> Result<()> {
        self.opened = self.saved.clone().ok_or_else(|| refusal("no streams have been saved since kinit"))?;
        Ok(())
    }
}

/// Whether the state is one number, which as a seed gives itself.
fn seed_is_state(generator: &Generator) -> bool {
    let state = generator.state();
    generator.recording().is_none()
        && state.len() == 1
        && Generator::with_seed(generator.name(), state.clone()).is_ok_and(|seeded| seeded.state() == state)
}
