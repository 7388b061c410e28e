use num_bigint::BigInt;
use rand_core::{Rng, SeedableRng};
use rayon::prelude::*;

use super::*;
use crate::family::laws::subjects;
use crate::{Emit, Engine, Generator, Item, Reason, Request};

fn streams(name: &str) -> Streams {
    Streams::new(&Generator::new(name).unwrap())
}

fn from_engine<T: Item>(streams: &Streams, number: u8, emit: Emit, count: u64) -> Vec<T> {
    let request = Request::new(streams.generator())
        .spacing(streams.spacing().clone())
        .stream(number)
        .allow_overlap(true);
    Engine::default().collect(&request.emit(emit).count(count).plan().unwrap()).unwrap()
}

/// Single draws and bulk fills in turn, on and beside the buffer's edges.
fn mixed<T: Item>(stream: &mut Stream, emit: Emit, single: fn(&mut Stream) -> T) -> Vec<T> {
    let mut items = Vec::new();
    for (singles, bulk) in [(1, 2), (0, 29), (33, 64), (65, 0), (3, 300)] {
        items.extend((0..singles).map(|_| single(stream)));
        items.resize(items.len() + bulk, T::zeroed());
        let start = items.len() - bulk;
        stream.fill(emit, &mut items[start..]).unwrap();
    }
    items
}

#[test]
fn any_mix_of_draws_gives_the_engines_items_and_survives_saving() {
    for generator in subjects(3) {
        if generator.period().length.as_ref().is_some_and(|period| period.bits() < 18) {
            continue;
        }
        let streams = Streams::new(&generator).with_spacing(40_000u32).unwrap().allow_overlap(true);
        let mut stream = streams.open(2u8).unwrap();
        assert_eq!(
            mixed(&mut stream, Emit::F64, Stream::next_f64),
            from_engine::<f64>(&streams, 2, Emit::F64, 497),
            "{stream:?}"
        );
        stream.reset_stream();
        assert_eq!(
            mixed(&mut stream, Emit::F53, Stream::next_f53),
            from_engine::<f64>(&streams, 2, Emit::F53, 497),
            "{stream:?}"
        );
        stream.reset_stream();
        let mut words = mixed(&mut stream, Emit::Packed, Stream::next_u32);
        words.push(stream.try_u32().unwrap());
        let mut restored: Stream = serde_json::from_str(&serde_json::to_string(&stream).unwrap()).unwrap();
        let (pair, mut bytes) = (restored.next_u64(), [0; 4]);
        restored.fill_bytes(&mut bytes);
        words.extend([(pair >> 32) as u32, pair as u32, u32::from_le_bytes(bytes)]);
        assert_eq!(words, from_engine::<u32>(&streams, 2, Emit::Packed, 501), "{stream:?}");
        assert!(!restored.overran());
    }
}

#[test]
fn streams_and_substreams_are_those_of_rng_streams() {
    let streams = streams("mrg32k3a");
    assert_eq!(streams.open(1000u32).unwrap().next_f64(), 0.8305098092523499);
    let mut stream = streams.iter(0..3).unwrap().last().unwrap();
    for _ in 0..3 {
        stream.next_value();
        stream.next_substream().unwrap();
    }
    assert_eq!([stream.next_value(), stream.next_value()], [3395712519, 1042192663]);
    assert_eq!((stream.position(), stream.substream()), ((BigInt::from(3) << 76) + 2, 3));
    stream.advance(9997).unwrap();
    assert_eq!(stream.next_value(), 2326919278);
    stream.advance(-9999).unwrap();
    assert_eq!(stream.next_value(), 1042192663);
    stream.reset_substream();
    assert_eq!(stream.next_value(), 3395712519);
    assert!(stream.set_substream(1 << 51).unwrap_err().to_string().contains("next stream"));
}

#[test]
fn a_number_gives_one_stream_however_it_is_opened() {
    let streams = streams("mrg32k3a");
    let in_turn: Vec<_> = streams.iter(5..300).unwrap().map(|stream| stream.state()).collect();
    let backwards: Vec<_> = streams.par_iter(5..300).unwrap().rev().map(|stream| stream.state()).collect();
    assert!(backwards.iter().rev().eq(&in_turn));
    assert_eq!(streams.open(299u32).unwrap().state(), in_turn[294]);
    let mrand = self::streams("mrand");
    let mut far = mrand.open(1u128 << 70).unwrap();
    let plan = Request::new(mrand.generator()).stream(1u128 << 70).emit(Emit::F64).count(1).plan().unwrap();
    assert_eq!(Engine::default().collect::<f64>(&plan).unwrap(), [far.try_f64().unwrap()]);
}

#[test]
fn draws_stop_at_the_neighbour() {
    let streams = streams("lcgrand");
    let mut stream = streams.open(0u8).unwrap();
    stream.advance(99_990).unwrap();
    assert!(stream.fill(Emit::F64, &mut [0.0; 11]).unwrap_err().to_string().contains("10 values left"));
    stream.fill(Emit::F64, &mut [0.0; 9]).unwrap();
    assert!(stream.try_f53().is_err() && stream.try_u32().is_err() && stream.discard_words(1).is_err());
    assert!(stream.try_value().is_ok() && stream.try_f64().is_err());
    let draws: [fn(&mut Stream); 6] = [
        |stream| _ = stream.next_value(),
        |stream| _ = stream.next_f64(),
        |stream| _ = stream.next_f53(),
        |stream| _ = stream.next_u32(),
        |stream| _ = stream.next_u64(),
        |stream| stream.fill_bytes(&mut [0]),
    ];
    for draw in draws {
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| draw(&mut stream))).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().starts_with("stream 0 of lcgrand has 0 values left"));
    }
    assert!(!stream.overran());

    // The period, 2^31 - 2, ends within stream 21474.
    let mut last = streams.open(21474u32).unwrap();
    last.advance(83_645).unwrap();
    assert!(last.try_value().is_ok() && last.try_value().is_err());
    assert!(streams.open(21475u32).unwrap_err().to_string().contains("the last is 21474"));
    assert!(streams.iter(0..21476).is_err());
}

#[test]
fn a_stream_gives_all_its_words_and_no_more() {
    for (name, bits) in [("msvc", 15), ("minstd", 31), ("vax", 32), ("drand48", 48), ("mmix", 64)] {
        let mut stream = streams(name).with_spacing(10_001).unwrap().open(0).unwrap();
        assert_eq!(std::iter::from_fn(|| stream.try_u32().ok()).count(), 10_001 * bits / 32, "{name}");
    }
}

#[test]
fn a_sequence_runs_on_until_it_is_given_an_extent() {
    let streams = streams("lcgrand");
    let mut sequence = streams.sequence();
    sequence.fill(Emit::F64, &mut vec![0.0; 100_000]).unwrap();
    let mut sequence: Stream = serde_json::from_value(serde_json::to_value(sequence).unwrap()).unwrap();
    assert_eq!(sequence.next_value(), streams.open(1).unwrap().next_value());

    // Values past the new end are in the buffer already.
    let mut sequence = streams.sequence();
    let first = [sequence.next_value(), sequence.clone().next_value()];
    sequence.set_extent(0u8.into()..2u8.into()).unwrap();
    assert!(sequence.next_value() == first[1] && sequence.try_value().is_err());
}

#[test]
fn nothing_is_drawn_past_the_end_of_a_recording() {
    let file = tempfile::Builder::new().suffix(".bin").tempfile().unwrap();
    std::fs::write(&file, bytemuck::cast_slice(&from_engine::<u32>(&streams("pcg32"), 0, Emit::Raw, 100)))
        .unwrap();
    let streams = streams(&format!("file:{}", file.path().display())).with_spacing(30).unwrap();
    for (mut stream, words) in [(streams.sequence(), 100), (streams.allow_overlap(true).open(2).unwrap(), 40)]
    {
        assert_eq!(std::iter::from_fn(|| stream.try_u32().ok()).count(), words);
        assert!(stream.try_f64().unwrap_err().to_string().contains("holds 100 words"));
    }
}

#[test]
fn related_streams_open_only_where_overlap_is_allowed() {
    for (name, first_related) in [("pcg32", 1u64 << 16), ("pcg64", 1 << 32), ("eicg:a=1", 1)] {
        let streams = streams(name);
        assert!(streams.open(first_related - 1).is_ok(), "{name}");
        assert!(streams.open(first_related).unwrap_err().to_string().contains("related streams"), "{name}");
        assert!(
            streams.iter(0..first_related + 1).is_err()
                && streams.allow_overlap(true).open(first_related).is_ok()
        );
    }
    assert!(streams("minstd").with_spacing((1 << 30) - 1).unwrap().open(1).is_err());
}

#[test]
fn ns3_opens_at_its_first_run() {
    let streams = streams("ns3");
    let mut stream = streams.iter(0..3).unwrap().last().unwrap();
    let first = stream.next_f64();
    stream.reset_stream();
    assert_eq!([first, stream.next_f64()], from_engine::<f64>(&streams, 2, Emit::F64, 1).repeat(2)[..]);
    assert_eq!(streams.sequence().next_f64(), 0.816532044168251);
}

#[test]
fn variates_of_packed_words_are_those_of_a_request() {
    for dist in ["integer:low=0,high=99999", "integer:low=1,high=2^60+5", "bernoulli:p=0.02"] {
        let dist: crate::Dist = dist.parse().unwrap();
        let streams = streams("msvc");
        let mut expected = Vec::new();
        let plan =
            Request::new(streams.generator()).stream(3).dist(dist.clone()).count(20_000).plan().unwrap();
        Engine::default().write_to(&plan, &mut expected).unwrap();
        fn drawn<T: Item>(mut stream: Stream, dist: &crate::Dist) -> Vec<u8> {
            let mut variates: Vec<T> = (0..301).map(|_| stream.sample(dist).unwrap()).collect();
            variates.resize(20_000, T::zeroed());
            stream.fill_variates(dist, &mut variates[301..]).unwrap();
            bytemuck::cast_slice(&variates).to_vec()
        }
        let draw = if dist.item_type() == crate::ItemType::I64 { drawn::<i64> } else { drawn::<u64> };
        assert!(draw(streams.open(3).unwrap(), &dist) == expected, "{dist}");
    }
}

#[test]
fn antithetic_draws_mirror_the_plain_ones() {
    let mut plain = streams("minstd").open(3u8).unwrap();
    let mut mirror = plain.clone();
    mirror.set_antithetic(true);
    assert_eq!(plain.next_value() + mirror.next_value(), (1 << 31) - 2);
    let uniforms = mixed(&mut plain, Emit::F64, Stream::next_f64);
    assert!(uniforms.iter().map(|uniform| 1.0 - uniform).eq(mixed(&mut mirror, Emit::F64, Stream::next_f64)));
    let words = mixed(&mut plain, Emit::Packed, Stream::next_u32);
    assert!(words.iter().map(|word| !word).eq(mixed(&mut mirror, Emit::Packed, Stream::next_u32)));
}

#[test]
fn a_million_streams_of_mrg32k3a_take_under_400_megabytes() {
    // As glibc's allocator rounds them.
    let on_heap = |bytes: usize| if bytes == 0 { 0 } else { (bytes + 8).next_multiple_of(16).max(32) };
    let draws: [fn(&mut Stream); 3] = [
        |stream| _ = stream.next_uniform(),
        |stream| _ = stream.next_u64(),
        |stream| _ = stream.next_value(),
    ];
    for draw in draws {
        let mut stream = streams("mrg32k3a").open(1).unwrap();
        draw(&mut stream);
        let buffers: usize = stream.buffer.allocations().map(on_heap).iter().sum();
        assert!(size_of::<Stream>() + on_heap(size_of_val(&*stream.state)) + buffers < 400);
    }
}

#[test]
fn alternating_kinds_of_draw_read_no_further_ahead_than_one_kind() {
    for name in ["mrg32k3a", "minstd", "mmix"] {
        let mut stream = streams(name).open(0).unwrap();
        let mut refills = 0;
        for _ in 0..50_000 {
            let made = stream.made;
            stream.next_f64();
            stream.next_u32();
            refills += u32::from(stream.made != made);
        }
        assert!(refills < 250, "{name} refilled {refills} times");
    }
}

#[test]
fn the_plain_type_has_the_streams_of_the_generator() {
    let streams = Streams::new(&Generator::with_seed("mrg32k3a", [1]).unwrap());
    let mut wandered = Mrg32k3a::seed_from_u64(1).stream(3);
    wandered.next_u64();
    assert_eq!(wandered.stream(7).state(), streams.open(7).unwrap().state());
    assert!(!wandered.stream(u64::MAX).state().is_empty());

    let mut seed = [0; 24];
    seed[..4].fill(0xff);
    assert_eq!(Mrg32k3a::from_seed(seed).state(), [208u32, 0, 0, 12345, 12345, 12345].map(Into::into));

    let saved = serde_json::to_string(&wandered).unwrap();
    assert_eq!(serde_json::from_str::<Mrg32k3a>(&saved).unwrap().next_u64(), wandered.next_u64());
    let other = serde_json::to_string(&self::streams("minstd").open(0).unwrap()).unwrap();
    assert!(serde_json::from_str::<Mrg32k3a>(&other).unwrap_err().to_string().contains("one of minstd"));
}

#[test]
fn a_negative_stream_number_is_refused() {
    let streams = streams("mrg32k3a");
    assert_eq!(streams.open(-1).unwrap_err().reason(), Reason::Number);
    let refusal = Request::new(streams.generator()).stream(-1).plan().unwrap_err();
    assert_eq!(refusal.to_string(), "stream cannot be negative");
}

#[test]
fn a_stream_saved_in_format_1_opens_and_a_damaged_one_does_not() {
    let saved = include_str!("../../tests/data/stream-v1.json");
    let mut stream: Stream = serde_json::from_str(saved).unwrap();
    assert_eq!(
        serde_json::to_value(&stream).unwrap(),
        serde_json::from_str::<serde_json::Value>(saved).unwrap()
    );
    // The second word of minstd packed, from a stream that stands after its second value.
    assert_eq!(stream.next_u32(), 1129900999);
    for (good, bad, words) in
        [("\"version\": 1", "\"version\": 3", "version 3"), ("\"2\"", "\"3\"", "not the one at its position")]
    {
        let refusal = serde_json::from_str::<Stream>(&saved.replace(good, bad)).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn each_format_keeps_its_way_at_the_end_of_the_stream() {
    let at_its_end = |saved: &str| {
        let mut stream: Stream = serde_json::from_str(saved).unwrap();
        stream.advance(648_055 - 2).unwrap();
        stream
    };
    let mut first = at_its_end(include_str!("../../tests/data/stream-v1.json"));
    assert!(first.fill(Emit::F64, &mut [0.0]).is_err());
    assert_eq!(first.next_value(), streams("minstd").open(1).unwrap().next_value());
    assert!(at_its_end(include_str!("../../tests/data/stream-v2.json")).try_value().is_err());
}

#[test]
fn mirrored_variates_are_those_of_mirrored_values_and_a_refusal_draws_nothing() {
    let dist = |text: &str| text.parse::<crate::Dist>().unwrap();
    let mut plain =
        Streams::new(&Generator::new("pcg32").unwrap()).with_spacing(103).unwrap().open(0).unwrap();
    let mut mirror = plain.clone();
    mirror.set_antithetic(true);
    for _ in 0..33 {
        let [normal, laplace, die] = ["normal:type=f32", "laplace", "integer:low=1,high=8"].map(dist);
        assert_eq!(mirror.sample::<f32>(&normal).unwrap(), -plain.sample::<f32>(&normal).unwrap());
        assert_eq!(mirror.sample::<f64>(&laplace).unwrap(), -plain.sample::<f64>(&laplace).unwrap());
        assert_eq!(mirror.sample::<i64>(&die).unwrap(), 9 - plain.sample::<i64>(&die).unwrap());
    }
    for (refusal, cause) in [
        (plain.sample::<f64>(&dist("poisson:mean=3")).map(drop), "the items are u64"),
        (plain.sample::<f64>(&dist("normal:method=km")).map(drop), "rejects values"),
        (plain.fill_variates(&dist("normal:method=km"), &mut [0.0]), "rejects values"),
        (plain.sample::<i64>(&dist("integer:low=0,high=2^32,values=1")).map(drop), "only 4294967296 values"),
        (plain.fill_variates(&dist("t:df=3"), &mut [0.0; 5]), "4 values left"),
    ] {
        assert!(refusal.unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert_eq!(plain.position(), 99.into());
}

/// Long streaks of draws are served from variates that were made ahead.
#[test]
fn no_move_or_other_draw_makes_a_sample_stale() {
    let dists = ["laplace", "gamma:shape=2"].map(|text| text.parse::<crate::Dist>().unwrap());
    for name in ["mrg32k3a", "minstd", "pcg64"] {
        let mut stream = Streams::new(&Generator::new(name).unwrap()).open(0).unwrap();
        for turn in 1..60 {
            // A fresh one may take the place in memory of the last.
            let fresh = crate::Dist::new("weibull", &[("shape", f64::from(turn + 1))]).unwrap();
            let dist = if turn % 12 < 4 { &fresh } else { &dists[turn as usize / 3 % 2] };
            let mut expected = vec![0f64; 5 * turn as usize];
            stream.clone().fill_variates(dist, &mut expected).unwrap();
            assert!(expected.iter().all(|&variate| stream.sample::<f64>(dist).unwrap() == variate), "{name}");
            match turn % 5 {
                0 => stream.advance(-3).unwrap(),
                1 => stream.set_antithetic(turn % 2 == 0),
                2 => _ = stream.next_u32(),
                _ => {}
            }
        }
    }
}
