//! Where a plan's time goes on a device.

use std::hint::black_box;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::Gpu;
use super::job::{GpuJob, ShaderOutput};
use super::pipeline::Pipeline;
use crate::error::{Result, refuse};
use crate::plan::Plan;

/// A buffer that stays in the host's cache.
const CACHED_BYTES: usize = 256 << 10;

/// How long a plan's items take, from [`Gpu::time`]. Compiling and the known-answer check are left out,
/// and so is the CPU's share of `f64` and of variates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// To make them and leave them on the device.
    pub on_device: Duration,
    /// To make them, read them back, check samples, and copy them into the host's cache.
    pub read_back: Duration,
    /// To read back as many bytes from a shader that stores a constant: the pipeline's own cost.
    pub constant: Duration,
    /// To store that constant and leave it on the device.
    pub constant_on_device: Duration,
}

impl Gpu {
    /// Runs the plan once in each of the ways that [`Timing`] lists.
    ///
    /// # Errors
    /// If the plan is endless or cannot run on the GPU, or the device fails.
    ///
    /// ```
    /// # use leapstream::gpu::Gpu;
    /// # use leapstream::{Generator, Request};
    /// let plan = Request::new(&Generator::new("minstd")?).count(1000).plan()?;
    /// let items_a_second = 1000.0 / Gpu::open(None)?.time(&plan)?.read_back.as_secs_f64();
    /// assert!(items_a_second.is_finite());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn time(&self, plan: &Plan) -> Result<Timing> {
        if plan.count().is_none() {
            refuse!(Endless, "an endless output cannot be timed; give a count");
        }
        let job = Arc::new(GpuJob::new(plan, ShaderOutput::of(plan).unwrap_or(ShaderOutput::Raw)));
        let items = plan.span.clone();
        let mut cache = vec![0; CACHED_BYTES];

        let mut pipeline = Pipeline::constant(self, &job)?;
        let constant = time_read_back(&mut pipeline, &items, &mut cache)?;
        let constant_on_device = time_on_device(&mut pipeline, &items)?;
        drop(pipeline);

        let shader = Arc::new(job.shader()?);
        let mut pipeline = Pipeline::open(self, &job, &shader)?;
        let read_back = time_read_back(&mut pipeline, &items, &mut cache)?;
        let on_device = time_on_device(&mut pipeline, &items)?;
        Ok(Timing { on_device, read_back, constant, constant_on_device })
    }
}

fn time_read_back(pipeline: &mut Pipeline, items: &Range<u64>, cache: &mut [u8]) -> Result<Duration> {
    let start = Instant::now();
    pipeline.restart(items.clone())?;
    pipeline.advance()?;
    while !pipeline.held().is_empty() {
        for piece in pipeline.held().chunks(cache.len()) {
            black_box(&mut *cache)[..piece.len()].copy_from_slice(piece);
        }
        pipeline.advance()?;
    }
    Ok(start.elapsed())
}

fn time_on_device(pipeline: &mut Pipeline, items: &Range<u64>) -> Result<Duration> {
    let start = Instant::now();
    pipeline.run_unread(items.clone())?;
    Ok(start.elapsed())
}
