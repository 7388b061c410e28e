//! `leapstream bench`.

mod compare;
mod constant;
mod cpu;
#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
mod gpu;
mod machine;
mod rate;
mod record;
mod score;
mod team;
mod trial;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use self::cpu::{CpuBench, Target};
use self::gpu::GpuBench;
use self::record::{Record, Row, Settings};
use self::score::Scores;
use self::trial::Trial;
use crate::cli::args::choice;
use crate::cli::{Outcome, console, progress, signals};
use crate::number::parse_size;
use crate::{Backend, Dist, Emit, Engine, Error, Generator, Preset, Result, parse_count};

const MAIN: [&str; 9] =
    ["vax", "minstd", "mmix", "mrg32k3a", "eicg", "hellekalek1995", "mt19937", "pcg32", "philox4x32"];

const EXAMPLES: &str = "\
Examples:
  leapstream bench
  leapstream bench --table
  leapstream bench mrg32k3a mt19937 --backend auto --dir /scratch
  leapstream bench --backend gpu
  leapstream bench --json > laptop.json
  leapstream bench --compare laptop.json server.json --chart speed.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Generators for the table, or `all` for the whole catalogue [default: the main ones]
    #[arg(value_name = "GENERATOR")]
    generators: Vec<String>,

    /// In the place of the scores, a row for each generator, backend and place; any choice among those implies it
    #[arg(long)]
    table: bool,

    /// Backends [default: every one here]
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = choice(Backend::ALL, Backend::name))]
    backend: Vec<Backend>,

    /// One GPU, by its number in `leapstream devices` or part of its name [default: every one]
    #[arg(long, value_name = "N|NAME")]
    device: Option<String>,

    /// Numbers of threads [default: 1, and one for each core]
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = parse_count)]
    threads: Vec<u64>,

    /// Where the CPU writes [default: cache,memory]
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    to: Vec<Target>,

    /// Measure files in this folder too
    #[arg(long)]
    dir: Option<PathBuf>,

    /// What is made of each value
    #[arg(long, value_name = "FORM", default_value = "scaled", ignore_case = true, value_parser = choice(Emit::ALL, Emit::name))]
    emit: Emit,

    /// Variates of this distribution, in the place of --emit
    #[arg(long, value_name = "NAME[:KEY=VALUE,..]", conflicts_with = "emit", value_parser = str::parse::<Dist>)]
    dist: Option<Dist>,

    /// With --backend gpu: interleave so many streams
    #[arg(long, value_name = "S", value_parser = parse_count)]
    streams: Option<u64>,

    /// The most bytes of one repeat to memory, to a file or on a GPU
    #[arg(long, value_name = "BYTES", default_value = "256MiB", value_parser = parse_size)]
    size: u64,

    /// How many of the fastest repeats must agree; their median is shown
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..=1000))]
    repeats: u32,

    /// Milliseconds that a repeat aims for; ten times that to a file
    #[arg(long, value_name = "MS", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=60_000))]
    time: u32,

    /// Print JSON: a record that --compare reads
    #[arg(long)]
    json: bool,

    /// Measure nothing, and set these records side by side
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Comparing",
        conflicts_with_all = ["table", "device", "dir", "emit", "dist", "streams", "size", "repeats", "time", "generators", "backend", "threads", "to"])]
    compare: Vec<PathBuf>,

    /// With --compare: draw each machine's best rates too, as .png or .svg
    #[arg(long, value_name = "FILE", help_heading = "Comparing")]
    chart: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Outcome> {
    if !args.compare.is_empty() {
        compare::run(&args.compare, args.chart.as_deref(), args.json)?;
        return Ok(Outcome::Done);
    }
    if args.chart.is_some() {
        return Err(Error::request("--chart draws records: save one with --json, and give it to --compare"));
    }
    if !(1 << 20..=1 << 40).contains(&args.size) {
        return Err(Error::request("--size must be from 1MiB to 1TiB"));
    }
    let generators = args.generators()?;
    let engines = args.engines()?;
    if args.streams.is_some() && !engines.is_empty() {
        return Err(Error::request("--streams is for the rows of a GPU; give --backend gpu"));
    }
    let targets = args.targets()?;
    let trial = args.trial();
    let mut record = Record::new(machine::describe(), args.settings());
    let mut gpus = args.gpus()?;
    record.machine.adapters = gpus.describe();
    if engines.is_empty() {
        progress::expect_shader();
    }
    if !args.json {
        console::print(record.heading())?;
    } else if io::stderr().is_terminal() {
        console::notice("measuring; the record comes at the end");
    }
    let shows_rows = args.is_table() && !args.json;
    let width = generators.iter().map(|generator| generator.name().len()).fold(10, usize::max);
    let mut cpu = CpuBench::new(&trial, args.dir.as_deref());
    let rows_of = |generator| engines.len() * targets.len() + gpus.rows_for(generator);
    let total: usize = generators.iter().map(rows_of).sum();
    progress::watch_rows(total as u64, |done| -> Result<()> {
        let mut add = |row: Row| {
            if shows_rows {
                let head = if record.rows.is_empty() { Row::head(width) } else { String::new() };
                console::print(head + &row.line(width))?;
            }
            record.rows.push(row);
            done.fetch_add(1, Relaxed);
            signals::check()
        };
        for generator in &generators {
            for engine in &engines {
                for &target in &targets {
                    add(cpu.measure(generator, engine, target)?)?;
                }
            }
            for row in gpus.measure(&trial, generator)? {
                add(row)?;
            }
        }
        Ok(())
    })?;
    if record.rows.is_empty() {
        gpus.insist()?;
        return Err(Error::request(
            "none of these generators has a shader; `leapstream list` shows which do",
        ));
    }
    record.set_limits(cpu.limits());
    match (args.json, args.is_table()) {
        (true, _) => console::print_json(&record.to_json()),
        (false, true) => console::print(record.footing()),
        (false, false) => console::print(record.scores()),
    }?;
    match record.doubt() {
        Some(doubt) if !args.is_table() && Scores::of(&record).cpu.is_none() => {
            return Err(Error::system(doubt));
        }
        Some(doubt) => console::warning(doubt),
        None => {}
    }
    Ok(Outcome::Done)
}

impl Args {
    /// Otherwise it measures the work of the scores.
    fn is_table(&self) -> bool {
        let chooses_rows =
            !(self.generators.is_empty() && self.backend.is_empty() && self.threads.is_empty());
        let chooses_place = !self.to.is_empty() || self.dir.is_some() || self.device.is_some();
        let chooses_items = self.emit != Emit::Scaled || self.dist.is_some() || self.streams.is_some();
        self.table || chooses_rows || chooses_place || chooses_items
    }

    fn trial(&self) -> Trial {
        Trial {
            emit: self.emit,
            dist: self.dist.clone(),
            streams: self.streams,
            size: self.size,
            repeats: self.repeats,
            time: Duration::from_millis(self.time.into()),
        }
    }

    fn settings(&self) -> Settings {
        Settings {
            emit: self.dist.as_ref().map_or(self.emit.to_string(), Dist::to_string),
            streams: self.streams,
            size: self.size,
            repeats: self.repeats,
            milliseconds: self.time,
            dir: self.dir.as_ref().map(|dir| dir.display().to_string()),
        }
    }

    fn generators(&self) -> Result<Vec<Generator>> {
        if self.generators.is_empty() {
            let names = if self.is_table() { &MAIN[..] } else { &score::WORK };
            return names.iter().map(|name| Generator::new(name)).collect();
        }
        let mut names = Vec::new();
        for name in &self.generators {
            if name.eq_ignore_ascii_case("all") {
                names.extend(Preset::all().filter_map(Preset::example));
            } else {
                names.push(name.clone());
            }
        }
        names.iter().map(|name| Generator::new(name)).collect()
    }

    fn engines(&self) -> Result<Vec<Engine>> {
        let backends = match self.backend.is_empty() && self.device.is_none() {
            _ if !self.is_table() => vec![Backend::Auto],
            true => Backend::on_this_cpu(),
            false => self.backend.clone(),
        };
        let mut threads: Vec<_> =
            self.threads.iter().map(|&threads| threads.try_into().unwrap_or(usize::MAX)).collect();
        if threads.is_empty() {
            threads = vec![1, Engine::default().threads()];
            threads.dedup();
        }
        let mut engines = Vec::new();
        for backend in backends.into_iter().filter(|&backend| backend != Backend::Gpu) {
            for &count in &threads {
                let engine = Engine::new(backend)?.with_monitor(signals::monitor());
                engines.push(engine.with_threads(count)?);
            }
        }
        Ok(engines)
    }

    fn targets(&self) -> Result<Vec<Target>> {
        if !self.is_table() {
            return Ok(vec![Target::Cache]);
        }
        let mut targets =
            if self.to.is_empty() { vec![Target::Cache, Target::Memory] } else { self.to.clone() };
        match (&self.dir, targets.contains(&Target::File)) {
            (Some(dir), _) if !dir.is_dir() => {
                return Err(Error::request(format!("--dir: {} is not a folder", dir.display())));
            }
            (Some(_), false) => targets.push(Target::File),
            (None, true) => {
                return Err(Error::request("--to file needs --dir, a folder on the disk to measure"));
            }
            _ => {}
        }
        Ok(targets)
    }

    /// Whether a GPU is asked for by name, so that having none is an error.
    fn needs_gpu(&self) -> bool {
        self.backend.contains(&Backend::Gpu) || self.device.is_some()
    }

    fn gpus(&self) -> Result<GpuBench> {
        if !self.backend.is_empty() && !self.needs_gpu() {
            return Ok(GpuBench::default());
        }
        GpuBench::open(self.device.as_deref(), self.needs_gpu())
    }
}
