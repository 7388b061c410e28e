//! Tables and large numbers, as reports show them.

use crate::BigUint;

/// A table's first row.
pub fn heading(titles: &[&str]) -> Vec<String> {
    titles.iter().map(|&title| title.to_owned()).collect()
}

/// Rows as lines of aligned columns. Those whose numbers are in `right` are set to the right.
pub fn table(rows: &[Vec<String>], right: &[usize]) -> String {
    let widths = column_widths(rows);
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let width = widths[column];
            if right.contains(&column) {
                line += &format!("{cell:>width$}  ");
            } else {
                line += &format!("{cell:width$}  ");
            }
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

/// In characters. Rows may differ in length.
fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut widths = vec![0; columns];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    widths
}

/// A number by its size, as `2^127` or `2^191.0`.
pub fn power_of_two(number: &BigUint) -> String {
    let dropped = number.bits().saturating_sub(f64::MANTISSA_DIGITS.into());
    let top = u64::try_from(number >> dropped).expect("53 bits are left") as f64;
    let digits = if number.count_ones() == 1 { 0 } else { 1 };
    format!("2^{:.digits$}", top.log2() + dropped as f64)
}

/// A number in full, with its size beside it where that helps.
pub fn large(number: &BigUint) -> String {
    match number.bits() {
        ..=20 => number.to_string(),
        21..=256 => format!("{number} ({})", power_of_two(number)),
        bits if number.count_ones() == bits => format!("2^{bits}-1"),
        _ => format!("about {}", power_of_two(number)),
    }
}

/// A length in the largest binary unit that divides it, or else in bytes.
pub fn bytes(count: u64) -> String {
    let unit = (count.trailing_zeros() as usize / 10).min(4);
    match ["", "KiB", "MiB", "GiB", "TiB"][unit] {
        name if unit > 0 && count > 0 => format!("{} {name}", count >> (10 * unit)),
        _ => format!("{count} bytes"),
    }
}

/// Lines that fit a terminal, each after `indent`.
pub fn wrapped(text: &str, indent: &str) -> String {
    const WIDTH: usize = 100;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n") + "\n"
}
