//! A plan's items from the device, as the sinks take them. All threads draw on one pipeline, and each copies,
//! finishes, formats and writes its own runs.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use bytemuck::{cast_slice, cast_slice_mut};

use super::device::Gpu;
use super::job::{GpuJob, ShaderOutput};
use super::pipeline::{Delivery, Pipeline};
use super::program::Program;
use super::shape::Cell;
use crate::encode::coder::{Carry, Coder};
use crate::encode::dist::Input;
use crate::engine::job::{Producer, Workload, lock};
use crate::error::{Result, refuse};
use crate::generator::value_type::Converter;
use crate::message::setting;
use crate::plan::Plan;
use crate::simd::Level;

const TILE: usize = 1 << 16;

pub(crate) struct Device {
    pipeline: Mutex<Pipeline>,
    /// The bytes of an item that the device makes.
    made_width: usize,
    finisher: Option<Finisher>,
}

impl Device {
    pub fn new(gpu: &Gpu, plan: &Plan, level: Option<Level>) -> Result<Self> {
        let generator = plan.generator();
        let output = ShaderOutput::of(plan)
            .filter(|&output| output != ShaderOutput::F64 || gpu.target.tuning.doubles_on_device);
        let job = Arc::new(GpuJob::new(plan, output.unwrap_or_else(|| ShaderOutput::unfinished(plan)))?);
        let coder = Coder::new(generator, &plan.coding, level)?;
        if coder.rejecting().is_some() {
            refuse!(
                Unavailable,
                "method=km rejects values, so that no invocation can know where its variates start; \
                 use a CPU backend, or plain {}",
                setting("dist", "normal")
            );
        }
        let converter =
            Converter::new(generator.range(), generator.uniform_rule().clone(), coder.value_type(), level);
        let finisher = output.is_none().then_some(Finisher { converter, coder, wide: job.is_wide() });
        let pipeline = Pipeline::new(&Program::checked(gpu, &job, Cell::widest(&job))?, plan.span.end)?;
        Ok(Self { pipeline: Mutex::new(pipeline), made_width: job.item_bytes() as usize, finisher })
    }

    /// For timing: the program's own items before `end`, in chunks as large as those of a long run.
    pub(super) fn without_ramp(program: &Arc<Program>, end: u64) -> Result<Self> {
        let pipeline = Mutex::new(Pipeline::new(program, end)?.without_ramp());
        Ok(Self { pipeline, made_width: program.job.item_bytes() as usize, finisher: None })
    }

    pub(super) fn forget_chunks(&self) {
        lock(&self.pipeline).clear();
    }
}

impl Workload for Device {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        Ok(Box::new(Drain { device: self, next: 0, claimed: VecDeque::new(), claim_end: 0 }))
    }

    /// The runs that threads claim follow each other, so the pipeline never has to start afresh.
    fn seek_cost(&self) -> Option<u64> {
        Some(0)
    }

    fn tile(&self) -> usize {
        TILE
    }
}

/// Makes doubles and variates of [`ShaderOutput::unfinished`] items, on the CPU.
struct Finisher {
    converter: Converter,
    coder: Coder,
    wide: bool,
}

impl Finisher {
    fn finish(&self, made: &[u8], out: &mut [u8]) -> Result<()> {
        match self.coder.fine_sampler() {
            None if self.wide => return self.finish_all::<u64>(cast_slice(made), out),
            None => return self.finish_all::<u32>(cast_slice(made), out),
            Some(sampler) if sampler.input() == Input::F53 => {
                out.copy_from_slice(made);
                sampler.transform(out);
            }
            Some(sampler) => sampler.join_words(cast_slice(made), cast_slice_mut(out)),
        }
        Ok(())
    }

    fn finish_all<T: bytemuck::Pod + Into<u64>>(&self, mut values: &[T], out: &mut [u8]) -> Result<()> {
        self.coder.fill(&mut Carry::default(), out, |converted| {
            let (batch, rest) = values.split_at(converted.len() / self.coder.value_type().width());
            self.converter.convert(batch, converted);
            values = rest;
        })
    }
}

/// Empties the pipeline's chunks into one thread's buffers.
struct Drain {
    device: Arc<Device>,
    next: u64,
    /// The chunks that hold the rest of the claimed run, which ends at `claim_end`.
    claimed: VecDeque<Arc<Delivery>>,
    claim_end: u64,
}

impl Producer for Drain {
    fn claim(&mut self, run: Range<u64>) {
        self.claimed.clear();
        self.claim_end = run.end;
        let mut pipeline = lock(&self.device.pipeline);
        let mut item = run.start;
        // The pipeline keeps a failure, so `fill` reports it after the items before it.
        while item < run.end
            && let Ok(chunk) = pipeline.chunk_with(item)
        {
            item = chunk.items.end;
            self.claimed.push_back(chunk);
        }
    }

    fn seek(&mut self, item: u64) -> Result<()> {
        self.next = item;
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let Device { pipeline, made_width, finisher } = &*self.device;
        let width = finisher.as_ref().map_or(*made_width, |finisher| finisher.coder.item_type().width());
        while !out.is_empty() {
            let chunk = match self.claimed.iter().find(|chunk| chunk.items.contains(&self.next)) {
                Some(chunk) => Arc::clone(chunk),
                None => lock(pipeline).chunk_with(self.next)?,
            };
            let made = &chunk.bytes()[(self.next - chunk.items.start) as usize * made_width..];
            let items = (made.len() / made_width).min(out.len() / width);
            let made = &made[..items * made_width];
            let (piece, rest) = out.split_at_mut(items * width);
            match finisher {
                Some(finisher) => finisher.finish(made, piece)?,
                None => piece.copy_from_slice(made),
            }
            out = rest;
            self.next += items as u64;
        }
        // A thread may now wait long for its turn to write, and must not hold buffers meanwhile.
        self.claimed.retain(|chunk| self.next < chunk.items.end.min(self.claim_end));
        Ok(())
    }
}
