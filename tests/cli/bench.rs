//! `bench`: what it records, never how fast.

use serde_json::Value;

use crate::sandbox::Sandbox;

const QUICK: &str = "--repeats 1 --time 1 --size 1MiB";

#[test]
fn a_record_has_a_row_for_each_choice_and_a_limit_for_each_row() {
    let sandbox = Sandbox::new();
    let choices = "vax mmix --backend scalar,auto --threads 1,3 --emit raw --dir .";
    let record = sandbox.run(&format!("bench {choices} --json {QUICK}")).ok().json();
    assert_eq!(sandbox.names(), [""; 0]);
    assert_eq!(record["version"], 2);
    assert_eq!(record["leapstream"], env!("CARGO_PKG_VERSION"));
    assert!(!record["machine"]["cpu"].as_str().unwrap().is_empty());

    // Two counts of threads and three places to write to have a limit each, for two generators on two backends.
    let limits = record["limits"].as_array().unwrap();
    let rows = record["rows"].as_array().unwrap();
    assert_eq!(limits.len(), 2 * 3);
    assert_eq!(rows.len(), limits.len() * 2 * 2);
    for row in rows {
        let limit = limits
            .iter()
            .find(|limit| limit["to"] == row["to"] && limit["threads"] == row["threads"])
            .unwrap();
        let number = |of: &Value, key: &str| of[key].as_f64().unwrap();
        let bytes = number(row, "bytes_per_second");
        let width = if row["generator"] == "vax" { 4.0 } else { 8.0 };
        assert!(bytes > 0.0 && bytes == width * number(row, "values_per_second"), "{row}");
        let share = bytes / number(limit, "bytes_per_second");
        assert_eq!(row["share_of_limit"].as_f64(), (share < 1.02).then_some(share.min(1.0)));
    }
}

#[test]
fn the_scores_come_first_and_are_geometric_means_of_the_work() {
    let sandbox = Sandbox::new();
    let answer = sandbox.run(&format!("bench {QUICK}")).ok().prints("one core").prints("whole CPU");
    assert!(!answer.text().contains("of limit"));

    let record = sandbox.run(&format!("bench --json {QUICK}")).ok().json();
    let rows = record["rows"].as_array().unwrap();
    for (score, threads) in [("core", &Value::from(1)), ("cpu", &record["machine"]["threads"])] {
        let own: Vec<_> = rows.iter().filter(|row| row["threads"] == *threads).collect();
        let product: f64 = own.iter().map(|row| row["bytes_per_second"].as_f64().unwrap() / 1e9).product();
        assert_eq!(own.len(), 5);
        assert!((record["scores"][score].as_f64().unwrap().powi(5) / product - 1.0).abs() < 1e-9);
    }
    assert_eq!(record["score"], record["scores"]["cpu"]);
    let gpus = record["scores"]["gpus"].as_array().unwrap();
    assert!(
        gpus.len() == record["machine"]["adapters"].as_array().unwrap().len()
            && gpus.iter().all(Value::is_f64)
    );
    assert_eq!(
        sandbox.run(&format!("bench vax --backend auto --json {QUICK}")).ok().json()["score"],
        Value::Null
    );
}

#[test]
fn records_of_both_formats_compare_without_what_is_unsteady_or_unlike() {
    let sandbox = Sandbox::new();
    sandbox.write("new.json", include_str!("../data/bench-v2.json"));
    let mut old: Value = serde_json::from_str(include_str!("../data/bench-v1.json")).unwrap();
    old["rows"][0]["to"] = "file".into();
    sandbox.write("old.json", old.to_string());
    let mut busy: Value = serde_json::from_slice(&sandbox.read("new.json")).unwrap();
    busy["rows"][0]["bytes_per_second"] = Value::Null;
    sandbox.write("busy.json", busy.to_string());

    let line = "bench --compare new.json old.json busy.json";
    sandbox.run(line).ok().prints("whole CPU").prints("% (1.00 x)").prints("page-cache");
    let report = sandbox.run(&format!("{line} --json")).ok().json();
    assert_eq!(report["machines"][0]["scores"], busy["scores"]);
    assert_eq!(report["machines"][2]["scores"]["core"], Value::Null);
    assert_eq!(report["rows"][0]["spreads"][0], busy["rows"][0]["spread"]);
    assert_eq!(report["rows"][0]["gigabytes_per_second"][2], Value::Null);
}

#[cfg(feature = "gpu")]
#[test]
fn gpu_rows_part_the_device_from_the_read_back() {
    let sandbox = Sandbox::new();
    let table = sandbox.run(&format!("bench minstd mt19937 --backend gpu --device 0 {QUICK}")).ok();
    let rows: Vec<_> = table.text().lines().filter(|line| line.starts_with("minstd")).collect();
    assert!(rows[0].contains("  device") && rows[1].contains("  read-back"), "{rows:?}");

    let devices = sandbox.run("devices --json").ok().json();
    let is_software = devices["adapters"][0]["software"].as_bool().unwrap();
    assert_eq!(table.text().contains("a software adapter"), is_software);
    assert_eq!(rows.iter().any(|row| row.contains("(software)")), is_software);
    sandbox.run("bench mt19937 --backend gpu").exits(2).says("has a shader");

    let variates = "bench minstd --device 0 --dist normal:type=f32 --streams 64 --json";
    let record = sandbox.run(&format!("{variates} {QUICK}")).ok().json();
    assert!(record["settings"]["emit"].as_str().unwrap().starts_with("normal"));
    assert_eq!(record["settings"]["streams"], 64);
    assert!(record["rows"][0]["host_bytes_per_second"].as_f64().unwrap() > 0.0);
}

#[test]
fn records_of_format_1_are_set_side_by_side() {
    let sandbox = Sandbox::new();
    let saved = include_str!("../data/bench-v1.json");
    sandbox.write("a.json", saved);
    let mut twice: Value = serde_json::from_str(saved).unwrap();
    for row in twice["rows"].as_array_mut().unwrap() {
        let rate = row["bytes_per_second"].as_f64().unwrap();
        row["bytes_per_second"] = Value::from(2.0 * rate);
    }
    // As PowerShell saves it.
    let marked = format!("\u{feff}{twice}\r\n");
    let utf16: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (name, escaped) = if cfg!(windows) { ("b&c", "b&amp;c") } else { ("b<&>", "b&lt;&amp;&gt;") };
    sandbox.write(&format!("{name}.json"), utf16);

    let table = sandbox.run(&format!("bench --compare a.json {name}.json --chart chart.svg")).ok();
    let rows: Vec<_> = table.text().lines().filter(|line| line.starts_with("mrg32k3a")).collect();
    assert!(rows[0].contains("best") && rows.iter().all(|row| row.ends_with("(2.00 x)")), "{rows:?}");
    assert!(String::from_utf8(sandbox.read("chart.svg")).unwrap().contains(&format!("mrg32k3a, {escaped}")));
    let report = sandbox.run(&format!("bench --compare a.json {name}.json --json")).ok().json();
    let best = &report["rows"][0]["gigabytes_per_second"];
    assert_eq!(2.0 * best[0].as_f64().unwrap(), best[1].as_f64().unwrap());
}

#[test]
fn wrong_options_and_records_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("later.json", r#"{"version": 3}"#);
    sandbox.write("other.json", r#"{"version": 1, "rows": 3}"#);
    for (args, words) in [
        ("--compare later.json", "format version 3"),
        ("--compare other.json", "not a record"),
        ("--compare missing.json", "cannot read missing.json"),
        ("--dir later.json", "not a folder"),
        ("vax --chart one.png", "give it to --compare"),
        ("--to file", "needs --dir"),
        ("--size 1", "from 1MiB"),
        ("--streams 4", "give --backend gpu"),
        ("mt1993", "did you mean mt19937"),
    ] {
        sandbox.run(&format!("bench {args}")).refused(words);
    }
}
