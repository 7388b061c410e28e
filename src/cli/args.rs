//! The options that commands share.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{console, signals, text_file};
use crate::{Backend, Engine, Error, Generator, Output, Result, parse_count};

const MOST_STATE_BYTES: u64 = 1 << 20;

/// A parser of a named choice, in any letter case, that help and completions can list.
pub fn choice<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + std::str::FromStr<Err = Error>,
{
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(|text| text.parse::<T>())
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Seeding")]
pub struct SeedArgs {
    /// A seed for the generator's own rule, or `random` for one from the system
    #[arg(long, value_name = "N[,N..]", allow_hyphen_values = true)]
    pub seed: Option<String>,

    /// The raw state, oldest word first, or one as R, Python, NumPy or C++ prints it; one number fills every
    /// word. @FILE reads it from a file
    #[arg(long, value_name = "A,B,..|@FILE", allow_hyphen_values = true, conflicts_with = "seed")]
    pub state: Option<String>,
}

impl SeedArgs {
    pub fn is_random(&self) -> bool {
        self.seed.as_ref().is_some_and(|seed| seed.eq_ignore_ascii_case("random"))
    }

    /// The file that holds the state.
    pub fn file(&self) -> Option<&Path> {
        self.state.as_ref()?.strip_prefix('@').map(Path::new)
    }

    pub fn generator(&self, name: &str) -> Result<Generator> {
        console::check_not_stdout(self.file())?;
        let from_file =
            self.file().map(|path| text_file::read(path, "a state", MOST_STATE_BYTES)).transpose()?;
        let state = from_file.as_deref().or(self.state.as_deref());
        let generator = match Generator::parse(name, self.seed.as_deref(), state) {
            Ok(generator) => generator,
            Err(_) if Path::new(name).is_file() => {
                let hint = "test and plot read a file by --file, verify takes it first, and file:PATH is a generator";
                return Err(Error::request(format!("{name} is a file, not a generator; {hint}")));
            }
            Err(error) => return Err(error),
        };
        console::check_not_stdout(generator.recording())?;
        if self.is_random()
            && let Some(seed) = generator.seed()
        {
            for number in seed {
                // Even under --quiet: without it the run cannot be repeated.
                console::always(format_args!("note: the seed is {number}"));
            }
        }
        Ok(generator)
    }
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Speed (never changes a byte)")]
pub struct EngineArgs {
    /// Where to compute; `auto` is the best instruction set of this CPU
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = choice(Backend::ALL, Backend::name))]
    pub backend: Backend,

    /// The GPU, by its number in `leapstream devices` or part of its name; implies --backend gpu
    #[arg(long, value_name = "N|NAME")]
    pub device: Option<String>,

    /// How many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    pub threads: Option<u64>,

    #[arg(skip)]
    opened: OnceLock<Engine>,
}

impl EngineArgs {
    /// All callers share one, so that a GPU is opened and announced once.
    pub fn engine(&self) -> Result<Engine> {
        if let Some(engine) = self.opened.get() {
            return Ok(engine.clone());
        }
        let engine = self.open()?;
        Ok(self.opened.get_or_init(|| engine).clone())
    }

    fn open(&self) -> Result<Engine> {
        let engine = Engine::select(self.backend, self.device.as_deref())?.with_monitor(signals::monitor());
        engine.notices().iter().for_each(console::message);
        if engine.backend() == Backend::Gpu {
            super::progress::expect_shader();
        }
        match self.threads {
            Some(threads) => engine.with_threads(threads.try_into().unwrap_or(usize::MAX)),
            None => Ok(engine),
        }
    }
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The file to write, which appears only when whole [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Wait until the bytes are on the disk
    #[arg(long)]
    pub sync: bool,

    /// Write a drive though it holds a file system or a partition table
    #[arg(long)]
    pub overwrite: bool,
}

impl OutputArgs {
    pub fn output(&self) -> Output {
        let output = match &self.output {
            Some(path) if path.as_os_str() != "-" => Output::file(path),
            _ => Output::stdout(),
        };
        output.sync(self.sync).overwrite(self.overwrite)
    }
}
