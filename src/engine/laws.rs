//! The one law: whatever the backend, the threads and the pieces, a plan's items are those of one
//! scalar loop. The loop here shares no code with the engine but each family's step and jump.

use bytemuck::cast_slice;
use num_bigint::BigUint;

use super::relay::Relay;
use super::{Backend, Engine, Item};
use crate::family::laws::{stepped, subjects, within_reach};
use crate::format::ItemType;
use crate::generator::value_type::{Converter, ValueType};
use crate::generator::{Generator, jump};
use crate::plan::{Layout, Plan, Request, Shard};
use crate::{Dist, Emit, Stream, Streams};

/// Every way of running a plan on this machine.
fn engines() -> Vec<Engine> {
    let threads = [1, 2, 3, 7].into_iter().cycle();
    let engine = |(backend, threads)| Engine::new(backend).unwrap().with_threads(threads).unwrap();
    Backend::on_this_cpu().into_iter().zip(threads).map(engine).collect()
}

/// The items' bits, filled at once, or read in pieces after a seek.
fn run(engine: &Engine, plan: &Plan, pieces: Option<&[usize]>) -> Vec<u64> {
    match plan.item_type() {
        ItemType::U32 => run_as::<u32>(engine, plan, pieces),
        ItemType::U64 => run_as::<u64>(engine, plan, pieces),
        ItemType::I64 => run_as::<i64>(engine, plan, pieces),
        ItemType::F32 => run_as::<f32>(engine, plan, pieces),
        ItemType::F64 => run_as::<f64>(engine, plan, pieces),
    }
}

fn run_as<T: Item>(engine: &Engine, plan: &Plan, pieces: Option<&[usize]>) -> Vec<u64> {
    let mut items: Vec<T> = vec![T::zeroed(); plan.items().unwrap() as usize];
    match pieces {
        Some(pieces) => read_in_pieces(engine, plan, pieces, &mut items),
        None => engine.fill(plan, &mut items).unwrap(),
    }
    bits_of(&items)
}

fn bits_of<T: Item>(items: &[T]) -> Vec<u64> {
    match size_of::<T>() {
        4 => cast_slice::<T, u32>(items).iter().map(|&word| word.into()).collect(),
        _ => cast_slice(items).to_vec(),
    }
}

/// Reads the last two thirds and then the first, each in these pieces and one more for the rest.
fn read_in_pieces<T: Item>(engine: &Engine, plan: &Plan, pieces: &[usize], items: &mut [T]) {
    let mut reader = engine.reader(plan).unwrap();
    let third = items.len() / 3;
    for mut rest in [third..items.len(), 0..third] {
        reader.seek(rest.start as u64).unwrap();
        for &piece in pieces {
            let end = rest.start + piece.min(rest.len());
            reader.fill(&mut items[rest.start..end]).unwrap();
            rest.start = end;
        }
        reader.fill(&mut items[rest]).unwrap();
    }
}

/// The bits of one stream's items, by the definitions.
fn stream(generator: &Generator, start: &[u64], stride: usize, emit: Emit, count: usize) -> Vec<u64> {
    let range = generator.range();
    let bits = (range * 4097 / 4096).ilog2() as usize;
    let values = |count: usize| stepped(generator, start, count * stride).into_iter().step_by(stride);
    let scaled = |x: u64| ((u128::from(x) << 32) / range) as u64;
    let packed = |count: usize| -> Vec<u64> {
        let mut digits = Vec::new();
        for x in values((32 * count).div_ceil(bits)) {
            let fraction = ((u128::from(x) << 64) / range) as u64;
            digits.extend((0..bits).map(|bit| (fraction >> (63 - bit)) & 1));
        }
        let word = |digits: &[u64]| digits.iter().fold(0, |word, digit| (word << 1) | digit);
        digits.chunks_exact(32).take(count).map(word).collect()
    };
    let uniforms = || {
        let mut uniforms = vec![0u64; count];
        let converter = Converter::new(range, generator.uniform_rule().clone(), ValueType::Uniform, None);
        converter.convert(&values(count).collect::<Vec<_>>(), bytemuck::cast_slice_mut(&mut uniforms));
        uniforms
    };
    let of_two_words = |first_bits: u32| {
        let double = |pair: &[u64]| {
            let second_bits = 53 - first_bits;
            let high = pair[0] >> (32 - first_bits);
            let low = pair[1] >> (32 - second_bits);
            let uniform = ((high << second_bits) | low) as f64 / 2f64.powi(53);
            uniform.to_bits()
        };
        packed(2 * count).chunks(2).map(double).collect()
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
        Emit::F53 => of_two_words(27),
        Emit::Native => match generator.name() {
            "mt19937" | "python" => of_two_words(27),
            "java" => of_two_words(26),
            "torch" => {
                values(count).map(|x| ((x % (1 << 24)) as f32 / 2f32.powi(24)).to_bits().into()).collect()
            }
            "jax" => values(count)
                .map(|x| (f32::from_bits(x as u32 >> 9 | 1f32.to_bits()) - 1.0).to_bits().into())
                .collect(),
            _ => uniforms(),
        },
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

fn assert_gives(engine: &Engine, plan: &Plan, pieces: Option<&[usize]>, expected: &[u64]) {
    let items = run(engine, plan, pieces);
    let wrong = items.iter().zip(expected).position(|(item, expected)| item != expected);
    assert_eq!(
        (wrong, items.len()),
        (None, expected.len()),
        "{:?} on {engine:?} in {pieces:?}",
        plan.request
    );
}

fn assert_all_give(plan: &Plan, expected: &[u64]) {
    const PIECES: &[usize] = &[1, 2, 63, 0, 129, 4095, 1, 4097];
    for (index, engine) in engines().iter().enumerate() {
        let pieces = (index + expected.len()).is_multiple_of(2).then_some(PIECES);
        assert_gives(engine, plan, pieces, expected);
    }
}

/// The streams, the items in each, and the leapfrog.
type Shape = [usize; 3];

/// A plan, and the bits of its items by the definitions.
fn case(generator: &Generator, emit: Emit, layout: Layout, shape: Shape) -> (Plan, Vec<u64>) {
    const SKIP: usize = 5;
    const SPACING: usize = 1009;
    let [streams, count, stride] = shape;
    let emit = within_reach(generator, emit);
    let request =
        Request::new(generator).emit(emit).layout(layout).skip(SKIP).spacing(SPACING).leapfrog(stride);
    let plan = request.streams(streams as u64).count(count as u64).allow_overlap(true).plan().unwrap();

    let to_next_stream = jump::forward(generator.family(), None, &BigUint::from(SPACING));
    let mut start = generator.state_at(&SKIP.into(), None).unwrap();
    let mut each = Vec::new();
    for _ in 0..streams {
        each.push(stream(generator, &start, stride, emit, count));
        to_next_stream(&mut start);
    }
    (plan, arrange(&each, layout))
}

fn check(generator: &Generator, emit: Emit, layout: Layout, shape: Shape) {
    let (plan, expected) = case(generator, emit, layout, shape);
    assert_all_give(&plan, &expected);
}

#[test]
fn every_generator_keeps_the_law_in_every_layout() {
    const SHAPES: [Shape; 9] = [
        [1, 1001, 1],
        [3, 258, 1],
        [130, 3, 1],
        [2, 65, 7],
        [129, 1, 2],
        [5, 31, 1],
        [131, 2, 3],
        [33, 49, 1],
        [16, 16, 1],
    ];
    for (index, generator) in subjects(6).iter().enumerate() {
        for (turn, &emit) in (index..).zip(Emit::ALL) {
            let layout = [Layout::Blocks, Layout::Interleaved][turn / SHAPES.len() % 2];
            check(generator, emit, layout, SHAPES[turn % SHAPES.len()]);
        }
    }
}

/// Runs end inside streams, rows and packed values. The backends and the kinds of item take turns.
#[test]
fn every_generator_keeps_the_law_on_several_threads() {
    const THREADS: usize = 3;
    const RUN_ITEMS: usize = 401;
    const CASES: [(Layout, Shape); 4] = [
        (Layout::Blocks, [1, 2500, 1]),
        (Layout::Blocks, [4, 601, 3]),
        (Layout::Interleaved, [5, 499, 1]),
        (Layout::Interleaved, [130, 10, 1]),
    ];
    let backends = Backend::on_this_cpu();
    for (index, generator) in subjects(2).iter().enumerate() {
        // Without a jump, no thread but the first could find its place.
        let threads = if generator.can_jump() { THREADS } else { 1 };
        for (turn, (layout, shape)) in (index..).zip(CASES) {
            let emit = Emit::ALL[turn % Emit::ALL.len()];
            let backend = backends[turn / Emit::ALL.len() % backends.len()];
            let relay = Relay::new(threads, RUN_ITEMS);
            let mut engine = Engine::new(backend).unwrap().with_threads(THREADS).unwrap();
            engine.relay = Some(relay.clone());

            let (plan, expected) = case(generator, emit, layout, shape);
            assert_gives(&engine, &plan, None, &expected);
            assert_eq!(relay.threads_seen(), threads, "the threads of {generator:?} in {layout}");
        }
    }
}

#[test]
fn the_law_holds_across_tiles_patches_and_threads() {
    let narrow = Generator::new("minstd").unwrap();
    let wide = Generator::new("lcg:m=2^61-1,a=3^30,c=1").unwrap();
    let combined = Generator::new("mrg32k3a").unwrap();
    let twister = Generator::new("mt19937").unwrap();
    let stepped = Generator::new("xorwow").unwrap();
    let stepped_wide = Generator::new("xorshift64").unwrap();
    let scrambled = Generator::new("xoshiro256pp").unwrap();
    let discarding = Generator::new("ranlux24").unwrap();
    let by_words = Generator::new("sfmt19937").unwrap();
    for (generator, emit, layout, shape) in [
        (&scrambled, Emit::Raw, Layout::Blocks, [1, 70_001, 1]),
        (&scrambled, Emit::Native, Layout::Interleaved, [35, 2100, 1]),
        (&discarding, Emit::Packed, Layout::Blocks, [3, 70_001, 1]),
        (&by_words, Emit::F53, Layout::Interleaved, [3, 70_001, 1]),
        (&combined, Emit::Raw, Layout::Blocks, [5000, 191, 1]),
        (&combined, Emit::F32, Layout::Blocks, [128, 192, 3]),
        (&narrow, Emit::F64, Layout::Blocks, [9001, 13, 2]),
        (&stepped, Emit::Raw, Layout::Blocks, [35, 8192, 1]),
        (&stepped, Emit::F53, Layout::Blocks, [17, 4111, 1]),
        (&stepped, Emit::F64, Layout::Interleaved, [1000, 2100, 1]),
        (&stepped_wide, Emit::Packed, Layout::Interleaved, [47, 4231, 1]),
        (&stepped_wide, Emit::Scaled, Layout::Blocks, [100, 15, 1]),
        (&combined, Emit::Scaled, Layout::Interleaved, [1003, 300, 1]),
        (&combined, Emit::F64, Layout::Interleaved, [128, 700, 1]),
        (&combined, Emit::Raw, Layout::Interleaved, [5, 9001, 1]),
        (&combined, Emit::F64, Layout::Interleaved, [19, 5000, 1]),
        (&combined, Emit::F64, Layout::Interleaved, [2, 9001, 1]),
        (&narrow, Emit::Raw, Layout::Interleaved, [4, 4097, 1]),
        (&narrow, Emit::Raw, Layout::Interleaved, [7, 8191, 1]),
        (&wide, Emit::Raw, Layout::Interleaved, [8, 4095, 1]),
        (&twister, Emit::Raw, Layout::Interleaved, [1025, 1100, 1]),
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

/// Bands end beside vectors, blocks of Philox, packed values, and each other.
#[test]
fn the_law_holds_in_bands_of_streams() {
    let names =
        ["philox", "xoshiro256ss", "kiss99", "taus88", "mother", "msvc", "minstd", "eicg61", "mrg32k3a"];
    let shapes =
        [[128, 131, 1], [129, 9, 1], [143, 257, 1], [1057, 23, 1], [17, 300, 1], [1100, 1, 1], [131, 5, 7]];
    for (index, name) in names.into_iter().enumerate() {
        let generator = Generator::new(name).unwrap();
        for (turn, shape) in (index..).zip(shapes) {
            for layout in [Layout::Blocks, Layout::Interleaved] {
                check(&generator, [Emit::Raw, Emit::F64, Emit::F32][turn % 3], layout, shape);
                check(&generator, [Emit::Packed, Emit::F53][turn % 2], layout, shape);
            }
        }
    }
    let scrambled = Generator::new("xoshiro256pp").unwrap();
    check(&scrambled, Emit::Packed, Layout::Interleaved, [(1 << 20) + 1, 3, 1]);
}

/// Each stream's word in its block of four differs with the spacing and the skip, and counters carry between streams.
#[test]
fn philox_gives_a_band_the_items_of_its_streams() {
    const STREAMS: u64 = 150;
    let generator = Generator::with_seed("philox", [7]).unwrap();
    let scalar = &Engine::new(Backend::Scalar).unwrap();
    let dists = ["normal", "integer:low=0,high=1e9", "integer:low=0,high=1e18", "bernoulli:p=1e-9"];
    for (turn, spacing) in
        [1 << 66, (1 << 66) + 1, (1 << 33) - 2, u128::MAX / 7 * 4 + 3].into_iter().enumerate()
    {
        for skip in [0, 1, 2, 3, (1 << 34) - 5, (1u128 << 98) - 6] {
            let request =
                Request::new(&generator).spacing(spacing).skip(skip).streams(STREAMS).allow_overlap(true);
            let variates = request.clone().dist(dists[turn].parse().unwrap());
            for (request, layout) in
                [(request, Layout::Interleaved), (variates, Layout::ALL[skip as usize % 2])]
            {
                let plan = request.count(27).layout(layout).plan().unwrap();
                assert_all_give(&plan, &run(scalar, &plan, None));
            }
        }
    }
}

/// A kernel that packs takes over at a word that a value begins, and stops short of the end.
#[test]
fn kernels_that_pack_keep_the_law() {
    let widths = (10..32).map(|bits| format!("vax:bits={}..31", 32 - bits));
    let others = ["minstd", "rtl-uniform", "ranmar", "vb6", "borland-rand"].map(String::from);
    for name in widths.chain(others) {
        let generator = Generator::new(&name).unwrap();
        check(&generator, Emit::Packed, Layout::Blocks, [1, 30_001, 1]);
        check(&generator, Emit::F53, Layout::Blocks, [2, 1000, 3]);
    }
}

#[test]
fn variates_keep_the_law_and_shards_join_to_the_whole() {
    let generator = Generator::new("mrg32k3a").unwrap();
    let plain = &engines()[0];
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
                let plan = request.clone().shard(Shard::new(index, 7).unwrap()).plan().unwrap();
                run(&Engine::default(), &plan, None)
            };
            assert!((0..7).flat_map(shard).eq(expected), "{dist} in {layout}");
        }
    }
}

/// Variate i is made of value i, by whichever route.
#[test]
fn every_distribution_gives_the_same_variates_to_threads_shards_skips_and_streams() {
    const COUNT: usize = 2500;
    fn from_a_stream<T: Item>(stream: &mut Stream, dist: &Dist) -> Vec<u64> {
        let mut items = vec![T::zeroed(); COUNT];
        for piece in items.chunks_mut(100) {
            let (singly, rest) = piece.split_at_mut(70);
            singly.fill_with(|| stream.sample(dist).unwrap());
            stream.fill_variates(dist, rest).unwrap();
        }
        bits_of(&items)
    }

    let generators = ["mrg32k3a", "minstd", "pcg64"].map(|name| Generator::new(name).unwrap());
    let dists = include_str!("../../tests/data/pinned-variates.txt").lines();
    for (line, generator) in dists.zip(generators.iter().cycle()) {
        let dist: Dist = line.split(' ').next().unwrap().parse().unwrap();
        let of_stream = |number: u8| {
            let stream = &mut Streams::new(generator).open(number).unwrap();
            match dist.item_type() {
                ItemType::F64 => from_a_stream::<f64>(stream, &dist),
                ItemType::F32 => from_a_stream::<f32>(stream, &dist),
                ItemType::I64 => from_a_stream::<i64>(stream, &dist),
                _ => from_a_stream::<u64>(stream, &dist),
            }
        };
        let streams = [0, 1, 2].map(of_stream);
        let one = Request::new(generator).dist(dist.clone());
        assert_all_give(&one.clone().skip(1001).count(99).plan().unwrap(), &streams[0][1001..1100]);
        for layout in [Layout::Blocks, Layout::Interleaved] {
            let request = one.clone().streams(3).count(COUNT as u64).layout(layout);
            let expected = arrange(&streams, layout);
            let mut threaded = Engine::default().with_threads(3).unwrap();
            threaded.relay = Some(Relay::new(3, 401));
            assert_gives(&threaded, &request.plan().unwrap(), None, &expected);
            let second_shard = request.shard(Shard::new(1, 2).unwrap()).plan().unwrap();
            assert_all_give(&second_shard, &expected[expected.len() / 2..]);
        }
    }
}
