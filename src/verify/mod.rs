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
mod fault;
mod length;
mod manifest;
mod record;

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

pub use fault::{Fault, FaultKind};
#[cfg(feature = "cli")]
pub(crate) use length::plan_to_fit;
pub use manifest::Manifest;

use self::compare::Comparison;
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
    /// What is wrong, if anything.
    pub fault: Option<Fault>,
}

impl Engine {
    /// Makes the plan's bytes again, and compares the file with them.
    ///
    /// # Errors
    /// If the file cannot be read, the backend fails, or the monitor cancels. A difference is a verdict, not
    /// an error.
    pub fn verify(&self, plan: &Plan, path: impl AsRef<Path>) -> Result<Verdict> {
        self.compare(&*plan.for_file(Some(path.as_ref()))?, path.as_ref(), None)
    }

    /// Compares the file with the request in its manifest, and with the length and hash there.
    ///
    /// # Errors
    /// As [`Self::verify`].
    pub fn verify_manifest(&self, manifest: &Manifest, path: impl AsRef<Path>) -> Result<Verdict> {
        let path = path.as_ref();
        let mut hasher = blake3::Hasher::new();
        let mut verdict = self.compare(manifest.plan(), path, Some(&mut hasher))?;
        if let Some(fault) = &mut verdict.fault {
            // The comparison stopped at the fault, so the hash takes a pass of its own.
            if self.has_hash_of(manifest, path)? {
                fault.kind = FaultKind::WrongRequest;
            }
        } else if Digest::from(&hasher) != manifest.digest {
            verdict.fault = Some(Fault::new(FaultKind::WrongHash));
        }
        Ok(verdict)
    }

    fn has_hash_of(&self, manifest: &Manifest, path: &Path) -> Result<bool> {
        Ok(has_len(path, manifest.bytes()) && self.hash(&open(path)?, path)? == manifest.digest)
    }

    fn compare(&self, plan: &Plan, path: &Path, hasher: Option<&mut blake3::Hasher>) -> Result<Verdict> {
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
        let mut comparison = Comparison::new(plan, open(path)?, hasher)?;
        self.write_to(plan, &mut comparison)?;
        comparison.finish().map_err(|cause| Error::unreadable(path, &cause))
    }

    /// `path` names the file in errors.
    fn hash(&self, mut file: &File, path: &Path) -> Result<Digest> {
        // The bytes between two looks at the monitor.
        const STRETCH: u64 = 1 << 26;
        let failed = |cause| Error::unreadable(path, &cause);
        let mut hasher = blake3::Hasher::new();
        file.rewind().map_err(failed)?;
        loop {
            self.monitor.check()?;
            let before = hasher.count();
            hasher.update_reader(file.take(STRETCH)).map_err(failed)?;
            if hasher.count() == before {
                return Ok(Digest::from(&hasher));
            }
        }
    }
}

fn has_len(path: &Path, len: u64) -> bool {
    path.metadata().is_ok_and(|about| about.is_file() && about.len() == len)
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|cause| Error::unreadable(path, &cause))
}
