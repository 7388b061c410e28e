//! `leapstream screen`.

use leapstream::quality::{Screen, Screening, Statistics};
use leapstream::{Emit, Generator, Request, Result};
use serde_json::{Value, json};

use crate::args::{EngineArgs, SeedArgs, choice};
use crate::request_args::StreamArgs;
use crate::{Outcome, console, progress};

const EXAMPLES: &str = "\
Examples:
  leapstream screen mrand --stream 5000 --streams 400
  leapstream screen mrand --streams 10000 --control
  leapstream screen mrg32k3a --streams 1000 --level 0.05 --control philox4x32

A stream that fails is not a bad stream: ideal random numbers fail as often, as --control shows.";

const SPLITMIX: &str = "splitmix64";

/// Search streams for those that pass five tests at 15 lengths, as Kim and Lee did
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A name from `leapstream list`, with any parameters
    generator: String,

    /// The level of each single test: 0.1, 0.05 or 0.01
    #[arg(long, default_value_t = 0.1, allow_negative_numbers = true)]
    level: f64,

    /// Screen as many streams of an unrelated generator too, and compare [default: splitmix64]
    #[arg(long, value_name = "GENERATOR", num_args = 0..=1, default_missing_value = SPLITMIX)]
    control: Option<String>,

    /// What is made of each value [default: f64]
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = choice(Emit::ALL, Emit::name))]
    emit: Option<Emit>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    seed: SeedArgs,

    #[command(flatten)]
    streams: StreamArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

/// A generator's name, and how its streams fared.
type Named<'a> = (&'a str, Screening);

pub fn run(args: &Args) -> Result<Outcome> {
    let (screen, engine) = (Screen::new(args.level)?, args.engine.engine()?);
    let request = args.streams.request_of(&args.seed.generator(&args.generator)?, args.emit);
    let plan = Screen::plan(&request)?;
    let control_plan = match &args.control {
        Some(name) if !name.eq_ignore_ascii_case(SPLITMIX) => {
            Some(Screen::plan(&Request::new(&Generator::new(name)?).streams(plan.streams()))?)
        }
        _ => None,
    };
    [&plan].into_iter().chain(&control_plan).for_each(console::advise);

    let own = (&args.generator[..], progress::watch(&plan, true, || screen.run(&plan, &engine))?);
    let run_control = || match &control_plan {
        Some(plan) => screen.run(plan, &engine),
        None => screen.run_control(plan.streams(), &engine),
    };
    let control = match &args.control {
        Some(name) => Some((&name[..], progress::watch(&plan, true, run_control)?)),
        None => None,
    };
    if args.json {
        let mut report = json(&screen, &own);
        if let Some(control) = &control {
            report["control"] = json(&screen, control);
            report["control"]["p"] = own.1.compare(&control.1).into();
        }
        console::print_json(&report)?;
    } else {
        console::print(survivors(&screen, &own.1) + &attrition(&own, control.as_ref()))?;
    }
    Ok(Outcome::Done)
}

fn json(screen: &Screen, (name, screening): &Named) -> Value {
    let passed = || screening.passed.iter();
    let stage = |(length, left)| json!({ "length": length, "left": left });
    json!({
        "generator": name,
        "level": screen.level(),
        "limits": screen.limits(),
        "screened": screening.screened,
        "passed": Value::from_iter(passed().map(|one| one.stream.to_string())),
        "streams": Value::from_iter(passed().map(|one| json!({ "stream": one.stream.to_string(), "max": one.max }))),
        "stages": Value::from_iter(Screen::lengths().zip(&screening.left).map(stage)),
    })
}

/// The streams that passed, with their largest statistics.
fn survivors(screen: &Screen, screening: &Screening) -> String {
    if screening.passed.is_empty() {
        return String::new();
    }
    let row = |head: String, figures: Statistics| {
        [head].into_iter().chain(figures.to_array().map(|figure| format!("{figure:.3}"))).collect()
    };
    let mut rows =
        vec![["stream", "frequency", "serial2", "serial3", "serial4", "runs"].map(String::from).to_vec()];
    rows.extend(screening.passed.iter().map(|one| row(one.stream.to_string(), one.max)));
    rows.push(row("limit".into(), screen.limits()));
    console::table(&rows, &[0, 1, 2, 3, 4, 5]) + "\n"
}

/// How many streams are left after each length, and what that means.
fn attrition(own: &Named, control: Option<&Named>) -> String {
    let columns = || [own].into_iter().chain(control);
    let mut rows =
        vec![["left after"].into_iter().chain(columns().map(|(name, _)| *name)).map(String::from).collect()];
    for (stage, length) in Screen::lengths().enumerate() {
        let left = columns().map(|(_, screening)| screening.left[stage]);
        rows.push([length].into_iter().chain(left).map(|number| number.to_string()).collect());
    }
    let score = |(name, screening): &Named| {
        format!("{} of {} streams of {name} pass.\n", screening.passed.len(), screening.screened)
    };
    let meaning = match control.map(|control| own.1.compare(&control.1)) {
        None => "Ideal random numbers fail this screen too; --control shows how often.".to_owned(),
        Some(p @ 0.01..) => format!("Chance explains the difference (Fisher's exact test, p = {p:.2})."),
        Some(p) => format!("Chance hardly explains the difference (Fisher's exact test, p = {p:.1e})."),
    };
    format!("{}\n{}{meaning}\n", console::table(&rows, &[0, 1, 2]), columns().map(score).collect::<String>())
}
