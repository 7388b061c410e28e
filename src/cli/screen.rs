//! `leapstream screen`.

use serde_json::{Value, json};

use super::args::{EngineArgs, SeedArgs, choice};
use super::request_args::StreamArgs;
use super::{Outcome, console, layout, progress};
use crate::quality::{Screen, Screening, Statistics};
use crate::{Emit, Generator, Request, Result};

const EXAMPLES: &str = "\
Examples:
  leapstream screen mrand --stream 5000 --streams 400
  leapstream screen mrand --streams 10000 --control
  leapstream screen mrg32k3a --streams 1000 --level 0.05 --control philox4x32

A stream that fails is not a bad stream: ideal random numbers fail as often, as --control shows.";

const SPLITMIX: &str = "splitmix64";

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
    #[arg(long, value_name = "FORM", ignore_case = true, value_parser = choice(Emit::ALL, Emit::name))]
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
struct Screened<'a> {
    name: &'a str,
    screening: Screening,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let screen = Screen::new(args.level)?;
    let engine = args.engine.engine()?;
    let generator = args.seed.generator(&args.generator)?;
    let request = args.streams.request_of(&generator, args.emit);
    let plan = Screen::plan(&request)?;
    let control_plan = match &args.control {
        Some(name) if !name.eq_ignore_ascii_case(SPLITMIX) => {
            let request = Request::new(&Generator::new(name)?).streams(plan.streams());
            Some(Screen::plan(&request)?)
        }
        _ => None,
    };
    console::advise(&plan);
    if let Some(control_plan) = &control_plan {
        console::advise(control_plan);
    }

    let screening = progress::watch(&plan, true, || screen.run(&plan, &engine))?;
    let own = Screened { name: &args.generator, screening };
    let run_control = || match &control_plan {
        Some(plan) => screen.run(plan, &engine),
        None => screen.run_control(plan.streams(), &engine),
    };
    let control = match &args.control {
        Some(name) => Some(Screened { name, screening: progress::watch(&plan, true, run_control)? }),
        None => None,
    };
    if args.json {
        let mut report = json(&screen, &own);
        if let Some(control) = &control {
            report["control"] = json(&screen, control);
            report["control"]["p"] = own.screening.compare(&control.screening).into();
        }
        console::print_json(&report)?;
    } else {
        console::print(survivors(&screen, &own.screening) + &attrition(&own, control.as_ref()))?;
    }
    Ok(Outcome::Done)
}

fn json(screen: &Screen, Screened { name, screening }: &Screened) -> Value {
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
    let mut rows = vec![layout::heading(&["stream", "frequency", "serial2", "serial3", "serial4", "runs"])];
    for one in &screening.passed {
        rows.push(statistics_row(one.stream.to_string(), one.max));
    }
    rows.push(statistics_row("limit".into(), screen.limits()));
    layout::table(&rows, &[0, 1, 2, 3, 4, 5]) + "\n"
}

fn statistics_row(label: String, figures: Statistics) -> Vec<String> {
    let mut row = vec![label];
    row.extend(figures.to_array().map(|figure| format!("{figure:.3}")));
    row
}

/// How many streams are left after each length, and what that means.
fn attrition(own: &Screened, control: Option<&Screened>) -> String {
    let mut columns = vec![own];
    columns.extend(control);

    let mut titles = vec!["left after"];
    titles.extend(columns.iter().map(|column| column.name));
    let mut rows = vec![layout::heading(&titles)];
    for (stage, length) in Screen::lengths().enumerate() {
        let mut row = vec![length.to_string()];
        row.extend(columns.iter().map(|column| column.screening.left[stage].to_string()));
        rows.push(row);
    }

    let mut scores = String::new();
    for Screened { name, screening } in columns {
        scores += &format!("{} of {} streams of {name} pass.\n", screening.passed.len(), screening.screened);
    }
    let meaning = match control.map(|control| own.screening.compare(&control.screening)) {
        None => "Ideal random numbers fail this screen too; --control shows how often.".to_owned(),
        Some(p @ 0.01..) => format!("Chance explains the difference (Fisher's exact test, p = {p:.2})."),
        Some(p) => format!("Chance hardly explains the difference (Fisher's exact test, p = {p:.1e})."),
    };
    format!("{}\n{scores}{meaning}\n", layout::table(&rows, &[0, 1, 2]))
}
