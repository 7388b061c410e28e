//! Small files of text that options name.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// The text of a file that should hold `what`.
pub fn read(path: &Path, what: &str, most_bytes: u64) -> Result<String> {
    let name = path.display();
    let failed = |cause| Error::io(format_args!("cannot read {name}"), &cause);
    let file = File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > most_bytes {
        return Err(Error::request(format!(
            "{name} is too large for {what}; the limit is {most_bytes} bytes"
        )));
    }
    // PowerShell saves redirected output as UTF-16, or with a mark. Old tools of Windows end it with Ctrl-Z.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    Ok(text.trim_end_matches(['\u{1a}', '\r', '\n']).to_owned())
}
