//! A file of any kind that is cut short, or has a stray line, gives the right words so far or is refused.

use base64::Engine;
use proptest::sample::{Index, select};

use super::captures::{lines, random_words, wav};
use super::fuzz::config;
use super::*;

/// A text of fewer lines is taken to be typed, and so to be whole: see `FEWEST_LINES_OF_A_LOG`.
const TYPED_LINES: usize = 16;
/// A binary file that ends within its signature is a file of plain words.
const SIGNATURE_LEN: usize = 12;

const STRAY_LINES: &[&str] = &[
    "ERROR: sensor timeout",
    "done",
    "--- restart ---",
    "Temp 23 C",
    "12:00:01 rebooting",
    "bad",
    "voltage 5",
    "1500 samples written.",
    "\u{1b}[0m$ exit",
];

#[derive(Clone)]
struct Kind {
    name: &'static str,
    options: &'static str,
    file: Vec<u8>,
    words: Vec<u32>,
}

impl std::fmt::Debug for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// Each kind of file twice: within what detection sees, and well past that.
fn kinds() -> Vec<Kind> {
    [240, 6000].into_iter().flat_map(|count| kinds_of(&random_words(count))).collect()
}

fn kinds_of(words: &[u32]) -> Vec<Kind> {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let high_first: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
    let each = |row: fn(usize, u32) -> String| lines(words.iter().enumerate().map(|(i, &word)| row(i, word)));
    let rows = |len: usize, row: &dyn Fn(usize, &[u8]) -> String| {
        lines(bytes.chunks(len).enumerate().map(|(i, bytes)| row(i * len, bytes)))
    };
    let cells =
        |bytes: &[u8], len: usize, cell: fn(&[u8]) -> String| String::from_iter(bytes.chunks(len).map(cell));
    let shown = |bytes: &[u8]| {
        String::from_iter(
            bytes.iter().map(|&byte| if (32..127).contains(&byte) { byte as char } else { '.' }),
        )
    };
    let base64 = rows(57, &|_, bytes| base64::engine::general_purpose::STANDARD.encode(bytes));
    let pairs = |bytes: &[u8]| cells(bytes, 1, |byte| format!(" {:02x}", byte[0]));
    let octal =
        |bytes: &[u8]| cells(bytes, 2, |two| format!(" {:06o}", u16::from_le_bytes([two[0], two[1]])));
    let groups = |bytes: &[u8]| cells(bytes, 2, |two| format!(" {:02x}{:02x}", two[0], two[1]));

    let texts = [
        ("decimal", "", each(|_, word| word.to_string())),
        ("CRLF", "", each(|_, word| format!("{word}\r"))),
        ("hex", "", each(|_, word| format!("{word:08x}"))),
        ("short hex", "", each(|_, word| format!("{word:#x}"))),
        ("fractions", "", each(|_, word| format!("{:?}", (f64::from(word) + 0.5) / 2f64.powi(32)))),
        ("a counter", "", each(|i, word| format!("{i},{word}"))),
        ("a counter and a space", "", each(|i, word| format!("{i} {word}"))),
        ("a column", "column=u", "t;u;note\n".to_owned() + &each(|i, word| format!("{i};{word};ok"))),
        ("a last column", "column=2", each(|i, word| format!("{}\t{word}", i * i))),
        ("labels", "column=adc", each(|i, word| format!("t={i} adc={word}"))),
        ("a pattern", r"match=^v (\d+)$", each(|i, word| format!("n {i}\nv {word}"))),
        (
            "rows",
            "",
            lines(words.chunks(4).map(|row| Vec::from_iter(row.iter().map(u32::to_string)).join(" "))),
        ),
        ("bytes", "bits=8", lines(&high_first)),
        ("JSON", "", format!("{words:#?}\n").replace(",\n]", "\n]")),
        ("JSON Lines", "column=v", each(|_, word| format!("{{\"v\": {word}}}"))),
        (
            "od",
            "",
            rows(16, &|at, bytes| format!("{at:07o}{}", octal(bytes))) + &format!("{:07o}\n", bytes.len()),
        ),
        ("xxd", "", rows(16, &|at, bytes| format!("{at:08x}:{}  {}", groups(bytes), shown(bytes)))),
        ("hexdump -C", "", rows(16, &|at, bytes| format!("{at:08x} {}  |{}|", pairs(bytes), shown(bytes)))),
        ("od -An", "", rows(16, &|_, bytes| pairs(bytes))),
        ("xxd -p", "", rows(30, &|_, bytes| pairs(bytes).replace(' ', ""))),
        ("uuencode -m", "", format!("begin-base64 644 noise\n{base64}====\n")),
        ("base64", "", base64),
    ];
    let samples: Vec<u8> = high_first.chunks(2).flat_map(|two| [two[1], two[0]]).collect();
    let formats = [Format::Binary, Format::DiehardAscii, Format::Dieharder, Format::Bits, Format::Npy];
    let files = (texts.into_iter().map(|(name, options, text)| (name, options, text.into_bytes())))
        .chain(formats.map(|format| (format.name(), "", written(format, ItemType::U32, words))))
        .chain([("WAV", "", wav(1, 16, b"", samples.len() as u32, &samples))]);
    files.map(|(name, options, file)| Kind { name, options, file, words: words.to_vec() }).collect()
}

impl Kind {
    /// Where each line starts, and where the file ends. A binary file has no lines.
    fn line_starts(&self) -> Vec<usize> {
        let after_ends = (1..=self.file.len()).filter(|&at| self.file[at - 1] == b'\n');
        Vec::from_iter([0].into_iter().chain(after_ends).filter(|_| self.file.is_ascii()))
    }

    /// The words of `damaged`, unless it is refused.
    fn words_of(&self, damaged: &[u8]) -> Option<Vec<u32>> {
        let outcome = read(damaged, &given(self.options));
        outcome.inspect_err(|error| assert!(error.is_bad_request())).ok().map(|(words, _)| words)
    }
}

#[test]
fn a_whole_file_of_every_kind_is_read() {
    for kind in kinds() {
        assert_reads(&kind.file, &given(kind.options), &kind.words);
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn a_cut_file_gives_the_words_so_far_or_a_refusal(kind in select(kinds()), place: Index) {
        let typed = kind.line_starts().get(TYPED_LINES).copied().unwrap_or(SIGNATURE_LEN);
        let len = typed + place.index(kind.file.len() - typed);
        let words = kind.words_of(&kind.file[..len]).unwrap_or_default();
        prop_assert!(kind.words.starts_with(&words), "cut after {}", quoted(&kind.file[len.saturating_sub(40)..len]));
    }

    #[test]
    fn a_stray_line_changes_no_word_or_is_refused(
        kind in select(Vec::from_iter(kinds().into_iter().filter(|kind| kind.file.is_ascii()))),
        stray in select(STRAY_LINES),
        place in prop_oneof![any::<usize>(), 0..4usize, Just(usize::MAX)],
    ) {
        let starts = kind.line_starts();
        let line = if place == usize::MAX { starts.len() - 1 } else { place % starts.len() };
        let (before, after) = kind.file.split_at(starts[line]);
        let words = kind.words_of(&[before, stray.as_bytes(), b"\n", after].concat());
        prop_assert!(words.is_none_or(|words| words == kind.words), "before line {}", line + 1);
    }
}
