//! A manifest is true of the file beside it, or is not believed.

use crate::sandbox::{Sandbox, run};

#[test]
fn every_reader_follows_a_manifest() {
    let sandbox = Sandbox::new();
    // vax's doubles and vb6's floats hold all the bits of their scaled words.
    for (generator, options) in [
        ("vax", "--format binary-be"),
        ("vax", "--emit f64"),
        ("vax", "--emit f64 --format binary-be"),
        ("vax", "--emit f64 --format hex"),
        ("vax", "--dist uniform --format binary-be"),
        ("vb6", "--emit f32 --format binary-be"),
        ("vb6", "--emit f32 --format hex"),
    ] {
        for count in [1, 5, 9000] {
            let words = run(&format!("generate {generator} -n {count} --emit scaled")).ok().stdout;
            sandbox.run(&format!("generate {generator} -n {count} {options} --manifest -o in")).ok();
            for reader in ["convert in".to_owned(), format!("generate file:in -n {count}")] {
                assert!(sandbox.run(&reader).ok().stdout == words, "{reader} after {options}");
            }
        }
    }
}

#[test]
fn a_manifest_settles_what_detection_cannot() {
    let sandbox = Sandbox::new();
    sandbox.run("generate bbs:p=499,q=547 --emit raw --format text -n 99 --manifest -o in").ok();
    assert_eq!(sandbox.run("convert in --bits 32 --format text").ok().stdout, sandbox.read("in"));
    sandbox.run("generate vax --dist normal -n 99 --manifest -o in").ok();
    sandbox.run("convert in").refused("nor a fraction in [0, 1)");
}

#[test]
fn a_stale_manifest_of_the_right_length_is_ignored() {
    let sandbox = Sandbox::new();
    sandbox.run("generate vax -n 1000 --format binary-be --manifest -o in").ok();
    sandbox.write("in", sandbox.run("generate vax -n 1000").ok().stdout);
    for reader in ["convert in", "generate file:in -n 1000"] {
        let read = sandbox.run(reader).ok().says("in.json is that of other bytes");
        assert!(read.stdout == sandbox.read("in"), "{reader}");
    }
}

#[cfg(target_os = "linux")]
mod stops {
    use super::*;

    const OLD: &str = "leapstream generate vax --seed 1 -n 1000 --manifest -o out";
    const NEW: &str = "leapstream generate vax --seed 2 -n 1000 --manifest -o out";

    fn with_fault(calls: &str, fault: &str) -> String {
        format!("strace -f -o /dev/null -e inject={calls}:{fault}")
    }

    #[test]
    fn no_stop_or_error_leaves_a_false_pair() {
        for (fault, status) in [("signal=KILL", 137), ("error=EIO", 3)] {
            for step in 1..=3 {
                let sandbox = Sandbox::new();
                let strace = with_fault("/^rename", &format!("{fault}:when={step}"));
                let script = format!("{OLD}; {strace} {NEW} || echo $?");
                assert_eq!(sandbox.shell(&script).ok().text().trim(), status.to_string());
                // Only a kill, or a failure of the last step, may leave no manifest.
                if sandbox.path("out.json").exists() || (status == 3 && step < 3) {
                    sandbox.run("verify out").ok();
                }
            }
        }
    }

    #[test]
    fn a_run_that_was_killed_in_its_turn_does_not_block_the_next() {
        let strace = with_fault("/^rename", "signal=KILL:when=2");
        let sandbox = Sandbox::new();
        sandbox.shell(&format!("{strace} {OLD} || echo $?")).ok().prints("137");
        assert!(sandbox.names().iter().any(|name| name.ends_with(".lock")));
        sandbox.shell(NEW).ok();
        sandbox.run("verify out").ok();
        sandbox.run("verify out vax --seed 2 -n 1000").ok();
    }

    /// The first run is held up just after its file has its name, and the second runs meanwhile.
    #[test]
    fn racing_runs_leave_a_true_pair() {
        let strace = with_fault("/^rename", "delay_exit=700000");
        for shard in ["", "--shard 1/2"] {
            let script = format!(
                "[ -z '{shard}' ] || {OLD} --shard 0/2
                {strace} {OLD} {shard} &
                until [ -e out ]; do sleep 0.01; done
                {NEW}; wait $!
                leapstream verify out"
            );
            let sandbox = Sandbox::new();
            sandbox.shell(&script).ok();
            assert_eq!(sandbox.names(), ["out", "out.json"]);
        }
    }
}
