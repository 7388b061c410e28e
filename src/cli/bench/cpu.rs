//! Rows on the CPU, each beside the rate at which constant bytes reach the same place.

use std::fs::File;
use std::hint::black_box;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use bytemuck::{Pod, cast_slice_mut};

use super::constant;
use super::rate::Rate;
use super::record::{Limit, Row};
use super::team::Team;
use super::trial::{SAMPLE, Trial, check, check_whole, sample_starts, timed, typed};
use crate::cli::signals;
use crate::{Engine, Error, Generator, Io, Item, Output, Plan, Result};

/// Each thread's buffer in the cache.
const CACHED: usize = 256 << 10;
const CACHE_LINE: usize = 64;
/// More bytes than any repeat gets through.
const ENDLESS: u64 = 1 << 62;
/// A repeat to a file lasts so many times as long as another.
const FILE_TIME_FACTOR: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// 256 KiB for each thread, over and over
    Cache,
    /// One large buffer
    Memory,
    /// A file in --dir, all the way to the disk
    File,
}

impl Target {
    fn name(self) -> &'static str {
        match self {
            Self::Cache => "cache",
            Self::Memory => "memory",
            Self::File => "file",
        }
    }
}

pub struct CpuBench<'a> {
    trial: &'a Trial,
    dir: Option<&'a Path>,
    memory: Memory,
    limits: Vec<Limit>,
}

impl<'a> CpuBench<'a> {
    pub fn new(trial: &'a Trial, dir: Option<&'a Path>) -> Self {
        Self { trial, dir, memory: Memory::default(), limits: Vec::new() }
    }

    pub fn limits(self) -> Vec<Limit> {
        self.limits
    }

    pub fn measure(&mut self, generator: &Generator, engine: &Engine, target: Target) -> Result<Row> {
        let trial = self.trial;
        let plan = trial.plan(generator, 0)?;
        let rate = match (target, self.dir) {
            (Target::Cache, _) => typed!(plan, in_cache(trial, engine, generator)),
            (Target::File, Some(dir)) => typed!(plan, to_file(trial, engine, generator, dir)),
            _ => typed!(plan, to_memory(trial, engine, generator, &mut self.memory)),
        }?;
        let limit = self.limit(engine, target, rate)?;
        let row = Row::new(&plan, engine.backend().name(), target.name(), rate, limit);
        Ok(Row { threads: Some(engine.threads()), ..row })
    }

    /// A limit that `rate` passes was measured at a bad moment, and is measured again.
    fn limit(&mut self, engine: &Engine, target: Target, rate: Rate) -> Result<Option<f64>> {
        let threads = engine.threads();
        let place =
            self.limits.iter().position(|limit| limit.threads == threads && limit.to == target.name());
        let known = place.and_then(|place| self.limits[place].bytes_per_second);
        if known.is_some() && known >= rate.median {
            return Ok(known);
        }
        let Rate { median, spread } = self.constant(engine, target)?;
        let limit = Limit { to: target.name().into(), threads, bytes_per_second: median, spread };
        match place {
            None => self.limits.push(limit),
            Some(place) if median > known => self.limits[place] = limit,
            Some(_) => return Ok(known),
        }
        Ok(median)
    }

    fn constant(&mut self, engine: &Engine, target: Target) -> Result<Rate> {
        let trial = self.trial;
        match (target, self.dir) {
            (Target::Cache, _) => Ok(side_by_side(trial, engine, || Ok(()), |(), out| memset(out))?.0),
            (Target::File, Some(dir)) => constant_file(trial, engine.threads(), dir),
            _ => trial.repeat(trial.most_bytes(), |bytes| {
                let buffer = self.memory.next(trial, bytes);
                timed(|| memset_in_shares(engine, buffer))
            }),
        }
    }
}

fn memset(out: &mut [u8]) -> Result<()> {
    out.fill(black_box(0x5a));
    Ok(())
}

/// The threads are started here, as they are in a row's own time.
fn memset_in_shares(engine: &Engine, buffer: &mut [u8]) -> Result<()> {
    let share_len = buffer.len().div_ceil(engine.threads());
    let shares = Mutex::new(buffer.chunks_mut(share_len));
    let next_share = || shares.lock().expect("no thread panics").next();
    let outcomes = engine.on_each_thread(|_| match next_share() {
        Some(share) => memset(share),
        None => Ok(()),
    })?;
    outcomes.into_iter().collect()
}

/// `len` items of `room` that start on a cache line.
fn aligned<T>(room: &mut [T], len: usize) -> &mut [T] {
    let start = room.as_ptr().align_offset(CACHE_LINE);
    &mut room[start..][..len]
}

/// The last items that a thread made.
struct Ending<T> {
    /// The number of the first of them.
    start: u64,
    items: Vec<T>,
}

/// What one thread fills its buffer from, the room for that buffer, and how often it has done so.
struct CacheFiller<S, T> {
    source: S,
    room: Vec<T>,
    fills: u64,
}

/// Has each thread fill a buffer of its own over and over, and gives their joint rate.
fn side_by_side<S: Send, T: Pod + Send>(
    trial: &Trial,
    engine: &Engine,
    open: impl Fn() -> Result<S> + Sync,
    fill: impl Fn(&mut S, &mut [T]) -> Result<()> + Sync,
) -> Result<(Rate, Vec<Ending<T>>)> {
    let len = CACHED / size_of::<T>();
    let filler = || Ok(CacheFiller { source: open()?, room: vec![T::zeroed(); len + CACHE_LINE], fills: 0 });
    let team = Team::new(engine, filler)?;
    let fill_once = |filler: &mut CacheFiller<S, T>| {
        filler.fills += 1;
        fill(&mut filler.source, black_box(aligned(&mut filler.room, len)))
    };
    let repeat = || team.rate(trial.time, fill_once).map(|(fills, alone)| (CACHED as f64 * fills, alone));
    let _warm_up = repeat()?;
    let rate = Rate::measure(trial.repeats, repeat)?;
    let ending = |mut filler: CacheFiller<S, T>| {
        let made = filler.fills * len as u64;
        let buffer = aligned(&mut filler.room, len);
        Ending { start: made - SAMPLE as u64, items: buffer[len - SAMPLE..].to_vec() }
    };
    Ok((rate, team.into_members().map(ending).collect()))
}

fn in_cache<T: Item>(trial: &Trial, engine: &Engine, generator: &Generator) -> Result<Rate> {
    let plan = trial.plan(generator, ENDLESS)?;
    let (rate, endings) =
        side_by_side(trial, engine, || engine.reader(&plan), |reader, out: &mut [T]| reader.fill(out))?;
    check(engine, &plan, endings.iter().map(|ending| (ending.start, &ending.items[..])))?;
    Ok(rate)
}

/// A buffer that is handed out piece after piece, so that no piece is still in a cache.
#[derive(Default)]
struct Memory {
    room: Vec<u64>,
    used: usize,
}

impl Memory {
    fn next<T: Pod>(&mut self, trial: &Trial, bytes: u64) -> &mut [T] {
        const WORD: usize = size_of::<u64>();
        let all = trial.size as usize / WORD;
        let len = bytes as usize / WORD;
        if self.room.is_empty() {
            // Not zeros, so that every page is there before the clock starts.
            self.room.resize(all + CACHE_LINE / WORD, 1);
        }
        let start = if self.used + len > all { 0 } else { self.used };
        self.used = start + len;
        cast_slice_mut(&mut aligned(&mut self.room, all)[start..][..len])
    }
}

fn to_memory<T: Item>(
    trial: &Trial,
    engine: &Engine,
    generator: &Generator,
    memory: &mut Memory,
) -> Result<Rate> {
    let mut once = |bytes, checked: bool| {
        let plan = trial.plan(generator, bytes)?;
        let out = memory.next::<T>(trial, bytes);
        // What an earlier row left must not pass for this one's work.
        for start in sample_starts(out.len() as u64) {
            out[start as usize..][..SAMPLE].fill(T::zeroed());
        }
        let time = timed(|| engine.fill(&plan, out))?;
        if checked {
            check_whole(engine, &plan, out)?;
        }
        Ok(time)
    };
    let bytes = trial.calibrate(trial.time, |bytes| once(bytes, false))?;
    let mut is_first = true;
    trial.repeat(bytes, |bytes| {
        let checked = is_first;
        is_first = false;
        once(bytes, checked)
    })
}

/// Does `work` with the name of a file in `dir`, which is then removed.
fn with_file<T>(dir: &Path, work: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    let failed = |cause| Error::io(format_args!("cannot write in {}", dir.display()), &cause);
    let file = tempfile::Builder::new().prefix(".leapstream-bench-").tempfile_in(dir).map_err(failed)?;
    work(&file.into_temp_path())
}

/// Calibrates and repeats `write`, which writes so many bytes to a file and says how long that took.
fn file_rate(trial: &Trial, write: impl Fn(u64) -> Result<Duration>) -> Result<Rate> {
    let bytes = trial.calibrate(FILE_TIME_FACTOR * trial.time, &write)?;
    trial.repeat(bytes, &write)
}

fn to_file<T: Item>(trial: &Trial, engine: &Engine, generator: &Generator, dir: &Path) -> Result<Rate> {
    let once = |bytes| {
        let plan = trial.plan(generator, bytes)?;
        with_file(dir, |path| {
            let time = timed(|| engine.write(&plan, &to_disk(path)).map(drop))?;
            check_file::<T>(engine, &plan, path)?;
            Ok(time)
        })
    };
    file_rate(trial, once)
}

fn check_file<T: Item>(engine: &Engine, plan: &Plan, path: &Path) -> Result<()> {
    let failed = |cause| Error::io(format_args!("cannot read {}", path.display()), &cause);
    let mut samples = Vec::new();
    for start in sample_starts(plan.items().unwrap_or(0)) {
        let items = read_sample::<T>(path, start).map_err(failed)?;
        samples.push((start, items));
    }
    check(engine, plan, samples.iter().map(|(start, items)| (*start, &items[..])))
}

fn read_sample<T: Item>(path: &Path, start: u64) -> io::Result<Vec<T>> {
    let mut file = File::open(path)?;
    let mut items = vec![T::zeroed(); SAMPLE];
    file.seek(SeekFrom::Start(start * size_of::<T>() as u64))?;
    file.read_exact(cast_slice_mut(&mut items))?;
    Ok(items)
}

fn constant_file(trial: &Trial, threads: usize, dir: &Path) -> Result<Rate> {
    let engine = Engine::default().with_monitor(signals::monitor()).with_threads(threads)?;
    let any = Generator::new("vax")?;
    file_rate(trial, |bytes| {
        let plan = trial.plan(&any, bytes)?;
        with_file(dir, |path| timed(|| constant::write(&engine, &plan, &to_disk(path))))
    })
}

fn to_disk(path: &Path) -> Output {
    Output::file(path).io(Io::Direct).sync(true)
}
