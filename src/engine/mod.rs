//! Runs plans, on CPU threads or on a GPU.

mod cpu;
#[cfg(feature = "gpu")]
pub mod gpu;
pub(crate) mod job;
#[cfg(test)]
mod laws;
mod monitor;
pub(crate) mod pool;
mod reader;
#[cfg(test)]
mod relay;

use std::num::NonZero;
use std::sync::Arc;

pub use monitor::Monitor;
pub(crate) use reader::bytes_of;
pub use reader::{Item, Reader};

use self::job::{Job, Workload};
pub(crate) use crate::backend::Backend;
use crate::error::{Error, Reason, Result, refuse};
use crate::message::{Message, message, option, setting};
use crate::plan::Plan;
use crate::simd::{CACHE_LINE, Level};

const MOST_THREADS: usize = 4096;

/// Makes the items of a [`Plan`]. Its settings change the speed, and never a byte.
///
/// ```
/// use leapstream::{Backend, Emit, Engine, Generator, Request};
///
/// let plan = Request::new(&Generator::new("mrg32k3a")?).streams(8).count(1000).emit(Emit::F64).plan()?;
/// let fast: Vec<f64> = Engine::default().collect(&plan)?;
/// let plain: Vec<f64> = Engine::new(Backend::Scalar)?.with_threads(1)?.collect(&plan)?;
/// assert_eq!(fast, plain);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Engine {
    backend: Backend,
    /// The instruction set for the work on the CPU.
    pub(crate) level: Option<Level>,
    threads: usize,
    pub(crate) monitor: Monitor,
    #[cfg(feature = "gpu")]
    gpu: Option<gpu::Gpu>,
    #[cfg(test)]
    relay: Option<Arc<relay::Relay>>,
}

impl Default for Engine {
    /// The best instruction set, on all cores.
    fn default() -> Self {
        Self::new(Backend::Auto).expect("every CPU has a best backend")
    }
}

impl Engine {
    /// An engine on all cores.
    ///
    /// # Errors
    /// If this machine or this build lacks the backend.
    pub fn new(backend: Backend) -> Result<Self> {
        let level = backend.level()?;
        if backend == Backend::Gpu {
            #[cfg(feature = "gpu")]
            return Ok(Self::on_gpu(&gpu::Gpu::open(None)?));
            #[cfg(not(feature = "gpu"))]
            refuse!(Unavailable, "this build has no GPU backend; build it with the cargo feature gpu");
        }
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
        Ok(Self {
            backend: Backend::of(level),
            level,
            threads,
            monitor: Monitor::new(),
            #[cfg(feature = "gpu")]
            gpu: None,
            #[cfg(test)]
            relay: None,
        })
    }

    /// The engine for a backend and a GPU as a user names them. A `device` is a number or part of a
    /// name, and makes [`Backend::Auto`] mean the GPU.
    ///
    /// # Errors
    /// As [`Self::new`], or if a device is named beside a CPU backend.
    pub fn select(backend: Backend, device: Option<&str>) -> Result<Self> {
        match (backend, device) {
            (_, None) => Self::new(backend),
            #[cfg(feature = "gpu")]
            (Backend::Auto | Backend::Gpu, Some(_)) => Ok(Self::on_gpu(&gpu::Gpu::open(device)?)),
            #[cfg(not(feature = "gpu"))]
            (Backend::Auto | Backend::Gpu, Some(_)) => Self::new(Backend::Gpu),
            _ => refuse!(
                Options,
                "{} picks a GPU, so leave out {}",
                option("device"),
                setting("backend", backend)
            ),
        }
    }

    /// What the user should hear if the engine is slower than its name suggests.
    pub fn notices(&self) -> Option<Message> {
        let name = self.software_adapter()?;
        let auto = setting("backend", Backend::Auto);
        Some(message!(
            "{name} is a software adapter: it runs the shaders on the CPU, far slower than {}",
            auto
        ))
    }

    fn software_adapter(&self) -> Option<String> {
        #[cfg(feature = "gpu")]
        if let Some(adapter) = self.gpu.as_ref().map(gpu::Gpu::adapter) {
            return adapter.software.then_some(adapter.name);
        }
        None
    }

    /// An engine on this device. Its threads copy, finish and write what the device makes.
    #[cfg(feature = "gpu")]
    pub fn on_gpu(gpu: &gpu::Gpu) -> Self {
        Self { backend: Backend::Gpu, gpu: Some(gpu.clone()), ..Self::default() }
    }

    /// The backend's name to show beside a rate. That of a GPU tells the adapter, and whether it is
    /// software.
    pub(crate) fn label(&self) -> String {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            return format!("gpu: {}", gpu.adapter());
        }
        self.backend.to_string()
    }

    /// Uses at most so many threads, from 1 to 4096.
    ///
    /// # Errors
    /// If the number is out of that range.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        if !(1..=MOST_THREADS).contains(&threads) {
            refuse!(Number, "the number of threads must be from 1 to {MOST_THREADS}, not {threads}");
        }
        Ok(Self { threads, ..self })
    }

    /// Reports to `monitor`, and stops when it says so.
    #[must_use]
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// The backend that runs; never [`Backend::Auto`].
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The most threads that it uses.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Starts a rayon pool of [`Self::threads`] threads, such as for the statistical tests to run in.
    ///
    /// # Errors
    /// If the threads or their stacks cannot be had.
    pub(crate) fn thread_pool(&self) -> Result<rayon::ThreadPool> {
        pool::start(self.threads)
    }

    /// Runs `task` on each of [`Self::threads`] new threads, with its number. It is for `bench`, where
    /// a pool's idle threads would take time from the others as they look for work.
    #[cfg(feature = "cli")]
    pub(crate) fn on_each_thread<T: Send>(&self, task: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
        pool::side_by_side(self.threads, task)
    }

    /// A reader of the plan's items, for taking them a piece at a time.
    ///
    /// # Errors
    /// If the backend cannot run the plan.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let plan = Request::new(&Generator::new("minstd")?).emit(Emit::Raw).count(2).plan()?;
    /// let mut reader = Engine::default().reader(&plan)?;
    /// let mut second = [0u32];
    /// reader.seek(1)?;
    /// reader.fill(&mut second)?;
    /// assert_eq!(second, [282475249]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn reader(&self, plan: &Plan) -> Result<Reader> {
        let producer = self.workload(plan)?.producer()?;
        Ok(Reader { plan: plan.clone(), producer, rest: plan.span.clone() })
    }

    /// Fills `out` with all of the plan's items. It must have their type and their number.
    ///
    /// # Errors
    /// If the plan is endless or `out` does not suit it, the backend fails, or the monitor cancels.
    pub fn fill<T: Item>(&self, plan: &Plan, out: &mut [T]) -> Result<()> {
        let items = items_in_memory(plan)?;
        if out.len() as u64 != items {
            refuse!("the plan has {items} items, but the buffer holds {}", out.len());
        }
        let out = bytes_of(plan.item_type(), out)?;
        let job = self.job(plan)?;
        let run_len = job.run_len(items, job.workload.tile() as u64);

        // A few items go first, so that a lone stream's vectors are stored within cache lines.
        let to_cache_line = out.as_ptr().align_offset(CACHE_LINE).min(out.len());
        let (head, body) = out.split_at_mut(if plan.streams() == 1 { to_cache_line } else { 0 });
        let body_start = plan.span.start + (head.len() / job.width) as u64;
        let head_run = Job::runs(plan.span.start..body_start, run_len).zip([head]);
        let body_slices = body.chunks_mut(run_len as usize * job.width);
        let body_runs = Job::runs(body_start..plan.span.end, run_len).zip(body_slices);
        let runs = head_run.chain(body_runs);
        job.share(items, job.threads, runs, |producer, (): &mut (), run, out| {
            producer.seek(run.start)?;
            job.fill(producer, out)
        })
    }

    /// All of the plan's items.
    ///
    /// # Errors
    /// As [`Self::fill`], or if there is no memory for them.
    pub fn collect<T: Item>(&self, plan: &Plan) -> Result<Vec<T>> {
        let items = items_in_memory(plan)?;
        let zeroed = usize::try_from(items).ok().and_then(|items| bytemuck::try_zeroed_vec(items).ok());
        let mut out: Vec<T> =
            zeroed.ok_or_else(|| Error::system(format!("there is no memory for {items} items")))?;
        crate::os::prefer_huge_pages(bytemuck::cast_slice_mut(&mut out));
        self.fill(plan, &mut out)?;
        Ok(out)
    }

    pub(crate) fn job(&self, plan: &Plan) -> Result<Job> {
        Ok(Job {
            workload: self.workload(plan)?,
            width: plan.item_type().width(),
            threads: if plan.generator().can_jump() { self.threads } else { 1 },
            monitor: self.monitor.clone(),
            idle: Default::default(),
        })
    }

    fn workload(&self, plan: &Plan) -> Result<Arc<dyn Workload>> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            return Ok(Arc::new(gpu::producer::Device::new(gpu, plan, self.level)?));
        }
        let cpu = Arc::new(cpu::Cpu::new(plan, self.level, &self.monitor)?);
        #[cfg(test)]
        if let Some(relay) = &self.relay {
            return Ok(relay.wrap(cpu));
        }
        Ok(cpu)
    }
}

fn items_in_memory(plan: &Plan) -> Result<u64> {
    plan.items().ok_or_else(|| {
        Error::request("an endless output does not fit in memory; give a count").because(Reason::Endless)
    })
}
