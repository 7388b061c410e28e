//! A file and its manifest take their names together.
//!
//! Two names cannot change in one step. So both new files are made whole first, and then:
//!
//! 1. the old manifest is set aside;
//! 2. the file takes its name, or else the old manifest comes back;
//! 3. the new manifest takes its name.
//!
//! A run without a manifest takes the first two steps. A stop in between leaves a file without a manifest, never one with
//! another's. Runs that race for one name take turns at these steps.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use super::disk::is_gone;
use super::fingerprint::Fingerprint;
use super::hidden::{self, HiddenFile};
use super::output::Output;
use super::stage::{Stage, folder_of};
use crate::os;

/// A turn is three renames, so one that lasts this long belongs to a run that was killed.
const LONGEST_TURN: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_millis(2);

/// Has `publish_file` put a file at `target`, and publishes its manifest, if it has one, with it.
pub(super) fn publish(
    output: &Output,
    target: &Path,
    manifest: Option<(File, Stage)>,
    publish_file: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    // A manifest whose file is gone may have been kept to hold a new one against.
    let mut places = if target.exists() { old_manifests(output, target) } else { Vec::new() };
    places.extend(manifest.as_ref().map(|(_, stage)| stage.target.clone()));
    places.dedup();
    if places.is_empty() {
        return publish_file();
    }
    let _lock = NameLock::take(target)?;
    let old: Vec<_> = places.iter().map(|place| set_aside(place)).collect::<io::Result<_>>()?;
    if let Err(cause) = publish_file() {
        for (old, place) in old.into_iter().zip(&places) {
            old.map_or(Ok(()), |old| old.move_to(place))?;
        }
        return Err(cause);
    }
    manifest.map_or(Ok(()), |(manifest, stage)| stage.publish(&manifest))
}

/// The manifests of what is at `target` now, under that name and under the link by which `output` names it.
#[cfg(feature = "analysis")]
fn old_manifests(output: &Output, target: &Path) -> Vec<PathBuf> {
    use crate::manifest::{is_manifest, path_beside};
    let beside = output.path().into_iter().chain([target]).map(path_beside);
    // A link to a manifest stays, for the new manifest to be written through it.
    beside
        .filter(|path| is_manifest(path))
        .filter_map(|path| output.moved_to(path).regular_file().ok()?)
        .collect()
}

/// This build cannot tell a manifest from a file of the user's.
#[cfg(not(feature = "analysis"))]
fn old_manifests(_: &Output, _: &Path) -> Vec<PathBuf> {
    Vec::new()
}

fn set_aside(path: &Path) -> io::Result<Option<HiddenFile>> {
    let (_, aside) = HiddenFile::create(folder_of(path), hidden::PREFIX)?;
    match os::rename(path, aside.path()) {
        Ok(()) => Ok(Some(aside)),
        Err(cause) if is_gone(&cause) => Ok(None),
        Err(cause) => Err(cause),
    }
}

/// The right to publish under one name. It is a file that only one run can create, since clusters
/// often mount their disks without locks.
struct NameLock(PathBuf);

impl NameLock {
    fn take(target: &Path) -> io::Result<Self> {
        let name = Fingerprint::of(target.file_name().unwrap_or_default().as_encoded_bytes());
        let path = folder_of(target).join(format!("{}{name}.lock", hidden::PREFIX));
        let mut waiting_since = Instant::now();
        loop {
            match File::create_new(&path) {
                Ok(_) => return Ok(Self(path)),
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                // On NFS the holder's file can go between the two halves of the call.
                Err(cause) if cause.kind() == io::ErrorKind::StaleNetworkFileHandle => {}
                // Windows denies a name whose file is on its way out.
                Err(cause)
                    if cfg!(windows)
                        && cause.kind() == io::ErrorKind::PermissionDenied
                        && waiting_since.elapsed() < LONGEST_TURN / 2 => {}
                Err(cause) => return Err(cause),
            }
            if waiting_since.elapsed() > LONGEST_TURN {
                match fs::remove_file(&path) {
                    Err(cause) if !is_gone(&cause) => return Err(cause),
                    _ => waiting_since = Instant::now(),
                }
            }
            thread::sleep(RETRY_AFTER);
        }
    }
}

impl Drop for NameLock {
    fn drop(&mut self) {
        // If it stays, the next run takes it over.
        let _ = fs::remove_file(&self.0);
    }
}
