//! What `mrg.wgsl` and `cmrg.wgsl` need from the host.

use num_bigint::BigUint;

use super::Mrg;
use super::recurrence::Recurrence;
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work, is_wide, modular, product_work};
use crate::math::polynomial::Ring;

/// The highest order whose step, and whose row of a jump, is written out.
const MOST_UNROLLED: u32 = 8;
/// The same for all rows of a jump, whose code grows with the square of the order.
const MOST_UNROLLED_ROWS: u32 = 3;

pub(super) fn of(mrg: &Mrg) -> Shader {
    let order = mrg.components().map(Recurrence::order).fold(1, usize::max);
    let moduli: Vec<_> = mrg.components().map(Recurrence::modulus).collect();
    let layouts: Vec<_> = mrg.components().map(|component| MatrixLayout::new(component, order)).collect();
    let order = order as u32;
    let terms = order.min(MOST_UNROLLED);
    let rounds = order.div_ceil(terms);
    let taps: Vec<_> = layouts.iter().flat_map(MatrixLayout::taps).collect();
    let live_taps = taps.iter().filter(|&&tap| tap != 0).count() as u32;
    let source = modular(&moduli, true)
        .bound("ORDER", order, MOST_UNROLLED)
        .bound("ROWS", order, MOST_UNROLLED_ROWS)
        .bound("ROUNDS", rounds, 1)
        .unrolled_bound("TERMS", terms)
        .constant("TAPS", taps)
        .file(wgsl!("families/mrg"))
        .append(&value_source(mrg));

    let rows = layouts.len() as u32 * order;
    let value = Work { trips: rows + 2, products: live_taps * product_work(&moduli) };
    let jump = Work { trips: rows * (rounds + 2), products: rows * order * product_work(&moduli) };
    let cost = Cost { value, jump, batch: 1 };
    let layouts = layouts.into_iter().map(|layout| Box::new(layout) as _).collect();
    Shader { layouts, source, advance: Advance::BySteps, cost, anchor_words: None }.anchored(is_wide(&moduli))
}

/// Makes a value of the components' new words.
fn value_source(mrg: &Mrg) -> Wgsl {
    let Some(y) = &mrg.y else {
        return Wgsl::default().constant("WEIGHTS", vec![1u64]).file(wgsl!("sum"));
    };
    let second_is_larger = y.modulus().get() > mrg.x.modulus().get();
    Wgsl::default().constant("SECOND_IS_LARGER", second_is_larger).file(wgsl!("families/cmrg"))
}

/// A component, lengthened with zero coefficients to the order of the longest.
struct MatrixLayout {
    ring: Ring,
    a: Vec<u64>,
    own_order: usize,
}

impl MatrixLayout {
    fn new(component: &Recurrence, order: usize) -> Self {
        let mut a = component.a.clone();
        a.resize(order, 0);
        Self { ring: Ring::new(component.modulus(), &a), a, own_order: component.order() }
    }

    /// The coefficients, that of the oldest value first.
    fn taps(&self) -> impl Iterator<Item = u64> {
        self.a.iter().rev().copied()
    }
}

impl TableLayout for MatrixLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        let padding = vec![0; self.a.len() - self.own_order];
        [&padding, state].concat()
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        self.ring.jump_rows(self.ring.z_power(distance)).concat()
    }

    fn generator_words(&self) -> Option<usize> {
        Some(self.own_order)
    }
}
