//! The folder that holds a shared file until all its shards are done.
//!
//! It lies beside the file, as `NAME.HASH.unfinished`. The hash is the request's, so the shards of two never mix.
//! It holds the data, a ticket for each shard that has begun, and a mark for each that is done.
//!
//! An NFS client answers questions about single names from its cache, for up to a minute. So what
//! matters here is learnt from a listing or a rename, which both reach the server.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use num_traits::ToPrimitive;

use super::cut::PAGE;
use crate::engine::Engine;
use crate::error::Result;
use crate::os;
use crate::plan::{OptionSpec, Plan, RequestOptions, Shard};
use crate::sink::disk::is_gone;
use crate::sink::fingerprint::Fingerprint;
use crate::sink::hidden::{self, HiddenFile};
use crate::sink::stage::folder_of;

const ENDING: &str = ".unfinished";
/// The longest start of a file's name that leaves room for the rest of the folder's.
const MOST_NAME_BYTES: usize = 200;
const DATA: &str = "data";
const TICKET: &str = "begun-";
const MARK: &str = "done-";
/// The values that are hashed of a generator, and at a time of a recording.
const SAMPLE: u64 = 1024;

pub(super) struct ShardFolder {
    pub path: PathBuf,
    /// How the folders of all requests for this file start.
    stem: String,
    shard: Shard,
}

/// What the folder holds at one moment.
#[derive(Default)]
pub(super) struct Listing {
    pub marks: u64,
    pub has_own_mark: bool,
    pub has_data: bool,
}

impl ShardFolder {
    pub fn of(plan: &Plan, shard: Shard, target: &Path, engine: &Engine) -> Result<Self> {
        let hash = with_values(Fingerprint::of(describe(plan, shard).as_bytes()), plan, engine)?;
        let stem = stem_of(target);
        let name = format!("{stem}{hash}{ENDING}");
        Ok(Self { path: folder_of(target).join(name), stem, shard })
    }

    /// The folder of another request for the same file, if one is there.
    pub fn rival(&self) -> io::Result<Option<PathBuf>> {
        for entry in fs::read_dir(folder_of(&self.path))? {
            let name = entry?.file_name();
            let hash = name.to_str().and_then(|name| name.strip_prefix(&self.stem)?.strip_suffix(ENDING));
            let is_of_shards = hash.is_some_and(|hash| {
                hash.len() == Fingerprint::DIGITS && u64::from_str_radix(hash, 16).is_ok()
            });
            if is_of_shards && Some(&*name) != self.path.file_name() {
                return Ok(Some(self.path.with_file_name(name)));
            }
        }
        Ok(None)
    }

    /// `None` if there is no folder: no shard has begun, or the last has published the file.
    pub fn list(&self) -> io::Result<Option<Listing>> {
        match self.list_at(&self.path) {
            Err(cause) if is_gone(&cause) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn list_at(&self, folder: &Path) -> io::Result<Listing> {
        let own_mark = self.own_mark();
        let mut listing = Listing::default();
        for entry in fs::read_dir(folder)? {
            let name = entry?.file_name();
            listing.marks += u64::from(name.to_string_lossy().starts_with(MARK));
            listing.has_own_mark |= name == *own_mark;
            listing.has_data |= name == DATA;
        }
        Ok(listing)
    }

    fn own_mark(&self) -> String {
        format!("{MARK}{}", self.shard.index())
    }

    /// Takes a ticket, and opens the data for writing.
    pub fn begin(&self) -> io::Result<(HiddenFile, File)> {
        match fs::create_dir(&self.path) {
            Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists => return Err(cause),
            _ => {}
        }
        let (_, ticket) = HiddenFile::create(&self.path, &format!("{TICKET}{}-", self.shard.index()))?;
        let data =
            OpenOptions::new().read(true).write(true).create(true).truncate(false).open(self.data())?;
        Ok((ticket, data))
    }

    /// The ticket turns into the mark, so a mark never lands in a newer folder than its bytes did.
    pub fn mark_done(&self, ticket: HiddenFile) -> io::Result<()> {
        ticket.move_to(&self.path.join(self.own_mark()))
    }

    pub fn data(&self) -> PathBuf {
        self.path.join(DATA)
    }

    /// Takes the folder away, has `publish` move its data out, and removes the rest. Says whether this
    /// shard was the first to try.
    pub fn claim(&self, publish: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<bool> {
        // Only one shard's rename succeeds, and no mark outlives the data that it speaks of.
        let own = hidden::names(hidden::PREFIX).tempdir_in(folder_of(&self.path))?;
        let claimed = own.path().join("shards");
        match os::rename(&self.path, &claimed) {
            Err(cause) if is_gone(&cause) => return Ok(false),
            outcome => outcome?,
        }
        let publish_if_whole = || {
            // The folder that this shard saw whole may have been published, and a new one begun.
            let is_whole = self.list_at(&claimed)?.marks >= self.shard.count();
            if is_whole {
                publish(&claimed.join(DATA))?;
            }
            Ok(is_whole)
        };
        let outcome = publish_if_whole();
        // Unless the data has its name, the work of all shards is kept for another try.
        if !matches!(outcome, Ok(true)) && claimed.join(DATA).exists() {
            os::rename(&claimed, &self.path)?;
        }
        outcome
    }
}

/// The file's name and a dot. A name that is too long, or is not text, is shortened and gets a hash to keep it unique.
fn stem_of(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default();
    let text = name.to_string_lossy();
    let start = &text[..text.floor_char_boundary(MOST_NAME_BYTES)];
    if *name == *start {
        return format!("{start}.");
    }
    format!("{start}-{}.", Fingerprint::of(name.as_encoded_bytes()))
}

/// Everything that decides the file's bytes and its cuts, one line each. It is the same text for every shard.
fn describe(plan: &Plan, shard: Shard) -> String {
    let generator = plan.generator();
    let state: Vec<_> = generator.state().iter().map(ToString::to_string).collect();
    let mut lines = vec![
        generator.recurrence(),
        state.join(","),
        // Presets of one recurrence may differ in their doubles.
        generator.uniform_of(1).to_string(),
        // Parts that were cut another way are never taken for these.
        format!("{} shards, cut at pages of {PAGE}", shard.count()),
    ];
    let options = RequestOptions { shard: None, allow_overlap: false, ..plan.options() };
    for option in OptionSpec::ALL {
        if let Some(value) = option.get(&options) {
            lines.push(format!("{}={value}", option.name));
        }
    }
    lines.join("\n") + "\n"
}

/// Adds some values to the hash, since the description cannot tell all generators apart. A recording is known only
/// by its values, so all of them are added.
fn with_values(mut hash: Fingerprint, plan: &Plan, engine: &Engine) -> Result<Fingerprint> {
    let family = plan.generator().family();
    let mut state = plan.start(engine.level).clone();
    let available = family.end(&state).and_then(|end| end.values.to_u64()).unwrap_or(u64::MAX);
    let mut left = if family.recording().is_some() { available } else { available.min(SAMPLE) };
    while left > 0 {
        engine.monitor.check()?;
        let mut buffer = [0; SAMPLE as usize];
        let values = &mut buffer[..left.min(SAMPLE) as usize];
        family.fill(&mut state, values);
        hash = hash.and(values.iter().copied());
        left -= values.len() as u64;
    }
    family.status().map(|()| hash)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_that_does_not_publish_keeps_the_work_of_all_shards() {
        let parent = tempfile::tempdir().unwrap();
        let shards = ShardFolder {
            path: parent.path().join("shards"),
            stem: String::new(),
            shard: Shard::new(0, 2).unwrap(),
        };
        let add = |name: &str| fs::write(shards.path.join(name), name).unwrap();
        let marks_beside_data = || shards.list().unwrap().filter(|seen| seen.has_data).map(|seen| seen.marks);
        fs::create_dir(&shards.path).unwrap();
        add(DATA);
        add("done-0");
        assert!(!shards.claim(|_| panic!("a shard is missing")).unwrap());
        assert_eq!(marks_beside_data(), Some(1));

        add("done-1");
        assert!(shards.claim(|_| Err(io::ErrorKind::PermissionDenied.into())).is_err());
        assert_eq!(marks_beside_data(), Some(2));

        assert!(shards.claim(|data| fs::rename(data, parent.path().join("out"))).unwrap());
        assert_eq!(parent.path().read_dir().unwrap().count(), 1);
    }
}
