//! `leapstream streams`.

mod program;

use std::io::{self, BufWriter, Write};
use std::sync::atomic::Ordering::Relaxed;

use clap::ValueEnum;
use serde_json::{Map, Value};

use self::program::{NS3_FIRST, Program, StateForm};
use crate::cli::args::SeedArgs;
use crate::cli::request_args::StreamArgs;
use crate::cli::{Outcome, console, progress, signals};
use crate::{BigUint, Emit, Plan, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream streams mrg32k3a --streams 4
  leapstream streams lcgrand --streams 100 --format csv
  leapstream streams r-lecuyer --seed 123 --streams 4 --for r
  leapstream streams numpy --seed 42 --streams 4 --for numpy
  leapstream streams ns3 --seed 12 --stream 2^63 --streams 4 --substream 7 --for ns3";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A name from `leapstream list`, with any parameters
    generator: String,

    /// How the states are printed
    #[arg(long, default_value = "table", ignore_case = true)]
    format: StateFormat,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Give the states as this program loads them
    #[arg(long = "for", value_name = "PROGRAM", ignore_case = true)]
    program: Option<Program>,

    #[command(flatten)]
    seed: SeedArgs,

    #[command(flatten)]
    streams: StreamArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum StateFormat {
    Table,
    Csv,
    Json,
}

struct Row {
    labels: Vec<Label>,
    words: Vec<String>,
    /// The state as a program in Python loads it.
    literal: Option<String>,
}

/// A number that names a stream.
struct Label {
    heading: &'static str,
    number: BigUint,
}

impl Row {
    fn headings(&self) -> Vec<String> {
        self.labels.iter().map(|label| label.heading.to_owned()).collect()
    }

    fn numbers(&self) -> Vec<String> {
        self.labels.iter().map(|label| label.number.to_string()).collect()
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let generator = args.seed.generator(&args.generator)?;
    // A plan of one value each refuses the streams that `generate` would.
    let plan = args.streams.request_of(&generator, Some(Emit::Raw)).count(1).plan()?;
    let form = args.program.map_or(Ok(StateForm::Raw), |program| program.form(&plan, &args.streams))?;
    console::advise(&plan);

    let format = if args.json { StateFormat::Json } else { args.format };
    let row = |index, state: &[BigUint]| {
        let words = form.words(state);
        Row { labels: labels(args, &plan, index), literal: form.literal(&words), words }
    };
    let last = row(plan.streams() - 1, &generator.state());
    let mut out = BufWriter::new(io::stdout().lock());
    let written = progress::watch_rows(plan.streams(), |done| {
        let rows = (0..).zip(plan.starts()).map(|(index, state)| row(index, &state));
        let rows = rows.take_while(|_| signals::check().is_ok());
        let rows = rows.inspect(|_| _ = done.fetch_add(1, Relaxed));
        match format {
            StateFormat::Json => json(&mut out, &plan, rows),
            StateFormat::Csv => csv(&mut out, rows),
            StateFormat::Table => table(&mut out, &last, rows),
        }
    });
    console::check_printed(written.and_then(|()| out.flush()))?;
    signals::check()?;
    Ok(Outcome::Done)
}

fn labels(args: &Args, plan: &Plan, index: u64) -> Vec<Label> {
    let stream = plan.first_stream() + index;
    let mut labels = vec![Label { heading: "stream", number: stream.clone() }];
    if args.program == Some(Program::Ns3) {
        let seed = plan.generator().state().swap_remove(0);
        let run = plan.options().substream.unwrap_or_default();
        labels.push(Label { heading: "RngSeed", number: seed });
        labels.push(Label { heading: "RngRun", number: run });
        labels.push(Label { heading: "SetStream", number: stream - NS3_FIRST });
    }
    labels
}

/// Rows are printed as they come, so the last, which has the longest labels, sets the widths.
fn table(out: &mut impl Write, last: &Row, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    let width_of = |label: &Label| label.heading.len().max(label.number.to_string().len());
    let widths: Vec<_> = last.labels.iter().map(width_of).collect();
    let mut write_line = |labels: Vec<String>, state: &str| {
        for (label, width) in labels.iter().zip(&widths) {
            write!(out, "{label:>width$}  ")?;
        }
        writeln!(out, "{state}")
    };
    write_line(last.headings(), "state")?;
    for row in rows {
        write_line(row.numbers(), &row.literal.unwrap_or_else(|| row.words.join(",")))?;
    }
    Ok(())
}

fn csv(out: &mut impl Write, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    for (index, row) in rows.enumerate() {
        if index == 0 {
            let mut headings = row.headings();
            match row.literal {
                Some(_) => headings.push("literal".to_owned()),
                None => headings.extend((1..=row.words.len()).map(|place| format!("s{place}"))),
            }
            writeln!(out, "{}", headings.join(","))?;
        }
        let mut fields = row.numbers();
        match row.literal {
            Some(literal) => fields.push(format!("\"{}\"", literal.replace('"', "\"\""))),
            None => fields.extend(row.words),
        }
        writeln!(out, "{}", fields.join(","))?;
    }
    Ok(())
}

fn json(out: &mut impl Write, plan: &Plan, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    let name = Value::from(plan.generator().name());
    let spacing = plan.spacing();
    write!(out, "{{\n  \"generator\": {name},\n  \"spacing\": \"{spacing}\",\n  \"streams\": [")?;
    for (index, row) in rows.enumerate() {
        let mut object = Map::new();
        for label in &row.labels {
            object.insert(label.heading.to_owned(), label.number.to_string().into());
        }
        object.insert("state".to_owned(), row.words.into());
        object.extend(row.literal.map(|literal| ("literal".to_owned(), literal.into())));
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n    {}", Value::Object(object))?;
    }
    writeln!(out, "\n  ]\n}}")
}
