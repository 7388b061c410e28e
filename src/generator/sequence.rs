//! Every K-th value of a generator in one form, by the fastest route that its family offers.

use std::sync::Arc;

use bytemuck::{Pod, cast_slice_mut};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::Generator;
use super::family::{Family, Jump, Kernel};
use super::form::{Converter, Form};
use super::jump::{self, JumpTable};
use crate::simd::{Level, with_scratch};

/// Values that are made and reworked while they are in the nearest cache.
const BATCH: usize = 4096;

enum Route {
    /// The kernel makes the form itself.
    Direct(Box<dyn Kernel>),
    /// The kernel makes raw values.
    Converted(Box<dyn Kernel>),
    /// All raw values are made, and one in so many is kept.
    Thinned(Box<Sequence>, usize),
    Stepped,
}

/// Makes items from states. It holds no position, so all streams and threads share one.
pub(crate) struct Sequence {
    family: Arc<dyn Family>,
    form: Form,
    raw: Form,
    route: Route,
    converter: Converter,
    /// The move over the values between two items.
    gap: Option<Jump>,
    strides: JumpTable,
}

impl Sequence {
    /// Without a level, only the family's plain recurrence and its jump are used.
    pub fn new(generator: &Generator, level: Option<Level>, stride: &BigUint, form: Form) -> Self {
        let family = generator.family();
        let raw = Form::raw(family.range());
        let kernel = |form| family.kernel(level?, stride, form);
        // A preset may have doubles of its own, of which its family's kernels know nothing.
        let direct = if form == Form::Uniform && *generator.uniform_rule() != family.uniform_rule() {
            None
        } else {
            kernel(form)
        };
        let route = direct.map(Route::Direct).or_else(|| kernel(raw).map(Route::Converted));
        let route = route.unwrap_or_else(|| match stride.to_usize() {
            Some(stride @ 2..) if level.is_some() && stride as u64 <= family.jump_nanos() => {
                Route::Thinned(Box::new(Self::new(generator, level, &BigUint::one(), raw)), stride)
            }
            _ => Route::Stepped,
        });
        Self {
            family: Arc::clone(family),
            form,
            raw,
            route,
            converter: Converter::new(family.range(), generator.uniform_rule().clone(), form, level),
            gap: (!stride.is_one()).then(|| jump::forward(family, level, &(stride - 1u8))),
            strides: JumpTable::new(family, level, stride.clone()),
        }
    }

    pub fn form(&self) -> Form {
        self.form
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
        matches!(&self.route, Route::Direct(kernel) if kernel.fill_rows(state, columns, out))
    }

    /// Writes the items from the state's position on, and moves it past them.
    pub fn fill<T: Pod>(&self, state: &mut [u64], out: &mut [T]) {
        let (out, width): (&mut [u8], _) = (cast_slice_mut(out), self.form.width());
        let items = if width == 4 { out.len() / 4 } else { out.len() / 8 };
        let fast = match &self.route {
            Route::Direct(kernel) | Route::Converted(kernel) => match kernel.granule() {
                1 => items,
                granule => items - items % granule,
            },
            Route::Thinned(..) => items,
            Route::Stepped => 0,
        };
        let (head, tail) = out.split_at_mut(fast * width);
        match &self.route {
            _ if head.is_empty() => {}
            Route::Direct(kernel) => kernel.fill(state, head),
            _ if self.raw == Form::U32 => self.rework::<u32>(state, head),
            _ => self.rework::<u64>(state, head),
        }
        if !tail.is_empty() {
            self.step(state, tail);
        }
    }

    fn rework<T: Pod + Into<u64>>(&self, state: &mut [u64], out: &mut [u8]) {
        match &self.route {
            Route::Converted(kernel) => {
                let batch = BATCH.next_multiple_of(kernel.granule());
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

    fn convert<T: Pod + Into<u64>>(&self, batch: usize, out: &mut [u8], mut make: impl FnMut(&mut [T])) {
        let width = self.form.width();
        if matches!(self.form, Form::U32 | Form::U64) && width == size_of::<T>() {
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
    with_scratch(4 * BATCH, |values: &mut [T]| {
        for start in (0..total).step_by(values.len()) {
            let count = (total - start).min(values.len() as u64) as usize;
            all.fill(state, &mut values[..count]);
            let first = start.div_ceil(stride as u64);
            let kept = values[..count].iter().skip((first * stride as u64 - start) as usize).step_by(stride);
            out[first as usize..].iter_mut().zip(kept).for_each(|(out, &value)| *out = value);
        }
    });
}
