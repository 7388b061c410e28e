//! Every K-th value of a generator in one value type, by the fastest route that its family offers.

use std::sync::Arc;

use bytemuck::{Pod, cast_slice_mut};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::Generator;
use super::family::{Family, Jump, Kernel, Packing, StreamLanes};
use super::jump::{self, JumpTable};
use super::value_type::{Converter, ValueType};
use crate::simd::{Level, with_scratch};

/// Values that are made and converted while they are in cache. Fewer would not repay the start of most kernels.
const BATCH: usize = 16384;
/// So many stay in the nearest cache.
const SHORT_BATCH: usize = 2048;

enum Route {
    /// The kernel makes the value type itself.
    Direct(Box<dyn Kernel>),
    /// The kernel makes raw values.
    Converted(Box<dyn Kernel>),
    /// All raw values are made, and one in so many is kept.
    Thinned(Box<Sequence>, usize),
    /// The plain recurrence makes a value, and a jump passes over those between.
    Stepped,
}

impl Route {
    /// The first of the routes above that is open.
    fn fastest(generator: &Generator, level: Level, stride: &BigUint, value_type: ValueType) -> Self {
        let family = generator.family();
        let raw = ValueType::raw(family.range());
        // A preset may have doubles of its own, of which its family's kernels know nothing.
        let own_doubles =
            value_type == ValueType::Uniform && *generator.uniform_rule() != family.uniform_rule();
        if !own_doubles && let Some(kernel) = family.kernel(level, stride, value_type) {
            return Self::Direct(kernel);
        }
        if let Some(kernel) = family.kernel(level, stride, raw) {
            return Self::Converted(kernel);
        }
        // At about a nanosecond a value, making those between can be quicker than a jump.
        if let Some(stride @ 2..) = stride.to_usize()
            && stride as u64 <= family.jump_nanos()
        {
            let all = Sequence::new(generator, Some(level), &BigUint::one(), raw);
            return Self::Thinned(Box::new(all), stride);
        }
        Self::Stepped
    }
}

/// Makes items from states. It holds no position, so all streams and threads share one.
pub(crate) struct Sequence {
    family: Arc<dyn Family>,
    value_type: ValueType,
    raw: ValueType,
    route: Route,
    converter: Converter,
    /// The move over the values between two items.
    gap: Option<Jump>,
    strides: JumpTable,
}

impl Sequence {
    /// Without a level, only the family's plain recurrence and its jump are used.
    pub fn new(generator: &Generator, level: Option<Level>, stride: &BigUint, value_type: ValueType) -> Self {
        let family = generator.family();
        let route = match level {
            Some(level) => Route::fastest(generator, level, stride, value_type),
            None => Route::Stepped,
        };
        Self {
            family: Arc::clone(family),
            value_type,
            raw: ValueType::raw(family.range()),
            route,
            converter: Converter::new(family.range(), generator.uniform_rule().clone(), value_type, level),
            gap: (!stride.is_one()).then(|| jump::forward(family, level, &(stride - 1u8))),
            strides: JumpTable::new(family, level, stride.clone()),
        }
    }

    pub fn value_type(&self) -> ValueType {
        self.value_type
    }

    /// Whether a kernel runs at this very stride.
    pub fn has_kernel(&self) -> bool {
        matches!(self.route, Route::Direct(_) | Route::Converted(_))
    }

    /// Moves `state` past so many items.
    pub fn advance(&self, state: &mut [u64], items: u64) {
        self.strides.advance(state, items);
    }

    /// As [`Kernel::fill_rows`].
    pub fn fill_rows(&self, state: &[u64], columns: usize, out: &mut [u8]) -> bool {
        match &self.route {
            Route::Direct(kernel) => kernel.fill_rows(state, columns, out),
            _ => false,
        }
    }

    /// As [`Kernel::stream_lanes`].
    pub fn stream_lanes(&self, spacing: &BigUint) -> Option<Box<dyn StreamLanes>> {
        match &self.route {
            Route::Direct(kernel) | Route::Converted(kernel) => kernel.stream_lanes(spacing),
            Route::Thinned(..) | Route::Stepped => None,
        }
    }

    /// As [`Kernel::packing`].
    pub fn packing(&self) -> Option<&dyn Packing> {
        match &self.route {
            Route::Direct(kernel) if self.value_type == ValueType::Scaled => kernel.packing(),
            _ => None,
        }
    }

    /// Writes the items from the state's position on, and moves it past them.
    pub fn fill<T: Pod>(&self, state: &mut [u64], out: &mut [T]) {
        let out: &mut [u8] = cast_slice_mut(out);
        let width = self.value_type.width();
        // Division by a constant is a shift, which counts in short fills.
        let items = if width == 4 { out.len() / 4 } else { out.len() / 8 };
        let (head, tail) = out.split_at_mut(self.fast_items(items) * width);
        if !head.is_empty() {
            match &self.route {
                Route::Direct(kernel) => kernel.fill(state, head),
                _ if self.raw == ValueType::U32 => self.fill_from_raw::<u32>(state, head),
                _ => self.fill_from_raw::<u64>(state, head),
            }
        }
        if !tail.is_empty() {
            self.step(state, tail);
        }
    }

    /// How many of `items` need not be stepped. A kernel makes only whole granules.
    #[inline]
    fn fast_items(&self, items: usize) -> usize {
        match &self.route {
            Route::Direct(kernel) | Route::Converted(kernel) => match kernel.granule() {
                1 => items,
                granule => items - items % granule,
            },
            Route::Thinned(..) => items,
            Route::Stepped => 0,
        }
    }

    fn fill_from_raw<T: Pod + Into<u64>>(&self, state: &mut [u64], out: &mut [u8]) {
        match &self.route {
            Route::Converted(kernel) => {
                let batch = (if kernel.starts_at_once() { SHORT_BATCH } else { BATCH })
                    .next_multiple_of(kernel.granule());
                self.convert::<T>(batch, out, |values| kernel.fill(state, cast_slice_mut(values)));
            }
            Route::Thinned(all, stride) => {
                self.convert::<T>(BATCH, out, |values| thin(all, *stride, state, values))
            }
            Route::Direct(_) | Route::Stepped => unreachable!("these routes make no raw values"),
        }
    }

    fn step(&self, state: &mut [u64], out: &mut [u8]) {
        self.convert(BATCH, out, |values| match &self.gap {
            None => self.family.fill(state, values),
            Some(gap) => values.fill_with(|| {
                let value = self.family.step(state);
                gap(state);
                value
            }),
        });
    }

    /// Fills `out` from the raw values that `make` writes, at most `batch` at a time.
    fn convert<T: Pod + Into<u64>>(&self, batch: usize, out: &mut [u8], mut make: impl FnMut(&mut [T])) {
        let width = self.value_type.width();
        let items_are_values =
            matches!(self.value_type, ValueType::U32 | ValueType::U64) && width == size_of::<T>();
        if items_are_values {
            return make(cast_slice_mut(out));
        }
        with_scratch(batch.min(out.len() / width), |values| {
            for out in out.chunks_mut(batch * width) {
                let values = &mut values[..out.len() / width];
                make(values);
                self.converter.convert(values, out);
            }
        });
    }
}

/// Keeps every `stride`-th item of `all`.
fn thin<T: Pod>(all: &Sequence, stride: usize, state: &mut [u64], out: &mut [T]) {
    let total = out.len() as u64 * stride as u64;
    with_scratch(BATCH, |values: &mut [T]| {
        for start in (0..total).step_by(values.len()) {
            let count = (total - start).min(values.len() as u64) as usize;
            all.fill(state, &mut values[..count]);
            let first_item = start.div_ceil(stride as u64);
            let before_first = (first_item * stride as u64 - start) as usize;
            let kept = values[..count].iter().skip(before_first).step_by(stride);
            for (out, &value) in out[first_item as usize..].iter_mut().zip(kept) {
                *out = value;
            }
        }
    });
}
