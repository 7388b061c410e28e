use bytemuck::Pod;
use proptest::prelude::*;

use super::*;

/// The body, written in two parts that meet at item `cut`, each with no more room than promised.
fn body(formatter: &Formatter, items: &[u8], cut: usize) -> Vec<u8> {
    let width = formatter.item.width();
    let (front, back) = items.split_at(cut * width);
    let mut all = Vec::new();
    for (first, part) in [(0, front), (cut as u64, back)] {
        let count = part.len() / width;
        let exact = formatter.body_len(first + count as u64).map(|end| end as usize - all.len());
        let mut out = vec![0; exact.unwrap_or(count * formatter.max_item_len() + Formatter::SLACK)];
        let len = formatter.write(first, part, &mut out);
        assert!(len <= count * formatter.max_item_len() && exact.is_none_or(|exact| exact == len));
        all.extend(&out[..len]);
    }
    all
}

/// The whole file, on which the scalar twin and every level must agree.
fn file<T: Pod>(format: Format, item: ItemType, items: &[T], cut: usize) -> Result<Vec<u8>> {
    let shape = [items.len() as u64];
    let plain = Formatter::new(format, item, Some(&shape), None)?;
    let expected = body(&plain, cast_slice(items), 0);
    for level in Level::all_and_scalar() {
        let formatter = Formatter::new(format, item, Some(&shape), level)?;
        assert!(body(&formatter, cast_slice(items), cut) == expected, "{format} of {item} on {level:?}");
    }
    Ok([plain.header(), &expected].concat())
}

fn text<T: Pod>(format: Format, item: ItemType, items: &[T]) -> String {
    String::from_utf8(file(format, item, items, 0).unwrap()).unwrap()
}

#[test]
fn words_in_every_format() {
    let words = [0x2083_cd07u32, 10];
    let bytes = |format| file(format, ItemType::U32, &words, 1).unwrap();
    assert_eq!(bytes(Format::Binary), b"\x07\xcd\x83\x20\x0a\0\0\0");
    assert_eq!(bytes(Format::BinaryBe), b"\x20\x83\xcd\x07\0\0\0\x0a");
    assert_eq!(bytes(Format::Text), b"545508615\n10\n");
    assert_eq!(bytes(Format::Hex), b"2083cd07\n0000000a\n");
    assert_eq!(bytes(Format::DiehardAscii), b"2083cd070000000a\n");
    assert_eq!(bytes(Format::Dieharder), b"type: d\ncount: 2\nnumbit: 32\n545508615\n10\n");
    assert_eq!(bytes(Format::Bits), b"00100000100000111100110100000111\n00000000000000000000000000001010\n");
}

#[test]
fn npy_header_is_what_numpy_saves() {
    let fields = "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 5), }";
    let expected = [b"\x93NUMPY\x01\x00v\x00", format!("{fields:<117}\n").as_bytes()].concat();
    assert_eq!(Formatter::new(Format::Npy, ItemType::F64, Some(&[3, 5]), None).unwrap().header(), expected);
    let widest = Formatter::new(Format::Npy, ItemType::U32, Some(&[u64::MAX, 1]), None).unwrap();
    assert_eq!(widest.header().len(), 128);
}

#[test]
fn integers_beside_every_power_of_ten() {
    let edges: Vec<u64> =
        (0..20).flat_map(|e| [10u64.pow(e) - 1, 10u64.pow(e)]).chain([u32::MAX.into(), u64::MAX]).collect();
    let words: Vec<u32> = edges.iter().filter_map(|&edge| edge.try_into().ok()).chain(0..10_000).collect();
    let signed: Vec<i64> = edges.iter().map(|&edge| edge.wrapping_neg() as i64).chain([i64::MIN]).collect();
    assert!(text(Format::Text, ItemType::U32, &words).lines().eq(words.iter().map(u32::to_string)));
    assert!(text(Format::Text, ItemType::U64, &edges).lines().eq(edges.iter().map(u64::to_string)));
    assert!(text(Format::Text, ItemType::I64, &signed).lines().eq(signed.iter().map(i64::to_string)));
}

#[test]
fn the_spelling_of_floats_is_pinned() {
    let doubles = [0.0, -0.0, 1.0, 0.1, 1e-5, 9.5e-6, 1e15, 1e16, -f64::MIN_POSITIVE, f64::INFINITY];
    assert_eq!(
        text(Format::Text, ItemType::F64, &doubles).replace('\n', " "),
        "0.0 -0.0 1.0 0.1 0.00001 9.5e-6 1000000000000000.0 1e+16 -2.2250738585072014e-308 inf "
    );
    let singles = [0.0f32, 0.1, 1e-6, 9.5e-7, 1.0 / 16_777_216.0];
    assert_eq!(text(Format::Text, ItemType::F32, &singles), "0.0\n0.1\n0.000001\n9.5e-7\n5.9604645e-8\n");
    assert_eq!(text(Format::Hex, ItemType::F64, &[0.5f64]), "3fe0000000000000\n");
}

#[test]
fn diehard_ascii_ends_each_block_with_six_words() {
    let words: Vec<u32> = (0..4096 + 11).collect();
    for cut in [0, 9, 10, 4090, 4095, 4096, 4097, 4106, 4107] {
        let file = file(Format::DiehardAscii, ItemType::U32, &words, cut).unwrap();
        let lengths: Vec<_> = file.split_inclusive(|&byte| byte == b'\n').map(<[u8]>::len).collect();
        assert_eq!(lengths, [&[81; 409][..], &[49, 81, 9]].concat());
    }
}

#[test]
fn sizes_become_counts() {
    let items = |format, bytes| Formatter::items_for_size(format, ItemType::U32, bytes);
    assert_eq!(items(Format::Binary, 0).unwrap(), 0);
    assert_eq!(items(Format::Binary, u64::MAX - 3).unwrap(), u64::MAX / 4);
    assert_eq!(items(Format::Hex, 27).unwrap(), 3);
    assert_eq!(items(Format::Npy, 128 + 40).unwrap(), 10);
    assert_eq!(items(Format::DiehardAscii, 409 * 81 + 49 + 9).unwrap(), 4097);
    let refusal = |format, bytes| items(format, bytes).unwrap_err().to_string();
    assert!(refusal(Format::Binary, 13).ends_with("12 and 16"));
    assert!(refusal(Format::Npy, 100).ends_with("the least size is 132"));
    assert!(refusal(Format::Text, 0).ends_with("use count"));
}

#[test]
fn senseless_combinations_are_refused() {
    let refusal = |format, item, shape| Formatter::new(format, item, shape, None).unwrap_err().to_string();
    assert!(refusal(Format::Dieharder, ItemType::U64, Some(&[1])).contains("only 32-bit words"));
    assert!(refusal(Format::Bits, ItemType::F64, None).contains("only integers"));
    assert!(refusal(Format::Npy, ItemType::U32, None).contains("needs count"));
    assert!(refusal(Format::Binary, ItemType::U32, Some(&[1 << 32, 1 << 32])).contains("2^64"));
}

#[test]
fn names_read_back_in_any_case() {
    for &format in Format::ALL {
        assert_eq!(format.name().to_uppercase().parse::<Format>().unwrap(), format);
    }
    assert!("csv".parse::<Format>().unwrap_err().to_string().contains("binary-be"));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_split_on_any_level_gives_the_same_bytes(
        items in prop::collection::vec((any::<u64>(), 0..96u32), 0..600),
        cut in any::<prop::sample::Index>(),
    ) {
        let long: Vec<u64> = items.iter().map(|&(bits, shift)| bits >> shift.saturating_sub(32)).collect();
        let short: Vec<u32> = long.iter().map(|&bits| bits as u32).collect();
        let cut = cut.index(items.len() + 1);
        let mut written = 0;
        for &format in Format::ALL {
            for &item in ItemType::ALL {
                let file = match item.width() {
                    4 => file(format, item, &short, cut),
                    _ => file(format, item, &long, cut),
                };
                written += usize::from(file.is_ok());
            }
        }
        prop_assert_eq!(written, 30);
    }

    #[test]
    fn floats_read_back_equal(double in prop::num::f64::NORMAL, single in prop::num::f32::NORMAL) {
        prop_assert_eq!(text(Format::Text, ItemType::F64, &[double]).trim_end().parse(), Ok(double));
        prop_assert_eq!(text(Format::Text, ItemType::F32, &[single]).trim_end().parse(), Ok(single));
    }
}
