//! A recording in a build without the reader. It must be plain words, and any other file is refused.

use std::fs::File;
use std::io::Read;

use super::recording::Recording;
use super::syntax::reader_options;
use crate::content::{Content, HEAD_LEN, PlainWords};
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::setting;
use crate::spec::Spec;

const REMEDY: &str = "needs the cargo feature analysis; without it, `leapstream convert` makes plain words";

pub(super) fn open(path: &str, spec: &Spec) -> Result<Recording> {
    let failed = |cause| Error::unreadable(path.as_ref(), &cause);
    let mut format = None;
    for (name, text) in reader_options(spec) {
        match (name, text.parse()) {
            ("from", Ok(named @ (Format::Binary | Format::BinaryBe))) => format = Some(named),
            _ => refuse!(Unavailable, "{} {REMEDY}", setting(name, text)),
        }
    }
    let file = File::open(path).map_err(failed)?;
    let words = file.metadata().map_err(failed)?.len() / 4;
    let mut head = Vec::new();
    file.take(HEAD_LEN as u64).read_to_end(&mut head).map_err(failed)?;
    // A manifest may say that the words are big-endian, and this build cannot read one.
    let has_manifest = std::fs::exists(format!("{path}.json")).unwrap_or(false);
    if format.is_none() && (Content::of(&head) != Content::Words || has_manifest) {
        let found = if has_manifest { "has a manifest" } else { "is not plain words" };
        refuse!(
            Unavailable,
            "{path} {found}, which {REMEDY} ({} reads its bytes as they are)",
            setting("from", Format::Binary)
        );
    }
    if words == 0 {
        refuse!(Input, "{path} is too short for one 32-bit word");
    }
    Recording::in_place(path, PlainWords { offset: 0, words, big_endian: format == Some(Format::BinaryBe) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::recorded::syntax::parse;

    #[test]
    fn plain_words_are_read_and_all_else_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("recording").display().to_string();
        let first_word = |bytes: &[u8], options: &str| {
            std::fs::write(&path, bytes).unwrap();
            let mut word = [0];
            open(&path, &parse(&format!("file:{path}{options}"))?)?.read(0, &mut word);
            Ok::<_, Error>(word[0])
        };
        assert_eq!(first_word(&[1, 2, 3, 0x84], "").unwrap(), 0x8403_0201);
        assert_eq!(first_word(&[1, 2, 3, 0x84], ",from=binary-be").unwrap(), 0x0102_0384);
        assert_eq!(first_word(b"123\n456\n", ",from=binary").unwrap(), 0x0a33_3231);
        for (bytes, options) in
            [(&b"123\n456\n"[..], ""), (&[1, 2, 3, 0x84], ",bits=8"), (b"\x93NUMPY\x01\0", "")]
        {
            assert!(first_word(bytes, options).unwrap_err().to_string().contains("feature analysis"));
        }
    }
}
