//! The one list of a request's options. The program's flags, Python's keywords, a manifest's keys and
//! the name under which shards meet are all made from it.

use std::fmt::Display;

use num_bigint::{BigInt, BigUint};

use super::layout::Layout;
use super::shard::Shard;
use crate::encode::coding::Emit;
use crate::encode::dist::Dist;
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::number::{parse_count, parse_integer, parse_natural, parse_size};
use crate::spec::choose;

/// All that a [`Request`](super::Request) says besides its generator. `None` leaves the default. Each
/// field is described at the request's method of its name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the request's methods have them")]
pub struct RequestOptions {
    pub count: Option<u64>,
    pub size: Option<u64>,
    pub skip: Option<BigInt>,
    pub stream: Option<BigUint>,
    pub streams: Option<u64>,
    pub spacing: Option<BigUint>,
    pub substream: Option<BigUint>,
    pub leapfrog: Option<BigUint>,
    pub layout: Option<Layout>,
    pub emit: Option<Emit>,
    pub dist: Option<Dist>,
    pub format: Option<Format>,
    pub shard: Option<Shard>,
    pub allow_overlap: bool,
    /// An option that was given a negative number. A builder cannot fail, so the plan does.
    pub(crate) negative: Option<&'static str>,
}

impl RequestOptions {
    /// Whether a count or a size is given.
    #[cfg(feature = "analysis")]
    pub(crate) fn has_length(&self) -> bool {
        self.count.is_some() || self.size.is_some()
    }

    pub(super) fn natural(&mut self, name: &'static str, number: impl TryInto<BigUint>) -> Option<BigUint> {
        let natural = number.try_into().ok();
        if natural.is_none() {
            self.negative = Some(name);
        }
        natural
    }

    /// Refuses the text of a seed that does not suit these options.
    ///
    /// # Errors
    /// If each shard would draw its own random seed.
    pub fn check_seed(&self, seed: Option<&str>) -> Result<()> {
        if self.shard.is_some() && seed.is_some_and(|seed| seed.eq_ignore_ascii_case("random")) {
            refuse!(Options, "each shard would draw a different random seed; give all the same number");
        }
        Ok(())
    }
}

/// One option of a request, as text.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OptionSpec {
    /// In lower case, with underscores.
    pub name: &'static str,
    /// What stands for its value in a manual. A switch, which is `true` or `false`, has none.
    pub value_name: Option<&'static str>,
    /// A line for a manual.
    pub help: &'static str,
    /// Whether it says which values are read, rather than what is made of them.
    pub picks_values: bool,
    choices: fn() -> Vec<&'static str>,
    set: fn(&mut RequestOptions, &str) -> Result<()>,
    get: fn(&RequestOptions) -> Option<String>,
}

/// The row for a field that `$parse` reads and `Display` writes.
macro_rules! row {
    ($field:ident, $value_name:literal, $parse:expr, $help:literal) => {
        OptionSpec {
            name: stringify!($field),
            value_name: Some($value_name),
            help: $help,
            picks_values: false,
            choices: Vec::new,
            set: |options, text| $parse(text).map(|value| options.$field = Some(value)),
            get: |options| options.$field.as_ref().map(ToString::to_string),
        }
    };
}

impl OptionSpec {
    /// Every option, in the order of a manifest.
    #[rustfmt::skip]
    pub const ALL: &'static [Self] = &[
        row!(count, "N", parse_count,
            "Items in each stream, as 1000, 1e6, 4M or 2^20. With no count or size: endless, to a pipe"),
        row!(size, "BYTES", parse_size,
            "The length of the whole output, as 4GiB (or 4G) or 4GB"),
        row!(skip, "N", parse_integer,
            "Values to pass over in each stream; negative where the generator can run backwards").of_values(),
        row!(stream, "K", parse_natural,
            "The first stream [default: 0]").of_values(),
        row!(streams, "S", parse_count,
            "How many streams [default: 1]").of_values(),
        row!(spacing, "D", parse_natural,
            "The distance between the starts of streams [default: as `info` shows]").of_values(),
        row!(substream, "J", parse_natural,
            "The substream of each stream, for generators that have them").of_values(),
        row!(leapfrog, "K", parse_natural,
            "Read every K-th value [default: 1]").of_values(),
        row!(layout, "LAYOUT", str::parse,
            "How several streams are arranged; `files` needs {stream} in the name [default: blocks]")
            .among(|| names(Layout::ALL, Layout::name)),
        row!(emit, "FORM", str::parse,
            "What is made of each value [default: packed for values of under 32 bits, else scaled]")
            .among(|| names(Emit::ALL, Emit::name)),
        row!(dist, "NAME[:KEY=VALUE,..]", str::parse,
            "Variates instead, such as normal:sd=2 or gamma:shape=2.5; `leapstream list` shows all"),
        row!(format, "FORMAT", str::parse,
            "How items are written [default: by a name that ends in .npy, .txt, .csv or .hex, else binary]")
            .among(|| names(Format::ALL, Format::name)),
        row!(shard, "I/N|auto", str::parse,
            "Only part I of N, or that of this rank under MPI or Slurm, job arrays too. {shard} in the \
             name takes I; without it, the shards share one file"),
        Self {
            name: "allow_overlap",
            value_name: None,
            help: "Let streams share positions, or be related",
            picks_values: true,
            choices: Vec::new,
            set: |options, text| parse_switch(text).map(|on| options.allow_overlap = on),
            get: |options| Some(options.allow_overlap.to_string()),
        },
    ];

    const fn of_values(self) -> Self {
        Self { picks_values: true, ..self }
    }

    const fn among(self, choices: fn() -> Vec<&'static str>) -> Self {
        Self { choices, ..self }
    }

    /// The option of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn named(name: &str) -> Result<Self> {
        choose("option", name, Self::ALL, |option| option.name)
    }

    /// The names that its value can be; none if it is not a choice.
    pub(crate) fn choices(&self) -> Vec<&'static str> {
        (self.choices)()
    }

    /// Reads its value into `options`.
    ///
    /// # Errors
    /// If the text is not a value of this option.
    pub fn set(&self, options: &mut RequestOptions, text: impl Display) -> Result<()> {
        (self.set)(options, &text.to_string())
    }

    /// Its value, if it has one, in the one spelling that manifests keep.
    pub(crate) fn get(&self, options: &RequestOptions) -> Option<String> {
        (self.get)(options)
    }
}

fn names<T: Copy>(choices: &[T], name: fn(T) -> &'static str) -> Vec<&'static str> {
    choices.iter().copied().map(name).collect()
}

fn parse_switch(text: &str) -> Result<bool> {
    choose("setting", text, &[true, false], |on| if on { "true" } else { "false" })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `Debug` shows every field, so a field without a row cannot go unseen.
    #[test]
    fn every_field_has_a_row_that_reads_what_it_writes() {
        let samples = ["12", "1/3", "normal:mean=1,sd=2", "true"];
        let mut options = RequestOptions::default();
        for option in OptionSpec::ALL {
            let mut texts = samples.into_iter().chain(option.choices());
            let text = texts.find(|text| option.set(&mut options, text).is_ok());
            assert_eq!(option.get(&options).as_deref(), text, "{}", option.name);
        }
        // This field is no option.
        options.negative = Some("stream");
        let shown = format!("{options:?}");
        assert!(!shown.contains("None") && !shown.contains("false"), "{shown}");
    }
}
