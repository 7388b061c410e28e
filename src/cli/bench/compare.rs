//! Records side by side.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::record::{Record, Row};
use super::score::Scores;
use crate::cli::{console, layout};
use crate::plot::{ImageFormat, Picture};
use crate::{Output, Result};

/// Stands for each machine's fastest CPU backend.
const BEST: &str = "best";

/// What rows of different machines must share to be compared.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    generator: String,
    backend: String,
    /// `all` stands for each machine's own number.
    threads: String,
    to: String,
}

/// A key's GB/s on each machine.
struct ComparedRow {
    key: Key,
    rates: Vec<Option<f64>>,
    /// Of the repeats that gave each rate.
    spreads: Vec<Option<f64>>,
}

pub fn run(paths: &[PathBuf], chart: Option<&Path>, json: bool) -> Result<()> {
    console::check_not_stdout(paths.iter().map(PathBuf::as_path))?;
    if let Some(chart) = chart {
        paths.iter().try_for_each(|record| Output::file(chart).check_distinct_from(record))?;
    }
    let records = paths.iter().map(|path| Record::load(path)).collect::<Result<Vec<_>>>()?;
    let names: Vec<_> = paths.iter().map(|path| machine_name(path, paths)).collect();
    let rows = compare(&records);
    let first = &records[0].settings;
    if records
        .iter()
        .any(|record| record.settings.emit != first.emit || record.settings.streams != first.streams)
    {
        console::warning("the records measured different kinds of item, or different numbers of streams");
    }
    if let Some(path) = chart {
        draw(path, &names, &rows)?;
    }
    if json {
        console::print_json(&to_json(&names, &records, &rows))
    } else {
        console::print(to_text(&names, &records, &rows))
    }
}

/// The stem of the record's name, unless another of `all` has it too.
fn machine_name(path: &Path, all: &[PathBuf]) -> String {
    let stem = path.file_stem().unwrap_or_default();
    let sharing = all.iter().filter(|other| other.file_stem().unwrap_or_default() == stem).count();
    let name = if sharing == 1 { stem } else { path.as_os_str() };
    printable(&name.to_string_lossy())
}

fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "?")
}

/// A row for each key, with the highest rate that each machine has under it. Generators stay in the
/// order in which they first come, and each starts with its best rows.
fn compare(records: &[Record]) -> Vec<ComparedRow> {
    let mut rows = Vec::new();
    let mut row_of_key = HashMap::new();
    let mut first_row_of_generator = HashMap::new();
    for (machine, record) in records.iter().enumerate() {
        for measured in &record.rows {
            for key in keys(record, measured) {
                first_row_of_generator.entry(key.generator.clone()).or_insert(rows.len());
                let index = *row_of_key.entry(key.clone()).or_insert(rows.len());
                if index == rows.len() {
                    let none = vec![None; records.len()];
                    rows.push(ComparedRow { key, rates: none.clone(), spreads: none });
                }
                let (row, rate) = (&mut rows[index], measured.bytes_per_second.map(|rate| rate / 1e9));
                if rate > row.rates[machine] {
                    (row.rates[machine], row.spreads[machine]) = (rate, Some(measured.spread));
                }
            }
        }
    }
    rows.sort_by_key(|row| (first_row_of_generator[&row.key.generator], row.key.backend != BEST));
    rows
}

/// A CPU's row counts under [`BEST`] as well as under its own backend.
fn keys(record: &Record, row: &Row) -> Vec<Key> {
    let threads = match row.threads {
        None => "-".into(),
        Some(threads @ 2..) if threads == record.machine.threads => "all".into(),
        Some(threads) => threads.to_string(),
    };
    let own = Key {
        generator: printable(&row.generator),
        backend: printable(&row.backend_label()),
        threads,
        to: printable(&row.to),
    };
    if row.threads.is_none() {
        return vec![own];
    }
    let best = Key { backend: BEST.into(), ..own.clone() };
    vec![best, own]
}

fn to_json(names: &[String], records: &[Record], rows: &[ComparedRow]) -> Value {
    let mut machines = Vec::new();
    for (name, record) in names.iter().zip(records) {
        machines.push(json!({ "name": name, "machine": record.machine, "scores": Scores::of(record) }));
    }
    let rows: Vec<_> = rows.iter().map(ComparedRow::to_json).collect();
    json!({ "machines": machines, "rows": rows })
}

fn to_text(names: &[String], records: &[Record], rows: &[ComparedRow]) -> String {
    let mut machines = String::new();
    for (name, record) in names.iter().zip(records) {
        machines += &format!("{name}: {}", printable(&record.heading()));
    }

    let mut heading = layout::heading(&["generator", "backend", "threads", "to"]);
    // The threads and the rates are numbers.
    let mut right = vec![2];
    for name in names {
        right.push(heading.len());
        heading.push(name.clone());
    }
    let mut table = vec![heading];
    table.extend(rows.iter().map(ComparedRow::cells));
    format!(
        "{machines}\nAll in GB/s, with the spread of the repeats, and the ratio to {}:\n{}{}",
        names[0],
        score_table(names, records),
        layout::table(&table, &right)
    )
}

/// Nothing, if no record has a score.
fn score_table(names: &[String], records: &[Record]) -> String {
    let all: Vec<_> = records.iter().map(|record| Scores::of(record).named(record)).collect();
    let mut table = vec![[&["score".to_owned()], names].concat()];
    for (name, _) in all.iter().flatten().filter(|(_, score)| score.is_some()) {
        if table[1..].iter().all(|row| row[0] != *name) {
            let of_machine = |own: &Vec<(String, _)>| own.iter().find(|(own, _)| own == name)?.1;
            let scores: Vec<_> = all.iter().map(of_machine).collect();
            table.push([name.clone()].into_iter().chain(figures(&scores, &[])).collect());
        }
    }
    if table.len() == 1 {
        String::new()
    } else {
        layout::table(&table, &Vec::from_iter(1..=names.len())) + "\n"
    }
}

/// A cell for each machine.
fn figures(rates: &[Option<f64>], spreads: &[Option<f64>]) -> Vec<String> {
    let cell = |(machine, rate): (usize, &Option<f64>)| {
        let Some(rate) = rate else { return "-".to_owned() };
        let spread =
            spreads.get(machine).copied().flatten().map(|spread| format!(" ~{:.0}%", 100.0 * spread));
        let ratio = rates[0].filter(|_| machine > 0).map(|first| format!(" ({:.2} x)", rate / first));
        format!("{rate:.2}{}{}", spread.unwrap_or_default(), ratio.unwrap_or_default())
    };
    rates.iter().enumerate().map(cell).collect()
}

impl ComparedRow {
    fn to_json(&self) -> Value {
        json!({
            "generator": self.key.generator,
            "backend": self.key.backend,
            "threads": self.key.threads,
            "to": self.key.to,
            "gigabytes_per_second": self.rates,
            "spreads": self.spreads,
        })
    }

    fn cells(&self) -> Vec<String> {
        let Key { generator, backend, threads, to } = self.key.clone();
        [vec![generator, backend, threads, to], figures(&self.rates, &self.spreads)].concat()
    }
}

/// For each generator, a bar for each machine's best CPU rate and for each GPU's rate on the device.
fn bars(names: &[String], rows: &[ComparedRow]) -> Vec<(String, f64)> {
    let mut bars = Vec::new();
    for rows in rows.chunk_by(|a, b| a.key.generator == b.key.generator) {
        let generator = &rows[0].key.generator;
        for (machine, name) in names.iter().enumerate() {
            let best_rows = rows.iter().filter(|row| row.key.backend == BEST);
            if let Some(rate) = best_rows.filter_map(|row| row.rates[machine]).reduce(f64::max) {
                bars.push((format!("{generator}, {name}"), rate));
            }
            for row in rows.iter().filter(|row| row.key.to == "device") {
                if let Some(rate) = row.rates[machine] {
                    bars.push((format!("{generator}, {name}, {}", row.key.backend), rate));
                }
            }
        }
    }
    bars
}

fn draw(path: &Path, names: &[String], rows: &[ComparedRow]) -> Result<()> {
    let bars = bars(names, rows);
    let picture = Picture::bars(
        "Generators by machine",
        "the best rate of each CPU, and each GPU's on the device",
        "GB/s",
        &bars,
    )?;
    let bytes = picture.encode(ImageFormat::of_path(path)?)?;
    console::save(&bytes, Output::file(path).open()?)
}
