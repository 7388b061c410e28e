//! A plan's items from the device, as the sinks take them.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::cast_slice;
use rayon::prelude::*;

use super::device::Gpu;
use super::job::{Job, Output};
use super::pipeline::Pipeline;
use crate::encode::coder::{Carry, Coder};
use crate::engine::job::{Producer, Source};
use crate::error::{Error, Result, refuse};
use crate::generator::form::Converter;
use crate::generator::shader::Shader;
use crate::message::setting;
use crate::plan::Plan;
use crate::simd::Level;

/// The items that one thread finishes at a time.
const SHARE: usize = 1 << 14;

pub(crate) struct Device {
    gpu: Gpu,
    job: Arc<Job>,
    shader: Arc<Shader>,
    span: Range<u64>,
    finisher: Option<Finisher>,
}

impl Device {
    pub fn new(gpu: &Gpu, plan: &Plan, level: Option<Level>) -> Result<Self> {
        let (generator, output) = (plan.generator(), Output::of(plan));
        let job = Arc::new(Job::new(plan, output.unwrap_or(Output::Raw)));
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
}

impl Source for Device {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        let mut pipeline = Pipeline::open(&self.gpu, &self.job, &self.shader)?;
        pipeline.restart(self.span.clone())?;
        Ok(Box::new(Drain { next: self.span.start, device: self, pipeline, used: 0, failure: None }))
    }

    fn seek_cost(&self) -> Option<u64> {
        None
    }

    fn tile(&self) -> usize {
        16 * SHARE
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

    fn finish_all<T: Copy + Into<u64> + Sync>(&self, values: &[T], out: &mut [u8]) -> Result<()> {
        let finish = |(mut values, out): (&[T], &mut [u8])| {
            self.coder.fill(&mut Carry::default(), out, |converted| {
                let now;
                (now, values) = values.split_at(converted.len() / self.coder.form().width());
                self.converter.convert(now, converted);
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
    fn attempt(&mut self, work: impl FnOnce(&mut Pipeline) -> Result<()>) -> Result<()> {
        if self.failure.is_none() {
            self.failure = work(&mut self.pipeline).err();
            self.used = 0;
        }
        self.failure.clone().map_or(Ok(()), Err)
    }
}

impl Producer for Drain {
    fn seek(&mut self, item: u64) -> Result<()> {
        if std::mem::replace(&mut self.next, item) == item && self.failure.is_none() {
            return Ok(());
        }
        let items = item..self.device.span.end;
        self.attempt(|pipeline| pipeline.restart(items))
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let made_width = self.device.job.item_bytes() as usize;
        let width =
            self.device.finisher.as_ref().map_or(made_width, |finisher| finisher.coder.item_type().width());
        while !out.is_empty() {
            if self.used == self.pipeline.held().len() || self.failure.is_some() {
                self.attempt(Pipeline::advance)?;
            }
            let held = &self.pipeline.held()[self.used..];
            assert!(!held.is_empty(), "no sink reads past the end of its plan");
            let items = (held.len() / made_width).min(out.len() / width);
            let (made, now) =
                (&held[..items * made_width], out.split_off_mut(..items * width).expect("they fit"));
            match &self.device.finisher {
                Some(finisher) => finisher.finish(made, now)?,
                None => now.copy_from_slice(made),
            }
            self.used += made.len();
            self.next += items as u64;
        }
        Ok(())
    }
}
