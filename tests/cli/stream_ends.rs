//! The program and `Stream` end each stream at the same value. So do C and Python, by the same table.

use leapstream::{
    BigInt, Emit, Generator, Reason, Stream, Streams, parse_count, parse_integer, parse_natural,
};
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

fn open(case: &Value, allow_overlap: bool) -> Stream {
    let mut streams = Streams::new(&Generator::new(case["generator"].as_str().unwrap()).unwrap());
    if let Some(spacing) = case["spacing"].as_str() {
        streams = streams.with_spacing(parse_natural(spacing).unwrap()).unwrap();
    }
    let mut stream = streams
        .allow_overlap(allow_overlap)
        .open(parse_natural(case["stream"].as_str().unwrap()).unwrap())
        .unwrap();
    if let Some(substream) = case["substream"].as_str() {
        stream.set_substream(parse_count(substream).unwrap()).unwrap();
    }
    stream
}

#[test]
fn a_request_is_refused_there() {
    for (case, skip) in cases() {
        let mut request = format!("generate {} --skip {skip}", case["generator"].as_str().unwrap());
        for option in ["stream", "substream", "spacing"] {
            request.extend(case[option].as_str().map(|value| format!(" --{option} {value}")));
        }
        run(&format!("{request} -n 2 --emit raw")).ok();
        run(&format!("{request} -n 3 --emit raw")).refused("the largest count that fits is 2;");
    }
}

#[test]
fn a_draw_fails_there_even_after_the_stream_was_saved() {
    for (case, skip) in cases() {
        let mut opened = open(&case, false);
        opened.advance(skip).unwrap();
        let restored = serde_json::from_str(&serde_json::to_string(&opened).unwrap()).unwrap();
        for mut stream in [opened, restored] {
            stream.next_value();
            stream.next_f64();
            assert!(
                matches!(stream.try_value().unwrap_err().reason(), Reason::TooLong { most: 0, .. }),
                "{case}"
            );
            assert!(!stream.overran(), "{case}");
        }
    }
}

#[test]
fn with_overlap_allowed_a_stream_overruns_there() {
    for (case, skip) in cases() {
        let mut opened = open(&case, true);
        opened.advance(skip).unwrap();
        let mut stream: Stream = serde_json::from_str(&serde_json::to_string(&opened).unwrap()).unwrap();
        stream.fill(Emit::F64, &mut [0.0; 2]).unwrap();
        assert!(!stream.overran(), "{case}");
        stream.next_value();
        assert!(stream.overran(), "{case}");
    }
}

#[test]
fn a_move_out_of_a_substream_is_allowed_but_no_draw_there() {
    let mut stream = Streams::new(&Generator::new("mrg32k3a").unwrap()).open(0u8).unwrap();
    stream.set_substream(1).unwrap();
    stream.advance(1u128 << 76).unwrap();
    assert!(stream.try_value().is_err());
    stream.reset_stream();
    assert_eq!(stream.extent().end, (1u128 << 127).into());
}
