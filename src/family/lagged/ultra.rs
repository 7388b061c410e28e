//! Marsaglia's ULTRA as on the Diehard CD: a multiplicative table plus a multiply-with-carry.

use bytemuck::cast_slice_mut;
use num_bigint::{BigInt, BigUint};

use super::table::{Op, Table};
use super::theory;
use super::window::Window;
use crate::error::{Result, refuse};
use crate::family::lcg::{self, Affine};
use crate::family::mwc::HalfMwc;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::Period;
use crate::generator::seed::{self, Seeding};
use crate::generator::splitmix::SplitMix;
use crate::math::Modulus;
use crate::simd::{Level, dispatch, with_scratch};
use crate::spec::Spec;

/// The CD's help gives the lags as 99 and 33. Its program has these.
const TABLE: Table = Table { r: 97, s: 31, op: Op::Mul, bits: 32 };
const MWC: HalfMwc = HalfMwc(30903);
const SEEDERS: [HalfMwc; 4] = [HalfMwc(18273), HalfMwc(23163), HalfMwc(24984), HalfMwc(28854)];

/// The place of the multiply-with-carry's word in the state, just after the table's part.
const Y: usize = TABLE.r + 1;
/// The place of two products that are used before the table's own, with 0 for one that has been.
const PENDING: usize = Y + 1;

pub(super) const SEEDING: Seeding = Seeding {
    summary: "four seeds as on the Diehard CD, or one that gives four through SplitMix64",
    apply: |family, seed| match seed.numbers.len() {
        1 => {
            let bounds = vec![BigUint::from(1u64 << 32); 4];
            SplitMix::new(seed.word()?).draw(&bounds, |raw| seeded(family, &seed::words(raw)))
        }
        4 => seeded(family, &seed.each_folded(1 << 32)?),
        count => refuse!("the seed is four numbers or one, not {count}"),
    },
};

fn seeded(family: &dyn Family, seeds: &[u64]) -> Result<State> {
    let mut words: [u32; 4] = std::array::from_fn(|place| seeds[place] as u32);
    for (place, (seeder, word)) in (1..).zip(SEEDERS.iter().zip(words)) {
        seeder.check(&format!("seed {place}"), word)?;
    }
    let y = words.into_iter().fold(0, u32::wrapping_add);
    MWC.check("the sum of the seeds mod 2^32", y)?;
    let t: [u32; 99] = std::array::from_fn(|_| {
        words = std::array::from_fn(|place| SEEDERS[place].step(words[place]));
        let [i, j, k, l] = words;
        (i.wrapping_add(k) << 16).wrapping_add((j & 0xffff) + (l & 0xffff)) | 1
    });
    let others = [y, t[98].wrapping_mul(t[32]), t[97].wrapping_mul(t[31])];
    seed::import_words(family, t[..TABLE.r].iter().rev().chain(&others).map(|&word| word.into()))
}

struct Ultra;

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Ultra))
}

fn jump_forward(level: Option<Level>, distance: &BigUint) -> Jump {
    // Two steps use up any products that are pending.
    let steps = u8::try_from(distance).map_or(2, |steps| steps.min(2));
    let rest = distance - steps;
    let mwc = MWC.jump(&rest);
    let table = TABLE.jump(level, &BigInt::from(rest));
    Box::new(move |state| {
        for _ in 0..steps {
            Ultra.step(state);
        }
        table(state);
        state[Y] = mwc(state[Y] as u32).into();
    })
}

impl Family for Ultra {
    fn recurrence(&self) -> String {
        let (terms, a) = (TABLE.terms('x'), MWC.0);
        format!("x[n] = {terms}; y' = {a} (y mod 2^16) + (y >> 16); the value is x[n] + y' mod 2^32")
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    #[inline]
    fn step(&self, state: &mut [u64]) -> u64 {
        let product = match state[PENDING] {
            0 => TABLE.step(state),
            pending => {
                state[PENDING] = std::mem::take(&mut state[PENDING + 1]);
                pending
            }
        };
        state[Y] = MWC.step(state[Y] as u32).into();
        (product + state[Y]) & TABLE.mask()
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        if *stride != 1u8.into() || !matches!(form, Form::U32 | Form::Scaled) {
            return None;
        }
        let mwc = lcg::lanes(Affine { m: Modulus::new(MWC.modulus().into()), a: MWC.0.into(), c: 0 }, level)?;
        Some(Box::new(Lanes { level, window: Window::new::<u32>(level, TABLE), mwc }))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(jump_forward(None, distance))
    }

    fn fast_jump(&self, level: Level, distance: &BigInt) -> Option<Jump> {
        Some(jump_forward(Some(level), &distance.to_biguint()?))
    }

    fn jump_nanos(&self) -> u64 {
        TABLE.jump_nanos()
    }

    fn jump_method(&self) -> String {
        "polynomial power on logarithms and a modular power, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![(1u64 << 32).into(); TABLE.r + 3]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = TABLE.import(seed::words(raw));
        TABLE.check(&state[..TABLE.r])?;
        MWC.check("word 98 of the state", state[Y] as u32)?;
        if state[PENDING..].iter().rev().skip_while(|&&word| word == 0).any(|word| word.is_multiple_of(2)) {
            refuse!(
                "words 99 and 100 of the state are odd products yet to be used, then 0 for each that is not"
            );
        }
        Ok(state)
    }

    fn doubt(&self, state: &[u64]) -> Option<String> {
        TABLE.doubt(&state[..TABLE.r])
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        TABLE.export(state)
    }

    fn period(&self, state: &[u64]) -> Period {
        let period = theory::combined(theory::period(TABLE, &mut state.to_vec()), "y", MWC.period().into());
        period.on_cycle(is_settled(state))
    }

    fn longest_period(&self) -> BigUint {
        theory::longest_period(TABLE) * MWC.period()
    }
}

fn is_settled(state: &[u64]) -> bool {
    state[PENDING] == 0 && MWC.leads_onto_cycle(state[Y] as u32)
}

struct Lanes {
    level: Level,
    window: Window,
    /// On its cycle, the multiply-with-carry is an LCG.
    mwc: Box<dyn Kernel>,
}

impl Kernel for Lanes {
    fn granule(&self) -> usize {
        self.window.granule()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        // Two steps would do, but a cache line of them keeps the rest aligned.
        let (head, rest) = cast_slice_mut(out).split_at_mut(if is_settled(state) { 0 } else { 16 });
        head.fill_with(|| Ultra.step(state) as u32);
        let (table, y) = state[..=Y].split_at_mut(Y);
        y[0] %= u64::from(MWC.modulus());
        self.window.fill(table, rest, |products| {
            with_scratch(products.len(), |words: &mut [u32]| {
                self.mwc.fill(y, cast_slice_mut(words));
                dispatch!(self.level, _simd => for (product, word) in products.iter_mut().zip(&*words) {
                    *product = product.wrapping_add(*word);
                });
            });
        });
    }
}
