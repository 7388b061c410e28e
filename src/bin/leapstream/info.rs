//! `leapstream info`.

use leapstream::{BigUint, Generator, Result, Streams, parse_natural};
use serde_json::{Value, json};

use crate::args::{SeedArgs, refusal};
use crate::spectral::{SpectralArgs, Table};
use crate::{Outcome, console};

const EXAMPLES: &str = "\
Examples:
  leapstream info mrg32k3a
  leapstream info minstd --leapfrog 77 --dimensions 12
  leapstream info lcg:m=2^32,a=69069,c=1 --spacing 1000003 --json";

/// State words that are shown; the JSON has all.
const SHOWN_WORDS: usize = 8;

/// Describe a generator: its recurrence, period, streams and lattice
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
        return Err(refusal("the spacing must be 1 or more"));
    }
    let tables = args.spectral.tables(&generator, args.spacing.as_ref())?;
    if args.json {
        let mut report = json(&generator, &spacing);
        tables.iter().for_each(|table| table.add_to(&mut report));
        console::print_json(&report)?;
    } else {
        console::print(text(&generator, &spacing) + &tables.iter().map(Table::text).collect::<String>())?;
    }
    Ok(Outcome::Done)
}

fn whole_streams(generator: &Generator, spacing: &BigUint) -> Option<BigUint> {
    Streams::new(generator).with_spacing(spacing.clone()).ok()?.capacity()
}

fn json(generator: &Generator, spacing: &BigUint) -> Value {
    let (period, preset) = (generator.period(), generator.preset());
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
        "seeding": preset.seeding(),
        "matches": generator.matches(),
        "weaknesses": generator.weaknesses(),
        "spectral": null,
    })
}

fn text(generator: &Generator, spacing: &BigUint) -> String {
    let (period, preset, state) = (generator.period(), generator.preset(), generator.state());
    let mut words: Vec<_> = state.iter().take(SHOWN_WORDS).map(BigUint::to_string).collect();
    if state.len() > SHOWN_WORDS {
        words.push(format!(".. ({} words)", state.len()));
    }
    let fullness = period.full.map_or("", |full| if full { ", full" } else { ", not full" });
    let length = period.length.as_ref().map_or("unknown".into(), console::large) + fullness;
    let facts = [
        ("generator", generator.name().to_owned()),
        ("recurrence", generator.recurrence().replace("; ", "\n")),
        ("values", format!("0 to {}", generator.range() - 1)),
        ("seed", preset.seeding()),
        ("state", words.join(",")),
        ("period", period.reasons.iter().fold(length, |text, reason| format!("{text}\n  {reason}"))),
        ("spacing", console::large(spacing)),
        ("subspacing", generator.subspacing().as_ref().map_or(String::new(), console::large)),
        (
            "streams",
            whole_streams(generator, spacing).map_or(String::new(), |count| console::large(&count) + " fit"),
        ),
        ("jump", generator.jump_method()),
        ("matches", generator.matches().to_owned()),
        ("weaknesses", generator.weaknesses().to_owned()),
    ];
    let line = |(label, fact): (&str, String)| {
        format!("{label:12}{}\n", fact.replace('\n', &format!("\n{:12}", "")))
    };
    facts.into_iter().filter(|(_, fact)| !fact.is_empty()).map(line).collect()
}
