//! An open device, and the ways in which it fails.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pollster::block_on;
use wgpu::{BufferUsages, ErrorFilter};

use super::adapter::{self, Adapter};
use crate::error::{Error, Result};
use crate::generator::shader::wgsl::Wgsl;

/// A submission should take milliseconds. This allows for a software adapter on a busy machine, which
/// compiles a shader only when it first runs it.
pub(super) const TIME_OUT: Duration = Duration::from_secs(120);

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
    /// Why the device was lost, if it is ours and it was.
    loss: Arc<OnceLock<String>>,
    #[cfg(test)]
    pub(super) sabotage: Option<Arc<super::tests::Sabotage>>,
}

/// Why a piece of work on the device failed.
#[derive(Debug)]
pub(super) enum Fault {
    OutOfMemory,
    Other(String),
}

impl Gpu {
    /// Opens the adapter that has this number in [`adapters`](super::adapters), or this text in its name.
    /// `None` opens the first, which is a software adapter only if there is no other.
    ///
    /// # Errors
    /// If no adapter fits, several do, or the driver fails.
    ///
    /// ```
    /// # use leapstream::gpu::Gpu;
    /// let first = Gpu::open(Some("0"))?.adapter();
    /// assert_eq!(Gpu::open(Some(&first.name))?.adapter(), first);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn open(wanted: Option<&str>) -> Result<Self> {
        let adapter = adapter::find(wanted)?;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::SHADER_INT64,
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
    ///
    /// ```
    /// # use leapstream::gpu::{Gpu, wgpu};
    /// let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    /// let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    /// let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    /// assert_eq!(Gpu::from_device(device, queue).adapter().name, adapter.get_info().name);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self {
            device,
            queue,
            loss: Arc::default(),
            #[cfg(test)]
            sabotage: None,
        }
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

    /// Runs calls of wgpu, which reports errors aside and panics at some, and returns what went wrong.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        // Memory comes first, since a buffer that could not be made leads to errors of validation.
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).collect();
        match (errors.first(), outcome) {
            (Some(wgpu::Error::OutOfMemory { .. }), _) => Err(Fault::OutOfMemory),
            (Some(error), _) => Err(Fault::Other(error.to_string())),
            (None, Ok(result)) => result,
            (None, Err(_)) => Err(Fault::Other("its driver reported a fatal error".into())),
        }
    }

    /// [`Self::guard`], for work that is not tried again.
    pub(super) fn run<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T> {
        self.guard(work).map_err(|fault| self.error(fault))
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        let cause = match (self.loss.get(), &fault) {
            (Some(cause), _) | (None, Fault::Other(cause)) => cause.trim(),
            (None, Fault::OutOfMemory) => "out of memory",
        };
        Error::system(format!(
            "the GPU ({}) failed: {cause}. A CPU backend gives the same bytes",
            self.adapter()
        ))
    }

    pub(super) fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A pipeline whose bindings are a uniform buffer, a buffer to read and a buffer to write.
    pub(super) fn compile(&self, source: &Wgsl) -> Result<wgpu::ComputePipeline, Fault> {
        let descriptor = wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.text().into()),
        };
        let module = self.device.create_shader_module(descriptor);
        let messages = block_on(module.get_compilation_info()).messages;
        if let Some(error) = messages.iter().find(|m| m.message_type == wgpu::CompilationMessageType::Error) {
            return Err(Fault::Other(error.message.clone()));
        }
        let layout = self.pipeline_layout();
        Ok(self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&layout),
            module: &module,
            entry_point: Some("main"),
            // The shaders write workgroup memory before they read it.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        }))
    }

    fn pipeline_layout(&self) -> wgpu::PipelineLayout {
        let storage = |read_only| wgpu::BufferBindingType::Storage { read_only };
        let kinds = [wgpu::BufferBindingType::Uniform, storage(true), storage(false)];
        let entries = [0, 1, 2].map(|binding| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: kinds[binding as usize],
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        });
        let group = self
            .device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group)],
            ..Default::default()
        })
    }

    pub(super) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(super) fn submit(&self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex, Fault> {
        self.queue.submit([encoder.finish()]).ok_or_else(|| Fault::Other("it took no more work".into()))
    }

    pub(super) fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<(), Fault> {
        let wait = wgpu::PollType::Wait { submission_index: Some(submission), timeout: Some(TIME_OUT) };
        match self.device.poll(wait) {
            Ok(_) => Ok(()),
            Err(wgpu::PollError::Timeout) => {
                Err(Fault::Other(format!("no answer in {} s", TIME_OUT.as_secs())))
            }
            Err(error) => Err(Fault::Other(error.to_string())),
        }
    }
}
