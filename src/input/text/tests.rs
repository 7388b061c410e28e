use proptest::prelude::*;

use super::number::Decimal;
use super::*;
use crate::input::words::Number;
use crate::simd::Level;

#[derive(Clone, Copy)]
enum Path {
    Plain,
    Quick,
    Simd(Level),
}

/// The words and notices of `text`, by no faster path than `path`.
fn read(text: &[u8], options: &Options, path: Path) -> Result<(Vec<u32>, Vec<Message>), String> {
    let run = || {
        let mut source = Text::new(Box::new(std::io::Cursor::new(text.to_owned())), None, options)?;
        source.simd_reader = match path {
            Path::Simd(level) => SimdReader::new(level, &source.rows, &source.sample[0].text),
            Path::Plain | Path::Quick => None,
        };
        while let Path::Plain = path
            && let Some(line) = source.lines.next()?
        {
            source.sample.push(line.into_owned());
        }
        let mut words = Vec::new();
        loop {
            let mut batch = Vec::new();
            let more = source.fill(&mut batch)?;
            words.extend(batch);
            if !more {
                return Ok((words, source.notices()));
            }
        }
    };
    run().map_err(|error: crate::Error| error.to_string())
}

/// A row, and the number in it that a test varies.
const ROWS: &[(&str, &str)] = &[
    ("77\n", "77"),
    (" 77 5\n", "77"),
    ("77,5\r\n", "77"),
    ("5;77\r", "77"),
    ("\"a\"\t77\n", "77"),
    ("0.5,0.25\n", "0.5"),
    ("0.5\n", "0.5"),
    ("0,5;0,2\n", "0.5"),
    ("0000abcd\n", "0000abcd"),
    ("4a 0000abcd\n", "0000abcd"),
    ("01101001100101100110100110010110\n", "01101001100101100110100110010110"),
];

#[test]
fn lanes_take_every_word_and_nothing_wider() {
    let edges = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power)]);
    let words: Vec<u32> = edges.chain(u32::MAX - 10_000..=u32::MAX).chain(0..3000).collect();
    for &level in Level::available() {
        let run = |text: String| {
            let mut rows = Text::new(Box::new(&b"5;6\n"[..]), None, &Options::new()).unwrap().rows;
            let mut reader = SimdReader::new(level, &rows, b"5;6").unwrap();
            let padded = text + &"\n".repeat(1 << 13);
            let mut read = Vec::new();
            let (_, suits) = reader.read(&mut rows, padded.as_bytes(), &mut read);
            suits.then_some(read)
        };
        for end in ["\n", "\r\n", ";\n"] {
            assert!(run(words.iter().map(|word| format!("{word}{end}")).collect()).unwrap() == words);
        }
        for other in ["4294967296", "4294970000", "99999999999", "1000000000005", "5;;6", "5\r6", "-5"] {
            assert_eq!(run(other.into()), None, "{other}");
        }
    }
}

#[test]
fn no_path_takes_a_separator_for_a_closing_quote() {
    let rows = "\"a\"\t77\n".repeat(3000);
    let text = format!("{rows}\"a\t\t78\n{rows}");
    let options = Options::new().column(Some(crate::input::Column::Number(2)));
    for path in Level::available().iter().copied().map(Path::Simd).chain([Path::Quick, Path::Plain]) {
        let refusal = read(text.as_bytes(), &options, path).unwrap_err();
        assert!(refusal.contains("line 3001: the chosen column is empty"), "{refusal}");
    }
}

proptest! {
    #[test]
    fn quick_values_equal_exact_ones(text in "[-+]?(0|[0-9]{0,22})(\\.[0-9]{0,22})?([eE][-+]?[0-9]{1,2})?") {
        if let Some(decimal) = Decimal::scan(text.as_bytes(), b'.') {
            prop_assert_eq!(decimal.value(text.as_bytes()), decimal.exact_value(text.as_bytes()));
        } else {
            prop_assert!(text.parse::<f64>().is_err());
        }
    }

    #[test]
    fn fractions_beside_a_word_fall_on_the_right_side(word in 1..=u32::MAX, step in -2i64..=2) {
        let fraction = f64::from_bits((f64::from(word) / 2f64.powi(32)).to_bits().wrapping_add_signed(step));
        for text in [format!("{fraction}"), format!("{fraction:.18e}")] {
            let (number, _) = number::parse(text.as_bytes(), b'.').unwrap();
            prop_assert_eq!(number, Number::Fraction(word - u32::from(step < 0)));
        }
    }

    #[test]
    fn every_path_reads_the_same(
        (row, field) in prop::sample::select(ROWS),
        odd in "( ?(-?[0-9]{1,17}|0[.,][0-9]{0,34}|[1-9]e-?[0-9]|\"?a\"?|)[ \t]?([,; \t]|\n|\r\n|\n|\r)){0,3}",
        bits in any::<u32>(),
        damage in prop::option::of(any::<(prop::sample::Index, u8)>()),
        column in prop::option::of(1..3usize),
        range in prop::option::weighted(0.2, 1000..1u128 << 40),
        highest_bit in prop::option::weighted(0.3, 3..40u32),
        has_counter in prop::bool::weighted(0.2),
    ) {
        let spelled = row.replace(field, &match field {
            "77" => bits.cast_signed().to_string(),
            "0.5" => (f64::from(bits) / 4_294_967_311.0).to_string(),
            "0000abcd" => format!("{bits:08X}"),
            _ => format!("{bits:032b}"),
        });
        let mut line = spelled.into_bytes();
        if let Some((place, byte)) = damage {
            *place.get_mut(&mut line) = byte;
        }
        let counted = |index| if has_counter { format!("{index};{row}") } else { row.to_owned() };
        let rows = |count| (0..count).map(counted).collect::<String>().into_bytes();
        let text = [rows(SAMPLE_LINES + 2), line, rows(20), odd.into_bytes(), rows(2000)].concat();
        let options = Options::new().column(column.map(crate::input::Column::Number)).range(range);
        let options = Options { bits: highest_bit.map(|highest| 2..=highest), ..options };
        let expected = read(&text, &options, Path::Plain);
        for path in Level::available().iter().copied().map(Path::Simd).chain([Path::Quick]) {
            prop_assert_eq!(&read(&text, &options, path), &expected);
        }
    }
}
