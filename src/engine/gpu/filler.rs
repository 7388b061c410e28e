//! Items that stay on the device.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::device::{Fault, Gpu};
use super::feeder::Feeder;
use super::job::{GpuJob, ShaderOutput};
use super::program::Program;
use super::shape::Cell;
use super::sizing::Destination;
use crate::error::{Error, Result, refuse};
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
    feeder: Feeder,
    span: Range<u64>,
    /// After a failure, nothing says which of its items were written.
    failure: Option<Error>,
}

impl Gpu {
    /// Compiles the plan's shader and runs the known-answer check on it. The items may be of any
    /// [`Emit`](crate::Emit), except a compound generator's own doubles, or variates of `type=f32`.
    ///
    /// # Errors
    /// If the generator has no shader, the items are others, or the device gives a wrong answer.
    ///
    /// ```
    /// # use leapstream::gpu::Gpu;
    /// # use leapstream::{Emit, Generator, Request};
    /// let gpu = Gpu::open(None)?;
    /// let request = Request::new(&Generator::new("minstd")?);
    /// assert!(gpu.filler(&request.clone().emit(Emit::F64).plan()?).is_ok());
    /// assert!(gpu.filler(&request.dist("normal".parse()?).plan()?).is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn filler(&self, plan: &Plan) -> Result<Filler> {
        let Some(output) = ShaderOutput::of(plan) else {
            refuse!(
                "these items are finished on the CPU; of the distributions the device makes only those of \
                 type=f32, and of a compound generator's doubles only f53"
            );
        };
        let job = Arc::new(GpuJob::new(plan, output)?);
        let program = Program::checked(self, &job, Cell::widest(&job))?;
        let feeder = self.run(|| Feeder::new(&program, Destination::Device))?;
        Ok(Filler { feeder, span: plan.span.clone(), failure: None })
    }
}

impl Filler {
    /// Writes `items`, counted from the plan's first, to `buffer` from byte `offset` on. The buffer needs
    /// [`wgpu::BufferUsages::STORAGE`], and the offset must be a multiple of 4. It is quickest where the
    /// first item's number is a multiple of 4, and the offset of 128.
    ///
    /// It waits for the device. Each workgroup leaves a mark when it is done, and `Ok` means that all have.
    ///
    /// # Errors
    /// If the items are not the plan's or do not fit, the buffer or the offset does not suit, or the device
    /// fails. A filler whose device has failed does no more work.
    pub fn fill(&mut self, items: Range<u64>, buffer: &wgpu::Buffer, offset: u64) -> Result<()> {
        self.record(items, buffer, offset)?;
        self.wait()
    }

    /// As [`Self::fill`], but it only queues the work, so that the device never waits for the host. What is
    /// submitted later sees the items, if they were made: that is known only once [`Self::wait`] says so.
    ///
    /// A long range goes in several submissions, and all but the last few are waited for.
    ///
    /// # Errors
    /// As [`Self::fill`].
    pub fn submit(&mut self, items: Range<u64>, buffer: &wgpu::Buffer, offset: u64) -> Result<()> {
        self.record(items, buffer, offset)?;
        self.attempt(|feeder| feeder.submit_with(true, Gpu::submit).map(drop))
    }

    /// Waits for all that [`Self::submit`] has queued.
    ///
    /// # Errors
    /// If the device failed, or left any of that work undone.
    pub fn wait(&mut self) -> Result<()> {
        self.attempt(Feeder::confirm)
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Feeder) -> Result<(), Fault>) -> Result<()> {
        if self.failure.is_none() {
            self.failure = self.feeder.gpu.clone().run(|| work(&mut self.feeder)).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn record(&mut self, items: Range<u64>, buffer: &wgpu::Buffer, mut offset: u64) -> Result<()> {
        let Range { start, end } = items;
        let item_bytes = self.feeder.job.item_bytes();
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
        let needed = u128::from(offset) + u128::from(end - start) * u128::from(item_bytes);
        if needed > buffer.size().into() {
            refuse!("the items end at byte {needed}, but the buffer has {}", buffer.size());
        }
        let mut items = self.span.start + start..self.span.start + end;
        self.attempt(|feeder| {
            while !items.is_empty() {
                let (dispatch, _) = feeder.record(&items, offset, |_| Ok(buffer.clone()))?;
                items.start += u64::from(dispatch.chunk.items());
                offset += u64::from(dispatch.chunk.items()) * item_bytes;
            }
            Ok(())
        })
    }
}

impl fmt::Debug for Filler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filler")
            .field("generator", &self.feeder.job.generator)
            .field("span", &self.span)
            .finish()
    }
}
