//! What kind of file starts with some bytes.

/// The bytes at the start of a file that decide how it is read.
pub(crate) const HEAD_LEN: usize = 1 << 16;

/// The options by which a user says how a file is to be read.
pub(crate) const READER_OPTIONS: &[&str] =
    &["from", "range", "bits", "column", "header", "match", "comma", "space", "last_line", "debias"];

/// Formats that hold numbers, and that the crate `infer` does not know.
const DATA_FORMATS: &[(&[u8], &str)] = &[
    (b"\x89HDF\r\n", "HDF5"),
    (b"MATLAB 5.0", "MATLAB"),
    (b"PAR1", "Parquet"),
    (b"ARROW1", "Arrow"),
    (b".snd", "Sun audio"),
    (b"RF64", "RF64"),
    (b"RIFX", "big-endian WAV"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// Bytes of no known kind.
    Words,
    /// Uniforms of `width` bytes each, with no header.
    Floats {
        width: usize,
        big_endian: bool,
    },
    Text,
    Npy,
    Wav,
    /// An archive, or a file of some other program, with the name of its format. Read as words, it could pass for random.
    Foreign(&'static str),
}

/// Where a file's words lie, when they can be read in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PlainWords {
    /// Bytes before the first word.
    pub offset: u64,
    pub words: u64,
    pub big_endian: bool,
}

impl Content {
    pub fn of(head: &[u8]) -> Self {
        if head.starts_with(b"\x93NUMPY") {
            Self::Npy
        } else if head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WAVE") {
            Self::Wav
        } else if let Some((_, name)) = DATA_FORMATS.iter().find(|(magic, _)| head.starts_with(magic)) {
            Self::Foreign(name)
        } else if is_text(head) {
            Self::Text
        } else if let Some(name) = known_format(head) {
            Self::Foreign(name)
        } else if is_unmarked_wide_text(head) {
            Self::Foreign("UTF-16 with no byte-order mark")
        } else {
            floats(head).unwrap_or(Self::Words)
        }
    }
}

/// A signature of two bytes does not count, since one random file in a few thousand starts with such a one.
/// Nor does one of only 0s and 1s, with which a file of single bits or small words may start.
fn known_format(head: &[u8]) -> Option<&'static str> {
    if head.iter().take(4).all(|&byte| byte <= 1) {
        return None;
    }
    let mut first_two = [0x55; 16];
    first_two[..2].copy_from_slice(head.get(..2)?);
    infer::get(head).filter(|&found| infer::get(&first_two) != Some(found)).map(|found| found.extension())
}

/// One random word in 21 passes for an f32 in [0, 1), so sixteen in a row do not.
fn floats(head: &[u8]) -> Option<Content> {
    let as_f32 = |read: fn([u8; 4]) -> f32| head.as_chunks().0.iter().map(move |&bytes| read(bytes).into());
    let as_f64 = |read: fn([u8; 8]) -> f64| head.as_chunks().0.iter().map(move |&bytes| read(bytes));
    // Pairs of f32 pass for small doubles, so they are tried first.
    let (width, big_endian) = if are_uniforms(as_f32(f32::from_le_bytes), -40) {
        (4, false)
    } else if are_uniforms(as_f64(f64::from_le_bytes), -64) {
        (8, false)
    } else if are_uniforms(as_f32(f32::from_be_bytes), -40) {
        (4, true)
    } else if are_uniforms(as_f64(f64::from_be_bytes), -64) {
        (8, true)
    } else {
        return None;
    };
    Some(Content::Floats { width, big_endian })
}

/// Whether all `floats` lie in [2^`least_exponent`, 1), except for a minority of zeros and ones.
fn are_uniforms(floats: impl Iterator<Item = f64>, least_exponent: i32) -> bool {
    let (mut inside, mut ends) = (0, 0);
    for float in floats {
        if (2f64.powi(least_exponent)..1.0).contains(&float) {
            inside += 1;
        } else if float.to_bits() == 0 || float == 1.0 {
            ends += 1;
        } else {
            return false;
        }
    }
    inside >= ends.max(16)
}

/// Of random bytes, 38% are printable and 11% are control characters.
fn is_text(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head);
    let count = |test: fn(u8) -> bool| head.iter().filter(|&&byte| test(byte)).count();
    let has_utf16_mark = head.starts_with(b"\xff\xfe") || head.starts_with(b"\xfe\xff");
    let is_utf16 = has_utf16_mark && 8 * count(|byte| byte == 0) >= head.len() - 2;
    let has_few_controls = 50 * count(|byte| byte.is_ascii_control() && !is_printable(byte)) <= head.len();
    let has_foreign_header = has_few_controls && has_line_of_numbers(head);
    let is_damaged_later =
        head.contains(&b'\n') && head.len() > 32 && head[..32].iter().copied().all(is_printable);
    10 * count(is_printable) >= 9 * head.len() || is_utf16 || has_foreign_header || is_damaged_later
}

fn is_unmarked_wide_text(head: &[u8]) -> bool {
    let narrow: Vec<u8> = head.iter().copied().filter(|&byte| byte != 0).collect();
    3 * narrow.len() <= 2 * head.len() && has_line_of_numbers(&narrow) && is_text(&narrow)
}

fn is_printable(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r' | 0x1a)
}

fn has_line_of_numbers(text: &[u8]) -> bool {
    text.split(|byte| b"\r\n".contains(byte)).skip(1).any(|line| {
        line.iter().any(u8::is_ascii_digit)
            && line.iter().copied().filter(|&byte| is_printable(byte)).count() >= 2
    })
}
