//! Every device gives the CPU's bytes. Compiling a shader takes longer than running it, so the
//! generators take turns at the devices, the kinds of item and the shapes.

use std::sync::LazyLock;

use super::device;
use crate::engine::gpu::has_shader;
use crate::engine::gpu::tuning::Tuning;
use crate::family::laws::{subjects, within_reach};
use crate::{Emit, Engine, Generator, Layout, Request, Shard};

const SMALL: u64 = 1 << 20;
const LARGE: u64 = 128 << 20;

static ROOMY: LazyLock<[Engine; 2]> = LazyLock::new(|| [engine(false, LARGE, 256), engine(true, LARGE, 48)]);
static TIGHT: LazyLock<[Engine; 2]> = LazyLock::new(|| [engine(true, SMALL, 64), engine(false, SMALL, 32)]);

fn engine(native: bool, buffer_bytes: u64, group: u32) -> Engine {
    // The tight devices leave doubles to the CPU, as all do by default.
    let tuning = Tuning { doubles_on_device: buffer_bytes == LARGE, ..Tuning::default() };
    Engine::on_gpu(&device(native, buffer_bytes, group).tuned(tuning))
}

fn request(name: &str) -> Request {
    Request::new(&Generator::new(name).unwrap()).allow_overlap(true)
}

#[track_caller]
fn assert_same(engine: &Engine, request: &Request) {
    let plan = request.plan().unwrap();
    let [expected, found] = [&Engine::default(), engine].map(|engine| {
        let mut bytes = Vec::new();
        engine.write_to(&plan, &mut bytes).unwrap_or_else(|error| panic!("{error}\nfor {request:?}"));
        bytes
    });
    let wrong = found.iter().zip(&expected).position(|(found, expected)| found != expected);
    assert_eq!((wrong, found.len()), (None, expected.len()), "{request:?}");
}

/// Setting `GPU_ROUNDS` tries more parameters, and each of them in more ways.
#[test]
fn every_shader_gives_the_bytes_of_the_cpu() {
    use Layout::{Blocks, Interleaved};
    const SHAPES: [(Layout, u64, u64, u32); 11] = [
        (Blocks, 1, 70_001, 1),
        (Interleaved, 3, 4099, 1),
        (Blocks, 300, 33, 1),
        (Blocks, 2, 9000, 1_000_003),
        (Interleaved, 130, 257, 1),
        (Blocks, 1000, 1, 2),
        (Interleaved, 19, 600, 7),
        (Interleaved, 256, 300, 1),
        (Blocks, 700, 20, 1),
        (Interleaved, 4, 9001, 1),
        (Blocks, 5, 7000, 1),
    ];
    let rounds: usize = std::env::var("GPU_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let subjects: Vec<_> = subjects(2 * rounds).into_iter().filter(has_shader).collect();
    for (index, generator) in subjects.iter().enumerate() {
        for turn in (0..rounds).map(|round| index + 13 * round) {
            let (layout, streams, count, stride) = SHAPES[turn % SHAPES.len()];
            let emit = within_reach(generator, Emit::ALL[turn / 3 % Emit::ALL.len()]);
            let request = Request::new(generator).emit(emit).allow_overlap(true).skip(5);
            let request = request.layout(layout).streams(streams).count(count).leapfrog(stride);
            assert_same(&ROOMY[turn % 2], &request.spacing(100_003u32));
        }
    }
}

#[test]
fn small_buffers_cut_rows_and_packed_words_anywhere() {
    use Layout::{Blocks, Interleaved};
    let cases = [
        ("vax", Emit::Scaled, Blocks, 3, 300_001),
        ("vax", Emit::Scaled, Interleaved, 300_001, 3),
        ("minstd", Emit::Packed, Blocks, 7, 100_003),
        ("msvc", Emit::F53, Interleaved, 70_001, 3),
        ("drand48", Emit::Packed, Interleaved, 5, 100_003),
        ("mrg32k3a", Emit::F64, Blocks, 100_003, 5),
        ("xorshift64", Emit::Raw, Interleaved, 140_001, 2),
        ("philox4x32", Emit::F32, Blocks, 2, 300_001),
        ("java", Emit::Native, Blocks, 3, 100_003),
    ];
    for (turn, (name, emit, layout, streams, count)) in cases.into_iter().enumerate() {
        let request = request(name).emit(emit).layout(layout).streams(streams).count(count);
        assert_same(&TIGHT[turn % 2], &request);
        assert_same(&TIGHT[turn % 2], &request.shard(Shard::new(3, 7).unwrap()));
    }
}

#[test]
fn positions_and_item_numbers_pass_2_to_the_32() {
    for (name, engine) in ["mmix", "mrg32k3a", "eicg61", "philox4x32"].into_iter().zip(TIGHT.iter().cycle()) {
        assert_same(engine, &request(name).skip((1u64 << 32) - 1000).count(3000u64));
        let middle = Shard::new(50_000, 100_001).unwrap();
        assert_same(engine, &request(name).count(1u64 << 33).shard(middle));
    }
    assert_same(&TIGHT[0], &request("philox4x32").skip((1u128 << 66) - 1001).count(3000u64));
}

#[test]
fn inversive_generators_pass_zero() {
    for name in ["eicg:m=1039,a=5,b=9", "icg:m=1039,a=173,b=1", "icg:m=7,a=1,b=1", "eicg:m=2,a=1,b=0"] {
        assert_same(&ROOMY[0], &request(name).emit(Emit::Raw).streams(3u64).spacing(77u32).count(40_000u64));
    }
    let many = "eicg:m=2/3/5/7/11/13,a=1/2/3/4/5/6,b=0/1/2/3/4/5";
    assert_same(&ROOMY[1], &request(many).emit(Emit::Raw).count(40_000u64));
    let through_zero = Generator::with_seed("icg:m=2^61-1,a=3,b=1", [0]).unwrap();
    assert_same(&ROOMY[1], &Request::new(&through_zero).skip(-5000).count(20_000u64));
}

/// Their exponents start with runs of ones whose lengths have all sorts of digits, and some fold their products.
#[test]
fn inversions_hold_for_every_shape_of_modulus() {
    for (turn, m) in ["3", "8191", "65537", "2^32-5", "2^40-87", "2^61-1", "2^64-59"].into_iter().enumerate()
    {
        assert_same(
            &ROOMY[turn % 2],
            &request(&format!("eicg:m={m},a=-1,b=-1")).emit(Emit::Raw).count(9000u64),
        );
    }
}

#[test]
fn the_largest_order_stays_under_the_cap_on_loop_trips() {
    let a = (1..=64).map(|a| a.to_string()).collect::<Vec<_>>().join("/");
    let request = request(&format!("cmrg:m=2^31-1/2^31-19,a={a},b={a}")).spacing(1_000_003u32);
    assert_same(&ROOMY[1], &request.leapfrog(3u32).streams(18u64).count(290u64));
}

#[test]
fn variates_are_finished_on_the_cpu() {
    for dist in ["normal", "integer:low=-3,high=9"] {
        let request = request("minstd").dist(dist.parse::<crate::Dist>().unwrap());
        assert_same(&TIGHT[0], &request.streams(3u64).layout(Layout::Interleaved).count(200_000u64));
    }
    assert_same(&TIGHT[0], &request("lcgrand").emit(Emit::F32).count(1000u64));
}

#[test]
fn variates_of_packed_words_are_finished_on_the_cpu_too() {
    let dists = ["integer:low=0,high=3*2^30", "integer:low=0,high=3*2^60", "bernoulli:p=1e-7"];
    let shapes =
        [(Layout::Blocks, 1), (Layout::Interleaved, 20), (Layout::Blocks, 7), (Layout::Interleaved, 3)];
    let requests = ["minstd", "mrg31k3p", "philox4x32", "drand48"]
        .into_iter()
        .flat_map(|name| dists.map(|dist| (name, dist)));
    for (turn, (name, dist)) in requests.enumerate() {
        let (layout, streams) = shapes[turn % shapes.len()];
        let request = request(name).dist(dist.parse().unwrap()).layout(layout).streams(streams);
        assert_same(&TIGHT[turn / 4 % 2], &request.count(140_001 / streams));
    }
}

/// The LCGs start with values of every size from either end, for each rule and each kind of range.
#[test]
fn doubles_have_the_bits_of_the_cpu() {
    let ranges = ["2^31-1", "2^32-5", "2^32", "2^48", "2^53-111", "2^61-1", "2^64-59", "2^64"];
    let lcgs = ranges.map(|m| format!("lcg:m={m},a=-3,c=0"));
    let others = ["mrg32k3a", "mrg31k3p", "lcgrand", "eicg:m=1039,a=5,b=9", "cmrg:m=2^61-1/2^31-1,a=-3,b=5"];
    for (turn, name) in lcgs.iter().map(String::as_str).chain(others).enumerate() {
        assert_same(&ROOMY[turn % 2], &request(name).emit(Emit::F64).count(200_000u64));
    }
}

/// Each number of bits has its own runs of values, in the shaders that jump and in those that step.
#[test]
fn words_are_packed_of_any_number_of_bits() {
    let jumping = [1, 7, 8, 24, 33, 47, 64].map(|bits| format!("mmix:bits={}..63", 64 - bits));
    let stepping = ["5", "257", "2^31-1", "2^40-87", "2^64-59"].map(|m| format!("mrg:m={m},a=2/-2"));
    for (turn, name) in jumping.iter().chain(&stepping).enumerate() {
        let emit = if turn % 3 == 2 { Emit::F53 } else { Emit::Packed };
        assert_same(&TIGHT[turn % 2], &request(name).emit(emit).count(300_000u64));
    }
}

#[test]
fn every_tuning_gives_the_same_bytes() {
    let gpu = device(true, LARGE, 256);
    for list in ["group=32,line=32", "group=256,line=256"] {
        let engine = Engine::on_gpu(&gpu.clone().tuned(Tuning::parse(list).unwrap()));
        for name in ["minstd", "xorwow"] {
            assert_same(&engine, &request(name).count(400_000u64));
        }
    }
    for (list, words) in
        [("group=48", "power of two"), ("doubles=both", "host or device"), ("grup=64", "group")]
    {
        assert!(Tuning::parse(list).unwrap_err().to_string().contains(words), "{list}");
    }
}

#[test]
fn any_number_of_threads_can_share_the_read_back() {
    let request = request("minstd").dist("exponential".parse().unwrap()).count(3_000_000u64);
    for threads in [1, 3, 7] {
        assert_same(&TIGHT[0].clone().with_threads(threads).unwrap(), &request);
    }
}

/// The first generator starts with words of every size, from either end.
#[test]
fn variates_of_type_f32_have_the_bits_of_the_cpu() {
    let cases = [
        ("lcg:m=2^32,a=-3,c=0", "normal:sd=1"),
        ("lcg:m=2^32,a=-3,c=0", "exponential:rate=1e25"),
        ("mrg32k3a", "normal:mean=-0.7,sd=0.3"),
        ("pcg64", "normal:mean=1e25,sd=1e19"),
        ("minstd", "exponential:rate=0.3"),
    ];
    for (turn, (name, dist)) in cases.into_iter().enumerate() {
        let request = request(name).dist(format!("{dist},type=f32").parse().unwrap());
        assert_same(&ROOMY[turn % 2], &request.count(500_000u64));
    }
}

#[test]
fn a_reader_can_go_anywhere() {
    let plan = request("vax").count(2_000_000u64).plan().unwrap();
    let expected: Vec<u32> = Engine::default().collect(&plan).unwrap();
    let mut reader = TIGHT[0].reader(&plan).unwrap();
    for (start, count) in [(700_000, 1), (700_001, 600_000), (5, 70), (1_999_990, 10)] {
        let mut items = vec![0u32; count];
        reader.seek(start as u64).unwrap();
        reader.fill(&mut items).unwrap();
        assert!(items == expected[start..][..count], "from item {start}");
    }
}
