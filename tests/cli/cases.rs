//! Runs files of known answers, a JSON case a line.
//!
//! A case has `args`, its `source` or the reason `why`, and any of: `items` (the output as text, within
//! a `tolerance`), `at` (single items further on), `bytes` (the output in hex), `exit` (the status),
//! and `report`, `spectral`, `results` and `maxima` (parts of the JSON report). A refusal has `exit` 2,
//! and in `says` the words with which its message names the cause.

use serde_json::Value;

use crate::sandbox::run;

const KEYS: [&str; 9] = ["args", "source", "why", "items", "tolerance", "at", "bytes", "exit", "says"];
const REPORT_KEYS: [&str; 4] = ["report", "spectral", "results", "maxima"];

/// An item before this index is reached by stepping, as well as by a jump.
const STEPPING_LIMIT: usize = 1_000_000;
const MAXIMA_TOLERANCE: f64 = 1e-3;

pub fn parse(lines: &str) -> Vec<Value> {
    let cases: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!cases.is_empty());
    for case in &cases {
        // A misspelt key would be a check that never runs.
        for (key, _) in entries(case) {
            assert!(KEYS.contains(&key) || REPORT_KEYS.contains(&key), "unknown key {key} in {case}");
        }
    }
    cases
}

/// Checks every case, with `options` added to each `generate`.
pub fn check_all(lines: &str, options: &str) {
    for case in parse(lines) {
        check(&case, options);
    }
}

pub fn check(case: &Value, options: &str) {
    let mut args = case["args"].as_str().unwrap().to_owned();
    if args.starts_with("generate") {
        args = format!("{args} {options}");
    }
    let status = case["exit"].as_i64().map(|status| status as i32);
    if case["items"].is_array() {
        check_items(case, &args);
    } else if let Some(bytes) = case["bytes"].as_str() {
        let hex: String = run(&args).ok().stdout.iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(hex, bytes, "{args}");
    } else if REPORT_KEYS.iter().any(|key| !case[key].is_null()) {
        let report = run(&format!("{args} --json")).exits(status.unwrap_or(0)).json();
        check_report(case, &report);
    } else if status == Some(2) {
        let cause = case["says"].as_str().unwrap_or_else(|| panic!("{case} lacks `says`"));
        run(&args).refused("error: ").says(cause);
    } else {
        let status = status.unwrap_or_else(|| panic!("{case} expects nothing"));
        let report = run(&format!("{args} --json")).exits(status).json();
        assert_eq!(report["passed"], status == 0, "{args}");
    }
}

fn check_items(case: &Value, args: &str) {
    let tolerance = case["tolerance"].as_f64().unwrap_or(0.0);
    check_lines(args, 0, case["items"].as_array().unwrap(), tolerance);

    let uncounted = without_count(args);
    for (index, item) in entries(&case["at"]) {
        let item = std::slice::from_ref(item);
        check_lines(&format!("{uncounted} --skip {index} --count 1"), 0, item, tolerance);
        if let Ok(index @ ..STEPPING_LIMIT) = index.parse() {
            check_lines(&format!("{uncounted} --count {}", index + 1), index, item, tolerance);
        }
    }
}

fn without_count(args: &str) -> String {
    let mut words: Vec<_> = args.split_whitespace().collect();
    let option = words.iter().position(|&word| word == "--count").unwrap();
    words.drain(option..option + 2);
    words.join(" ")
}

/// Checks the output as text, from the line `first` to its end.
fn check_lines(args: &str, first: usize, expected: &[Value], tolerance: f64) {
    let is_same = |(line, item): (&&str, &Value)| {
        if !item.is_f64() {
            return *line == digits(item);
        }
        let item = item.as_f64().unwrap();
        let is_single =
            args.contains("--emit native") && [" torch", " jax"].iter().any(|name| args.contains(name));
        if is_single || args.contains("--emit f32") {
            return line.parse() == Ok(item as f32);
        }
        (line.parse::<f64>().unwrap() - item).abs() <= tolerance
    };
    let output = run(&format!("{args} --format text")).ok();
    let lines: Vec<_> = output.text().lines().skip(first).collect();
    let holds = lines.len() == expected.len() && lines.iter().zip(expected).all(is_same);
    assert!(holds, "{args}\ngives {lines:?}\nand not {expected:?}");
}

/// A whole number in decimal, whether JSON has it as a string or not.
fn digits(number: &Value) -> String {
    number.to_string().trim_matches('"').to_owned()
}

/// The entries of an object, or none if it is absent.
fn entries(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    object.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value))
}

fn check_report(case: &Value, report: &Value) {
    let args = &case["args"];
    let rows = |key: &str| report[key].as_array().unwrap().iter();
    let assert_near = |got: &Value, expected: &Value, tolerance: f64| {
        let error = got.as_f64().unwrap() - expected.as_f64().unwrap();
        assert!(error.abs() <= tolerance, "{args}: {got} is not {expected}");
    };
    for (key, expected) in entries(&case["report"]) {
        if let Some(list) = expected.as_array() {
            assert!(rows(key).map(digits).eq(list.iter().map(digits)), "{args}: {key} is {}", report[key]);
        } else {
            assert_eq!(&report[key], expected, "{args}: {key}");
        }
    }
    for (dimension, expected) in entries(&case["spectral"]) {
        let row = rows("spectral").find(|row| digits(&row["dimension"]) == dimension).unwrap();
        assert_eq!(digits(&row["nu_squared"]), digits(expected), "{args} in dimension {dimension}");
    }
    for expected in case["results"].as_array().into_iter().flatten() {
        let tolerance = expected["tolerance"].as_f64().unwrap();
        let mut rows_of_test =
            rows("results").filter(|row| row["test"] == expected["test"] && row["label"] != "summary");
        for statistic in expected["statistics"].as_array().unwrap() {
            let row = rows_of_test.next().unwrap();
            assert_near(&row["statistic"], statistic, tolerance);
        }
    }
    for (stream, maxima) in entries(&case["maxima"]) {
        let row = rows("streams").find(|row| digits(&row["stream"]) == stream).unwrap();
        for (test, expected) in entries(maxima) {
            assert_near(&row["max"][test], expected, MAXIMA_TOLERANCE);
        }
    }
}
