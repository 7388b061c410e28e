//! `--for`: the formats and sizes that it picks, and the commands that it prints, pasted into a shell.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Run, Sandbox, run};

/// Each has the limits of the real program, and writes out the bytes that it would judge.
const STAND_INS: [(&str, &str); 4] = [
    (
        "diehard",
        r#"test -e tests.txt; IFS= read -r name; IFS= read -r report; read -r tests
        test ${#tests} = 15; echo results > "$report"
        name=$(printf %.15s "$name"); test -f "$name"; cat "$name""#,
    ),
    (
        "assess",
        r#"test -e tests.txt; test "$1" = 1000000; set -f; set -- $(cat)
        test "$1 $3 $4" = '0 1 0'; test ${#2} -lt 200; : < "$2"
        if [ "$6" = 1 ]; then head -c $(($5 * 125000)) "$2"; else head -n $(($5 * 31250)) "$2"; fi"#,
    ),
    ("RNG_test", r#"test "$1 $2" = 'stdin32 -tlmax'; head -c "${3%KB}K""#),
    // Compiles against the stand-in for TestU01.
    ("cc", r#"test "$1 $2 $3" = '-xc - -ltestu01'; PATH=${PATH#*:} cc -xc - "${0%/*}/testu01.c" "$4" "$5""#),
];

const TESTU01: &str = r#"
#include <assert.h>
#include <stdio.h>
static void copy(FILE *file, long bytes) { for (int c; bytes-- && (c = getc(file)) != EOF;) putchar(c); }
void *ufile_CreateReadBin(char *name, long buffer) { return fopen(name, "rb"); }
void bbattery_SmallCrush(void *file) { copy(file, 4000); }
void bbattery_RabbitFile(char *name, double bits) {
    FILE *file = fopen(name, "rb");
    assert(bits >= 500 && file && fseek(file, 0, SEEK_SET) == 0);
    copy(file, bits / 8);
}
"#;

/// The real dieharder, which gives p-values of every bit in place of `-a`. Naming what it shows keeps
/// it from timing the generator on the first words.
const DIEHARDER: &str = r#"for option; do shift; [ "$option" = -a ] || set -- "$@" "$option"; done
    PATH=${PATH#*:} exec dieharder -D test_name -D pvalues -d 102 -p 1 -t 5000 "$@""#;

/// The options of each battery and format, with the fewest words that it takes. dieharder takes so many that it has a
/// test of its own.
const CASES: [(&str, u64); 6] = [
    ("diehard", 200_704),
    ("diehard --format diehard-ascii", 200_704),
    ("practrand", 512),
    ("testu01", 16),
    ("nist", 62_500),
    ("nist --format bits", 31_250),
];

/// A user's folder, with the batteries in `programs/`.
struct Desk {
    folder: Sandbox,
}

impl Desk {
    fn new() -> Self {
        let folder = Sandbox::new();
        folder.shell("mkdir programs temporary; touch programs/tests.txt").ok();
        folder.write("programs/testu01.c", TESTU01);
        for (name, script) in STAND_INS.into_iter().chain([("dieharder", DIEHARDER)]) {
            let program = format!("programs/{name}");
            folder.write(&program, format!("#!/bin/sh -e\n{script}\n"));
            std::fs::set_permissions(folder.path(&program), PermissionsExt::from_mode(0o755)).unwrap();
        }
        Self { folder }
    }

    fn generate(&self, options: &str, name: &[u8]) -> Run {
        let output = [b"--output=", name].concat();
        let mut command = self.folder.leapstream(&format!("generate mrg32k3a --for {options}"));
        Run::of(options, command.arg(OsStr::from_bytes(&output))).ok()
    }

    /// What the battery reads when `lead` and the command that was `advised` are given to `sh`.
    fn paste(&self, lead: &str, advised: &Run) -> Vec<u8> {
        let Advice { occasion, command } = advice(advised);
        let folder = if occasion.contains("in its own folder") { "programs" } else { "." };
        let script = format!(
            "export PATH=$PWD/programs:$PATH TMPDIR=$PWD/temporary DESK=$PWD; cd {folder}; {lead} {command}"
        );
        let pasted = Run::of(&script, self.folder.command("sh").args(["-c", &script])).ok();
        assert_eq!(self.folder.path("temporary").read_dir().unwrap().count(), 0, "{script}");
        pasted.stdout
    }

    /// What it should read of the first `words` of the `streams`, found without `--for`.
    fn expected(&self, options: &str, words: u64, streams: &str) -> Vec<u8> {
        let generate = format!("leapstream generate mrg32k3a -n {words} {streams}");
        let script = match options {
            "nist" | "testu01" => format!("{generate} --format binary-be"),
            "nist --format bits" => format!("{generate} --format bits"),
            _ if options.starts_with("dieharder") => {
                format!("{generate} | PATH=programs:$PATH dieharder -g 200 -a | grep sts_serial")
            }
            _ => generate,
        };
        let expected = self.folder.shell(&script).ok().stdout;
        assert!(!expected.is_empty(), "{script}");
        expected
    }
}

/// The note on how to run a battery.
struct Advice<'a> {
    /// When and where to run the command.
    occasion: &'a str,
    command: &'a str,
}

fn advice(run: &Run) -> Advice<'_> {
    let (_, note) = run.stderr.split_once("note: to run ").expect(&run.stderr);
    // A name may hold a newline, so the command ends only at the next message.
    let ends = ["\nwrote ", "\nnote: ", "\nerror: "].into_iter().filter_map(|next| note.find(next));
    let end = ends.min().unwrap_or(note.len());
    let (occasion, command) = note[..end].trim_end().split_once(": ").unwrap();
    Advice { occasion, command }
}

#[test]
fn a_battery_gets_its_format_its_size_and_its_command() {
    let folder = Sandbox::new();
    let first_word: u32 = 0x2083_cd07;
    let little = first_word.to_le_bytes();
    let big = first_word.to_be_bytes();
    for (options, len, start, command, is_short) in [
        ("diehard", 11_468_800, little, " 111111111111111 | diehard", false),
        ("diehard --streams 4", 11_468_800, little, "| diehard", false),
        ("Diehard -n 200704", 802_816, little, " 000000000000110 | diehard", true),
        ("diehard -n 2318335", 9_273_340, little, " 111111111110111 | diehard", true),
        ("dieharder --size 64MiB", 1 << 26, little, "cat out | dieharder -g 200 -a", true),
        ("practrand --size 1MiB", 1 << 20, little, "cat out | RNG_test stdin32 -tlmax 1024KB", false),
        ("testu01 -n 1000", 4000, big, "bbattery_RabbitFile(\"out\", 32000.0)", true),
        ("nist", 12_500_000, big, " 1 0 100 1 | ./assess 1000000", false),
        ("nist -n 31251 --format bits", 33 * 31_251, *b"0010", " 1 0 1 0 | ./assess 1000000", true),
    ] {
        let run = folder.run(&format!("generate mrg32k3a --for {options} -o out")).ok().says(command);
        let file = folder.read("out");
        assert_eq!(file.len(), len, "{options}");
        assert_eq!(file[..4], start, "{options}");
        assert_eq!(run.stderr.contains("too short"), is_short, "{options}");
        folder.run(&format!("verify out mrg32k3a --for {options}")).ok();
    }
    folder.run("convert out --for diehard -o words").refused("31251 words are too short");
    assert_eq!(folder.names(), ["out"]);
}

#[test]
fn a_battery_is_not_given_what_it_cannot_read() {
    run("generate vax --for dieharder -o out").refused("| dieharder -g 200 -a");
    run("generate vax --for diehard --format text -o out").refused("binary or diehard-ascii");
    run("generate vax --for nist --emit f64 -o out").refused("32-bit words");
    run("generate vax --for diehard --format diehard-ascii --shard 1/9").refused("cannot read one shard");
}

#[test]
fn too_few_words_for_any_result_are_refused() {
    for (options, fewest) in [
        ("diehard -o out", 49 * 4096),
        ("dieharder -o /dev/null", 14_000_000),
        ("practrand", 256),
        ("testu01", 16),
        ("nist", 31_250),
    ] {
        for words in [0, fewest - 1] {
            let short = run(&format!("generate mrg32k3a --for {options} -n {words}"));
            short.refused(&format!("give it {fewest} at least")).never_says("to run");
        }
        run(&format!("generate mrg32k3a --for {options} -n {fewest}")).ok().says("to run");
    }
}

#[test]
fn the_command_reads_a_file_of_any_name() {
    let desk = Desk::new();
    let long = "n".repeat(129);
    let longer = "n".repeat(250);
    let names: [&[u8]; 10] = [
        b"diehard.out",
        b"it's \"$(echo a)\" `b` \\ * ! %s \xc3\xa9 ",
        b"-a",
        b"~",
        b"-two\nlines\t\x1b%s\\",
        b"ends\n\n",
        b"caf\xe9",
        b"\xff1",
        long.as_bytes(),
        longer.as_bytes(),
    ];
    for (options, words) in CASES {
        let expected = desk.expected(options, words, "");
        for name in names {
            let advised = desk.generate(&format!("{options} -n {words}"), name);
            let file = desk.folder.path("").join(OsStr::from_bytes(name));
            let written = std::fs::read(&file).unwrap();
            assert!(desk.paste("", &advised) == expected, "{}", advised.stderr);
            assert!(std::fs::read(&file).unwrap() == written, "{}", advised.stderr);
            std::fs::remove_file(file).unwrap();
        }
    }
    assert_eq!(desk.folder.names(), ["programs", "temporary"]);
    assert_eq!(desk.folder.path("programs").read_dir().unwrap().count(), STAND_INS.len() + 3);
}

#[test]
fn the_command_reads_a_pipe_a_fifo_and_a_redirection() {
    let desk = Desk::new();
    desk.folder.shell("mkfifo 'a fifo'").ok();
    for (options, words) in CASES {
        let expected = desk.expected(options, words, "");
        let generate = format!("leapstream generate mrg32k3a --for {options} -n {words}");
        for output in ["", "-o /dev/stdout"] {
            let advised = desk.folder.shell(&format!("{generate} {output} | true")).ok();
            assert!(desk.paste(&generate, &advised) == expected, "{}", advised.stderr);
        }
        let advised = desk.folder.shell(&format!("head -c 1 'a fifo' & {generate} -o 'a fifo'")).ok();
        let writer = format!("{generate} -o \"$DESK/a fifo\" &");
        assert!(desk.paste(&writer, &advised) == expected, "{}", advised.stderr);

        let advised = desk.folder.shell(&format!("{generate} > 'a file'")).ok();
        assert!(desk.paste("", &advised) == expected, "{}", advised.stderr);
        desk.folder.shell(&format!("{generate} >> 'a file'")).ok().never_says("/a file");
    }
}

#[test]
fn the_command_reads_an_endless_pipe() {
    let desk = Desk::new();
    for (options, words) in [("dieharder", 10_000), ("testu01", 1000)] {
        let generate = format!("leapstream generate mrg32k3a --for {options}");
        let advised = desk.folder.shell(&format!("{generate} | true")).ok();
        assert!(desk.paste(&generate, &advised) == desk.expected(options, words, ""), "{}", advised.stderr);
    }
}

#[test]
fn dieharder_reads_a_file_of_either_format_through_a_pipe() {
    let desk = Desk::new();
    let expected = desk.expected("dieharder", 10_000, "");
    for format in ["binary", "dieharder"] {
        let advised = desk.generate(&format!("dieharder --format {format} -n 14M"), b"it's a file");
        assert!(desk.paste("", &advised) == expected, "{}", advised.stderr);
    }
}

#[test]
fn the_command_joins_shards_in_order() {
    for (options, words) in CASES {
        let desk = Desk::new();
        let expected = desk.expected(options, words, "");
        for (shards, name) in [(11, &b"{shard}-it's {shard}"[..]), (1, b"{shard}"), (2, b"shared")] {
            let write =
                |index| desk.generate(&format!("{options} -n {words} --shard {index}/{shards}"), name);
            let advised: Vec<_> = (0..shards).map(write).collect();
            assert!(desk.paste("", &advised[0]) == expected, "{}", advised[0].stderr);
        }
    }
}

#[test]
fn the_command_reads_a_file_that_this_shard_wrote() {
    let desk = Desk::new();
    let files = "practrand -n 256 --stream 5 --streams 7 --layout files";
    let advised = desk.generate(&format!("{files} --shard 2/3"), b"-{stream} of {shard}");
    assert!(desk.paste("", &advised) == desk.expected("practrand", 256, "--stream 9"), "{}", advised.stderr);
    // This shard gets none of the seven streams.
    desk.generate(&format!("{files} --shard 0/8"), b"{stream}").never_says("to run");
}

#[test]
fn a_placeholder_is_filled_in_a_name_that_is_not_utf8() {
    let desk = Desk::new();
    let first = desk.generate("practrand -n 256 --layout files", b"\xff{stream}");
    assert_eq!(advice(&first).command, r#"cat "$(printf '\3770')" | RNG_test stdin32 -tlmax 1KB"#);
    desk.generate("practrand -n 256 --shard 0/2", b"\xff{shard}\xfe")
        .says(r#"cat "$(printf './\377')""$i""$(printf '\376')" "#);
}

#[test]
fn convert_advises_on_the_name_as_it_is() {
    let desk = Desk::new();
    desk.folder.run("generate mrg32k3a -n 200704 -o words").ok();
    let advised = desk.folder.run("convert words --for diehard -o {stream}{shard}").ok();
    assert!(desk.paste("", &advised) == desk.folder.read("words"), "{}", advised.stderr);
}

/// The advice comes first, so a limit on the size of files spares the test from writing them.
#[test]
fn no_count_overflows_an_int() {
    let desk = Desk::new();
    let advised = |options: &str| {
        desk.folder.shell(&format!("ulimit -f 1; leapstream generate mrg32k3a --for {options} -o out"))
    };
    advised("nist -n 2^50").says(" 1 0 2147483647 1 | ./assess");
}
