//! Where a plan's time goes on a device.

use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::Gpu;
use super::job::{Job, Output};
use super::pipeline::Pipeline;
use crate::error::{Result, refuse};
use crate::plan::Plan;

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
    pub fn time(&self, plan: &Plan) -> Result<Timing> {
        if plan.count().is_none() {
            refuse!("an endless output cannot be timed; give a count");
        }
        let job = Arc::new(Job::new(plan, Output::of(plan).unwrap_or(Output::Raw)));
        let mut cache = vec![0; 256 << 10];
        let mut read_back = |pipeline: &mut Pipeline| {
            let start = Instant::now();
            pipeline.restart(plan.span.clone())?;
            while pipeline.advance().map(|()| !pipeline.held().is_empty())? {
                for piece in pipeline.held().chunks(cache.len()) {
                    black_box(&mut cache)[..piece.len()].copy_from_slice(piece);
                }
            }
            Ok(start.elapsed())
        };
        let unread = |pipeline: &mut Pipeline| {
            let start = Instant::now();
            pipeline.run_unread(plan.span.clone()).map(|()| start.elapsed())
        };
        let mut pipeline = Pipeline::constant(self, &job)?;
        let (constant, constant_on_device) = (read_back(&mut pipeline)?, unread(&mut pipeline)?);
        drop(pipeline);
        let mut pipeline = Pipeline::open(self, &job, &Arc::new(job.shader()?))?;
        let read_back = read_back(&mut pipeline)?;
        Ok(Timing { on_device: unread(&mut pipeline)?, read_back, constant, constant_on_device })
    }
}
