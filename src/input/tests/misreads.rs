//! Files that look like another kind. Each is read as what it is, or is refused.

use super::captures::{lines, random_words, wav};
use super::*;

fn noise() -> (Vec<u8>, Vec<u32>) {
    let words = random_words(160);
    (words.iter().flat_map(|word| word.to_le_bytes()).collect(), words)
}

fn hex(bytes: &[u8], separator: &str) -> String {
    Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02x}"))).join(separator)
}

#[test]
fn the_clock_and_the_offsets_of_a_hex_log_are_not_data() {
    let (bytes, words) = noise();
    let timed =
        lines(bytes.chunks(16).zip(10..).map(|(row, second)| format!("12:00:{second} {}", hex(row, " "))));
    assert_refused(&timed, &Options::default(), &["match"]);
    assert_reads(&timed, &given(r"match=^\S+ (.*)"), &words);
    let offsets =
        lines(bytes.chunks(16).enumerate().map(|(i, row)| format!("{:04x}\t{}", 16 * i, hex(row, " "))));
    assert_reads(offsets, &Options::default(), &words);
}

#[test]
fn long_rows_of_hex_are_bytes_unless_they_are_diehards() {
    let (bytes, words) = noise();
    for len in [16, 30, 32, 64] {
        assert_reads(lines(bytes.chunks(len).map(|row| hex(row, ""))), &Options::default(), &words);
    }
}

#[test]
fn other_alphabets_are_not_base64() {
    let (bytes, _) = noise();
    for alphabet in
        ["ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"]
    {
        let letter = |byte: &u8| char::from(alphabet.as_bytes()[usize::from(*byte) % alphabet.len()]);
        let text = lines(bytes.chunks(64).map(|row| String::from_iter(row.iter().map(letter))));
        assert_refused(text, &Options::default(), &["line 1"]);
    }
}

#[test]
fn archives_and_media_are_not_words() {
    let (bytes, _) = noise();
    for (start, name) in [
        (&b"BZh11AY&SY"[..], "bz2"),
        (b"FORM\0\0\x02\x80AIFFCOMM", "aiff"),
        (b"\x28\xb5\x2f\xfd", "zst"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
    ] {
        assert_refused([start, &bytes].concat(), &Options::default(), &[name, "from=binary"]);
    }
    // Two bytes are no evidence, though they start an executable.
    assert!(read([b"MZ", &bytes[2..]].concat(), &Options::default()).is_ok());
}

#[test]
fn a_quoted_cell_may_hold_a_line_end() {
    let table = with_words("note,word\na,A\n\"two\n55,66\nlines\",B\nc,C\nd,D\n");
    assert_reads(table, &column("word"), &WORDS);
}

#[test]
fn wav_samples_lie_where_their_format_says() {
    let with_format = |tag: u8, bits: u8, width: u16, samples: &[u8]| {
        let mut file = wav(1, 8 * width, b"", samples.len() as u32, samples);
        (file[20], file[34]) = (tag, bits);
        file
    };
    let none = Options::default();
    // arecord leaves a byte idle above 24 bits. Twelve bits lie at the top of two bytes.
    assert_reads(with_format(1, 24, 4, &[3, 2, 1, 0, 6, 5, 4, 0]), &none, &[0x0102_0304]);
    assert_reads(with_format(1, 12, 2, &[0x30, 0x12, 0x60, 0x45, 0x90, 0x78]), &none, &[0x1234_5678]);
    assert_reads(
        with_format(3, 32, 4, &[0.5f32, -0.25].map(f32::to_le_bytes).concat()),
        &none,
        &[0x4000_e000],
    );
}

#[test]
fn narrow_numbers_are_never_padded_unasked() {
    let (bytes, _) = noise();
    let dice = lines(bytes.iter().map(|byte| byte % 6 + 1));
    assert_refused(&dice, &Options::default(), &["from 1 to 6", "range=LOW..HIGH", "bits=32"]);
    assert_refused(lines(&bytes), &Options::default(), &["bits=N"]);
    assert_reads(
        lines(&bytes),
        &given("bits=32"),
        &Vec::from_iter(bytes.iter().map(|&byte| u32::from(byte))),
    );
    assert_refused(&bytes, &given("bits=8"), &["from=u8"]);
}

#[test]
fn bad_words_of_full_width_draw_no_advice_to_narrow_them() {
    for spoil in [|word: u32| word / 10 * 9, |word| word | 1 << 31, |word| word / 4 + (1 << 31)] {
        let (_, notices) =
            read(lines(random_words(3000).into_iter().map(spoil)), &Options::default()).unwrap();
        assert_eq!(notices, "in: read as text: 32-bit words");
    }
}

#[test]
fn a_pattern_picks_lines_or_a_part_of_each() {
    let log = with_words("ready\nA\nB\ntemperature 23\nC\nD\n4 words sent\n");
    assert_refused(&log, &Options::default(), &["line 4", "match=REGEX"]);
    assert!(
        assert_reads(&log, &given(r"match=^\d+$"), &WORDS).contains("left out 3 lines that did not match")
    );
    let two_dice = with_words("die,throw\nred,1\nwhite,A\nwhite,B\nred,2\nwhite,C\nwhite,D\n");
    assert_reads(&two_dice, &Options::default().set("match", r"^white,(\d+)").unwrap(), &WORDS);
    assert_refused(&two_dice, &given("match=^blue"), &["no line matches"]);
}
