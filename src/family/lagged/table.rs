//! The recurrence x[n] = x[n-r] op x[n-s] mod 2^bits, and its state.

use num_bigint::BigUint;

use crate::error::{Result, refuse};
use crate::generator::family::State;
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
pub(super) struct LagTable {
    pub r: usize,
    pub s: usize,
    pub op: Op,
    pub bits: u32,
}

impl LagTable {
    #[inline(always)]
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The words of a state that are the table's.
    #[inline(always)]
    pub const fn state_words(self) -> usize {
        self.r + 1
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
        let combined = self.op.apply(state[oldest], state[self.near(oldest)]);
        let word = combined.wrapping_sub(less) & self.mask();
        state[oldest] = word;
        state[self.r] = self.wrapped(oldest + 1) as u64;
        word
    }

    /// A step for each item, in runs within which neither lag wraps round the ring.
    pub fn fill(self, state: &mut [u64], mut out: &mut [u64]) {
        while !out.is_empty() {
            let oldest = state[self.r] as usize;
            let near = self.near(oldest);
            let before_wrap = self.r - oldest.max(near);
            let (run, rest) = out.split_at_mut(out.len().min(before_wrap));
            for (i, out) in run.iter_mut().enumerate() {
                *out = self.op.apply(state[oldest + i], state[near + i]) & self.mask();
                state[oldest + i] = *out;
            }
            state[self.r] = self.wrapped(oldest + run.len()) as u64;
            out = rest;
        }
    }

    /// The place of x[n-s], given that of x[n-r].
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
        if self.op == Op::Mul
            && let Some(place) = words.iter().position(|word| word.is_multiple_of(2))
        {
            refuse!(
                "word {} of the state is even, which drives the products to 0; all must be odd",
                place + 1
            );
        }
        let stuck = u64::from(self.op == Op::Mul);
        if words.iter().all(|&word| word == stuck) {
            refuse!("the table is stuck at {stuck}; at least one of its {} words must differ", self.r);
        }
        Ok(())
    }

    /// What is wrong with words in which some bits are idle, as those never come alive.
    pub fn flaw(self, words: &[u64]) -> Option<String> {
        let used = words.iter().fold(0, |all, word| all | word);
        match self.op {
            Op::Add | Op::Sub if used % 2 == 0 => Some(
                "every word of the table is even, so its lowest bit stays 0 and the period is shorter; make one odd"
                    .into(),
            ),
            Op::Mul if self.bits > 3 && words.iter().all(|word| matches!(word % 8, 1 | 7)) => Some(
                "every word of the table is 1 or 7 mod 8, so the period is shorter; make one 3 or 5 mod 8".into(),
            ),
            // Most seeds leave a bit of a shorter table idle.
            Op::Xor if used != self.mask() && self.r >= 8 => {
                Some(format!("bit {} is 0 in every word of the table, so it stays 0", used.trailing_ones()))
            }
            Op::Xor => {
                // A random table has so low a rank about once in 2 to the power of this product.
                let rank = rank_over_gf2(words);
                ((self.r - rank) * (self.bits as usize - rank) >= 24).then(|| {
                    format!("the words of the table are linearly dependent, so it makes only 2^{rank} different values")
                })
            }
            _ => None,
        }
    }
}

fn rank_over_gf2(words: &[u64]) -> usize {
    let mut basis: Vec<u64> = Vec::new();
    for &word in words {
        // Each word of the basis clears its own highest bit.
        let rest = basis.iter().fold(word, |rest, known| rest.min(rest ^ known));
        if rest != 0 {
            basis.push(rest);
        }
    }
    basis.len()
}
