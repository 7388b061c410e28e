//! Every call on files or memory that not all systems have, or that they answer differently.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(not(target_os = "linux"))]
mod not_linux;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub(crate) use linux::*;
#[cfg(target_os = "macos")]
pub(crate) use macos::*;
#[cfg(not(target_os = "linux"))]
pub(crate) use not_linux::*;
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// The path that stands for standard input.
pub(crate) const STANDARD_INPUT: &str = "/dev/stdin";

/// What a descriptor is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    #[cfg_attr(not(feature = "analysis"), allow(dead_code))]
    Read,
    Write,
}

/// What the file system under a file can be trusted with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Disk {
    /// On this machine, and a write into reserved space does not fail later for lack of room.
    Local {
        /// Whether mapping is the way to write there. In memory file systems it is the slower.
        maps_well: bool,
    },
    /// Written by several machines, each through a cache of its own.
    Network,
    /// Any other. Those that copy on write, as ZFS and APFS do, grant a reservation and may not keep it.
    Unknown,
}

impl Disk {
    pub fn is_local(self) -> bool {
        matches!(self, Self::Local { .. })
    }
}

/// `name` with `new` in place of each `old`, in the units of the system's own encoding.
fn replace_units<T: Copy + PartialEq>(mut name: &[T], old: &[T], new: &[T]) -> Vec<T> {
    let mut replaced = Vec::new();
    while let Some(&first) = name.first() {
        if !old.is_empty() && name.starts_with(old) {
            replaced.extend(new);
            name = &name[old.len()..];
        } else {
            replaced.push(first);
            name = &name[1..];
        }
    }
    replaced
}
