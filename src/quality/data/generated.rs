//! A generator's streams as data, made as they are read.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use bytemuck::cast_slice_mut;

use super::{Batches, Feed, Sequence, WordFeed, uniform_of, word_of};
use crate::encode::coding::Emit;
use crate::engine::Engine;
use crate::engine::job::{Job, Producer};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::generator::Generator;
use crate::message::{Message, message, option, setting};
use crate::plan::{Layout, Plan, Request, RequestOptions};
use crate::sample_kind::SampleKind;
use crate::simd::with_scratch;

/// Whether its values are too few for the cells of a test, and are only a part of its state.
fn is_coarse(generator: &Generator) -> bool {
    const FEWEST_VALUES: u128 = 1 << 15;
    generator.range() < FEWEST_VALUES && generator.family().longest_period() > generator.range().into()
}

/// The plan of a request's uniforms: the generator's doubles, unless it says what to emit.
pub(in crate::quality) fn plan_of_uniforms(request: &Request) -> Result<Plan> {
    if request.options.dist.is_some() || request.options.shard.is_some() {
        refuse!(
            Options,
            "the tests read whole streams of uniform numbers, so leave out {} and {}",
            option("dist"),
            option("shard")
        );
    }
    let emit =
        request.options.emit.unwrap_or(if is_coarse(&request.generator) { Emit::Packed } else { Emit::F64 });
    let options = RequestOptions { emit: Some(emit), format: None, ..request.options.clone() };
    let plan = Request::with_options(&request.generator, options).plan()?;
    if plan.item_type() == ItemType::U64 {
        let name = request.generator.preset().name();
        refuse!(
            Options,
            "the raw values of {name} do not fit the 32-bit words that the tests read; use {}",
            setting("emit", "packed")
        );
    }
    Ok(plan)
}

/// Fills `out` with the uniforms of the items that `fill` writes.
pub(in crate::quality) fn fill_uniforms(
    item: ItemType,
    out: &mut [f64],
    fill: impl FnOnce(&mut [u8]) -> Result<()>,
) -> Result<()> {
    if item == ItemType::F64 {
        return fill(cast_slice_mut(out));
    }
    with_scratch(out.len(), |words: &mut [u32]| {
        fill(cast_slice_mut(words))?;
        if item == ItemType::F32 {
            for (out, &mut bits) in out.iter_mut().zip(words) {
                *out = f32::from_bits(bits).into();
            }
        } else {
            for (out, &mut word) in out.iter_mut().zip(words) {
                *out = uniform_of(word);
            }
        }
        Ok(())
    })
}

pub(super) struct Generated {
    request: Request,
    engine: Engine,
    /// Endless plans, which stop where their streams would overlap. They have the same length.
    words: Plan,
    uniforms: Plan,
    /// The kind of a recording's samples.
    sample_kind: Option<SampleKind>,
    /// What has been read, for the notices.
    any_words: AtomicBool,
    furthest: AtomicU64,
}

impl Generated {
    pub fn new(request: &Request, engine: &Engine) -> Result<Self> {
        let options = RequestOptions { count: None, size: None, format: None, ..request.options.clone() };
        let request = Request::with_options(&request.generator, options);
        let request = request.layout(Layout::Interleaved);
        let of_words = if is_coarse(&request.generator) { Emit::Packed } else { Emit::Scaled };
        Ok(Self {
            engine: engine.clone(),
            uniforms: plan_of_uniforms(&request)?,
            words: request.clone().emit(request.options.emit.unwrap_or(of_words)).plan()?,
            sample_kind: request.generator.family().sample_kind().filter(|_| request.options.emit.is_none()),
            any_words: false.into(),
            furthest: 0.into(),
            request,
        })
    }

    fn cursor(&self, plan: &Plan, start: u64) -> Result<Cursor<'_>> {
        let job = self.engine.job(plan)?;
        let mut producer = job.workload.clone().producer()?;
        producer.seek(start)?;
        Ok(Cursor { data: self, job, producer, next: start })
    }
}

impl Sequence for Generated {
    fn length(&self) -> Option<u64> {
        Some(self.uniforms.span.end)
    }

    fn sample_kind(&self) -> Result<Option<SampleKind>> {
        Ok(self.sample_kind)
    }

    fn why_it_ends(&self) -> Option<Message> {
        let limit = self.uniforms.limit.as_ref()?;
        Some(message!("{}{}", limit.reason.clone(), limit.remedy()))
    }

    fn seeks(&self) -> bool {
        self.uniforms.generator().can_jump()
    }

    fn words(&self, count: usize) -> Result<Vec<u32>> {
        self.any_words.store(true, Relaxed);
        let count = self.words.span.end.min(count as u64) as usize;
        let mut cursor = self.cursor(&self.words, 0)?;
        if self.words.item_type() == ItemType::U32 {
            let mut words = vec![0; count];
            cursor.fill(cast_slice_mut(&mut words))?;
            return Ok(words);
        }
        let mut uniforms = vec![0.0; count];
        cursor.read(&mut uniforms)?;
        Ok(uniforms.into_iter().map(word_of).collect())
    }

    fn uniforms(&self, start: u64) -> Result<Box<dyn Feed + '_>> {
        Ok(Box::new(self.cursor(&self.uniforms, start)?))
    }

    fn all_words(&self) -> Result<Box<dyn WordFeed + '_>> {
        Ok(Box::new(Batches::new(&self.words, &self.engine)?))
    }

    fn may_be_endless(&self) -> bool {
        self.request.generator.recording().is_none()
    }

    fn request(&self) -> Option<(&Request, &Engine)> {
        Some((&self.request, &self.engine))
    }

    fn note_words(&self, words: u64) {
        self.furthest.fetch_max(words, Relaxed);
    }

    fn notices(&self) -> Vec<Message> {
        let plan = if self.any_words.load(Relaxed) { &self.words } else { &self.uniforms };
        plan.notices().to_vec()
    }

    fn warnings(&self) -> Vec<String> {
        let repetition = self.uniforms.repetition(self.furthest.load(Relaxed));
        self.uniforms.warnings().iter().cloned().chain(repetition).collect()
    }
}

struct Cursor<'a> {
    data: &'a Generated,
    job: Job,
    producer: Box<dyn Producer>,
    next: u64,
}

impl Cursor<'_> {
    fn fill(&mut self, out: &mut [u8]) -> Result<()> {
        self.job.fill(&mut *self.producer, out)?;
        self.next += (out.len() / self.job.width) as u64;
        self.data.furthest.fetch_max(self.next, Relaxed);
        Ok(())
    }
}

impl Feed for Cursor<'_> {
    fn read(&mut self, out: &mut [f64]) -> Result<usize> {
        let plan = &self.data.uniforms;
        let count = (plan.span.end - self.next).min(out.len() as u64) as usize;
        fill_uniforms(plan.item_type(), &mut out[..count], |bytes| self.fill(bytes))?;
        Ok(count)
    }
}
