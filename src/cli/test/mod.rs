//! `leapstream test`.

mod text;

use serde_json::{Value, json};

pub use self::text::of_report as report_text;
use crate::cli::data_args::{DataArgs, Subject, advise};
use crate::cli::{Outcome, console, progress, spelling};
use crate::quality::{Battery, Report, Test, Verdict};
use crate::{Error, Message, Result, parse_count};

const EXAMPLES: &str = "\
Tests:
  frequency serial runs runs-up autocorrelation bit-balance bit-agreement
  diehard, which is: birthday operm5 rank31 rank32 rank6x8 bitstream opso oqso dna ones-stream
  ones-bytes parking min-distance spheres squeeze sums runs-diehard craps

Examples:
  leapstream test mrg32k3a
  leapstream test randu --tests serial
  leapstream test mrg32k3a --streams 16 --tests frequency,serial --count 1e9
  leapstream test minstd mt19937 pcg32 --tests diehard --emit packed
  leapstream test --file numbers.bin --json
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

    /// Show every p-value, even of a long report
    #[arg(short, long)]
    long: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    data: DataArgs,
}

struct Findings {
    /// The report on each generator, or on the file, with its name.
    reports: Vec<(String, Report)>,
    /// The warning that a file has passed on only a part of its data.
    untested: Option<Message>,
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
        Ok(battery)
    }

    fn findings(&self) -> Result<Findings> {
        let battery = self.battery()?;
        let subjects = match &self.generators[..] {
            [] => vec![self.data.subject(None)?],
            names => names.iter().map(|name| self.data.subject(Some(name))).collect::<Result<_>>()?,
        };
        let pool = self.data.engine.engine()?.thread_pool()?;
        let several = subjects.len() > 1;
        let mut reports = Vec::new();
        let mut untested = None;
        for Subject { name, data, .. } in subjects {
            let total = battery.items()?;
            let work = || pool.install(|| battery.run(&data));
            let report = progress::watch_items(Some(total), self.data.file.is_none(), work);
            advise(&data);
            match report {
                Ok(report) => {
                    if self.count.is_none() && report.passed {
                        untested = data.untested(&report);
                    }
                    reports.push((name, report));
                }
                Err(error) if several => return Err(error.about(name)),
                Err(error) => return Err(error),
            }
        }
        Ok(Findings { reports, untested })
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let Findings { reports, untested } = args.findings()?;
    let passed = reports.iter().all(|(_, report)| report.passed);
    if args.json {
        let key = if args.data.file.is_some() { "file" } else { "generator" };
        console::print_json(&json(&reports, key, passed))?;
    } else {
        console::print(text::of_reports(&reports, args.long))?;
    }
    if let Some(untested) = untested {
        console::warning(spelling::spell(&untested));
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
