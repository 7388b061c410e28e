//! The recurrence x[n] = x[n-r] op x[n-s] mod 2^bits, and its jump.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::error::{Result, refuse};
use crate::generator::family::{Jump, State};
use crate::math::polynomial::Ring;
use crate::math::{Modulus, gf2};
use crate::simd::Level;
use crate::spec::named;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Add,
    Sub,
    Mul,
    Xor,
}

named!(Op, "op": Add = "add", Sub = "sub", Mul = "mul", Xor = "xor");

impl Op {
    #[inline(always)]
    pub fn apply(self, far: u64, near: u64) -> u64 {
        match self {
            Self::Add => far.wrapping_add(near),
            Self::Sub => far.wrapping_sub(near),
            Self::Mul => far.wrapping_mul(near),
            Self::Xor => far ^ near,
        }
    }
}

/// A state starts with the last r words as a ring and the place of the oldest. What follows
/// them is left alone.
#[derive(Clone, Copy, Debug)]
pub(super) struct Table {
    pub r: usize,
    pub s: usize,
    pub op: Op,
    pub bits: u32,
}

impl Table {
    #[inline(always)]
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The right-hand side of the recurrence for a sequence called `x`.
    pub fn terms(self, x: char) -> String {
        let sign = match self.op {
            Op::Add => "+",
            Op::Sub => "-",
            Op::Mul => "*",
            Op::Xor => "xor",
        };
        format!("{x}[n-{}] {sign} {x}[n-{}]", self.r, self.s)
    }

    #[inline(always)]
    pub fn step(self, state: &mut [u64]) -> u64 {
        self.step_less(state, 0)
    }

    /// A step whose word is lessened before it enters the table.
    #[inline(always)]
    pub fn step_less(self, state: &mut [u64], less: u64) -> u64 {
        let oldest = state[self.r] as usize;
        let word = self.op.apply(state[oldest], state[self.near(oldest)]).wrapping_sub(less) & self.mask();
        state[oldest] = word;
        state[self.r] = self.wrapped(oldest + 1) as u64;
        word
    }

    /// A step for each item, in runs within which neither lag wraps round the ring.
    pub fn fill(self, state: &mut [u64], mut out: &mut [u64]) {
        while !out.is_empty() {
            let oldest = state[self.r] as usize;
            let near = self.near(oldest);
            let (run, rest) = out.split_at_mut(out.len().min(self.r - oldest.max(near)));
            for (i, out) in run.iter_mut().enumerate() {
                *out = self.op.apply(state[oldest + i], state[near + i]) & self.mask();
                state[oldest + i] = *out;
            }
            state[self.r] = self.wrapped(oldest + run.len()) as u64;
            out = rest;
        }
    }

    #[inline(always)]
    fn near(self, oldest: usize) -> usize {
        self.wrapped(oldest + self.r - self.s)
    }

    #[inline(always)]
    fn wrapped(self, place: usize) -> usize {
        if place < self.r { place } else { place - self.r }
    }

    /// Turns the ring so that the oldest word is first, and lends the words.
    pub fn words(self, state: &mut [u64]) -> &mut [u64] {
        let oldest = std::mem::take(&mut state[self.r]) as usize;
        state[..self.r].rotate_left(oldest);
        &mut state[..self.r]
    }

    /// The state for raw words: the table, oldest first, and any that follow it.
    pub fn import(self, mut raw: Vec<u64>) -> State {
        raw.insert(self.r, 0);
        raw
    }

    pub fn export(self, state: &[u64]) -> Vec<BigUint> {
        let mut raw = state.to_vec();
        self.words(&mut raw);
        raw.remove(self.r);
        raw.into_iter().map(BigUint::from).collect()
    }

    /// Refuses words from which the recurrence gets stuck.
    pub fn check(self, words: &[u64]) -> Result<()> {
        let stuck = u64::from(self.op == Op::Mul);
        if let (Op::Mul, Some(place)) = (self.op, words.iter().position(|word| word.is_multiple_of(2))) {
            refuse!(
                "word {} of the state is even, which drives the products to 0; all must be odd",
                place + 1
            );
        }
        if words.iter().all(|&word| word == stuck) {
            refuse!("the table is stuck at {stuck}; at least one of its {} words must differ", self.r);
        }
        Ok(())
    }

    /// What is wrong with words in which some bits are idle, as those never come alive.
    pub fn doubt(self, words: &[u64]) -> Option<String> {
        let used = words.iter().fold(0, |all, word| all | word);
        match self.op {
            Op::Add | Op::Sub if used % 2 == 0 => Some(
                "every word of the table is even, so its lowest bit stays 0 and the period is shorter; make one odd"
                    .into(),
            ),
            Op::Mul if self.bits > 3 && words.iter().all(|word| matches!(word % 8, 1 | 7)) => Some(
                "every word of the table is 1 or 7 mod 8, so the period is shorter; make one 3 or 5 mod 8".into(),
            ),
            Op::Xor if used != self.mask() => {
                Some(format!("bit {} is 0 in every word of the table, so it stays 0", used.trailing_ones()))
            }
            _ => None,
        }
    }

    /// The linear recurrence behind the table: for products, that of their logarithms.
    pub fn linear(self) -> Self {
        if self.op == Op::Mul { Self { op: Op::Add, ..self } } else { self }
    }

    /// The ring of [`Self::linear`], for any operation but xor.
    pub fn ring(self) -> Ring {
        let m = Modulus::new(1 << self.bits);
        let mut a = vec![0; self.r];
        (a[self.r - 1], a[self.s - 1]) = (1, if self.op == Op::Sub { m.max() } else { 1 });
        Ring::new(m, &a)
    }

    /// The move by a distance of either sign.
    pub fn jump(self, level: Option<Level>, distance: &BigInt) -> Jump {
        if self.op == Op::Xor {
            return self.xor_jump(distance);
        }
        let ring = self.ring().on(level);
        let power = ring.signed_z_power(distance).expect("the oldest word's coefficient is 1");
        Box::new(move |state| {
            let words = self.words(state);
            let moved = self.map_linearly(words, |words| {
                let mut words = words.to_vec();
                ring.advance(&power, &mut words);
                words
            });
            words.copy_from_slice(&moved);
        })
    }

    /// Each bit of the words is a sequence over GF(2), and one power of z moves them all.
    fn xor_jump(self, distance: &BigInt) -> Jump {
        let ring = gf2::Ring::new(gf2::Polynomial::new([1]).times(&[self.r, self.r - self.s, 0]));
        let windows = gf2::Windows::new(&match distance.is_negative() {
            true => ring.inverse_z_power(distance.magnitude()),
            false => ring.z_power(distance.magnitude()),
        });
        Box::new(move |state| {
            let mut history = self.words(state).to_vec();
            history.resize(self.r + windows.reach(), 0);
            self.fill(state, &mut history[self.r..]);
            windows.sum(&history, self.words(state));
        })
    }

    pub fn jump_nanos(self) -> u64 {
        let r = self.r as u64;
        let product = 200 + 20 * r + 3 * r * r.isqrt() * if self.bits > 32 { 3 } else { 1 };
        match self.op {
            Op::Add | Op::Sub => product,
            Op::Mul => 2 * product + 3 * r * u64::from(self.bits),
            Op::Xor => (r + 16) * (r / 8 + 256) / 4,
        }
    }

    /// Applies a map that is linear over [`Self::ring`]. An odd word is (-1)^i 5^j, so products
    /// are sums of the i and of the j.
    pub fn map_linearly(self, words: &[u64], map: impl Fn(&[u64]) -> Vec<u64>) -> Vec<u64> {
        if self.op != Op::Mul {
            return map(words);
        }
        let [signs, logarithms] = self.logarithms(words).map(|exponents| map(&exponents));
        let mut words: Vec<_> = signs.iter().map(|i| if i % 2 == 1 { u64::MAX } else { 1 }).collect();
        for (k, power) in self.powers_of_five() {
            for (word, j) in words.iter_mut().zip(&logarithms) {
                *word = word.wrapping_mul(factor_if(j >> k & 1, power));
            }
        }
        words.iter().map(|word| word & self.mask()).collect()
    }

    /// The i and the j of odd words, the j mod 2^(bits-2).
    pub fn logarithms(self, words: &[u64]) -> [Vec<u64>; 2] {
        let signs = words.iter().map(|word| word >> 1 & 1).collect();
        let mut rests: Vec<_> =
            words.iter().map(|&x| if x % 4 == 3 { x.wrapping_neg() } else { x }).collect();
        // 5^(2^k) is 1 + 2^(k+2) mod 2^(k+3), so it clears bit k + 2 and keeps those below.
        let mut logarithms = vec![0u64; words.len()];
        for (k, power) in self.powers_of_five() {
            for (rest, j) in rests.iter_mut().zip(&mut logarithms) {
                let bit = *rest >> (k + 2) & 1;
                *rest = rest.wrapping_mul(factor_if(bit, power));
                *j = j.wrapping_sub(bit << k) & (self.mask() >> 2);
            }
        }
        [signs, logarithms]
    }

    /// Each k with 5^(2^k), while that is not 1 mod 2^bits.
    fn powers_of_five(self) -> impl Iterator<Item = (u32, u64)> {
        (0..self.bits - 2).zip(std::iter::successors(Some(5u64), |power| Some(power.wrapping_mul(*power))))
    }
}

/// `factor` for a bit of 1, and 1 for a bit of 0, without a branch to mispredict.
#[inline(always)]
fn factor_if(bit: u64, factor: u64) -> u64 {
    std::hint::select_unpredictable(bit == 1, factor, 1)
}
