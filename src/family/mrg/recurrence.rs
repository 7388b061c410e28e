//! One linear recurrence over Z/m.

use num_bigint::{BigInt, BigUint};

use crate::error::{Result, refuse};
use crate::generator::family::State;
use crate::generator::kernel::linear::StridedRecurrence;
use crate::generator::linear::Linear;
use crate::generator::{parameter, seed};
use crate::math::polynomial::Ring;
use crate::math::{Matrix, Modulus};
use crate::spec::Spec;

pub(super) struct Recurrence {
    /// The newest value's coefficient first.
    pub a: Vec<u64>,
    pub ring: Ring,
}

impl Recurrence {
    /// With the coefficients listed under `key`.
    pub fn new(spec: &Spec, m: &BigInt, key: &str) -> Result<Self> {
        let modulus = parameter::modulus(spec, m)?;
        let order = spec.require(key)?.split('/').count();
        if order > Matrix::MAX_ORDER {
            refuse!("{key} of {} has {order} coefficients; the limit is {}", spec.name, Matrix::MAX_ORDER);
        }
        let a: Vec<_> = spec.integers(key)?.iter().map(|a| modulus.reduce(a)).collect();
        if a[order - 1] == 0 {
            refuse!("the last coefficient in {key} of {} is 0 mod m; leave it out", spec.name);
        }
        Ok(Self { ring: Ring::new(modulus, &a), a })
    }

    pub fn modulus(&self) -> Modulus {
        self.ring.modulus()
    }

    pub fn order(&self) -> usize {
        self.a.len()
    }

    /// m^k - 1.
    pub fn nonzero_states(&self) -> BigUint {
        BigUint::from(self.modulus().get()).pow(self.order() as u32) - 1u8
    }

    #[inline]
    pub fn step(&self, state: &mut [u64]) -> u64 {
        let next = self.ring.next(state);
        // Each word moves down a place, and the oldest drops out.
        let mut newer = next;
        for word in state.iter_mut().rev() {
            std::mem::swap(word, &mut newer);
        }
        next
    }

    /// The move by `distance`; `None` if that is backwards and the recurrence cannot be undone.
    pub fn matrix(&self, distance: &BigInt) -> Option<Matrix> {
        let rows = self.ring.jump_rows(self.ring.signed_z_power(distance)?);
        Some(Matrix::from_rows(self.modulus(), &rows))
    }

    pub fn strided(&self, stride: &BigUint) -> StridedRecurrence {
        let stride = self.matrix(&stride.clone().into()).expect("the move is forwards");
        StridedRecurrence { value: self.a.iter().rev().copied().collect(), stride }
    }

    /// Whether every state lies on its cycle.
    pub fn is_reversible(&self) -> bool {
        self.modulus().inverse(self.a[self.order() - 1]).is_some()
    }

    /// Steps after which any state is on its cycle: k for each time that a prime divides m.
    pub fn settling_steps(&self) -> usize {
        if self.is_reversible() { 0 } else { 64 * self.order() }
    }

    pub fn bounds(&self) -> Vec<BigUint> {
        vec![self.modulus().get().into(); self.order()]
    }

    pub fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        let mut later = state.clone();
        for _ in 0..self.settling_steps() {
            self.step(&mut later);
        }
        let next = self.ring.next(&later);
        if later.iter().all(|&word| word == next) {
            refuse!("from this state the recurrence mod {} gets stuck at {next}", self.modulus().get());
        }
        Ok(state)
    }

    pub fn describe(&self, name: char) -> String {
        let m = self.modulus();
        let mut terms = String::new();
        for (lag, &a) in (1..).zip(&self.a).filter(|&(_, &a)| a != 0) {
            let (sign, size) = if a > m.max() / 2 + 1 { ('-', m.sub(0, a)) } else { ('+', a) };
            terms += &format!(" {sign} {size} {name}[n-{lag}]");
        }
        let sum = terms.strip_prefix(" +").unwrap_or(&terms);
        format!("{name}[n] ={sum} mod {}", m.get())
    }

    pub fn linear(&self) -> Linear {
        Linear::Recursive { m: self.modulus().get(), a: self.a.clone() }
    }
}
