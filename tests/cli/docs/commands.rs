//! The manual's commands run, and print what it shows.
//!
//! A page's `sh` blocks run in order, in one empty folder. Its `console` blocks build things, and are
//! left to the tests of the examples and the bindings. The conventions of a page are these:
//!
//! - A command ends with status 0, unless its line ends in the comment `# exit status 1`.
//! - A `text` block right after an `sh` block is all that it prints, data and messages alike.
//! - There, `...` stands for what varies or is left out: at the end of a line for the rest of that
//!   line, and alone for one line or more.

use super::{Page, pages};
use crate::sandbox::Sandbox;

/// For what is not here or takes hours: `cargo run` starts the program that is already built,
/// `dieharder -a` runs one test, a Slurm job has one task, and other readers want a few bytes.
const STAND_INS: &str = r#"
    cargo() { [ "$1 $2 $3" = "run --release --" ] && leapstream "${@:4}"; }
    dieharder() { command dieharder "${@/#-a/-d100}"; }
    sbatch() (
        range=$(sed -n 's/^#SBATCH --array=//p' "$1")
        [ -n "$range" ] || { source "$1"; return; }
        IFS=-: read -r first last step <<< "$range"
        for id in $(seq $first $step $last); do export SLURM_ARRAY_TASK_ID=$id; source "$1"; done
    )
    srun() { [[ $1 = -* ]] && shift; SLURM_PROCID=0 SLURM_NTASKS=1 "$@"; }
    echo 'test $(head -c 1000 | wc -c) = 1000' > consumer; chmod +x consumer
    RNG_test() { ./consumer; }
    export SCRATCH=. OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
"#;

const SMALLER: [(&str, &str); 3] = [
    ("--size 1PB", "--size 1MB"),
    ("--size 300GiB", "--size 3MiB"),
    ("bench --backend gpu", "bench --backend gpu vax --size 1MiB"),
];

const ELLIPSIS: &str = "...";

/// An `sh` block, and the output that its page shows.
struct Example<'a> {
    commands: &'a str,
    shown: Option<&'a str>,
}

fn examples(page: &Page) -> Vec<Example<'_>> {
    let mut examples = Vec::new();
    for from_block_on in page.text.split("```sh\n").skip(1) {
        let (commands, after) = from_block_on.split_once("```").unwrap();
        let from_output_on = after.trim_start().strip_prefix("```text\n");
        let shown = from_output_on.map(|text| text.split_once("```").unwrap().0);
        examples.push(Example { commands, shown });
    }
    examples
}

/// A script that fails if any of the commands ends with another status than its page says.
fn script_of(commands: &str) -> String {
    assert!(!commands.contains("||"), "`||` hides a status; write `# exit status 1` in:\n{commands}");
    let mut script = commands.replace("# exit status 1", "&& status=0 || status=$?; test $status = 1");
    for (large, small) in SMALLER {
        script = script.replace(large, small);
    }
    format!("{STAND_INS}\nexec 2>&1\n{script}")
}

fn line_matches(shown: &str, printed: &str) -> bool {
    match shown.strip_suffix(ELLIPSIS) {
        Some(start) => printed.starts_with(start),
        None => printed == shown,
    }
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    let Some((first, rest)) = shown.split_first() else {
        return printed.is_empty();
    };
    if first.trim() == ELLIPSIS {
        return (1..=printed.len()).any(|left_out| lines_match(rest, &printed[left_out..]));
    }
    !printed.is_empty() && line_matches(first, printed[0]) && lines_match(rest, &printed[1..])
}

fn output_matches(shown: &str, printed: &str) -> bool {
    let shown: Vec<_> = shown.lines().collect();
    // A busy machine adds a forecast of the time.
    let printed: Vec<_> = printed.lines().filter(|line| !line.contains(" take long: ")).collect();
    lines_match(&shown, &printed)
}

#[test]
fn every_command_runs_and_prints_what_its_page_shows() {
    let mut faults = Vec::new();
    let mut blocks = 0;
    let mut outputs = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        for Example { commands, shown } in examples(&page) {
            let run = sandbox.shell(&script_of(commands));
            let printed = String::from_utf8_lossy(&run.stdout);
            let account = format!("{}:\n{commands}prints\n{printed}{}", page.path.display(), run.stderr);
            if run.status != Some(0) {
                faults.push(format!("{account}and ends with status {:?}", run.status));
            }
            blocks += 1;

            let Some(shown) = shown else { continue };
            if !output_matches(shown, &printed) {
                faults.push(format!("{account}but the page shows\n{shown}"));
            }
            outputs += 1;
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(blocks >= 40 && outputs >= 10, "found only {blocks} blocks, and {outputs} outputs");
}

#[test]
fn only_an_ellipsis_lets_output_differ() {
    let printed = "one\ntwo\nthree in 0.1 s\n";
    for shown in [printed, "one\ntwo\nthree in ...", "one\n  ...", "...\ntwo\n..."] {
        assert!(output_matches(shown, printed), "{shown}");
    }
    for shown in ["", "one\ntwo", "one\ntwo\nthree", "one ...", "o...", "...\none\n...", "...\nfour ..."] {
        assert!(!output_matches(shown, printed), "{shown}");
    }
}

#[test]
fn a_command_must_end_with_the_status_that_is_stated() {
    for (commands, holds) in [
        ("false # exit status 1\ntrue", true),
        ("true # exit status 1\ntrue", false),
        ("(exit 2) # exit status 1\ntrue", false),
        ("false | true\ntrue", false),
    ] {
        let status = Sandbox::new().shell(&script_of(commands)).status;
        assert_eq!(status == Some(0), holds, "{commands}");
    }
}
