//! What Linux, macOS and Windows each do their own way.

use crate::sandbox::{Run, Sandbox, run};

const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

#[test]
fn every_way_of_writing_gives_the_same_file() {
    let sandbox = Sandbox::new();
    // The header leaves each window off the grid of pages.
    let request = "generate mrg32k3a --streams 3 --count 2000003 --format npy";
    let piped = sandbox.run(request).ok().stdout;
    for options in ["--io mmap", "--io mmap --sync", "--io write", "--io auto --manifest"] {
        sandbox.run(&format!("{request} {options} -o whole")).ok();
        assert!(sandbox.read("whole") == piped, "{options}");
    }
    for shard in [1, 2, 0] {
        sandbox.run(&format!("{request} --io mmap --shard {shard}/3 --manifest -o shared")).ok();
    }
    assert!(sandbox.read("shared") == piped);
    assert!(sandbox.names().iter().all(|name| !name.starts_with('.')), "{:?}", sandbox.names());
}

#[test]
fn the_null_device_takes_bytes_and_is_no_pipe() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate vax --count 1M -o {NULL_DEVICE}")).ok();
    sandbox.run(&format!("generate vax --count 10 --sync -o {NULL_DEVICE}")).ok();
    sandbox.run(&format!("generate vax -o {NULL_DEVICE}")).refused("only a pipe");
    assert!(sandbox.names().is_empty());
}

#[test]
fn a_file_is_converted_in_its_own_place() {
    let sandbox = Sandbox::new();
    sandbox.write("x", "16807\n282475249\n");
    sandbox.run("convert x -o x").ok();
    assert_eq!(sandbox.read("x"), [16807u32.to_le_bytes(), 282475249u32.to_le_bytes()].concat());
    assert_eq!(sandbox.names(), ["x"]);
}

#[test]
fn standard_input_is_not_appended_to() {
    let sandbox = Sandbox::new();
    sandbox.write("x", "16807\n");
    let mut command = sandbox.leapstream("convert - --format text");
    command.stdin(std::fs::File::open(sandbox.path("x")).unwrap());
    command.stdout(std::fs::File::options().read(true).append(true).open(sandbox.path("x")).unwrap());
    Run::of("convert", &mut command).refused("the same file");
    assert_eq!(sandbox.read("x"), b"16807\n");
}

pub fn assert_ends_quietly_with_its_reader(options: &str) {
    let taken = Sandbox::new().head(&format!("-q generate vax {options}"), 3_000_000).ok();
    assert_eq!(taken.stderr, "");
    assert!(taken.stdout == run("generate vax --size 3000000").ok().stdout);
}

#[test]
fn an_endless_run_ends_quietly_when_its_pipe_is_closed() {
    assert_ends_quietly_with_its_reader("");
}

#[test]
fn a_file_larger_than_the_disk_is_refused_at_once() {
    run("generate mrg32k3a --count 2^58 -o huge").exits(3).says("the disk has space for");
}

#[cfg(windows)]
#[test]
fn names_that_windows_reserves_lose_no_bytes() {
    let sandbox = Sandbox::new();
    sandbox.run("generate vax --count 10 -o lcg:m=5.bin").refused("no colon");
    // Windows 11 allows the name.
    let run = sandbox.run("generate vax --count 10 -o nul.bin");
    if run.status == Some(0) {
        assert_eq!(sandbox.read("nul.bin").len(), 40);
    } else {
        run.refused("keeps that name for a device");
    }
}

#[cfg(windows)]
#[test]
fn a_printed_command_names_its_shell_and_works_there() {
    use std::os::windows::process::CommandExt;

    let sandbox = Sandbox::new();
    let advice =
        sandbox.run("generate vax --size 1KiB --for practrand -o a&b^c.bin").ok().says("from cmd.exe: ");
    let line = advice.stderr.lines().find_map(|line| line.split_once("from cmd.exe: ")).unwrap().1;
    let redirection = line.strip_prefix("RNG_test stdin32 -tlmax 1KB").unwrap();
    let mut cmd = sandbox.command("cmd");
    cmd.raw_arg(format!("/c leapstream convert - --from binary -o copy{redirection}"));
    Run::of(line, &mut cmd).ok();
    assert_eq!(sandbox.read("copy"), sandbox.read("a&b^c.bin"));

    sandbox.run("generate vax --size 1KiB --for practrand -o %PATH%.bin").ok().says("from a POSIX shell");
}
