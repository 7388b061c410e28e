//! A signal leaves nothing half done, and ends the process as it ends any other.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::faults::{assert_untouched, with_old_file};
use crate::sandbox::{Sandbox, run};

/// Starts a command that ends in the program. What the tests' own parent ignores is not passed on.
fn start(sandbox: &Sandbox, script: &str) -> Child {
    let mut command = sandbox.command("env");
    command.args(["--default-signal", "bash", "-ec", &format!("exec {script}")]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn wait_for_bytes_in_a_file(sandbox: &Sandbox, child: &mut Child) {
    let descriptors = format!("/proc/{}/fd", child.id());
    let is_written = |entry: std::fs::DirEntry| {
        let in_sandbox = entry.path().read_link().is_ok_and(|path| path.starts_with(sandbox.path("")));
        in_sandbox && entry.path().metadata().is_ok_and(|about| about.is_file() && about.len() > 1000)
    };
    while !std::fs::read_dir(&descriptors).unwrap().flatten().any(is_written) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended early");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Gives more words than a pipe holds, so the program is at work by the time that this returns.
fn feed(child: &mut Child) {
    let words = run("generate mt19937 -n 200k").ok().stdout;
    child.stdin.as_mut().unwrap().write_all(&words).unwrap();
}

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

#[test]
fn a_signal_leaves_the_old_file_and_nothing_else() {
    for options in ["--io mmap", "--io write", "--format text"] {
        for (signal, words) in [
            (Signal::INT, Some("interrupted")),
            (Signal::TERM, Some("terminated")),
            (Signal::HUP, Some("terminated")),
            (Signal::KILL, None),
        ] {
            let sandbox = with_old_file();
            let slow = format!("leapstream generate eicg61 --backend scalar --count 200M -o out {options}");
            let mut child = start(&sandbox, &slow);
            wait_for_bytes_in_a_file(&sandbox, &mut child);
            send(&child, signal);
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.signal(), Some(signal.as_raw()));
            if let Some(words) = words {
                let said = String::from_utf8_lossy(&output.stderr);
                assert!(said.contains(words), "{said}");
            }
            assert_untouched(&sandbox);
        }
    }
}

#[test]
fn a_signal_ends_a_write_that_nobody_reads() {
    let mut child = start(&Sandbox::new(), "leapstream --quiet generate vax 2>&1");
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
    send(&child, Signal::TERM);
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn an_interrupt_is_not_taken_for_the_end_of_the_input() {
    for command in [
        "convert -o out",
        "plot histogram --file - --format png -o out",
        "plot histogram --file - --format svg",
        "test --file -",
        "test --file - --json",
    ] {
        let sandbox = with_old_file();
        let mut child = start(&sandbox, &format!("leapstream {command}"));
        feed(&mut child);
        send(&child, Signal::INT);
        // This closes the input first.
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(Signal::INT.as_raw()), "{command}");
        assert!(output.stdout.is_empty(), "{command}");
        assert_untouched(&sandbox);
    }
}

/// Without /proc no nameless file can be given a name, so the output has a hidden one, as on NFS.
#[test]
fn a_blocked_run_leaves_no_hidden_file() {
    for signal in [Signal::TERM, Signal::HUP, Signal::USR1] {
        let sandbox = with_old_file();
        let inside = "mount -t tmpfs none /proc; exec leapstream convert -o out";
        let mut child = start(&sandbox, &format!("unshare --map-root-user --mount sh -ec '{inside}'"));
        feed(&mut child);
        assert!(sandbox.names()[0].ends_with(".part"));
        let _still_open = child.stdin.take();
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_untouched(&sandbox);
    }
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut child = start(&sandbox, "env --ignore-signal=INT,HUP,TERM leapstream convert -o out");
    feed(&mut child);
    for signal in [Signal::INT, Signal::HUP, Signal::TERM] {
        send(&child, signal);
    }
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.read("out").len(), 800_000);
}
