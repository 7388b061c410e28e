//! The Weyl sequence that some generators take from the words of their table.

/// The sequence e' = e + step mod m, for m up to 2^32.
#[derive(Clone, Copy)]
pub(super) struct Weyl {
    pub m: u64,
    pub step: u64,
}

impl Weyl {
    /// The sum of two numbers below m.
    #[inline(always)]
    pub fn add(self, e: u64, more: u64) -> u64 {
        // Where the sum is below m, the difference wraps round and is the greater.
        let sum = e + more;
        sum.min(sum.wrapping_sub(self.m))
    }

    pub fn recurrence(self) -> String {
        let modulus = if self.m == 1 << 32 { "2^32".into() } else { self.m.to_string() };
        let step_down = self.m - self.step;
        if step_down < self.step {
            format!("e' = e - {step_down} mod {modulus}")
        } else {
            format!("e' = e + {} mod {modulus}", self.step)
        }
    }
}
