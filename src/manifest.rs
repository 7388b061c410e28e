//! `FILE.json`: the request that made `FILE`, and its hash. Integers are decimal strings, since they can pass 2^53.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::encode::coding::Emit;
use crate::encode::dist::Dist;
use crate::error::{Error, Result, refuse};
use crate::format::Format;

const KIND: &str = "leapstream manifest";
/// Raised by any change that an older reader would take wrongly. Every older version stays readable.
const VERSION: u64 = 2;
/// Far more than the longest state takes.
const MAX_LEN: u64 = 16 << 20;

/// The two keys that every version has.
#[derive(Deserialize, Serialize)]
pub(crate) struct Label {
    kind: String,
    pub version: u64,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct Record {
    #[serde(flatten)]
    pub label: Label,
    written_by: String,
    bytes: String,
    blake3: String,
    pub request: StoredRequest,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct StoredRequest {
    pub generator: String,
    /// Only for people to read: the state decides.
    pub seed: Option<Vec<String>>,
    pub state: Vec<String>,
    /// Whether its `native` items are f32s, which a reader cannot tell from the generator's name.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub native_is_f32: bool,
    /// Under their own names. A switch is a boolean, and an option without a value is null.
    #[serde(flatten)]
    pub options: Map<String, Value>,
}

/// The length and the hash of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digest {
    pub len: u64,
    pub hash: blake3::Hash,
}

impl From<&blake3::Hasher> for Digest {
    fn from(hasher: &blake3::Hasher) -> Self {
        Self { len: hasher.count(), hash: hasher.finalize() }
    }
}

impl Record {
    pub fn new(request: StoredRequest, digest: Digest) -> Self {
        Self {
            label: Label { kind: KIND.into(), version: VERSION },
            written_by: concat!("leapstream ", env!("CARGO_PKG_VERSION")).into(),
            bytes: digest.len.to_string(),
            blake3: digest.hash.to_string(),
            request,
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let parse = || {
            let version = version(&text)?;
            if !(1..=VERSION).contains(&version) {
                refuse!(
                    "this is a manifest of version {version}, and this leapstream reads versions 1 to {VERSION}"
                );
            }
            serde_json::from_str(&text)
                .map_err(|cause| Error::request(format!("the manifest is damaged: {cause}")))
        };
        parse().map_err(|error| error.about(path.display().to_string()))
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string_pretty(self).expect("a record is plain JSON") + "\n"
    }

    pub fn digest(&self) -> Result<Digest> {
        let Ok(len) = self.bytes.parse() else { refuse!("bytes is not a count") };
        let Ok(hash) = self.blake3.parse() else { refuse!("blake3 is not 64 hex digits") };
        Ok(Digest { len, hash })
    }
}

pub(crate) fn path_beside(file: &Path) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(".json");
    name.into()
}

/// Whether the file is a manifest, of any version.
pub(crate) fn is_manifest(path: &Path) -> bool {
    path.is_file() && read_text(path).is_ok_and(|text| version(&text).is_ok())
}

/// An editor may have saved it with a byte-order mark, or as UTF-16.
fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_LEN + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| Error::unreadable(path, &cause))? as u64 > MAX_LEN {
        refuse!("{} is not a manifest: none is longer than {MAX_LEN} bytes", path.display());
    }
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

fn version(text: &str) -> Result<u64> {
    match serde_json::from_str::<Label>(text) {
        Ok(label) if label.kind == KIND => Ok(label.version),
        Ok(_) => refuse!("this is not a manifest: its kind is not \"{KIND}\""),
        Err(cause) => refuse!("this is not a manifest: {cause}"),
    }
}

/// How a manifest says that its file holds its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stated {
    pub format: Format,
    /// The bytes of a float, where the format shows only its bits.
    pub float_width: Option<usize>,
}

impl StoredRequest {
    /// `None` if this release does not know one of its options.
    pub fn stated(&self) -> Option<Stated> {
        let option = |name: &str| self.options.get(name).and_then(Value::as_str);
        let format = option("format")?.parse().ok()?;
        let emit = option("emit").map(str::parse).transpose().ok()?;
        let float_width = match (emit, option("dist").map(str::parse::<Dist>).transpose().ok()?) {
            _ if !matches!(format, Format::Binary | Format::BinaryBe | Format::Hex) => None,
            (Some(Emit::F32), _) => Some(4),
            (Some(Emit::Native), _) if self.native_is_f32 => Some(4),
            (Some(Emit::F64 | Emit::F53 | Emit::Native), _) => Some(8),
            (_, Some(dist)) if dist.is_continuous() => Some(dist.item_type().width()),
            _ => None,
        };
        Some(Stated { format, float_width })
    }
}
