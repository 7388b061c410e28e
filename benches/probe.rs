//! Our side of `tools/compare-peers`. It answers each line on standard input, `WHAT key=value ..`,
//! with the nanoseconds for one item or one operation.

use std::collections::HashMap;
use std::hint::black_box;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use leapstream::{
    Dist, Engine, Generator, Item, ItemType, Monitor, Plan, Reason, Request, Result, Stream, Streams,
    parse_count,
};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Distribution, Gamma, LogNormal, Poisson, StandardNormal, Weibull};
use rand_pcg::Pcg64;
use rand_xoshiro::Xoshiro256PlusPlus;

const BUFFER: usize = 256 << 10;
const ARRAY_WORDS: usize = (2 << 30) / 4;
const CACHE_LINE: usize = 64;
const PAGE_BYTES: f64 = 4096.0;
/// How far `skip` goes, and the stream that `open` opens.
const FAR: u64 = 10u64.pow(15);

/// The best of several batches of `work`, which does `each` operations a call.
fn best(each: usize, mut work: impl FnMut()) -> f64 {
    let batch = |_| {
        let start = Instant::now();
        let mut calls = 0;
        while start.elapsed() < Duration::from_millis(4) {
            work();
            calls += 1;
        }
        start.elapsed().as_secs_f64() * 1e9 / (calls * each) as f64
    };
    (0..5).map(batch).fold(f64::INFINITY, f64::min)
}

/// Lends a buffer that starts on a cache line, as the peers' does.
fn with_buffer<T: Item, R>(work: impl FnOnce(&mut [T]) -> R) -> R {
    let items = BUFFER / size_of::<T>();
    let mut padded = vec![T::zeroed(); items + CACHE_LINE];
    let start = padded.as_ptr().align_offset(CACHE_LINE);
    work(&mut padded[start..][..items])
}

fn in_cache<T: Item>(mut fill: impl FnMut(&mut [T])) -> f64 {
    with_buffer(|out| best(out.len(), || fill(black_box(out))))
}

/// How a plan's items are read.
#[derive(Clone, Copy)]
enum Reading {
    /// On and on, so many items a call, or else the whole buffer.
    Pieces(usize),
    /// From the first table to the last item, unless that takes longer than this.
    Whole(Duration),
}

impl Reading {
    fn time(self, engine: Engine, plan: &Plan) -> Result<f64> {
        match plan.item_type() {
            ItemType::U32 => self.time_as::<u32>(engine, plan),
            ItemType::U64 => self.time_as::<u64>(engine, plan),
            ItemType::I64 => self.time_as::<i64>(engine, plan),
            ItemType::F32 => self.time_as::<f32>(engine, plan),
            ItemType::F64 => self.time_as::<f64>(engine, plan),
            other => panic!("unknown item type {other}"),
        }
    }

    fn time_as<T: Item>(self, engine: Engine, plan: &Plan) -> Result<f64> {
        match self {
            Self::Pieces(length) => read_pieces::<T>(&engine, plan, length),
            Self::Whole(patience) => with_buffer(|out: &mut [T]| read_whole(engine, plan, patience, out)),
        }
    }
}

fn read_pieces<T: Item>(engine: &Engine, plan: &Plan, length: usize) -> Result<f64> {
    let mut reader = engine.reader(plan)?;
    Ok(in_cache(|out: &mut [T]| {
        if reader.remaining() < out.len() as u64 {
            reader.seek(0).unwrap();
        }
        for piece in out.chunks_mut(length) {
            reader.fill(piece).unwrap();
        }
    }))
}

/// A reading that is cut short counts for the items made by then, which may be none.
fn read_whole<T: Item>(engine: Engine, plan: &Plan, patience: Duration, out: &mut [T]) -> Result<f64> {
    let monitor = Monitor::new();
    let engine = engine.with_monitor(&monitor);
    let (_running, ended) = mpsc::channel::<()>();
    let timer = monitor.clone();
    thread::spawn(move || {
        let _ = ended.recv_timeout(patience);
        timer.cancel();
    });

    let start = Instant::now();
    let mut reader = engine.reader(plan)?;
    let mut made = 0;
    while reader.remaining() > 0 && monitor.check().is_ok() {
        let count = reader.remaining().min(out.len() as u64) as usize;
        match reader.fill(black_box(&mut out[..count])) {
            Err(error) if error.reason() == Reason::Cancelled => break,
            filled => filled?,
        }
        made += count;
    }
    Ok(start.elapsed().as_secs_f64() * 1e9 / made as f64)
}

/// The best of three times for a word of an array that is far larger than the caches, and already mapped.
fn in_memory(mut fill: impl FnMut(&mut [u32])) -> f64 {
    let mut array = vec![1u32; ARRAY_WORDS];
    let time = |_| {
        let start = Instant::now();
        fill(black_box(&mut array));
        start.elapsed().as_secs_f64() * 1e9 / ARRAY_WORDS as f64
    };
    (0..3).map(time).fold(f64::INFINITY, f64::min)
}

fn memset(array: &mut [u32], threads: usize) {
    thread::scope(|scope| {
        for part in array.chunks_mut(array.len().div_ceil(threads)) {
            scope.spawn(|| bytemuck::cast_slice_mut(part).fill(0x5au8));
        }
    });
}

fn answer(what: &str, options: &HashMap<&str, &str>) -> Result<f64> {
    let option = |key, default| options.get(key).copied().unwrap_or(default);
    let generator = Generator::new(option("generator", "mrg32k3a"))?;
    let request = Request::new(&generator)
        .count(parse_count(option("count", "2^50"))?)
        .streams(parse_count(option("streams", "1"))?)
        .layout(option("layout", "blocks").parse()?)
        .leapfrog(parse_count(option("leapfrog", "1"))?)
        .allow_overlap(true);
    let plan = match options.get("dist") {
        Some(dist) => request.dist(dist.parse()?).plan()?,
        None => request.emit(option("emit", "raw").parse()?).plan()?,
    };
    let backend = option("backend", "auto").parse()?;
    let threads = parse_count(option("threads", "1"))? as usize;
    let engine = Engine::new(backend)?.with_threads(threads)?;
    let streams = Streams::new(&generator).with_backend(backend)?;
    let length = parse_count(option("length", "2^30"))? as usize;
    let patience = Duration::from_millis(parse_count(option("milliseconds", "60000"))?);
    Ok(match what {
        "fill" => Reading::Pieces(length).time(engine, &plan)?,
        "whole" => Reading::Whole(patience).time(engine, &plan)?,
        "array" => in_memory(|array| engine.fill(&plan, array).unwrap()),
        "memset" => in_memory(|array| memset(array, threads)),
        "collect" => best(plan.items().unwrap() as usize, || drop(black_box(engine.collect::<u32>(&plan)))),
        "request" => best(1, || {
            let generator = Generator::new(option("generator", "mrg32k3a")).unwrap();
            let short = Request::new(&generator).count(length as u64).plan().unwrap();
            black_box(engine.collect::<u32>(&short).unwrap());
        }),
        "discard" => best(plan.items().unwrap() as usize, || {
            engine.write_to(&plan, std::io::sink()).unwrap();
        }),
        "skip" => best(1, || {
            let skipped = Request::new(&generator).skip(FAR).count(1).plan().unwrap();
            black_box(engine.reader(&skipped).unwrap());
        }),
        "open" => best(100, || {
            for offset in 0..100 {
                drop(black_box(streams.open(FAR + offset)));
            }
        }),
        "open-next" => best(1000, || {
            for stream in streams.iter(0..1000).unwrap() {
                black_box(stream);
            }
        }),
        "draw" => one_at_a_time(streams.sequence(), option("kind", "uniform"), Stream::next_uniform),
        "draw-pcg64" => one_at_a_time(Pcg64::seed_from_u64(1), option("kind", "uniform"), Pcg64::random),
        "sample" => samples(streams.sequence(), &option("dist", "normal").parse()?),
        "sample-rand" => samples_of_rand(option("dist", "normal")),
        "make" => best(1, || {
            let dist = option("dist", "normal").parse().unwrap();
            black_box(Request::new(&generator).dist(dist).count(1).plan().unwrap());
        }),
        "held-bytes" => bytes_per_stream(&streams)?,
        "rand-std" => rand_items::<u32>(rand::rngs::StdRng::seed_from_u64(1)),
        "rand-small" => rand_items::<u32>(rand::rngs::SmallRng::seed_from_u64(1)),
        "rand-xoshiro" => rand_items::<u64>(Xoshiro256PlusPlus::seed_from_u64(1)),
        _ => panic!("unknown probe {what}"),
    })
}

fn one_at_a_time<R: Rng>(rng: R, kind: &str, uniform: impl Fn(&mut R) -> f64) -> f64 {
    match kind {
        "uniform" => draws(rng, |rng| uniform(rng).to_bits()),
        "u64" => draws(rng, R::next_u64),
        "normal" => draws(rng, |rng| rng.sample::<f64, _>(StandardNormal).to_bits()),
        "mixed" => draws(rng, |rng| uniform(rng).to_bits() ^ u64::from(rng.next_u32())),
        _ => panic!("unknown kind of draw {kind}"),
    }
}

fn samples(stream: Stream, dist: &Dist) -> f64 {
    match dist.item_type() {
        ItemType::U64 => draws(stream, |stream| stream.sample(dist).unwrap()),
        _ => draws(stream, |stream| stream.sample::<f64>(dist).unwrap().to_bits()),
    }
}

fn samples_of_rand(dist: &str) -> f64 {
    fn time(dist: impl Distribution<f64>) -> f64 {
        draws(Pcg64::seed_from_u64(1), |rng| dist.sample(rng).to_bits())
    }
    match dist {
        "gamma:shape=2.5" => time(Gamma::new(2.5, 1.0).unwrap()),
        "poisson:mean=30" => time(Poisson::new(30.0).unwrap()),
        "weibull:shape=2.5" => time(Weibull::new(1.0, 2.5).unwrap()),
        "lognormal" => time(LogNormal::new(0.0, 1.0).unwrap()),
        _ => panic!("unknown distribution {dist}"),
    }
}

/// The draws are summed, as a simulation would use them.
#[inline(never)]
fn draws<R>(mut rng: R, draw: impl Fn(&mut R) -> u64) -> f64 {
    const DRAWS: usize = 10_000;
    best(DRAWS, || {
        let mut sum = 0u64;
        for _ in 0..DRAWS {
            sum = sum.wrapping_add(draw(&mut rng));
        }
        black_box(sum);
    })
}

/// The memory that an open stream takes once it has drawn.
fn bytes_per_stream(streams: &Streams) -> Result<f64> {
    const HELD: u64 = 1_000_000;
    let before = resident_pages();
    let mut held = Vec::with_capacity(HELD as usize);
    for mut stream in streams.iter(0..HELD)? {
        stream.next_f64();
        held.push(stream);
    }
    let pages = resident_pages() - before;
    Ok(pages * PAGE_BYTES / black_box(held).len() as f64)
}

fn resident_pages() -> f64 {
    let sizes = std::fs::read_to_string("/proc/self/statm").unwrap();
    let resident = sizes.split(' ').nth(1).unwrap();
    resident.parse().unwrap()
}

fn rand_items<T: Item>(mut rng: impl Rng) -> f64 {
    in_cache(|out: &mut [T]| rng.fill_bytes(bytemuck::cast_slice_mut(out)))
}

fn main() -> Result<()> {
    for line in std::io::stdin().lines().map_while(|line| line.ok()) {
        let mut words = line.split_whitespace();
        let what = words.next().unwrap_or_default();
        let options = words.filter_map(|word| word.split_once('=')).collect();
        println!("{}", answer(what, &options)?);
    }
    Ok(())
}
