//! From a file's first bytes to the source of its words.

use std::io::{self, Cursor, Read};

use super::binary::BinarySource;
use super::bytes::{Bytes, read_fully};
use super::hex::HexBytes;
use super::manifest::Storage;
use super::options::{Column, Options};
use super::sniff::{self, Content};
use super::source::{PlainBinary, WordSource};
use super::text::Text;
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::message::option;

/// The source of the words, and where they lie if they can be read in place. `len` is that of a
/// regular file, and `storage` is what its manifest says.
pub(super) fn open_source(
    mut bytes: Bytes,
    len: Option<u64>,
    options: &Options,
    storage: Option<Storage>,
) -> Result<(Box<dyn WordSource>, Option<PlainBinary>)> {
    let format = storage.map(|storage| storage.format).or(options.format);
    let options = &options.clone().format(format);
    check_numbers(options)?;

    let mut head = vec![0; sniff::HEAD_LEN];
    let head_len = read_fully(&mut bytes, &mut head)?;
    head.truncate(head_len);
    if head.is_empty() {
        refuse!("it is empty");
    }
    let content = sniff::content(&head, options.format)?;
    let float_width = match storage {
        Some(storage) => storage.float_width,
        None if options.format.is_none() && options.range.is_none() => sniff::uniform_width(&head),
        None => None,
    };

    // A terminal would wait for more if it were asked again after its end.
    let rest = if head_len < sniff::HEAD_LEN { Box::new(io::empty()) } else { bytes };
    let bytes = Box::new(Cursor::new(head).chain(rest));
    match content {
        Content::Text(_) if options.format == Some(Format::Hex) && float_width.is_some() => {
            options.refuse_text_options(Format::Hex)?;
            let decoded = Box::new(HexBytes::new(bytes));
            let binary = BinarySource::new(decoded, Format::Hex, float_width, options)?;
            Ok((Box::new(binary), None))
        }
        Content::Text(encoding) => {
            let text = Text::new(bytes, encoding, options)?;
            Ok((Box::new(text), None))
        }
        Content::Binary(format) => {
            options.refuse_text_options(format)?;
            let binary = BinarySource::new(bytes, format, float_width, options)?;
            let plain = len.and_then(|len| binary.plain(len));
            Ok((Box::new(binary), plain))
        }
    }
}

fn check_numbers(options: &Options) -> Result<()> {
    if let Some(range) = options.range
        && !(2..=1 << 64).contains(&range)
    {
        refuse!(Number, "{} is the number of possible values, from 2 to 2^64, not {range}", option("range"));
    }
    if options.column == Some(Column::Number(0)) {
        refuse!("columns are counted from 1");
    }
    Ok(())
}
