//! Records side by side.

use std::path::{Path, PathBuf};

use leapstream::plot::Picture;
use leapstream::{Output, Result};
use serde_json::json;

use super::record::{Record, Row};
use crate::args::refusal;
use crate::console;

/// What rows of different machines must share to be compared: generator, backend, threads, place.
type Key = [String; 4];

/// `best` stands for each machine's fastest CPU backend, and `all` for its number of threads.
fn keys(record: &Record, row: &Row) -> Vec<Key> {
    let threads = match row.threads {
        None => "-".into(),
        Some(threads @ 2..) if threads == record.machine.threads => "all".into(),
        Some(threads) => threads.to_string(),
    };
    let backends = row.threads.map(|_| "best".to_owned()).into_iter().chain([row.backend_label()]);
    backends
        .map(|backend| {
            [row.generator.clone(), backend, threads.clone(), row.to.clone()].map(|text| printable(&text))
        })
        .collect()
}

fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "?")
}

/// Each key's GB/s on each machine, with the generators in the order in which they first come.
fn rates(records: &[Record]) -> Vec<(Key, Vec<Option<f64>>)> {
    let (mut lines, mut places) = (Vec::<(Key, Vec<Option<f64>>)>::new(), std::collections::HashMap::new());
    let mut generators = std::collections::HashMap::new();
    for (machine, record) in records.iter().enumerate() {
        for (row, key) in
            record.rows.iter().flat_map(|row| keys(record, row).into_iter().map(move |key| (row, key)))
        {
            generators.entry(key[0].clone()).or_insert(lines.len());
            let place = *places.entry(key.clone()).or_insert(lines.len());
            if place == lines.len() {
                lines.push((key, vec![None; records.len()]));
            }
            let rate = &mut lines[place].1[machine];
            *rate = Some(rate.unwrap_or(0.0).max(row.bytes_per_second / 1e9));
        }
    }
    lines.sort_by_key(|(key, _)| (generators[&key[0]], key[1] != "best"));
    lines
}

pub fn run(paths: &[PathBuf], chart: Option<&Path>, json: bool) -> Result<()> {
    console::spare(paths.iter().map(PathBuf::as_path))?;
    if let Some(chart) = chart {
        paths.iter().try_for_each(|record| Output::file(chart).check_spares(record))?;
    }
    let records = paths.iter().map(|path| Record::load(path)).collect::<Result<Vec<_>>>()?;
    let stems: Vec<_> = paths.iter().map(|path| path.file_stem().unwrap_or_default()).collect();
    let name = |(path, stem): (&PathBuf, &&std::ffi::OsStr)| match stems
        .iter()
        .filter(|other| other == &stem)
        .count()
    {
        1 => printable(&stem.to_string_lossy()),
        _ => printable(&path.to_string_lossy()),
    };
    let (names, lines): (Vec<_>, _) = (paths.iter().zip(&stems).map(name).collect(), rates(&records));
    if records.iter().any(|record| record.settings.emit != records[0].settings.emit) {
        console::warning("the records measured different kinds of item");
    }
    if let Some(path) = chart {
        draw(path, &names, &lines)?;
    }
    if json {
        let machines: Vec<_> = names
            .iter()
            .zip(&records)
            .map(|(name, record)| json!({ "name": name, "machine": record.machine }))
            .collect();
        let row = |([generator, backend, threads, to], rates): &(Key, Vec<Option<f64>>)| json!({ "generator": generator, "backend": backend, "threads": threads, "to": to, "gigabytes_per_second": rates });
        return console::print_json(
            &json!({ "machines": machines, "rows": lines.iter().map(row).collect::<Vec<_>>() }),
        );
    }
    let headings: String = names
        .iter()
        .zip(&records)
        .map(|(name, record)| format!("{name}: {}", printable(&record.heading())))
        .collect();
    let head = ["generator", "backend", "threads", "to"]
        .map(String::from)
        .into_iter()
        .chain(names.iter().cloned())
        .collect();
    let cells = |(key, rates): &(Key, Vec<Option<f64>>)| {
        let cell = |(machine, rate): (usize, &Option<f64>)| match (rate, rates[0].filter(|_| machine > 0)) {
            (None, _) => "-".to_owned(),
            (Some(rate), None) => format!("{rate:.2}"),
            (Some(rate), Some(first)) => format!("{rate:.2} ({:.2} x)", rate / first),
        };
        key.iter().cloned().chain(rates.iter().enumerate().map(cell)).collect()
    };
    let table: Vec<Vec<String>> = std::iter::once(head).chain(lines.iter().map(cells)).collect();
    let right: Vec<_> = [2].into_iter().chain(4..4 + names.len()).collect();
    console::print(format_args!(
        "{headings}\nGB/s, and the ratio to {}:\n{}",
        names[0],
        console::table(&table, &right)
    ))
}

/// For each generator, a bar for each machine's best CPU rate and for each GPU's rate on the device.
fn draw(path: &Path, names: &[String], lines: &[(Key, Vec<Option<f64>>)]) -> Result<()> {
    let mut bars = Vec::new();
    for lines in lines.chunk_by(|a, b| a.0[0] == b.0[0]) {
        for (machine, name) in names.iter().enumerate() {
            let (generator, own) =
                (&lines[0].0[0], lines.iter().filter_map(|(key, rates)| Some((key, rates[machine]?))));
            let best = own.clone().filter(|(key, _)| key[1] == "best").map(|(_, rate)| rate).reduce(f64::max);
            bars.extend(best.map(|rate| (format!("{generator}, {name}"), rate)));
            bars.extend(
                own.filter(|(key, _)| key[3] == "device")
                    .map(|(key, rate)| (format!("{generator}, {name}, {}", key[1]), rate)),
            );
        }
    }
    let picture = Picture::bars(
        "Generators by machine",
        "the best rate of each CPU, and each GPU's on the device",
        "GB/s",
        &bars,
    )?;
    let bytes = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "svg" => picture.to_svg().into_bytes(),
        Some(extension) if extension == "png" => picture.to_png()?,
        _ => {
            return Err(refusal(format!(
                "the chart's name must end in .png or .svg, and {} does not",
                path.display()
            )));
        }
    };
    console::save(&bytes, Output::file(path).open()?)
}
