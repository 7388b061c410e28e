//! An open device, and the ways in which it fails.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pollster::block_on;
use wgpu::wgc::device::WaitIdleError;
use wgpu::{BufferUsages, ErrorFilter, Features};

use super::adapter::{self, Adapter};
use super::drivers::with_drivers;
use super::target::{Target, WAVE};
use super::tuning::Tuning;
use crate::error::{Error, Result, refuse};

/// A submission should take milliseconds. This allows for a software adapter on a busy machine, which
/// compiles a shader only when it first runs it.
const TIME_OUT: Duration = Duration::from_secs(120);

const NOT_NATIVE: &str = "it is not on one of wgpu's native backends";

/// A device with its queue. Clones share them.
///
/// ```
/// use leapstream::gpu::Gpu;
///
/// let gpu = Gpu::open(None)?;
/// assert_eq!(gpu.adapter().name, gpu.device().adapter_info().name);
/// let commands = gpu.device().create_command_encoder(&Default::default()).finish();
/// assert!(gpu.queue().submit([commands]).is_some());
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) target: Arc<Target>,
    pub(super) integers: Integers,
    pub(super) time_out: Duration,
    /// Why the device is of no more use, if that is known.
    loss: Arc<OnceLock<String>>,
    #[cfg(test)]
    pub(super) sabotage: Option<Arc<super::tests::Sabotage>>,
}

/// Why a piece of work on the device failed.
#[derive(Debug)]
pub(super) enum Fault {
    OutOfMemory,
    Other(String),
    /// An error that is already worded for the user.
    Reported(Error),
}

impl Fault {
    pub fn of(cause: impl ToString) -> Self {
        Self::Other(cause.to_string())
    }
}

/// The integers that shaders use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Integers {
    /// The device's own of 64 bits, unless it has none or they fail.
    Auto,
    Native,
    /// Only those of 32 bits.
    Portable,
}

impl Integers {
    fn from_env() -> Result<Self> {
        let name = std::env::var_os("LEAPSTREAM_SHADERS").unwrap_or_default();
        match &*name.to_string_lossy().to_lowercase() {
            "" | "auto" => Ok(Self::Auto),
            "native" => Ok(Self::Native),
            "portable" => Ok(Self::Portable),
            _ => refuse!("LEAPSTREAM_SHADERS is {name:?}, but must be auto, native or portable"),
        }
    }
}

/// Work that the device has been given: its number, unless it was done at once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Submission(Option<u64>);

impl Gpu {
    /// Opens the adapter that has this number in [`adapters`](super::adapters), or this text in its name.
    /// `None` opens the first, which is a software adapter only if there is no other.
    ///
    /// A process opens each adapter once: later calls, from any thread, share its device unless that is lost.
    ///
    /// `LEAPSTREAM_SHADERS=portable` in the environment has the effect of [`Self::portable`].
    ///
    /// # Errors
    /// If no adapter fits, several do, or the driver fails.
    pub fn open(wanted: Option<&str>) -> Result<Self> {
        let integers = Integers::from_env()?;
        let tuning = Tuning::from_env()?;
        let shared = with_drivers(|drivers| {
            let number = adapter::find(&drivers.adapters, wanted)?;
            match &mut drivers.devices[number] {
                Some(open) => Ok(open.clone()),
                closed => Self::open_device(&drivers.adapters[number]).map(|gpu| closed.insert(gpu).clone()),
            }
        })?;
        Ok(Self { integers, ..shared.tuned(tuning) })
    }

    fn open_device(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & (Features::SHADER_INT64 | Features::TIMESTAMP_QUERY),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(|cause| {
            Error::system(format!("cannot open {}: {cause}", Adapter::new(&adapter.get_info())))
        })?;
        let gpu = Self::from_device(device, queue);
        let loss = Arc::clone(&gpu.loss);
        gpu.device.set_device_lost_callback(move |reason, message| {
            loss.get_or_init(|| format!("the device was lost ({reason:?}) {message}").trim().to_owned());
        });
        Ok(gpu)
    }

    /// Uses a device of your own, within its limits, and leaves its error handlers alone. The shaders
    /// use 64-bit integers if it has [`wgpu::Features::SHADER_INT64`].
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = device.adapter_info();
        let (is_software, wave) = (Adapter::new(&info).software, info.subgroup_max_size.max(WAVE));
        Self {
            target: Arc::new(Target {
                limits: device.limits(),
                is_software,
                wave,
                tuning: Tuning::default(),
            }),
            device,
            queue,
            integers: Integers::Auto,
            time_out: TIME_OUT,
            loss: Arc::default(),
            #[cfg(test)]
            sabotage: None,
        }
    }

    /// Keeps the shaders to 32-bit integers, for a driver whose 64-bit ones are slow or wrong. The items
    /// are the same.
    #[must_use]
    pub fn portable(self) -> Self {
        Self { integers: Integers::Portable, ..self }
    }

    /// The adapter behind the device.
    pub fn adapter(&self) -> Adapter {
        Adapter::new(&self.device.adapter_info())
    }

    /// The device, for buffers and shaders of your own.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The device's queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    pub(super) fn tuned(self, tuning: Tuning) -> Self {
        Self { target: Arc::new(Target { tuning, ..Target::clone(&self.target) }), ..self }
    }

    /// Runs `build`, which is told whether to use 64-bit integers. If it fails with them, it runs without.
    pub(super) fn with_fitting_integers<T>(&self, build: impl Fn(bool) -> Result<T, Fault>) -> Result<T> {
        let has_native = self.device.features().contains(Features::SHADER_INT64);
        match self.integers {
            Integers::Native if !has_native => {
                refuse!(
                    Unavailable,
                    "{} has no 64-bit integers; unset LEAPSTREAM_SHADERS",
                    self.adapter().to_string()
                )
            }
            Integers::Native => self.run(|| build(true)),
            Integers::Auto if has_native => self.run(|| build(true)).or_else(|_| self.run(|| build(false))),
            Integers::Auto | Integers::Portable => self.run(|| build(false)),
        }
    }

    /// Runs calls of wgpu, which reports errors aside, and returns what went wrong.
    fn guard<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        if let Some(cause) = self.loss.get() {
            return Err(Fault::of(cause));
        }
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let outcome = work();
        // Memory comes first, since a buffer that could not be made leads to errors of validation.
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).collect();
        match errors.first() {
            Some(wgpu::Error::OutOfMemory { .. }) => Err(Fault::OutOfMemory),
            Some(error) => Err(Fault::of(error)),
            None => outcome,
        }
    }

    /// [`Self::guard`], with an error for the user.
    pub(super) fn run<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T> {
        let outcome = self.guard(work);
        if outcome.is_err() && self.is_lost() {
            // It may still be at work. Dropping the queue would wait for it without limit, before any error
            // was shown, or free what it uses.
            std::mem::forget(self.queue.clone());
        }
        outcome.map_err(|fault| self.error(fault))
    }

    pub(super) fn is_lost(&self) -> bool {
        self.loss.get().is_some() || self.device.as_core().is_some_and(|device| !device.is_valid())
    }

    fn error(&self, fault: Fault) -> Error {
        let cause = match (self.loss.get(), &fault) {
            (_, Fault::Reported(error)) => return error.clone(),
            (Some(cause), _) | (None, Fault::Other(cause)) => cause.trim(),
            (None, Fault::OutOfMemory) => "out of memory",
        };
        Error::system(format!(
            "the GPU ({}) failed: {cause}. A CPU backend gives the same bytes",
            self.adapter()
        ))
    }

    pub(super) fn buffer(&self, size: u64, usage: BufferUsages) -> Result<wgpu::Buffer, Fault> {
        #[cfg(test)]
        super::tests::ration(self, size)?;
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        self.guard(|| Ok(self.device.create_buffer(&descriptor)))
    }

    pub(super) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(super) fn submit(&self, encoder: wgpu::CommandEncoder) -> Result<Submission, Fault> {
        self.queue.submit([encoder.finish()]).ok_or_else(|| Fault::of("it took no more work"))?;
        self.last_submission()
    }

    /// Waits for all that has been submitted.
    pub(super) fn finish(&self) -> Result<(), Fault> {
        self.wait(self.last_submission()?)
    }

    /// wgpu's own `poll` panics when a device is lost. The one of its core returns the error, but takes a
    /// number that only the core tells.
    fn last_submission(&self) -> Result<Submission, Fault> {
        let queue = self.queue.as_core().ok_or_else(|| Fault::of(NOT_NATIVE))?;
        Ok(Submission(queue.on_submitted_work_done(Box::new(|| {}))))
    }

    pub(super) fn wait(&self, submission: Submission) -> Result<(), Fault> {
        let device = self.device.as_core().ok_or_else(|| Fault::of(NOT_NATIVE))?;
        let poll = match submission.0 {
            None => wgpu::wgt::PollType::Poll,
            submission_index => wgpu::wgt::PollType::Wait { submission_index, timeout: Some(self.time_out) },
        };
        match device.poll(poll) {
            Ok(_) => Ok(()),
            Err(WaitIdleError::Timeout) => {
                Err(Fault::of(self.loss.get_or_init(|| format!("no answer in {:?}", self.time_out))))
            }
            Err(error) => Err(Fault::of(error)),
        }
    }
}
