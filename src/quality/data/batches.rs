//! A plan's items in large batches, which the threads of the present pool share.

use rayon::prelude::*;

use super::{WordFeed, word_of};
use crate::backend::Backend;
use crate::engine::job::{Job, Producer};
use crate::engine::{Engine, Item};
use crate::error::Result;
use crate::format::ItemType;
use crate::plan::{Layout, Plan, Request, RequestOptions};

/// A part of a batch is worth a thread if it takes as long as so many seeks.
const SEEKS_PER_PART: u64 = 8;

/// The request's streams, interleaved, up to where they would overlap.
pub(in crate::quality) fn endless_plan(request: &Request) -> Result<Plan> {
    let options = RequestOptions { count: None, size: None, format: None, ..request.options.clone() };
    Request::with_options(&request.generator, options).layout(Layout::Interleaved).plan()
}

pub(in crate::quality) struct Batches {
    job: Job,
    item: ItemType,
    producers: Vec<Box<dyn Producer>>,
    next: u64,
    end: u64,
}

impl Batches {
    pub fn new(plan: &Plan, engine: &Engine) -> Result<Self> {
        let mut job = engine.job(plan)?;
        if engine.backend() == Backend::Gpu {
            job.threads = 1;
        }
        Ok(Self { job, item: plan.item_type(), producers: Vec::new(), next: 0, end: plan.span.end })
    }

    pub fn has_wide_items(&self) -> bool {
        self.item.width() == size_of::<u64>()
    }

    /// Fills `out` as far as the plan goes, and says how far. `T` is as wide as the items.
    pub fn fill<T: Item>(&mut self, out: &mut [T]) -> Result<usize> {
        let Self { job, producers, next, .. } = self;
        let count = (self.end - *next).min(out.len() as u64);
        let least = job.workload.seek_cost().map_or(u64::MAX, |cost| cost.saturating_mul(SEEKS_PER_PART));
        let parts = (count / least.max(job.workload.thread_cost())).clamp(1, job.threads as u64) as usize;
        let part = (count as usize).div_ceil(parts).max(1).next_multiple_of(job.workload.tile());
        while producers.len() < parts {
            producers.push(job.workload.clone().producer()?);
        }
        let tasks = out[..count as usize].par_chunks_mut(part).zip(producers).enumerate();
        tasks.try_for_each(|(index, (out, producer))| {
            producer.seek(*next + (index * part) as u64)?;
            job.fill(&mut **producer, bytemuck::cast_slice_mut(out))
        })?;
        *next += count;
        Ok(count as usize)
    }
}

impl WordFeed for Batches {
    fn read(&mut self, out: &mut [u32]) -> Result<usize> {
        if self.has_wide_items() {
            let mut uniforms = vec![0.0; out.len()];
            let count = self.fill(&mut uniforms)?;
            out.iter_mut().zip(uniforms).for_each(|(word, uniform)| *word = word_of(uniform));
            return Ok(count);
        }
        let count = self.fill(out)?;
        if self.item == ItemType::F32 {
            out.iter_mut().for_each(|word| *word = word_of(f32::from_bits(*word).into()));
        }
        Ok(count)
    }
}
