//! `leapstream plot`.

use std::path::Path;

use clap::ValueEnum;

use super::args::{OutputArgs, choice};
use super::data_args::{DataArgs, Subject, advise};
use super::{Outcome, console, progress};
use crate::number::brief;
use crate::plot::{Count, ImageFormat, Picture, Zoom};
use crate::quality::{Battery, Data, Test};
use crate::spectral::Lattice;
use crate::{
    BigInt, BigUint, Dist, Emit, Error, Generator, RequestOptions, Result, parse_count, parse_natural,
};

const EXAMPLES: &str = "\
Examples:
  leapstream plot triples randu -o randu.png
  leapstream plot pairs mmix --zoom auto -o lattice.svg
  leapstream plot pairs minstd --streams 2 --spacing 1000000 -o streams.png
  leapstream plot pairs sobol --stream 3 --against 17 -o dimensions.png
  leapstream plot histogram mrg32k3a --dist normal -o normal.png
  leapstream plot bitmap --file numbers.bin -o bits.png
  leapstream plot bit-balance --file adc.txt --bits 12 -o balance.png";

/// The points that a scatter plot aims at, and the most values that it reads unasked to find them.
const POINTS: u64 = 10_000;
const LONGEST_SEARCH: u64 = 1 << 28;
/// The points that such a search must be likely to find.
const FEWEST_POINTS: u64 = 10;
/// A power of two, at which quasi-random points are most even.
const STREAM_PAIRS: u64 = 4096;
/// The default sample of a histogram and of autocorrelations, as in `test`.
const SAMPLE: u64 = 1 << 18;
/// The default sample of the bit balance, in words, as in `test`.
const BALANCE_SAMPLE: u64 = 1 << 21;
/// A square of bits.
const BITMAP_WORDS: u64 = 8192;
const DEFAULT_BINS: usize = 64;
const DEFAULT_LAGS: usize = 20;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// Successive pairs in the unit square
    Pairs,
    /// Successive triples, turned so that their planes show
    Triples,
    /// Variates against the density of --dist
    Histogram,
    /// Sample autocorrelations, with their bands
    Autocorrelation,
    /// The p-values of `leapstream test`
    #[value(alias = "pvalues")]
    PValues,
    /// The bits of the words
    Bitmap,
    /// The share of ones at each bit, with its band
    #[value(aliases = ["bits", "balance"])]
    BitBalance,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to draw
    #[arg(ignore_case = true)]
    kind: Kind,

    /// A name from `leapstream list`, with any parameters
    generator: Option<String>,

    /// The items to read, of all streams together [default: what suits the picture]
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    count: Option<u64>,

    /// For pairs: only those below W and H, such as 0.001 or 0.001,1. `auto` suits an LCG's lattice
    #[arg(long, value_name = "W[,H]|auto", allow_negative_numbers = true)]
    zoom: Option<String>,

    /// For pairs: draw --stream against this other stream, at the same places [default for sobol: the next]
    #[arg(long, value_name = "K", value_parser = parse_natural, allow_negative_numbers = true)]
    against: Option<BigUint>,

    /// For histogram: the distribution, as `generate` takes it [default: uniform]
    #[arg(long, value_name = "NAME[:KEY=VALUE,..]")]
    dist: Option<Dist>,

    /// For histogram: the most bins [default: 64]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    bins: Option<usize>,

    /// For autocorrelation: the last lag [default: 20]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    lags: Option<usize>,

    /// For p-values: the tests to run [default: those of samples that the data suffices for]
    #[arg(long, value_name = "NAME,..", value_delimiter = ',')]
    tests: Vec<String>,

    #[command(flatten)]
    output: OutputArgs,

    /// The kind of file [default: by the ending of its name; png on standard output]
    #[arg(long, ignore_case = true, value_parser = choice(ImageFormat::ALL, ImageFormat::name), help_heading = "Output")]
    format: Option<ImageFormat>,

    #[command(flatten)]
    data: DataArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    args.check_options()?;
    let output = args.output.output();
    let format = args.format.map_or_else(|| format_of(output.path()), Ok)?;
    let subject = args.data.subject(args.generator.as_deref())?;
    for input in subject.path.as_deref().into_iter().chain(args.data.seed.file()) {
        output.check_distinct_from(input)?;
    }
    let file = output.open()?;
    if let ImageFormat::Png = format {
        file.check_binary().map_err(|_| Error::request("a terminal cannot show a PNG; give -o FILE.png"))?;
    }
    let pool = args.data.engine.engine()?.thread_pool()?;
    let picture =
        progress::watch_items(args.count, args.data.file.is_none(), || pool.install(|| args.draw(&subject)));
    advise(&subject.data);
    console::save(&picture?.encode(format)?, file)?;
    Ok(Outcome::Done)
}

fn format_of(path: Option<&Path>) -> Result<ImageFormat> {
    let Some(path) = path else { return Ok(ImageFormat::Png) };
    ImageFormat::of_path(path).map_err(|error| Error::request(format!("{error}, or give --format")))
}

impl Args {
    fn check_options(&self) -> Result<()> {
        let options = [
            ("--zoom", self.zoom.is_some(), Kind::Pairs, "pairs"),
            ("--against", self.against.is_some(), Kind::Pairs, "pairs"),
            ("--dist", self.dist.is_some(), Kind::Histogram, "histogram"),
            ("--bins", self.bins.is_some(), Kind::Histogram, "histogram"),
            ("--lags", self.lags.is_some(), Kind::Autocorrelation, "autocorrelation"),
            ("--tests", !self.tests.is_empty(), Kind::PValues, "p-values"),
        ];
        for (option, is_given, kind, name) in options {
            if is_given && kind != self.kind {
                return Err(Error::request(format!("{option} is only for `plot {name}`")));
            }
        }
        Ok(())
    }

    fn count_or(&self, default: u64) -> Count {
        self.count.map_or(Count::AtMost(default), Count::Exactly)
    }

    /// Unasked, a picture does not go round a short cycle twice. It still gets a whole triple.
    fn count_within_period(&self, default: u64, subject: &Subject) -> Count {
        let period = subject.generator.as_ref().and_then(|generator| generator.period().length.as_ref());
        match period.map(u64::try_from) {
            Some(Ok(period)) => self.count_or(default.min(period.max(3))),
            _ => self.count_or(default),
        }
    }

    /// The generator, if the items are its own fractions, so that its theory holds for them.
    fn generator_of_fractions<'a>(&self, subject: &'a Subject) -> Option<&'a Generator> {
        match self.data.emit {
            None | Some(Emit::F64 | Emit::Scaled) => subject.generator.as_ref(),
            Some(_) => None,
        }
    }

    fn draw(&self, subject: &Subject) -> Result<Picture> {
        let title = &self.title(subject);
        let data = &subject.data;
        match self.kind {
            Kind::Pairs => self.draw_pairs(title, subject),
            Kind::Triples => {
                let count = self.count_within_period(POINTS, subject);
                Picture::triples(title, data, count, self.lattice(subject).as_ref())
            }
            Kind::Histogram => {
                let dist = match &self.dist {
                    Some(dist) => dist.clone(),
                    None => "uniform".parse()?,
                };
                let bins = self.bins.unwrap_or(DEFAULT_BINS);
                Picture::histogram(title, data, self.count_or(SAMPLE), &dist, bins)
            }
            Kind::Autocorrelation => {
                let lags = self.lags.unwrap_or(DEFAULT_LAGS);
                Picture::autocorrelation(title, data, self.count_or(SAMPLE), lags)
            }
            Kind::PValues => {
                let report = self.battery()?.run(data)?;
                Ok(Picture::p_values(title, &report))
            }
            Kind::Bitmap => Picture::bitmap(title, data, self.count_or(BITMAP_WORDS)),
            Kind::BitBalance => Picture::bit_balance(title, data, self.count_or(BALANCE_SAMPLE)),
        }
    }

    /// A zoomed view of a whole period comes from the theory, where there is one. Any other is
    /// searched for, and the smaller the view, the more values that takes.
    fn draw_pairs(&self, title: &str, subject: &Subject) -> Result<Picture> {
        let zoom = self.zoom(subject.generator.as_ref())?;
        let is_of_points = subject.generator.as_ref().is_some_and(Generator::is_quasi_random);
        if self.against.is_some() || is_of_points {
            return self.draw_two_streams(title, subject, zoom);
        }
        let wants_whole_period = self.zoom.is_some() && self.count.is_none() && !self.data.streams.any();
        if wants_whole_period
            && let Some(generator) = self.generator_of_fractions(subject)
            && let Some(picture) = Picture::pairs_of_period(title, generator, zoom)
        {
            return Ok(picture);
        }
        let needed = (POINTS as f64 / zoom.area()) as u64;
        let values_for_a_point = needed / POINTS;
        if self.count.is_none() && values_for_a_point > LONGEST_SEARCH / FEWEST_POINTS {
            return Err(Error::request(
                "hardly a pair would fall in so small a view; widen --zoom, or give a large --count. \
                 Only a full-period LCG without stream options needs no search",
            ));
        }
        let count = self.count_within_period(needed.min(LONGEST_SEARCH), subject);
        Picture::pairs(title, &subject.data, count, zoom)
    }

    /// The stream with the lower number runs across.
    fn draw_two_streams(&self, title: &str, subject: &Subject, zoom: Zoom) -> Result<Picture> {
        let (Some(generator), None | Some(2)) = (&subject.generator, self.data.streams.streams) else {
            return Err(Error::request(
                "one stream against another needs a generator, and no more than two --streams",
            ));
        };
        let own = self.data.streams.stream.clone().unwrap_or_default();
        let mut numbers = [self.against.clone().unwrap_or(&own + 1u8), own];
        numbers.sort();
        let [first, second] = &numbers;
        if first == second {
            return Err(Error::request("--against needs another stream than --stream"));
        }
        let count = self.count.map_or(Count::AtMost(2 * STREAM_PAIRS), Count::Exactly);
        let request = self.data.streams.request_of(generator, self.data.emit).streams(1);
        // The later stream has the less room, and the two are then read as a request of their own.
        let plan = request.clone().stream(second.clone()).count(count.most().div_ceil(2)).plan()?;
        let skip = self.data.streams.skip.clone().unwrap_or_default() + BigInt::from(first * plan.spacing());
        let both = request.stream(0u8).streams(2).skip(skip).spacing((second - first) * plan.spacing());
        let data = Data::from_request(&both.allow_overlap(true), &self.data.engine.engine()?)?;
        let unit = if generator.is_quasi_random() { "dimension" } else { "stream" };
        let names = numbers.each_ref().map(|number| format!("{unit} {}", brief(number)));
        Picture::stream_against_stream(title, &data, count, zoom, names.each_ref().map(String::as_str))
    }

    /// The lattice on which successive items lie, if one is known.
    fn lattice(&self, subject: &Subject) -> Option<Lattice> {
        let RequestOptions { streams, leapfrog, .. } = &*self.data.streams;
        if streams.unwrap_or(1) != 1 {
            return None;
        }
        let lattice = Lattice::of(self.generator_of_fractions(subject)?).ok()?;
        let stride = leapfrog.clone().unwrap_or(1u8.into());
        Some(lattice.every(&stride))
    }

    fn battery(&self) -> Result<Battery> {
        let mut battery = Battery::of_samples();
        if let Some(count) = self.count {
            battery = battery.count(count);
        }
        for name in &self.tests {
            battery = battery.tests(Test::named(name.trim())?);
        }
        Ok(battery)
    }

    fn zoom(&self, generator: Option<&Generator>) -> Result<Zoom> {
        let Some(text) = &self.zoom else { return Ok(Zoom::NONE) };
        if text.eq_ignore_ascii_case("auto") {
            let zoom = generator.and_then(Zoom::for_period);
            return zoom.ok_or_else(|| {
                Error::request("--zoom auto needs a known period below 2^130; give a width such as 0.01")
            });
        }
        let (width, height) = text.split_once(',').unwrap_or((text, text));
        match (width.trim().parse(), height.trim().parse()) {
            (Ok(width), Ok(height)) => Zoom::new(width, height),
            _ => Err(Error::request(format!(
                "--zoom takes a width such as 0.001, a width and a height, or auto; not {text:?}"
            ))),
        }
    }

    /// The subject's name, with the options that shape the picture.
    fn title(&self, subject: &Subject) -> String {
        let RequestOptions { streams, spacing, leapfrog, .. } = &*self.data.streams;
        let options = [
            streams.map(|streams| format!(", {streams} streams")),
            spacing.as_ref().map(|spacing| format!(", spacing {spacing}")),
            leapfrog.as_ref().map(|leapfrog| format!(", leapfrog {leapfrog}")),
            self.data.emit.map(|emit| format!(", {emit}")),
        ];
        let mut title = subject.name.clone();
        title.extend(options.into_iter().flatten());
        title
    }
}
