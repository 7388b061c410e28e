//! `leapstream generate`.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::HumanBytes;

use super::args::{EngineArgs, OutputArgs, SeedArgs, choice};
use super::battery::Battery;
use super::request_args::RequestArgs;
use super::{Outcome, console, progress};
use crate::{Engine, Io, Request, Result, Summary};

const EXAMPLES: &str = "\
Examples:
  leapstream generate mrg32k3a --size 4GiB -o mrg.bin
  leapstream generate minstd --seed 42 --count 5 --emit raw --format text
  leapstream generate lcg:m=2^48,a=25214903917,c=11 --skip 10^12 --count 1M -o lcg.bin
  leapstream generate mrg32k3a --streams 8 --count 1M --dist normal --format npy -o normal.npy
  leapstream generate mrg32k3a --streams 4 --count 1M --layout files -o 'stream-{stream}.bin'
  leapstream generate kiss99 --for diehard --manifest -o kiss.bin
  leapstream generate eicg61 | dieharder -g 200 -a";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A name from `leapstream list`, with any parameters: mrg32k3a, or lcg:m=2^31-1,a=16807,c=0
    generator: String,

    #[command(flatten)]
    request: RequestArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Write what this battery reads, in its customary size, and print the command that runs it
    #[arg(long = "for", value_name = "BATTERY", ignore_case = true, help_heading = "Output")]
    battery: Option<Battery>,

    /// Also write FILE.json, with the request and a hash, for `leapstream verify`
    #[arg(long, help_heading = "Output")]
    manifest: bool,

    #[command(flatten)]
    seed: SeedArgs,

    #[command(flatten)]
    engine: EngineArgs,

    /// How a file is written
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = choice(Io::ALL, Io::name))]
    io: Io,
}

pub fn run(args: &Args) -> Result<Outcome> {
    args.request.check_seed(args.seed.seed.as_deref())?;
    let generator = args.seed.generator(&args.generator)?;
    if !generator.can_jump() && (args.request.skip.is_some() || args.request.stream.is_some()) {
        console::notice("stepping to the start, as these parameters have no jump");
    }
    let output = args.output.output().io(args.io);
    let options = Battery::complete(args.battery, &args.request, &generator, output.path())?;
    let has_length = options.has_length();
    let request = Request::with_options(&generator, options);
    let plan = match output.drive_len() {
        Some(len) if !has_length => request.filling(len)?.plan(),
        _ => request.plan(),
    }?;
    let engine = args.engine.engine()?;
    args.seed.file().map_or(Ok(()), |file| output.check_distinct_from(file))?;
    console::advise(&plan);
    if let Some(battery) = args.battery {
        battery.prepare(&plan, output.path())?;
    }

    let to_terminal = output.path().is_none() && io::stdout().is_terminal();
    let started = Instant::now();
    let write = if args.manifest { Engine::write_with_manifests } else { Engine::write };
    let summary = progress::watch(&plan, !to_terminal, || write(&engine, &plan, &output))?;
    if !summary.closed && !to_terminal {
        console::status(closing_line(&summary, started.elapsed(), &engine));
    }
    if summary.shards_missing > 0 {
        console::notice(format_args!(
            "the file appears when the last shard is done; {} to go. All need the same options, and meet in the \
             folder *.unfinished beside it. For a file each, put {{shard}} in the name",
            summary.shards_missing
        ));
    }
    Ok(Outcome::Done)
}

fn closing_line(summary: &Summary, time: Duration, engine: &Engine) -> String {
    let bytes = summary.bytes;
    let seconds = time.as_secs_f64();
    let size = if bytes < 1024 { String::new() } else { format!(" ({})", HumanBytes(bytes)) };
    let rate = bytes as f64 / seconds / 1e6;
    let rate = if rate < 1000.0 { format!("{rate:.1} MB/s") } else { format!("{:.2} GB/s", rate / 1000.0) };
    format!("wrote {bytes} bytes{size} in {seconds:.3} s: {rate} on {}", engine.label())
}
