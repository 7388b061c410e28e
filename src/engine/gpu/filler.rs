//! Items that stay on the device.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::device::Gpu;
use super::feeder::Feeder;
use super::job::{GpuJob, ShaderOutput};
use super::pipeline::Pipeline;
use super::recorder::Place;
use super::scratch::Scratch;
use super::sizing::Destination;
use crate::error::{Result, refuse};
use crate::plan::Plan;

/// Writes a plan's items into buffers on the device, with no read-back. From [`Gpu::filler`].
///
/// ```
/// use leapstream::gpu::{Gpu, wgpu};
/// use leapstream::{Emit, Generator, Request};
///
/// let gpu = Gpu::open(None)?;
/// let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
///     label: None,
///     size: 4 * 1000,
///     usage: wgpu::BufferUsages::STORAGE,
///     mapped_at_creation: false,
/// });
/// let plan = Request::new(&Generator::new("minstd")?).emit(Emit::F32).plan()?;
/// let mut filler = gpu.filler(&plan)?;
/// for frame in 0..3 {
///     filler.fill(1000 * frame..1000 * (frame + 1), &buffer, 0)?;
///     // Whatever is submitted now sees the items.
/// }
/// # Ok::<(), leapstream::Error>(())
/// ```
pub struct Filler {
    gpu: Gpu,
    job: Arc<GpuJob>,
    feeder: Feeder,
    scratch: Scratch,
    span: Range<u64>,
}

impl Gpu {
    /// Compiles the plan's shader and runs the known-answer check on it. The items must be ones that
    /// need no doubles on the way: `raw`, `scaled`, `packed`, `f32`, `f53`, or variates of `type=f32`.
    ///
    /// # Errors
    /// If the generator has no shader, the items need doubles, or the device gives a wrong answer.
    ///
    /// ```
    /// # use leapstream::gpu::Gpu;
    /// # use leapstream::{Emit, Generator, Request};
    /// let gpu = Gpu::open(None)?;
    /// let request = Request::new(&Generator::new("minstd")?);
    /// assert!(gpu.filler(&request.clone().emit(Emit::F32).plan()?).is_ok());
    /// assert!(gpu.filler(&request.emit(Emit::F64).plan()?).is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn filler(&self, plan: &Plan) -> Result<Filler> {
        let Some(output) = ShaderOutput::of(plan) else {
            refuse!(
                "these items are finished on the CPU; on the device there are raw, scaled, packed, f53, \
                 variates of type=f32 and, except for lcgrand, f32"
            );
        };
        let job = Arc::new(GpuJob::new(plan, output));
        let shader = Arc::new(job.shader()?);
        let program = Pipeline::open(self, &job, &shader)?.program;
        let scratch = self.run(|| Scratch::new(&program))?;
        let feeder = Feeder::new(&program, Destination::Device);
        Ok(Filler { gpu: self.clone(), job, feeder, scratch, span: plan.span.clone() })
    }
}

impl Filler {
    /// Submits work that writes `items`, counted from the plan's first, to `buffer` from byte `offset`
    /// on, and does not wait for it. The buffer needs [`wgpu::BufferUsages::STORAGE`], and the offset
    /// must be a multiple of 4.
    ///
    /// A long range goes in several submissions. A few of a filler's first are waited for and timed, to
    /// find how large the rest may be.
    ///
    /// Metal reports no work as failed. There, `Ok` does not prove that the items were written: if that
    /// matters, read a few back and compare them with the CPU's.
    ///
    /// # Errors
    /// If the items are not the plan's or do not fit, the buffer or the offset does not suit, or the device
    /// fails.
    ///
    /// ```
    /// # use leapstream::gpu::{Gpu, wgpu};
    /// # use leapstream::{Emit, Generator, Request};
    /// # use wgpu::BufferUsages as Usages;
    /// # let gpu = Gpu::open(None)?;
    /// # let size = 8;
    /// # let of = |usage| wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
    /// # let buffer = gpu.device().create_buffer(&of(Usages::STORAGE | Usages::COPY_SRC));
    /// # let copy = gpu.device().create_buffer(&of(Usages::MAP_READ | Usages::COPY_DST));
    /// let mut filler = gpu.filler(&Request::new(&Generator::new("minstd")?).emit(Emit::Raw).plan()?)?;
    /// filler.fill(0..1, &buffer, 0)?;
    /// filler.fill(9999..10_000, &buffer, 4)?;
    /// # let mut encoder = gpu.device().create_command_encoder(&Default::default());
    /// # encoder.copy_buffer_to_buffer(&buffer, 0, &copy, 0, size);
    /// # gpu.queue().submit([encoder.finish()]);
    /// # copy.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    /// # gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
    /// # let read_back: Vec<u32> = bytemuck::pod_collect_to_vec(&copy.get_mapped_range(..)?[..]);
    /// assert_eq!(read_back, [16807, 1043618065]); // the 10,000th is Park and Miller's check
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fill(&mut self, items: Range<u64>, buffer: &wgpu::Buffer, offset: u64) -> Result<()> {
        let Range { start, end } = items;
        let most = self.span.end - self.span.start;
        if start > end || end > most {
            refuse!("the plan has items 0..{most}, not {start}..{end}");
        }
        if !buffer.usage().contains(wgpu::BufferUsages::STORAGE) {
            refuse!("the buffer was not made with BufferUsages::STORAGE");
        }
        if !offset.is_multiple_of(4) {
            refuse!("the offset must be a multiple of 4, not {offset}");
        }
        let needed = u128::from(offset) + u128::from(end - start) * u128::from(self.job.item_bytes());
        if needed > buffer.size().into() {
            refuse!("the items end at byte {needed}, but the buffer has {}", buffer.size());
        }
        let mut items = self.span.start + start..self.span.start + end;
        let mut offset = offset;
        self.gpu.run(|| {
            while !items.is_empty() {
                let place = |_| Ok(Place { buffer: buffer.clone(), offset });
                let sent = u64::from(self.feeder.send(&items, &mut self.scratch, place)?.batch.chunk.items());
                items.start += sent;
                offset += sent * self.job.item_bytes();
            }
            Ok(())
        })
    }
}

impl fmt::Debug for Filler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filler").field("generator", &self.job.generator).field("span", &self.span).finish()
    }
}
