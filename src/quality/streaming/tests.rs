//! Each streaming test finds a defect that no other does, and good data keeps to alpha.

use std::collections::BTreeMap;
use std::io::Cursor;

use rayon::prelude::*;

use super::examination::{Examination, Words};
use crate::quality::tests::{failed_tests, uniforms, words};
use crate::quality::{Battery, Data, Ending, Report, Test};
use crate::simd::Level;
use crate::{Engine, Generator, Request};

const LENGTH: usize = 1 << 20;

fn streaming() -> Battery {
    Battery::new().tests(Test::streaming())
}

fn planted(plant: impl FnOnce(&mut [u32], &[f64])) -> Report {
    let mut words = words(1, LENGTH);
    plant(&mut words, &uniforms(2, 2 * LENGTH));
    streaming().run(&Data::from_words(words)).unwrap()
}

#[track_caller]
fn assert_only(test: Test, label: &str, report: Report) {
    assert_eq!(failed_tests(&report), [test]);
    let failed =
        Vec::from_iter(report.results.iter().filter(|outcome| outcome.failed).map(|outcome| &outcome.label));
    assert!(failed.iter().any(|own| own.contains(label)), "{failed:?}");
}

#[test]
fn without_a_defect_the_words_pass_whole() {
    let report = planted(|_, _| ());
    assert_eq!((report.passed, report.bytes, report.ended_by), (true, 4 * LENGTH as u64, Some(Ending::Data)));
}

#[test]
fn counts_finds_a_leaning_parity() {
    let report = planted(|words, chances| {
        for (word, _) in words.iter_mut().zip(chances).filter(|&(_, &chance)| chance < 0.02) {
            *word ^= (*word & 0x1208).count_ones() % 2 * 8;
        }
    });
    assert_only(Test::Counts, "mask 0x1208", report);
}

#[test]
fn dead_stretches_finds_a_few_constant_or_sparse_words() {
    assert_only(
        Test::DeadStretches,
        "offset 3600000",
        planted(|words, _| words[900_000..][..5].fill(0x5555_5555)),
    );
    let sparse = planted(|words, _| words[896_000..][..16].iter_mut().for_each(|word| *word &= 0x1111_1111));
    assert_only(Test::DeadStretches, "64 bytes at offset 3584000", sparse);
}

#[test]
fn repeats_finds_a_copy_at_an_odd_distance() {
    let report =
        planted(|words, _| bytemuck::cast_slice_mut::<_, u8>(words).copy_within(1000..1500, 4_000_001));
    assert_only(Test::Repeats, "3999001 later", report);
}

#[test]
fn gaps_finds_an_echo() {
    let report = planted(|words, chances| {
        let halves: &mut [u16] = bytemuck::cast_slice_mut(words);
        (777..halves.len()).filter(|&i| chances[i] < 3e-4).for_each(|i| halves[i] = halves[i - 777]);
    });
    assert_only(Test::Gaps, "gaps of 777,", report);
}

#[test]
fn hamming_finds_three_related_weights_near_and_far() {
    for (unit, share, label) in
        [(1, 0.03, "of 32 bits: parity of mask 0x89"), (256, 0.5, "of 8192 bits: parity of mask 0x89")]
    {
        let report = planted(|words, chances| {
            let is_heavy = |words: &[u32], index: usize| {
                words[index * unit..][..unit].iter().map(|word| word.count_ones()).sum::<u32>()
                    > 16 * unit as u32
            };
            for index in (7..words.len() / unit).filter(|&index| chances[index] < share) {
                if is_heavy(words, index) ^ is_heavy(words, index - 3) ^ is_heavy(words, index - 7) {
                    words[index * unit..][..unit].iter_mut().for_each(|word| *word = !*word);
                }
            }
        });
        assert_only(Test::Hamming, label, report);
    }
}

#[test]
fn linear_complexity_finds_a_long_shift_register() {
    let report = planted(|words, _| {
        (9689..words.len()).for_each(|i| words[i] = words[i] & !1 | (words[i - 9689] ^ words[i - 4187]) & 1);
    });
    assert!(report.results.iter().any(|outcome| outcome.failed && outcome.statistic == 9689.0));
    assert_only(Test::LinearComplexity, "bit 0 of each word", report);
}

#[test]
fn large_rank_finds_one_relation_among_distant_bits() {
    let report = planted(|words, _| {
        for row in words.chunks_mut(16) {
            row[15] ^= (!(row[15] >> 13 ^ row[0] >> 20 ^ row[6] >> 9) & 1) << 13;
        }
    });
    assert_only(Test::LargeRank, "rank of 512 columns", report);
}

#[test]
fn spacings_finds_a_lattice_in_four_dimensions() {
    let report = planted(|words, _| {
        for point in words.chunks_mut(4) {
            let sum = [37u32, 53, 91]
                .iter()
                .zip(&*point)
                .fold(0u32, |sum, (a, x)| sum.wrapping_add(a.wrapping_mul(*x)));
            point[3] = sum & 0xffff_0000 | point[3] & 0xffff;
        }
    });
    assert_only(Test::Spacings, "dimension 4", report);
}

#[test]
fn residues_finds_three_words_that_are_related_mod_3() {
    let report = planted(|words, chances| {
        for i in (5..words.len()).filter(|&i| chances[i] < 0.02) {
            let residue = (words[i - 2] % 3 + 2 * (words[i - 5] % 3)) % 3;
            words[i] = (words[i] - words[i] % 3).wrapping_add(residue);
        }
    });
    assert_only(Test::Residues, "32 bits mod 3: sum with the weights 000100201", report);
}

#[test]
fn differences_finds_a_lingering_bit_and_a_truncated_lcg() {
    let report = planted(|words, chances| {
        (1024..words.len())
            .filter(|&i| chances[i] < 0.1)
            .for_each(|i| words[i] ^= (words[i] ^ words[i - 1024]) & 1 << 13);
    });
    assert_only(Test::Differences, "2^10 apart: byte 1", report);
    let report = planted(|words, _| {
        let mut state = 1u128;
        words.fill_with(|| {
            state = state.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
            (state >> 96) as u32
        });
    });
    assert_only(Test::Differences, "8th differences", report);
}

#[test]
fn no_outcome_depends_on_the_level_or_on_how_the_words_come() {
    let words = words(3, 5 * LENGTH + 77);
    let outcomes = |level, piece: usize| {
        let mut examination = Examination::new(level, &Vec::from_iter(Test::streaming()), Words::Full);
        words.chunks(piece).for_each(|words| examination.add(words));
        // An anchor across two pieces is passed over, which changes nothing in good data.
        examination.outcomes()
    };
    let plain = outcomes(None, words.len());
    for (&level, piece) in
        Level::available().iter().zip([LENGTH, 100_003, 3 * LENGTH + 5].into_iter().cycle())
    {
        assert_eq!(outcomes(Some(level), piece), plain, "{level:?}");
    }
}

#[test]
fn narrow_samples_are_judged_whole_and_in_their_own_unit() {
    let report = |samples: Vec<u8>, option| {
        streaming()
            .run(&Data::from_bytes(Cursor::new(samples), "in", &[("from", "u8"), option]).unwrap())
            .unwrap()
    };
    let dice = |seed| Vec::from_iter(uniforms(seed, 3_000_000).iter().map(|u| (6.0 * u) as u8));
    assert!(report(dice(4), ("range", "6")).passed);
    // Fair bits cannot show this, since it keeps 0 to 3 alike, and 4 and 5.
    let loaded = dice(4)
        .into_iter()
        .zip(uniforms(5, 3_000_000))
        .map(|(die, chance)| if chance < 0.01 { die % 4 } else { die });
    assert_only(Test::Counts, "value", report(loaded.collect(), ("range", "6")));

    let mut samples = Vec::from_iter(words(6, 200_000).iter().map(|word| (word >> 27) as u8));
    assert!(report(samples.clone(), ("bits", "5")).passed);
    (9689..samples.len())
        .for_each(|i| samples[i] = samples[i] & !1 | (samples[i - 9689] ^ samples[i - 4187]) & 1);
    assert_only(Test::LinearComplexity, "bit 0 of each value", report(samples, ("bits", "5")));
}

/// Prints how often each test's p-values are small, and holds the verdicts to alpha.
fn calibrate(runs: u64, sizes: &[u64]) {
    const ALPHA: f64 = 0.05;
    let generators =
        ["mrg32k3a", "philox", "pcg64dxsm", "ranlux24"].map(|name| Generator::new(name).unwrap());
    for &size in sizes {
        let report = |run: u64| {
            let request = Request::new(&generators[run as usize % 4]).stream(size + run);
            streaming()
                .size(size)
                .alpha(ALPHA)
                .run(&Data::from_request(&request, &Engine::default()).unwrap())
                .unwrap()
        };
        let reports = Vec::from_par_iter(
            (0..runs as usize).into_par_iter().with_min_len(runs as usize / 4).map(|run| report(run as u64)),
        );
        let mut by_test: BTreeMap<Test, Vec<f64>> = BTreeMap::new();
        for outcome in reports.iter().flat_map(|report| &report.results) {
            by_test.entry(outcome.test).or_default().push(outcome.p);
        }
        let is_rare = |count: usize, mean: f64| count as f64 <= mean + 4.0 * mean.sqrt() + 2.0;
        for (test, p_values) in by_test {
            let below = [0.01, 0.001].map(|level| {
                (p_values.iter().filter(|&&p| p < level).count(), level * p_values.len() as f64)
            });
            println!("{size:10} {test:18} below 0.01 and 0.001, seen and allowed: {below:.1?}");
            assert!(below.iter().all(|&(count, mean)| is_rare(count, mean)), "{test} at {size}");
        }
        let alarms = reports.iter().filter(|report| !report.passed).count();
        println!("{size:10} {alarms} of {runs} fail at alpha {ALPHA}");
        assert!(is_rare(alarms, ALPHA * runs as f64), "at {size}");
    }
}

#[test]
fn false_alarms_keep_to_alpha() {
    calibrate(100, &[4096, 50_000]);
}

#[test]
#[ignore = "takes minutes; docs/testing.md gives the command"]
fn false_alarms_keep_to_alpha_at_several_lengths() {
    calibrate(1000, &[4096, 100_000, 1 << 20]);
}
