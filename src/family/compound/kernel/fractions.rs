//! Doubles of a compound of small multiplicative LCGs, such as Wichmann and Hill's, with no
//! integer in between: a component's share of item i is the fraction of `a[i] x / m`.

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;

use crate::family::compound::{Compound, WeightedComponent};
use crate::generator::family::Kernel;
use crate::generator::linear::Linear;
use crate::math::Modulus;
use crate::simd::*;

const BLOCK: usize = 1024;
/// Before its one rounding a share errs by less than m 2^-107, and it lies more than 2^-53 / m^2
/// from a tie. So up to this modulus it rounds as the quotient does.
const LARGEST_MODULUS: u128 = 1 << 18;
/// 2^-53.
const ULP: f64 = f64::EPSILON / 2.0;

pub(super) fn kernel(compound: &Compound, level: Level, stride: &BigUint) -> Option<Box<dyn Kernel>> {
    fn is_fused<S: Isa>(_: S) -> bool {
        S::FUSED
    }
    if !dispatch!(level, simd => is_fused(simd)) {
        return None;
    }
    let terms = compound.components.iter().map(|component| Term::new(component, stride));
    Some(Box::new(Fractions { level, terms: terms.collect::<Option<_>>()? }))
}

struct Term {
    m: Modulus,
    /// The multipliers that move the state by 0 to [`BLOCK`] items.
    moves: Vec<u64>,
    /// The multipliers that lead from the state to each value of a block.
    multipliers: Aligned<f64>,
}

impl Term {
    /// `None` unless the component is a small multiplicative LCG.
    fn new(component: &WeightedComponent, stride: &BigUint) -> Option<Self> {
        let [Linear::Affine { m: ..=LARGEST_MODULUS, a, c: 0, .. }] = component.family.linear()[..] else {
            return None;
        };
        let m = component.m;
        let stride = m.pow(a, stride);
        let powers = std::iter::successors(Some(1), |&power| Some(m.mul(power, stride)));
        let moves: Vec<_> = powers.take(BLOCK + 1).collect();
        let multipliers = moves[..BLOCK].iter().map(|&power| m.mul(power, a) as f64).collect();
        Some(Self { m, moves, multipliers })
    }

    /// Has `add` take each item and its share, and moves x past the block.
    #[inline(always)]
    fn run(&self, x: &mut u64, block: &mut [f64], add: impl Fn(f64, f64) -> f64) {
        // x / m in two parts. The first is a multiple of 2^-53, so the fraction of its product is exact.
        let (whole, rest) = self.m.div_rem(u128::from(*x) << 53);
        let high = whole as f64 * ULP;
        let low = rest as f64 / (self.m.max() + 1) as f64 * ULP;
        *x = self.m.mul(*x, self.moves[block.len()]);
        for (sum, &a) in block.iter_mut().zip(&self.multipliers[..]) {
            let fraction = a.mul_add(high, -(a * high).floor());
            let share = a.mul_add(low, fraction);
            *sum = add(*sum, share);
        }
    }
}

struct Fractions {
    level: Level,
    terms: Vec<Term>,
}

impl Fractions {
    #[inline(always)]
    fn run(&self, state: &mut [u64], out: &mut [f64]) {
        for block in out.chunks_mut(BLOCK) {
            for (index, (term, x)) in self.terms.iter().zip(&mut *state).enumerate() {
                if index == 0 {
                    term.run(x, block, |_, share| share);
                } else if index + 1 < self.terms.len() {
                    term.run(x, block, |sum, share| sum + share);
                } else {
                    term.run(x, block, |sum, share| (sum + share).fract());
                }
            }
        }
    }
}

impl Kernel for Fractions {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, _simd => self.run(state, cast_slice_mut(out)));
    }
}
