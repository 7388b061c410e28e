//! The map y -> a / y + b on the projective line over a field: its powers, order and logarithms.
//!
//! In the ring F[t] / (t^2 - b t - a), let the point y be the element y t + a, up to a factor from
//! F. The map is then multiplication by t. The point 0 is 1, infinity is t, and b is t^2.

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::factor::{cycle_length, factor_word};
use super::field::Field;

/// A logarithm is sought among this many candidates at most, which takes some tenths of a second.
const REACH: u64 = 1 << 43;
/// The most that are kept in a table meanwhile: 19 MiB.
const MOST_BABY_STEPS: u64 = (1 << 19) - 1;
/// Giant steps that are made before any is looked up, so that their cache misses overlap.
const BATCH: usize = 1024;

/// The element u t + v of the ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub u: u64,
    pub v: u64,
}

impl Element {
    const ONE: Self = Self { u: 0, v: 1 };
    pub const T: Self = Self { u: 1, v: 0 };

    /// Whether it is the point 0, or as a map the identity.
    pub fn is_scalar(self) -> bool {
        self.u == 0
    }
}

/// The roots of t^2 - b t - a. Those in the field are the fixed points of the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Roots {
    /// None in the field: the order divides its size plus 1.
    Conjugate,
    /// Two: the order divides its size less 1.
    Distinct,
    /// One: the order is its characteristic.
    Repeated,
}

/// How many times the map is applied to a point before it gives 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Logarithm {
    Exactly(u64),
    /// The orbit holds 0, but too far on to be found.
    AtLeast(u64),
    Never,
}

/// The map, for a other than 0.
#[derive(Clone)]
pub(crate) struct Mobius<F> {
    pub field: F,
    pub a: u64,
    pub b: u64,
    pub roots: Roots,
    /// The length of every orbit but those of the fixed points: at least 2.
    pub order: u64,
    /// Its prime factors, rising, each as often as it divides.
    primes: Vec<u64>,
}

impl<F: Field> Mobius<F> {
    pub fn new(field: F, a: u64, b: u64) -> Self {
        let size = field.size();
        let map = Self { field, a, b, roots: Roots::Conjugate, order: 0, primes: Vec::new() };
        // Frobenius's map fixes the roots that lie in the field.
        let (roots, multiple) = match map.power(size) {
            Element::T => (Roots::Distinct, size - 1),
            image if image.is_scalar() => (Roots::Repeated, size),
            _ => (Roots::Conjugate, size + 1),
        };
        let word = |n: &BigUint| n.to_u64().expect("it divides a word");
        let factors = factor_word(multiple.into());
        let order = word(&cycle_length(&factors, |n| map.power(word(n)).is_scalar()));
        let mut primes = Vec::new();
        let mut rest = order;
        for prime in factors.keys().map(word) {
            while rest.is_multiple_of(prime) {
                primes.push(prime);
                rest /= prime;
            }
        }
        Self { roots, order, primes, ..map }
    }

    pub fn point(&self, y: u64) -> Element {
        Element { u: y, v: self.a }
    }

    /// The y of a point other than infinity.
    pub fn coordinate(&self, z: Element) -> u64 {
        self.field.mul(self.field.mul(self.a, z.u), self.field.inv(z.v))
    }

    pub fn mul(&self, x: Element, y: Element) -> Element {
        let field = &self.field;
        // The product is top t^2 + middle t + x.v y.v, and t^2 is b t + a.
        let top = field.mul(x.u, y.u);
        let middle = field.add(field.mul(x.u, y.v), field.mul(x.v, y.u));
        Element {
            u: field.add(middle, field.mul(top, self.b)),
            v: field.add(field.mul(x.v, y.v), field.mul(top, self.a)),
        }
    }

    /// The map n times over.
    pub fn power(&self, n: u64) -> Element {
        self.raise(Element::T, n)
    }

    fn raise(&self, z: Element, n: u64) -> Element {
        let mut power = Element::ONE;
        for bit in (0..u64::BITS - n.leading_zeros()).rev() {
            power = self.mul(power, power);
            if n >> bit & 1 == 1 {
                power = self.mul(power, z);
            }
        }
        power
    }

    /// z times its conjugate. It is 0 at the fixed points alone.
    pub fn norm(&self, Element { u, v }: Element) -> u64 {
        let field = &self.field;
        // v (v + u b) - a u^2.
        let v_terms = field.mul(v, field.add(v, field.mul(u, self.b)));
        let u_term = field.mul(self.a, field.mul(u, u));
        field.sub(v_terms, u_term)
    }

    /// Whether [`Self::logarithm`] is always exact.
    pub fn has_easy_logarithms(&self) -> bool {
        self.roots == Roots::Repeated || self.primes.iter().all(|&prime| prime <= REACH)
    }

    /// The least that an inexact logarithm rules out.
    pub fn horizon(&self) -> u64 {
        self.primes.iter().rev().skip(1).product::<u64>().saturating_mul(REACH)
    }

    /// The steps from z, which is not a fixed point, to 0.
    pub fn logarithm(&self, z: Element) -> Logarithm {
        let field = &self.field;
        if self.order == 2 {
            return if z.is_scalar() {
                Logarithm::Exactly(0)
            } else if z.v == 0 {
                Logarithm::Exactly(1)
            } else {
                Logarithm::Never
            };
        }
        if self.roots == Roots::Repeated {
            // The field is an odd prime's, and with the root r = b / 2 each step adds 1 to y / (y - r).
            let numerator = field.sub(0, field.mul(self.b, z.u));
            let steps = field.mul(numerator, field.inv(self.trace(z)));
            return Logarithm::Exactly(steps);
        }
        // The group is cyclic, so it has but one subgroup of this order.
        if !self.raise(z, self.order).is_scalar() {
            return Logarithm::Never;
        }
        // Pohlig and Hellman: a digit for each prime. Only the last can be beyond reach.
        let mut steps = 0;
        let mut place = 1;
        for &prime in &self.primes {
            let rest = self.mul(z, self.power(steps));
            let in_subgroup = self.raise(rest, self.order / place / prime);
            let generator = self.power(self.order / prime);
            let Some(digit) = self.search(in_subgroup, generator, prime) else {
                return Logarithm::AtLeast(self.horizon());
            };
            steps += digit * place;
            place *= prime;
        }
        Logarithm::Exactly(steps)
    }

    /// The j for which z g^j is scalar, where g has the given order. It is sure to be found if it
    /// is within [`REACH`].
    ///
    /// Shanks's baby and giant steps. A fingerprint does not tell a point from its inverse, so a
    /// giant step that matches baby step i is i steps from the answer, on one side or the other.
    fn search(&self, z: Element, g: Element, order: u64) -> Option<u64> {
        let babies = (order / 2).isqrt().min(MOST_BABY_STEPS);
        let baby_steps = BabySteps::new(self.fingerprints(Element::ONE, g), babies as usize + 1);
        let stride = 2 * babies + 1;
        let giants = order.min(REACH) / stride + 2;
        let mut prints = self.fingerprints(z, self.raise(g, stride)).take(giants as usize);
        for first in (0..giants).step_by(BATCH) {
            let batch: Vec<_> = prints.by_ref().take(BATCH).collect();
            for (giant, print) in (first..).zip(batch) {
                let Some(baby) = baby_steps.get(print) else { continue };
                let at = giant * stride;
                let before = if at >= baby { at - baby } else { order - (baby - at) };
                for j in [before, at + baby] {
                    if self.mul(z, self.raise(g, j)).is_scalar() {
                        return Some(j % order);
                    }
                }
            }
        }
        None
    }

    /// For z, z g, z g^2, .., the trace of the point over its conjugate, which it shares with its
    /// inverse alone. These traces form a Lucas sequence, so each costs one product and no inverse.
    fn fingerprints(&self, z: Element, g: Element) -> impl Iterator<Item = u64> {
        let field = &self.field;
        let print = |z| field.mul(self.trace(self.mul(z, z)), field.inv(self.norm(z)));
        let factor = print(g);
        let mut older = print(z);
        let mut newer = print(self.mul(z, g));
        std::iter::repeat_with(move || {
            let current = older;
            (older, newer) = (newer, field.sub(field.mul(factor, newer), older));
            current
        })
    }

    /// z plus its conjugate.
    fn trace(&self, Element { u, v }: Element) -> u64 {
        self.field.add(self.field.mul(u, self.b), self.field.add(v, v))
    }
}

/// The baby steps by their fingerprints.
struct BabySteps {
    steps: HashMap<u64, u64>,
    /// A bit for each low end of a fingerprint. It turns away 31 strangers in 32.
    filter: Vec<u64>,
}

impl BabySteps {
    fn new(prints: impl Iterator<Item = u64>, count: usize) -> Self {
        let filter = vec![0; count.div_ceil(2).next_power_of_two()];
        let mut table = Self { steps: HashMap::with_capacity(count), filter };
        for (step, print) in (0..).zip(prints.take(count)) {
            let (word, bit) = table.slot(print);
            table.filter[word] |= bit;
            table.steps.insert(print, step);
        }
        table
    }

    #[inline]
    fn slot(&self, print: u64) -> (usize, u64) {
        let word = (print / 64) as usize & (self.filter.len() - 1);
        (word, 1 << (print % 64))
    }

    #[inline]
    fn get(&self, print: u64) -> Option<u64> {
        let (word, bit) = self.slot(print);
        if self.filter[word] & bit == 0 { None } else { self.steps.get(&print).copied() }
    }
}
