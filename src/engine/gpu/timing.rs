//! Where a plan's time goes on a device.

use std::fmt;
use std::hint::black_box;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::Gpu;
use super::job::{GpuJob, ShaderOutput};
use super::pipeline::Pipeline;
use super::ring::{Lap, Ring};
use crate::error::{Result, refuse};
use crate::plan::Plan;

/// A buffer that stays in the host's cache.
const CACHED_BYTES: usize = 256 << 10;

/// How long a plan's items take, from [`Gpu::time`] or a [`Timer`]. Compiling, the known-answer check and
/// a warm-up are left out, and so is the CPU's share of `f64` and of variates.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timing {
    /// To make them and leave them on the device. Samples of them are checked afterwards.
    pub on_device: Duration,
    /// To make them, read them back, check samples, and copy them into the host's cache.
    pub read_back: Duration,
    /// To read back as many bytes from a shader that stores a constant: the pipeline's own cost.
    pub constant: Duration,
    /// To store that constant and leave it on the device.
    pub constant_on_device: Duration,
    /// Whether the two times on the device are from its own timestamps, and not the host's clock.
    pub timestamps: bool,
}

/// Times a plan as often as wanted, and compiles it only once. From [`Gpu::timer`].
///
/// ```
/// # use std::time::Duration;
/// # use leapstream::gpu::Gpu;
/// # use leapstream::{Generator, Request};
/// let mut timer = Gpu::open(None)?.timer(&Request::new(&Generator::new("minstd")?).plan()?)?;
/// for items in [1 << 10, 1 << 20] {
///     let timing = timer.time(items, Duration::from_millis(5))?;
///     assert!(timing.on_device > Duration::ZERO);
/// }
/// # Ok::<(), leapstream::Error>(())
/// ```
pub struct Timer {
    own: Contender,
    constant: Contender,
    span: Range<u64>,
    /// The items that both have been warmed up with.
    warm: Range<u64>,
}

impl Gpu {
    /// Runs the whole plan in each of the ways that [`Timing`] lists.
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
        self.timer(plan)?.time(plan.span.end - plan.span.start, Duration::ZERO)
    }

    /// Compiles the plan's shader, and one that stores a constant, for a [`Timer`].
    ///
    /// # Errors
    /// If the plan cannot run on the GPU, or the device fails.
    pub fn timer(&self, plan: &Plan) -> Result<Timer> {
        let job = Arc::new(GpuJob::new(plan, ShaderOutput::of(plan).unwrap_or(ShaderOutput::Raw)));
        let own = Contender::new(Pipeline::open(self, &job, &Arc::new(job.shader()?))?);
        let constant = Contender::new(Pipeline::constant(self, &job)?);
        Ok(Timer { own, constant, span: plan.span.clone(), warm: 0..0 })
    }
}

impl Timer {
    /// The time of the plan's first `items`. On the device they are made again and again for at least
    /// `least`, which hides the cost of a submission, and the mean counts.
    ///
    /// # Errors
    /// If the plan has fewer items, or the device fails or gives a wrong item.
    pub fn time(&mut self, items: u64, least: Duration) -> Result<Timing> {
        let most = self.span.end - self.span.start;
        if items > most {
            refuse!("the plan has {most} items, not {items}");
        }
        let items = self.span.start..self.span.start + items;
        if items.is_empty() {
            return Ok(Timing::default());
        }
        if items != self.warm {
            self.warm = 0..0;
            self.own.warm_up(&items)?;
            self.constant.warm_up(&items)?;
            self.warm = items.clone();
        }
        let constant_on_device = self.constant.on_device(&items, least)?;
        let on_device = self.own.on_device(&items, least)?;
        Ok(Timing {
            on_device: on_device.time,
            constant_on_device: constant_on_device.time,
            timestamps: on_device.is_stamped && constant_on_device.is_stamped,
            constant: self.constant.read_back(&items)?,
            read_back: self.own.read_back(&items)?,
        })
    }
}

impl fmt::Debug for Timer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generator = &self.own.pipeline.program.job.generator;
        f.debug_struct("Timer").field("generator", generator).field("span", &self.span).finish()
    }
}

/// One shader, and the two ways to run it.
struct Contender {
    pipeline: Pipeline,
    ring: Ring,
}

impl Contender {
    fn new(pipeline: Pipeline) -> Self {
        Self { ring: Ring::new(&pipeline.program), pipeline }
    }

    fn warm_up(&mut self, items: &Range<u64>) -> Result<()> {
        self.pipeline.program.gpu.run(|| self.ring.warm_up(items))?;
        self.read_back(items).map(drop)
    }

    fn on_device(&mut self, items: &Range<u64>, least: Duration) -> Result<Lap> {
        self.pipeline.program.gpu.run(|| self.ring.time(items, least, self.pipeline.checker.as_ref()))
    }

    fn read_back(&mut self, items: &Range<u64>) -> Result<Duration> {
        let mut cache = vec![1; CACHED_BYTES];
        self.pipeline.restart(items.clone())?;
        self.pipeline.skip_ramp();
        let start = Instant::now();
        self.pipeline.advance()?;
        while !self.pipeline.held().is_empty() {
            for piece in self.pipeline.held().chunks(CACHED_BYTES) {
                black_box(&mut cache)[..piece.len()].copy_from_slice(piece);
            }
            self.pipeline.advance()?;
        }
        Ok(start.elapsed())
    }
}
