//! Tests of the battery as a whole, and what the tests of its parts share.

mod calibration;
mod captures;

use super::window::WINDOW;
use super::{Battery, Data, Report, Screen, Test};
use crate::generator::splitmix::SplitMix;
use crate::input::{Options, Reader};
use crate::{Backend, Engine, Generator, Request};

fn splitmix(seed: u64, count: usize) -> impl Iterator<Item = u64> {
    let mut generator = SplitMix::new(seed);
    (0..count).map(move |_| generator.next())
}

pub(super) fn words(seed: u64, count: usize) -> Vec<u32> {
    splitmix(seed, count).map(|z| (z >> 32) as u32).collect()
}

pub(super) fn uniforms(seed: u64, count: usize) -> Vec<f64> {
    splitmix(seed, count).map(|z| (z >> 11) as f64 / (1u64 << 53) as f64).collect()
}

#[track_caller]
pub(super) fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance, "{got} is not within {tolerance} of {want}");
}

/// All tests but `streams` and `strides`.
const ON_ONE_SEQUENCE: usize = 35;

/// Enough words for every test.
const ENOUGH: usize = 566 * 4096;

pub(super) fn failed_tests(report: &Report) -> Vec<Test> {
    report
        .by_test()
        .filter(|test| test.iter().any(|outcome| outcome.failed))
        .map(|test| test[0].test)
        .collect()
}

fn refusal(battery: Battery, length: usize) -> String {
    battery.run(&Data::from_words(words(1, length))).unwrap_err().to_string()
}

#[test]
fn names_read_back() {
    for test in Test::all() {
        assert_eq!(Test::named(&test.name().to_uppercase()).unwrap(), [test]);
    }
    assert_eq!(Test::named("diehard").unwrap().len(), 18);
    assert!(Test::named("poker").unwrap_err().to_string().contains("\"poker\""));
}

#[test]
fn degenerate_data_fails_with_finite_figures() {
    let good = words(1, ENOUGH);
    let cases: [(&str, &dyn Fn(usize) -> u32); 5] = [
        ("zeros", &|_| 0),
        ("ones", &|_| u32::MAX),
        ("top bit clear", &|i| good[i] >> 1),
        ("top bit set", &|i| good[i] | 1 << 31),
        ("short cycle", &|i| good[i % 7]),
    ];
    for (name, word) in cases {
        let report = Battery::new().run(&Data::from_words((0..ENOUGH).map(word).collect())).unwrap();
        // A sure failure ends the reading before `repeats` and `residues` have enough.
        assert!(report.by_test().count() >= ON_ONE_SEQUENCE - 2, "{name}");
        for outcome in &report.results {
            let figures_are_finite =
                outcome.related.values().chain([&outcome.statistic]).all(|x| x.is_finite());
            assert!(figures_are_finite && (0.0..=1.0).contains(&outcome.p), "{name}: {outcome:?}");
        }
        let failed = failed_tests(&report);
        for test in [Test::Frequency, Test::Opso, Test::Parking, Test::Squeeze, Test::Sums, Test::Craps] {
            assert!(failed.contains(&test), "{name} passes {test}");
        }
    }
}

#[test]
fn a_fit_that_is_too_good_fails() {
    let counter = Data::from_words((0..1 << 18).map(|i| i << 14).collect());
    let report = Battery::new().tests([Test::Frequency]).run(&counter).unwrap();
    assert_eq!((report.passed, report.results[0].statistic, report.results[0].p), (false, 0.0, 1.0));
}

#[test]
fn short_data_runs_what_it_suffices_for() {
    let report = Battery::new().run(&Data::from_words(words(1, 250_000))).unwrap();
    let ran: Vec<Test> = report.by_test().map(|test| test[0].test).collect();
    let classic = [Test::Frequency, Test::Serial, Test::Runs, Test::Autocorrelation];
    let diehard = [Test::Parking, Test::Spheres, Test::Sums, Test::RunsDiehard];
    assert_eq!(
        ran,
        [&Vec::from_iter(Test::streaming())[..], &classic, &diehard, &[Test::BitBalance, Test::BitAgreement]]
            .concat()
    );
    assert_eq!(report.skipped.len() + ran.len(), ON_ONE_SEQUENCE);
}

#[test]
fn data_too_short_for_a_named_test_is_refused_with_the_words_needed() {
    let message = refusal(Battery::new().tests(Test::diehard()), 300_000);
    assert_eq!(message, "squeeze needs 2318336 words, but the data has 300000");
    assert!(refusal(Battery::new(), 9).contains("frequency needs 10 words, but the data has 9"));
}

#[test]
fn settings_out_of_range_are_refused() {
    let all = Battery::new;
    for (battery, cause) in [
        (all().alpha(0.0), "alpha"),
        (all().alpha(f64::NAN), "alpha"),
        (all().count(0), "count"),
        (all().count(u64::MAX), "count"),
        (all().cells(1), "cells"),
        (all().lags(0), "lags"),
        (all().size(100), "from 4 KiB"),
        (all().time(std::time::Duration::ZERO), "above 0"),
        (all().tests([Test::Runs]).size(1 << 20), "for the streaming tests"),
        (all().tests([Test::Streams]), "2 or more"),
        (all().tests([Test::Strides]), "can jump"),
        (all().tests([Test::LargeRank]), "more than the 10 words"),
        (all().tests([Test::Frequency]).cells(1 << 20), "at least 5242880"),
        (all().tests([Test::RunsUp]).count(1000), "from 4000"),
    ] {
        assert!(refusal(battery, 10).contains(cause), "{cause}");
    }
    assert!(Data::from_uniforms(vec![0.5, 1.0]).is_err() && Data::from_uniforms(vec![f64::NAN]).is_err());
}

#[test]
fn the_report_does_not_depend_on_the_threads() {
    let count = 130 * WINDOW + 5;
    let data = Data::from_uniforms(uniforms(2, count)).unwrap();
    let battery = Battery::new().tests([Test::Serial, Test::Runs, Test::Autocorrelation]).count(count as u64);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| battery.run(&data).unwrap())
    });
    assert_eq!(one, three);
}

#[test]
fn reports_and_screenings_are_equal_on_every_level() {
    let request = Request::new(&Generator::new("mrand").unwrap()).stream(5140u32);
    let ten_streams = Screen::plan(&request.clone().streams(10)).unwrap();
    let findings = |backend: Backend| {
        let engine = Engine::new(backend).unwrap();
        let data = Data::from_request(&request, &engine).unwrap();
        assert_eq!(data.level.is_none(), backend == Backend::Scalar);
        let report = Battery::new()
            .tests(Test::streaming().chain(Test::of_samples()))
            .size(1 << 20)
            .run(&data)
            .unwrap();
        let screening = Screen::new(0.1).unwrap().run(&ten_streams, &engine).unwrap();
        (report, screening)
    };
    let (scalar_report, scalar_screening) = findings(Backend::Scalar);
    assert_eq!(scalar_report.by_test().count(), ON_ONE_SEQUENCE);
    assert!(!scalar_screening.passed.is_empty());
    for backend in Backend::on_this_cpu() {
        let (report, screening) = findings(backend);
        assert_eq!(report, scalar_report, "{backend}");
        assert_eq!(screening, scalar_screening, "{backend}");
    }
}

#[test]
fn runs_are_counted_across_windows() {
    let u = uniforms(3, 2 * WINDOW + 3);
    let turns = u.windows(3).filter(|three| (three[1] > three[0]) != (three[2] > three[1])).count();
    let n = u.len() as f64;
    let runs = turns as f64 + 1.0;
    let battery = Battery::new().tests([Test::Runs]).count(u.len() as u64);
    let number = &battery.run(&Data::from_uniforms(u).unwrap()).unwrap().results[0];
    assert_eq!(number.related["runs"], runs);
    let mean = (2.0 * n - 1.0) / 3.0;
    let variance = (16.0 * n - 29.0) / 90.0;
    assert_close(number.statistic, (runs - mean) / variance.sqrt(), 1e-9);
}

#[test]
fn a_file_is_never_silently_read_on_from_the_middle() {
    let bytes: Vec<u8> = words(4, 5_000_000).into_iter().flat_map(u32::to_le_bytes).collect();
    let data = Data::from_reader(
        Reader::new(std::io::Cursor::new(bytes), "words", &Options::default(), None).unwrap(),
        crate::simd::Level::best(),
    );
    let run = |count| Battery::new().tests([Test::Runs]).count(count).run(&data);
    let short = run(100_000).unwrap();
    assert!(run(4_500_000).is_ok());
    assert_eq!(run(100_000).unwrap(), short);
    assert!(run(4_500_000).unwrap_err().to_string().contains("open it again"));
}
