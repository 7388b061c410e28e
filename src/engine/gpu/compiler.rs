//! From WGSL to a pipeline.

use pollster::block_on;

use super::device::{Fault, Gpu};
use crate::generator::shader::wgsl::Wgsl;

impl Gpu {
    /// A pipeline, and the layout of the bindings of `walk.wgsl` and `stepping.wgsl`.
    pub(super) fn compile(
        &self,
        source: &Wgsl,
    ) -> Result<(wgpu::ComputePipeline, wgpu::BindGroupLayout), Fault> {
        let descriptor = wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.text().into()),
        };
        // naga would otherwise give each loop a 64-bit counter, which also keeps drivers from unrolling it.
        let checks =
            wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
        #[allow(unsafe_code)]
        // SAFETY: every loop in `shaders/` ends, whatever the buffers hold. Each counts towards a bound
        // that it does not change, by a step that the host never sets to 0, or takes digits or bits off a
        // finite number. All other checks stay on.
        let module = unsafe { self.device.create_shader_module_trusted(descriptor, checks) };
        let messages = block_on(module.get_compilation_info()).messages;
        if let Some(error) = messages.iter().find(|m| m.message_type == wgpu::CompilationMessageType::Error) {
            return Err(Fault::Other(error.message.clone()));
        }
        let bindings = self.bindings();
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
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
        });
        Ok((pipeline, bindings))
    }

    fn bindings(&self) -> wgpu::BindGroupLayout {
        let storage = |read_only| wgpu::BufferBindingType::Storage { read_only };
        let kinds =
            [wgpu::BufferBindingType::Uniform, storage(true), storage(false), storage(false), storage(false)];
        let entries = [0, 1, 2, 3, 4].map(|binding| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: kinds[binding as usize],
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        });
        self.device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }
}
