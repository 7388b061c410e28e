//! What `mrg.wgsl` and `cmrg.wgsl` need from the host.

use num_bigint::BigUint;

use super::Mrg;
use super::recurrence::Recurrence;
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work, is_wide, modular, product_work};
use crate::math::polynomial::Ring;

/// The highest order whose step, and whose row of a jump, is written out.
const MOST_UNROLLED: u32 = 8;
/// The most rows of a jump that are written out. Their code grows with the square of the order.
const MOST_UNROLLED_ROWS: u32 = 3;

pub(super) fn of(mrg: &Mrg) -> Shader {
    let order = mrg.components().map(Recurrence::order).fold(1, usize::max);
    let moduli: Vec<_> = mrg.components().map(Recurrence::modulus).collect();
    let layouts: Vec<_> = mrg.components().map(|component| MatrixLayout::new(component, order)).collect();
    let order = order as u32;
    let is_short = order <= MOST_UNROLLED;
    let terms = order.min(MOST_UNROLLED);
    let rounds = order.div_ceil(terms);
    let taps: Vec<_> = layouts.iter().flat_map(MatrixLayout::taps).collect();
    let live_taps = taps.iter().filter(|&&tap| tap != 0).count() as u32;
    let small_taps: Option<Vec<_>> = layouts.iter().map(MatrixLayout::small_taps).collect();
    let step = match small_taps.filter(|_| is_short) {
        Some(taps) => Wgsl::default().constant("TAPS", taps.concat()).file(wgsl!("families/mrg_small_taps")),
        None => Wgsl::default().constant("TAPS", taps).file(wgsl!("families/mrg_any_taps")),
    };
    let source = modular(&moduli)
        .unrolled_bound("PARTS", layouts.len() as u32)
        .bound("ORDER", order, is_short)
        .bound("ROWS", order, order <= MOST_UNROLLED_ROWS)
        .unrolled_bound("MOVED_ROWS", if is_short { order - 1 } else { 0 })
        .bound("ROUNDS", rounds, rounds == 1)
        .unrolled_bound("TERMS", terms)
        .file(wgsl!("families/mrg"))
        .append(&step)
        .append(&value_source(mrg));

    let rows = layouts.len() as u32 * order;
    let value = Work { trips: 2 * rows + 2, products: live_taps * product_work(&moduli) };
    let jump = Work { trips: rows * (rounds + 2), products: rows * order * product_work(&moduli) };
    let advance = Advance::BySteps { anchor_words: rows * if is_wide(&moduli) { 2 } else { 1 } };
    let layouts = layouts.into_iter().map(|layout| Box::new(layout) as _).collect();
    Shader { layouts, source, advance, cost: Cost { value, jump, batch: None } }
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

    /// The taps with the sign that makes them smallest, if they suit `mrg_small_taps.wgsl`.
    fn small_taps(&self) -> Option<Vec<i32>> {
        let modulus = self.ring.modulus();
        let m = u32::try_from(modulus.get()).ok().filter(|_| !modulus.is_power_of_two())?;
        let signed =
            |tap: u64| (if tap > (m / 2).into() { tap as i64 - i64::from(m) } else { tap as i64 }) as i32;
        let taps: Vec<_> = self.taps().map(signed).collect();
        let sizes: u64 = taps.iter().map(|tap| u64::from(tap.unsigned_abs())).sum();
        (sizes < 1 << 31).then_some(taps)
    }
}

impl TableLayout for MatrixLayout {
    /// Column j is the state j steps on.
    fn state(&self, state: &[u64]) -> Vec<u64> {
        let order = self.a.len();
        let mut values = vec![0; order - self.own_order];
        values.extend(state);
        for _ in 1..order {
            values.push(self.ring.next(&values));
        }
        values.windows(order).flatten().copied().collect()
    }

    /// Column j is z^j times z^distance, which is row j of the jump of a state.
    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let columns = self.ring.jump_rows(self.ring.z_power(distance));
        (0..columns.len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect()
    }

    fn state_jump(&self, distance: &BigUint) -> Vec<u64> {
        self.ring.jump_rows(self.ring.z_power(distance)).concat()
    }

    fn generator_words(&self) -> Option<usize> {
        Some(self.own_order)
    }
}
