//! Rows on a GPU: on the device and read back, each beside a shader that stores a constant.

use std::time::Duration;

use super::rate::{Rate, until_steady};
use super::record::{Adapter, Row};
use super::trial::Trial;
use crate::cli::console;
use crate::gpu::{Gpu, Timing, adapters, has_shader};
use crate::{Error, Generator, Layout, Reason, Result};

/// For each generator: on the device, and read back.
const ROWS: usize = 2;

/// The adapters of one run. One that fails costs a warning and its own rows, and the others go on.
#[derive(Default)]
pub struct GpuBench {
    gpus: Vec<Gpu>,
    last_failure: Option<Error>,
    has_figures: bool,
}

impl GpuBench {
    /// The one that is named, or all. If one is `needed`, it is an error that none opens.
    pub fn open(device: Option<&str>, needed: bool) -> Result<Self> {
        let mut bench = Self::default();
        let count = adapters().len();
        if device.is_some() || (needed && count <= 1) {
            bench.gpus.push(Gpu::open(device)?);
            return Ok(bench);
        }
        for number in 0..count {
            let gpu = bench.unless_failed(Gpu::open(Some(&number.to_string())))?;
            bench.gpus.extend(gpu);
        }
        if needed && bench.gpus.is_empty() {
            bench.insist()?;
        }
        Ok(bench)
    }

    pub fn describe(&self) -> Vec<Adapter> {
        let all: Vec<_> = self.gpus.iter().map(Gpu::adapter).collect();
        let describe = |(place, own): (usize, &crate::gpu::Adapter)| Adapter {
            name: own.name.clone(),
            api: own.api.into(),
            driver: own.driver.clone(),
            software: own.software,
            same_as: all[..place].iter().position(|earlier| earlier.is_twin_of(own)),
        };
        all.iter().enumerate().map(describe).collect()
    }

    pub fn rows_for(&self, generator: &Generator) -> usize {
        if !self.gpus.is_empty() && has_shader(generator) { ROWS * self.gpus.len() } else { 0 }
    }

    pub fn measure(&mut self, trial: &Trial, generator: &Generator) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for device in 0..self.rows_for(generator) / ROWS {
            let outcome = measure(trial, generator, &self.gpus[device], device);
            rows.extend(self.unless_failed(outcome)?.into_iter().flatten());
        }
        self.has_figures |= !rows.is_empty();
        Ok(rows)
    }

    /// The last failure, if there were failures and nothing else.
    pub fn insist(&self) -> Result<()> {
        match &self.last_failure {
            Some(failure) if !self.has_figures => Err(failure.clone()),
            _ => Ok(()),
        }
    }

    /// Turns a failure of the system into a warning.
    fn unless_failed<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(error) if error.reason() == Reason::System => {
                console::warning(&error);
                self.last_failure = Some(error);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

fn measure(trial: &Trial, generator: &Generator, gpu: &Gpu, device: usize) -> Result<[Row; ROWS]> {
    let plan = match trial.streams {
        // Whether the streams overlap makes no difference to the time.
        Some(streams) => {
            trial.request(generator).streams(streams).layout(Layout::Interleaved).allow_overlap(true).plan()
        }
        None => trial.plan(generator, trial.most_bytes()),
    }?;
    let width = plan.item_type().width() as u64;
    let mut timer = gpu.timer(&plan)?;
    // A card's rate is that of its largest chunks. On a software adapter those would take seconds.
    let bytes = if gpu.adapter().software {
        trial.calibrate(trial.time, |bytes| Ok(timer.time(bytes / width, Duration::ZERO)?.read_back))?
    } else {
        trial.most_bytes()
    };
    let rate_of = |timings: &[Timing], time: fn(&Timing) -> Duration| {
        Rate::of_fastest(
            trial.repeats,
            timings.iter().map(|timing| bytes as f64 / time(timing).as_secs_f64()),
        )
    };
    let is_steady = |all: &[Timing]| {
        rate_of(all, |timing| timing.on_device)
            .median
            .and(rate_of(all, |timing| timing.read_back).median)
            .is_some()
    };
    let timings = until_steady(trial.repeats, || timer.time(bytes / width, trial.time), is_steady)?;

    let rate = |time| rate_of(&timings, time);
    let row = |to, rate, limit: Rate| Row {
        device: Some(device),
        software: gpu.adapter().software,
        ..Row::new(&plan, "gpu", to, rate, limit.median)
    };
    let on_device = row("device", rate(|timing| timing.on_device), rate(|timing| timing.constant_on_device));
    // The host's share is microseconds, too few for repeats to agree on, so it is the mean of them all.
    let host = timings.iter().map(|timing| timing.host).sum::<Duration>() / timings.len() as u32;
    Ok([
        Row {
            timestamps: timings.iter().all(|timing| timing.timestamps),
            host_bytes_per_second: Some(bytes as f64 / host.as_secs_f64()),
            ..on_device
        },
        row("read-back", rate(|timing| timing.read_back), rate(|timing| timing.constant)),
    ])
}
