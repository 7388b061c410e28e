mod captures;
mod damage;
mod fuzz;
mod misreads;

use std::io::{self, Cursor, Read};

use proptest::prelude::*;

use self::captures::given;
use super::wording::quoted;
use super::*;
use crate::encode::format::Formatter;
use crate::error::Result;
use crate::format::{Format, ItemType};

/// The first words of MRG32k3a, as any file below should give them.
const WORDS: [u32; 4] = [545_508_615, 1_368_065_476, 1_327_943_825, 3_546_985_267];
const QUARTERS: [u32; 4] = [1 << 31, 1 << 30, 0, 3 << 30];

fn read(bytes: impl AsRef<[u8]>, options: &Options) -> Result<(Vec<u32>, String)> {
    let mut reader = Reader::new(Cursor::new(bytes.as_ref().to_vec()), "in", options, None)?;
    let mut words = Vec::new();
    let mut batch = [0; 1000];
    loop {
        match reader.read(&mut batch)? {
            0 => return Ok((words, Message::join(reader.notices(), "\n").to_string())),
            count => words.extend(&batch[..count]),
        }
    }
}

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, options: &Options, expected: &[u32]) -> String {
    let shown = bytes.as_ref().escape_ascii();
    let (words, notices) = read(&bytes, options).unwrap_or_else(|error| panic!("{shown}: {error}"));
    assert_eq!(words, expected, "{shown}: {notices}");
    notices
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, options: &Options, parts: &[&str]) {
    let error = read(&bytes, options).expect_err(&quoted(bytes.as_ref()));
    assert!(error.is_bad_request());
    assert!(parts.iter().all(|part| error.to_string().contains(part)), "{parts:?} not in: {error}");
}

/// `template` with the four words in place of A, B, C and D.
fn with_words(template: &str) -> String {
    let mut text = template.to_owned();
    for (letter, word) in ["A", "B", "C", "D"].into_iter().zip(WORDS) {
        text = text.replace(letter, &word.to_string());
    }
    text
}

fn written<T: bytemuck::Pod>(format: Format, item: ItemType, items: &[T]) -> Vec<u8> {
    let formatter = Formatter::new(format, item, Some(&[items.len() as u64]), None).unwrap();
    let mut body = vec![0; items.len() * formatter.max_item_len() + Formatter::SLACK];
    let len = formatter.write(0, bytemuck::cast_slice(items), &mut body);
    [formatter.header(), &body[..len]].concat()
}

fn column(column: &str) -> Options {
    Options::default().set("column", column).unwrap()
}

fn from(format: Format) -> Options {
    given(&format!("from={format}"))
}

/// Past the sample, lines of one bare number take a shorter way, unless a pattern picks them.
#[test]
fn bare_numbers_are_read_as_any_other_line_is() {
    let words = Vec::from_iter((1..40_000u32).map(|index| index.wrapping_mul(0x9e37_79b9)));
    let spellings: [fn(u32) -> String; 3] = [
        |word| format!("{word}\n"),
        |word| format!("{}\r\n", word.cast_signed()),
        |word| format!("{:e}\n", f64::from(word) / 2f64.powi(32)),
    ];
    for (spelling, options) in
        spellings.into_iter().flat_map(|s| [(s, Options::default()), (s, given("match=."))])
    {
        let text = String::from_iter(words.iter().copied().map(spelling));
        assert_eq!(read(&text, &options).unwrap().0, words);
        assert_refused(format!("{text}12e\n{text}"), &options, &["line 40000: \"12e\""]);
    }
}

#[test]
fn integers_as_people_save_them() {
    let templates = [
        "A\nB\nC\nD\n",
        "A\r\nB\r\nC\r\nD\r\n\x1a",
        "A\rB\rC\rD\x1a",
        "\u{feff}A\n\n \t\nB\r\nC\nD",
        "1000 draws, seed 5\n-----\nvalue\nA\nB\nC\nD\n",
        "# seed 5\nA # first\n#\n  B  \n\tC\nD\n",
        "\"A\"\n'B'\n\" C \"\n\u{201c}D\u{201d}\n",
        "A B  C\nD\n",
        "A\tB\nC\tD\n",
        "A,B,\nC,D,\n,,\n",
        "A, B, C, D",
        "sep=;\na;b\nA;B\nC;D\n",
        "\"A\",\"B\"\n\"C\",\"D\"\n",
        "+A\nB.0\nC.\n3.546985267E+09\n",
        "A,0\nB,00\nC,0\nD,0\n",
        "0x2083cd07\n0X518b05c4\nC\n-747982029\n",
        "A\nB\nC\n\u{2212}747982029\n",
        "545,508,615\n1,368,065,476\n1,327,943,825\n3,546,985,267\n",
        "\"545,508,615\",\"1,368,065,476\"\n\"1,327,943,825\",\"3,546,985,267\"\n",
        "545.508.615;1.368.065.476\n1.327.943.825;3.546.985.267,00\n",
        "545 508 615\n1 368 065 476\n1 327 943 825\n3 546 985 267\n",
        "545\u{a0}508\u{a0}615\n1'368'065'476\n1_327_943_825\n3\u{202f}546\u{202f}985\u{202f}267\n",
        "54,55,08,615\n1,36,80,65,476\n1,32,79,43,825\n3,54,69,85,267\n",
        "\"\",\"x\"\n\"1\",A\n\"2\",B\n\"3\",C\n\"4\",D\n",
        "\"x\" \"y\"\n\"1\" A B\n\"2\" C D\n",
        "\"\";\"x\";\"y\"\n\"one\";A;B\n\"two\";C;D\n",
        "\"1\",A,B\n\"2\",C,D\n",
        "   x  y\n1 A B\n2 C D\n",
        "[1] A B C\n[4] D\n",
        "     [,1] [,2]\n[1,] A B\n[2,] C D\n",
        ",0\n0,A\n1,B\n2,C\n3,D\n",
        "#====\n# generator mt19937  seed = 1\ntype: d\ncount: 4\nnumbit: 32\n A\nB\nC\nD\n",
        "word\n2083cd07\n518b05c4\n4f26d091\nd36ab333\n",
    ];
    for template in templates {
        assert_reads(with_words(template), &Options::default(), &WORDS);
    }
}

#[test]
fn fractions_as_people_save_them() {
    let texts = [
        "0.5\n0.25\n0\n0.75\n",
        ".5 2.5E-01 -0.0 0.75D+00",
        "0,5\n0,25\n0\n0,75\n",
        "0,5;2,5E-01\n0;0,750\n",
        "0,5\t0,25\n0,0\t0,75\n",
        "\"0,5\",\"0,25\"\n0,\"0,75\"\n",
        "0.5,0.25\n0.0,0.75\n",
        "u\n\u{ff10}\u{ff0e}\u{ff15}\n0.25\n0\n0.75\n",
        "\"x\"\n\"1\" 0,5\n\"2\" 0,25\n\"3\" 0\n\"4\" 0,75\n",
        "0,1\n0.5,0.25\n0.0,0.75\n",
        "\"\";\"x\"\n\"1\";0,5\n\"2\";0,25\n\"3\";0\n\"4\";0,75\n",
    ];
    for text in texts {
        assert_reads(text, &Options::default(), &QUARTERS);
    }
    assert_reads("0.1\n0.99999999999999999999\n1e-400\n", &Options::default(), &[429_496_729, u32::MAX, 0]);
}

#[test]
fn encodings() {
    let text = with_words("Zufallszahl \u{3b1}\r\nA\r\nB\r\nC\r\nD\r\n");
    let code_units = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    for bytes_of in [u16::to_be_bytes, u16::to_le_bytes] {
        assert_reads(Vec::from_iter(code_units().flat_map(bytes_of)), &Options::default(), &WORDS);
    }
    let rows = with_words("\nA\nB\nC\nD\n");
    for header in [
        &b"Gr\xf6\xdfe"[..],
        b"\xd1\xeb\xf3\xf7\xe0\xe9\xed\xfb\xe5 \xf7\xe8\xf1\xeb\xe0",
        b"\x97\x90\x90\x94",
    ] {
        assert_reads([header, rows.as_bytes()].concat(), &Options::default(), &WORDS);
    }
    assert_refused([b"Gr\xf6\xdfe", rows.as_bytes()].concat(), &column("größe"), &["takes a number too"]);
    assert_refused(
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
        &Options::default(),
        &["UTF-16"],
    );
    assert_reads(b"\xff\xfe\x01\x80\x93\x07\xc4\x11", &Options::default(), &[0x8001_feff, 0x11c4_0793]);
}

#[test]
fn columns() {
    let tables = [
        "run 5\nname,Value,note\nfirst one,A,\"a, b\"\nsecond,B,\nthird 3,C,x\nfourth,D,y\n",
        "what,value,u\n\"5 kg, or so\",A,0.5\nb,B,0.5\nc,C,0.5\nd,D,0.5\n",
        "i\tvalue\n1\tA\n2\tB\n3\tC\n4\tD\n",
        "# t value\n0.5 A\n1.5 B\n2.5 C\n3.5 D\n",
        "when;value\ns;words\n2024-01-05 10:00;A\n2024-01-05 10:01;B\n2024-01-05 10:02;C\n2024-01-05 10:03;D\n",
        "\"u\" \"value\"\n\"1\" 0.5 A\n\"2\" 0.5 B\n\"3\" 0.5 C\n\"4\" 0.5 D\n",
        "\"\",\"u\",\"value\"\n\"1\",0.5,A\n\"2\",,B\n\"3\",NA,C\n\"4\",0.5,D\n",
    ];
    for table in tables.map(with_words) {
        assert_reads(&table, &column("2"), &WORDS);
        assert_reads(&table, &column("value"), &WORDS);
    }
    assert_refused("a,b\n5,6\n", &column("c"), &["\"a\", \"b\""]);
    assert_refused("a,a\n5,6\n", &column("a"), &["2 columns are called"]);
    assert_refused("a,b\n5,6\n", &column("3"), &["2 columns"]);
    assert_refused("5,6\n7,\n8,9\n", &column("2"), &["line 2", "the cells of the other rows"]);
    assert_refused("5 6 7\n7 8\n8 9 4\n", &column("2"), &["line 2", "the cells of the other rows"]);
    assert_refused("i,u\n1,0.5\n2,0.25\n", &Options::default(), &["line 3", "[0, 1)"]);
    assert_refused("who,u\nann,5\nbob,7\n", &Options::default(), &["line 2", "column"]);
}

#[test]
fn an_ambiguity_names_the_option_that_settles_it() {
    let none = Options::default();
    assert_refused("1,234\n5,678\n", &none, &["line 1", "\"1,234\"", "comma="]);
    assert_refused("77777\n1,234\n88888\n", &none, &["line 2", "comma="]);
    assert_refused("7\n".repeat(2000) + "1,234\n", &none, &["line 2001", "comma="]);
    assert_reads("1,234\n", &given("comma=thousands"), &[1234]);
    assert_reads("1,234\n", &given("comma=separator,bits=32"), &[1, 234]);
    assert_reads("a,b\n1,234\n", &given("bits=32"), &[1, 234]);
    assert_refused("1.234\n", &none, &["comma=decimal"]);
    assert_reads("1.234\n", &given("comma=decimal"), &[1234]);
    assert_refused("1 234\n5 678\n", &none, &["space="]);
    assert_reads("1 234\n", &given("space=thousands"), &[1234]);
    assert_reads("1 234\n", &given("space=separator,bits=32"), &[1, 234]);
    assert_refused("00000010\n12345678\n", &none, &["from=hex", "from=text"]);
    assert_reads("00000010\n12345678\n", &from(Format::Hex), &[16, 0x1234_5678]);
    assert_reads("00000010\n12345678\n", &given("from=text,bits=32"), &[10, 12_345_678]);
    assert_refused("0\n1\n".repeat(16), &none, &["from=bits", "from=text"]);
    assert_reads("0\n1\n".repeat(16), &from(Format::Bits), &[0x5555_5555]);
    assert_refused("2024-01-05\n55\n66\n", &none, &["line 1", "header="]);
    assert_refused("2\n0.5\n0.25\n", &none, &["line 1", "header="]);
    assert_reads("2\n0.5\n0.25\n", &given("header=1"), &QUARTERS[..2]);
}

#[test]
fn a_bad_line_is_refused_by_its_number() {
    for bad in
        ["abc", "12x45", "NaN", "#DIV/0!", "1.5", "0.5", "4294967296", "-2147483649", "1e99", "5\0", "\"5"]
    {
        for (before, end) in [(2, "\n"), (70_000, "\r\n")] {
            let text = format!("12345{end}").repeat(before) + bad + end + "6789" + end;
            assert_refused(text, &Options::default(), &[&format!("in: line {}:", before + 1)]);
        }
    }
    for first in ["NaN", "12x45", "#N/A"] {
        assert_refused(format!("{first}\n55\n66\n"), &Options::default(), &["line 1"]);
    }
    assert_refused("0,5\n0,25\n1,5\n0,75\n", &Options::default(), &["line 3"]);
    assert_refused("-1,1406\n-0,4718\n1,9378\n", &Options::default(), &["line 1", "comma="]);
    assert_refused("a,b\nabout 55,66\n77,88\n", &Options::default(), &["line 2"]);
    assert_refused(
        "who,u,v\nAnn Lee,55,\nbob,77,88\n",
        &column("v"),
        &["line 2", "the cells of the other rows"],
    );
    assert_refused("0.5\n2.0\n", &Options::default(), &["line 2", "[0, 1)"]);
    assert_refused("2083cd07\n518b05g4\n4f26d091\n", &Options::default(), &["line 2", "not a number"]);
    assert_refused("type: d\ncount: 3\nnumbit: 32\n5\n6\n", &Options::default(), &["cut short"]);
}

#[test]
fn files_without_numbers_are_refused() {
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"\n# nothing\n", "no numbers"),
        (b"\xef\xbb\xbf", "no numbers"),
        (b"just some words\n", "no line of numbers"),
        (b"\x80\x01", "too few"),
        (b"\x1f\x8b\x08\0\0\0\0\0", "format is gz"),
    ] {
        assert_refused(bytes, &Options::default(), &[cause]);
    }
}

#[test]
fn an_endless_line_is_refused_unless_it_is_bits() {
    let error = Reader::new(io::repeat(b'7'), "in", &Options::default(), None).err().unwrap();
    assert!(error.to_string().contains("too long for a number"));
    assert_refused(
        "5\n".repeat(2000) + &"7 ".repeat(MAX_LINE_LEN),
        &Options::default(),
        &["line 2001", "limit"],
    );
    let (words, _) = read("0110".repeat(MAX_LINE_LEN), &Options::default()).unwrap();
    assert!(words == [0x6666_6666; MAX_LINE_LEN / 8]);
}

#[test]
fn ranges_scale_exactly() {
    let range = |range: u128| given(&format!("range={range}"));
    assert_reads("16807\n2147483646\n", &range((1 << 31) - 1), &[33_614, 4_294_967_293]);
    assert_reads("18446744073709551615\n4294967296\n", &range(1 << 64), &[u32::MAX, 1]);
    assert_reads("fe 80\n3f a0\n", &given("range=256,from=hex"), &[0xfe, 0x80, 0x3f, 0xa0].map(|b| b << 24));
    assert_reads([3, 0, 0, 0], &range(4), &[3 << 30]);
    assert_refused("5\n6\n", &range(6), &["line 2", "outside the range"]);
    assert_refused("0.5\n", &range(6), &["range applies"]);
}

#[test]
fn nothing_is_dropped_in_silence() {
    let notices = |bytes: &[u8]| read(bytes, &Options::default()).unwrap().1;
    assert_eq!(notices(with_words("A\nB\nC\nD\n").as_bytes()), "in: read as text: 32-bit words");
    assert!(notices(b"title\nname\n4000000000\n").contains("skipped 2 header lines (ending in \"name\")"));
    assert!(notices(b"1,4000000000\n2,66\n3,2000000000\n").contains("counts the rows"));
    assert!(notices(b"0.123456\n").contains("top 19 bits"));
    assert_refused("3.54699E+09\n", &Options::default(), &["exponent"]);
    assert!(notices(b"\x80\x81\x02\x83\x04").contains("left out the last 1 byte"));
    assert!(notices("10".repeat(17).as_bytes()).contains("left out the last 2 bits"));
}

fn npy(descr: &str, shape: &str, body: &[u8]) -> Vec<u8> {
    let dict = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &[dict.len() as u8, 0][..], dict.as_bytes(), body].concat()
}

#[test]
fn npy_arrays() {
    let none = Options::default();
    let doubles = [0.5, 0.25, 0.0, 0.75].map(f64::to_le_bytes).concat();
    assert_reads(npy("<f8", "(2, 2)", &doubles), &none, &QUARTERS);
    assert_reads(npy("<f8", "(2, 2)", &doubles), &column("2"), &[QUARTERS[1], QUARTERS[3]]);
    assert_reads(npy(">u4", "(4,)", &WORDS.map(u32::to_be_bytes).concat()), &none, &WORDS);
    assert_reads(
        npy("<i8", "(2,)", &[-1, 7].map(i64::to_le_bytes).concat()),
        &given("bits=32"),
        &[u32::MAX, 7],
    );
    assert_refused(npy("<f8", "(5,)", &doubles), &none, &["cut short"]);
    assert_refused(npy("<f8", "(3,)", &doubles), &none, &["goes on"]);
    assert_refused(npy("<c16", "(2,)", &doubles), &none, &["dtype"]);
    assert_refused(npy("<f4", "(1,)", &1.5f32.to_le_bytes()), &none, &["item 0 is neither"]);
}

#[test]
fn only_untouched_words_can_be_read_in_place() {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let plain = |bytes: &[u8], options: &Options| {
        std::fs::write(&path, bytes).unwrap();
        let plain = Reader::open(&path, options).unwrap().plain_words()?;
        Some((plain.offset, plain.words, plain.big_endian))
    };
    assert_eq!(plain(&[0; 9], &Options::default()), Some((0, 2, false)));
    assert_eq!(plain(&npy(">u4", "(2,)", &[0; 8]), &Options::default()), Some((68, 2, true)));
    assert_eq!(plain(&npy(">u4", "(3,)", &[0; 8]), &Options::default()), None);
    assert_eq!(plain(&[0; 8], &given("debias=yes")), None);
    assert_eq!(plain(b"55\n66\n", &Options::default()), None);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn every_format_round_trips(words in prop::collection::vec(any::<u32>(), 1..5000)) {
        for &format in Format::ALL {
            let file = written(format, ItemType::U32, &words);
            assert_reads(&file, &from(format), &words);
            if words.len() >= 32 && format != Format::BinaryBe {
                let found = format!("read as {format}:");
                let notices = assert_reads(&file, &Options::default(), &words);
                prop_assert!(notices.contains(&found));
            }
        }
    }

    #[test]
    fn wider_items_give_their_top_bits(long in prop::collection::vec(any::<u64>(), 1..100)) {
        let words: Vec<u32> = long.iter().map(|bits| (bits >> 32) as u32).collect();
        let doubles: Vec<f64> = long.iter().map(|bits| (bits >> 11) as f64 / 2f64.powi(53)).collect();
        for format in [Format::Text, Format::Hex, Format::Npy] {
            assert_reads(written(format, ItemType::U64, &long), &given(&format!("from={format},range=2^64")), &words);
        }
        for format in [Format::Text, Format::Npy] {
            assert_reads(written(format, ItemType::F64, &doubles), &Options::default(), &words);
        }
    }

    #[test]
    fn debiasing_follows_von_neumann(bits in "[01]{400,600}") {
        let unequal_pairs = bits.as_bytes().chunks_exact(2).filter(|pair| pair[0] != pair[1]);
        let kept: Vec<u8> = unequal_pairs.map(|pair| pair[0] - b'0').collect();
        let pack = |word: &[u8]| word.iter().fold(0, |word, &bit| word << 1 | u32::from(bit));
        let expected: Vec<u32> = kept.chunks_exact(32).map(pack).collect();
        let notices = assert_reads(&bits, &given("debias=yes"), &expected);
        let report = format!("kept {} of {} bits", kept.len(), bits.len());
        prop_assert!(notices.contains(&report));
    }

    #[test]
    fn random_bytes_are_binary(words in prop::collection::vec(any::<u32>(), 16..200)) {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        assert_reads(bytes, &Options::default(), &words);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(4000))]

    #[test]
    fn any_bytes_give_words_or_a_refusal(
        start in prop::sample::select(vec![&b""[..], b"", b"", b"\xff\xfe", b"\x93NUMPY\x01\0", b"a,b\n5,6\n"]),
        bytes in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..60),
            "([0-9]{1,4}|[-+.,,;| \t\n\n\r\"'#eEx_a\\[\\]\u{a0}\x0c\x1a]){0,30}".prop_map(String::into_bytes),
        ],
        format in prop::option::of(prop::sample::select(Format::ALL)),
        column in prop::option::weighted(0.3, "[12a]"),
        header_lines in prop::option::weighted(0.1, 0..3u64),
    ) {
        let texts = [format.map(|format| format.to_string()), column, header_lines.map(|lines| lines.to_string())];
        let mut named = ["from", "column", "header"].into_iter().zip(texts).filter_map(|(name, text)| Some((name, text?)));
        let options = named.try_fold(Options::default(), |options, (name, text)| options.set(name, &text)).unwrap();
        match read([start, &bytes].concat(), &options) {
            Ok((words, notices)) => prop_assert!(!words.is_empty() && notices.starts_with("in: read as")),
            Err(error) => prop_assert!(error.is_bad_request()),
        }
    }
}
