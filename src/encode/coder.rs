//! From a stream's values to its items, whatever makes the values.

use bytemuck::cast_slice_mut;

use super::coding::{Coding, Emit};
use super::dist::{Input, Sampler};
use super::pack::{Cuts, Packer, SpareBits, f53};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::generator::Generator;
use crate::generator::family::Packing;
use crate::generator::sequence::Sequence;
use crate::generator::value_type::{F53_FIRST_BITS, Native, UniformRule, ValueType};
use crate::message::setting;
use crate::simd::{Level, vectorised, with_scratch};

/// Items made while their values are in cache. Fewer would not repay the start of most kernels.
const BATCH: usize = 16384;
/// Fewer words do not repay the way to a kernel that packs: up to a word that a value begins.
const FEWEST_PACKED_IN_KERNEL: usize = 64;
/// Values for each variate by the ratio of uniforms, on average: 8 / sqrt(pi e), in thousandths.
const VALUES_A_RATIO: u128 = 2738;
/// No sound generator has this many pairs in a row rejected.
const MOST_REJECTED: usize = 100_000;

/// How values become items.
enum Conversion {
    /// The value type is the item.
    Plain,
    /// From some bits of scaled words, as [`Native::Single`].
    F32 {
        shift: u32,
        bits: u32,
    },
    /// From the generator's doubles, which have only 24 bits.
    NarrowedUniform,
    /// From the generator's doubles, with this in place of 0.
    UniformFrom(f64),
    Packed(Packer),
    /// With the bits that the first word gives.
    F53(Packer, u32),
    Variate(Sampler),
    /// From so many packed words each, where one value is too coarse.
    FineVariate(Packer, usize, Sampler),
    Ratio(Sampler),
}

/// What a stream carries from one call to the next, besides its state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Carry {
    pub spare: SpareBits,
    /// Values read so far, where their number is left to chance.
    pub drawn: u64,
}

/// A stream's next values.
pub(crate) trait Values {
    /// Writes them in the coder's value type.
    fn fill(&mut self, out: &mut [u8]);

    /// The kernel that packs them, if there is one, and the state to give it.
    fn packing(&mut self) -> Option<(&dyn Packing, &mut [u64])> {
        None
    }
}

impl<F: FnMut(&mut [u8])> Values for F {
    fn fill(&mut self, out: &mut [u8]) {
        self(out);
    }
}

/// The values of a sequence from a state on.
impl Values for (&Sequence, &mut [u64]) {
    fn fill(&mut self, out: &mut [u8]) {
        self.0.fill(self.1, out);
    }

    fn packing(&mut self) -> Option<(&dyn Packing, &mut [u64])> {
        Some((self.0.packing()?, self.1))
    }
}

pub(crate) struct Coder {
    conversion: Conversion,
    value_type: ValueType,
    item: ItemType,
    level: Option<Level>,
    cuts: Option<Box<Cuts>>,
}

impl Coder {
    pub fn new(generator: &Generator, coding: &Coding, level: Option<Level>) -> Result<Self> {
        let range = generator.range();
        let packer = Packer::new(range);
        let (conversion, value_type, item) = match coding {
            Coding::Emit(Emit::Raw) if ValueType::raw(range) == ValueType::U64 => {
                (Conversion::Plain, ValueType::U64, ItemType::U64)
            }
            Coding::Emit(Emit::Raw) => (Conversion::Plain, ValueType::U32, ItemType::U32),
            Coding::Emit(Emit::Packed) if packer.bits() != 32 => {
                (Conversion::Packed(packer), packer.value_type(), ItemType::U32)
            }
            Coding::Emit(Emit::Scaled | Emit::Packed) => {
                (Conversion::Plain, ValueType::Scaled, ItemType::U32)
            }
            Coding::Emit(Emit::F64) => (Conversion::Plain, ValueType::Uniform, ItemType::F64),
            Coding::Emit(Emit::F32) if *generator.uniform_rule() == UniformRule::Odd24 => {
                (Conversion::NarrowedUniform, ValueType::Uniform, ItemType::F32)
            }
            Coding::Emit(Emit::F32) => {
                (Conversion::F32 { shift: 8, bits: 24 }, ValueType::Scaled, ItemType::F32)
            }
            Coding::Emit(Emit::F53) => {
                (Conversion::F53(packer, F53_FIRST_BITS), packer.value_type(), ItemType::F64)
            }
            Coding::Emit(Emit::Native) => match generator.native()? {
                Native::Uniform => (Conversion::Plain, ValueType::Uniform, ItemType::F64),
                Native::UniformFrom(least) => {
                    (Conversion::UniformFrom(least), ValueType::Uniform, ItemType::F64)
                }
                Native::Single { shift, bits } => {
                    (Conversion::F32 { shift, bits }, ValueType::Scaled, ItemType::F32)
                }
                Native::TwoWords(bits) => (Conversion::F53(packer, bits), packer.value_type(), ItemType::F64),
            },
            Coding::Dist(dist) => {
                let sampler = Sampler::new(dist, range, level)?.on_the_faster_path();
                let item = sampler.item_type();
                match sampler.input() {
                    Input::Uniforms => (Conversion::Variate(sampler), ValueType::Uniform, item),
                    Input::Values => (Conversion::Variate(sampler), ValueType::U64, item),
                    Input::Words => (Conversion::Variate(sampler), ValueType::Scaled, item),
                    Input::UniformPairs => (Conversion::Ratio(sampler), ValueType::Uniform, item),
                    Input::F53 => (Conversion::FineVariate(packer, 2, sampler), packer.value_type(), item),
                    Input::Packed { words } => {
                        (Conversion::FineVariate(packer, words, sampler), packer.value_type(), item)
                    }
                }
            }
        };
        let packs =
            matches!(conversion, Conversion::Packed(_) | Conversion::F53(..) | Conversion::FineVariate(..));
        if generator.is_quasi_random() {
            check_points(generator.preset().name(), coding, &conversion)?;
        }
        let cuts = level.filter(|_| packs).and_then(|level| Cuts::new(level, packer.bits()));
        Ok(Self { conversion, value_type, item, level, cuts: cuts.map(Box::new) })
    }

    /// The value type in which it asks for values.
    pub fn value_type(&self) -> ValueType {
        self.value_type
    }

    pub fn item_type(&self) -> ItemType {
        self.item
    }

    /// The sampler, if items are variates of packed words.
    #[cfg(feature = "gpu")]
    pub fn fine_sampler(&self) -> Option<&Sampler> {
        match &self.conversion {
            Conversion::FineVariate(.., sampler) => Some(sampler),
            _ => None,
        }
    }

    /// Whether the value type is the item.
    pub fn is_plain(&self) -> bool {
        matches!(self.conversion, Conversion::Plain)
    }

    /// Whether each item is made of one value alone.
    pub fn is_one_to_one(&self) -> bool {
        let takes_one = |(packer, words): (Packer, u128)| u128::from(packer.bits()) == 32 * words;
        self.packing().is_none_or(takes_one) && self.rejecting().is_none()
    }

    /// The sampler, if items are made by rejection. Then no item can be found but by making all
    /// before it, and the two counts below are averages.
    pub fn rejecting(&self) -> Option<&Sampler> {
        match &self.conversion {
            Conversion::Ratio(sampler) => Some(sampler),
            _ => None,
        }
    }

    /// The packer and the words in an item, if items are made of packed words.
    pub fn packing(&self) -> Option<(Packer, u128)> {
        match self.conversion {
            Conversion::Packed(packer) => Some((packer, 1)),
            Conversion::F53(packer, _) => Some((packer, 2)),
            Conversion::FineVariate(packer, words, _) => Some((packer, words as u128)),
            _ => None,
        }
    }

    /// The values that a stream's first `items` items read.
    pub fn values_for(&self, items: u64) -> u128 {
        if let Some((packer, words)) = self.packing() {
            packer.values_for(SpareBits::default(), words * u128::from(items))
        } else if self.rejecting().is_some() {
            (u128::from(items) * VALUES_A_RATIO).div_ceil(1000)
        } else {
            items.into()
        }
    }

    /// The most items that `values` values make.
    pub fn items_within(&self, values: u128) -> u64 {
        let values = values.min(1 << 100);
        let items = if let Some((packer, words)) = self.packing() {
            values * u128::from(packer.bits()) / (32 * words)
        } else if self.rejecting().is_some() {
            values * 1000 / VALUES_A_RATIO
        } else {
            values
        };
        items.try_into().unwrap_or(u64::MAX)
    }

    /// Writes a stream's next items. `values` writes its next values in [`Self::value_type`], and is
    /// asked for no more than the items need.
    pub fn fill(&self, carry: &mut Carry, out: &mut [u8], mut values: impl FnMut(&mut [u8])) -> Result<()> {
        self.fill_from(carry, out, &mut values)
    }

    /// As [`Self::fill`], from a source that may pack its own values.
    pub fn fill_from(&self, carry: &mut Carry, out: &mut [u8], values: &mut dyn Values) -> Result<()> {
        match &self.conversion {
            Conversion::Plain => values.fill(out),
            &Conversion::F32 { shift, bits } => self.fill_f32(shift, bits, out, values),
            Conversion::NarrowedUniform => fill_narrowed(cast_slice_mut(out), values),
            Conversion::Packed(packer) => self.pack(*packer, &mut carry.spare, cast_slice_mut(out), values),
            Conversion::F53(packer, bits) => self.fill_f53(*packer, *bits, &mut carry.spare, out, values),
            Conversion::UniformFrom(least) => self.fill_above(*least, out, values),
            Conversion::Variate(sampler) if sampler.narrows() => {
                for out in cast_slice_mut(out).chunks_mut(BATCH) {
                    sampler.fill_narrowed(out, |uniforms| values.fill(uniforms));
                }
            }
            Conversion::Variate(sampler) => {
                for out in out.chunks_mut(self.value_type.width() * BATCH) {
                    values.fill(out);
                    sampler.transform(out);
                }
            }
            Conversion::FineVariate(packer, words, sampler) => {
                for out in out.chunks_mut(size_of::<u64>() * BATCH / words) {
                    if sampler.input() == Input::F53 {
                        self.fill_f53(*packer, F53_FIRST_BITS, &mut carry.spare, out, values);
                        sampler.transform(out);
                    } else {
                        with_scratch(words * out.len() / size_of::<u64>(), |packed: &mut [u32]| {
                            self.pack(*packer, &mut carry.spare, packed, values);
                            sampler.join_words(packed, cast_slice_mut(out));
                        });
                    }
                }
            }
            Conversion::Ratio(sampler) => return reject(sampler, carry, cast_slice_mut(out), values),
        }
        Ok(())
    }

    fn fill_f32(&self, shift: u32, bits: u32, out: &mut [u8], values: &mut dyn Values) {
        let (mask, step) = ((1 << bits) - 1, 1.0 / (1 << bits) as f32);
        for out in out.chunks_mut(4 * BATCH) {
            values.fill(out);
            self.each(
                cast_slice_mut(out),
                #[inline(always)]
                move |word: u32| ((word >> shift & mask) as i32 as f32 * step).to_bits(),
            );
        }
    }

    fn fill_above(&self, least: f64, out: &mut [u8], values: &mut dyn Values) {
        for out in out.chunks_mut(8 * BATCH) {
            values.fill(out);
            self.each(
                cast_slice_mut(out),
                #[inline(always)]
                move |uniform: f64| if uniform > least { uniform } else { least },
            );
        }
    }

    /// Writes whole rows of items that are made of packed words. `values` has rows of as many `streams` in
    /// [`Self::value_type`], and may be spoilt. The first `spent_bits` of each stream belong to earlier items.
    pub fn pack_rows(&self, streams: usize, spent_bits: u32, values: &mut [u8], out: &mut [u8]) {
        let (packer, words) = self.packing().expect("the items are packed");
        let mut pack = |out: &mut [u32]| packer.pack_rows(self.level, streams, spent_bits, values, out);
        let (first_bits, sampler) = match &self.conversion {
            Conversion::F53(_, first_bits) => (*first_bits, None),
            Conversion::FineVariate(.., sampler) => (F53_FIRST_BITS, Some(sampler)),
            _ => return pack(cast_slice_mut(out)),
        };
        let words = words as usize;
        with_scratch(words * out.len() / size_of::<u64>(), |packed: &mut [u32]| {
            pack(packed);
            let word_rows = packed.chunks_exact(words * streams);
            if let Some(sampler) = sampler.filter(|sampler| sampler.input() != Input::F53) {
                for (rows, out) in word_rows.zip(cast_slice_mut::<u8, u64>(out).chunks_exact_mut(streams)) {
                    for (stream, out) in out.chunks_exact_mut(1).enumerate() {
                        let own: [u32; 4] = std::array::from_fn(|word| rows[word % words * streams + stream]);
                        sampler.join_words(&own[..words], out);
                    }
                }
                return;
            }
            let item_rows = word_rows.zip(cast_slice_mut::<u8, f64>(out).chunks_exact_mut(streams));
            vectorised!(
                self.level,
                for (rows, out) in item_rows {
                    let (firsts, seconds) = rows.split_at(streams);
                    for (out, (&first, &second)) in out.iter_mut().zip(firsts.iter().zip(seconds)) {
                        *out = f53(first, second, first_bits);
                    }
                }
            );
            if let Some(sampler) = sampler {
                sampler.transform(out);
            }
        });
    }

    /// Each batch of words becomes doubles while it is in cache.
    fn fill_f53(
        &self,
        packer: Packer,
        first_bits: u32,
        spare: &mut SpareBits,
        out: &mut [u8],
        values: &mut dyn Values,
    ) {
        let words: &mut [u32] = cast_slice_mut(out);
        let mut made = 0;
        while made < words.len() {
            let start = made - made % 2;
            made += self.pack_batch(packer, spare, &mut words[made..], values);
            let pairs = cast_slice_mut(&mut words[start..made - made % 2]);
            // Shifts by a constant are quicker.
            match first_bits {
                F53_FIRST_BITS => self.each(pairs, |pair| f53_of_pair(pair, F53_FIRST_BITS)),
                _ => self.each(pairs, move |pair| f53_of_pair(pair, first_bits)),
            }
        }
    }

    /// A plain loop, which the compiler spreads over the lanes of the level.
    #[inline(always)]
    fn each<T: Copy>(&self, items: &mut [T], change: impl Fn(T) -> T) {
        vectorised!(
            self.level,
            for item in items {
                *item = change(*item)
            }
        );
    }

    fn pack(&self, packer: Packer, spare: &mut SpareBits, out: &mut [u32], values: &mut dyn Values) {
        let mut made = 0;
        while made < out.len() {
            made += self.pack_batch(packer, spare, &mut out[made..], values);
        }
    }

    /// Writes the first words of `out`, and returns their number.
    fn pack_batch(
        &self,
        packer: Packer,
        spare: &mut SpareBits,
        mut out: &mut [u32],
        values: &mut dyn Values,
    ) -> usize {
        if out.len() >= FEWEST_PACKED_IN_KERNEL
            && let Some((kernel, state)) = values.packing()
        {
            if spare.count > 0 {
                out = &mut out[..packer.words_to_whole_value(*spare)];
            } else if let made @ 1.. = kernel.pack(state, out.chunks_mut(BATCH).next().unwrap_or_default()) {
                return made;
            }
        }
        let count = packer.values_for(*spare, out.len() as u128).min(BATCH as u128) as usize;
        if packer.bits() == 32 {
            values.fill(cast_slice_mut(&mut out[..count]));
            return count;
        }
        with_scratch(count * packer.value_type().width(), |batch: &mut [u8]| {
            values.fill(batch);
            packer.pack(self.cuts.as_deref(), spare, batch, out)
        })
    }
}

/// A quasi-random point is even only as long as each of its coordinates makes one item.
fn check_points(name: &str, coding: &Coding, conversion: &Conversion) -> Result<()> {
    let f64 = setting("emit", Emit::F64);
    match (coding, conversion) {
        (Coding::Emit(Emit::Packed | Emit::F53), _) => {
            refuse!(
                Options,
                "packing joins the bits of neighbouring points, and {name}'s are not random; use {}",
                f64
            )
        }
        (_, Conversion::FineVariate(..)) => refuse!(
            Options,
            "this distribution is too fine for one value, and packing would join {name}'s points; add the key values=1"
        ),
        (_, Conversion::Ratio(_)) => {
            refuse!(
                Options,
                "method=km pairs points and rejects some, which leaves {name}'s uneven; leave it out"
            )
        }
        _ => Ok(()),
    }
}

/// The bits of the double of two words, which lie in `pair` as they do in memory.
#[inline(always)]
fn f53_of_pair(pair: u64, first_bits: u32) -> u64 {
    let pair = if cfg!(target_endian = "little") { pair } else { pair.rotate_left(32) };
    f53(pair as u32, (pair >> 32) as u32, first_bits).to_bits()
}

fn fill_narrowed(out: &mut [f32], values: &mut dyn Values) {
    for out in out.chunks_mut(BATCH) {
        with_scratch(out.len(), |uniforms: &mut [f64]| {
            values.fill(cast_slice_mut(uniforms));
            for (out, uniform) in out.iter_mut().zip(uniforms) {
                *out = *uniform as f32;
            }
        });
    }
}

/// Tries no more pairs at a time than there are variates to make, so that none is read in vain.
fn reject(sampler: &Sampler, carry: &mut Carry, mut out: &mut [f64], values: &mut dyn Values) -> Result<()> {
    let mut rejected = 0;
    while !out.is_empty() {
        let pairs = out.len().min(BATCH / 2);
        let made = with_scratch(2 * pairs, |uniforms: &mut [f64]| {
            values.fill(cast_slice_mut(uniforms));
            sampler.accept_pairs(uniforms, out)
        });
        carry.drawn += 2 * pairs as u64;
        rejected = if made == 0 { rejected + pairs } else { 0 };
        if rejected > MOST_REJECTED {
            refuse!(
                Options,
                "method=km rejects every pair that this generator makes; use another, or plain {}",
                setting("dist", "normal")
            );
        }
        out = &mut out[made..];
    }
    Ok(())
}
