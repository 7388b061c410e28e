//! C programs, compiled against the headers and linked with the built libraries.
#![cfg(target_os = "linux")]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const STATIC: &[&str] = &["-l:libleapstream_c.a", "-lpthread", "-ldl", "-lm"];
const SHARED: &[&str] = &["-lleapstream_c"];

struct Program(TempDir);

/// Cargo puts the libraries beside the tests.
fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().to_owned()
}

#[track_caller]
fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    output
}

impl Program {
    fn compile(source: impl AsRef<Path>, language: &[&str], link: &[&str]) -> Self {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let mut cc = Command::new("cc");
        cc.args(["-Wall", "-Wextra", "-Werror", "-pedantic", "-Iinclude"])
            .args(language)
            .arg(source.as_ref());
        succeed(cc.arg("-L").arg(libraries()).args(link).arg("-o").arg(folder.path().join("program")));
        Self(folder)
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(self.0.path().join("program"));
        command.args(args).current_dir(self.0.path()).env("LD_LIBRARY_PATH", libraries());
        command
    }

    #[track_caller]
    fn run(&self, args: &[&str]) -> (String, String) {
        let output = succeed(&mut self.command(args));
        (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
    }
}

#[test]
fn krand_is_law_and_keltons_generator_with_either_library() {
    for link in [STATIC, SHARED] {
        assert_eq!(Program::compile("tests/krand.c", &["-std=c99"], link).run(&[]).1, "");
    }
}

#[test]
fn krand_prints_each_first_failure() {
    let expected = "\
        krand: there are no streams until kinit has succeeded\n\
        krand: the last stream must be from 1 to 21474, not 21475\n\
        krand: stream 3 is not from 1 to 2\n\
        krand: lcgrand: the state must be from 0 to 2147483646, not 2147483647\n\
        krand: -1 is neither a seed nor from krandgt\n\
        krand: no streams have been saved since kinit\n\
        krand: noise.bin holds 6 words, of which 0 are left, and the draw needs 1\n\
        krand: generator is NULL\n";
    assert_eq!(Program::compile("tests/krand_faults.c", &["-std=c99"], SHARED).run(&[]).1, expected);
}

#[test]
fn streams_work_from_c_and_cpp() {
    for language in [["-xc", "-std=c99"], ["-xc++", "-std=c++11"]] {
        assert_eq!(Program::compile("tests/streams.c", &language, SHARED).run(&[]).1, "");
    }
}

#[test]
fn by_default_a_notice_is_printed_and_a_failed_draw_stops_the_program() {
    let program = Program::compile("tests/draw.c", &["-std=c99"], SHARED);
    let output = program.command(&["minstd", "0", "", "3", "0", "", "1", "raw", "3"]).output().unwrap();
    assert_eq!((output.status.code(), &*output.stdout), (Some(2), &b"282475249\n1622650073\n"[..]));
    let messages = String::from_utf8(output.stderr).unwrap();
    let [notice, failure] = messages.lines().collect::<Vec<_>>()[..] else { panic!("{messages}") };
    assert!(notice.contains("so 1 is taken") && failure.contains("0 values left"), "{messages}");
}

#[test]
fn both_headers_end_a_stream_where_the_program_does() {
    let program = Program::compile("tests/ends.c", &["-std=c99"], SHARED);
    let mut by_krand = 0;
    for line in include_str!("../../../tests/data/stream-ends.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let field = |key: &str| case[key].as_str().unwrap_or("");
        let skip = (field("own").parse::<u128>().unwrap() - 2).to_string();
        let args = [field("generator"), field("spacing"), field("stream"), field("substream"), &skip];
        by_krand += program.run(&args).0.lines().count();
    }
    assert_eq!(by_krand, 4);
}

#[test]
fn the_programs_in_the_manual_print_what_it_says() {
    let manual = std::fs::read_to_string("../../docs/c.md").unwrap();
    // The later sections need what `check` installs.
    let (manual, _) = manual.split_once("## C++").unwrap();
    let blocks = |fence| manual.split(fence).skip(1).map(|rest| rest.split("```").next().unwrap());
    assert_eq!((blocks("```c\n").count(), blocks("```text\n").count()), (2, 2));
    for (code, expected) in blocks("```c\n").zip(blocks("```text\n")) {
        let source = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
        std::fs::write(&source, code).unwrap();
        assert_eq!(Program::compile(&source, &["-std=c99"], SHARED).run(&[]).0, expected);
    }
}

/// The arguments of `draw.c` for a known answer, if it is one of a single stream.
fn arguments(case: &Value) -> Option<Vec<&str>> {
    let names = ["--seed", "--state", "--spacing", "--stream", "--substream", "--skip", "--emit", "--count"];
    let mut options = names.map(|name| (name, if name == "--skip" { "0" } else { "" }));
    let words = case["args"].as_str()?.strip_prefix("generate ")?.split_whitespace();
    let (overlap, words): (Vec<_>, Vec<_>) = words.partition(|&word| word == "--allow-overlap");
    for pair in words[1..].chunks(2) {
        options.iter_mut().find(|option| option.0 == pair[0])?.1 = pair.get(1)?;
    }
    if options[6].1.is_empty() {
        let is_wide = leapstream::Generator::new(words[0]).ok()?.range() > 1 << 32;
        options[6].1 = if is_wide { "scaled" } else { "packed" };
    }
    let fits = case["items"].is_array() && (options[3].1.is_empty() || options[3].1.parse::<u64>().is_ok());
    fits.then(|| [words[0]].into_iter().chain(options.map(|option| option.1)).chain(overlap).collect())
}

#[test]
fn c_gives_the_programs_known_answers() {
    let program = Program::compile("tests/draw.c", &["-std=c99"], SHARED);
    let lines =
        [include_str!("../../../tests/data/core.jsonl"), include_str!("../../../tests/data/families.jsonl")];
    let cases: Vec<Value> = lines.concat().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let cases: Vec<_> = cases.iter().filter_map(|case| Some((arguments(case)?, case))).collect();
    assert!(cases.len() > 100, "only {} cases", cases.len());
    for (args, case) in cases {
        let (printed, expected) = (program.run(&args).0, case["items"].as_array().unwrap());
        let tolerance = case["tolerance"].as_f64().unwrap_or(0.0);
        let same = |(line, item): (&str, &Value)| match item.as_u64() {
            Some(item) => line.parse() == Ok(item),
            None if args[7] == "f32" => line.parse().ok() == item.as_f64().map(|item| item as f32),
            None => (line.parse::<f64>().unwrap() - item.as_f64().unwrap()).abs() <= tolerance,
        };
        let holds = printed.lines().count() == expected.len() && printed.lines().zip(expected).all(same);
        assert!(holds, "{args:?} gives\n{printed}and not {expected:?}");
    }
}
