//! The sizes that real devices would get, and each such shape run on the adapter at hand.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::adapter;
use crate::engine::gpu::Gpu;
use crate::engine::gpu::grid::Chunk;
use crate::engine::gpu::job::{GpuJob, ShaderOutput};
use crate::engine::gpu::pipeline::Pipeline;
use crate::engine::gpu::sizing::{Batch, Destination, Pace, Sizing, binding_bytes};
use crate::{Emit, Engine, Generator, Layout, Plan, Request};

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
    let request = Request::new(&Generator::new(name).unwrap()).emit(emit).allow_overlap(true);
    request.layout(layout).streams(streams).count(count).spacing(1_000_003u32).plan().unwrap()
}

fn job_of(plan: &Plan) -> GpuJob {
    GpuJob::new(plan, ShaderOutput::of(plan).unwrap())
}

impl Card {
    fn sizing(&self, job: &GpuJob, to: Destination) -> Sizing {
        let limits = wgpu::Limits {
            max_buffer_size: 1 << 30,
            max_storage_buffer_binding_size: self.binding_bytes,
            ..Default::default()
        };
        Sizing::new(&limits, false, job, &job.shader().unwrap(), to)
    }

    fn time(&self, batch: &Batch, products: f64) -> Duration {
        const LATENCY: Duration = Duration::from_micros(200);
        LATENCY + Duration::from_secs_f64(f64::from(batch.grid.items()) * products / self.products_a_second)
    }

    /// The batch of a long run once its pace has settled, and the longest time of any on the way.
    fn settled(&self, job: &GpuJob, to: Destination, products: f64) -> (Batch, Duration) {
        let sizing = self.sizing(job, to);
        let mut pace = Pace::new(&sizing);
        let mut longest = Duration::ZERO;
        loop {
            let batch = sizing.cut(job, &(0..job.streams * job.count), pace.values);
            let time = self.time(&batch, products);
            longest = longest.max(time);
            if !pace.is_due() {
                return (batch, longest);
            }
            pace.observe(batch.grid.items().into(), time);
        }
    }
}

#[test]
fn long_requests_fill_each_card_within_its_limits_and_far_from_its_watchdog() {
    for (name, products) in FAMILIES {
        for (shape, emit) in SHAPES.into_iter().flat_map(|shape| [(shape, Emit::Raw), (shape, Emit::Packed)])
        {
            let job = job_of(&plan(name, emit, shape));
            for (card, to) in
                CARDS.iter().flat_map(|card| [(card, Destination::Host), (card, Destination::Device)])
            {
                let (batch, longest) = card.settled(&job, to, products);
                let what = format!("{name} {emit} {shape:?} on {} to {to:?}: {batch:?}", card.name);
                assert!(longest <= 2 * Pace::AIM, "{longest:?} for {what}");
                assert!(u64::from(batch.grid.items()) * job.value_bytes() <= card.binding_bytes, "{what}");

                // Two chunks are with the device while the host reads a third. Only a card that is so slow
                // that time bounds its chunks may have fewer.
                let in_flight = if to == Destination::Host { 2 } else { 1 };
                let is_bound_by_time = card.time(&batch, products) > Pace::AIM / 4;
                let fewest =
                    if is_bound_by_time && card.products_a_second < 1e10 { 1 << 15 } else { 1 << 18 };
                assert!(in_flight * batch.walk.lanes() >= fewest, "{what}");
            }
        }
    }
}

/// The table of docs/gpu.md.
#[test]
fn the_documented_sizes_hold() {
    let doc = include_str!("../../../../docs/gpu.md");
    let mut table = String::new();
    for card in &CARDS {
        table += &format!("| {} ", card.name);
        for (name, products) in FAMILIES.into_iter().filter(|(name, _)| ["minstd", "mrg32k3a"].contains(name))
        {
            let job = job_of(&plan(name, Emit::Raw, SHAPES[0]));
            for to in [Destination::Host, Destination::Device] {
                let (batch, _) = card.settled(&job, to, products);
                table += &format!("| 2^{}, {} MiB ", batch.walk.lanes().ilog2(), batch.chunk.items() >> 18);
            }
        }
        table += "|\n";
    }
    assert!(doc.contains(&table), "{table}");
}

#[test]
fn a_start_costs_under_a_quarter_of_an_invocation() {
    // Products, or for a xorshift steps and look-ups: at most those of a start, and those of a value.
    for (name, start, value) in
        [("minstd", 8, 1u32), ("mrg32k3a", 18, 4), ("hellekalek1995", 48, 8), ("xorwow", 40, 1)]
    {
        for shape in [SHAPES[0], SHAPES[1], SHAPES[5], SHAPES[6]] {
            let job = job_of(&plan(name, Emit::Raw, shape));
            // The largest chunk has only 32 rows of so many streams, which docs/gpu.md owns to.
            if (name, shape.1) == ("xorwow", 1 << 20) {
                continue;
            }
            let (batch, _) = CARDS[0].settled(&job, Destination::Host, value.into());
            let (lanes, values) = (u64::from(batch.walk.lanes()), u64::from(batch.grid.items()));
            assert!(3 * start * lanes <= u64::from(value) * values, "{name} {shape:?}: {batch:?}");
        }
    }
}

#[test]
fn the_pace_grows_fourfold_at_most_and_comes_back_from_a_slow_spell() {
    let sizing = CARDS[0].sizing(&job_of(&plan("hellekalek1995", Emit::Raw, SHAPES[0])), Destination::Device);
    let first = sizing.first_values;
    let mut pace = Pace::new(&sizing);
    assert!(pace.is_due());
    pace.observe(first, Duration::ZERO);
    assert!((2 * first..=4 * first).contains(&pace.values));

    assert!(pace.is_due());
    pace.observe(pace.values, Duration::from_secs(1));
    assert_eq!(pace.values, first);
    assert_eq!((0..100).position(|_| pace.is_due()), Some(64));
}

#[test]
fn every_shape_that_a_card_gets_gives_the_bytes_of_the_cpu() {
    let gpu = Gpu::open(None).unwrap();
    let most_bytes = binding_bytes(&adapter::find(None).unwrap().limits());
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
        let mut pipeline = Pipeline::open(&gpu, &job, &Arc::new(job.shader().unwrap())).unwrap();
        let mut cpu = Engine::default().reader(&plan).unwrap();
        let mut seen = BTreeSet::new();
        for (card, to) in
            CARDS.iter().flat_map(|card| [(card, Destination::Host), (card, Destination::Device)])
        {
            let (batch, _) = card.settled(&job, to, products);
            if !seen.insert((batch.walk.lanes(), batch.walk.turns)) {
                continue;
            }
            // Where the adapter's buffers are too small, the same turns are run on fewer lanes.
            let first = 77 * u64::from(batch.chunk.items());
            let parts = (u64::from(batch.grid.items()) * job.value_bytes()).div_ceil(most_bytes);
            let items = first..first + u64::from(batch.chunk.items()) / parts;
            let chunk = Chunk::first_of(&items, job.row_items(), u64::MAX);
            let batch = card.sizing(&job, to).batch(&job, chunk, batch.grid.items().into());
            gpu.run(|| pipeline.fetch(batch)).unwrap();

            let mut expected = vec![0u8; pipeline.held().len()];
            cpu.seek(first).unwrap();
            match job.item_words() {
                1 => cpu.fill::<u32>(bytemuck::cast_slice_mut(&mut expected)).unwrap(),
                _ => cpu.fill::<u64>(bytemuck::cast_slice_mut(&mut expected)).unwrap(),
            };
            assert!(pipeline.held() == expected, "{name} on {}: {batch:?}", card.name);
        }
    }
}
