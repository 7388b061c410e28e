//! Dice, digits, bytes and single bits get a true verdict.

use std::io::Cursor;

use rayon::prelude::*;

use super::{failed_tests, uniforms, words};
use crate::error::Result;
use crate::quality::{Battery, Data, Report, Test, Verdict};

fn judge(battery: &Battery, file: impl Into<Vec<u8>>, options: &[(&str, &str)]) -> Result<Report> {
    battery.run(&Data::from_bytes(Cursor::new(file.into()), "in", options)?)
}

fn judge_bytes(bytes: Vec<u8>, option: (&str, &str)) -> Report {
    judge(&Battery::new(), bytes, &[("from", "u8"), option]).unwrap()
}

fn values(seed: u64, count: usize, range: u32) -> Vec<u8> {
    uniforms(seed, count).iter().map(|u| (u * f64::from(range)) as u8).collect()
}

fn failures(report: &Report, test: Test) -> Vec<&str> {
    let failed = report.results.iter().filter(|outcome| outcome.failed && outcome.test == test);
    failed.map(|outcome| &*outcome.label).collect()
}

/// Prints the false alarms among `samples` good files of each kind and length, and holds them to alpha.
fn calibrate(samples: u64, lengths: &[usize]) {
    const ALPHAS: [f64; 2] = [0.05, 0.001];
    println!("{:8} {:>8} {ALPHAS:>8?}", "kind", "length");
    for (kind, range, option) in [
        ("dice", 6, ("range", "6")),
        ("digits", 10, ("range", "10")),
        ("bytes", 256, ("bits", "8")),
        ("bits", 2, ("bits", "1")),
    ] {
        for &length in lengths {
            // The least alpha at which each file fails.
            let least_alpha = |sample: u64| {
                let seed = sample << 32 | u64::from(range) << 20 | length as u64;
                let report = judge_bytes(values(seed, length, range), option);
                let judged = report.results.iter().filter(|outcome| outcome.in_verdict);
                let nearest = judged.map(|outcome| outcome.nearer_tail()).fold(1.0, f64::min);
                nearest / report.threshold * report.alpha
            };
            let least_alphas: Vec<f64> = (0..samples).into_par_iter().map(least_alpha).collect();
            let alarms = ALPHAS.map(|alpha| least_alphas.iter().filter(|&&least| least < alpha).count());
            println!("{kind:8} {length:8} {alarms:8?}");
            for (alarms, alpha) in alarms.into_iter().zip(ALPHAS) {
                let mean = alpha * samples as f64;
                assert!(alarms as f64 <= mean + 3.0 * mean.sqrt() + 1.0, "{kind}, {length}, alpha {alpha}");
            }
        }
    }
}

#[test]
fn false_alarms_keep_to_alpha() {
    calibrate(300, &[60, 400, 1000, 8000]);
}

#[test]
#[ignore = "takes minutes; docs/testing.md gives the command"]
fn false_alarms_keep_to_alpha_in_many_captures() {
    calibrate(20_000, &[60, 400, 1000, 8000, 50_000]);
}

#[test]
fn a_stuck_bit_is_named() {
    for bit in 0..8 {
        let bytes: Vec<u8> = values(1, 1_000_000, 256).iter().map(|byte| byte & !(1 << bit)).collect();
        let as_words = judge(&Battery::new(), &*bytes, &[]).unwrap();
        let in_each_byte = [0, 8, 16, 24].map(|byte| format!("bit {}", byte + bit));
        assert_eq!(failures(&as_words, Test::BitBalance), in_each_byte);
        let as_bytes = judge_bytes(bytes.clone(), ("debias", "no"));
        assert_eq!(failures(&as_bytes, Test::BitBalance), [format!("bit {bit}")]);
        assert_eq!(failures(&judge_bytes(bytes, ("range", "256")), Test::BitBalance), [format!("bit {bit}")]);
    }
    // Samples of five bits keep no place in their words.
    let bytes = values(2, 3000, 256).iter().map(|byte| byte | 0x10).collect();
    assert_eq!(failures(&judge_bytes(bytes, ("bits", "2..6")), Test::BitBalance), ["bit 4"]);
}

#[test]
fn a_bit_that_is_1_in_52_of_100_is_named() {
    let biased = uniforms(3, 1_000_000).into_iter().map(|u| u8::from(u < 0.52));
    let bytes: Vec<u8> =
        values(4, 1_000_000, 256).iter().zip(biased).map(|(byte, bit)| byte & !2 | bit << 1).collect();
    assert_eq!(failures(&judge_bytes(bytes.clone(), ("bits", "8")), Test::BitBalance), ["bit 1"]);
    assert_eq!(failures(&judge_bytes(bytes, ("bits", "1..1")), Test::BitBalance), ["bit 1"]);
}

#[test]
fn crosstalk_and_a_bit_that_lingers_are_named() {
    let good = words(5, 5000);
    let run = |words: Vec<u32>| Battery::new().run(&Data::from_words(words)).unwrap();
    let coupled = run(good.iter().map(|word| word & !2 | (word & 1) << 1).collect());
    assert_eq!(
        failed_tests(&coupled).into_iter().find(|test| test.reads_a_sample()),
        Some(Test::BitAgreement)
    );
    assert_eq!(failures(&coupled, Test::BitAgreement), ["bits 0 and 1"]);
    let lingering = run((0..5000).map(|i| good[i] & !8 | good[i / 2] & 8).collect());
    assert_eq!(failures(&lingering, Test::BitAgreement), ["bit 3 in succession"]);
}

#[test]
fn a_loaded_die_fails_by_the_chi_square_of_its_faces() {
    let faces = [180, 180, 180, 180, 180, 300];
    let mut rolls: Vec<(u32, u8)> =
        (1..=6).flat_map(|face| vec![(0, face); faces[face as usize - 1]]).collect();
    rolls.iter_mut().zip(words(6, 1200)).for_each(|(roll, order)| roll.0 = order);
    rolls.sort();
    let report = judge_bytes(rolls.into_iter().map(|(_, face)| face).collect(), ("range", "1..6"));
    let frequency = report.results.iter().find(|outcome| outcome.test == Test::Frequency).unwrap();
    assert_eq!((&*frequency.label, frequency.failed), ("6 cells", true));
    assert_eq!(frequency.statistic, (5.0 * 20.0 * 20.0 + 100.0 * 100.0) / 200.0);
}

#[test]
fn little_data_can_fail_but_not_pass() {
    let verdict = |bytes| judge_bytes(bytes, ("bits", "3")).verdict;
    assert_eq!(verdict(values(7, 1000, 8)), Verdict::Passed);
    assert_eq!(verdict(values(7, 999, 8)), Verdict::TooLittleData);
    assert_eq!(verdict(vec![5; 40]), Verdict::Failed);
    let only_diehard = Battery::new().count(1 << 20).run(&Data::from_words(words(7, 250_000))).unwrap();
    assert_eq!((only_diehard.passed, only_diehard.verdict), (false, Verdict::TooLittleData));
}

#[test]
fn padding_is_never_judged_unasked() {
    let log =
        |shift: u32| words(8, 2000).iter().map(|word| format!("{}\n", word >> shift)).collect::<String>();
    for shift in [1, 20] {
        let refusal = judge(&Battery::new(), log(shift), &[]).unwrap_err().to_string();
        assert!(refusal.contains("with their padding"), "{refusal}");
        assert!(judge(&Battery::new(), log(shift), &[("bits", &(32 - shift).to_string())]).unwrap().passed);
        assert!(!judge(&Battery::new(), log(shift), &[("bits", "32")]).unwrap().passed);
    }
    assert!(judge(&Battery::new(), values(8, 8000, 16), &[]).is_err());
    assert!(judge(&Battery::new(), values(8, 8000, 16), &[("from", "u8")]).is_err());
    assert_eq!(judge(&Battery::new(), values(8, 8000, 256), &[("from", "i8")]).unwrap().items, 8000);
}

#[test]
fn long_files_of_few_bits_pass_the_tests_that_suit_them() {
    let uniforms = uniforms(9, 2_400_000);
    let diehard_tests = |report: Report| {
        assert_eq!(failed_tests(&report), []);
        report.by_test().filter(|outcomes| Test::diehard().any(|test| test == outcomes[0].test)).count()
    };
    for (range, suited) in [(7u32, 0), (1000, 0), (1_000_000, 8), ((1 << 31) - 1, 9), (u32::MAX - 208, 18)] {
        let file: Vec<u8> =
            uniforms.iter().flat_map(|u| ((u * f64::from(range)) as u32).to_le_bytes()).collect();
        let report = judge(&Battery::new(), file, &[("from", "u32"), ("range", &range.to_string())]);
        assert_eq!(diehard_tests(report.unwrap()), suited, "{range}");
    }
    for (decimals, suited) in [(1, 0), (3, 0), (6, 8)] {
        let file: String = uniforms.iter().map(|u| format!("{u:.decimals$}\n")).collect();
        assert_eq!(diehard_tests(judge(&Battery::new(), file, &[]).unwrap()), suited, "{decimals} decimals");
    }
}
