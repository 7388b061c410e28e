//! Where a plan's time goes on a device.

use std::fmt;
use std::hint::black_box;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::device::Gpu;
use super::job::{GpuJob, ShaderOutput};
use super::producer::Device;
use super::program::Program;
use super::ring::{Lap, Ring};
use super::shape::Cell;
use crate::engine::job::Job;
use crate::engine::{Engine, Monitor};
use crate::error::{Result, refuse};
use crate::plan::Plan;

/// A buffer that stays in the host's cache.
const CACHED_BYTES: usize = 256 << 10;

/// How long a plan's items take, from [`Gpu::time`]. Compiling, the known-answer check and
/// a warm-up are left out, and so is the CPU's share of the items that a [`Filler`](super::Filler) refuses.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timing {
    /// To make them and leave them on the device. Samples of them are checked afterwards.
    pub on_device: Duration,
    /// What the host spends meanwhile on recording and submitting that work.
    pub host: Duration,
    /// To make them, read them back, check samples, and copy them into the caches of all the host's cores.
    pub read_back: Duration,
    /// To read back as many bytes from a shader that stores a constant: the pipeline's own cost.
    pub constant: Duration,
    /// To store that constant and leave it on the device.
    pub constant_on_device: Duration,
    /// Whether the two times on the device are from its own timestamps, and not the host's clock.
    pub timestamps: bool,
}

/// Times a plan as often as wanted, and compiles it only once. From [`Gpu::timer`].
pub(crate) struct Timer {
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
    pub(crate) fn timer(&self, plan: &Plan) -> Result<Timer> {
        let job = || GpuJob::new(plan, ShaderOutput::of(plan).unwrap_or(ShaderOutput::Raw));
        let own = Contender::new(self, job()?)?;
        let constant = Contender::new(self, job()?.constant())?;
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
            host: on_device.host,
            constant_on_device: constant_on_device.time,
            timestamps: on_device.is_stamped && constant_on_device.is_stamped,
            constant: self.constant.read_back(&items)?,
            read_back: self.own.read_back(&items)?,
        })
    }
}

impl fmt::Debug for Timer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generator = &self.own.program.job.generator;
        f.debug_struct("Timer").field("generator", generator).field("span", &self.span).finish()
    }
}

/// One shader, and the two ways to run it.
struct Contender {
    program: Arc<Program>,
    ring: Ring,
    /// Reads back the items of the last warm-up.
    reader: Option<Arc<Device>>,
}

impl Contender {
    fn new(gpu: &Gpu, job: GpuJob) -> Result<Self> {
        let cell = Cell::widest(&job);
        let program = Program::checked(gpu, &Arc::new(job), cell)?;
        Ok(Self { ring: gpu.run(|| Ring::new(&program))?, program, reader: None })
    }

    fn warm_up(&mut self, items: &Range<u64>) -> Result<()> {
        self.program.gpu.run(|| self.ring.warm_up(items))?;
        self.reader = None;
        self.read_back(items).map(drop)
    }

    fn on_device(&mut self, items: &Range<u64>, least: Duration) -> Result<Lap> {
        self.program.gpu.run(|| self.ring.time(items, least))
    }

    /// As a sink reads: each thread claims a run, and copies it to a buffer that stays in its cache.
    fn read_back(&mut self, items: &Range<u64>) -> Result<Duration> {
        let reader = match &self.reader {
            Some(reader) => reader,
            None => self.reader.insert(Arc::new(Device::without_ramp(&self.program, items.end)?)),
        };
        reader.forget_chunks();
        let width = self.program.job.item_bytes() as usize;
        let job = Job {
            workload: Arc::clone(reader) as _,
            width,
            threads: Engine::default().threads(),
            monitor: Monitor::new(),
            idle: Mutex::default(),
        };
        let runs = Job::runs(items.clone(), (CACHED_BYTES / width) as u64).map(|run| (run, ()));
        let start = Instant::now();
        job.share(items.end - items.start, job.threads, runs, |producer, cache: &mut Vec<u8>, run, ()| {
            cache.resize((run.end - run.start) as usize * width, 0);
            producer.seek(run.start)?;
            producer.fill(black_box(cache))
        })?;
        Ok(start.elapsed())
    }
}
