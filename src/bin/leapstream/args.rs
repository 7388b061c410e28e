//! The options that commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
pub use leapstream::parse_natural;
use leapstream::{
    Backend, BigInt, BigUint, Dist, Emit, Engine, Error, ErrorKind, Format, Generator, Layout, Output,
    Request, Result, parse_count, parse_integer, parse_size,
};

use crate::{console, signals};

pub fn refusal(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Request, message)
}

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

    /// The raw state, oldest word first; one number fills every word
    #[arg(long, value_name = "A,B,..", allow_hyphen_values = true, conflicts_with = "seed")]
    pub state: Option<String>,
}

impl SeedArgs {
    pub fn is_random(&self) -> bool {
        self.seed.as_ref().is_some_and(|seed| seed.eq_ignore_ascii_case("random"))
    }

    pub fn generator(&self, name: &str) -> Result<Generator> {
        let generator = Generator::parse(name, self.seed.as_deref(), self.state.as_deref()).map_err(|error| {
            let hint = "test and plot read a file by --file, verify takes it first, and file:PATH is a generator";
            if Path::new(name).is_file() { refusal(format!("{name} is a file, not a generator; {hint}")) } else { error }
        })?;
        console::spare(generator.recording())?;
        // Even under --quiet: without it the run cannot be repeated.
        for seed in generator.seed().filter(|_| self.is_random()).into_iter().flatten() {
            console::always(format_args!("note: the seed is {seed}"));
        }
        Ok(generator)
    }
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Streams")]
pub struct StreamArgs {
    /// Values to pass over in each stream; negative where the generator can run backwards
    #[arg(long, value_name = "N", value_parser = parse_integer, allow_hyphen_values = true)]
    pub skip: Option<BigInt>,

    /// The first stream [default: 0]
    #[arg(long, value_name = "K", value_parser = parse_natural, allow_negative_numbers = true)]
    pub stream: Option<BigUint>,

    /// How many streams [default: 1]
    #[arg(long, value_name = "S", value_parser = parse_count, allow_negative_numbers = true)]
    pub streams: Option<u64>,

    /// The distance between the starts of streams [default: as `info` shows]
    #[arg(long, value_name = "D", value_parser = parse_natural, allow_negative_numbers = true)]
    pub spacing: Option<BigUint>,

    /// The substream of each stream, for generators that have them
    #[arg(long, value_name = "J", value_parser = parse_natural, allow_negative_numbers = true)]
    pub substream: Option<BigUint>,

    /// Read every K-th value [default: 1]
    #[arg(long, value_name = "K", value_parser = parse_natural, allow_negative_numbers = true)]
    pub leapfrog: Option<BigUint>,

    /// Let streams share positions
    #[arg(long)]
    pub allow_overlap: bool,
}

/// `request` with an option, if that is given.
pub fn given<T: Clone>(
    request: Request,
    option: &Option<T>,
    set: impl FnOnce(Request, T) -> Request,
) -> Request {
    match option {
        Some(value) => set(request, value.clone()),
        None => request,
    }
}

impl StreamArgs {
    pub fn request(&self, generator: &Generator) -> Request {
        let request = Request::new(generator).allow_overlap(self.allow_overlap);
        let request = given(request, &self.skip, Request::skip);
        let request = given(request, &self.stream, Request::stream);
        let request = given(request, &self.streams, Request::streams);
        let request = given(request, &self.spacing, Request::spacing);
        let request = given(request, &self.substream, Request::substream);
        given(request, &self.leapfrog, Request::leapfrog)
    }
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Items")]
pub struct ItemArgs {
    /// Items in each stream, as 1000, 1e6, 4M or 2^20. Without this or --size: endless, to a pipe
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    pub count: Option<u64>,

    /// The length of the whole output, as 4GiB (or 4G) or 4GB
    #[arg(long, value_name = "BYTES", value_parser = parse_size, allow_negative_numbers = true, conflicts_with = "count")]
    pub size: Option<u64>,

    /// What is made of each value [default: scaled]
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = choice(Emit::ALL, Emit::name))]
    pub emit: Option<Emit>,

    /// Variates instead: uniform:low=,high= exponential:rate= normal:mean=,sd=[,method=km] binomial:n=,p= integer:low=,high=
    #[arg(long, value_name = "NAME[:KEY=VALUE,..]")]
    pub dist: Option<Dist>,

    /// How items are written [default: binary]
    #[arg(long, ignore_case = true, value_parser = choice(Format::ALL, Format::name))]
    pub format: Option<Format>,

    /// How several streams are arranged; `files` needs {stream} in the name [default: blocks]
    #[arg(long, ignore_case = true, value_parser = choice(Layout::ALL, Layout::name))]
    pub layout: Option<Layout>,
}

impl ItemArgs {
    pub fn apply(&self, request: Request) -> Request {
        let request = given(request, &self.count, Request::count);
        let request = given(request, &self.size, Request::size);
        let request = given(request, &self.emit, Request::emit);
        let request = given(request, &self.dist, Request::dist);
        let request = given(request, &self.format, Request::format);
        given(request, &self.layout, Request::layout)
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
}

impl EngineArgs {
    pub fn engine(&self) -> Result<Engine> {
        let engine =
            crate::devices::engine(self.backend, self.device.as_deref())?.with_monitor(signals::monitor());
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
}

impl OutputArgs {
    /// A name never picks the format, so one that suggests another draws a notice.
    pub fn doubt_name(&self, format: Option<Format>) {
        let extension =
            self.output.as_ref().and_then(|path| Some(path.extension()?.to_str()?.to_ascii_lowercase()));
        let suggested = match extension.as_deref().filter(|_| format.is_none()) {
            Some("npy") => Format::Npy,
            Some("txt" | "csv") => Format::Text,
            Some("hex") => Format::Hex,
            _ => return,
        };
        console::notice(format_args!(
            "the file gets binary, whatever its name; give --format {suggested} for that"
        ));
    }

    pub fn output(&self) -> Output {
        self.output
            .as_ref()
            .filter(|path| path.as_os_str() != "-")
            .map_or_else(Output::stdout, Output::file)
            .sync(self.sync)
    }
}
