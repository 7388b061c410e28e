//! The figures of one run, as JSON and as text.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::rate::{Rate, WIDEST_SPREAD};
use super::score::{self, Scores};
use crate::cli::{layout, text_file};
use crate::{Error, Plan, Result};

const VERSION: u64 = 2;
/// The whole catalogue on a large machine takes under a megabyte.
const MOST_BYTES: u64 = 16 << 20;

#[derive(Deserialize, Serialize)]
pub struct Record {
    version: u64,
    /// The version of the program.
    leapstream: String,
    pub machine: Machine,
    pub settings: Settings,
    limits: Vec<Limit>,
    pub rows: Vec<Row>,
}

#[derive(Deserialize, Serialize)]
pub struct Machine {
    pub cpu: String,
    pub threads: usize,
    pub os: String,
    pub architecture: String,
    pub adapters: Vec<Adapter>,
}

#[derive(Deserialize, Serialize)]
pub struct Adapter {
    pub name: String,
    pub api: String,
    pub driver: String,
    pub software: bool,
    /// The place of an earlier adapter that is the same card, seen through another API.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub same_as: Option<usize>,
}

#[derive(Deserialize, Serialize)]
pub struct Settings {
    /// The kind of item, or the distribution.
    pub emit: String,
    /// How many streams a GPU interleaved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub streams: Option<u64>,
    pub size: u64,
    pub repeats: u32,
    pub milliseconds: u32,
    pub dir: Option<String>,
}

/// The rate of constant bytes.
#[derive(Deserialize, Serialize)]
pub struct Limit {
    pub to: String,
    pub threads: usize,
    pub bytes_per_second: Option<f64>,
    pub spread: f64,
}

#[derive(Deserialize, Serialize)]
pub struct Row {
    pub generator: String,
    pub backend: String,
    /// The index of the GPU among the machine's adapters.
    pub device: Option<usize>,
    pub software: bool,
    pub threads: Option<usize>,
    pub to: String,
    /// The rates are `None` if the repeats never agreed.
    pub values_per_second: Option<f64>,
    pub bytes_per_second: Option<f64>,
    pub spread: f64,
    /// `None` also if the row passed its limit, which was then no limit.
    pub share_of_limit: Option<f64>,
    /// Whether the times are by a GPU's own clock.
    #[serde(default)]
    pub timestamps: bool,
    /// For a GPU's `device` row: the bytes for each second that the host spent on submitting the work.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub host_bytes_per_second: Option<f64>,
}

impl Row {
    pub fn new(plan: &Plan, backend: &str, to: &str, rate: Rate, limit: Option<f64>) -> Self {
        Self {
            generator: plan.generator().name().into(),
            backend: backend.into(),
            device: None,
            software: false,
            threads: None,
            to: to.into(),
            values_per_second: rate.median.map(|rate| rate / plan.item_type().width() as f64),
            bytes_per_second: rate.median,
            spread: rate.spread,
            share_of_limit: share_of(rate.median, limit),
            timestamps: false,
            host_bytes_per_second: None,
        }
    }

    pub fn backend_label(&self) -> String {
        let device = self.device.map_or(String::new(), |device| format!(" {device}"));
        let software = if self.software { " (software)" } else { "" };
        format!("{}{device}{software}", self.backend)
    }

    /// `width` is that of the generators' column.
    pub fn head(width: usize) -> String {
        format!("\n{:width$} backend  threads  to        M values/s   GB/s spread of limit\n", "generator")
    }

    pub fn line(&self, width: usize) -> String {
        let runner = match self.threads {
            Some(threads) => format!("{:8} {threads:>7}", self.backend),
            None => self.backend_label(),
        };
        let figures = match self.values_per_second.zip(self.bytes_per_second) {
            Some((values, bytes)) => format!("{:>10.1} {:>6.2}", values / 1e6, bytes / 1e9),
            None => format!("{:>17}", "unsteady"),
        };
        let share = self.share_of_limit.map_or("-".into(), |share| format!("{:.1}%", 100.0 * share));
        format!(
            "{:width$} {runner:16}  {:9} {figures} {:>5.0}% {share:>8}\n",
            self.generator,
            self.to,
            100.0 * self.spread
        )
    }
}

fn share_of(rate: Option<f64>, limit: Option<f64>) -> Option<f64> {
    /// Many rows only wait for their stores. One that passes its limit by less than this factor is at it.
    const LEVEL: f64 = 1.02;
    let share = rate? / limit?;
    (share < LEVEL).then(|| share.min(1.0))
}

impl Record {
    pub fn new(machine: Machine, settings: Settings) -> Self {
        let leapstream = env!("CARGO_PKG_VERSION").into();
        Self { version: VERSION, leapstream, machine, settings, limits: Vec::new(), rows: Vec::new() }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display();
        let text = text_file::read(path, "a record", MOST_BYTES)?;
        let foreign =
            |cause| Error::request(format!("{name} is not a record of `leapstream bench --json`: {cause}"));
        let json: Value = serde_json::from_str(&text).map_err(foreign)?;
        if let Some(version) = json["version"].as_u64().filter(|version| !(1..=VERSION).contains(version)) {
            return Err(Error::request(format!(
                "{name} has format version {version}, and this leapstream reads up to {VERSION}"
            )));
        }
        let mut record: Self = serde_json::from_value(json).map_err(foreign)?;
        if let Some(rate) =
            record.rows.iter().filter_map(|row| row.bytes_per_second).find(|&rate| rate <= 0.0)
        {
            return Err(Error::request(format!("{name} has a rate of {rate} bytes a second")));
        }
        // The files of version 1 went only as far as the page cache.
        for row in record.rows.iter_mut().filter(|row| record.version == 1 && row.to == "file") {
            row.to = "page-cache".into();
        }
        Ok(record)
    }

    pub fn to_json(&self) -> Value {
        let scores = Scores::of(self);
        let mut json = serde_json::json!({ "score": scores.cpu, "scores": scores });
        let Ok(Value::Object(rest)) = serde_json::to_value(self) else {
            unreachable!("a record is plain data")
        };
        json.as_object_mut().expect("it is an object").extend(rest);
        json
    }

    pub fn scores(&self) -> String {
        let cells = |(name, score): (String, Option<f64>)| {
            vec![format!("  {name}"), score.map_or("unsteady".into(), |score| format!("{score:.2} GB/s"))]
        };
        let rows: Vec<_> = Scores::of(self).named(self).into_iter().map(cells).collect();
        format!(
            "\n{}\nEach score (version {}) is the geometric mean over {}.\n--table shows every generator and backend.\n",
            layout::table(&rows, &[1]),
            score::VERSION,
            score::WORK.join(", ")
        )
    }

    /// Why rows have no figure, if any has none.
    pub fn doubt(&self) -> Option<String> {
        let unsteady = self.rows.iter().filter(|row| row.bytes_per_second.is_none()).count();
        (unsteady > 0).then(|| {
            format!(
                "{unsteady} of {} measurements give no figure: other work took their cores, or their repeats never \
                 agreed within {:.0}%; close other programs, or raise --time",
                self.rows.len(),
                100.0 * WIDEST_SPREAD
            )
        })
    }

    pub fn heading(&self) -> String {
        let Machine { cpu, threads, os, architecture, adapters } = &self.machine;
        let mut text = format!(
            "{cpu}, {threads} threads, {os} on {architecture}; leapstream {}, {}\n",
            self.leapstream, self.settings.emit
        );
        for (number, Adapter { name, api, driver, software, same_as }) in adapters.iter().enumerate() {
            let remark = if *software { "; a software adapter, run by the CPU" } else { "" };
            let name = same_as.map_or(name.clone(), |first| format!("the same card as gpu {first},"));
            text += &format!("gpu {number}: {name} on {api}, {driver}{remark}\n");
        }
        text
    }

    /// A later row may have raised a limit.
    pub fn set_limits(&mut self, limits: Vec<Limit>) {
        for row in &mut self.rows {
            if let Some(limit) =
                limits.iter().find(|limit| Some(limit.threads) == row.threads && limit.to == row.to)
            {
                row.share_of_limit = share_of(row.bytes_per_second, limit.bytes_per_second);
            }
        }
        self.limits = limits;
    }

    pub fn footing(&self) -> String {
        let mut limits = String::new();
        for Limit { to, threads, bytes_per_second, .. } in &self.limits {
            let rate = bytes_per_second.map_or("unsteady".into(), |rate| format!("{:6.2} GB/s", rate / 1e9));
            limits += &format!("  to {to:6}  on {threads:2}  {rate}\n");
        }
        let more = if limits.is_empty() { "." } else { ", by threads:" };
        let has_host_times = self.rows.iter().any(|row| row.to == "device" && !row.timestamps);
        let clock =
            if has_host_times { "Where a GPU gave no timestamps, the host's clock timed it.\n" } else { "" };
        format!(
            "\nEvery row was checked against the scalar code. The limit is constant bytes to the same place{more}\n{limits}{clock}"
        )
    }
}
