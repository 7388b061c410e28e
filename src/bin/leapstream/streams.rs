//! `leapstream streams`.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::Ordering::Relaxed;

use clap::ValueEnum;
use leapstream::{BigUint, Emit, Generator, Plan, Result};
use serde_json::{Map, Value};

use crate::args::{SeedArgs, refusal};
use crate::request_args::StreamArgs;
use crate::{Outcome, console, progress, signals};

const EXAMPLES: &str = "\
Examples:
  leapstream streams mrg32k3a --streams 4
  leapstream streams lcgrand --streams 100 --format csv
  leapstream streams r-lecuyer --seed 123 --streams 4 --for r
  leapstream streams ns3 --seed 12 --stream 2^63 --streams 4 --substream 7 --for ns3";

/// The first word of `.Random.seed`: L'Ecuyer-CMRG, with R's default ways to draw normals and samples.
const R_KIND: i32 = 10_407;
/// ns-3 hands out the streams below this by itself.
const NS3_FIRST: u64 = 1 << 63;

/// Print the states at which streams start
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

    /// Give MRG32k3a's states as this program takes them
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Program {
    /// The six words of SetSeed
    Rngstreams,
    /// Also the RngSeed, RngRun and SetStream that lead there
    Ns3,
    /// The seven signed integers of .Random.seed
    R,
}

struct Row {
    labels: Vec<Label>,
    words: Vec<String>,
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
    if args.program.is_some() {
        check_mrg32k3a(&generator)?;
    }
    if args.program == Some(Program::Ns3) {
        check_ns3(&plan, &args.streams)?;
    }
    console::advise(&plan);

    let format = if args.json { StateFormat::Json } else { args.format };
    let last = row(args, &plan, plan.streams() - 1, &[]);
    let mut out = BufWriter::new(io::stdout().lock());
    let written = progress::watch_rows(plan.streams(), |done| {
        let rows = (0..).zip(plan.starts()).map(|(index, state)| row(args, &plan, index, &state));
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

fn check_mrg32k3a(generator: &Generator) -> Result<()> {
    if generator.recurrence() != Generator::new("mrg32k3a")?.recurrence() {
        return Err(refusal(
            "that program runs only MRG32k3a; use mrg32k3a, ns3 or r-lecuyer, or leave out --for",
        ));
    }
    Ok(())
}

/// ns-3 takes no state, only the numbers that lead to one.
fn check_ns3(plan: &Plan, streams: &StreamArgs) -> Result<()> {
    let state = plan.generator().state();
    let last_stream = plan.first_stream() + (plan.streams() - 1);
    let cause = if state.iter().any(|word| *word != state[0]) {
        "fills all six words with its seed; use the generator ns3"
    } else if streams.skip.is_some() || *plan.spacing() != BigUint::from(1u8) << 127 {
        "has neither a skip nor another spacing"
    } else if plan.first_stream() < NS3_FIRST.into() || last_stream > u64::MAX.into() {
        "can choose only streams 2^63 to 2^64-1, as SetStream(k) is stream 2^63 + k; give --stream 2^63"
    } else {
        return Ok(());
    };
    Err(refusal(format!("ns-3 {cause}")))
}

fn row(args: &Args, plan: &Plan, index: u64, state: &[BigUint]) -> Row {
    let stream = plan.first_stream() + index;
    let mut labels = vec![Label { heading: "stream", number: stream.clone() }];
    if args.program == Some(Program::Ns3) {
        let seed = plan.generator().state().swap_remove(0);
        let run = args.streams.substream.clone().unwrap_or_default();
        labels.push(Label { heading: "RngSeed", number: seed });
        labels.push(Label { heading: "RngRun", number: run });
        labels.push(Label { heading: "SetStream", number: stream - NS3_FIRST });
    }
    let mut words = Vec::new();
    if args.program == Some(Program::R) {
        words.push(R_KIND.to_string());
        words.extend(state.iter().map(r_integer));
    } else {
        words.extend(state.iter().map(BigUint::to_string));
    }
    Row { labels, words }
}

/// R keeps the words in signed integers, of which the lowest is its missing value.
fn r_integer(word: &BigUint) -> String {
    match u32::try_from(word).expect("MRG32k3a's words have 32 bits").cast_signed() {
        i32::MIN => "NA".to_owned(),
        integer => integer.to_string(),
    }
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
        write_line(row.numbers(), &row.words.join(","))?;
    }
    Ok(())
}

fn csv(out: &mut impl Write, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    for (index, row) in rows.enumerate() {
        if index == 0 {
            let mut headings = row.headings();
            headings.extend((1..=row.words.len()).map(|place| format!("s{place}")));
            writeln!(out, "{}", headings.join(","))?;
        }
        let mut fields = row.numbers();
        fields.extend(row.words);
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
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n    {}", Value::Object(object))?;
    }
    writeln!(out, "\n  ]\n}}")
}
