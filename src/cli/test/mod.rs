//! `leapstream test`.

mod text;

use std::time::Duration;

use serde_json::{Value, json};

pub use self::text::of_report as report_text;
use crate::cli::data_args::{DataArgs, Subject, advise};
use crate::cli::{Outcome, console, progress};
use crate::number::parse_size;
use crate::quality::{Battery, Report, Test, Verdict};
use crate::{Error, Result, parse_count};

const EXAMPLES: &str = "\
Tests:
  streaming  read all of the data: counts dead-stretches repeats gaps hamming
             linear-complexity large-rank spacings residues differences
  samples    read its start: frequency serial runs runs-up autocorrelation
             bit-balance bit-agreement diehard
  diehard    birthday operm5 rank31 rank32 rank6x8 bitstream opso oqso dna
             ones-stream ones-bytes parking min-distance spheres squeeze sums
             runs-diehard craps
  streams    looks for relations between streams; it runs with --streams
  strides    names the spacings to avoid; it runs only when named

Examples:
  leapstream test mt19937
  leapstream test mrg32k3a --streams 65536 --size 64GiB
  leapstream test pcg32 --tests strides
  leapstream test minstd mt19937 pcg32 --tests diehard
  leapstream test --file numbers.bin --json
  leapstream test --file /dev/urandom --time 60
  leapstream test --file dice.txt --range 1..6
  leapstream test --file adc.csv --column value --bits 4

Exit status: 0 passed, 1 failed, 2 too little data or a wrong request.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Names from `leapstream list`, with any parameters; several give one pass table
    #[arg(value_name = "GENERATOR")]
    generators: Vec<String>,

    /// The tests to run [default: all that the data suffices for]
    #[arg(long, value_name = "NAME,..", value_delimiter = ',')]
    tests: Vec<String>,

    /// The most that the streaming tests read, as 64GiB [default: all of a file; without --time, 4GiB of a generator or
    /// a pipe]
    #[arg(long, value_name = "BYTES", value_parser = parse_size, allow_negative_numbers = true)]
    size: Option<u64>,

    /// The longest that they read [default: without --size, 10 for a generator or a pipe]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time: Option<f64>,

    /// The items in a sample, of all streams together. Diehard's sizes are fixed [default: 2^18,
    /// 2^14 for each of the 100 samples of runs-up, 2^21 words for the tests of bits; all of a shorter file]
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    count: Option<u64>,

    /// The most cells of frequency and serial [default: 4096, or fewer for a small sample]
    #[arg(long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    cells: Option<u64>,

    /// The last lag of autocorrelation
    #[arg(long, value_name = "N", default_value = "20", value_parser = parse_count, allow_negative_numbers = true)]
    lags: u64,

    /// The chance, at most, that a good generator fails the whole run
    #[arg(long, value_name = "P", default_value_t = 0.001, allow_negative_numbers = true)]
    alpha: f64,

    /// Show every p-value, and why each test was left out
    #[arg(short, long)]
    long: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    data: DataArgs,
}

impl Args {
    fn battery(&self) -> Result<Battery> {
        let mut battery = Battery::new().alpha(self.alpha).lags(self.lags.try_into().unwrap_or(usize::MAX));
        for name in &self.tests {
            battery = battery.tests(Test::named(name.trim())?);
        }
        if let Some(count) = self.count {
            battery = battery.count(count);
        }
        if let Some(cells) = self.cells {
            battery = battery.cells(cells);
        }
        if let Some(bytes) = self.size {
            battery = battery.size(bytes);
        }
        if let Some(seconds) = self.time {
            battery = battery.time(Duration::try_from_secs_f64(seconds).unwrap_or_default());
        }
        Ok(battery)
    }

    /// The report on each generator, or on the file, with its name.
    fn reports(&self) -> Result<Vec<(String, Report)>> {
        let battery = self.battery()?;
        let subjects = match &self.generators[..] {
            [] => vec![self.data.subject(None)?],
            names => names.iter().map(|name| self.data.subject(Some(name))).collect::<Result<_>>()?,
        };
        let engine = self.data.engine.engine()?;
        let several = subjects.len() > 1;
        let report_on = |Subject { name, data, .. }| {
            let total = battery.items()?.filter(|_| self.data.file.is_none());
            let report = progress::watch_items(total, true, || battery.run_on(&engine, &data));
            advise(&data);
            match report {
                Err(error) if several => Err(error.about(name)),
                report => Ok((name, report?)),
            }
        };
        subjects.into_iter().map(report_on).collect()
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let reports = args.reports()?;
    let passed = reports.iter().all(|(_, report)| report.passed);
    if args.json {
        let key = if args.data.file.is_some() { "file" } else { "generator" };
        console::print_json(&json(&reports, key, passed))?;
    } else {
        console::print(text::of_reports(&reports, args.long))?;
    }
    let any_failed = reports.iter().any(|(_, report)| report.verdict == Verdict::Failed);
    if !passed && !any_failed {
        return Err(Error::request(
            "too little data: to pass, a file needs at least 1000 items, and at least --count if that is given. \
             Bytes and bits are counted in whole 32-bit words; --from u8 judges single bytes, and --range 0..1 \
             judges a text of bits",
        ));
    }
    Ok(Outcome::of_check(passed))
}

/// Each report starts with its name, under `key`. A single one stands alone.
fn json(reports: &[(String, Report)], key: &str, passed: bool) -> Value {
    let mut objects = Vec::new();
    for (name, report) in reports {
        let mut object = json!(report);
        object.as_object_mut().expect("a report is an object").shift_insert(0, key.into(), json!(name));
        objects.push(object);
    }
    if objects.len() == 1 {
        return objects.remove(0);
    }
    json!({ "passed": passed, "reports": objects })
}
