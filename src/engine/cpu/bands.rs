//! Many streams side by side. A *band* holds the values of a few rows of neighbouring streams. Interleaved streams
//! are read from it row by row, and short blocks are transposed out of it.

use std::ops::Range;
use std::sync::Arc;

use num_integer::Integer;

use super::Cpu;
use super::patch::Columns;
use super::subsequence::SubsequenceFiller;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;
use crate::generator::across::Across;
use crate::simd::{Aligned, with_scratch};

/// A band of so many values repays its start, and stays in the second-level cache.
const SMALL_BAND: usize = 1 << 14;
/// The most values in a band, and the most streams whose places are kept from band to band.
const LARGEST_BAND: usize = 1 << 22;
const MOST_STREAMS: u64 = 1 << 20;
/// Items that are made of a band's values while those are in the nearest cache.
const PIECE: usize = 2048;
/// The items of a cache line, at most. An odd number of lines or groups keeps rows out of each other's sets of the cache.
const LINE: usize = 16;

/// How an output is cut into bands.
pub(super) struct Bands {
    across: Across,
    streams: u64,
    count: u64,
    cut: Cut,
}

#[derive(Clone, Copy)]
enum Cut {
    /// Interleaved streams: a band is so many whole rows of items.
    Rows(u64),
    /// Interleaved streams that are too many for that, or a single row: a band is so many items of one row.
    PartOfRow(u64),
    /// Blocks: a band is so many whole streams.
    Streams(u64),
}

impl Bands {
    /// For `count` items of each of so many `streams`.
    pub fn new(
        across: Across,
        filler: &SubsequenceFiller,
        streams: u64,
        count: u64,
        in_blocks: bool,
    ) -> Self {
        let shape = across.lanes.shape();
        let streams_for = |items: u64| {
            let in_cache = SMALL_BAND / filler.coder.values_for(items) as usize;
            let step = shape.group.lcm(&LINE);
            ((in_cache.max(shape.least_streams).div_ceil(step) | 1) * step) as u64
        };
        let cut = if count > 1 && in_blocks {
            Cut::Streams(streams_for(count))
        } else if count > 1 && streams <= MOST_STREAMS {
            let streams = streams as usize;
            // Philox makes rows in fours.
            let value_rows = (SMALL_BAND / streams).max(shape.least_rows).min(LARGEST_BAND / streams) / 4 * 4;
            match filler.coder.items_within(value_rows as u128) {
                0 => Cut::PartOfRow(streams_for(1)),
                rows => Cut::Rows(rows),
            }
        } else {
            Cut::PartOfRow(streams_for(1))
        };
        Self { across, streams, count, cut }
    }

    /// The items that could be made in the time of a seek, if finding one stream costs `stream_cost`.
    pub fn seek_cost(&self, stream_cost: u64) -> u64 {
        match self.cut {
            Cut::Rows(_) => stream_cost * self.streams,
            // Every band finds its streams anew, so a seek adds only the way to the first.
            Cut::PartOfRow(_) | Cut::Streams(_) => stream_cost + SMALL_BAND as u64,
        }
    }
}

pub(super) struct BandProducer {
    cpu: Arc<Cpu>,
    bands: Arc<Bands>,
    next: u64,
    /// The items of the output that the band holds.
    held: Range<u64>,
    band: Band,
    /// For blocks, the band's items, unless those are its values.
    items: Aligned<u8>,
}

impl BandProducer {
    pub fn new(cpu: Arc<Cpu>, bands: Arc<Bands>) -> Self {
        let band = Band { corner: cpu.first.clone(), ..Band::default() };
        Self { cpu, bands, next: 0, held: 0..0, band, items: Aligned::default() }
    }

    /// Makes a band that holds the next item. Right after a seek, it makes little more than the `wanted` items,
    /// since another seek may follow.
    fn make_band(&mut self, wanted: u64) {
        let Bands { ref across, streams, count, cut } = *self.bands;
        let wanted = if self.next == self.held.end { u64::MAX / 2 } else { wanted };
        let (row, stream) = (self.next / streams, self.next % streams);
        let (first_item, own_streams, rows) = match cut {
            Cut::Rows(height) => {
                let height = (height - row % height).min((stream + wanted).div_ceil(streams));
                (row * streams, 0..streams, row..row + height.min(count - row))
            }
            Cut::PartOfRow(width) => {
                (self.next, stream..stream + width.min(wanted).min(streams - stream), row..row + 1)
            }
            Cut::Streams(width) => {
                let stream = self.next / count;
                let width = width.min((self.next % count + wanted).div_ceil(count));
                (stream * count, stream..stream + width.min(streams - stream), 0..count)
            }
        };
        self.band.make(&self.cpu, across, own_streams, rows);
        let band = &self.band;
        let items = band.streams * band.rows;
        self.held = first_item..first_item + items as u64;
        if matches!(cut, Cut::Streams(_)) && !self.values_are_items() {
            let filler = &self.cpu.filler;
            self.items.reset(items * filler.width());
            band.read(filler, across, 0, &mut self.items);
        }
    }

    fn values_are_items(&self) -> bool {
        self.cpu.filler.coder.is_plain() && !self.bands.across.needs_conversion()
    }
}

impl Producer for BandProducer {
    fn seek(&mut self, item: u64) -> Result<()> {
        self.next = item;
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let width = self.cpu.filler.width();
        while !out.is_empty() {
            let wanted = (out.len() / width) as u64;
            if !self.held.contains(&self.next) {
                self.make_band(wanted);
            }
            let from = (self.next - self.held.start) as usize;
            let items = wanted.min(self.held.end - self.next);
            let (piece, rest) = out.split_at_mut(items as usize * width);
            if let Cut::Streams(_) = self.bands.cut {
                let bytes = if self.values_are_items() { &self.band.values } else { &self.items };
                let transposed = Columns { bytes, columns: self.band.rows, pitch: self.band.streams };
                transposed.read(self.cpu.level, width, from, piece);
            } else {
                self.band.read(&self.cpu.filler, &self.bands.across, from, piece);
            }
            self.next += items;
            out = rest;
        }
        Ok(())
    }
}

/// The values of some rows of items.
#[derive(Default)]
struct Band {
    values: Aligned<u8>,
    first_stream: u64,
    streams: usize,
    first_row: u64,
    rows: usize,
    /// The place of the band's streams, and how many values of each lie before that.
    lanes: Aligned<u64>,
    lanes_at: u128,
    /// The state from which the lanes were last started, and its stream and row.
    corner: Vec<u64>,
    corner_at: (u64, u64),
}

impl Band {
    fn make(&mut self, cpu: &Cpu, across: &Across, streams: Range<u64>, rows: Range<u64>) {
        let width = (streams.end - streams.start) as usize;
        let (first_value, _) = value_place(&cpu.filler, rows.start);
        if (self.first_stream, self.streams, self.lanes_at) != (streams.start, width, first_value) {
            self.move_corner(cpu, streams.start, rows.start);
            across.lanes.start(&self.corner, width, &mut self.lanes);
        }
        (self.first_stream, self.streams) = (streams.start, width);
        (self.first_row, self.rows) = (rows.start, (rows.end - rows.start) as usize);
        self.lanes_at = cpu.filler.coder.values_for(rows.end);
        self.values.reset((self.lanes_at - first_value) as usize * width * across.band_type.width());
        across.lanes.fill_rows(&mut self.lanes, width, &mut self.values);
    }

    /// Jumps go only forward, so an earlier stream is reached from the first.
    fn move_corner(&mut self, cpu: &Cpu, stream: u64, row: u64) {
        if row != self.corner_at.1 || stream < self.corner_at.0 {
            self.corner.copy_from_slice(&cpu.first);
            cpu.filler.jump_towards(&mut self.corner, row);
            self.corner_at.0 = 0;
        }
        cpu.between.advance(&mut self.corner, stream - self.corner_at.0);
        self.corner_at = (stream, row);
    }

    /// Writes its items, which are numbered by rows, from `from` on.
    fn read(&self, filler: &SubsequenceFiller, across: &Across, mut from: usize, mut out: &mut [u8]) {
        let width = filler.width();
        while !out.is_empty() {
            let wanted = (out.len() / width).min(PIECE);
            let (row, stream) = (from / self.streams, from % self.streams);
            let (rows, streams) = match wanted / self.streams {
                rows @ 1.. if stream == 0 => (rows, self.streams),
                _ => (1, wanted.min(self.streams - stream)),
            };
            let piece;
            (piece, out) = out.split_at_mut(rows * streams * width);
            self.read_rectangle(filler, across, row..row + rows, stream..stream + streams, piece);
            from += rows * streams;
        }
    }

    /// The rectangle is whole rows, or a part of one.
    fn read_rectangle(
        &self,
        filler: &SubsequenceFiller,
        across: &Across,
        rows: Range<usize>,
        streams: Range<usize>,
        out: &mut [u8],
    ) {
        let coder = &filler.coder;
        let value_width = coder.value_type().width();
        let convert_from = |row: usize, out: &mut [u8]| {
            let band_width = across.band_type.width();
            let values = &self.values[(row * self.streams + streams.start) * band_width..];
            across.convert(&values[..out.len() / value_width * band_width], out);
        };
        if coder.is_one_to_one() {
            // A piece is less than a batch, so the coder asks for its values at once.
            let made = coder.fill(&mut Carry::default(), out, |values| convert_from(rows.start, values));
            return made.expect("only rejection can fail");
        }

        let (band_start, _) = value_place(filler, self.first_row);
        let (first, spent_bits) = value_place(filler, self.first_row + rows.start as u64);
        let value_rows = (coder.values_for(self.first_row + rows.end as u64) - first) as usize;
        let first = (first - band_start) as usize;
        with_scratch(value_rows * streams.len() * value_width, |values: &mut [u8]| {
            let rows_at_once = if streams.len() == self.streams { value_rows } else { 1 };
            for (row, values) in (first..).zip(values.chunks_mut(rows_at_once * streams.len() * value_width))
            {
                convert_from(row, values);
            }
            coder.pack_rows(streams.len(), spent_bits, values, out);
        });
    }
}

/// The value in which an item of a stream begins, and the bits of it that earlier items take.
fn value_place(filler: &SubsequenceFiller, item: u64) -> (u128, u32) {
    filler.packed_place(item).map_or((item.into(), 0), |(_, values, spent_bits)| (values, spent_bits))
}
