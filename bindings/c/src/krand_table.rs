//! The streams behind `krand.h`.

use std::ffi::{c_int, c_long};

use leapstream::{BigInt, BigUint, Generator, Result, Stream, Streams};

use crate::boundary::refusal;

/// As many as `lcgrand`'s period holds.
const MOST_STREAMS: c_int = 21_474;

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
        self.table = Some(Table::new(self.chosen.get_or_insert_with(lcgrand).clone()?, last_stream)?);
        Ok(())
    }

    #[inline]
    pub fn table(&mut self) -> Result<&mut Table> {
        self.table.as_mut().ok_or_else(|| refusal("there are no streams until kinit has succeeded"))
    }
}

#[derive(Clone)]
struct Cursor {
    stream: Stream,
    /// The values before the neighbour's.
    own: u64,
}

pub struct Table {
    streams: Streams,
    /// A recording as one stream. Its parts run on into each other like any streams, but not past its end.
    recording: Option<Stream>,
    seed_is_state: bool,
    /// Stands in for 0, of which simulations take logarithms. It is the number that `--dist` uses.
    least: f64,
    /// Each is opened on first use, as a jump can take milliseconds.
    cursors: Vec<Option<Cursor>>,
    saved: Option<Vec<Option<Cursor>>>,
    bookmarks: Vec<Cursor>,
    pub calls: c_long,
    pub overran: bool,
}

impl Table {
    fn new(streams: Streams, last_stream: c_int) -> Result<Self> {
        if !(1..=MOST_STREAMS).contains(&last_stream) {
            return Err(refusal(format!(
                "the last stream must be from 1 to {MOST_STREAMS}, not {last_stream}"
            )));
        }
        let generator = streams.generator();
        let (name, state) = (generator.name(), generator.state());
        let is_recording = generator.preset().name() == "file";
        let seeds_itself =
            || Generator::with_seed(name, state.clone()).is_ok_and(|same| same.state() == state);
        let mut table = Self {
            recording: is_recording.then(|| streams.with_spacing(u64::MAX)?.open(0u8)).transpose()?,
            seed_is_state: !is_recording && state.len() == 1 && seeds_itself(),
            least: (0.5 / generator.range() as f64).max(f64::EPSILON / 4.0),
            streams,
            cursors: vec![None; last_stream as usize],
            saved: None,
            bookmarks: Vec::new(),
            calls: 0,
            overran: false,
        };
        table.cursor(last_stream)?;
        Ok(table)
    }

    #[inline]
    fn index(&self, stream: c_int) -> Result<usize> {
        let last = self.cursors.len();
        let index = usize::try_from(stream).ok().filter(|stream| (1..=last).contains(stream));
        index
            .map(|stream| stream - 1)
            .ok_or_else(|| refusal(format!("stream {stream} is not from 1 to {last}")))
    }

    #[inline]
    fn cursor(&mut self, stream: c_int) -> Result<&mut Cursor> {
        let index = self.index(stream)?;
        match &mut self.cursors[index] {
            Some(cursor) => Ok(cursor),
            unopened => Ok(unopened.insert(Cursor::open(&self.streams, index, self.recording.as_ref())?)),
        }
    }

    #[inline]
    pub fn draw(&mut self, stream: c_int) -> Result<f64> {
        let is_recording = self.recording.is_some();
        let cursor = self.cursor(stream)?;
        let uniform = if is_recording { cursor.read()? } else { cursor.stream.next_f64() };
        match cursor.own.checked_sub(1) {
            Some(own) => cursor.own = own,
            None => self.overran = true,
        }
        self.calls = self.calls.saturating_add(1);
        Ok(if uniform == 0.0 { self.least } else { uniform })
    }

    pub fn get(&mut self, stream: c_int) -> Result<c_long> {
        let cursor = self.cursor(stream)?.clone();
        if self.seed_is_state
            && let Ok(state) = c_long::try_from(&cursor.stream.state()[0])
        {
            return Ok(state);
        }
        self.bookmarks.push(cursor);
        c_long::try_from(-BigInt::from(self.bookmarks.len()))
            .map_err(|_| refusal("there are too many bookmarks"))
    }

    pub fn set(&mut self, stream: c_int, zset: c_long) -> Result<()> {
        let (index, name) = (self.index(stream)?, self.streams.generator().name());
        let cursor = if zset < 0 {
            let bookmark = usize::try_from(-(zset + 1)).ok().and_then(|index| self.bookmarks.get(index));
            bookmark.cloned().ok_or_else(|| refusal(format!("{zset} is neither a seed nor from krandgt")))?
        } else {
            // As a state, a number out of range is refused where a seed would be folded.
            let seeded = if self.seed_is_state { Generator::with_state } else { Generator::with_seed };
            let streams =
                Streams::new(&seeded(name, [zset])?).with_spacing(self.streams.spacing().clone())?;
            Cursor::open(&streams, 0, None)?
        };
        self.cursors[index] = Some(cursor);
        Ok(())
    }

    pub fn save(&mut self) {
        self.saved = Some(self.cursors.clone());
    }

    pub fn restore(&mut self) -> Result<()> {
        self.cursors = self.saved.clone().ok_or_else(|| refusal("no streams have been saved since kinit"))?;
        Ok(())
    }
}

impl Cursor {
    #[cold]
    fn open(streams: &Streams, index: usize, recording: Option<&Stream>) -> Result<Self> {
        let mut stream = streams.open(index)?;
        let own = stream.length().try_into().unwrap_or(u64::MAX);
        if let Some(recording) = recording {
            stream = recording.clone();
            stream.advance(streams.spacing() * BigUint::from(index))?;
        }
        Ok(Self { stream, own })
    }

    /// The next number of a recording.
    fn read(&mut self) -> Result<f64> {
        self.stream.try_f64().map_err(|cause| match cause.kind() {
            leapstream::ErrorKind::Request => refusal(format!(
                "{} ends after {} words",
                self.stream.generator().name(),
                self.stream.length()
            )),
            _ => cause,
        })
    }
}
