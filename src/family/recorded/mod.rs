//! `file:PATH`: recorded words, such as a physical source's, as a generator that ends.
//!
//! A file of plain words is read where it lies. Any other is converted once, into a temporary file.

#[cfg(test)]
pub(super) mod tests;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::error::{Error, Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
use crate::generator::splitmix::SplitMix;
use crate::input::{Options, Reader};
use crate::message::{Message, option};
use crate::number::parse_count;
use crate::simd::{Level, with_scratch};
use crate::spec::{Spec, choose};

const NAME: &str = "file";
const KEYS: &[&str] = &["from", "range", "column", "header", "comma", "space", "debias"];
/// Words in one read.
const BATCH: usize = 1 << 14;

pub(super) const PRESETS: &[Preset] = &[Preset {
    parse: spec,
    needs: Some(("PATH", None)),
    seeding: Seeding {
        summary: "none, and the state is the number of the first word",
        apply: |_, _| refuse!(Seed, "a recording has no seed; {} says where to start", option("skip")),
    },
    start: Start::State("0"),
    weaknesses: "those of its source; it ends",
    ..Preset::new(NAME, build)
}];

/// Reads `file:PATH,key=value,..`. A path may hold any character, so only the reader's keys, at the
/// very end, are parameters.
fn spec(text: &str) -> Result<Spec> {
    let Some((_, rest)) = text.split_once(':').filter(|(_, rest)| !rest.is_empty()) else {
        return Spec::parse(text);
    };
    let is_parameter = |pair: &str| {
        pair.split_once('=').is_some_and(|(key, _)| KEYS.contains(&key.trim().to_ascii_lowercase().as_str()))
    };
    let mut path = rest;
    while let Some((front, _)) = path.rsplit_once(',').filter(|(_, pair)| is_parameter(pair)) {
        path = front;
    }
    Ok(Spec::parse(&format!("{NAME}:{}", &rest[path.len()..]))?.with("path", path))
}

fn options(spec: &Spec) -> Result<Options> {
    let range = spec.get("range").map(|_| spec.integer("range")).transpose()?;
    let answer = |yes: bool| if yes { "yes" } else { "no" };
    let debias = spec.get("debias").map(|text| choose("answer to debias", text, &[true, false], answer));
    Ok(Options::new()
        .format(spec.get("from").map(str::parse).transpose()?)
        .range(range.map(|range| range.to_u128().unwrap_or(0)))
        .column(spec.get("column").map(str::parse).transpose()?)
        .header_lines(spec.get("header").map(parse_count).transpose()?)
        .comma(spec.get("comma").map(str::parse).transpose()?)
        .space(spec.get("space").map(str::parse).transpose()?)
        .debias(debias.transpose()?.unwrap_or(false)))
}

/// The reader's options are parameters here.
fn with_parameters(message: &Message) -> String {
    message.spell(|option| format!("{NAME}:PATH,{}={}", option.name(), option.value().unwrap_or("..")))
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    let recording = Recording::open(spec.require("path")?, &options(spec)?)
        .map_err(|error| error.reworded(|message| with_parameters(&message).into()))?;
    Ok(Box::new(Recorded { recording: Arc::new(recording), stride: 1 }))
}

struct Recording {
    path: String,
    file: Mutex<File>,
    /// Bytes before the first word.
    offset: u64,
    words: u64,
    swapped: bool,
    notices: Vec<String>,
    failure: OnceLock<Error>,
}

impl Recording {
    fn open(path: &str, options: &Options) -> Result<Self> {
        let failed = |cause| Error::io(format_args!("cannot read {path}"), &cause);
        let metadata = std::fs::metadata(path).map_err(failed)?;
        if !metadata.is_file() {
            refuse!(
                Input,
                "{path} is not a regular file, which a generator needs; `leapstream convert` reads pipes"
            );
        }
        let mut reader = Reader::open(path, options)?;
        let mut notices = Vec::new();
        let (file, offset, words, swapped) =
            match reader.plain_binary() {
                Some(plain) => {
                    let spare = metadata.len().saturating_sub(plain.offset) % 4;
                    notices.extend((spare > 0).then(|| {
                        format!("{path}: left out a last word that has only {spare} of its 4 bytes")
                    }));
                    let swapped = plain.big_endian != cfg!(target_endian = "big");
                    (File::open(path).map_err(failed)?, plain.offset, plain.words, swapped)
                }
                None => reader.spool(&std::env::temp_dir()).map(|(file, words)| (file, 0, words, false))?,
            };
        let notices = reader.advice().iter().map(with_parameters).chain(notices).collect();
        Ok(Self {
            path: path.into(),
            file: file.into(),
            offset,
            words,
            swapped,
            notices,
            failure: OnceLock::new(),
        })
    }

    /// The words from number `first` on. Plans and checked draws keep from the end, but a stride may
    /// pass it, and so may a draw that cannot fail. The words there are a hash of their number, since
    /// a sampler that rejects would spin for ever on a constant.
    fn read(&self, first: u64, out: &mut [u32]) {
        let held = self.words.saturating_sub(first).min(out.len() as u64);
        let (out, past) = out.split_at_mut(held as usize);
        for (after, word) in (held..).zip(past) {
            *word = SplitMix::new(first.wrapping_add(after)).next() as u32;
        }
        if held > 0
            && let Err(cause) = self.read_bytes(self.offset + 4 * first, cast_slice_mut(out))
        {
            self.failure.get_or_init(|| match cause.kind() {
                io::ErrorKind::UnexpectedEof => {
                    Error::system(format!("{} shrank while it was read", self.path))
                }
                _ => Error::io(format_args!("cannot read {}", self.path), &cause),
            });
        }
        if self.swapped {
            out.iter_mut().for_each(|word| *word = word.swap_bytes());
        }
    }

    fn read_bytes(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let mut file = self.file.lock().expect("no reader panics");
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(out)
    }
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
                out.iter_mut().zip(words).for_each(|(out, word)| *out = (*word).into());
            });
        }
    }

    fn kernel(&self, _: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        let strided = Self { recording: Arc::clone(&self.recording), stride: stride.to_u64()? };
        matches!(form, Form::U32 | Form::Scaled).then(|| Box::new(strided) as _)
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

    fn status(&self) -> Result<()> {
        self.recording.failure.get().cloned().map_or(Ok(()), Err)
    }

    fn notices(&self) -> &[String] {
        &self.recording.notices
    }
}

impl Kernel for Recorded {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let stride = self.stride.min(BATCH as u64) as usize;
        for out in cast_slice_mut::<u8, u32>(out).chunks_mut(BATCH / stride) {
            if stride == 1 {
                self.recording.read(state[0], out);
            } else {
                with_scratch((out.len() - 1) * stride + 1, |span: &mut [u32]| {
                    self.recording.read(state[0], span);
                    out.iter_mut().zip(span.iter().step_by(stride)).for_each(|(out, &word)| *out = word);
                });
            }
            state[0] = state[0].saturating_add(self.stride.saturating_mul(out.len() as u64));
        }
    }
}
