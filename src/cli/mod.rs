//! The `leapstream` program: a thin file for each command, over the library. The Python package calls it too.
#![allow(clippy::missing_errors_doc, reason = "it is no part of the library's manual")]

mod args;
mod battery;
mod bench;
mod console;
mod convert;
mod data_args;
mod devices;
mod forecast;
mod generate;
mod include;
mod info;
mod input_args;
mod layout;
mod list;
mod manual;
mod memory;
mod plot;
mod progress;
mod request_args;
mod screen;
mod signals;
mod spectral;
mod spelling;
mod streams;
mod test;
mod text_file;
mod verify;

use std::ffi::OsString;
use std::sync::OnceLock;

use clap::{Parser, Subcommand};

pub use self::info::description;
pub use self::list::catalogue;
pub use self::memory::ExitWhenFull;
pub use self::test::report_text;
use crate::{Output, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream generate mrg32k3a --size 4GiB -o mrg.bin
  leapstream generate minstd --count 5 --emit f64 --format text
  leapstream generate eicg61 | dieharder -g 200 -a
  leapstream info mrg32k3a

Exit status: 0 done, 1 a test or comparison failed, 2 the request is wrong, 3 the system failed.";

/// The program's name as the user typed it. In the Python package, the process has another.
static CALLED_AS: OnceLock<OsString> = OnceLock::new();

/// Classic random number generators, cut into exact streams.
#[derive(Parser)]
#[command(name = "leapstream", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Show no notices, warnings or progress
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

// Only the chosen command's options are built, which shows in the time of a short run.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Write a generator's numbers to a file or a pipe
    Generate(generate::Args),
    /// Write a file's numbers as 32-bit words in another format
    Convert(convert::Args),
    /// Check a file by generating it again, from its manifest or from a request
    Verify(verify::Args),
    /// Show the generators and the distributions
    List(list::Args),
    /// Describe a generator: its recurrence, period, streams and lattice
    Info(info::Args),
    /// Print the states at which streams start
    Streams(streams::Args),
    /// Print the draws for your own kernel, as a C header or as WGSL
    Include(include::Args),
    /// Run statistical tests, Diehard among them, on generators or a file
    Test(test::Args),
    /// Search streams for those that pass five tests at 15 lengths, as Kim and Lee did
    Screen(screen::Args),
    /// Show this machine's CPU backends and GPU adapters
    Devices(devices::Args),
    /// Draw a generator's numbers or a file's, as PNG or SVG
    Plot(plot::Args),
    /// Measure this machine, or set measured machines side by side
    Bench(bench::Args),
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Print the manual page, in roff
    Man(manual::Man),
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Done,
    /// A test or a comparison failed.
    Failed,
}

impl Outcome {
    fn of_check(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}

fn run(command: Command) -> Result<Outcome> {
    match command {
        Command::Generate(args) => generate::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::List(args) => list::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Streams(args) => streams::run(&args),
        Command::Include(args) => include::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Screen(args) => screen::run(&args),
        Command::Devices(args) => devices::run(&args),
        Command::Plot(args) => plot::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Completions(args) => args.run(),
        Command::Man(args) => args.run(),
    }
}

fn run_watched(command: Command) -> Result<Outcome> {
    signals::watch()?;
    let outcome = progress::watch_command(|| run(command))?;
    // A network disk may report a failed write only now.
    Output::stdout().open()?.finish()?;
    Ok(outcome)
}

/// Runs the program, and returns its exit status. Call it before the process starts any other thread.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    devices::hush_mesa();
    memory::share_heap_if_capped();
    let args = Vec::from_iter(args);
    CALLED_AS.get_or_init(|| args.first().cloned().unwrap_or_default());
    let cli = Cli::parse_from(args);
    console::set_quiet(cli.quiet);
    let outcome = run_watched(cli.command);
    // Any error after a signal is likely its work, such as an input that ends early.
    if signals::check().is_err() {
        signals::die(outcome.is_ok());
    }
    match outcome {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Failed) => 1,
        Err(error) => {
            console::error(&error);
            if error.is_bad_request() { 2 } else { 3 }
        }
    }
}
