//! What the program says: reports on standard output, and all else on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{signals, spelling};
use crate::sink::OutputFile;
use crate::{Error, Message, Output, Plan, Result};

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// A line on standard error, even under `--quiet`. In one write, so that ranks do not mix theirs.
pub fn always(line: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn status(line: impl Display) {
    if !is_quiet() {
        always(line);
    }
}

pub fn notice(message: impl Display) {
    status(format_args!("note: {message}"));
}

/// A notice from the library.
pub fn message(message: &Message) {
    notice(spelling::spell(message));
}

pub fn warning(message: impl Display) {
    status(format_args!("warning: {message}"));
}

pub fn error(error: &Error) {
    always(format_args!("error: {}", spelling::spell(error.message())));
}

pub fn advise(plan: &Plan) {
    plan.notices().iter().for_each(message);
    plan.warnings().iter().for_each(warning);
}

/// Refuses a standard output that leads into one of these files, as `>> FILE` makes it.
pub fn check_not_stdout<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    inputs.into_iter().try_for_each(|input| Output::stdout().check_distinct_from(input))
}

/// Prints a report as it is. A reader that has left is no error.
pub fn print(report: impl Display) -> Result<()> {
    signals::check()?;
    let mut out = io::stdout().lock();
    let written = out.write_all(report.to_string().as_bytes());
    check_printed(written.and_then(|()| out.flush()))
}

/// What a write to standard output came to. A reader that has left is no error.
pub fn check_printed(written: io::Result<()>) -> Result<()> {
    match written {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("cannot write standard output", &cause))
        }
        _ => Ok(()),
    }
}

/// Writes a whole result, such as a picture, and puts it under its name. A reader that has left is no error.
pub fn save(bytes: &[u8], mut file: OutputFile) -> Result<()> {
    signals::check()?;
    match file.write_all(bytes) {
        Ok(()) => file.finish(),
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(cause) => Err(file.error(&cause)),
    }
}

pub fn print_json(report: &serde_json::Value) -> Result<()> {
    print(format_args!("{report:#}\n"))
}
