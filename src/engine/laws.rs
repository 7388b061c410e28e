//! The one law: whatever the backend, the threads and the pieces, a plan's items are those of one
//! scalar loop. The loop here shares no code with the engine but each family's step and jump.

use bytemuck::cast_slice;
use num_bigint::BigUint;

use super::{Backend, Engine, Item};
use crate::family::laws::{stepped, subjects};
use crate::format::ItemType;
use crate::generator::Generator;
use crate::generator::form::{Converter, Form};
use crate::plan::{Layout, Plan, Request, Shard};
use crate::{Dist, Emit};

/// Every way of running a plan on this machine.
fn engines() -> Vec<Engine> {
    let threads = [1, 2, 3, 7].into_iter().cycle();
    let engine = |(backend, threads)| Engine::new(backend).unwrap().with_threads(threads).unwrap();
    Backend::on_this_cpu().into_iter().zip(threads).map(engine).collect()
}

/// The items' bits, filled at once, or read in pieces after a seek.
fn run(engine: &Engine, plan: &Plan, pieces: Option<&[usize]>) -> Vec<u64> {
    fn typed<T: Item>(engine: &Engine, plan: &Plan, pieces: Option<&[usize]>) -> Vec<u64> {
        let mut items: Vec<T> = vec![T::zeroed(); plan.items().unwrap() as usize];
        if let Some(pieces) = pieces {
            let (mut reader, middle) = (engine.reader(plan).unwrap(), items.len() / 3);
            for mut rest in [middle..items.len(), 0..middle] {
                reader.seek(rest.start as u64).unwrap();
                for &piece in pieces.iter().chain([&usize::MAX]) {
                    let end = rest.start + piece.min(rest.len());
                    reader.fill(&mut items[rest.start..end]).unwrap();
                    rest.start = end;
                }
            }
        } else {
            engine.fill(plan, &mut items).unwrap();
        }
        match size_of::<T>() {
            4 => cast_slice::<T, u32>(&items).iter().map(|&word| word.into()).collect(),
            _ => cast_slice(&items).to_vec(),
        }
    }
    match plan.item_type() {
        ItemType::U32 => typed::<u32>(engine, plan, pieces),
        ItemType::U64 => typed::<u64>(engine, plan, pieces),
        ItemType::I64 => typed::<i64>(engine, plan, pieces),
        ItemType::F32 => typed::<f32>(engine, plan, pieces),
        ItemType::F64 => typed::<f64>(engine, plan, pieces),
    }
}

/// The bits of one stream's items, by the definitions.
fn stream(generator: &Generator, start: &[u64], stride: usize, emit: Emit, count: usize) -> Vec<u64> {
    let range = generator.range();
    let bits = (range * 4097 / 4096).ilog2() as usize;
    let values = |count: usize| stepped(generator, start, count * stride).into_iter().step_by(stride);
    let scaled = |x: u64| ((u128::from(x) << 32) / range) as u64;
    let packed = |count: usize| -> Vec<u64> {
        let top =
            |x: u64| (0..bits).map(move |bit| (((u128::from(x) << 64) / range) >> (63 - bit)) as u64 & 1);
        let stream: Vec<_> = values((32 * count).div_ceil(bits)).flat_map(top).collect();
        stream
            .chunks_exact(32)
            .take(count)
            .map(|word| word.iter().fold(0, |word, bit| word << 1 | bit))
            .collect()
    };
    let uniforms = || {
        let mut uniforms = vec![0u64; count];
        let converter = Converter::new(range, generator.uniform_rule().clone(), Form::Uniform, None);
        converter.convert(&values(count).collect::<Vec<_>>(), bytemuck::cast_slice_mut(&mut uniforms));
        uniforms
    };
    match emit {
        Emit::Raw => values(count).collect(),
        Emit::Scaled => values(count).map(scaled).collect(),
        Emit::Packed => packed(count),
        Emit::F64 => uniforms(),
        Emit::F32 if generator.name() == "lcgrand" => {
            uniforms().into_iter().map(|u| (f64::from_bits(u) as f32).to_bits().into()).collect()
        }
        Emit::F32 => {
            values(count).map(|x| ((scaled(x) >> 8) as f32 / 2f32.powi(24)).to_bits().into()).collect()
        }
        Emit::F53 => {
            let double =
                |pair: &[u64]| (((pair[0] >> 5) << 26 | pair[1] >> 6) as f64 / 2f64.powi(53)).to_bits();
            packed(2 * count).chunks(2).map(double).collect()
        }
    }
}

fn arrange(streams: &[Vec<u64>], layout: Layout) -> Vec<u64> {
    match layout {
        Layout::Interleaved => {
            (0..streams[0].len()).flat_map(|row| streams.iter().map(move |stream| stream[row])).collect()
        }
        _ => streams.concat(),
    }
}

fn assert_all_give(plan: &Plan, expected: &[u64]) {
    const PIECES: &[usize] = &[1, 2, 63, 0, 129, 4095, 1, 4097];
    for (index, engine) in engines().iter().enumerate() {
        let pieces = (index + expected.len()).is_multiple_of(2).then_some(PIECES);
        let items = run(engine, plan, pieces);
        let wrong = items.iter().zip(expected).position(|(item, expected)| item != expected);
        assert_eq!(
            (wrong, items.len()),
            (None, expected.len()),
            "{:?} on {engine:?} in {pieces:?}",
            plan.request
        );
    }
}

fn check(generator: &Generator, emit: Emit, layout: Layout, [streams, count, stride]: [usize; 3]) {
    let (skip, spacing) = (5usize, 1009usize);
    let request =
        Request::new(generator).emit(emit).layout(layout).skip(skip).spacing(spacing).leapfrog(stride);
    let plan = request.streams(streams as u64).count(count as u64).allow_overlap(true).plan().unwrap();
    let (jump, mut start) = (
        crate::generator::jump::forward(generator.family(), None, &BigUint::from(spacing)),
        generator.state_at(&skip.into(), None).unwrap(),
    );
    let each: Vec<_> =
        (0..streams).map(|_| (stream(generator, &start, stride, emit, count), jump(&mut start)).0).collect();
    assert_all_give(&plan, &arrange(&each, layout));
}

#[test]
fn every_generator_keeps_the_law_in_every_layout() {
    const SHAPES: [[usize; 3]; 7] =
        [[1, 1001, 1], [3, 258, 1], [130, 3, 1], [2, 65, 7], [129, 1, 2], [5, 31, 1], [131, 2, 3]];
    for (index, generator) in subjects(6).iter().enumerate() {
        for (turn, &emit) in (index..).zip(Emit::ALL) {
            check(generator, emit, [Layout::Blocks, Layout::Interleaved][turn / 7 % 2], SHAPES[turn % 7]);
        }
    }
}

#[test]
fn the_law_holds_across_tiles_patches_and_threads() {
    let (narrow, wide) =
        (Generator::new("minstd").unwrap(), Generator::new("lcg:m=2^61-1,a=3^30,c=1").unwrap());
    let combined = Generator::new("mrg32k3a").unwrap();
    for (generator, emit, layout, shape) in [
        (&combined, Emit::Scaled, Layout::Interleaved, [1003, 300, 1]),
        (&combined, Emit::F64, Layout::Interleaved, [128, 700, 1]),
        (&combined, Emit::Raw, Layout::Interleaved, [5, 9001, 1]),
        (&combined, Emit::F64, Layout::Interleaved, [19, 5000, 1]),
        (&narrow, Emit::Scaled, Layout::Blocks, [1, (1 << 19) + 1, 1]),
        (&narrow, Emit::Packed, Layout::Blocks, [3, (1 << 17) - 1, 1]),
        (&narrow, Emit::F53, Layout::Interleaved, [3, (1 << 17) + 2, 1]),
        (&narrow, Emit::F64, Layout::Interleaved, [4097, 100, 1]),
        (&narrow, Emit::Packed, Layout::Interleaved, [(1 << 21) + 3, 2, 1]),
        (&wide, Emit::Packed, Layout::Interleaved, [1500, 301, 1]),
        (&wide, Emit::Raw, Layout::Blocks, [100_000, 5, 2]),
    ] {
        check(generator, emit, layout, shape);
    }
}

#[test]
fn variates_keep_the_law_and_shards_join_to_the_whole() {
    let (generator, plain) = (Generator::new("mrg32k3a").unwrap(), &engines()[0]);
    for dist in ["normal:method=km", "exponential", "integer:low=-3,high=9"] {
        for (layout, streams, count) in
            [(Layout::Blocks, 1, 300_001), (Layout::Blocks, 300, 1001), (Layout::Interleaved, 3, 9000)]
        {
            let request = Request::new(&generator).dist(dist.parse::<Dist>().unwrap()).count(count);
            let alone = |stream: u64| run(plain, &request.clone().stream(stream).plan().unwrap(), None);
            let expected = arrange(&(0..streams).map(alone).collect::<Vec<_>>(), layout);
            let request = request.streams(streams).layout(layout);
            assert_all_give(&request.plan().unwrap(), &expected);
            let shard = |index| {
                run(
                    &Engine::default(),
                    &request.clone().shard(Shard::new(index, 7).unwrap()).plan().unwrap(),
                    None,
                )
            };
            assert!((0..7).flat_map(shard).eq(expected), "{dist} in {layout}");
        }
    }
}
