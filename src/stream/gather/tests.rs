use bytemuck::cast_slice;

use crate::family::dice::Dice;
use crate::family::laws::{subjects, within_reach};
use crate::inline::{self, Mrg32k3aState};
use crate::{Backend, Dist, Emit, Engine, Gather, Generator, Item, ItemType, Request, Result, Streams};

fn bits_of<T: Item>(count: usize, fill: impl FnOnce(&mut [T]) -> Result<()>) -> Vec<u64> {
    let mut items = vec![T::zeroed(); count];
    fill(&mut items).unwrap();
    match size_of::<T>() {
        4 => cast_slice::<T, u32>(&items).iter().map(|&word| word.into()).collect(),
        _ => cast_slice(&items).to_vec(),
    }
}

macro_rules! bits {
    ($item:expr, $count:expr, $fill:expr) => {
        match $item {
            ItemType::U32 => bits_of::<u32>($count, $fill),
            ItemType::U64 => bits_of::<u64>($count, $fill),
            ItemType::I64 => bits_of::<i64>($count, $fill),
            ItemType::F32 => bits_of::<f32>($count, $fill),
            ItemType::F64 => bits_of::<f64>($count, $fill),
        }
    };
}

fn gathered(gather: &Gather, engine: &Engine, count: usize) -> Vec<u64> {
    bits!(gather.item_type().unwrap(), count, |out| gather.fill(engine, out))
}

fn generated(request: Request) -> Vec<u64> {
    let plan = request.allow_overlap(true).plan().unwrap();
    bits!(plan.item_type(), plan.items().unwrap() as usize, |out| Engine::default().fill(&plan, out))
}

fn engines() -> impl Iterator<Item = Engine> {
    Backend::on_this_cpu().into_iter().map(|backend| Engine::new(backend).unwrap())
}

#[test]
fn every_generator_gives_at_an_address_the_item_of_a_request() {
    const STREAMS: u64 = 3;
    const COUNT: u64 = 9;
    let mut dice = Dice::new(1);
    let listed = subjects(0).into_iter().filter(Generator::can_jump);
    for (turn, generator) in listed.enumerate() {
        let source = Streams::new(&generator).allow_overlap(true);
        let (streams, positions): (Vec<_>, Vec<_>) =
            (0..20).map(|_| (dice.below(STREAMS.into()), dice.below(COUNT.into()))).unzip();
        for emit in Emit::ALL.iter().skip(turn % 2).step_by(2).map(|&emit| within_reach(&generator, emit)) {
            let all = generated(Request::new(&generator).emit(emit).streams(STREAMS).count(COUNT));
            let expected: Vec<_> =
                streams.iter().zip(&positions).map(|(s, p)| all[(s * COUNT + p) as usize]).collect();
            let gather = source.at(&streams, &positions).emit(emit);
            assert_eq!(gathered(&gather, &Engine::default(), 20), expected, "{emit} of {generator:?}");
        }
    }
}

#[test]
fn philox_on_lanes_finds_far_addresses_as_its_jumps_do() {
    let mut dice = Dice::new(2);
    let mut far = |_| dice.below(u64::MAX.into()) >> dice.below(64);
    let streams: Vec<_> = (0..50_001).map(|index| far(index) >> 22).collect();
    let positions: Vec<_> = (0..50_001).map(far).collect();
    let shifted = Generator::with_state("philox", [1, u64::MAX - 5, 7, 3]).unwrap();
    for generator in
        [Generator::with_seed("philox", [u64::MAX]).unwrap(), Generator::new("philox4x32").unwrap(), shifted]
    {
        let source = Streams::new(&generator);
        let gather = source.at(&streams, &positions);
        let results: Vec<_> = engines().map(|engine| gathered(&gather, &engine, streams.len())).collect();
        assert!(results.iter().all(|result| *result == results[0]), "{generator:?}");
    }
}

/// Each draw takes one of a few sets of parameters. The last counts have outcomes that are too rare for one value.
#[test]
fn varying_parameters_give_the_variates_of_fixed_ones() {
    let located: &[(&str, [f64; 3])] = &[("loc", [-3.0, 0.0, 1e5]), ("scale", [0.1, 1.0, 7.0])];
    type Keys<'a> = &'a [(&'a str, [f64; 3])];
    let shaped: Keys = &[("shape", [0.3, 1.0, 7.0]), ("scale", [0.1, 1.0, 3.0])];
    let normal: Keys = &[("mean", [-3.0, 0.0, 9.0]), ("sd", [0.1, 1.0, 7.0])];
    let cases: &[(&str, Keys)] = &[
        ("uniform", &[("low", [-1.0, 0.0, 2.0]), ("high", [0.0, 1.0, 9.0])]),
        ("uniform:type=f32,low=1", &[("high", [1.0000002, 2.0, 9.0])]),
        ("exponential", &[("rate", [0.3, 1.0, 1e6])]),
        ("exponential:type=f32", &[("rate", [0.3, 1.0, 1e6])]),
        ("normal", normal),
        ("normal:type=f32", normal),
        ("lognormal:mu=1", &[("sigma", [0.1, 1.0, 3.0])]),
        ("gumbel", located),
        ("logistic", located),
        ("laplace", located),
        ("cauchy", located),
        ("weibull", shaped),
        ("pareto", shaped),
        ("pareto:type=f32", shaped),
        ("log-logistic", shaped),
        ("rayleigh", &[("scale", [0.1, 1.0, 3.0])]),
        ("triangular:low=0,high=5", &[("mode", [0.0, 1.5, 5.0])]),
        ("integer:low=-5", &[("high", [-5.0, 6.0, 1e12])]),
        ("geometric", &[("p", [0.01, 1.0, 1.0 - 1e-9])]),
        ("bernoulli", &[("p", [0.5, 0.0, 1.0 - 1e-9])]),
        ("binomial", &[("n", [8.0, 1e3, 50.0]), ("p", [0.5, 0.7, 1e-11])]),
        ("poisson", &[("mean", [0.02, 250.0, 1e-8])]),
        ("poisson:values=1", &[("mean", [0.02, 250.0, 1e-8])]),
    ];
    const COUNT: usize = 1100;
    let positions: Vec<_> = (0..COUNT as u64).collect();
    for generator in ["philox", "msvc", "pcg64"].map(|name| Generator::new(name).unwrap()) {
        let source = Streams::new(&generator);
        for &(dist, parameters) in cases {
            let fixed = [0, 1, 2].map(|set| {
                let values: Vec<_> = parameters.iter().map(|&(key, values)| (key, values[set])).collect();
                generated(
                    Request::new(&generator)
                        .dist(Dist::new(dist, &values).unwrap())
                        .stream(2)
                        .count(COUNT as u64),
                )
            });
            let expected: Vec<_> = (0..COUNT).map(|index| fixed[index % 3][index]).collect();
            let lists: Vec<_> = parameters.iter().map(|(_, values)| values.repeat(COUNT)).collect();
            let lists: Vec<_> =
                parameters.iter().zip(&lists).map(|(&(key, _), list)| (key, &list[..COUNT])).collect();
            let gather = source.at(&[2], &positions).varying(dist, &lists).unwrap();
            for engine in engines() {
                assert!(
                    gathered(&gather, &engine, COUNT) == expected,
                    "{dist} of {generator:?} on {engine:?}"
                );
            }
        }
    }
}

#[test]
fn what_is_wrong_is_refused_with_its_index() {
    let refusal = |name: &str, streams: &[u64], positions: &[u64], dist: &str, means: &[f64]| {
        let source = Streams::new(&Generator::new(name).unwrap());
        let gather = source.at(streams, positions).varying(dist, &[("mean", means)]);
        gather.and_then(|gather| gather.fill(&Engine::default(), &mut [0u64; 2])).unwrap_err().to_string()
    };
    for (refusal, words) in [
        (refusal("philox", &[0], &[0], "poisson", &[1.0, -1.0]), "at index 1: poisson needs mean from 0"),
        (refusal("philox", &[0], &[0], "poisson", &[f64::NAN, 1.0]), "at index 0"),
        (refusal("philox", &[0], &[0], "normal:low=0", &[1.0, 2.0]), "one set of parameters"),
        (refusal("philox", &[0, 1, 2], &[0], "poisson", &[1.0, 2.0]), "3 streams"),
        (
            refusal("lcgrand", &[0], &[99_999, 100_000], "poisson", &[1.0, 2.0]),
            "at index 1: stream 0 of lcgrand has 100000",
        ),
        (refusal("minstd", &[0, 1 << 40], &[0], "poisson", &[1.0, 2.0]), "has no stream"),
        (refusal("pcg32", &[0, 1 << 16], &[0], "poisson", &[1.0, 2.0]), "related"),
    ] {
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn the_inlined_draws_are_those_of_a_request() {
    const SEED: u64 = 0x0123_4567_89ab_cdef;
    const STREAM: u64 = (1 << 63) + 5;
    const SKIP: u64 = (1 << 34) - 6;
    let request = |name| {
        Request::new(&Generator::with_seed(name, [SEED]).unwrap()).stream(STREAM).skip(SKIP).count(300)
    };
    let check = |request: Request, draw: &mut dyn FnMut(u64) -> u64| {
        assert_eq!((0..300).map(draw).collect::<Vec<_>>(), generated(request));
    };
    let word = |index| inline::philox_u32(SEED, STREAM, SKIP + index);
    let single = |name: &str| request("philox").dist(format!("{name}:type=f32").parse().unwrap());
    check(request("philox"), &mut |index| word(index).into());
    check(request("philox").emit(Emit::F32), &mut |index| {
        inline::philox_f32(SEED, STREAM, SKIP + index).to_bits().into()
    });
    check(request("philox").emit(Emit::F64), &mut |index| {
        inline::philox_f64(SEED, STREAM, SKIP + index).to_bits()
    });
    check(request("philox").emit(Emit::F53), &mut |index| {
        inline::philox_f53(SEED, STREAM, SKIP / 2 + index).to_bits()
    });
    check(single("normal"), &mut |index| inline::normal_f32(word(index)).to_bits().into());
    check(single("exponential"), &mut |index| inline::exponential_f32(word(index)).to_bits().into());

    let start = Mrg32k3aState::from_seed(SEED).stream(STREAM).substream(77).jump(SKIP);
    let combined = |emit, draw: fn(&mut Mrg32k3aState) -> u64| {
        let mut state = start;
        check(request("mrg32k3a").substream(77).emit(emit), &mut |_| draw(&mut state));
    };
    combined(Emit::Raw, |state| state.next_raw().into());
    combined(Emit::Scaled, |state| state.next_u32().into());
    combined(Emit::F32, |state| state.next_f32().to_bits().into());
    combined(Emit::F64, |state| state.next_f64().to_bits());
}
