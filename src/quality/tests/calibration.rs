//! On good generators the p-values are uniform, and false alarms are as rare as promised.

use crate::quality::uniformity::anderson_darling;
use crate::quality::{Battery, Data, Outcome, Report, Test};
use crate::{Engine, Generator, Request};

/// They take turns to give a stream.
const GENERATORS: [&str; 3] = ["mrg32k3a", "pcg32", "philox4x32"];
const ALPHA: f64 = 0.05;
/// The chance that a calibration of ideal tests fails.
const STRICTNESS: f64 = 0.01;

/// A report for each of so many streams.
fn reports(battery: Battery, streams: u64) -> Vec<Report> {
    let battery = battery.alpha(ALPHA);
    let generators = GENERATORS.map(|name| Generator::new(name).unwrap());
    let report = |(stream, generator)| {
        let data = Data::from_request(&Request::new(generator).stream(stream), &Engine::default());
        battery.run(&data.unwrap()).unwrap()
    };
    (0..streams).zip(generators.iter().cycle()).map(report).collect()
}

/// Prints a row for each test, and for each summary, and checks those that enter the verdict.
///
/// One statistic's p-values on different streams are independent, so each statistic is tested for
/// uniformity by itself. A row shows the worst of its statistics, times their number.
fn check_uniformity(reports: &[Report]) {
    let statistics: Vec<Vec<&Outcome>> = (0..reports[0].results.len())
        .map(|index| reports.iter().map(|report| &report.results[index]).collect())
        .collect();
    let is_summary = |outcome: &Outcome| outcome.label == "summary";
    let kind = |outcome: &Outcome| (outcome.test, is_summary(outcome));
    let rows: Vec<_> = statistics.chunk_by(|a, b| kind(a[0]) == kind(b[0])).collect();

    println!("{:24} {:>8} {:>8} {:>8} {:>10}", "test", "p-values", "< 0.01", "> 0.99", "uniformity");
    let mut departures = Vec::new();
    for row in &rows {
        let fit =
            |outcomes: &Vec<&Outcome>| anderson_darling(outcomes.iter().map(|outcome| outcome.p)).tails.upper;
        let worst = row.iter().map(fit).fold(1.0, f64::min);
        let uniformity = (worst * row.len() as f64).min(1.0);
        let all: Vec<f64> = row.iter().flatten().map(|outcome| outcome.p).collect();
        let share = |is_far: fn(&&f64) -> bool| all.iter().filter(is_far).count() as f64 / all.len() as f64;
        let low = share(|&&p| p < 0.01);
        let high = share(|&&p| p > 0.99);
        let first = row[0][0];
        let name = format!("{} {}", first.test, if is_summary(first) { "summary" } else { "" });
        let note = if first.in_verdict { "" } else { "  not in the verdict" };
        println!("{name:24} {:8} {low:8.4} {high:8.4} {uniformity:10.4}{note}", all.len());
        if first.in_verdict && uniformity < STRICTNESS / rows.len() as f64 {
            departures.push(name);
        }
    }
    assert!(departures.is_empty(), "not uniform: {departures:?}");
}

/// Prints each test's failed p-values beside the number that is its due, and checks the verdicts.
fn check_false_alarms(reports: &[Report]) {
    let streams = reports.len();
    let due_to_each = 2.0 * reports[0].threshold * streams as f64;
    println!("{:24} {:>8} {:>8}", "test", "failed", "expected");
    for outcomes in reports[0].results.chunk_by(|a, b| a.test == b.test) {
        let test = outcomes[0].test;
        let all = reports.iter().flat_map(|report| &report.results);
        let failed = all.filter(|outcome| outcome.test == test && outcome.failed).count();
        let judged = outcomes.iter().filter(|outcome| outcome.in_verdict).count();
        println!("{:24} {failed:8} {:8.1}", test.to_string(), due_to_each * judged as f64);
    }
    let alarms = reports.iter().filter(|report| !report.passed).count() as f64;
    println!("{alarms} of {streams} streams fail at alpha {ALPHA}");
    let mean = ALPHA * streams as f64;
    assert!(alarms <= mean + 2.5 * mean.sqrt(), "too many false alarms");
}

fn calibrate(battery: Battery, streams: u64) {
    let reports = reports(battery, streams);
    check_false_alarms(&reports);
    check_uniformity(&reports);
}

#[test]
fn the_classic_tests_are_calibrated() {
    let classic = Test::of_samples().filter(|&test| test < Test::Birthday);
    calibrate(Battery::new().tests(classic).count(4000), 300);
}

#[test]
fn diehard_is_calibrated() {
    calibrate(Battery::new().tests(Test::diehard()), 12);
}

#[test]
#[ignore = "takes a quarter of an hour; docs/testing.md gives the command"]
fn every_test_is_calibrated_on_thousands_of_streams() {
    calibrate(Battery::new().tests(Test::of_samples().filter(|&test| test <= Test::Craps)), 2000);
}
