//! `leapstream streams`.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::Ordering::Relaxed;

use clap::ValueEnum;
use leapstream::{BigUint, Emit, Error, Generator, Plan, Result};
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
    format: Format,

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
enum Format {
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
    /// Numbers that name the stream, under their headings.
    labels: Vec<(&'static str, BigUint)>,
    words: Vec<String>,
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

    let last = row(args, &plan, plan.streams() - 1, &[]);
    let mut out = BufWriter::new(io::stdout().lock());
    let written = progress::watch_rows(plan.streams(), |done| {
        let rows = (0..).zip(plan.starts()).map(|(index, state)| row(args, &plan, index, &state));
        let rows = rows.take_while(|_| signals::monitor().check().is_ok());
        let rows = rows.inspect(|_| _ = done.fetch_add(1, Relaxed));
        match args.format {
            _ if args.json => json(&mut out, &plan, rows),
            Format::Json => json(&mut out, &plan, rows),
            Format::Csv => csv(&mut out, rows),
            Format::Table => table(&mut out, &last, rows),
        }
    });
    match written.and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("cannot write standard output", &cause))
        }
        _ => signals::monitor().check().map(|()| Outcome::Done),
    }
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
    let cause = if state.iter().any(|word| *word != state[0]) {
        "fills all six words with its seed; use the generator ns3"
    } else if streams.skip.is_some() || *plan.spacing() != BigUint::from(1u8) << 127 {
        "has neither a skip nor another spacing"
    } else if plan.first_stream() < NS3_FIRST.into()
        || plan.first_stream() + (plan.streams() - 1) > u64::MAX.into()
    {
        "can choose only streams 2^63 to 2^64-1, as SetStream(k) is stream 2^63 + k; give --stream 2^63"
    } else {
        return Ok(());
    };
    Err(refusal(format!("ns-3 {cause}")))
}

fn row(args: &Args, plan: &Plan, index: u64, state: &[BigUint]) -> Row {
    let stream = plan.first_stream() + index;
    let mut labels = vec![("stream", stream.clone())];
    if args.program == Some(Program::Ns3) {
        labels.extend([
            ("RngSeed", plan.generator().state().swap_remove(0)),
            ("RngRun", args.streams.substream.clone().unwrap_or_default()),
            ("SetStream", stream - NS3_FIRST),
        ]);
    }
    let words = match args.program {
        Some(Program::R) => std::iter::once(R_KIND.to_string()).chain(state.iter().map(r_integer)).collect(),
        _ => state.iter().map(BigUint::to_string).collect(),
    };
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
fn table(out: &mut impl Write, last: &Row, mut rows: impl Iterator<Item = Row>) -> io::Result<()> {
    let widths: Vec<_> =
        last.labels.iter().map(|(name, label)| name.len().max(label.to_string().len())).collect();
    let mut line = |labels: Vec<String>, state: &str| {
        labels.iter().zip(&widths).try_for_each(|(label, width)| write!(out, "{label:>width$}  "))?;
        writeln!(out, "{state}")
    };
    line(last.labels.iter().map(|label| label.0.to_owned()).collect(), "state")?;
    rows.try_for_each(|row| {
        line(row.labels.iter().map(|label| label.1.to_string()).collect(), &row.words.join(","))
    })
}

fn csv(out: &mut impl Write, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    for (index, row) in rows.enumerate() {
        if index == 0 {
            let words = (1..=row.words.len()).map(|place| format!("s{place}"));
            let names: Vec<_> = row.labels.iter().map(|label| label.0.to_owned()).chain(words).collect();
            writeln!(out, "{}", names.join(","))?;
        }
        let fields: Vec<_> = row.labels.iter().map(|label| label.1.to_string()).chain(row.words).collect();
        writeln!(out, "{}", fields.join(","))?;
    }
    Ok(())
}

fn json(out: &mut impl Write, plan: &Plan, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    let (name, spacing) = (Value::from(plan.generator().name()), plan.spacing());
    write!(out, "{{\n  \"generator\": {name},\n  \"spacing\": \"{spacing}\",\n  \"streams\": [")?;
    for (index, row) in rows.enumerate() {
        let labels = row.labels.iter().map(|(name, label)| ((*name).to_owned(), label.to_string().into()));
        let object: Map<_, _> = labels.chain([("state".to_owned(), row.words.into())]).collect();
        write!(out, "{}\n    {}", if index == 0 { "" } else { "," }, Value::Object(object))?;
    }
    writeln!(out, "\n  ]\n}}")
}
