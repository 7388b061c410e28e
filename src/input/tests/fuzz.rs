//! Damaged files of every kind give words or a refusal: no panic, and no hang.
//!
//! The run is seeded and short. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a long one, or another.

use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::captures::{BASE64, OD, XXD, given, wav};
use super::*;

fn samples() -> Vec<Vec<u8>> {
    let texts = [
        OD,
        XXD,
        BASE64,
        "00000000  07 cd 83 20  c4 05 8b 51  |... ...Q|\n*\n00000020  91 d0 26  |..&|\n00000023\n",
        "0000000  21202 -31032\n0000004 -31900      7\n0000010     12\n0000011\n",
        "0000000 322   R  \\n  \\0\n0000004       a   \\ 377\n0000010\n",
        "0000000             0.5            0.25\n0000010\n",
        "00000000: 11010010 01010010  .R\n00000002: 11011010 01010110  .V\n",
        " 051322 103310 101544 053332 004402 163430 126536 062026\n 074754\n",
        "07cd8320c4058b5191d0264f33b36ad307cd8320c4058b5191d0264f33b3\n6ad3\n",
        " 07 cd 83 20\n c4 05 8b 51\n",
        "{\"a\": {\"v\": [5, -6, 7.0e1, \"8\", true, [1, 2]], \"b\": null}}\n{\"v\": [3]}",
        "ready\r\n1,55\r\n2,66\r\n3,77\r\n4,8",
        "boot\r\nv=55\r\nv = 66 ok\r\nv: 77, # t=1\r\nv=8",
        "35216 62314\n11625",
        "1101\n10\n111\n",
    ];
    let binaries = [
        wav(2, 16, b"LIST\x01\0\0\0a\0", 16, &[0x85; 16]),
        npy("|b1", "(2, 20)", &[1; 40]),
        0.5f64.to_be_bytes().repeat(17),
    ];
    texts.into_iter().map(Vec::from).chain(binaries).collect()
}

#[derive(Clone, Debug)]
enum Damage {
    Replace(u8),
    Insert(u8),
    Remove,
    Cut,
    RepeatRest,
}

fn damage() -> impl Strategy<Value = Damage> {
    let byte = || prop_oneof![any::<u8>(), select(&b"0179afx \n\r*:|=-.,\"[]{}\\\0\xff"[..])];
    prop_oneof![
        4 => byte().prop_map(Damage::Replace),
        2 => byte().prop_map(Damage::Insert),
        2 => Just(Damage::Remove),
        1 => Just(Damage::Cut),
        1 => Just(Damage::RepeatRest),
    ]
}

pub(super) fn config(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

proptest! {
    #![proptest_config(config(20_000))]

    #[test]
    fn damaged_captures_give_words_or_a_refusal(
        mut bytes in select(samples()),
        damages in prop::collection::vec((any::<Index>(), damage()), 0..4),
        from in select(&["", "", "", "", "from=dump,", "from=base64,", "from=json,", "from=i16-be,", "from=f32,"][..]),
        others in select(&["", "", "", "bits=7", "bits=3..44", "range=1..6", "column=v", "column=2", "debias=yes"][..]),
    ) {
        for (place, damage) in damages {
            let at = place.index(bytes.len() + 1);
            let after = bytes.len().min(at + 1);
            match damage {
                Damage::Replace(byte) => bytes[at..after].fill(byte),
                Damage::Insert(byte) => bytes.insert(at, byte),
                Damage::Remove => drop(bytes.drain(at..after)),
                Damage::Cut => bytes.truncate(at),
                Damage::RepeatRest => bytes.extend_from_within(at..),
            }
        }
        // A damaged offset after a star may stand for many words.
        let first_words = |mut reader: Reader| Ok((reader.read(&mut [0; 1 << 12])?, reader.notices()));
        match Reader::new(Cursor::new(bytes), "in", &given(&format!("{from}{others}")), None).and_then(first_words) {
            Ok((count, notices)) => prop_assert!(count > 0 && notices[0].to_string().starts_with("in: read as")),
            Err(error) => prop_assert!(error.is_bad_request()),
        }
    }
}
