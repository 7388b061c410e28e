//! What is known of a period.

use num_bigint::BigUint;

use crate::math::factor::Factors;

/// The period of a generator's values from its seed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Period {
    /// After how many values they repeat, if that is known.
    pub length: Option<BigUint>,
    /// Whether no parameters of this kind and size do better, if that is known.
    pub full: Option<bool>,
    /// Why it is full, or is not, or is unknown: a clause each.
    pub reasons: Vec<String>,
    /// Whether the state is sure to come round again, rather than lead into a cycle.
    pub(crate) on_cycle: bool,
}

impl Period {
    /// For a state that lies on its cycle.
    pub(crate) fn known(length: BigUint, full: bool) -> Self {
        Self { length: Some(length), full: Some(full), reasons: Vec::new(), on_cycle: true }
    }

    pub(crate) fn unknown(reason: impl Into<String>) -> Self {
        Self::default().because(reason)
    }

    pub(crate) fn because(mut self, reason: impl Into<String>) -> Self {
        self.reasons.push(reason.into());
        self
    }

    /// Adds a condition of a theorem, and whether it is met.
    pub(crate) fn given(self, condition: impl AsRef<str>, holds: bool) -> Self {
        self.because(format!("{}: {}", condition.as_ref(), if holds { "yes" } else { "no" }))
    }

    pub(crate) fn on_cycle(self, on_cycle: bool) -> Self {
        Self { on_cycle, ..self }
    }
}

/// The least common multiple.
pub(crate) fn lcm(mut factors: Factors, other: Factors) -> Factors {
    for (prime, exponent) in other {
        let kept = factors.entry(prime).or_default();
        *kept = exponent.max(*kept);
    }
    factors
}
