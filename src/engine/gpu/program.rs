//! A job made ready on a device: its pipelines and its table of jumps.

use std::sync::Arc;

use num_bigint::BigUint;

use super::device::{Fault, Gpu};
use super::grid::LEVELS;
use super::job::{GpuJob, ShaderOutput};
use super::shaders::Target;
use super::sizing::{Destination, Sizing};
use crate::generator::shader::Shader;

pub(super) struct Program {
    pub gpu: Gpu,
    pub job: Arc<GpuJob>,
    pub shader: Arc<Shader>,
    pub group: u32,
    /// Makes the items, or the values from which they are packed.
    pub generate: wgpu::ComputePipeline,
    pub pack: Option<wgpu::ComputePipeline>,
    /// The `table` of `lanes.wgsl`.
    pub table: Vec<u64>,
    /// Where the table has the jump from the anchors to a chunk, in bytes.
    pub chunk_jump_at: u64,
}

impl Program {
    /// Compiles the job's shaders, with the device's 64-bit integers if `native`.
    pub fn new(gpu: &Gpu, job: &Arc<GpuJob>, shader: &Arc<Shader>, native: bool) -> Result<Self, Fault> {
        let target = Target::new(&gpu.device.limits(), native);
        let generate = gpu.compile(&target.generating(job, shader))?;
        let pack = target.packing(job).map(|source| gpu.compile(&source)).transpose()?;

        let mut table = shader.state(&job.first);
        table.extend(shader.jump(&(&job.stride - 1u8)));
        let chunk_jump_at = size_of_val(&table[..]) as u64;
        let most_values = [Destination::Host, Destination::Device]
            .map(|to| gpu.sizing(job, shader, to).most_values)
            .into_iter()
            .fold(1, u64::max);
        let (down, across) = job.orient(&job.spacing, &job.stride);
        let (rows, columns) = job.orient(job.streams, job.values_for(job.count));
        append_jumps(&mut table, shader, across, columns.min(most_values));
        append_jumps(&mut table, shader, down, rows.min(most_values));
        if let ShaderOutput::Variate(single) = job.output {
            table.extend(bytemuck::pod_collect_to_vec::<_, u64>(single.cubics()));
        }

        let (gpu, job, shader) = (gpu.clone(), Arc::clone(job), Arc::clone(shader));
        Ok(Self { gpu, job, shader, group: target.group, generate, pack, table, chunk_jump_at })
    }

    pub fn sizing(&self, to: Destination) -> Sizing {
        self.gpu.sizing(&self.job, &self.shader, to)
    }
}

/// Appends the jump by d 16^level times `distance`, for each level and digit d. Those that reach
/// `extent` times it are never used for an item, and are left blank.
fn append_jumps(table: &mut Vec<u64>, shader: &Shader, distance: &BigUint, extent: u64) {
    let blank = shader.jump(&BigUint::ZERO);
    for level in 0..LEVELS {
        for digit in 0..16u64 {
            let times = digit << (4 * level);
            if (1..extent).contains(&times) {
                table.extend(shader.jump(&(distance * times)));
            } else {
                table.extend(&blank);
            }
        }
    }
}
