//! `FILE.json`, as far as reading `FILE` needs it: which bytes it speaks of, and how they are laid out.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::read_error;
use crate::encode::coder::Emit;
use crate::encode::dist::Dist;
use crate::error::{Result, refuse};
use crate::format::Format;

pub(crate) const KIND: &str = "leapstream manifest";
/// Raised by any change that an older reader would take wrongly. Every older one stays readable.
pub(crate) const VERSION: u64 = 2;
/// Far more than the longest state takes.
const MAX_LEN: u64 = 16 << 20;

/// What every version starts with.
#[derive(Deserialize, Serialize)]
pub(crate) struct Label {
    pub kind: String,
    pub version: u64,
}

pub(crate) fn path_beside(file: &Path) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(".json");
    name.into()
}

/// An editor may have saved it with a byte-order mark, or as UTF-16.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_LEN + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| read_error(path, &cause))? as u64 > MAX_LEN {
        refuse!("{} is not a manifest: none is longer than {MAX_LEN} bytes", path.display());
    }
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

pub(crate) fn version(text: &str) -> Result<u64> {
    match serde_json::from_str::<Label>(text) {
        Ok(label) if label.kind == KIND => Ok(label.version),
        Ok(_) => refuse!("this is not a manifest: its kind is not \"{KIND}\""),
        Err(cause) => refuse!("this is not a manifest: {cause}"),
    }
}

/// How a file's numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Storage {
    pub format: Format,
    /// The bytes of a float, where the format shows only its bits.
    pub float_width: Option<usize>,
}

/// What a manifest says of its file. The file may have been written again since.
pub(super) struct Claim {
    pub storage: Storage,
    len: u64,
    hash: blake3::Hash,
}

#[derive(Deserialize)]
struct StoredClaim {
    bytes: String,
    blake3: String,
    request: StoredItems,
}

#[derive(Deserialize)]
struct StoredItems {
    format: String,
    emit: Option<String>,
    dist: Option<String>,
}

impl Claim {
    /// That of the manifest beside `file`, if there is one that this release can read.
    pub fn beside(file: &Path) -> Option<Self> {
        let path = Some(path_beside(file)).filter(|path| path.is_file())?;
        let text = read_text(&path).ok()?;
        if !(1..=VERSION).contains(&version(&text).ok()?) {
            return None;
        }
        let stored: StoredClaim = serde_json::from_str(&text).ok()?;
        let storage = stored.request.storage().ok()?;
        Some(Self { storage, len: stored.bytes.parse().ok()?, hash: stored.blake3.parse().ok()? })
    }

    /// Whether it speaks of these very bytes.
    pub fn describes(&self, mut file: &File) -> io::Result<bool> {
        if file.metadata()?.len() != self.len {
            return Ok(false);
        }
        file.rewind()?;
        Ok(blake3::Hasher::new().update_reader(file)?.finalize() == self.hash)
    }
}

impl StoredItems {
    fn storage(&self) -> Result<Storage> {
        let format = self.format.parse()?;
        let emit = self.emit.as_deref().map(str::parse).transpose()?;
        let dist = self.dist.as_deref().map(str::parse::<Dist>).transpose()?;
        let float_width = match (emit, dist) {
            _ if !matches!(format, Format::Binary | Format::BinaryBe | Format::Hex) => None,
            (Some(Emit::F32), _) => Some(4),
            (Some(Emit::F64 | Emit::F53 | Emit::Native), _) => Some(8),
            (_, Some(dist)) if dist.is_continuous() => Some(dist.item_type().width() as _),
            _ => None,
        };
        Ok(Storage { format, float_width })
    }
}
