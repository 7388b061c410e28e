//! The verdict of `test` on all of the data, and across streams.

use serde_json::Value;

use crate::sandbox::{Sandbox, run};

fn failures(report: &Value) -> Vec<String> {
    let failed = report["results"].as_array().unwrap().iter().filter(|outcome| outcome["failed"] == true);
    failed
        .map(|outcome| {
            format!("{} {}", outcome["test"].as_str().unwrap(), outcome["label"].as_str().unwrap())
        })
        .collect()
}

#[test]
fn a_file_is_judged_to_its_end() {
    let sandbox = Sandbox::new();
    let mut bytes = run("generate philox --size 20MB").ok().stdout;
    sandbox.write("good.bin", &bytes);
    let report = sandbox.run("test --file good.bin --json").ok().json();
    assert_eq!(
        [&report["bytes"], &report["failed_at"], &report["ended_by"]],
        [&20_000_000.into(), &Value::Null, &Value::from("data")]
    );
    // The sample is larger than what is kept of a file, which is therefore read twice.
    sandbox
        .run("test --file good.bin --count 4.5e6 --tests counts,frequency")
        .ok()
        .prints("all of its 20000000 bytes");
    sandbox.run("test --file good.bin --size 1MiB").ok().prints("its first 1 MiB");

    bytes[19_999_900..].fill(0);
    sandbox.write("dies.bin", &bytes);
    let report = sandbox.run("test --file dies.bin").exits(1).prints("a source stops");
    assert!(report.text().starts_with("FAILED: dies.bin, at 20000000 bytes.\n"), "{}", report.text());
}

#[test]
fn a_generator_or_a_pipe_is_read_up_to_a_limit_or_a_sure_failure() {
    let sandbox = Sandbox::new();
    let direct = run("test philox --size 16MiB --tests streaming --json").ok().json();
    let piped =
        sandbox.pipe("generate philox", "test --file - --size 16MiB --tests streaming --json").ok().json();
    assert_eq!(
        (&piped["results"], &piped["bytes"], &piped["ended_by"]),
        (&direct["results"], &(16 << 20).into(), &"size".into())
    );
    assert_eq!(run("test philox --time 0.01 --json").ok().json()["ended_by"], "time");
    assert_eq!(
        sandbox.pipe("generate philox", "test --file - --time 0.3 --json").ok().json()["ended_by"],
        "time"
    );

    let twister = sandbox.pipe("generate mt19937", "test --file - --json").exits(1).json();
    assert_eq!((&twister["failed_at"], &twister["ended_by"]), (&(256 << 10).into(), &"failure".into()));
    assert!(failures(&twister).iter().all(|failure| failure.starts_with("linear-complexity")));
    run("test mt19937").exits(1).prints("19937").prints("a simulation that uses doubles");
}

#[test]
fn related_streams_are_found_where_overlap_is_allowed() {
    for (streams, found) in [
        ("eicg:m=2^31-1,a=1,b=0 --streams 3 --size 1MiB", "doubled values of stream 2 that stream 1 has too"),
        ("philox --streams 2 --spacing 1001 --size 1MiB", "values of stream 1 that stream 0 has too"),
        ("pcg32 --streams 2^22 --size 1GiB", "apart"),
        ("pcg64 --streams 2^43 --size 256MiB", "streams 2^3"),
    ] {
        let report = run(&format!("test {streams} --allow-overlap --tests streams --json")).exits(1).json();
        assert!(failures(&report).iter().any(|failure| failure.contains(found)), "{:?}", failures(&report));
    }
    run("test pcg64dxsm --streams 16 --size 16MiB").ok().prints("streams");
}

#[test]
fn the_sweep_names_the_strides_to_avoid() {
    let report = run("test pcg32 --tests strides --json").exits(1).json();
    let fails_at = |power: u32| {
        failures(&report).iter().any(|failure| failure.starts_with(&format!("strides 2^{power} ")))
    };
    assert!(fails_at(36) && !fails_at(0), "{:?}", failures(&report));
    let sandbox = Sandbox::new();
    sandbox.run("generate philox -n 9 -o recording").ok();
    sandbox.run("test file:recording --tests strides").refused("can jump");
}

/// A pass takes seconds, so those are left to the tool that makes the page.
#[test]
fn the_page_of_verdicts_has_every_preset_and_its_early_failures() {
    let page = include_str!("../../docs/verdicts.md");
    for preset in
        leapstream::Preset::all().filter(|preset| preset.example().as_deref() == Some(preset.name()))
    {
        let name = preset.name();
        if leapstream::Generator::new(name).unwrap().is_quasi_random() {
            run(&format!("test {name}")).refused("not meant to look random");
            continue;
        }
        let row = page.lines().find(|row| row.starts_with(&format!("| `{name}` |"))).expect(name);
        let verdict = row.split(" | ").nth(1).unwrap().replace('*', "");
        let info = run(&format!("info {name} --json")).ok().json();
        assert!(info["verdict"].as_str().unwrap().starts_with(&verdict), "{name}");
        if let Some(length) = verdict.strip_prefix("fails at ") {
            assert!(!info["weaknesses"].as_str().unwrap().contains("none known"), "{name}");
            if length.ends_with("KiB") {
                run(&format!("test {name} --tests streaming")).exits(1).prints(&format!("at {length}."));
            }
        }
    }
}
