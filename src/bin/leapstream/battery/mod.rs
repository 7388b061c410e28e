//! `--for`: what each outside battery reads, how much of it, and the advice on starting it.

mod commands;
mod input;
mod shell;

use std::path::Path;

use leapstream::{Format, ItemType, Layout, Plan, RequestOptions, Result, Shard};

use self::input::{BatteryInput, Place, numbered};
use crate::args::refusal;
use crate::console;

/// Diehard reads whole blocks of so many words.
const DIEHARD_BLOCK: u64 = 4096;
/// What its squeeze test reads of a good generator, and the size of Marsaglia's own files.
const DIEHARD_LEAST: u64 = 566 * DIEHARD_BLOCK;
const DIEHARD_CUSTOMARY: u64 = 700 * DIEHARD_BLOCK;
/// With a margin over what `dieharder -a` reads, which varies.
const DIEHARDER_ALL: u64 = 250_000_000_000 / 4;
const SMALL_CRUSH: u64 = 230_000_000;
/// A sequence of 10^6 bits. NIST SP 800-22 asks for 55 at least, to judge their p-values.
const NIST_SEQUENCE: u64 = 1_000_000 / 32;
const NIST_LEAST: u64 = 55 * NIST_SEQUENCE;
const NIST_CUSTOMARY: u64 = 100 * NIST_SEQUENCE;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Battery {
    Diehard,
    Dieharder,
    Practrand,
    Testu01,
    Nist,
}

impl Battery {
    fn name(self) -> &'static str {
        match self {
            Self::Diehard => "Diehard",
            Self::Dieharder => "dieharder",
            Self::Practrand => "PractRand",
            Self::Testu01 => "TestU01",
            Self::Nist => "NIST STS",
        }
    }

    /// The format that was `asked` for, if the battery reads it; else its usual one.
    pub fn format(self, asked: Option<Format>) -> Result<Format> {
        let formats: &[Format] = match self {
            Self::Diehard => &[Format::Binary, Format::DiehardAscii],
            Self::Dieharder => &[Format::Binary, Format::Dieharder],
            Self::Practrand => &[Format::Binary],
            Self::Testu01 => &[Format::BinaryBe],
            Self::Nist => &[Format::BinaryBe, Format::Bits],
        };
        match asked {
            Some(format) if !formats.contains(&format) => {
                let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
                Err(refusal(format!(
                    "{} reads {}, not {format}; leave out --format",
                    self.name(),
                    names.join(" or ")
                )))
            }
            _ => Ok(asked.unwrap_or(formats[0])),
        }
    }

    /// `given` with the battery's format, and its customary size if they have none.
    pub fn complete(battery: Option<Self>, given: &RequestOptions) -> Result<RequestOptions> {
        let mut options = given.clone();
        let Some(battery) = battery else { return Ok(options) };
        let customary = match battery {
            Self::Diehard => Some(DIEHARD_CUSTOMARY),
            Self::Nist => Some(NIST_CUSTOMARY),
            Self::Dieharder | Self::Practrand | Self::Testu01 => None,
        };
        if options.count.is_none() && options.size.is_none() {
            let has_a_file_each = options.layout == Some(Layout::Files);
            let sharing = if has_a_file_each { 1 } else { options.streams.unwrap_or(1).max(1) };
            options.count = customary.map(|words| words.div_ceil(sharing));
        }
        options.format = Some(battery.format(options.format)?);
        Ok(options)
    }

    /// Refuses a plan that the battery cannot judge, and advises on any other.
    pub fn prepare(self, plan: &Plan, path: Option<&Path>) -> Result<()> {
        if plan.item_type() != ItemType::U32 {
            return Err(refusal(format!(
                "{} judges 32-bit words, and these items are {}; use --emit scaled or packed, and no --dist",
                self.name(),
                plan.item_type()
            )));
        }
        match path {
            Some(pattern) if plan.layout() == Layout::Files => self.advise_on_first_file(plan, pattern),
            _ => self.advise_on_only_file(plan, path)?,
        }
        Ok(())
    }

    /// Says how to run the battery on so many `words`, and warns if they are too few.
    pub fn advise(self, format: Format, words: Option<u64>, path: Option<&Path>) {
        self.advise_at(format, words, &Place::of(path, self.needs_own_folder()));
    }

    /// Each stream has a file of its own, and each shard a run of streams.
    fn advise_on_first_file(self, plan: &Plan, pattern: &Path) {
        let index = plan.shard().map_or(0, Shard::index);
        let shards = plan.shard().map_or(1, Shard::count);
        let start = |index: u64| u128::from(index) * u128::from(plan.streams()) / u128::from(shards);
        if start(index) == start(index + 1) {
            return;
        }
        let stream = plan.first_stream() + start(index);
        let own_pattern = numbered(pattern, "{shard}", index);
        let first = numbered(&own_pattern, "{stream}", stream);
        console::notice(format_args!(
            "a battery takes one file at a time; {} is the first",
            shell::word(&first)
        ));
        self.advise(plan.format(), plan.count(), Some(&first));
    }

    /// The battery gets the whole output from files, and this shard's part from a pipe.
    fn advise_on_only_file(self, plan: &Plan, path: Option<&Path>) -> Result<()> {
        let place = Place::of(path, self.needs_own_folder());
        if plan.count().is_none() && place.input.is_file() {
            return Err(refusal(format!(
                "no size is customary for {}; give --size, or put a pipe in place of the file: {}",
                self.name(),
                self.command(plan.format(), None, &BatteryInput::own_output())
            )));
        }
        let format = plan.format();
        let whole = plan.count().map(|count| count * plan.streams());
        let pattern = path.filter(|path| path.to_string_lossy().contains("{shard}"));
        let shards = plan.shard().map_or(1, Shard::count);
        match (shards, pattern) {
            (1, Some(pattern)) => self.advise(format, whole, Some(&numbered(pattern, "{shard}", 0))),
            (_, Some(pattern)) => {
                self.advise_at(format, whole, &Place::of_shards(pattern, shards, self.needs_own_folder()));
            }
            (1, None) => self.advise_at(format, whole, &place),
            _ if path.is_some() && place.input.is_file() => self.advise_at(format, whole, &place),
            _ if matches!(format, Format::Dieharder | Format::DiehardAscii) => {
                console::warning(format_args!(
                    "{} cannot read one shard of the format {format}; write all shards to one file with -o",
                    self.name()
                ))
            }
            _ => self.advise_at(format, plan.items(), &place),
        }
        Ok(())
    }

    fn advise_at(self, format: Format, words: Option<u64>, place: &Place) {
        let name = self.name();
        if let Some(words) = words {
            let fewest = self.fewest_words(&place.input);
            if words < fewest {
                return console::warning(format_args!(
                    "{words} words are too short for {name}, which cannot give any result; give it {fewest} at least"
                ));
            }
            self.doubt_size(words);
        }
        let folder = if self.needs_own_folder() { " in its own folder" } else { "" };
        let posix = self.command(format, words, &place.input);
        let (shell, command) = match self.cmd_command(format, words, &place.input) {
            _ if !cfg!(windows) => ("", posix),
            Some(command) => (" from cmd.exe", command),
            None => (" from a POSIX shell such as Git Bash", posix),
        };
        console::notice(format_args!("to run {name}{shell}{folder}{}: {command}", place.occasion));
    }

    /// Says what `words` are too few for, and what comes of it.
    fn doubt_size(self, words: u64) {
        let shortage = match self {
            Self::Diehard if words < DIEHARD_LEAST => format!(
                "Diehard, which reads {DIEHARD_LEAST} or more, so some tests are left out; \
                 the customary file has {} bytes",
                4 * DIEHARD_CUSTOMARY
            ),
            Self::Diehard if !words.is_multiple_of(DIEHARD_BLOCK) => {
                return console::notice(format_args!(
                    "Diehard reads whole blocks of {DIEHARD_BLOCK} words, so not the last {}",
                    words % DIEHARD_BLOCK
                ));
            }
            Self::Dieharder if words < DIEHARDER_ALL => format!(
                "dieharder -a, which reads over 200 GB. It stops when a pipe ends, and replays a file, so that \
                 good generators fail; give it endless binary: {}",
                self.command(Format::Binary, None, &BatteryInput::own_output())
            ),
            Self::Testu01 if words < SMALL_CRUSH => {
                format!("TestU01's SmallCrush, which reads about {SMALL_CRUSH}, so the command runs Rabbit")
            }
            Self::Nist if words < NIST_LEAST => {
                format!("NIST STS, which needs 55 sequences of 1000000 bits, or {NIST_LEAST} words")
            }
            _ => return,
        };
        console::warning(format_args!("{words} words are too short for {shortage}"));
    }
}
