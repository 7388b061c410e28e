//! Every format, one item at a time, with the standard library's formatting: the scalar twin.

use std::io::{self, Write};

use super::{Format, Formatter, ItemType};

pub(super) fn write(formatter: &Formatter, first: u64, items: &[u8], mut out: &mut [u8]) -> usize {
    let capacity = out.len();
    for (item, index) in items.chunks_exact(formatter.item.width()).zip(0..) {
        let bits = match *item {
            [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]).into(),
            _ => bytemuck::pod_read_unaligned(item),
        };
        write_item(formatter, first + index, bits, &mut out).expect("the caller leaves room for every item");
    }
    capacity - out.len()
}

fn write_item(formatter: &Formatter, number: u64, bits: u64, out: &mut impl Write) -> io::Result<()> {
    let width = formatter.item.width();
    match formatter.format {
        Format::Binary | Format::Npy => out.write_all(&bits.to_le_bytes()[..width]),
        Format::BinaryBe => out.write_all(&bits.to_be_bytes()[8 - width..]),
        Format::Hex => writeln!(out, "{bits:00$x}", 2 * width),
        Format::Bits => writeln!(out, "{bits:00$b}", 8 * width),
        Format::DiehardAscii if formatter.ends_diehard_line(number + 1) => writeln!(out, "{bits:08x}"),
        Format::DiehardAscii => write!(out, "{bits:08x}"),
        Format::Text | Format::Dieharder => match formatter.item {
            ItemType::U32 | ItemType::U64 => writeln!(out, "{bits}"),
            ItemType::I64 => writeln!(out, "{}", bits.cast_signed()),
            ItemType::F32 => writeln!(out, "{}", zmij::Buffer::new().format(f32::from_bits(bits as u32))),
            ItemType::F64 => writeln!(out, "{}", zmij::Buffer::new().format(f64::from_bits(bits))),
        },
    }
}
