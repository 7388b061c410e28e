//! A plan's bytes into files and pipes.

#[cfg(feature = "cli")]
mod convert;
mod destination;
mod disk;
mod drive;
mod fingerprint;
mod hidden;
mod ordered;
mod other_cut;
mod output;
mod pair;
mod part;
mod placed;
mod shared;
mod stage;
pub(crate) mod uncached;

use std::fs::File;
use std::io::Write;

pub(crate) use destination::{Content, Destination, destinations};
pub(crate) use output::OutputFile;
pub use output::{Io, Output};

use self::output::Describe;
use self::part::FilePart;
use self::shared::SharedFile;
use self::stage::check_room;
use self::uncached::Observe;
use crate::engine::Engine;
use crate::error::{Error, Result, refuse};
use crate::os;
use crate::plan::{Layout, Plan, count_or_size};

/// What a run wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Bytes, in all files.
    pub bytes: u64,
    /// Whether the reader closed the pipe before the end, which is no error.
    pub closed: bool,
    /// How many shards must still finish before the file that they share appears.
    pub shards_missing: u64,
}

/// The maker of a manifest for each file.
#[derive(Clone, Copy)]
pub(crate) struct Manifests<'a> {
    /// Is shown a whole file that goes past the cache, which saves reading it back.
    pub observe: Observe<'a>,
    /// Makes the unpublished manifest of a file that is whole, given by its writer's own descriptor.
    pub describe: &'a dyn Fn(&Destination, &File) -> Result<OutputFile>,
}

impl Engine {
    /// Writes the plan's items in its format. In the output's path, `{stream}` takes each stream's
    /// number under [`Layout::Files`], and `{shard}` the shard's. Shards without it share one file.
    ///
    /// After an error no partial file stays, and an older file of that name is untouched. The
    /// recording that a `file:` generator reads is refused as the output.
    ///
    /// # Errors
    /// If the output does not suit the plan, a write or the backend fails, or the monitor cancels.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Format, Generator, Layout, Output, Request};
    /// # let folder = tempfile::tempdir()?;
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw).format(Format::Text);
    /// let plan = request.spacing(9999).streams(2).count(1).layout(Layout::Files).plan()?;
    /// Engine::default().write(&plan, &Output::file(folder.path().join("{stream}.txt")))?;
    /// assert_eq!(std::fs::read_to_string(folder.path().join("0.txt"))?, "16807\n");
    /// assert_eq!(std::fs::read_to_string(folder.path().join("1.txt"))?, "1043618065\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, plan: &Plan, output: &Output) -> Result<Summary> {
        self.write_described(&*plan.for_file(output.path())?, output, None)
    }

    pub(crate) fn write_described(
        &self,
        plan: &Plan,
        output: &Output,
        manifests: Option<Manifests>,
    ) -> Result<Summary> {
        if let Some(recording) = plan.generator().recording() {
            for file in destinations(plan, output)? {
                file.output.check_distinct_from(recording)?;
            }
        }
        let files = destinations(plan, output)?;
        let job = self.job(plan)?;
        let formatter = plan.formatter(self.level)?;
        let mut total = Summary::default();
        for file in files {
            self.monitor.check()?;
            let file = &file;
            let output = &file.output;
            let observe = manifests.map(|maker| maker.observe);
            let describe_own = manifests.map(|maker| move |data: &File| (maker.describe)(file, data));
            let describe = describe_own.as_ref().map(|describe| describe as Describe);
            let target = output.regular_file().map_err(|cause| output.error(&cause))?;
            let summary = match (file.content, plan.shard(), &target) {
                (Content::AllShards, Some(shard), Some(target)) if shard.count() > 1 => {
                    SharedFile { engine: self, plan, shard, output, target }.write(describe)?
                }
                (Content::Stream(stream), ..) => {
                    let count = plan.count().unwrap_or(0);
                    let part = FilePart::file(&job, &formatter, stream * count..(stream + 1) * count);
                    let files_left = plan.own_streams().end - stream;
                    write_one(plan, &part, output, files_left, describe, observe)?
                }
                (content, shard, target) => {
                    let part = FilePart::of_plan(&job, &formatter, plan);
                    if let (Content::Plan, Some(shard), Some(target)) = (content, shard, target) {
                        other_cut::check_spared(&part, shard, target)?;
                    }
                    write_one(plan, &part, output, 1, describe, observe)?
                }
            };
            total.bytes += summary.bytes;
            total.closed |= summary.closed;
            total.shards_missing = summary.shards_missing;
        }
        Ok(total)
    }

    /// Writes what `job` makes, in the place of the plan's items, to one file.
    #[cfg(feature = "cli")]
    pub(crate) fn write_job(
        &self,
        plan: &Plan,
        job: &crate::engine::job::Job,
        output: &Output,
    ) -> Result<Summary> {
        let formatter = plan.formatter(self.level)?;
        write_one(plan, &FilePart::of_plan(job, &formatter, plan), output, 1, None, None)
    }

    /// Writes the plan's items in its format to any writer, in order.
    ///
    /// # Errors
    /// If the plan needs files, the writer or the backend fails, or the monitor cancels.
    pub fn write_to(&self, plan: &Plan, mut writer: impl Write + Send) -> Result<Summary> {
        if plan.layout() == Layout::Files {
            refuse!(Options, "one writer cannot take a file for each stream; use the blocks layout");
        }
        let job = self.job(plan)?;
        let formatter = plan.formatter(self.level)?;
        let failed = |cause: &_| Error::io("cannot write", cause);
        let part = FilePart::of_plan(&job, &formatter, plan);
        let written = ordered::write(&part, &mut writer, failed)?;
        if !written.closed {
            writer.flush().map_err(|cause| failed(&cause))?;
        }
        summarise(plan, &written)
    }
}

/// `files_left` is how many such parts are still to be written, this one included.
fn write_one(
    plan: &Plan,
    part: &FilePart,
    output: &Output,
    files_left: u64,
    describe: Option<Describe>,
    observe: Option<Observe>,
) -> Result<Summary> {
    let mut open = output.open()?;
    if plan.format().is_binary() {
        open.check_binary()?;
    }
    if plan.count().is_none() && !os::is_pipe(&open.file) {
        refuse!(Endless, "without {} the output is endless, which only a pipe can take", count_or_size());
    }
    let len = part.least_len();
    let total = len.saturating_mul(files_left.into());
    if let Some(stage) = &open.stage {
        check_room(&stage.target, &output.name(), len, total)?;
    }
    if let Some(drive) = &open.drive {
        drive.check_plan(plan, len, output)?;
    }
    // Standard output is written from where it stands.
    let is_named_drive = open.drive.is_some() && output.path().is_some();
    let written = match part.len() {
        _ if is_named_drive || (open.stage.is_some() && output.avoids_cache(len, total)) => {
            if let (Some(len @ 1..), Some(_)) = (part.len(), &open.stage) {
                os::reserve(&open.file, 0, len as u64).map_err(|cause| output.error(&cause))?;
            }
            open.is_secured = false;
            uncached::write(part, &open.file, 0, 0..u64::MAX, output, observe)?
        }
        Some(len) if open.stage.is_some() => {
            let reserved = placed::write(part, &open.file, 0..len as u64, output)?;
            open.is_secured &= reserved;
            ordered::Written { bytes: len as u64, closed: false }
        }
        _ => {
            os::widen_pipe(&open.file);
            ordered::write(part, &mut open, |cause| output.error(cause))?
        }
    };
    part.job.monitor.check()?;
    open.finish_with(describe)?;
    summarise(plan, &written)
}

/// An endless output ends only when its reader leaves or its streams have no more room.
fn summarise(plan: &Plan, written: &ordered::Written) -> Result<Summary> {
    if plan.count().is_none() && !written.closed {
        return Err(plan.past_limit(plan.span.end / plan.streams()));
    }
    Ok(Summary { bytes: written.bytes, closed: written.closed, shards_missing: 0 })
}
