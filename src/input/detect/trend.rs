//! Columns that rise, and so hold no random numbers.

use crate::input::number::is_hex;

/// A slow clock shows only in so many rows that never fall.
const PLAIN_ROWS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trend {
    /// It rises by one fixed step.
    Counter,
    /// It rises in some other way, and may start again now and then.
    Clock,
}

impl Trend {
    /// So many rises in a row come by chance once in 40,000 columns.
    pub(super) const PLAIN_RISES: usize = 7;

    pub(super) fn of<'a>(column: impl Iterator<Item = &'a [u8]> + Clone) -> Option<Self> {
        let cells = column.map(|cell| cell.strip_suffix(b":").or(cell.strip_suffix(b")")).unwrap_or(cell));
        let trend_in = |value: fn(&str) -> Option<f64>| {
            let finite = |cell| value(str::from_utf8(cell).ok()?).filter(|value| value.is_finite());
            Self::of_values(&cells.clone().map(finite).collect::<Vec<_>>())
        };
        match (trend_in(decimal), trend_in(hex)) {
            (_, Some(Self::Counter)) => Some(Self::Counter),
            (in_decimal, in_hex) => in_decimal.or(in_hex),
        }
    }

    /// A few damaged cells do not hide a trend.
    fn of_values(values: &[Option<f64>]) -> Option<Self> {
        if 4 * values.iter().flatten().count() < 3 * values.len() {
            return None;
        }
        let steps: Vec<f64> = values.windows(2).filter_map(|pair| Some(pair[1]? - pair[0]?)).collect();
        let [first, _, ..] = steps[..] else { return None };
        // A step such as 0.1 is no exact double.
        let largest = values.iter().flatten().fold(0.0, |largest, value| value.abs().max(largest));
        let rounding = 4.0 * f64::EPSILON * largest;
        // A few dice may step evenly by chance.
        let is_plain =
            steps.len() >= 4 || largest >= 20.0 || (first == 1.0 && largest <= values.len() as f64);
        if is_plain && first > rounding && steps.iter().all(|step| (step - first).abs() <= rounding) {
            return Some(Self::Counter);
        }
        let rises = steps.iter().filter(|&&step| step > 0.0).count();
        let falls = steps.iter().filter(|&&step| step < 0.0).count();
        let mostly_rises = rises >= Self::PLAIN_RISES + (Self::PLAIN_RISES + 1) * falls;
        let never_falls = falls == 0 && rises > 0 && values.len() >= PLAIN_ROWS;
        (mostly_rises || never_falls).then_some(Self::Clock)
    }
}

fn decimal(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

fn hex(cell: &str) -> Option<f64> {
    let digits = Some(cell.strip_prefix("0x").unwrap_or(cell)).filter(|digits| is_hex(digits.as_bytes()))?;
    u64::from_str_radix(digits, 16).ok().map(|value| value as f64)
}
