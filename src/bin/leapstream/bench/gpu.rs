//! Rows on a GPU: on the device and read back, each beside a shader that stores a constant.

use leapstream::gpu::{Gpu, Timing, adapters};
use leapstream::{Engine, Generator, Item, Plan, Result};

use super::record::{Adapter, Row};
use super::trial::{Rate, Trial, check_whole, typed};
use crate::console;

/// For each generator: on the device, and read back.
pub const ROWS: usize = 2;

/// The one that is named, or all. Unless one is `needed`, those that fail are only reported.
pub fn open(device: Option<&str>, needed: bool) -> Result<Vec<Gpu>> {
    let count = adapters().len();
    if device.is_some() || (needed && count == 0) {
        return Ok(vec![Gpu::open(device)?]);
    }
    let mut gpus = Vec::new();
    for number in 0..count {
        match Gpu::open(Some(&number.to_string())) {
            Ok(gpu) => gpus.push(gpu),
            Err(error) if needed => return Err(error),
            Err(error) => console::warning(error),
        }
    }
    Ok(gpus)
}

pub fn describe(gpu: &Gpu) -> Adapter {
    let own = gpu.adapter();
    Adapter {
        name: own.name.clone(),
        api: own.api.into(),
        driver: own.driver.clone(),
        software: own.software,
    }
}

pub fn measure(trial: &Trial, generator: &Generator, gpu: &Gpu, device: usize) -> Result<[Row; ROWS]> {
    let bytes = trial.calibrate(trial.time, |bytes| {
        let plan = trial.plan(generator, bytes)?;
        Ok(gpu.time(&plan)?.read_back)
    })?;
    let plan = trial.plan(generator, bytes)?;
    typed!(plan, check_on(gpu, &plan))?;
    let timings = (0..trial.repeats).map(|_| gpu.time(&plan)).collect::<Result<Vec<_>>>()?;
    let rate = |time: fn(&Timing) -> std::time::Duration| {
        Rate::of(timings.iter().map(|timing| bytes as f64 / time(timing).as_secs_f64()).collect())
    };
    let row = |to, rate, limit: Rate| Row {
        device: Some(device),
        software: gpu.adapter().software,
        ..Row::new(&plan, "gpu", to, rate, limit.median)
    };
    Ok([
        row("device", rate(|timing| timing.on_device), rate(|timing| timing.constant_on_device)),
        row("read-back", rate(|timing| timing.read_back), rate(|timing| timing.constant)),
    ])
}

fn check_on<T: Item>(gpu: &Gpu, plan: &Plan) -> Result<()> {
    let engine = Engine::on_gpu(gpu);
    check_whole::<T>(&engine, plan, &engine.collect(plan)?)
}
