//! What hardware sources leave behind. The dumps of the real programs are in the program's tests.

use super::*;

/// [`WORDS`], low byte first, as `base64` spells them.
pub(super) const BASE64: &str = "B82DIMQFi1GR0CZPM7Nq0w==";
pub(super) const OD: &str = "0000000 cd07 2083 05c4 518b\n0000010 d091 4f26 b333 d36a\n0000020\n";
pub(super) const XXD: &str =
    "00000000: 07cd 8320 c405 8b51  ... ...Q\n00000008: 91d0 264f 33b3 6ad3  ..&O3.j.\n";

/// Options as `file:` takes them, such as `from=u8,bits=4`.
pub(super) fn given(options: &str) -> Options {
    let mut pairs = options.split_terminator(',').map(|pair| pair.split_once('=').unwrap());
    pairs.try_fold(Options::default(), |options, (name, text)| options.set(name, text)).unwrap()
}

pub(super) fn lines<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string() + "\n").collect()
}

pub(super) fn random_words(count: usize) -> Vec<u32> {
    let mut generator = crate::generator::splitmix::SplitMix::new(count as u64);
    (0..count).map(|_| generator.next() as u32).collect()
}

/// `chunks` stand between the format and the samples.
pub(super) fn wav(channels: u16, bits: u16, chunks: &[u8], claimed_len: u32, samples: &[u8]) -> Vec<u8> {
    let frame_len = channels * bits / 8;
    let rates = [8000, 8000 * u32::from(frame_len)].map(u32::to_le_bytes).concat();
    let format =
        [&[1, 0][..], &channels.to_le_bytes(), &rates, &frame_len.to_le_bytes(), &bits.to_le_bytes()];
    [
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0",
        &format.concat()[..],
        chunks,
        b"data",
        &claimed_len.to_le_bytes(),
        samples,
    ]
    .concat()
}

proptest! {
    #[test]
    fn picked_bits_are_joined_as_strings_of_digits_are(
        samples in prop::collection::vec(any::<i64>(), 32..1200),
        ends in (0..64usize, 0..64usize),
    ) {
        let (lowest, highest) = (ends.0.min(ends.1), ends.0.max(ends.1));
        let digits: String = samples.iter().map(|x| format!("{x:064b}")[63 - highest..=63 - lowest].to_owned()).collect();
        let word = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).unwrap(), 2).unwrap();
        let expected: Vec<u32> = digits.as_bytes().chunks_exact(32).map(word).collect();
        let bits = format!("bits={lowest}..{highest}");
        assert_reads(lines(&samples), &given(&bits), &expected);
        let binary: Vec<u8> = samples.iter().flat_map(|x| x.to_be_bytes()).collect();
        assert_reads(binary, &given(&format!("from=i64-be,{bits}")), &expected);
    }
}

#[test]
fn typed_samples_in_either_byte_order() {
    let bytes = [0x80, 0x01, 0xff, 0x7f, 0x00, 0x00, 0x00, 0x00];
    assert_reads(&bytes[..4], &given("from=u8"), &[0x8001_ff7f]);
    assert_reads(&bytes[..3], &given("from=u8,range=256"), &[0x80 << 24, 1 << 24, 0xff << 24]);
    assert_reads(&bytes[..3], &given("from=i8,range=-128..127"), &[0, 0x81 << 24, 0x7f << 24]);
    assert_reads(&bytes[..4], &given("from=u16"), &[0x0180_7fff]);
    assert_reads(&bytes[..4], &given("from=I16-BE"), &[0x8001_ff7f]);
    assert_reads(&bytes[..6], &given("from=i24"), &[0xff01_8000]);
    assert_reads(&bytes[..3], &given("from=i24,bits=32"), &[0xffff_0180]);
    assert_refused(
        [vec![200; 2000], vec![201]].concat(),
        &given("from=u8,range=201"),
        &["item 2000 is outside"],
    );
    assert_reads(bytes, &given("from=u64"), &[0x7fff_0180]);
    assert_reads("0110".repeat(8), &given("from=u8,bits=1"), &[0x6666_6666]);
    assert!(assert_reads(&bytes[..7], &given("from=u32-be"), &[0x8001_ff7f]).contains("the last 3 bytes"));
    assert_reads([0.5f32, 1.0].map(f32::to_be_bytes).concat(), &given("from=f32-be"), &[1 << 31, u32::MAX]);
    assert_reads(0.25f64.to_be_bytes().repeat(16), &Options::default(), &[1 << 30; 16]);
    assert_refused(bytes, &given("from=u8,bits=12"), &["no bit 11"]);
    assert_refused(bytes, &given("bits=64"), &["how long its samples are", "from=u8"]);
    assert_refused(npy("|u1", "(8,)", &bytes), &given("from=u8"), &["leave out from"]);
}

#[test]
fn options_that_make_no_sense_are_refused() {
    for (options, cause) in [
        (["bits", "0"], "from 1 to 64"),
        (["bits", "65"], "from 1 to 64"),
        (["bits", "5..4"], "within 0..63"),
        (["range", "1"], "from 2 to 2^64"),
        (["range", "6..1"], "from 2 to 2^64"),
        (["range", "-2^200..2^200"], "from 2 to 2^64"),
        (["column", "0"], "from 1"),
        (["match", "(5"], "not a regular expression"),
        (["from", "u7"], "unknown format 'u7'"),
    ] {
        assert!(
            Options::default().set(options[0], options[1]).unwrap_err().to_string().contains(cause),
            "{options:?}"
        );
    }
    assert!(given("range=6").set("bits", "2").unwrap_err().to_string().contains("not both"));
    for (options, cause) in [
        ("from=wav", "not a WAV file"),
        ("from=json", "opens no list"),
        ("range=1..6,debias=yes", "pick some with bits"),
    ] {
        assert_refused("5\n6\n", &given(options), &[cause]);
    }
    assert_refused("0.5\n", &given("bits=8"), &["bits applies"]);
}

#[test]
fn a_range_may_start_anywhere() {
    assert_reads("-2\n1\n0\n", &given("range=-2..1"), &[0, 3 << 30, 2 << 30]);
    assert_reads("-9223372036854775808\n-1\n", &given("range=-2^63..2^63-1"), &[0, (1 << 31) - 1]);
    assert_refused("3\n0\n", &given("range=1..6"), &["line 2", "outside the range"]);
}

#[test]
fn runs_of_digits_are_values_only_if_the_range_says_so() {
    let quarters = [0, 3 << 30, 1 << 30, 2 << 30, 2 << 30];
    assert_reads("14233 14233\n14233\n", &given("range=1..4"), &quarters.repeat(3));
    assert_reads("14233".repeat(MAX_LINE_LEN / 4), &given("range=1..4"), &quarters.repeat(MAX_LINE_LEN / 4));
    assert_reads("00003\n00001\n", &given("range=4"), &[3 << 30, 1 << 30]);
    assert_refused("14233142331423314233142331423314\n", &Options::default(), &["range=0..9"]);
    assert_refused("14233\n14733\n", &given("range=1..4"), &["line 2", "outside the range"]);
}

#[test]
fn numbers_in_base_two_and_short_hex() {
    let words = random_words(3000);
    let low_bytes: Vec<u32> = words.iter().map(|word| word << 24).collect();
    assert_reads(lines(words.iter().map(|word| format!("{word:b}"))), &Options::default(), &words);
    assert_reads(lines(words.iter().map(|word| format!("{word:#b}"))), &Options::default(), &words);
    let spellings: [fn(u8) -> String; 5] = [
        |byte| format!("{byte:b}"),
        |byte| format!("{byte:08b}"),
        |byte| format!("{byte:X}"),
        |byte| format!("{byte:02x}"),
        |byte| format!("{byte:#x}"),
    ];
    for spell in spellings {
        let log = lines(words.iter().map(|&word| spell(word as u8)));
        assert_reads(&log, &given("range=256"), &low_bytes);
        assert_reads("RNG v1.2 ready\r\n".to_owned() + &log, &given("range=256"), &low_bytes);
    }
}

#[test]
fn a_counter_is_left_out_and_a_clock_is_refused() {
    let words = random_words(1500);
    let log = |row: fn(usize, u32) -> String| lines(words.iter().enumerate().map(|(i, &word)| row(i, word)));
    let counted: [fn(usize, u32) -> String; 6] = [
        |i, word| format!("{i},{word}"),
        |i, word| format!("{:06}\t{word}", 500 + 10 * i),
        |i, word| format!("{}: {word}", i + 1),
        |i, word| format!("{:.1} {word}", i as f64 / 10.0),
        |i, word| format!("{i:#x};{word}"),
        |i, word| format!("{i} {word:08x}"),
    ];
    for row in counted {
        assert!(
            assert_reads(log(row), &Options::default(), &words).contains("counts the rows, and is left out")
        );
    }
    let timed: [fn(usize, u32) -> String; 5] = [
        |i, word| format!("{},{word}", 12 * i + i * i % 7),
        |i, word| format!("{} {word}", 1_700_000_000 + i / 400),
        |i, word| format!("{},{word}", i % 256),
        |i, word| format!("{:.3};{word}", (i as f64).sqrt()),
        |i, word| format!("12:{:02}:{:02}.5 {word}", i / 60, i % 60),
    ];
    for row in timed {
        assert_refused(log(row), &Options::default(), &["column"]);
        assert_reads(log(row), &column("2"), &words);
    }
    assert_refused(log(|i, word| format!("{i},{word},{}", i * i)), &Options::default(), &["column 3 rises"]);
    let counted = log(counted[0]);
    assert_reads(counted.replacen("\n5,", "\n,", 1), &Options::default(), &words);
    assert_refused(
        counted.replacen("\n5,", "\nabout 5,", 1),
        &Options::default(),
        &["line 6", "the cells of the other rows"],
    );
    assert_reads("4 1\n5 3\n6 2\n", &given("bits=32"), &[4, 1, 5, 3, 6, 2]);
    assert_reads("1,3\n2,1\n3,4\n", &given("range=1..4"), &[2 << 30, 0, 3 << 30]);
    assert_refused("1 55\n2 66\n77\n3 88\n4 55\n", &Options::default(), &["line 3"]);
}

#[test]
fn a_label_picks_the_numbers_of_a_log() {
    const BANNER: &str =
        "ets Jun  8 2016\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\nNoise v1.2 ready, 115200 baud\r\n";
    let words = random_words(1500);
    let log = |row: fn(usize, u32) -> String| {
        BANNER.to_owned() + &lines(words.iter().enumerate().map(|(i, &word)| row(i, word)))
    };
    let alone: [fn(usize, u32) -> String; 3] = [
        |_, word| format!("adc={word}"),
        |_, word| format!("Raw adc: {word:#x}"),
        |_, word| format!("adc = {word:08X}"),
    ];
    for row in alone {
        assert_refused(log(row), &Options::default(), &["match"]);
        assert!(
            assert_reads(log(row), &column("adc"), &words).contains("left out 3 lines that did not match")
        );
    }
    let among_others: [fn(usize, u32) -> String; 5] = [
        |i, word| format!("t={i} adc={word}"),
        |i, word| format!("adc:{word},t:{i}"),
        |i, word| format!("t: {i}; adc: {word}; ok"),
        |i, word| format!("t={i}\nadc={word}"),
        |i, word| format!("12:00:{i}.5 -> adc={word}"),
    ];
    for row in among_others {
        assert_refused(log(row), &Options::default(), &["match"]);
        assert_reads(log(row), &column("adc"), &words);
    }

    let timed = log(among_others[0]);
    assert_refused(&timed, &column("volts"), &[]);
    assert_reads(timed.replace("t=1200 ", &format!("{BANNER}t=1200 ")) + "t=15", &column("adc"), &words);
    assert_reads(timed.clone() + "t=1500 adc=12", &column("adc"), &words);
    assert_refused(timed.replace("t=1200 adc=", "t=1200 adc=?"), &column("adc"), &["line 1204"]);
    assert_reads(with_words("v=A v=B\nv=C v=D\n"), &column("v"), &WORDS);
    assert_reads("u=0,5\nu=0,25\nu=0\nu=0,75\n", &column("u"), &QUARTERS);
}

#[test]
fn labels_in_a_table_leave_its_numbers_alone() {
    assert_reads(",u\nk=1,0.5\nk=2,0.25\nk=3,0\nk=4,0.75\n", &Options::default(), &QUARTERS);
    assert_reads("k;note\n7;k=1\n9;k=2\n", &given("column=k,bits=32"), &[7, 9]);
    assert_reads("k: 7\nk: 9\n", &given("column=2,bits=32"), &[7, 9]);
    assert_reads("7 # k=1\n9 # k=2\n", &given("bits=32"), &[7, 9]);
}

#[test]
fn a_last_line_is_left_out_only_if_it_is_plainly_cut() {
    let words = random_words(2000);
    let whole = &words[..1999];
    let rows: [fn(usize, u32) -> String; 3] = [
        |_, word| format!("{word:08x}"),
        |_, word| format!("{word:010}"),
        |i, word| format!("{i},{word:#010x}"),
    ];
    for row in rows {
        let log = lines(words.iter().enumerate().map(|(i, &word)| row(i, word)));
        let last_len = row(1999, words[1999]).len();
        assert_reads(log.trim_end(), &Options::default(), &words);
        for lost in 1..last_len {
            let notices = assert_reads(&log[..log.len() - 1 - lost], &Options::default(), whole);
            assert!(notices.contains("left out the last line"), "{notices}");
        }
    }
    assert!(
        assert_reads(lines(whole) + "41414", &Options::default(), whole).contains("left out the last line")
    );
    let doubtful = lines(whole) + "414141";
    assert_refused(&doubtful, &Options::default(), &["line 2000", "last_line=keep", "last_line=drop"]);
    assert_reads(&doubtful, &given("last_line=keep"), &[whole, &[414_141]].concat());
    assert_reads(&doubtful, &given("last_line=drop"), whole);
    assert_refused(lines(whole) + "end", &Options::default(), &["line 2000"]);
    assert_refused(lines(whole) + "4294967296", &Options::default(), &["line 2000"]);
}

#[test]
fn a_fraction_of_1_is_the_largest_word() {
    let notices = assert_reads("1.000\n0.500\n0.000\n", &Options::default(), &[u32::MAX, 1 << 31, 0]);
    assert!(notices.contains("1 fraction of 1 became"));
    let long = ("0.25\n".repeat(99) + "1.00\n").repeat(50);
    assert!(read(long, &Options::default()).unwrap().1.contains("50 fractions of 1"));
    assert_refused("0.5,1\n0.25,1\n0.75,1\n", &Options::default(), &["too many 1s", "column"]);
}

#[test]
fn json_gives_its_only_list() {
    for text in [
        "[A,B,C,D]",
        "\u{feff} [\r\n[A, B],\r\n[C, D]]\r\n",
        "[A, B]\n[C, D]\n",
        "[\"A\", \"B\", \"C\", \"D\"]",
        "{\"id\": 7, \"errors\": [], \"result\": {\"data\": [A, B, 1.327943825e9, D], \"left\": 5}}",
        "{\"hex\": [\"2083cd07\", \"518b05c4\", \"4f26d091\", \"d36ab333\"]}",
    ] {
        assert!(assert_reads(with_words(text), &Options::default(), &WORDS).contains("from JSON"));
    }
    for text in [
        "{\"t\": [1, 2], \"v\": [A, B, C, D]}",
        "[{\"t\": 1, \"v\": A}, {\"v\": B}, {\"v\": C}, {\"v\": D}]",
        "{\"v\": A}\n{\"v\": B}\n{\"v\": C}{\"v\": D}\n",
    ] {
        assert_refused(with_words(text), &Options::default(), &["column=KEY"]);
        assert_reads(with_words(text), &column("v"), &WORDS);
    }
    assert_reads(with_words("[[5, A], [9, B], [6, C], [7, D]]"), &column("2"), &WORDS);
    assert_reads(with_words("{\"firmware\": [1, 2]}\nA\nB\nC\nD\n"), &given("header=1"), &WORDS);
    assert_reads(with_words("{\"firmware\": \"x\"}\nA\nB\nC\nD\n"), &Options::default(), &WORDS);
    assert_reads("[true, false]", &given("range=2"), &[1 << 31, 0]);
    assert_refused("[55, 66, 77, 8", &Options::default(), &["item 5"]);
    assert_refused("[55, null]", &Options::default(), &["item 2", "null"]);
    assert_refused("[55]", &column("v"), &["under the key \"v\""]);
}

#[test]
fn endless_json_is_refused_at_its_limits() {
    let endless = |start: &'static str, byte| {
        Reader::new(start.as_bytes().chain(io::repeat(byte)), "in", &Options::default(), None)
            .err()
            .unwrap()
            .to_string()
    };
    assert!(endless("", b'[').contains("deeper than the limit of 64"));
    assert!(endless("[\"", b'a').contains("longer than the limit of 1048576"));
    assert_reads(format!("{}7{}", "[".repeat(64), "]".repeat(64)), &Options::default(), &[7]);
}

#[test]
fn wav_files_give_their_samples() {
    let none = Options::default();
    let samples = [1, 0, 0xfe, 0xff, 3, 0, 4, 0];
    let all = [0x0001_fffe, 0x0003_0004];
    assert_reads(wav(1, 16, b"", 8, &samples), &none, &all);
    assert_reads(wav(1, 16, b"LIST\x03\0\0\0abc\0", 4, &samples), &none, &all[..1]);
    assert_reads(wav(1, 16, b"", u32::MAX, &samples), &none, &all);
    assert_reads(wav(1, 16, b"", 8, &samples), &given("bits=32"), &[1, -2i32 as u32, 3, 4]);
    assert_reads(wav(2, 16, b"", 8, &samples), &column("2"), &[0xfffe_0004]);
    assert_reads(wav(1, 8, b"", 4, &samples), &none, &[0x0100_feff]);
    assert_reads(wav(1, 24, b"", 6, &samples), &none, &[0xfe00_0100]);
    assert_refused(wav(1, 16, b"", 20, &samples), &none, &["promises 10 items, and it has 4"]);
    assert_refused(wav(2, 16, b"", 8, &samples), &column("3"), &["2 channels"]);
    assert_refused(&wav(1, 16, b"", 8, &samples)[..30], &none, &["inside its WAV header"]);
}

#[test]
fn a_damaged_dump_is_refused_by_its_line() {
    let none = Options::default();
    assert_reads(OD, &none, &WORDS);
    assert_reads(format!("$ xxd -c 8 noise\n{XXD}"), &none, &WORDS);
    let rows = |offsets: &[u64]| lines(offsets.iter().map(|offset| format!("{offset:08x}: 07cd 8320  ... ")));
    assert_refused(rows(&[0, 4, 8, 16, 20]), &none, &["read as a dump", "line 4", "offset"]);
    assert_refused(rows(&[0, 4, 8]) + "0000000c: 07cd 832  ... \n", &none, &["line 4", "not a row"]);
    assert_refused(rows(&[0, 4, 8]) + "*\n" + &rows(&[1 << 40]), &none, &["line 5", "limit of 1 GiB"]);
    let damaged_early = rows(&[0, 4, 8, 12, 16]).replacen("00000004: 07", "00000004: ??", 1);
    assert_refused(&damaged_early, &none, &["line 3 follows", "header=2"]);
    assert_reads(&damaged_early, &given("from=dump,header=2"), &[WORDS[0]; 3]);
    assert_reads("ab cd\n10 20\n30 40\n", &given("bits=32"), &[10, 20, 30, 40]);
    let pairs = " 07 cd 83 20\n".repeat(8);
    assert_reads(format!("ready\n{pairs}"), &none, &[WORDS[0]; 8]);
    assert_refused(pairs.replacen("cd", "c?", 1), &none, &["line 1", "pairs of hex digits"]);
    assert_refused("0000000 07cd 8320\n*\n0000040\n", &none, &["octal or hex", "-v"]);
    assert_refused(format!("{pairs}*\n{pairs}"), &none, &["line 9", "-v"]);
    assert_refused(rows(&[0, 4, 8]) + "0000000c: 07c", &none, &["line 4", "last_line=drop"]);
    assert_reads(rows(&[0, 4, 8]) + "0000000c: 07c", &given("last_line=drop"), &[WORDS[0]; 3]);
}

#[test]
fn base64_may_be_padded_on_every_line_or_on_none() {
    let none = Options::default();
    assert_reads(format!("{BASE64}\r\n").repeat(3), &none, &WORDS.repeat(3));
    assert_reads(format!("key 7\n{BASE64}"), &given("from=base64,header=1"), &WORDS);
    assert_reads("RandomNumbersFromMyGenerator\nec40b916\n", &none, &[0xec40_b916]);
    assert_reads(BASE64.trim_end_matches('='), &none, &WORDS);
    assert_reads("-_-_-_-_-_-_-_-_", &given("from=base64"), &[0xfbbf_fffb, 0xfffb_bfff, 0xbfff_fbbf]);
    let line = format!("{}\n", &BASE64[..20]);
    let armoured = format!("-----BEGIN NOISE-----\n{}-----END NOISE-----\n", format!("{BASE64}\n").repeat(3));
    assert!(assert_reads(armoured, &none, &WORDS.repeat(3)).contains("skipped 1 header line"));
    assert_refused(line.repeat(3) + &line[1..] + &line, &none, &["line 5", "has lost letters"]);
    assert_refused(line.repeat(3) + &line.replace('8', "!"), &none, &["line 4", "not base64"]);
}

#[test]
fn debiasing_takes_the_picked_bits_and_refuses_padding() {
    let words = random_words(600);
    let fair = read(written(Format::Binary, ItemType::U32, &words), &given("debias=yes")).unwrap().0;
    let digits: String = words.iter().map(|word| format!("{word:032b}")).collect();
    let bits: Vec<u8> = digits.bytes().map(|digit| digit & 1).collect();
    assert_reads(&bits, &given("from=u8,bits=1,debias=yes"), &fair);
    assert_reads(lines(&bits), &given("range=2,debias=yes"), &fair);
    assert_reads(npy("|b1", "(19200,)", &bits), &given("debias=yes"), &fair);
    let triples = digits.as_bytes().chunks(3).map(|bits| bits.iter().fold(0, |all, bit| all << 1 | bit & 1));
    assert_reads(lines(triples), &given("range=8,debias=yes"), &fair);

    assert_refused(&bits, &given("debias=yes"), &["padding", "from=u8 with bits=1"]);
    assert_refused(&bits, &given("from=u8,bits=8,debias=yes"), &["never change"]);
    assert_refused(&digits, &given("from=binary,debias=yes"), &["padding"]);
    assert_refused(lines(words.iter().map(|word| word >> 1)), &given("debias=yes"), &["never change"]);
    // A rare 1 is bias, not padding.
    let sparse = random_words(1400);
    let sparse: Vec<u32> =
        sparse.chunks(7).map(|seven| seven.iter().fold(!0, |all, word| all & word)).collect();
    assert!(read(written(Format::Binary, ItemType::U32, &sparse), &given("from=binary,debias=yes")).is_ok());
}
