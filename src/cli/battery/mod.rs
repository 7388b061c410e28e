//! `--for`: what each outside battery reads, how much of it, and the advice on starting it.

mod commands;
mod input;
mod shell;

use std::path::Path;

use self::input::{BatteryInput, Place, numbered};
use crate::cli::console;
use crate::{Emit, Error, Format, Generator, ItemType, Layout, Plan, RequestOptions, Result, Shard};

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

/// What a battery is given.
#[derive(Clone, Copy)]
pub struct Words {
    pub format: Format,
    /// The number of 32-bit words; `None` for an endless pipe.
    pub count: Option<u64>,
    /// Whether each two are one value of 64 bits.
    pub are_paired: bool,
}

impl Words {
    /// The words in the first `items` items of a plan.
    fn of(plan: &Plan, items: Option<u64>) -> Self {
        let are_paired = plan.item_type() == ItemType::U64;
        let count = items.map(|items| items.saturating_mul(1 + u64::from(are_paired)));
        Self { format: plan.format(), count, are_paired }
    }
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

    /// The format that was `asked` for, or else that of the file's name, or else the battery's usual one. A battery
    /// must be able to read it.
    pub fn format(
        battery: Option<Self>,
        asked: Option<Format>,
        path: Option<&Path>,
    ) -> Result<Option<Format>> {
        let of_name = path.and_then(Format::of_name);
        let Some(battery) = battery else { return Ok(asked.or(of_name)) };
        let formats: &[Format] = match battery {
            Self::Diehard => &[Format::Binary, Format::DiehardAscii],
            Self::Dieharder => &[Format::Binary, Format::Dieharder],
            Self::Practrand => &[Format::Binary],
            Self::Testu01 => &[Format::BinaryBe],
            Self::Nist => &[Format::BinaryBe, Format::Bits],
        };
        let own_text = formats.get(1).copied().filter(|_| of_name == Some(Format::Text));
        let format = asked.or(own_text).or(of_name).unwrap_or(formats[0]);
        if !formats.contains(&format) {
            let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
            let remedy = if asked.is_some() { "leave out --format" } else { "give the file another name" };
            return Err(Error::request(format!(
                "{} reads {}, not {format}; {remedy}",
                battery.name(),
                names.join(" or ")
            )));
        }
        Ok(Some(format))
    }

    /// `given` with the format for `path`. A battery gets every bit of the generator, and its customary size, unless
    /// they say otherwise.
    pub fn complete(
        battery: Option<Self>,
        given: &RequestOptions,
        generator: &Generator,
        path: Option<&Path>,
    ) -> Result<RequestOptions> {
        let mut options = given.clone();
        options.format = Self::format(battery, options.format, path)?;
        let Some(battery) = battery else { return Ok(options) };
        if options.dist.is_none() {
            options.emit.get_or_insert(if battery.reads_values_of(generator) {
                Emit::Raw
            } else {
                Emit::Packed
            });
        }
        let customary = match battery {
            Self::Diehard => Some(DIEHARD_CUSTOMARY),
            Self::Nist => Some(NIST_CUSTOMARY),
            Self::Dieharder | Self::Practrand | Self::Testu01 => None,
        };
        if !options.has_length() {
            let has_a_file_each = options.layout == Some(Layout::Files);
            let sharing = if has_a_file_each { 1 } else { options.streams.unwrap_or(1).max(1) };
            options.count = customary.map(|words| words.div_ceil(sharing));
        }
        Ok(options)
    }

    /// Whether it reads the generator's values whole, as 64 bits.
    fn reads_values_of(self, generator: &Generator) -> bool {
        self == Self::Practrand && generator.range() == 1 << 64
    }

    /// Refuses a plan that the battery cannot judge, and advises on any other.
    pub fn prepare(self, plan: &Plan, path: Option<&Path>) -> Result<()> {
        let has_whole_values =
            self.reads_values_of(plan.generator()) && plan.options().emit == Some(Emit::Raw);
        if plan.item_type() != ItemType::U32 && !has_whole_values {
            return Err(Error::request(format!(
                "{} judges 32-bit words, and these items are {}; leave out --emit and --dist",
                self.name(),
                plan.item_type()
            )));
        }
        match path {
            Some(pattern) if plan.layout() == Layout::Files => self.advise_on_first_file(plan, pattern),
            _ => self.advise_on_only_file(plan, path),
        }
    }

    /// Says how to run the battery on the words, unless they are too few for it.
    pub fn advise(self, words: Words, path: Option<&Path>) -> Result<()> {
        self.advise_at(words, &Place::of(path, self.needs_own_folder()))
    }

    /// Refuses so few words that the battery could give no result.
    pub fn check_length(self, words: u64) -> Result<()> {
        let fewest = self.fewest_words();
        if words < fewest {
            return Err(Error::request(format!(
                "{words} words are too short for {}, which cannot give any result; give it {fewest} at least, or leave out --for",
                self.name()
            )));
        }
        Ok(())
    }

    /// Each stream has a file of its own, and each shard a run of streams.
    fn advise_on_first_file(self, plan: &Plan, pattern: &Path) -> Result<()> {
        let index = plan.shard().map_or(0, Shard::index);
        let shards = plan.shard().map_or(1, Shard::count);
        let start = |index: u64| u128::from(index) * u128::from(plan.streams()) / u128::from(shards);
        if start(index) == start(index + 1) {
            return Ok(());
        }
        let stream = plan.first_stream() + start(index);
        let own_pattern = numbered(pattern, "{shard}", index);
        let first = numbered(&own_pattern, "{stream}", stream);
        console::notice(format_args!(
            "a battery takes one file at a time; {} is the first",
            shell::word(&first)
        ));
        self.advise(Words::of(plan, plan.count()), Some(&first))
    }

    /// The battery gets the whole output from files, and this shard's part from a pipe.
    fn advise_on_only_file(self, plan: &Plan, path: Option<&Path>) -> Result<()> {
        let place = Place::of(path, self.needs_own_folder());
        if plan.count().is_none() && place.input.is_file() {
            return Err(Error::request(format!(
                "no size is customary for {}; give --size, or put a pipe in place of the file: {}",
                self.name(),
                self.command(Words::of(plan, None), &BatteryInput::own_output())
            )));
        }
        let whole = Words::of(plan, plan.count().map(|count| count * plan.streams()));
        let pattern = path.filter(|path| path.to_string_lossy().contains("{shard}"));
        let shards = plan.shard().map_or(1, Shard::count);
        match (shards, pattern) {
            (1, Some(pattern)) => self.advise(whole, Some(&numbered(pattern, "{shard}", 0))),
            (_, Some(pattern)) => {
                self.advise_at(whole, &Place::of_shards(pattern, shards, self.needs_own_folder()))
            }
            (1, None) => self.advise_at(whole, &place),
            _ if path.is_some() && place.input.is_file() => self.advise_at(whole, &place),
            _ if matches!(whole.format, Format::Dieharder | Format::DiehardAscii) => {
                Err(Error::request(format!(
                    "{} cannot read one shard of the format {}; write all shards to one file with -o",
                    self.name(),
                    whole.format
                )))
            }
            _ => self.advise_at(Words::of(plan, plan.items()), &place),
        }
    }

    fn advise_at(self, words: Words, place: &Place) -> Result<()> {
        let name = self.name();
        if let Some(count) = words.count {
            self.check_length(count)?;
            self.doubt_size(count);
        }
        let folder = if self.needs_own_folder() { " in its own folder" } else { "" };
        let posix = self.command(words, &place.input);
        let (shell, command) = match self.cmd_command(words, &place.input) {
            _ if !cfg!(windows) => ("", posix),
            Some(command) => (" from cmd.exe", command),
            None => (" from a POSIX shell such as Git Bash", posix),
        };
        console::notice(format_args!("to run {name}{shell}{folder}{}: {command}", place.occasion));
        Ok(())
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
            Self::Dieharder if words < DIEHARDER_ALL => {
                "all of dieharder -a, which reads over 200 GB, so it stops where they end".to_owned()
            }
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
