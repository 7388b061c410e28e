//! The dialect of a binary file: the type of its elements, and which of them are data.

use super::{Dialect, Opened};
use crate::content::Content;
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::bytes::Bytes;
use crate::input::decode::{Array, ArraySource, Element, ElementKind, npy, wav};
use crate::input::options::{Column, Container, Options, Storage};
use crate::input::wording::counted;
use crate::input::words::Numbers;
use crate::message::{Message, message, option, setting};

/// An array, before a column of it is chosen.
struct Found {
    array: Array,
    format: Format,
    /// 0 if it has no columns.
    columns: u64,
    remark: Message,
}

pub(super) fn open(mut bytes: Bytes, content: Content, options: &Options) -> Result<Opened> {
    let Found { mut array, format, columns, remark } = find(&mut bytes, content, options)?;
    let mut remarks = vec![remark];
    match options.column {
        None => {}
        Some(Column::Number(number)) if number as u64 <= columns => {
            (array.row_len, array.column) = (columns, number as u64 - 1);
            remarks.push(message!("column {number} of {columns}"));
        }
        Some(_) => refuse!(Input, "it is {format} ({}), and has no such column", remarks.remove(0)),
    }

    let head = bytes.peek()?;
    let sample = || array.chosen(head, 0).map(|(stored, _)| stored);
    let element = array.element;
    let numbers = match element.kind {
        ElementKind::Float => {
            let bits = if element.width == 4 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
            Numbers::of(sample().filter_map(|stored| element.number(stored).ok()), bits)?
        }
        // An editor saves samples of 16 bits as floats too, and they then leave the low bits idle.
        ElementKind::Amplitude => {
            let short = Element { bits: 16, ..element };
            let is_short =
                sample().all(|stored| short.number(stored).is_ok()) && sample().any(|stored| stored != 0);
            array.element = if is_short { short } else { element };
            Numbers::Whole { width: Some(array.element.bits) }
        }
        // A type of 32 bits or more holds numbers of any range.
        _ => Numbers::Whole {
            width: Some(element.bits).filter(|&bits| bits < 32 || (bits == 32 && format != Format::Npy)),
        },
    };
    if let Some(bits) = options.bits.as_ref().filter(|&bits| *bits != (0..=31))
        && *bits.end() >= array.element.bits
    {
        refuse!(
            Options,
            "its numbers have no bit {}; {} gives their type",
            bits.end().to_string(),
            option("from")
        );
    }
    let dialect = Dialect { format, numbers, array: Some(array), drops_cells: false, remarks };
    Ok((dialect, Box::new(ArraySource::new(bytes, array))))
}

fn find(bytes: &mut Bytes, content: Content, options: &Options) -> Result<Found> {
    let bare = |element: Element, remark: Message| {
        let format = if element.big_endian { Format::BinaryBe } else { Format::Binary };
        Ok(Found { array: Array::bare(element), format, columns: 0, remark })
    };
    let words = |big_endian: bool| {
        let order = if big_endian { "big-endian" } else { "little-endian" };
        bare(Element::new(ElementKind::Unsigned, 4, big_endian), order.into())
    };
    let as_they_are = setting("from", Format::Binary);
    match (options.from, content) {
        (Some(Storage::Format(Format::Binary)), _) => words(false),
        (Some(Storage::Format(Format::BinaryBe)), _) => words(true),
        (Some(Storage::Format(Format::Npy)), _) | (None | Some(Storage::Container(_)), Content::Npy) => {
            let npy::Header { array, shape } = npy::read_header(bytes)?;
            let columns = match shape[..] {
                [_] => 1,
                [_, columns] => columns,
                _ => 0,
            };
            let remark = message!("{} of shape {shape:?}", array.element.name());
            Ok(Found { array, format: Format::Npy, columns, remark })
        }
        (Some(Storage::Samples(_)), Content::Npy | Content::Wav) => {
            refuse!(Options, "its header gives the type of its samples, so leave out {}", option("from"))
        }
        (_, Content::Wav) => {
            let (array, columns) = wav::read_header(bytes)?;
            let remark = message!("from a WAV file of {}", counted(columns, "channel"));
            Ok(Found { array, format: Format::Binary, columns, remark })
        }
        (Some(Storage::Container(Container::Wav)), _) => refuse!("it is not a WAV file"),
        (_, Content::Foreign(name)) => refuse!(
            Input,
            "its format is {name}; unpack it, or save its numbers as UTF-8 text, npy or WAV ({} reads its bytes as they are)",
            as_they_are
        ),
        (Some(Storage::Samples(element)), _) => bare(element, message!("{} samples", element.name())),
        (_, Content::Text) if bytes.peek()?.len() >= 16 => {
            refuse!(
                Input,
                "it holds text; decode it first, or take its bytes as samples with {}",
                setting("from", "u8")
            )
        }
        _ if options.bits.as_ref().is_some_and(|bits| *bits != (0..=31)) => refuse!(
            Options,
            "it does not say how long its samples are; give {} for bytes, or {} and so on",
            setting("from", "u8"),
            setting("from", "u16")
        ),
        (_, Content::Floats { width, big_endian }) if !options.has_range_or_bits() => {
            let remark =
                message!("stored as f{} ({} reads the bytes as words)", (8 * width).to_string(), as_they_are);
            bare(Element::new(ElementKind::Float, width, big_endian), remark)
        }
        _ => words(false),
    }
}
