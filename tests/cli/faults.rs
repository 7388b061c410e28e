//! Nothing is lost: full disks, limits, and outputs that are not regular files.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};

use crate::sandbox::{Run, Sandbox, run};

pub fn with_old_file() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("out", "old");
    sandbox
}

#[track_caller]
pub fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!(sandbox.names(), ["out"]);
    assert_eq!(sandbox.read("out"), b"old");
}

#[test]
fn a_size_that_cannot_fit_is_refused_before_any_work() {
    for options in ["--size 4PiB", "--count 2^60 --format text", "--count 2^63"] {
        let sandbox = with_old_file();
        sandbox.run(&format!("generate mrg32k3a {options} -o out")).exits(3).says("the disk has space for");
        assert_untouched(&sandbox);
    }
}

#[test]
fn a_file_size_limit_is_an_error() {
    for (options, words) in
        [("--size 4MiB", "file size limit is 1024000"), ("--count 300k --format text", "too large")]
    {
        let sandbox = with_old_file();
        sandbox
            .shell(&format!("ulimit -f 1000; leapstream generate vax {options} -o out"))
            .exits(3)
            .says(words);
        assert_untouched(&sandbox);
    }
}

#[test]
fn a_full_disk_is_an_error() {
    for options in ["--size 4MiB --io mmap", "--size 4MiB --io write", "--count 300k --format text"] {
        let sandbox = Sandbox::new();
        let inside = format!(
            "mount -t tmpfs -o size=1m small disk; cd disk; printf old > out
             leapstream generate vax {options} -o out || echo $?; ls -A; cat out"
        );
        let outcome =
            sandbox.shell(&format!("mkdir disk; unshare --map-root-user --mount sh -ec '{inside}'"));
        assert_eq!(outcome.ok().says("space").text(), "3\nout\nold");
    }
}

/// The disk reserves nothing and takes every write, as NFS does, and then fails the flush.
#[test]
fn an_error_that_comes_late_keeps_the_old_file() {
    let strace = "strace -f -o /dev/null -e inject=fallocate:error=EOPNOTSUPP -e inject=fsync:error=EDQUOT";
    for command in [
        "generate vax -n 1000",
        "generate vax -n 1000 --format text",
        "generate vax -n 1000 --manifest",
        "convert <(echo 55)",
        "plot pairs vax --format svg",
    ] {
        let sandbox = with_old_file();
        sandbox.shell(&format!("{strace} leapstream {command} -o out")).exits(3).says("quota");
        assert_untouched(&sandbox);
    }
}

#[test]
fn a_name_that_is_not_utf8_keeps_its_bytes_around_a_number() {
    let sandbox = Sandbox::new();
    let path = |name: &[u8]| sandbox.path("").join(OsStr::from_bytes(name));
    let mut command =
        sandbox.leapstream("generate vax -n 1 --streams 2 --layout files --shard 1/2 --manifest -o");
    Run::of("generate", command.arg(path(b"caf\xe9-{stream}-{shard}"))).ok();
    assert!(path(b"caf\xe9-1-1").is_file());
    assert!(path(b"caf\xe9-1-1.json").is_file());
}

#[test]
fn devices_fifos_and_symlinks_are_written_through() {
    let sandbox = with_old_file();
    let expected = run("generate vax --count 100k").ok().stdout;
    sandbox.run("generate vax --count 100k -o /dev/full").exits(3).says("No space left");
    sandbox.run("generate vax --count 100k -o /dev/null --sync").ok().says("wrote 400000 bytes");
    assert!(std::fs::metadata("/dev/null").unwrap().file_type().is_char_device());

    let script = "mkfifo fifo; ln -s out link; ln -s new dangling; echo kept > log
        for name in link dangling; do leapstream generate vax --count 100k -o $name; done
        leapstream generate vax --count 100k -o /dev/stdout >> log
        leapstream generate vax --count 100k -o fifo & cat fifo; wait $!";
    assert!(sandbox.shell(script).ok().stdout == expected);
    assert!(sandbox.read("out") == expected && sandbox.read("new") == expected);
    assert!(sandbox.read("log") == [b"kept\n", &expected[..]].concat());
    assert!(sandbox.path("link").is_symlink() && sandbox.path("dangling").is_symlink());
    assert!(sandbox.path("fifo").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn new_files_follow_the_umask_and_old_ones_keep_their_permissions() {
    let sandbox = with_old_file();
    let script = "umask 027; chmod 604 out
        for name in new out; do leapstream generate vax -n 1 -o $name; done";
    sandbox.shell(script).ok();
    let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(mode("new"), 0o640);
    assert_eq!(mode("out"), 0o604);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for options in ["", "--size 1PiB", "--format text"] {
        let outcome =
            Sandbox::new().shell(&format!("leapstream generate mrg32k3a {options} | head -c 10")).ok();
        assert_eq!(outcome.stdout.len(), 10);
        assert_eq!(outcome.stderr, "");
    }
}

#[test]
fn a_terminal_gets_text_and_a_progress_bar_but_no_binary() {
    let on_terminal = |args: &str| {
        Sandbox::new().shell(&format!("TERM=xterm script -qec 'stty cols 80; leapstream {args}' /dev/null"))
    };
    on_terminal("generate vax --count 1").exits(2).prints("garble the terminal");
    assert_eq!(on_terminal("generate vax --count 1 --format text").ok().text().trim(), "69070");
    on_terminal("generate vax --count 1M | (sleep 2; wc -c)").ok().prints(" left").prints("4000000");
}

#[test]
fn memory_stays_flat() {
    let script = "import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";
    for output in ["out --io mmap", "/dev/null"] {
        let measure =
            format!("python3 -c '{script}' leapstream generate vax --size 1GiB --threads 8 -o {output}");
        let kibibytes: u64 = Sandbox::new().shell(&measure).ok().text().trim().parse().unwrap();
        assert!(kibibytes < 256 << 10, "{kibibytes} KiB to {output}");
    }
}
