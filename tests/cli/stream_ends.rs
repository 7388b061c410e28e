//! The program and `Stream` end each stream at the same value. So do C and Python, by the same table.

use leapstream::{BigInt, Generator, Reason, Stream, Streams, parse_count, parse_integer, parse_natural};
use serde_json::Value;

use crate::sandbox::run;

/// Each case, with the distance from its start to its last two values.
fn cases() -> impl Iterator<Item = (Value, BigInt)> {
    include_str!("../data/stream-ends.jsonl").lines().map(|line| {
        let case: Value = serde_json::from_str(line).unwrap();
        let skip = parse_integer(case["own"].as_str().unwrap()).unwrap() - 2;
        (case, skip)
    })
}

fn open(case: &Value) -> Stream {
    let mut streams = Streams::new(&Generator::new(case["generator"].as_str().unwrap()).unwrap());
    if let Some(spacing) = case["spacing"].as_str() {
        streams = streams.with_spacing(parse_natural(spacing).unwrap()).unwrap();
    }
    let mut stream = streams.open(parse_natural(case["stream"].as_str().unwrap()).unwrap()).unwrap();
    if let Some(substream) = case["substream"].as_str() {
        stream.set_substream(parse_count(substream).unwrap()).unwrap();
    }
    stream
}

#[test]
fn a_request_is_refused_there_or_at_the_users_own_spacing_draws_a_notice() {
    for (case, skip) in cases() {
        let mut request = format!("generate {} --skip {skip}", case["generator"].as_str().unwrap());
        for option in ["stream", "substream", "spacing"] {
            request.extend(case[option].as_str().map(|value| format!(" --{option} {value}")));
        }
        assert!(!run(&format!("{request} -n 2")).ok().stderr.contains("the stream's own"), "{case}");
        let past_the_end = run(&format!("{request} -n 3"));
        if case["spacing"].is_null() {
            past_the_end.refused("the largest count that fits is 2;");
        } else {
            past_the_end.ok().says("only 2 of these values are the stream's own");
        }
    }
}

#[test]
fn a_stream_overruns_there_even_after_it_was_saved() {
    for (case, skip) in cases() {
        let mut opened = open(&case);
        opened.advance(skip).unwrap();
        let restored = serde_json::from_str(&serde_json::to_string(&opened).unwrap()).unwrap();
        for mut stream in [opened, restored] {
            stream.try_value().unwrap();
            stream.try_value().unwrap();
            assert!(
                matches!(stream.try_value().unwrap_err().reason(), Reason::TooLong { most: 0, .. }),
                "{case}"
            );
            assert!(!stream.overran(), "{case}");
            stream.next_value();
            assert!(stream.overran(), "{case}");
        }
    }
}

#[test]
fn a_move_out_of_a_substream_is_flagged_but_not_refused() {
    let mut stream = Streams::new(&Generator::new("mrg32k3a").unwrap()).open(0u8).unwrap();
    let mut next = stream.clone();
    next.set_substream(2).unwrap();
    stream.set_substream(1).unwrap();
    stream.advance(1u128 << 76).unwrap();
    assert_eq!(stream.try_value().unwrap(), next.next_value());
    assert!(stream.overran() && !next.overran());
    next.reset_stream();
    assert_eq!(next.extent().end, (1u128 << 127).into());
}
