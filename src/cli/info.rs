//! `leapstream info`.

use serde_json::{Value, json};

use super::args::SeedArgs;
use super::spectral::SpectralArgs;
use super::{Outcome, console, layout};
use crate::{BigUint, Error, Generator, Result, Streams, parse_natural};

const EXAMPLES: &str = "\
Examples:
  leapstream info mrg32k3a
  leapstream info minstd --leapfrog 77 --dimensions 12
  leapstream info lcg:m=2^32,a=69069,c=1 --spacing 1000003 --json";

/// State words that are shown; the JSON has all.
const SHOWN_WORDS: usize = 8;
const LABEL_WIDTH: usize = 12;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A name from `leapstream list`, with any parameters
    generator: String,

    /// The distance between the starts of streams, in place of the default; the spectral test then
    /// judges the tuples across streams
    #[arg(long, value_name = "D", value_parser = parse_natural)]
    spacing: Option<BigUint>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    seed: SeedArgs,

    #[command(flatten)]
    spectral: SpectralArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let generator = args.seed.generator(&args.generator)?;
    generator.notices().iter().for_each(console::notice);
    let spacing = args.spacing.clone().unwrap_or_else(|| generator.spacing());
    if spacing == BigUint::ZERO {
        return Err(Error::request("the spacing must be 1 or more"));
    }
    let tables = args.spectral.tables(&generator, args.spacing.as_ref())?;
    if args.json {
        let mut report = json(&generator, &spacing);
        for table in &tables {
            table.add_to(&mut report);
        }
        console::print_json(&report)?;
    } else {
        let mut report = text(&generator, &spacing);
        for table in &tables {
            report += &table.text();
        }
        console::print(report)?;
    }
    Ok(Outcome::Done)
}

/// What `info --json` prints, without further options.
pub fn description(generator: &Generator) -> Result<Value> {
    let mut report = json(generator, &generator.spacing());
    for table in SpectralArgs::default().tables(generator, None)? {
        table.add_to(&mut report);
    }
    Ok(report)
}

/// What `test` says of a preset as it is listed, from the page of the manual that a tool makes of that.
fn verdict(generator: &Generator) -> Option<String> {
    let start = format!("| `{}` | ", generator.preset().name());
    let row = include_str!("../../docs/verdicts.md").lines().find_map(|row| row.strip_prefix(&start))?;
    let [verdict, streaming, of_samples, ..] =
        Vec::from_iter(row.split('|').map(|cell| cell.trim_matches([' ', '*'])))[..]
    else {
        return None;
    };
    let tests = [streaming, of_samples].into_iter().find(|tests| !tests.is_empty());
    generator.is_as_listed().then(|| tests.map_or(verdict.to_owned(), |tests| format!("{verdict}: {tests}")))
}

fn whole_streams(generator: &Generator, spacing: &BigUint) -> Option<BigUint> {
    Streams::new(generator).with_spacing(spacing.clone()).ok()?.capacity()
}

fn json(generator: &Generator, spacing: &BigUint) -> Value {
    let period = generator.period();
    json!({
        "generator": generator.name(),
        "recurrence": generator.recurrence(),
        "range": generator.range().to_string(),
        "state": generator.state().iter().map(BigUint::to_string).collect::<Vec<_>>(),
        "period": period.length.as_ref().map(BigUint::to_string),
        "full_period": period.full,
        "period_reasons": period.reasons,
        "spacing": spacing.to_string(),
        "subspacing": generator.subspacing().map(|subspacing| subspacing.to_string()),
        "streams": whole_streams(generator, spacing).map(|streams| streams.to_string()),
        "jump": generator.jump_method(),
        "seeding": generator.preset().seeding(),
        "matches": generator.matches(),
        "weaknesses": generator.weaknesses(),
        "verdict": verdict(generator),
        "spectral": null,
    })
}

fn text(generator: &Generator, spacing: &BigUint) -> String {
    let subspacing = generator.subspacing().as_ref().map(layout::large);
    let streams = whole_streams(generator, spacing).map(|count| layout::large(&count) + " fit");
    let facts = [
        ("generator", generator.name().to_owned()),
        ("recurrence", generator.recurrence().replace("; ", "\n")),
        ("values", format!("0 to {}", generator.range() - 1)),
        ("seed", generator.preset().seeding()),
        ("state", state_text(generator)),
        ("period", period_text(generator)),
        ("spacing", layout::large(spacing)),
        ("subspacing", subspacing.unwrap_or_default()),
        ("streams", streams.unwrap_or_default()),
        ("jump", generator.jump_method()),
        ("matches", generator.matches().to_owned()),
        ("weaknesses", generator.weaknesses().to_owned()),
        ("verdict", verdict(generator).unwrap_or_default()),
    ];
    let next_line = format!("\n{:LABEL_WIDTH$}", "");
    let mut text = String::new();
    for (label, fact) in facts {
        if !fact.is_empty() {
            text += &format!("{label:LABEL_WIDTH$}{}\n", fact.replace('\n', &next_line));
        }
    }
    text
}

fn state_text(generator: &Generator) -> String {
    let state = generator.state();
    let mut words: Vec<_> = state.iter().take(SHOWN_WORDS).map(BigUint::to_string).collect();
    if state.len() > SHOWN_WORDS {
        words.push(format!(".. ({} words)", state.len()));
    }
    words.join(",")
}

/// The length, and under it a line for each reason.
fn period_text(generator: &Generator) -> String {
    let period = generator.period();
    let mut text = period.length.as_ref().map_or("unknown".into(), layout::large);
    text += match period.full {
        Some(true) => ", full",
        Some(false) => ", not full",
        None => "",
    };
    for reason in &period.reasons {
        text += &format!("\n  {reason}");
    }
    text
}
