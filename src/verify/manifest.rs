//! Reading a manifest as a plan, and writing one with each file.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::Source;
use crate::engine::Engine;
use crate::engine::job::lock;
use crate::error::{Error, Reason, Result, refuse};
use crate::manifest::{Digest, Record, StoredRequest, is_manifest, path_beside};
use crate::message::{message, option, setting};
use crate::plan::{Layout, Plan, RequestOptions};
use crate::sink::uncached::would_flood_cache;
use crate::sink::{Content, Destination, Manifests, Output, OutputFile, Summary, destinations};

/// A racing run may replace its manifest during one look at it, so a refusal takes several.
const LOOKS: usize = 3;

/// What a file was made from, as read from its manifest.
#[derive(Clone, Debug)]
pub struct Manifest {
    path: PathBuf,
    plan: Plan,
    pub(super) digest: Digest,
}

impl Manifest {
    /// The manifest of the file at `path`, whose name is the file's with `.json` added.
    ///
    /// # Errors
    /// As [`Self::open`].
    pub fn beside(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let own = path_beside(path);
        path.metadata().map_err(|cause| Error::unreadable(path, &cause))?;
        if !own.exists() {
            let text = message!(
                "there is no manifest {}; generate with {} to get one, or name the generator and its options",
                own.display().to_string(),
                option("manifest")
            );
            return Err(Error::request(text).because(Reason::Io(io::ErrorKind::NotFound)));
        }
        Self::open(own)
    }

    /// Reads a manifest, and checks its request.
    ///
    /// # Errors
    /// If it cannot be read, is damaged or of a later format, or its request cannot be planned.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let record = Record::read(path).map_err(|error| error.because(Reason::Input))?;
        let check = || {
            let plan = record.request.request(record.label.version)?.plan()?;
            Ok(Self { path: path.to_owned(), plan, digest: record.digest()? })
        };
        check().map_err(|error: Error| error.about(path.display().to_string()).because(Reason::Input))
    }

    /// Where it was read from.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The plan that makes the file again.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The file's length.
    pub fn bytes(&self) -> u64 {
        self.digest.len
    }

    /// The BLAKE3 hash of the file, in hex.
    pub fn blake3(&self) -> String {
        self.digest.hash.to_string()
    }
}

impl Engine {
    /// Does as [`Self::write`], and publishes a [`Manifest`] with each file. Of shards that share a
    /// file, the one that publishes it writes the manifest.
    ///
    /// # Errors
    /// As [`Self::write`], or if the output is not a file.
    pub fn write_with_manifests(&self, plan: &Plan, output: &Output) -> Result<Summary> {
        let plan = &*plan.for_file(output.path())?;
        for file in destinations(plan, output)? {
            check_place(&file.output)?;
        }
        let hasher = Mutex::new(blake3::Hasher::new());
        let observe = |bytes: &[u8]| _ = lock(&hasher).update(bytes);
        let describe = |file: &Destination, data: &File| {
            let request = StoredRequest::new(plan.generator(), &options_for(plan, file.content));
            let digest = self.digest(&file.output, data, std::mem::take(&mut lock(&hasher)))?;
            self.stage_manifest(&file.output, Record::new(request, digest))
        };
        self.write_described(plan, output, Some(Manifests { observe: &observe, describe: &describe }))
    }

    /// A file that went past the cache was hashed on its way. Any other is read back.
    fn digest(&self, file: &Output, mut data: &File, mut hasher: blake3::Hasher) -> Result<Digest> {
        let path = regular_path(file)?;
        let failed = |cause| Error::unreadable(path, &cause);
        if hasher.count() == 0 {
            let len = data.metadata().map_err(failed)?.len();
            data.rewind().map_err(failed)?;
            let opened =
                data.try_clone().and_then(|data| Source::new(data, path, would_flood_cache(len.into())));
            if !self.hash_up_to(len, &mut opened.map_err(failed)?, &mut hasher)? {
                return Err(failed(io::Error::other("what was written cannot be read back")));
            }
        }
        Ok(Digest::from(&hasher))
    }

    /// The manifest, whole but not yet under its name.
    fn stage_manifest(&self, file: &Output, record: Record) -> Result<OutputFile> {
        let path = regular_path(file)?;
        let text = record.to_text();
        let mut manifest = file.moved_to(path_beside(path)).open()?;
        manifest.write_all(text.as_bytes()).map_err(|cause| manifest.error(&cause))?;
        manifest.settle()?;
        Ok(manifest)
    }
}

/// The options of the request that makes one file alone.
fn options_for(plan: &Plan, content: Content) -> RequestOptions {
    let options = plan.options();
    match content {
        Content::Plan => options,
        Content::AllShards => RequestOptions { shard: None, ..options },
        Content::Stream(stream) => RequestOptions {
            stream: Some(plan.first_stream() + stream),
            streams: Some(1),
            layout: Some(Layout::Blocks),
            shard: None,
            ..options
        },
    }
}

fn regular_path(file: &Output) -> Result<&Path> {
    // Any other fault in the path is for the writing to report.
    let is_special = matches!(file.regular_file(), Ok(None));
    match file.path() {
        Some(path) if !is_special => Ok(path),
        _ => refuse!(
            Options,
            "a manifest lies beside a regular file, so {} needs {}",
            option("manifest"),
            setting("output", "FILE")
        ),
    }
}

/// Refuses before any work what would fail after it, or would replace a file that was never named.
fn check_place(file: &Output) -> Result<()> {
    let path = path_beside(regular_path(file)?);
    if (0..LOOKS).all(|_| !is_manifest(&path) && path.exists()) {
        refuse!("{} exists and is not a manifest; move it away, or choose another name", path.display());
    }
    file.moved_to(path).open().map(drop)
}
