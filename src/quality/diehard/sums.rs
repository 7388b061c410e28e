//! Overlapping sums of 100 uniforms, decorrelated, and three levels of Anderson-Darling tests.

use super::{each_sample, signed, summarised};
use crate::quality::tails::normal_cdf;
use crate::quality::uniformity::anderson_darling;
use crate::quality::{Outcome, Test};

const TERMS: usize = 100;
const SAMPLE: usize = 2 * TERMS - 1;
const GROUP: usize = 100 * SAMPLE;
pub(super) const WORDS: usize = 10 * GROUP;
/// sqrt(12) / 2^32, which gives a signed word the variance 1.
const TERM_SCALE: f64 = 8.06549e-10;

/// The decorrelated sums are not quite normal. This is Marsaglia's empirical repair: their
/// distribution function in units of 1e-4, where the normal one is 0, 0.01, .. 1.
const REPAIR: [u16; 101] = [
    0, 17, 132, 270, 406, 538, 665, 787, 905, 1020, 1133, 1242, 1349, 1454, 1557, 1659, 1760, 1859, 1957,
    2054, 2150, 2246, 2341, 2436, 2530, 2623, 2716, 2809, 2902, 2995, 3087, 3180, 3273, 3366, 3459, 3552,
    3645, 3739, 3833, 3928, 4023, 4118, 4213, 4309, 4406, 4504, 4602, 4701, 4800, 4900, 5000, 5100, 5199,
    5299, 5397, 5495, 5593, 5690, 5787, 5882, 5978, 6073, 6167, 6260, 6354, 6447, 6540, 6632, 6724, 6817,
    6910, 7003, 7096, 7189, 7282, 7375, 7468, 7562, 7657, 7752, 7848, 7944, 8041, 8140, 8239, 8340, 8442,
    8545, 8650, 8757, 8867, 8980, 9095, 9214, 9337, 9464, 9595, 9731, 9868, 9983, 10000,
];

/// The distribution function of a decorrelated sum, by linear interpolation.
fn repaired(x: f64) -> f64 {
    let place = 100.0 * normal_cdf(x);
    let below = (place as usize).min(99);
    let low = f64::from(REPAIR[below]);
    let high = f64::from(REPAIR[below + 1]);
    (low + (high - low) * (place - below as f64)) / 1e4
}

/// The overlapping sums of a sample, mapped to uncorrelated variables of variance 1.
fn decorrelated(sample: &[u32]) -> [f64; TERMS] {
    let term = |i: usize| signed(sample[i]) * TERM_SCALE;
    let mut sums = [0.0; TERMS];
    sums[0] = (0..TERMS).map(term).sum();
    for j in 1..TERMS {
        sums[j] = sums[j - 1] - term(j - 1) + term(j - 1 + TERMS);
    }
    std::array::from_fn(|j| match j {
        0 => sums[0] / 10.0,
        1 => sums[1] * (100.0_f64 / 199.0).sqrt() - 99.0 * sums[0] / 19900.0_f64.sqrt(),
        _ => {
            let a = (201 - j) as f64;
            let b = (400 - 2 * j) as f64;
            sums[0] / (a * b).sqrt() - sums[j - 1] * ((a - 1.0) / (b + 2.0)).sqrt() + sums[j] * (a / b).sqrt()
        }
    })
}

pub(super) fn run(words: &[u32]) -> Vec<Outcome> {
    summarised(each_sample(words, GROUP, |group, label| {
        let lower_tail = |sample| anderson_darling(decorrelated(sample).map(repaired)).tails.lower;
        let fit = anderson_darling(group.chunks(SAMPLE).map(lower_tail));
        Outcome::new(Test::Sums, label, fit.statistic, fit.tails)
    }))
}
