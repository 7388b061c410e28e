//! One file that several shards write, with no word between them but the file system.
//!
//! Each shard writes its [`Cut`] into the data of their [`ShardFolder`], flushes it, and leaves a mark.
//! Whoever sees all marks moves the data to its name.

mod cut;
mod folder;

use std::fs::File;
use std::io;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use self::cut::Cut;
use self::folder::{Listing, ShardFolder};
use super::disk::{self, is_gone};
use super::output::{Describe, Output};
use super::part::FilePart;
use super::stage::{check_room, folder_of, inherit_permissions};
use super::{Summary, hidden, pair, placed};
use crate::engine::Engine;
use crate::error::{Error, Result, refuse};
use crate::os;
use crate::plan::{Plan, Shard};

const LONGEST_CLEARING: Duration = Duration::from_secs(2);
const LOOK_AGAIN_AFTER: Duration = Duration::from_millis(20);

/// One shard's work on a shared file.
pub(super) struct SharedFile<'a> {
    pub engine: &'a Engine,
    pub plan: &'a Plan,
    pub shard: Shard,
    pub output: &'a Output,
    pub target: &'a Path,
}

impl SharedFile<'_> {
    /// Writes the shard's bytes, unless an earlier try has, and publishes the file if they were the last.
    pub fn write(&self, describe: Option<Describe>) -> Result<Summary> {
        let Self { engine, plan, shard, output, target } = *self;
        let formatter = plan.formatter(engine.level)?;
        let total = plan.count().unwrap_or(0) * plan.streams();
        let Some(cut) = Cut::of(shard, total, &formatter) else {
            refuse!(
                Options,
                "lines of {} vary in width, so shards cannot share a file; put {{shard}} in its name",
                plan.format().name()
            );
        };
        placed::check_io(output, os::disk_of_folder(folder_of(target)))?;
        let job = engine.job(&plan.with_span(cut.items.clone()))?;
        let shards = ShardFolder::of(plan, shard, target, engine)?;
        if let Some(rival) = shards.rival().map_err(|cause| output.error(&cause))? {
            refuse!(
                Options,
                "{} has shards of another request waiting in {}; all need the same options and the same number of \
                 shards. Finish that job, or remove its folder",
                output.name(),
                rival.display().to_string()
            );
        }

        let listing = self.list(&shards)?;
        let mut bytes = 0;
        let is_written = listing.as_ref().is_some_and(|listing| listing.has_own_mark);
        if !is_written {
            // A second try may have its space already. If it has not, reserving fails as soon.
            let needed = if listing.is_some() { 0 } else { cut.bytes.end - cut.bytes.start };
            check_room(target, &output.name(), cut.file_len, needed)?;
            let own = cut.bytes.start as u64..cut.bytes.end as u64;
            bytes = own.end - own.start;
            let part = FilePart { span: cut.items, ..FilePart::file(&job, &formatter, 0..total) };
            self.write_own(&shards, |data| {
                // An NFS client can miss that others have lengthened a file, and would then hash only a part.
                data.set_len(cut.file_len as u64).map_err(|cause| output.error(&cause))?;
                placed::write(&part, data, own, output).map(drop)
            })?;
        }

        // Without its own mark, the folder is gone or a new one: another shard saw all marks first.
        let Some(listing) = self.list(&shards)?.filter(|listing| listing.has_own_mark) else {
            return Ok(Summary { bytes, ..Summary::default() });
        };
        let shards_missing = shard.count().saturating_sub(listing.marks);
        if shards_missing == 0 {
            self.publish(&shards, describe)?;
        }
        Ok(Summary { bytes, closed: false, shards_missing })
    }

    /// Marks without data are seen for a moment while a publisher clears its folder away. If they stay,
    /// the data was removed.
    fn list(&self, shards: &ShardFolder) -> Result<Option<Listing>> {
        let started = Instant::now();
        while started.elapsed() < LONGEST_CLEARING {
            match shards.list().map_err(|cause| self.output.error(&cause))? {
                Some(Listing { marks: 1.., has_data: false, .. }) => thread::sleep(LOOK_AGAIN_AFTER),
                listing => return Ok(listing),
            }
        }
        refuse!("{} has lost its data; remove it and run all shards again", shards.path.display());
    }

    fn write_own(&self, shards: &ShardFolder, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
        let failed = |cause: io::Error| {
            if !is_gone(&cause) {
                return self.output.error(&cause);
            }
            Error::system(format!(
                "cannot write {}: {} was taken away while shard {} wrote",
                self.output.name(),
                shards.path.display(),
                self.shard
            ))
        };
        let (ticket, data) = shards.begin().map_err(failed)?;
        inherit_permissions(self.target, &data).map_err(failed)?;
        write(&data)?;
        // Another machine may publish the file, so the bytes must have left this one first.
        disk::flush(&data, self.output.sync).map_err(failed)?;
        drop(data);
        self.engine.monitor.check()?;
        shards.mark_done(ticket).map_err(failed)
    }

    /// Several shards may come here at once. All but one find the data gone, which is no error.
    fn publish(&self, shards: &ShardFolder, describe: Option<Describe>) -> Result<()> {
        let failed = |cause| self.output.error(&cause);
        let manifest = match describe {
            None => None,
            Some(describe) => match File::open(shards.data()) {
                Ok(data) => describe(&data)?.into_staged(),
                Err(cause) if is_gone(&cause) => return Ok(()),
                Err(cause) => return Err(failed(cause)),
            },
        };
        let publish =
            |data: &Path| pair::publish(self.output, self.target, manifest, || os::rename(data, self.target));
        let was_first = hidden::uninterrupted(|| shards.claim(publish)).map_err(failed)?;
        if was_first && self.output.sync {
            os::sync_folder(folder_of(self.target)).map_err(failed)?;
        }
        Ok(())
    }
}
