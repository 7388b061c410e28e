//! `file:PATH`: recorded words, such as a physical source's, as a generator that ends.

#[cfg(feature = "analysis")]
mod converted;
#[cfg(any(test, not(feature = "analysis")))]
mod plain;
mod recording;
mod syntax;
#[cfg(test)]
pub(super) mod tests;

use std::path::Path;
use std::sync::Arc;

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

#[cfg(feature = "analysis")]
use self::converted::open;
#[cfg(not(feature = "analysis"))]
use self::plain::open;
use self::recording::Recording;
use self::syntax::{NAME, with_parameters};
use crate::error::{Error, Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
use crate::generator::value_type::ValueType;
use crate::message::option;
use crate::sample_kind::SampleKind;
use crate::simd::{Level, with_scratch};
use crate::spec::Spec;

/// Words in one read.
const BATCH: usize = 1 << 14;

pub(super) const PRESETS: &[Preset] = &[Preset {
    parse: syntax::parse,
    needs: Some(("PATH", None)),
    seeding: Seeding {
        summary: "none, and the state is the number of the first word",
        apply: |_, _| refuse!(Seed, "a recording has no seed; {} says where to start", option("skip")),
    },
    start: Start::State("0"),
    weaknesses: "those of its source; it ends",
    ..Preset::new(NAME, build)
}];

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    let path = spec.require("path")?;
    if !std::fs::metadata(path).map_err(|cause| Error::unreadable(path.as_ref(), &cause))?.is_file() {
        refuse!(
            Input,
            "{path} is not a regular file, which a generator needs; `leapstream convert` reads pipes"
        );
    }
    let recording =
        open(path, spec).map_err(|error| error.reworded(|message| with_parameters(&message).into()))?;
    Ok(Box::new(Recorded { recording: Arc::new(recording), stride: 1 }))
}

/// Every `stride`-th word. The state is the number of the next.
struct Recorded {
    recording: Arc<Recording>,
    stride: u64,
}

impl Family for Recorded {
    fn recurrence(&self) -> String {
        format!("x[n] = word n of the {} in {}", self.recording.words, self.recording.path)
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let mut word = [0];
        self.recording.read(state[0], &mut word);
        state[0] = state[0].saturating_add(1);
        word[0].into()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        for out in out.chunks_mut(BATCH) {
            with_scratch(out.len(), |words: &mut [u32]| {
                Kernel::fill(self, state, cast_slice_mut(words));
                for (value, word) in out.iter_mut().zip(words) {
                    *value = u64::from(*word);
                }
            });
        }
    }

    fn kernel(&self, _: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        let strided = Self { recording: Arc::clone(&self.recording), stride: stride.to_u64()? };
        matches!(value_type, ValueType::U32 | ValueType::Scaled).then(|| Box::new(strided) as _)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let distance = distance.to_u64().unwrap_or(u64::MAX);
        Some(Box::new(move |state| state[0] = state[0].saturating_add(distance)))
    }

    fn jump_nanos(&self) -> u64 {
        1
    }

    fn jump_method(&self) -> String {
        "explicit index, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.recording.words.into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::unknown("a recording ends, and never starts again")
    }

    fn longest_period(&self) -> BigUint {
        self.recording.words.into()
    }

    fn end(&self, state: &[u64]) -> Option<End> {
        let Recording { path, words, .. } = &*self.recording;
        Some(End {
            values: words.saturating_sub(state[0]).into(),
            reason: format!("{path} holds {words} words"),
        })
    }

    fn recording(&self) -> Option<&Path> {
        Some(Path::new(&self.recording.path))
    }

    fn sample_kind(&self) -> Option<SampleKind> {
        // Its values are whole words, whatever was joined to make them.
        Some(if let SampleKind::Joined { .. } = self.recording.sample_kind {
            SampleKind::Words
        } else {
            self.recording.sample_kind
        })
    }

    fn status(&self) -> Result<()> {
        self.recording.status()
    }

    fn notices(&self) -> &[String] {
        &self.recording.notices
    }
}

impl Kernel for Recorded {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        // A batch is read whole and then thinned. From a stride of `BATCH` on, each word is a read of its own.
        let stride = self.stride.min(BATCH as u64) as usize;
        for out in cast_slice_mut::<u8, u32>(out).chunks_mut(BATCH / stride) {
            if stride == 1 {
                self.recording.read(state[0], out);
            } else {
                with_scratch((out.len() - 1) * stride + 1, |span: &mut [u32]| {
                    self.recording.read(state[0], span);
                    for (kept, &word) in out.iter_mut().zip(span.iter().step_by(stride)) {
                        *kept = word;
                    }
                });
            }
            state[0] = state[0].saturating_add(self.stride.saturating_mul(out.len() as u64));
        }
    }
}
