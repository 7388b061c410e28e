//! Where a battery finds the words, and the shell's plumbing that brings them to it.
//!
//! The programs are choosy: they cut names short or at a space, and most rewind their input. So a
//! name that is not short and plain never reaches them. The shell opens the file as descriptor 3,
//! and they are told `/dev/fd/3`. For one that rewinds, a pipe is first saved in a nameless file.

use std::fmt::Display;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use super::shell;
use crate::{Format, Output};

const DESCRIPTOR: &str = "/dev/fd/3";
/// Leaves standard input in descriptor 3, as a file that goes when the shell ends.
const SAVE_INPUT: &str = r#"t=$(mktemp) && exec 3<"$t" 4>"$t" && rm "$t" && cat >&4"#;

/// How a program opens its input.
#[derive(Clone, Copy)]
pub struct Opening {
    pub longest_name: usize,
    pub rewinds: bool,
}

/// Where a battery reads the words from.
#[derive(Clone)]
pub enum BatteryInput {
    File(PathBuf),
    /// What a command writes. It is empty for the user's own, which the printed one continues.
    Pipe(String),
}

/// The words of a run, and what the user must know to reach them.
pub struct Place {
    pub input: BatteryInput,
    /// Ends the phrase "to run the battery".
    pub occasion: &'static str,
}

impl Place {
    /// Where `-o path` puts the words. Names are made `absolute` for a program in another folder.
    pub fn of(path: Option<&Path>, absolute: bool) -> Self {
        let own_output = |occasion| Self { input: BatteryInput::own_output(), occasion };
        let Some(path) = path else {
            return match redirection() {
                Some(file) => Self::file(file),
                None => own_output(", add to this command"),
            };
        };
        let name = located(path, absolute);
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|special| path.starts_with(special));
        match path.metadata() {
            Err(_) => Self::file(name),
            Ok(about) if about.is_file() && !is_descriptor => Self::file(name),
            Ok(about) if is_fifo(&about) && !is_descriptor => Self {
                input: BatteryInput::Pipe(format!("cat {}", shell::word(&name))),
                occasion: ", while this command writes",
            },
            Ok(_) => own_output(", leave out -o and add to this command"),
        }
    }

    /// The files of so many `shards`, joined in order.
    pub fn of_shards(pattern: &Path, shards: u64, absolute: bool) -> Self {
        // No name holds a NUL.
        let marked = located(&numbered(pattern, "{shard}", '\0'), absolute);
        let each = shell::word_with_index(&marked, 0);
        let join = format!("seq 0 {} | while read -r i; do cat {each} || break; done", shards - 1);
        Self { input: BatteryInput::Pipe(join), occasion: ", once all shards are written" }
    }

    fn file(name: PathBuf) -> Self {
        Self { input: BatteryInput::File(name), occasion: "" }
    }
}

impl BatteryInput {
    pub fn own_output() -> Self {
        Self::Pipe(String::new())
    }

    pub fn is_file(&self) -> bool {
        matches!(self, Self::File(_))
    }

    /// The same words in binary, from a `format` of text.
    pub fn converted(&self, format: Format) -> Self {
        Self::Pipe(self.piped_to(&format!("{} convert - --from {format} --quiet", this_program())))
    }

    /// Runs a `command` that reads standard input.
    pub fn piped_to(&self, command: &str) -> String {
        match self {
            Self::File(path) => format!("cat {} | {command}", shell::word(path)),
            Self::Pipe(writer) if writer.is_empty() => format!("| {command}"),
            Self::Pipe(writer) => format!("{writer} | {command}"),
        }
    }

    /// Runs the `command` that is made for a name. Its last program is the one that opens the name.
    pub fn opened_by(&self, opening: Opening, command: impl Fn(&str) -> String) -> String {
        match self {
            Self::File(path) => match shell::plain(path).filter(|name| name.len() <= opening.longest_name) {
                Some(name) => command(name),
                None => format!("{} 3< {}", command(DESCRIPTOR), shell::word(path)),
            },
            Self::Pipe(_) if opening.rewinds => {
                self.piped_to(&format!("({SAVE_INPUT} && {})", command(DESCRIPTOR)))
            }
            Self::Pipe(_) => self.piped_to(&format!("{{ {}; }} 3<&0", command(DESCRIPTOR))),
        }
    }
}

/// `path` with `number` for each `placeholder`, and every other byte as it was.
pub fn numbered(path: &Path, placeholder: &str, number: impl Display) -> PathBuf {
    let numbered = Output::file(path).numbered(placeholder, number);
    numbered.path().expect("a file has a path").to_owned()
}

fn located(path: &Path, absolute: bool) -> PathBuf {
    if absolute && let Ok(path) = std::path::absolute(path) {
        return path;
    }
    path.to_owned()
}

/// This program's name as the user typed it, since it may not be on the PATH.
fn this_program() -> String {
    let called = crate::cli::CALLED_AS.get().map_or("leapstream".into(), PathBuf::from);
    let has_folder = called.components().count() > 1;
    shell::word(&located(&called, has_folder))
}

/// The file of `> FILE`. That of `>> FILE` starts with other data, so it does not count.
#[cfg(target_os = "linux")]
fn redirection() -> Option<PathBuf> {
    let flags = rustix::fs::fcntl_getfl(std::io::stdout()).ok()?;
    if flags.contains(rustix::fs::OFlags::APPEND) {
        return None;
    }
    Path::new("/dev/stdout").canonicalize().ok().filter(|file| file.is_file())
}

#[cfg(not(target_os = "linux"))]
fn redirection() -> Option<PathBuf> {
    None
}

#[cfg(unix)]
fn is_fifo(about: &Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&about.file_type())
}

#[cfg(not(unix))]
fn is_fifo(_: &Metadata) -> bool {
    false
}
