//! `FILE.json`: the request that made `FILE`, and its hash.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::record::{Record, StoredRequest};
use crate::engine::Engine;
use crate::error::{Error, Reason, Result, refuse};
use crate::input::manifest::{KIND, Label, VERSION, path_beside, read_text, version};
use crate::input::read_error;
use crate::message::{message, option, setting};
use crate::number::parse_count;
use crate::plan::{Layout, Plan, RequestOptions};
use crate::sink::{Content, Destination, Output, OutputFile, Summary, destinations};

/// A racing run may replace its manifest during one look at it, so a refusal takes several.
const LOOKS: usize = 3;

/// What a file was made from, as read from its manifest.
///
/// ```
/// use leapstream::verify::Manifest;
/// use leapstream::{Engine, Generator, Output, Request};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run.bin");
/// let plan = Request::new(&Generator::new("minstd")?).count(10).plan()?;
/// Engine::default().write_with_manifests(&plan, &Output::file(&path))?;
///
/// let manifest = Manifest::beside(&path)?;
/// assert_eq!(manifest.path(), folder.path().join("run.bin.json"));
/// assert_eq!((manifest.plan().options(), manifest.bytes()), (plan.options(), 4 * 10));
/// assert_eq!(manifest.blake3(), blake3::hash(&std::fs::read(&path)?).to_string());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Manifest {
    path: PathBuf,
    plan: Plan,
    bytes: u64,
    hash: blake3::Hash,
}

impl Manifest {
    /// The manifest of the file at `path`, whose name is the file's with `.json` added.
    ///
    /// # Errors
    /// As [`Self::open`].
    ///
    /// ```
    /// # use leapstream::verify::Manifest;
    /// # use leapstream::{Engine, Generator, Output, Request};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("run.bin");
    /// # let plan = Request::new(&Generator::new("minstd")?).count(10).plan()?;
    /// Engine::default().write(&plan, &Output::file(&path))?;
    /// assert!(Manifest::beside(&path).is_err());
    /// Engine::default().write_with_manifests(&plan, &Output::file(&path))?;
    /// assert_eq!(Manifest::beside(&path)?.plan().generator().name(), "minstd");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn beside(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let own = path_beside(path);
        path.metadata().map_err(|cause| read_error(path, &cause))?;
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
    ///
    /// ```
    /// # use leapstream::verify::Manifest;
    /// # use leapstream::{Engine, Generator, Output, Request};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("run.bin");
    /// # let engine = Engine::default();
    /// let plan = Request::new(&Generator::with_random_seed("mrg32k3a")?).count(10).plan()?;
    /// engine.write_with_manifests(&plan, &Output::file(&path))?;
    /// std::fs::remove_file(&path)?;
    /// let manifest = Manifest::open(folder.path().join("run.bin.json"))?;
    /// assert_eq!(engine.collect::<u32>(manifest.plan())?, engine.collect::<u32>(&plan)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(path, &read_text(path)?)
            .map_err(|error| error.about(path.display().to_string()).because(Reason::Input))
    }

    fn parse(path: &Path, text: &str) -> Result<Self> {
        let version = version(text)?;
        if !(1..=VERSION).contains(&version) {
            refuse!(
                "this is a manifest of version {version}, and this leapstream reads versions 1 to {VERSION}"
            );
        }
        let damaged = |cause| Error::request(format!("the manifest is damaged: {cause}"));
        let record: Record = serde_json::from_str(text).map_err(damaged)?;
        let Ok(hash) = record.blake3.parse() else { refuse!("blake3 is not 64 hex digits") };
        Ok(Self {
            path: path.to_owned(),
            plan: record.request.request(version)?.plan()?,
            bytes: parse_count(&record.bytes).map_err(|error| error.about("bytes"))?,
            hash,
        })
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The plan that makes the file again.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The file's length.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The BLAKE3 hash of the file, in hex.
    pub fn blake3(&self) -> String {
        self.hash.to_string()
    }

    pub(super) fn describes(&self, file: &blake3::Hasher) -> bool {
        file.count() == self.bytes && file.finalize() == self.hash
    }
}

impl Engine {
    /// Does as [`Self::write`], and publishes a [`Manifest`] with each file. Of shards that share a
    /// file, the one that publishes it writes the manifest.
    ///
    /// # Errors
    /// As [`Self::write`], or if the output is not a file.
    ///
    /// ```
    /// # use leapstream::verify::Manifest;
    /// # use leapstream::{Engine, Generator, Layout, Output, Request};
    /// # let folder = tempfile::tempdir()?;
    /// let plan = Request::new(&Generator::new("minstd")?).streams(2).count(5).layout(Layout::Files).plan()?;
    /// Engine::default().write_with_manifests(&plan, &Output::file(folder.path().join("{stream}.bin")))?;
    /// assert_eq!(Manifest::beside(folder.path().join("1.bin"))?.plan().first_stream(), 1u8.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_with_manifests(&self, plan: &Plan, output: &Output) -> Result<Summary> {
        let plan = &*plan.for_file(output.path())?;
        for file in destinations(plan, output)? {
            check_place(&file.output)?;
        }
        let describe = |file: &Destination, data: &File| {
            let request = StoredRequest::new(plan.generator(), &options_for(plan, file.content));
            self.stage_manifest(&file.output, data, request)
        };
        self.write_described(plan, output, Some(&describe))
    }

    /// The manifest of `data`, whole but not yet under its name.
    fn stage_manifest(&self, file: &Output, data: &File, request: StoredRequest) -> Result<OutputFile> {
        let path = regular_path(file)?;
        let hasher = self.hash(data, path)?;
        let record = Record {
            label: Label { kind: KIND.into(), version: VERSION },
            written_by: concat!("leapstream ", env!("CARGO_PKG_VERSION")).into(),
            bytes: hasher.count().to_string(),
            blake3: hasher.finalize().to_string(),
            request,
        };
        let text = serde_json::to_string_pretty(&record).expect("a record is plain JSON") + "\n";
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
    let is_foreign = || {
        let is_manifest = path.is_file() && read_text(&path).is_ok_and(|text| version(&text).is_ok());
        !is_manifest && path.exists()
    };
    if (0..LOOKS).all(|_| is_foreign()) {
        refuse!("{} exists and is not a manifest; move it away, or choose another name", path.display());
    }
    file.moved_to(path).open().map(drop)
}
