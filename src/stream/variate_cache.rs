//! Variates that were made on lanes before they were asked for, since one alone takes ten times as long.
//!
//! Each is kept with its uniform, and is given only for that very uniform and distribution. So no move of the
//! stream, and no other draw, can make one stale.

use bytemuck::cast_slice_mut;

use crate::encode::dist::{Dist, Sampler};

/// After so many draws in a row from one distribution, more are likely.
const LEAST_STREAK: u32 = 8;
const MOST_VARIATES: usize = 128;

#[derive(Clone, Default)]
pub(super) struct VariateCache {
    /// The identity of the last distribution that was drawn from, and how often it has been in a row.
    identity: usize,
    streak: u32,
    /// The distribution of the variates. Holding it keeps its address, which is its identity, from being reused.
    dist: Option<Dist>,
    uniforms: Vec<f64>,
    variates: Vec<u64>,
    next: usize,
}

impl VariateCache {
    /// The bits of the variate of `uniform`, if it is the next one here.
    #[inline]
    pub fn take(&mut self, dist: &Dist, uniform: f64) -> Option<u64> {
        if *self.uniforms.get(self.next)? != uniform || self.identity != dist.identity() {
            return None;
        }
        self.next += 1;
        Some(self.variates[self.next - 1])
    }

    /// Counts a variate that was not here, and says whether it is worth making the next ones.
    pub fn count_miss(&mut self, dist: &Dist) -> bool {
        let were_in_vain = self.next < self.uniforms.len();
        if were_in_vain || self.identity != dist.identity() {
            self.streak = 0;
        }
        self.uniforms.clear();
        self.identity = dist.identity();
        self.streak = self.streak.saturating_add(1);
        self.streak >= LEAST_STREAK
    }

    /// Makes the variates of the first of `uniforms`. `sampler` is that of `dist`.
    pub fn make(&mut self, dist: &Dist, sampler: &Sampler, uniforms: &[f64]) {
        let uniforms = &uniforms[..uniforms.len().min(MOST_VARIATES)];
        self.dist = Some(dist.clone());
        self.uniforms.extend(uniforms);
        self.variates.clear();
        self.variates.extend(uniforms.iter().copied().map(f64::to_bits));
        sampler.transform(cast_slice_mut(&mut self.variates));
        self.next = 0;
    }
}
