//! The spectral test's part of `leapstream info`.

use std::ops::RangeInclusive;

use leapstream::spectral::{Figure, Lattice};
use leapstream::{BigUint, Generator, Result, parse_count, parse_natural};
use serde_json::{Value, json};

use crate::args::refusal;
use crate::console;

/// Longer dual vectors are left to the JSON.
const SHOWN_VECTOR: usize = 26;

#[derive(clap::Args)]
#[command(next_help_heading = "Spectral test")]
pub struct SpectralArgs {
    /// The highest dimension, up to 32, or a range such as 4..12 [default: 2..8]
    #[arg(long, value_name = "[LOW..]HIGH", value_parser = parse_dimensions)]
    dimensions: Option<RangeInclusive<usize>>,

    /// Judge every K-th value
    #[arg(long, value_name = "K", value_parser = parse_natural, allow_negative_numbers = true)]
    leapfrog: Option<BigUint>,
}

fn parse_dimensions(text: &str) -> Result<RangeInclusive<usize>> {
    let (low, high) = text.split_once("..").unwrap_or(("2", text));
    let dimension = |text| parse_count(text).map(|count| count.try_into().unwrap_or(usize::MAX));
    Ok(dimension(low)?..=dimension(high)?)
}

/// The figures of one kind of tuple.
pub struct Table {
    key: &'static str,
    tuples: String,
    figures: Vec<Figure>,
}

impl SpectralArgs {
    /// The tables that were asked for: none for a generator without a lattice, two for a leapfrog
    /// with a spacing.
    pub fn tables(&self, generator: &Generator, spacing: Option<&BigUint>) -> Result<Vec<Table>> {
        if self.leapfrog == Some(BigUint::ZERO) {
            return Err(refusal("the leapfrog must be 1 or more"));
        }
        let lattice = match Lattice::of(generator) {
            Ok(lattice) => lattice,
            Err(reason) if self.dimensions.is_some() => return Err(reason),
            Err(reason) => {
                self.leapfrog
                    .iter()
                    .for_each(|_| console::notice(format_args!("the leapfrog is not judged: {reason}")));
                return Ok(Vec::new());
            }
        };
        let across =
            spacing.map(|d| (format!("tuples across streams {} apart", console::large(d)), lattice.every(d)));
        let within =
            self.leapfrog.as_ref().map(|k| (format!("values {} apart", console::large(k)), lattice.every(k)));
        let mut asked: Vec<_> = across.into_iter().chain(within).collect();
        if asked.is_empty() {
            asked.push(("successive values".into(), lattice));
        }
        let dimensions = self.dimensions.clone().unwrap_or(2..=8);
        let table = |((tuples, lattice), key): ((_, Lattice), _)| {
            Ok(Table { key, tuples, figures: lattice.figures(dimensions.clone())? })
        };
        asked.into_iter().zip(["spectral", "spectral_within_stream"]).map(table).collect()
    }
}

impl Table {
    pub fn add_to(&self, report: &mut Value) {
        let row = |figure: &Figure| {
            json!({
                "dimension": figure.dimension,
                "nu_squared": figure.nu_squared.to_string(),
                "merit": figure.merit,
                "distance": figure.distance,
                "planes": figure.planes.to_string(),
                "vector": figure.vector.iter().map(ToString::to_string).collect::<Vec<_>>(),
            })
        };
        report[self.key] = self.figures.iter().map(row).collect();
    }

    pub fn text(&self) -> String {
        let whole = |number: &BigUint| {
            if number.bits() > 33 { console::power_of_two(number) } else { number.to_string() }
        };
        let row = |figure: &Figure| {
            let merit = figure.merit;
            let mut vector = figure.vector.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
            if vector.len() > SHOWN_VECTOR {
                vector.replace_range(vector[..SHOWN_VECTOR].rfind(' ').map_or(0, |space| space + 1).., "..");
            }
            vec![
                figure.dimension.to_string(),
                if merit < 0.001 { format!("{merit:.1e}") } else { format!("{merit:.4}") },
                whole(&figure.nu_squared),
                format!("{:.2e}", figure.distance),
                whole(&figure.planes),
                vector,
            ]
        };
        let heading =
            ["dimension", "merit", "nu^2", "distance", "planes", "dual vector"].map(String::from).to_vec();
        let rows: Vec<_> = [heading].into_iter().chain(self.figures.iter().map(row)).collect();
        let table = console::table(&rows, &[0, 1, 2, 3, 4]);
        format!("\nspectral test of {} (a merit near 1 is good, below 0.1 bad)\n{table}", self.tuples)
    }
}
