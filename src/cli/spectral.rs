//! The spectral test's part of `leapstream info`.

use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::{console, layout};
use crate::spectral::{Figure, Lattice};
use crate::{BigUint, Error, Generator, Result, parse_count, parse_natural};

/// Longer dual vectors are left to the JSON.
const SHOWN_VECTOR: usize = 26;
/// Longer integers are shown by their size alone.
const SHOWN_BITS: u64 = 33;
/// The JSON keys of the first table, and of a second.
const KEYS: [&str; 2] = ["spectral", "spectral_within_stream"];

#[derive(clap::Args, Default)]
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
pub struct SpectralTable {
    key: &'static str,
    tuples: String,
    figures: Vec<Figure>,
}

impl SpectralArgs {
    /// The tables that were asked for: none for a generator without a lattice, two for a leapfrog
    /// with a spacing.
    pub fn tables(&self, generator: &Generator, spacing: Option<&BigUint>) -> Result<Vec<SpectralTable>> {
        if self.leapfrog == Some(BigUint::ZERO) {
            return Err(Error::request("the leapfrog must be 1 or more"));
        }
        let lattice = match Lattice::of(generator) {
            Ok(lattice) => lattice,
            Err(reason) if self.dimensions.is_some() => return Err(reason),
            Err(reason) => {
                if self.leapfrog.is_some() {
                    console::notice(format_args!("the leapfrog is not judged: {reason}"));
                }
                return Ok(Vec::new());
            }
        };
        let mut asked = Vec::new();
        if let Some(spacing) = spacing {
            let tuples = format!("tuples across streams {} apart", layout::large(spacing));
            asked.push((tuples, lattice.every(spacing)));
        }
        if let Some(leapfrog) = &self.leapfrog {
            let tuples = format!("values {} apart", layout::large(leapfrog));
            asked.push((tuples, lattice.every(leapfrog)));
        }
        if asked.is_empty() {
            asked.push(("successive values".into(), lattice));
        }
        let dimensions = self.dimensions.clone().unwrap_or(2..=8);
        let mut tables = Vec::new();
        for ((tuples, lattice), key) in asked.into_iter().zip(KEYS) {
            let figures = lattice.figures(dimensions.clone())?;
            tables.push(SpectralTable { key, tuples, figures });
        }
        Ok(tables)
    }
}

impl SpectralTable {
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
        let mut rows =
            vec![layout::heading(&["dimension", "merit", "nu^2", "distance", "planes", "dual vector"])];
        rows.extend(self.figures.iter().map(cells));
        let table = layout::table(&rows, &[0, 1, 2, 3, 4]);
        format!("\nspectral test of {} (a merit near 1 is good, below 0.1 bad)\n{table}", self.tuples)
    }
}

fn cells(figure: &Figure) -> Vec<String> {
    let merit = figure.merit;
    vec![
        figure.dimension.to_string(),
        if merit < 0.001 { format!("{merit:.1e}") } else { format!("{merit:.4}") },
        integer_text(&figure.nu_squared),
        format!("{:.2e}", figure.distance),
        integer_text(&figure.planes),
        vector_text(figure),
    ]
}

fn integer_text(number: &BigUint) -> String {
    if number.bits() > SHOWN_BITS { layout::power_of_two(number) } else { number.to_string() }
}

/// A long vector is cut after a whole coordinate.
fn vector_text(figure: &Figure) -> String {
    let coordinates: Vec<_> = figure.vector.iter().map(ToString::to_string).collect();
    let text = coordinates.join(" ");
    if text.len() <= SHOWN_VECTOR {
        return text;
    }
    let kept = text[..SHOWN_VECTOR].rfind(' ').map_or(0, |space| space + 1);
    format!("{}..", &text[..kept])
}
