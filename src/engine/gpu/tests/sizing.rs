//! The sizes that real devices would get, and each such shape run on the adapter at hand.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::{job_of, plan_of};
use crate::engine::gpu::Gpu;
use crate::engine::gpu::feeder::MOST_CHUNKS;
use crate::engine::gpu::grid::Chunk;
use crate::engine::gpu::job::GpuJob;
use crate::engine::gpu::pace::Pace;
use crate::engine::gpu::program::Program;
use crate::engine::gpu::shape::{Cell, Shape};
use crate::engine::gpu::sizing::{Destination, Dispatch, Sizing};
use crate::engine::gpu::target::Target;
use crate::{Emit, Engine, Layout, Plan};

struct Card {
    name: &'static str,
    /// From the tiers that wgpu publishes in wgpu-core's `limits.rs`. The other limits are WebGPU's.
    binding_bytes: u64,
    /// A guess from its rate of 32-bit multiplies, at a few dozen instructions to a product.
    products_a_second: f64,
}

const CARDS: [Card; 4] = [
    Card { name: "GeForce RTX 40", binding_bytes: 1 << 30, products_a_second: 1e12 },
    Card { name: "Radeon RX 7000", binding_bytes: 1 << 30, products_a_second: 3e11 },
    Card { name: "Apple M", binding_bytes: 1 << 30, products_a_second: 3e10 },
    Card { name: "Intel UHD 600", binding_bytes: 1 << 29, products_a_second: 3e9 },
];

/// Each with about the products that one value costs it.
const FAMILIES: [(&str, f64); 12] = [
    ("minstd", 1.0),
    ("mmix", 2.0),
    ("pcg32", 2.0),
    ("wichmann-hill", 6.0),
    ("mrg32k3a", 5.0),
    ("extended-congruential", 3.0),
    ("eicg", 5.0),
    ("eicg61", 24.0),
    ("hellekalek1995", 12.0),
    ("philox4x32", 3.0),
    ("xorshift64", 1.0),
    ("xorwow", 1.0),
];

const LONG: u64 = 1 << 36;
/// Streams, and the items of each.
const SHAPES: [(Layout, u64, u64); 7] = [
    (Layout::Blocks, 1, LONG),
    (Layout::Blocks, LONG / 1000, 1000),
    (Layout::Blocks, LONG / 20, 20),
    (Layout::Blocks, 4096, 10_000_019),
    (Layout::Interleaved, 3, LONG),
    (Layout::Interleaved, 4099, LONG / 4099),
    (Layout::Interleaved, 1 << 20, 1 << 16),
];

fn plan(name: &str, emit: Emit, (layout, streams, count): (Layout, u64, u64)) -> Plan {
    plan_of(&format!(
        "{name} --emit {emit} --layout {layout} --streams {streams} --count {count} --spacing 1000003"
    ))
}

impl Card {
    fn sizing(&self, job: &GpuJob, to: Destination) -> Sizing {
        let limits = wgpu::Limits {
            max_buffer_size: 1 << 30,
            max_storage_buffer_binding_size: self.binding_bytes,
            ..Default::default()
        };
        let target = Target { limits, ..Target::plain_card() };
        Sizing::new(&target, job, &Shape::new(job, Cell::widest(job), &target), to)
    }

    fn time(&self, items: u64, products: f64) -> Duration {
        const LATENCY: Duration = Duration::from_micros(200);
        LATENCY + Duration::from_secs_f64(items as f64 * products / self.products_a_second)
    }

    /// A chunk of a long run once its pace has settled, and the longest time of any submission on the way.
    fn settled(&self, job: &GpuJob, to: Destination, products: f64) -> (Dispatch, Duration) {
        let sizing = self.sizing(job, to);
        let mut pace = Pace::new(&sizing, if to == Destination::Host { 1 } else { MOST_CHUNKS });
        let mut longest = Duration::ZERO;
        loop {
            let time = self.time(pace.items, products);
            longest = longest.max(time);
            if !pace.is_due(pace.items) {
                return (sizing.cut(job, &(0..job.streams * job.count), pace.items), longest);
            }
            pace.observe(pace.items, time);
        }
    }
}

fn cards_and_destinations() -> impl Iterator<Item = (&'static Card, Destination)> {
    CARDS.iter().flat_map(|card| [(card, Destination::Host), (card, Destination::Device)])
}

#[test]
fn long_requests_fill_each_card_within_its_limits_and_far_from_its_watchdog() {
    for (name, products) in FAMILIES {
        for (shape, emit) in SHAPES.into_iter().flat_map(|shape| [(shape, Emit::Raw), (shape, Emit::Packed)])
        {
            let job = job_of(&plan(name, emit, shape));
            for (card, to) in cards_and_destinations() {
                let (dispatch, longest) = card.settled(&job, to, products);
                let what = format!("{name} {emit} {shape:?} on {} to {to:?}: {dispatch:?}", card.name);
                assert!(longest <= 2 * Pace::AIM, "{longest:?} for {what}");
                assert!(job.bytes_of(dispatch.chunk) <= card.binding_bytes, "{what}");

                // Only a card that is so slow that time bounds its chunks may have fewer invocations.
                let is_bound_by_time = card.time(dispatch.chunk.items().into(), products) > Pace::AIM / 4;
                let fewest =
                    if is_bound_by_time && card.products_a_second < 1e10 { 1 << 14 } else { 1 << 17 };
                assert!(dispatch.walk.invocations() >= fewest, "{what}");
            }
        }
    }
}

#[test]
fn a_start_costs_under_a_quarter_of_an_invocation_on_the_device() {
    // Products, or for a xorshift steps and look-ups: at most those of a start, and those of a value.
    for (name, start, value) in
        [("minstd", 9, 1u32), ("mrg32k3a", 18, 4), ("hellekalek1995", 54, 8), ("xorwow", 40, 1)]
    {
        for shape in [SHAPES[0], SHAPES[1], SHAPES[5], SHAPES[6]] {
            let job = job_of(&plan(name, Emit::Raw, shape));
            let (dispatch, _) = CARDS[0].settled(&job, Destination::Device, value.into());
            let (starts, values) =
                (u64::from(dispatch.walk.invocations()), u64::from(dispatch.chunk.items()));
            assert!(3 * start * starts <= u64::from(value) * values, "{name} {shape:?}: {dispatch:?}");
        }
    }
}

#[test]
fn the_pace_grows_fourfold_at_most_and_comes_back_from_a_slow_spell() {
    let sizing = CARDS[0].sizing(&job_of(&plan("hellekalek1995", Emit::Raw, SHAPES[0])), Destination::Device);
    let first = sizing.first_items;
    let mut pace = Pace::new(&sizing, MOST_CHUNKS);
    assert!(pace.is_due(first));
    pace.observe(first, Duration::ZERO);
    assert!((2 * first..=4 * first).contains(&pace.items));

    assert!(pace.is_due(pace.items));
    pace.observe(pace.items, Duration::from_secs(1));
    assert_eq!(pace.items, first);
    assert_eq!((0..100).position(|_| pace.is_due(first)), Some(64));
}

#[test]
fn every_shape_that_a_card_gets_gives_the_bytes_of_the_cpu() {
    const MOST_BYTES: u64 = 32 << 20;
    let gpu = Gpu::open(None).unwrap();
    let cases = [
        ("minstd", 1.0, Emit::Raw, SHAPES[0]),
        ("minstd", 1.0, Emit::Packed, SHAPES[5]),
        ("eicg", 5.0, Emit::Raw, SHAPES[1]),
        ("mrg32k3a", 5.0, Emit::Raw, SHAPES[0]),
        ("mrg32k3a", 5.0, Emit::Raw, SHAPES[6]),
        ("philox4x32", 3.0, Emit::Raw, SHAPES[2]),
        ("xorwow", 1.0, Emit::Raw, SHAPES[3]),
        ("xorshift64", 1.0, Emit::Raw, SHAPES[4]),
    ];
    for (name, products, emit, shape) in cases {
        let plan = plan(name, emit, shape);
        let job = Arc::new(job_of(&plan));
        let program = Program::checked(&gpu, &job, Cell::widest(&job)).unwrap();
        let mut cpu = Engine::default().reader(&plan).unwrap();
        let mut seen = BTreeSet::new();
        for (card, to) in cards_and_destinations() {
            let (whole, _) = card.settled(&job, to, products);
            if !seen.insert(whole.walk.cells) {
                continue;
            }
            // The same stretches are run on fewer invocations.
            let items = u64::from(whole.chunk.items());
            let chunk =
                Chunk::first_of(&(77 * items..78 * items), job.row_items(), MOST_BYTES / job.item_bytes());
            let dispatch = card.sizing(&job, to).dispatch(&job, chunk, items);
            let arrival = gpu.run(|| program.fetch(&dispatch)).unwrap();

            let mut expected = vec![0u8; arrival.bytes().len()];
            cpu.seek(77 * items).unwrap();
            match job.item_words() {
                1 => cpu.fill::<u32>(bytemuck::cast_slice_mut(&mut expected)).unwrap(),
                _ => cpu.fill::<u64>(bytemuck::cast_slice_mut(&mut expected)).unwrap(),
            };
            assert!(arrival.bytes() == expected, "{name} on {}: {dispatch:?}", card.name);
        }
    }
}
