//! Axes, and the numbers that are marked on them.

use super::font::{LABEL_SIZE, text_width};

/// How far from a whole number rounding may have moved one.
const ROUNDING_SLACK: f64 = 1e-6;

/// A mark on an axis.
#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub number: f64,
    pub label: String,
}

/// A range of numbers, with a name and marks.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub name: String,
    /// The numbers at the left and the right, or at the bottom and the top.
    ends: [f64; 2],
    pub ticks: Vec<Tick>,
}

impl Axis {
    /// Marked at round numbers. The ends are finite, and differ in their first 12 digits.
    pub fn new(name: &str, from: f64, to: f64) -> Self {
        Self { name: name.into(), ends: [from, to], ticks: round_ticks(from.min(to), from.max(to)) }
    }

    /// Marked at whole numbers only.
    pub fn whole(name: &str, from: f64, to: f64) -> Self {
        let mut axis = Self::new(name, from, to);
        axis.ticks.retain(|tick| (tick.number - tick.number.round()).abs() < ROUNDING_SLACK);
        axis
    }

    /// Named rows from the top down; row i is centred on i.
    pub fn rows(names: impl IntoIterator<Item = String>) -> Self {
        let tick = |(row, label)| Tick { number: row as f64, label };
        let ticks: Vec<Tick> = names.into_iter().enumerate().map(tick).collect();
        let rows = ticks.len().max(1) as f64;
        Self { name: String::new(), ends: [rows - 0.5, -0.5], ticks }
    }

    /// The width of the longest mark.
    pub fn label_width(&self) -> f64 {
        self.ticks.iter().map(|tick| text_width(&tick.label, LABEL_SIZE)).fold(0.0, f64::max).ceil()
    }

    /// How far along the axis a number lies, from 0 to 1.
    pub fn share(&self, number: f64) -> f64 {
        let [from, to] = self.ends;
        (number - from) / (to - from)
    }
}

/// Up to nine multiples of 1, 2 or 5 times a power of ten, with their labels.
fn round_ticks(low: f64, high: f64) -> Vec<Tick> {
    let least_step = (high - low) / 8.0;
    let exponent = libm::log10(least_step).floor() as i32;
    // Read from decimal, so that the labels come out short.
    let decimal = |digits: i64| format!("{digits}e{exponent}").parse::<f64>().expect("it is a number");
    let digit = [1, 2, 5].into_iter().find(|&digit| decimal(digit) >= least_step).unwrap_or(10);
    let step = decimal(digit);
    let first = (low / step - ROUNDING_SLACK).ceil() as i64;
    let last = (high / step + ROUNDING_SLACK).floor() as i64;
    let plain_is_short = step >= 1e-4 && low.abs().max(high.abs()) < 1e10;
    let mut ticks = Vec::new();
    for multiple in first..=last {
        let number = decimal(multiple * digit);
        let label = if plain_is_short || number == 0.0 { format!("{number}") } else { format!("{number:e}") };
        ticks.push(Tick { number, label });
    }
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_short() {
        let labels = |low, high| {
            round_ticks(low, high).into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(0.0, 1.0), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(labels(-0.035, 0.035), "-0.03 -0.02 -0.01 0 0.01 0.02 0.03");
        assert_eq!(labels(0.0, 1e-8), "0 2e-9 4e-9 6e-9 8e-9 1e-8");
        assert_eq!(labels(1e300, 1.7e300), "1e300 1.1e300 1.2e300 1.3e300 1.4e300 1.5e300 1.6e300 1.7e300");
    }
}
