//! `leapstream test`.

use leapstream::quality::{self, Battery, Report, Test};
use leapstream::{Result, parse_count};
use serde_json::{Value, json};

use crate::data_args::{DataArgs, Subject, advise};
use crate::{Outcome, console, progress};

const EXAMPLES: &str = "\
Tests:
  frequency serial runs runs-up autocorrelation
  diehard, which is: birthday operm5 rank31 rank32 rank6x8 bitstream opso oqso dna ones-stream
  ones-bytes parking min-distance spheres squeeze sums runs-diehard craps

Examples:
  leapstream test mrg32k3a
  leapstream test randu --tests serial
  leapstream test mrg32k3a --streams 16 --tests frequency,serial --count 1e9
  leapstream test minstd mt19937 pcg32 --tests diehard --emit packed
  leapstream test --file numbers.bin --json

Exit status: 0 passed, 1 failed.";

/// Run statistical tests, Diehard among them, on generators or a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Names from `leapstream list`, with any parameters; several give one pass table
    #[arg(value_name = "GENERATOR")]
    generators: Vec<String>,

    /// The tests to run [default: all that the data suffices for]
    #[arg(long, value_name = "NAME,..", value_delimiter = ',')]
    tests: Vec<String>,

    /// The values in a sample, of all streams together. Diehard's sizes are fixed [default: 2^18,
    /// and 2^14 for each of the 100 samples of runs-up]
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

/// Past this many p-values, a report has a row for each test instead of each p-value.
const MOST_ROWS: usize = 40;

impl Args {
    fn battery(&self) -> Result<Battery> {
        let mut battery = Battery::new().alpha(self.alpha).lags(self.lags.try_into().unwrap_or(usize::MAX));
        for name in &self.tests {
            battery = battery.tests(Test::named(name.trim())?);
        }
        let battery = self.count.into_iter().fold(battery, Battery::count);
        Ok(self.cells.into_iter().fold(battery, Battery::cells))
    }

    /// The report on each generator, or on the file, under its name.
    fn reports(&self) -> Result<Vec<(String, Report)>> {
        let battery = self.battery()?;
        let subjects = match &self.generators[..] {
            [] => vec![self.data.subject(None)?],
            names => names.iter().map(|name| self.data.subject(Some(name))).collect::<Result<_>>()?,
        };
        let pool = self.data.engine.engine()?.thread_pool()?;
        let several = subjects.len() > 1;
        let judge = |Subject { name, data, .. }| {
            let total = battery.items()?;
            let report = progress::watch_items(Some(total), self.data.file.is_none(), || {
                pool.install(|| battery.run(&data))
            });
            advise(&data);
            match report {
                Ok(report) => Ok((name, report)),
                Err(error) if several => Err(error.about(name)),
                Err(error) => Err(error),
            }
        };
        subjects.into_iter().map(judge).collect()
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let reports = args.reports()?;
    let passed = reports.iter().all(|(_, report)| report.passed);
    let key = if args.data.file.is_some() { "file" } else { "generator" };
    let as_json = |(name, report): &(String, Report)| {
        let mut object = json!(report);
        object.as_object_mut().expect("a report is an object").shift_insert(0, key.into(), json!(name));
        object
    };
    let texts =
        || reports.iter().map(|(name, report)| text(name, report, args.long) + "\n").collect::<String>();
    match &reports[..] {
        [one] if args.json => console::print_json(&as_json(one)),
        all if args.json => console::print_json(
            &json!({ "passed": passed, "reports": Value::from_iter(all.iter().map(as_json)) }),
        ),
        [(name, report)] => console::print(text(name, report, args.long)),
        all if args.long => console::print(texts() + &pass_table(all)),
        all => console::print(pass_table(all)),
    }?;
    Ok(if passed { Outcome::Done } else { Outcome::Failed })
}

fn verdict(passed: bool) -> &'static str {
    if passed { "pass" } else { "FAIL" }
}

fn failures(outcomes: &[quality::Outcome]) -> usize {
    outcomes.iter().filter(|outcome| outcome.failed).count()
}

/// A count in full, and any other figure to six digits.
fn figure(x: f64) -> String {
    match x.abs() {
        size if size >= 1e15 || (size < 1e-5 && size > 0.0) => format!("{x:.5e}"),
        _ if x.fract() == 0.0 => x.to_string(),
        size => format!("{x:.*}", (5.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// A p-value, with the digits of its distance from the nearer end.
fn p_value(outcome: &quality::Outcome) -> String {
    match outcome.nearer_tail() {
        1e-4.. => format!("{:.4}", outcome.p),
        0.0 => outcome.p.round().to_string(),
        tail if outcome.p < 0.5 => format!("{tail:.1e}"),
        tail => format!("1 - {tail:.1e}"),
    }
}

fn row_for_each_p_value(report: &Report) -> String {
    let row = |outcome: &quality::Outcome| {
        let related = outcome.related.iter().map(|(name, &value)| format!("{name} {}", figure(value)));
        vec![
            outcome.test.to_string(),
            outcome.label.clone(),
            figure(outcome.statistic),
            p_value(outcome),
            if outcome.in_verdict { verdict(!outcome.failed) } else { "-" }.to_owned(),
            related.collect::<Vec<_>>().join(", "),
        ]
    };
    let head = ["test", "", "statistic", "p", "verdict"].map(String::from).to_vec();
    console::table(&[vec![head], report.results.iter().map(row).collect()].concat(), &[2, 3])
}

fn row_for_each_test(report: &Report) -> String {
    let row = |outcomes: &[quality::Outcome]| {
        let counted = outcomes.iter().filter(|outcome| outcome.in_verdict);
        let worst = counted.clone().min_by(|a, b| a.nearer_tail().total_cmp(&b.nearer_tail()));
        let worst = worst.expect("every test enters the verdict");
        vec![
            worst.test.to_string(),
            counted.count().to_string(),
            failures(outcomes).to_string(),
            worst.label.clone(),
            figure(worst.statistic),
            p_value(worst),
            verdict(!worst.failed).to_owned(),
        ]
    };
    let head =
        ["test", "judged", "failed", "most extreme", "statistic", "p", "verdict"].map(String::from).to_vec();
    console::table(&[vec![head], report.by_test().map(row).collect()].concat(), &[1, 2, 4, 5])
        + "--long shows every p-value.\n"
}

fn text(name: &str, report: &Report, long: bool) -> String {
    let Report { items, alpha, threshold, paper_rules: rules, results, .. } = report;
    let table = if long || results.len() <= MOST_ROWS { row_for_each_p_value } else { row_for_each_test };
    let skipped: String =
        report.skipped.iter().map(|skipped| format!("Left out: {}.\n", skipped.reason)).collect();
    let judged = results.iter().filter(|outcome| outcome.in_verdict).count();
    let cells = match rules.p_values {
        ..20 => String::new(),
        _ => format!(
            "; their chi-square in 20 cells is {:.1} (p = {:.4})",
            rules.chi_square, rules.chi_square_p
        ),
    };
    format!(
        "{name}, on its first {items} items\n\n{}{skipped}\n\
         For information: {} of all {} p-values lie in [0.025, 0.975]{cells}.\n\
         {} at alpha {alpha}: {} of the {judged} judged lie within {threshold:.1e} of 0 or 1.\n",
        table(report),
        rules.central,
        rules.p_values,
        if report.passed { "PASSED" } else { "FAILED" },
        failures(results),
    )
}

/// A column for each generator.
fn pass_table(reports: &[(String, Report)]) -> String {
    let row = |head: &str, cell: &dyn Fn(&Report) -> String| {
        [vec![head.to_owned()], reports.iter().map(|(_, report)| cell(report)).collect()].concat()
    };
    let cell = |report: &Report, test: Test| {
        let outcomes = report.by_test().find(|outcomes| outcomes[0].test == test);
        outcomes.map_or("-", |outcomes| verdict(failures(outcomes) == 0)).to_owned()
    };
    let mut rows = vec![
        ["test"].into_iter().chain(reports.iter().map(|(name, _)| &name[..])).map(String::from).collect(),
    ];
    for test in Test::all().filter(|&test| reports.iter().any(|(_, report)| cell(report, test) != "-")) {
        rows.push(row(test.name(), &|report| cell(report, test)));
    }
    rows.extend([
        Vec::new(),
        row("p in [0.025, 0.975]", &|report| {
            format!("{}/{}", report.paper_rules.central, report.paper_rules.p_values)
        }),
        row("p of 20 cells", &|report| format!("{:.4}", report.paper_rules.chi_square_p)),
        row("verdict", &|report| verdict(report.passed).to_owned()),
    ]);
    console::table(&rows, &[])
}
