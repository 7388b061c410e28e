//! An empty folder in which to run the program.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_leapstream");

pub struct Sandbox(tempfile::TempDir);

/// A finished run.
#[derive(Debug)]
pub struct Run {
    pub what: String,
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Any program, here, with `leapstream` on its PATH.
    pub fn command(&self, program: &str) -> Command {
        let own = Path::new(PROGRAM).parent().unwrap().to_owned();
        let inherited = std::env::var_os("PATH").unwrap();
        let folders = std::iter::once(own).chain(std::env::split_paths(&inherited));
        let path = std::env::join_paths(folders).unwrap();
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", path).stdin(Stdio::null());
        command
    }

    /// The program with arguments that hold no spaces, not yet started.
    pub fn leapstream(&self, args: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(args.split_whitespace());
        command
    }

    pub fn run(&self, args: &str) -> Run {
        Run::of(args, &mut self.leapstream(args))
    }

    /// Runs the program twice, with a pipe from the first run, which must succeed, to the second.
    pub fn pipe(&self, writer: &str, reader: &str) -> Run {
        let mut first =
            self.leapstream(writer).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let second = Run::of(reader, self.leapstream(reader).stdin(first.stdout.take().unwrap()));
        Run::ended(writer, first.wait_with_output().unwrap()).ok();
        second
    }

    /// Runs the program, reads so many bytes of its output, and closes the pipe.
    pub fn head(&self, args: &str, bytes: usize) -> Run {
        let mut child = self.leapstream(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stdout = vec![0; bytes];
        child.stdout.take().unwrap().read_exact(&mut stdout).unwrap();
        Run { stdout, ..Run::ended(args, child.wait_with_output().unwrap()) }
    }

    /// A bash script, which stops at the first failure. The programs that tools/check installs are at hand.
    #[cfg(target_os = "linux")]
    pub fn shell(&self, script: &str) -> Run {
        Run::of(script, self.command("bash").args(["-euo", "pipefail", "-c", script]))
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// All names in the folder, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

impl Run {
    /// Runs `command` to its end. `what` names it in failures.
    pub fn of(what: &str, command: &mut Command) -> Self {
        // Wine fails to start one process in several thousand, before any of its code has run.
        const INTERNAL_ERROR: i32 = 1359;
        let output = match command.output() {
            Err(cause) if cfg!(windows) && cause.raw_os_error() == Some(INTERNAL_ERROR) => command.output(),
            output => output,
        };
        Self::ended(what, output.unwrap())
    }

    fn ended(what: &str, output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { what: what.to_owned(), status: output.status.code(), stdout: output.stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.what, self.stderr);
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    /// Checks that standard error holds `words`.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(holds(&self.stderr, words), "{}\nlacks {words:?} in: {}", self.what, self.stderr);
        self
    }

    /// Checks that standard error does not hold `words`.
    #[track_caller]
    pub fn never_says(self, words: &str) -> Self {
        assert!(!self.stderr.contains(words), "{}\nhas {words:?} in: {}", self.what, self.stderr);
        self
    }

    /// Checks that standard output holds `words`.
    #[track_caller]
    pub fn prints(self, words: &str) -> Self {
        assert!(holds(self.text(), words), "{}\nlacks {words:?} in: {}", self.what, self.text());
        self
    }

    /// Checks for status 2, no data, and a message with `words`.
    #[track_caller]
    pub fn refused(self, words: &str) -> Self {
        assert!(self.stdout.is_empty(), "{}\nprints data", self.what);
        self.exits(2).says(words)
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

/// Whether `text` has `words` with their numbers whole: "is 10" is not in "is 100".
fn holds(text: &str, words: &str) -> bool {
    assert!(!words.is_empty(), "any text holds no words");
    let splits_a_number = |at: usize| {
        let is_digit = |character: char| character.is_ascii_digit();
        text[..at].ends_with(is_digit) && text[at..].starts_with(is_digit)
    };
    text.match_indices(words)
        .any(|(start, _)| !splits_a_number(start) && !splits_a_number(start + words.len()))
}

#[test]
fn a_number_is_not_found_in_a_longer_one() {
    assert!(holds("20 of 20, 0 of 20.", "0 of 20"));
    assert!(!holds("20 of 20", "0 of 20"));
    assert!(!holds("0 of 200", "0 of 20"));
}

/// Runs the program once, in a folder of its own.
pub fn run(args: &str) -> Run {
    Sandbox::new().run(args)
}
