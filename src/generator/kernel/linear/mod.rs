//! The kernel of every generator that is linear over Z/m: a table times the state.
//!
//! Each of the next hundred or so items is a fixed linear form of the present state, whatever the
//! stride, so lanes wait on nothing and stores are contiguous. The state's own move is a few more
//! such value types. For m up to 2^32 all of it is exact in doubles.

mod finish;
mod narrow;
mod sparse;
mod table;
mod wide;

use self::finish::Finish;
use self::narrow::Narrow;
use self::wide::Wide;
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::math::{Matrix, Modulus};
use crate::simd::Level;

/// One linear recurrence, read at some stride.
pub(crate) struct StridedRecurrence {
    /// The value at the state's position is this row times the state.
    pub value: Vec<u64>,
    /// The move from one item to the next.
    pub stride: Matrix,
}

impl StridedRecurrence {
    fn modulus(&self) -> Modulus {
        self.stride.modulus()
    }

    /// The middle of its residues. A sum is reduced to the residue nearest 0, so it is first moved
    /// by this.
    fn middle(&self) -> f64 {
        self.modulus().max() as f64 / 2.0
    }

    /// The rows that give the items from the state's position on.
    fn rows(&self) -> impl Iterator<Item = Vec<u64>> {
        std::iter::successors(Some(self.value.clone()), |row| Some(self.stride.after(row)))
    }

    /// The moves by 1, 2, 4, .., `block` items.
    fn moves(&self, block: usize) -> impl Iterator<Item = Matrix> {
        let squares = std::iter::successors(Some(self.stride.clone()), |matrix| Some(matrix.squared()));
        squares.take(block.ilog2() as usize + 1)
    }
}

/// The kernel for the values of x alone, or with `y` for (x - y) mod m1 with m1 in place of 0. The
/// state is x's words, then y's.
pub(crate) fn kernel(
    level: Level,
    value_type: ValueType,
    x: StridedRecurrence,
    y: Option<StridedRecurrence>,
) -> Option<Box<dyn Kernel>> {
    let range = x.modulus().get() + u128::from(y.is_some());
    let is_wide = range > 1 << 32 || y.as_ref().is_some_and(|y| !y.modulus().is_narrow());
    if is_wide {
        if value_type != ValueType::raw(range) {
            return None;
        }
        return Some(Box::new(Wide::new(value_type, &x, y.as_ref())));
    }
    let finish = Finish::new(value_type, range, y.is_some())?;
    let narrow = Narrow::new(level, finish, &x, y.as_ref());
    Some(match &y {
        Some(y) => sparse::around(narrow, &x, y),
        None => Box::new(narrow),
    })
}
