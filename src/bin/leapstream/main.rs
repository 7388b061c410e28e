//! The `leapstream` program: a thin file for each command, over the library.

mod args;
mod battery;
mod bench;
mod console;
mod convert;
mod data_args;
mod devices;
mod forecast;
mod generate;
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

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use leapstream::{ErrorKind, Output, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream generate mrg32k3a --size 4GiB -o mrg.bin
  leapstream generate minstd --count 5 --emit f64 --format text
  leapstream generate eicg61 | dieharder -g 200 -a
  leapstream info mrg32k3a

Exit status: 0 done, 1 a test or comparison failed, 2 the request is wrong, 3 the system failed.";

/// Classic random number generators, cut into exact substreams.
#[derive(Parser)]
#[command(name = "leapstream", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Show no notices, warnings or progress
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Generate(generate::Args),
    Convert(convert::Args),
    Verify(verify::Args),
    List(list::Args),
    Info(info::Args),
    Streams(streams::Args),
    Test(test::Args),
    Screen(screen::Args),
    Devices(devices::Args),
    Plot(plot::Args),
    Bench(bench::Args),
    Completions(manual::Completions),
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

fn main() -> ExitCode {
    devices::hush_mesa();
    memory::share_heap_if_capped();
    let cli = Cli::parse();
    console::set_quiet(cli.quiet);
    let outcome = run_watched(cli.command);
    // Any error after a signal is likely its work, such as an input that ends early.
    if signals::check().is_err() {
        signals::die(outcome.is_ok());
    }
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Err(error) => {
            console::error(&error);
            ExitCode::from(if error.kind() == ErrorKind::Request { 2 } else { 3 })
        }
    }
}
