//! Multiply-with-carry in one word: the digit is its low half, and the carry its high half.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::error::{Result, refuse};
use crate::math::Modulus;
use crate::simd::Isa;

/// y' = a (y mod 2^16) + (y >> 16).
///
/// That is a y mod m, for m = a 2^16 - 1, but for a multiple of m. Any word is at most m after two
/// steps, and then stays so.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfMwc {
    pub a: u16,
}

impl HalfMwc {
    #[inline(always)]
    pub fn step(self, y: u32) -> u32 {
        u32::from(self.a) * (y & 0xffff) + (y >> 16)
    }

    #[inline(always)]
    pub fn step_lanes<S: Isa>(self, y: S::u32s) -> S::u32s {
        (y & 0xffff) * u32::from(self.a) + (y >> 16)
    }

    pub fn modulus(self) -> u32 {
        (u32::from(self.a) << 16) - 1
    }

    /// The move of any word by `distance` steps.
    pub fn jump(self, distance: &BigUint) -> impl Fn(u32) -> u32 + Copy + Send + Sync + use<> {
        let m = Modulus::new(self.modulus().into());
        let factor = m.pow(self.a.into(), distance);
        let steps = distance.to_u8();
        move |y| match steps {
            // So few steps may leave a word above m.
            Some(0) => y,
            Some(1) => self.step(y),
            _ => {
                let (_, residue) = m.div_rem((u64::from(y) * factor).into());
                // A multiple of m other than 0 ends at m itself.
                if residue == 0 && y != 0 { self.modulus() } else { residue as u32 }
            }
        }
    }

    /// Refuses a word that gets stuck. `name` is what the user knows it as.
    pub fn check(self, name: &str, y: u32) -> Result<()> {
        if y.is_multiple_of(self.modulus()) {
            refuse!(
                "{name} must not be a multiple of {}, or it soon stays the same; it is {y}",
                self.modulus()
            );
        }
        Ok(())
    }

    /// Whether the words that follow y all come round again.
    pub fn leads_onto_cycle(self, y: u32) -> bool {
        self.step(y) <= self.modulus()
    }

    /// The period of every word that is not stuck, for an a that makes the modulus a safe prime, as
    /// Marsaglia's all do. It is itself prime.
    pub fn period(self) -> u32 {
        self.modulus() / 2
    }
}
