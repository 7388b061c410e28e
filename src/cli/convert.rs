//! `leapstream convert`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::args::{OutputArgs, choice};
use super::battery::{Battery, Words};
use super::input_args::InputArgs;
use super::{Outcome, console, signals};
use crate::{Engine, Format, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream convert draws.txt -o draws.bin
  leapstream convert results.csv --column u --for diehard -o u.bin
  leapstream convert rand.txt --range 32768 --format npy -o rand.npy
  leapstream convert noise.bin --debias -o fair.bin
  zcat draws.txt.gz | leapstream convert - | dieharder -g 200 -a";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to read, or - for standard input
    #[arg(default_value = "-")]
    input: PathBuf,

    #[command(flatten)]
    output: OutputArgs,

    /// The format to write [default: by a name that ends in .npy, .txt, .csv or .hex, else binary]
    #[arg(long, visible_alias = "to", ignore_case = true, value_parser = choice(Format::ALL, Format::name), help_heading = "Output")]
    format: Option<Format>,

    /// Write what this battery reads, and print the command that runs it
    #[arg(long = "for", value_name = "BATTERY", ignore_case = true, help_heading = "Output")]
    battery: Option<Battery>,

    #[command(flatten)]
    reading: InputArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let output = args.output.output();
    let format = Battery::format(args.battery, args.format, output.path())?.unwrap_or_default();
    if args.input.as_os_str() == "-" && io::stdin().is_terminal() {
        let keys = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };
        console::notice(format_args!("reading numbers from the terminal; end them with {keys}"));
    }
    let monitor = signals::monitor();
    let mut input = args.reading.open(&args.input)?;
    let mut file = output.open()?;
    let summary = Engine::default().with_monitor(monitor).convert(&mut input, format, &mut file)?;
    signals::check()?;
    let notices = input.notices();
    // The output may take its place, and Windows cannot replace a file that is open.
    drop(input);
    let battery = args.battery.filter(|_| !summary.closed);
    battery.map_or(Ok(()), |battery| battery.check_length(monitor.items()))?;
    file.finish()?;

    notices.iter().for_each(console::message);
    if !summary.closed {
        console::status(format_args!(
            "wrote {} words as {format}, in {} bytes",
            monitor.items(),
            summary.bytes
        ));
    }
    if let Some(battery) = battery {
        battery.advise(Words { format, count: Some(monitor.items()), are_paired: false }, output.path())?;
    }
    Ok(Outcome::Done)
}
