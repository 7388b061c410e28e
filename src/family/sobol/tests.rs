use std::collections::HashSet;

use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::{Backend, BigInt, Emit, Engine, Generator, Layout, Request, Streams};

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|_| "sobol:scramble=no".into()];

fn points(name: &str, seed: u64, dimensions: u64, count: u64) -> Vec<Vec<u32>> {
    let request = Request::new(&Generator::with_seed(name, [seed]).unwrap()).streams(dimensions).count(count);
    let words = Engine::default().collect::<u32>(&request.plan().unwrap()).unwrap();
    words.chunks(count as usize).map(<[u32]>::to_vec).collect()
}

#[test]
fn every_backend_and_layout_gives_the_stepped_points() {
    let backends = Backend::on_this_cpu().into_iter().chain(cfg!(feature = "gpu").then_some(Backend::Gpu));
    let engines =
        Vec::from_iter(backends.map(|backend| Engine::new(backend).unwrap().with_threads(3).unwrap()));
    for generator in ["sobol", "sobol:scramble=no"].map(|name| Generator::new(name).unwrap()) {
        for (first, streams, skip, count) in [
            (0, 1, 0, 70_001),
            (5, 37, 61, 9000),
            (9, 32, (1 << 32) - 999, 999),
            (21_000, 201, (1 << 32) - 300, 300),
            (0, 21_201, 77, 5),
        ] {
            let stream = |number: u64| {
                let state = generator.state_at(&BigInt::from((number << 32) + skip), None).unwrap();
                stepped(&generator, &state, count)
            };
            let blocks = Vec::from_iter((first..first + streams).flat_map(stream));
            let rows =
                Vec::from_iter((0..count).flat_map(|point| blocks[point..].iter().step_by(count).copied()));
            let request =
                Request::new(&generator).stream(first).streams(streams).skip(skip).count(count as u64);
            for (layout, expected) in [(Layout::Blocks, &blocks), (Layout::Interleaved, &rows)] {
                for engine in &engines {
                    let plan = |emit| request.clone().layout(layout).emit(emit).plan().unwrap();
                    let words = engine.collect::<u32>(&plan(Emit::Raw)).unwrap();
                    assert!(
                        words.into_iter().map(u64::from).eq(expected.iter().copied()),
                        "{streams} {layout} {engine:?}"
                    );
                    // Pieces begin and end within rows, and within groups of them.
                    let mut reader = engine.reader(&plan(Emit::Raw)).unwrap();
                    for expected in expected.chunks(30_011) {
                        let mut piece = vec![0u32; expected.len()];
                        reader.fill(&mut piece).unwrap();
                        assert!(
                            piece.into_iter().map(u64::from).eq(expected.iter().copied()),
                            "{streams} {layout}"
                        );
                    }
                    let doubles = engine.collect::<f64>(&plan(Emit::F64)).unwrap();
                    assert!(
                        doubles.into_iter().eq(expected.iter().map(|&x| x as f64 / 2f64.powi(32))),
                        "{streams} {layout} {engine:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn scrambling_keeps_every_stratum() {
    const BITS: u32 = 12;
    let plain = points("sobol:scramble=no", 1, 40, 1 << BITS);
    let scrambled = points("sobol", 7, 40, 1 << BITS);
    let top = |x: u32, bits: u32| u64::from(x) >> (32 - bits);
    for (plain, scrambled) in plain.iter().zip(&scrambled) {
        assert_eq!(HashSet::<_>::from_iter(scrambled.iter().map(|&x| top(x, BITS))).len(), 1 << BITS);
        let shared_digits =
            |points: &[u32]| Vec::from_iter(points.iter().map(|x| (x ^ points[99]).leading_zeros()));
        assert_eq!(shared_digits(plain), shared_digits(scrambled));
    }
    // The first two dimensions are a (0, m, 2)-net: each box of every shape holds one point.
    for bits in 0..=BITS {
        let boxes =
            scrambled[0].iter().zip(&scrambled[1]).map(|(&x, &y)| (top(x, bits), top(y, BITS - bits)));
        assert_eq!(HashSet::<_>::from_iter(boxes).len(), 1 << BITS);
    }
}

/// Under Owen's scrambling the points of one dimension are a stratified sample, whose mean has the variance 1 / (12 n^3).
#[test]
fn scrambled_points_vary_as_a_stratified_sample() {
    for count in [1, 16, 1024] {
        let error = |points: &Vec<u32>| {
            points.iter().map(|&x| f64::from(x) / 2f64.powi(32) - 0.5).sum::<f64>() / count as f64
        };
        let errors = Vec::from_iter(
            (0..100).flat_map(|seed| points("sobol", seed, 40, count)).map(|points| error(&points)),
        );
        let variance = errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64;
        let ratio = variance * 12.0 * (count as f64).powi(3);
        assert!((0.8..1.25).contains(&ratio), "{ratio} of the variance, for {count} points");
    }
}

#[test]
fn what_would_ruin_the_points_is_refused() {
    let generator = Generator::new("sobol").unwrap();
    let request = || Request::new(&generator).count(4).allow_overlap(true);
    for (request, cause) in [
        (request().leapfrog(2u8), "a leapfrog"),
        (request().emit(Emit::Packed), "packing"),
        (request().emit(Emit::F53), "packing"),
        (request().dist("bernoulli:p=1e-9".parse().unwrap()), "values=1"),
        (request().dist("normal:method=km".parse().unwrap()), "rejects"),
        (request().streams(2).spacing(1000u32), "multiple of 2^32"),
        (request().stream(21_201u32), "21201 dimensions"),
        (request().allow_overlap(false).skip(u32::MAX), "the largest count that fits is 1"),
    ] {
        let refusal = request.plan().unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    let streams = Streams::new(&generator);
    let engine = Engine::default();
    assert!(
        streams
            .at(&[1], &[2])
            .emit(Emit::F53)
            .fill(&engine, &mut [0.0])
            .unwrap_err()
            .to_string()
            .contains("packing")
    );
    for refusal in [streams.open(0).err(), streams.iter(0..2).err(), streams.sequence().try_f64().err()] {
        assert!(refusal.unwrap().to_string().contains("coordinates"));
    }
    assert!(Generator::with_seed("sobol:scramble=no", [2]).is_err());
}
