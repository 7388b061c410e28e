//! Proof of what a file holds: manifests, and comparison with the bytes of a request.
//!
//! ```
//! use leapstream::{Engine, Generator, Output, Request};
//!
//! let folder = tempfile::tempdir().unwrap();
//! let path = folder.path().join("run.bin");
//! let engine = Engine::default();
//! let plan = Request::new(&Generator::new("mrg32k3a")?).count(1000).plan()?;
//! engine.write_with_manifests(&plan, &Output::file(&path))?;
//!
//! let manifest = leapstream::verify::Manifest::beside(&path)?;
//! assert_eq!(engine.verify_manifest(&manifest, &path)?.fault, None);
//! # Ok::<(), leapstream::Error>(())
//! ```

mod compare;
mod damage;
mod fault;
#[cfg(feature = "cli")]
mod length;
mod manifest;
mod misplaced;
mod record;
mod source;

use std::path::Path;

pub use damage::{Damage, DamageKind};
pub use fault::{Fault, FaultKind};
#[cfg(feature = "cli")]
pub(crate) use length::{Length, plan_to_fit};
pub use manifest::Manifest;
pub use source::ReadFrom;
pub(crate) use source::Source;

use self::compare::Comparison;
use self::damage::Survey;
use self::misplaced::Search;
use crate::engine::Engine;
use crate::error::{Error, Result, refuse};
use crate::manifest::Digest;
use crate::message::setting;
use crate::plan::{Layout, Plan, count_or_size};

/// What a comparison found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// How many bytes at the start of the file are right.
    pub good_bytes: u64,
    /// The first thing that is wrong, if anything is.
    pub fault: Option<Fault>,
    /// The first 1000 damaged stretches.
    pub damage: Vec<Damage>,
    /// How many stretches are damaged in all.
    pub damaged_stretches: u64,
    /// The sum of their lengths.
    pub damaged_bytes: u64,
    /// Whether the verdict is about what a disk holds.
    pub read_from: ReadFrom,
}

impl Engine {
    /// Makes the plan's bytes again, and compares with them all that the disk holds of the file. A whole drive may
    /// be longer than the plan.
    ///
    /// # Errors
    /// If the file cannot be opened, the backend fails, or the monitor cancels. A difference is a verdict, not
    /// an error, and so is a sector that cannot be read.
    pub fn verify(&self, plan: &Plan, path: impl AsRef<Path>) -> Result<Verdict> {
        self.verify_source(&*plan.for_file(Some(path.as_ref()))?, None, Source::open(path.as_ref())?)
    }

    /// Compares the file with the request in its manifest, and with the length and hash there.
    ///
    /// # Errors
    /// As [`Self::verify`].
    pub fn verify_manifest(&self, manifest: &Manifest, path: impl AsRef<Path>) -> Result<Verdict> {
        self.verify_source(manifest.plan(), Some(manifest), Source::open(path.as_ref())?)
    }

    pub(crate) fn verify_source(
        &self,
        plan: &Plan,
        manifest: Option<&Manifest>,
        mut source: Source,
    ) -> Result<Verdict> {
        if plan.layout() == Layout::Files {
            refuse!(
                Options,
                "each file of {} is one stream; verify it with {} alone",
                setting("layout", Layout::Files),
                setting("stream", "K")
            );
        }
        if plan.count().is_none() {
            refuse!(Endless, "an endless output cannot be compared with a file; give {}", count_or_size());
        }
        let mut hasher = blake3::Hasher::new();
        let mut comparison = Comparison::new(plan, &mut source, manifest.map(|_| &mut hasher))?;
        self.write_to(plan, &mut comparison)?;
        let (mut fault, good_bytes, mut survey) =
            comparison.finish().map_err(|cause| source.error(&cause))?;

        if let Some(manifest) = manifest {
            if let Some(fault) = &mut fault {
                let is_whole = self.hash_up_to(manifest.bytes(), &mut source, &mut hasher)?;
                if is_whole && Digest::from(&hasher) == manifest.digest {
                    fault.kind = FaultKind::WrongRequest;
                    survey = Survey::default();
                }
            } else if Digest::from(&hasher) != manifest.digest {
                fault = Some(Fault::new(FaultKind::WrongHash));
            }
        }
        if fault.is_some_and(|fault| !matches!(fault.kind, FaultKind::ByteSwapped(_) | FaultKind::LineEnds)) {
            self.find_misplaced(plan, &mut survey)?;
        }
        Ok(Verdict {
            good_bytes,
            fault,
            damage: survey.listed,
            damaged_stretches: survey.stretches,
            damaged_bytes: survey.bytes,
            read_from: source.read_from,
        })
    }

    /// This makes the bytes once more, but reads nothing.
    fn find_misplaced(&self, plan: &Plan, survey: &mut Survey) -> Result<()> {
        if survey.samples.is_empty() {
            return Ok(());
        }
        let mut search = Search::new(&survey.samples);
        self.write_to(plan, &mut search)?;
        for (sample, source) in survey.samples.iter().zip(search.sources) {
            if let Some(source) = source {
                survey.listed[sample.stretch].kind = DamageKind::Misplaced(source);
            }
        }
        Ok(())
    }

    /// Reads on until the hasher has `len` bytes. Says whether they could be read, and were the last.
    fn hash_up_to(&self, len: u64, source: &mut Source, hasher: &mut blake3::Hasher) -> Result<bool> {
        let path = source.path.clone();
        let failed = |cause| Error::unreadable(&path, &cause);
        while hasher.count() < len {
            self.monitor.check()?;
            let piece =
                source.next((len - hasher.count()).try_into().unwrap_or(usize::MAX)).map_err(failed)?;
            if piece.bytes.is_empty() || !piece.is_readable {
                return Ok(false);
            }
            hasher.update(piece.bytes);
        }
        Ok(!source.goes_on().map_err(failed)?)
    }
}
