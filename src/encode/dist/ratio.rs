//! Normal variates by Kinderman and Monahan's ratio of uniforms, in the order of operations of
//! Python's `random.normalvariate`.

use super::lanes::{BATCH, OpenUniform};
use super::log::{minus_ln, minus_ln_lanes};
use crate::simd::*;

/// 4 exp(-1/2) / sqrt(2), the height of the box around the region of acceptance.
const HEIGHT: f64 = 1.7155277699214135;

/// Makes a variate of about 73% of all pairs of units.
#[derive(Clone, Copy, Debug)]
pub(super) struct RatioOfUniforms {
    pub(super) mean: f64,
    pub(super) sd: f64,
}

impl RatioOfUniforms {
    /// Writes the variates of the accepted pairs, and counts them.
    pub(super) fn accept(&self, level: Option<Level>, mut uniforms: &[f64], out: &mut [f64]) -> usize {
        let mut count = 0;
        if let Some(level) = level {
            let whole;
            (whole, uniforms) = uniforms.split_at(uniforms.len() - uniforms.len() % BATCH);
            count = dispatch!(level, simd => self.vectors(simd, whole, out));
        }
        for pair in uniforms.chunks_exact(2) {
            if let Some(variate) = self.one(pair[0], pair[1]) {
                out[count] = variate;
                count += 1;
            }
        }
        count
    }

    fn one(&self, first: f64, second: f64) -> Option<f64> {
        let divisor = 1.0 - second.min(OpenUniform::LARGEST);
        let z = (first - 0.5) * HEIGHT / divisor;
        let accepted = z * z * 0.25 <= minus_ln(divisor);
        accepted.then_some(z * self.sd + self.mean)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, uniforms: &[f64], out: &mut [f64]) -> usize {
        let Self { mean, sd } = *self;
        let lanes = S::f64s::LEN;
        let mut count = 0;
        for pairs in uniforms.chunks_exact(2 * lanes) {
            let (front, back) = pairs.split_at(lanes);
            let (first, second) =
                S::f64s::from_slice(simd, front).deinterleave(S::f64s::from_slice(simd, back));
            let divisor = S::f64s::splat(simd, 1.0) - second.min(OpenUniform::LARGEST);
            let z = (first - 0.5) * HEIGHT / divisor;
            let [bound] = minus_ln_lanes(simd, [divisor]);
            let accepted = (z * z * 0.25).simd_le(bound);
            let variates = z * sd + mean;
            variates.compress(accepted).store_slice(&mut out[count..][..lanes]);
            count += accepted.to_bitmask().count_ones() as usize;
        }
        count
    }
}
