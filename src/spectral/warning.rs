//! Whether a leapfrog or a spacing ruins a good lattice.

use num_bigint::BigUint;
use num_traits::One;

use super::{Figure, Lattice};
use crate::number::brief;

/// About one distance in 75 falls below this merit by chance.
const BAD_MERIT: f64 = 0.1;
const HIGHEST_DIMENSION: usize = 8;
/// Larger lattices would delay the start of a run by more than a few milliseconds.
const QUICK_STATE_BITS: u64 = 256;

impl Lattice {
    /// A warning, if taking every `leapfrog`-th value ruins this lattice.
    pub(crate) fn leapfrog_warning(&self, leapfrog: &BigUint) -> Option<String> {
        let (_, fall) = self.fall(leapfrog)?;
        Some(format!("a leapfrog of {} ruins the lattice: {fall}; choose another", brief(leapfrog)))
    }

    /// The fewest streams across which tuples lie on a ruined lattice, and a clause that says so.
    pub(crate) fn ruin_across_streams(&self, spacing: &BigUint) -> Option<(usize, String)> {
        let (streams, fall) = self.fall(spacing)?;
        let spacing = brief(spacing);
        Some((
            streams,
            format!("a spacing of {spacing} ruins the lattice across streams: {fall}; choose another"),
        ))
    }

    /// The first dimension up to which the lowest merit was not bad, becomes bad, and loses at least half.
    fn fall(&self, distance: &BigUint) -> Option<(usize, String)> {
        if distance.is_one() || self.states().bits() > QUICK_STATE_BITS {
            return None;
        }
        let after = self.every(distance).figures(2..=HIGHEST_DIMENSION).ok()?;
        let mut bad = after.iter().filter(|figure| figure.merit < BAD_MERIT).peekable();
        bad.peek()?;
        let own = self.figures(2..=HIGHEST_DIMENSION).ok()?;
        bad.find_map(|&Figure { dimension, merit, .. }| {
            let so_far = own.iter().take_while(|figure| figure.dimension <= dimension);
            let before = so_far.map(|figure| figure.merit).fold(f64::INFINITY, f64::min);
            let after = if merit < 0.005 { format!("{merit:.0e}") } else { format!("{merit:.2}") };
            let fall = format!("the spectral test's lowest merit falls from {before:.2} to {after}, in {dimension} dimensions");
            (before >= BAD_MERIT.max(2.0 * merit)).then_some((dimension, fall))
        })
    }
}
