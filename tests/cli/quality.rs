//! `test` and `screen`.

use serde_json::Value;

use crate::cases::check_all;
use crate::sandbox::{Sandbox, run};

fn outcomes(report: &Value) -> impl Iterator<Item = &Value> {
    report["results"].as_array().unwrap().iter()
}

#[test]
fn published_results() {
    check_all(include_str!("../data/quality.jsonl"), "");
}

/// The statistics of Diehard and of the runs that no publication pins.
#[cfg(target_os = "linux")]
#[test]
fn numpy_finds_the_same_statistics() {
    let sandbox = Sandbox::new();
    sandbox.run("generate mt19937 --count 2318336 -o words.bin").ok();
    let tests = "serial,runs-up,min-distance,squeeze,runs-diehard";
    let report = sandbox.run(&format!("test --file words.bin --tests {tests} --json")).ok();
    sandbox.write("report.json", report.stdout);
    sandbox.write("statistics_by_numpy.py", include_str!("statistics_by_numpy.py"));
    sandbox.shell("python3 statistics_by_numpy.py words.bin report.json").ok();
}

#[test]
fn a_file_and_a_pipe_give_the_report_of_their_generator() {
    let sandbox = Sandbox::new();
    let source = "minstd --streams 7 --emit packed";
    // Past the words that are kept of a file, and no multiple of the streams.
    let tests = "--tests serial,runs,operm5 --count 4300001 --json";
    let generate = format!("generate {source} --layout interleaved --count 620000");
    sandbox.run(&format!("{generate} -o words.bin")).ok();
    let direct = sandbox.run(&format!("test {source} {tests}")).ok().json();
    let file = sandbox.run(&format!("test --file words.bin {tests} --threads 3")).ok().json();
    let pipe =
        sandbox.pipe(&format!("{generate} --format hex"), &format!("test --file - {tests}")).ok().json();
    assert_eq!(outcomes(&direct).count(), 6);
    assert_eq!(file["results"], direct["results"]);
    assert_eq!(pipe["results"], direct["results"]);
}

#[test]
fn reports_depend_on_neither_backend_nor_threads() {
    for args in [
        "test mrg32k3a --tests runs,autocorrelation,frequency --count 7M",
        "test mrg31k3p --streams 3 --size 40MB",
        "screen mrand --stream 5140 --streams 30",
    ] {
        let report = |engine: &str| run(&format!("{args} --json {engine}")).ok().stdout;
        assert_eq!(report("--threads 3"), report("--backend scalar --threads 1"), "{args}");
    }
}

#[test]
fn interleaving_shows_streams_that_mirror_each_other() {
    let args = "test minstd --tests serial --spacing 1073741823 --allow-overlap";
    run(&format!("{args} --stream 1")).ok();
    run(&format!("{args} --streams 2")).exits(1);
}

#[test]
fn short_data_is_refused_with_the_words_needed() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pcg32 --count 5000 -o short.bin").ok();
    sandbox.run("generate pcg32 --count 5000 --format text -o short.txt").ok();
    for file in ["short.bin", "short.txt"] {
        sandbox
            .run(&format!("test --file {file} --tests diehard"))
            .refused("needs 2318336 words, but the data has 5000");
        sandbox.run(&format!("test --file {file} --count 6000")).refused("--count 5000");
        let report = sandbox.run(&format!("test --file {file}")).ok().prints("all of its 20000 bytes");
        assert_eq!(report.text().matches("Left out").count(), 1);
        sandbox.run(&format!("test --file {file} --long")).ok().prints("Left out: craps needs 1372160 words");
    }
    run("test lcgrand --stream 1 --tests frequency").refused("has 100000, because stream 2 starts");
    run("screen lcgrand --streams 10").refused("reads up to 9830400 items of a stream");
}

#[test]
fn degenerate_data_fails() {
    run("test lcg:m=16,a=5,c=1 --tests frequency,squeeze").exits(1).says("end of its period after 16 items");
    run("test minstd --emit raw --tests craps").exits(1).prints("2 of the 2 judged");
    let sandbox = Sandbox::new();
    sandbox.write("zeros.bin", vec![0; 1 << 20]);
    let report = sandbox.run("test --file zeros.bin --json").exits(1).json();
    assert!(outcomes(&report).any(|outcome| outcome["failed"] == true));
    assert!(outcomes(&report).all(|outcome| outcome["statistic"].is_f64() && outcome["p"].is_f64()));
    assert_eq!(run("screen lcg:m=16,a=5,c=1 --json").ok().json()["stages"][0]["left"], 0);
}

#[test]
fn wrong_requests_are_refused() {
    for (args, cause) in [
        ("test", "name a generator"),
        ("test minstd --file words.bin", "not both"),
        ("test --file absent.bin", "cannot read absent.bin"),
        ("test --file words.bin --skip 1", "file:PATH"),
        ("test minstd --debias", "need --file"),
        ("test minstd --tests poker", "no test is called \"poker\""),
        ("test minstd --alpha 1", "at least 1e-12 and below 1"),
        ("test minstd --count 2^60", "from 1000 to 2^47 values"),
        ("test mmix --emit raw", "--emit packed"),
        ("test minstd --threads 0", "threads must be from 1 to 4096"),
        ("screen mrand --level 0.2", "0.1, 0.05 and 0.01"),
        ("screen mrand --streams 2^40", "from 1 to 1000000000 streams"),
        ("screen mrand --control nothing", "unknown generator 'nothing'"),
    ] {
        run(args).refused(cause);
    }
}

#[test]
fn several_generators_give_one_pass_table() {
    let args = "test randu mrg32k3a --tests frequency,serial";
    let table = run(args).exits(1);
    let rows: Vec<Vec<_>> = table.text().lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[..2], [&["randu", "mrg32k3a"][..], &["verdict", "FAIL", "pass"]]);
    assert_eq!(rows[4..], [["frequency", "pass", "pass"], ["serial", "FAIL", "pass"]]);
    let report = run(&format!("{args} --json")).exits(1).json();
    assert_eq!(report["passed"], false);
    assert_eq!(report["reports"][0]["passed"], false);
    assert_eq!(report["reports"][1]["passed"], true);
}

#[test]
fn the_help_names_every_test() {
    let help = run("test --help").ok();
    let words: Vec<_> = help.text().split_whitespace().collect();
    for test in leapstream::quality::Test::all() {
        assert!(words.contains(&test.name()), "{}", test.name());
    }
}

#[test]
fn a_control_is_screened_like_the_generator() {
    let report = run("screen mrg32k3a --streams 20 --level 0.01 --control mrg32k3a --json").ok().json();
    assert!(!report["passed"].as_array().unwrap().is_empty());
    assert!(!report["streams"].is_null());
    assert_eq!(report["control"]["streams"], report["streams"]);
    assert!(report["control"]["p"].as_f64().unwrap() > 0.999);

    let text = run("screen randu --streams 20 --level 0.01 --allow-overlap --control").ok();
    text.prints("0 of 20 streams of randu pass").prints("hardly");
}

#[cfg(target_os = "linux")]
#[test]
fn the_page_of_published_results_is_what_its_tool_makes() {
    let tool = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/make-published-results.py");
    let made = crate::sandbox::Run::of(tool, Sandbox::new().command("python3").arg(tool)).ok();
    let fresh = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("published-results.md");
    std::fs::write(&fresh, made.text()).unwrap();
    assert!(
        include_str!("../../docs/published-results.md") == made.text(),
        "the page differs from {}",
        fresh.display()
    );
}
