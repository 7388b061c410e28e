//! A plan's items from the device, as the sinks take them.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::cast_slice;
use rayon::prelude::*;

use super::device::Gpu;
use super::job::{GpuJob, ShaderOutput};
use super::pipeline::Pipeline;
use crate::encode::coder::{Carry, Coder};
use crate::engine::job::{Producer, Workload};
use crate::error::{Error, Result, refuse};
use crate::generator::form::Converter;
use crate::generator::shader::Shader;
use crate::message::setting;
use crate::plan::Plan;
use crate::simd::Level;

/// The items that one thread finishes at a time.
const SHARE: usize = 1 << 14;
const SHARES_PER_TILE: usize = 16;

pub(crate) struct Device {
    gpu: Gpu,
    job: Arc<GpuJob>,
    shader: Arc<Shader>,
    span: Range<u64>,
    finisher: Option<Finisher>,
}

impl Device {
    pub fn new(gpu: &Gpu, plan: &Plan, level: Option<Level>) -> Result<Self> {
        let generator = plan.generator();
        let output = ShaderOutput::of(plan);
        let job = Arc::new(GpuJob::new(plan, output.unwrap_or(ShaderOutput::Raw)));
        let shader = Arc::new(job.shader()?);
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
            Converter::new(generator.range(), generator.uniform_rule().clone(), coder.form(), level);
        let finisher = output.is_none().then_some(Finisher { converter, coder, wide: job.is_wide() });
        Ok(Self { gpu: gpu.clone(), job, shader, span: plan.span.clone(), finisher })
    }

    /// The bytes of a finished item.
    fn item_width(&self) -> usize {
        match &self.finisher {
            Some(finisher) => finisher.coder.item_type().width(),
            None => self.job.item_bytes() as usize,
        }
    }
}

impl Workload for Device {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        let mut pipeline = Pipeline::open(&self.gpu, &self.job, &self.shader)?;
        pipeline.restart(self.span.clone())?;
        Ok(Box::new(Drain { next: self.span.start, device: self, pipeline, used: 0, failure: None }))
    }

    fn seek_cost(&self) -> Option<u64> {
        None
    }

    fn tile(&self) -> usize {
        SHARES_PER_TILE * SHARE
    }
}

/// Makes doubles and variates of raw values, on the CPU.
struct Finisher {
    converter: Converter,
    coder: Coder,
    wide: bool,
}

impl Finisher {
    fn finish(&self, values: &[u8], out: &mut [u8]) -> Result<()> {
        if self.wide {
            self.finish_all::<u64>(cast_slice(values), out)
        } else {
            self.finish_all::<u32>(cast_slice(values), out)
        }
    }

    fn finish_all<T: bytemuck::Pod + Into<u64> + Sync>(&self, values: &[T], out: &mut [u8]) -> Result<()> {
        let finish = |(mut values, out): (&[T], &mut [u8])| {
            self.coder.fill(&mut Carry::default(), out, |converted| {
                let count = converted.len() / self.coder.form().width();
                let (batch, rest) = values.split_at(count);
                self.converter.convert(batch, converted);
                values = rest;
            })
        };
        // Outside the engine's pool this must not start the global one.
        if rayon::current_thread_index().is_none() {
            return finish((values, out));
        }
        let width = self.coder.item_type().width();
        values.par_chunks(SHARE).zip(out.par_chunks_mut(SHARE * width)).try_for_each(finish)
    }
}

/// Empties the pipeline's chunks into the caller's buffers.
struct Drain {
    device: Arc<Device>,
    pipeline: Pipeline,
    next: u64,
    /// The bytes of the held chunk that have been taken.
    used: usize,
    /// A device that has failed once is not trusted again.
    failure: Option<Error>,
}

impl Drain {
    /// Moves the pipeline on, unless it has failed before.
    fn attempt(&mut self, work: impl FnOnce(&mut Pipeline) -> Result<()>) -> Result<()> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let outcome = work(&mut self.pipeline);
        self.used = 0;
        self.failure = outcome.clone().err();
        outcome
    }
}

impl Producer for Drain {
    fn seek(&mut self, item: u64) -> Result<()> {
        if item == self.next && self.failure.is_none() {
            return Ok(());
        }
        self.next = item;
        let items = item..self.device.span.end;
        self.attempt(|pipeline| pipeline.restart(items))
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let made_width = self.device.job.item_bytes() as usize;
        let width = self.device.item_width();
        while !out.is_empty() {
            if self.used == self.pipeline.held().len() || self.failure.is_some() {
                self.attempt(Pipeline::advance)?;
            }
            let held = &self.pipeline.held()[self.used..];
            assert!(!held.is_empty(), "no sink reads past the end of its plan");
            let items = (held.len() / made_width).min(out.len() / width);
            let made = &held[..items * made_width];
            let (piece, rest) = out.split_at_mut(items * width);
            match &self.device.finisher {
                Some(finisher) => finisher.finish(made, piece)?,
                None => piece.copy_from_slice(made),
            }
            out = rest;
            self.used += made.len();
            self.next += items as u64;
        }
        Ok(())
    }
}
