//! The normal distribution by inversion.
//!
//! The tails are those of Wichura's algorithm AS 241 (Applied Statistics 37, 1988). Its centre
//! leaves out 15% of all units, so most vectors would need both formulas. Ours leaves out 0.4%.

use std::hint::black_box;

use super::LARGEST_STANDARD;
use super::fitted::truncated;
use super::kind::{AS_F32, Choice, Key, Kind, Recipe, unpack};
use super::lanes::{BATCH, GROUP, Inversion, OpenUniform, each, horner, horner_lanes};
use super::log::{minus_ln, minus_ln_lanes};
use super::single::{LEAST_SCALE, MOST_SCALE, Single};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::simd::*;

pub(super) const KIND: Kind = Kind {
    limits: Some("sd above 0; with an end, sizes from 1e-100 to 1e100; as f32, from 1e-25 to 1e25"),
    variants: &[&truncated::KIND, &BY_RATIO, &SINGLE],
    ..BY_INVERSION
};

const BY_INVERSION: Kind = Kind {
    check,
    ..Kind::continuous(
        "normal",
        &[Key::finite("mean").or(0.0), Key::finite("sd").or(1.0)],
        "truncated to low and high, if either is given",
        |values| Box::new(Normal { mean: values[0], sd: values[1] }),
        |values, x| density((x - values[0]) / values[1]) / values[1],
    )
    .varying(|draws| draws.place(&Normal::STANDARD))
};

const BY_RATIO: Kind = Kind {
    recipe: Recipe::RatioOfUniforms,
    varying: None,
    choice: Some(Choice { key: "method", usual: "inversion", chosen: "km" }),
    ..BY_INVERSION
};

const SINGLE: Kind = Kind {
    keys: &[
        Key::new("mean", -MOST_SCALE, MOST_SCALE).or(0.0),
        Key::new("sd", LEAST_SCALE, MOST_SCALE).or(1.0),
    ],
    item: ItemType::F32,
    recipe: Recipe::Single(|values| Single::new(true, values[0], values[1])),
    choice: AS_F32,
    ..BY_INVERSION
};

fn check(values: &[f64]) -> Result<()> {
    let [mean, sd] = unpack(values);
    if sd <= 0.0 {
        refuse!(Parameter, "normal needs an sd above 0, not {sd:?}");
    }
    if !(mean.abs() + LARGEST_STANDARD * sd).is_finite() {
        refuse!(Parameter, "normal variates of mean {mean:?} and sd {sd:?} would not all be finite doubles");
    }
    Ok(())
}

/// A ratio of two polynomials, their constant terms first.
struct Rational<const N: usize> {
    above: [f64; N],
    below: [f64; N],
}

impl<const N: usize> Rational<N> {
    fn at(&self, x: f64) -> f64 {
        horner(&self.above, x) / horner(&self.below, x)
    }

    /// The coefficients in every lane. A compiler that knew them would broadcast each again for every use, on the
    /// ports of the sums.
    #[inline(always)]
    fn on_lanes<S: Isa>(&self, simd: S) -> [[S::f64s; N]; 2] {
        black_box([
            each!(simd, k in N => S::f64s::splat(simd, self.above[k])),
            each!(simd, k in N => S::f64s::splat(simd, self.below[k])),
        ])
    }

    #[inline(always)]
    fn at_lanes<S: Isa>(&self, simd: S, x: S::f64s) -> S::f64s {
        horner_lanes(simd, &self.above, [x])[0] / horner_lanes(simd, &self.below, [x])[0]
    }
}

/// A [`Rational`] at a group of vectors. All sums take each step together. Were the loop spelt out, the compiler would
/// finish one sum before it began the next, and the multipliers would wait.
#[inline(always)]
fn ratios<S: Isa, const N: usize>(
    simd: S,
    [above, below]: &[[S::f64s; N]; 2],
    x: [S::f64s; GROUP],
) -> [S::f64s; GROUP] {
    let mut numerators = [above[N - 1]; GROUP];
    let mut denominators = [below[N - 1]; GROUP];
    let steps = black_box(N - 1);
    for (&above, &below) in above[..steps].iter().zip(&below[..steps]).rev() {
        numerators = each!(simd, k in GROUP => numerators[k].mul_add_precise(x[k], above));
        denominators = each!(simd, k in GROUP => denominators[k].mul_add_precise(x[k], below));
    }
    each!(simd, k in GROUP => numerators[k] / denominators[k])
}

/// The centre is where w = u (1 - u) is at least this.
const LEAST_W: f64 = 0.002;
const TAIL_START: f64 = 1.6;
/// Reached by one unit in 3.6e10.
const FAR_TAIL_START: f64 = 5.0;

/// The quantile over u - 1/2, in terms of w, from `tools/fit-normal.py`. It errs by 1.1e-15, and
/// its terms are all positive, so none cancel.
const CENTRE: Rational<14> = Rational {
    above: [
        8.200744769684576,
        90573.0146587814,
        208066796.52497703,
        165618335108.25974,
        55896884453462.71,
        8838136051811829.0,
        6.887705747445842e+17,
        2.7004327170022494e+19,
        5.307541928416753e+20,
        5.081308501075295e+21,
        2.2244327498167064e+22,
        3.934469676265652e+22,
        2.1598827789286367e+22,
        1.64413392601059e+21,
    ],
    below: [
        1.0,
        12755.673818253665,
        32441975.618178785,
        28269829924.098858,
        10428601401022.953,
        1809057644266076.2,
        1.5592556221703782e+17,
        6.847177322445015e+18,
        1.535514682971239e+20,
        1.7237835435432115e+21,
        9.230713543592924e+21,
        2.146651114192248e+22,
        1.798410861414466e+22,
        3.436249408368609e+21,
    ],
};

/// The quantile's size in terms of r - 1.6, where r = sqrt(-ln min(u, 1 - u)).
const TAIL: Rational<8> = Rational {
    above: [
        1.4234371107496835,
        4.630337846156546,
        5.769497221460691,
        3.6478483247632045,
        1.2704582524523684,
        0.2417807251774506,
        0.022723844989269184,
        0.0007745450142783414,
    ],
    below: [
        1.0,
        2.053191626637759,
        1.6763848301838038,
        0.6897673349851,
        0.14810397642748008,
        0.015198666563616457,
        0.0005475938084995345,
        1.0507500716444169e-09,
    ],
};

/// The quantile in the far tail, in terms of r - 5.
const FAR_TAIL: Rational<8> = Rational {
    above: [
        6.657904643501103,
        5.463784911164114,
        1.7848265399172913,
        0.29656057182850487,
        0.026532189526576124,
        0.0012426609473880784,
        2.7115555687434876e-05,
        2.0103343992922881e-07,
    ],
    below: [
        1.0,
        0.599832206555888,
        0.1369298809227358,
        0.014875361290850615,
        0.0007868691311456133,
        1.8463183175100548e-05,
        1.421511758316446e-07,
        2.0442631033899397e-15,
    ],
};

/// The standard normal quantile of u in (0, 1).
pub(super) fn quantile(u: f64) -> f64 {
    let q = u - 0.5;
    let w = libm::fma(-u, u, u);
    if w >= LEAST_W {
        return q * CENTRE.at(w);
    }
    let r = minus_ln(u.min(1.0 - u)).sqrt();
    let size = if r <= FAR_TAIL_START { TAIL.at(r - TAIL_START) } else { FAR_TAIL.at(r - FAR_TAIL_START) };
    size.copysign(q)
}

/// The standard density, for pictures.
pub(super) fn density(z: f64) -> f64 {
    libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt()
}

/// mean + sd times the quantile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Normal {
    pub(super) mean: f64,
    pub(super) sd: f64,
}

/// Vectors whose tails are mended together.
const BLOCK: usize = 256;

impl Inversion for Normal {
    type Item = f64;

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        quantile(open.of(uniform)) * self.sd + self.mean
    }

    /// Every vector takes the centre's formula. A lane in a tail keeps its uniform and is marked, without a branch,
    /// which could not be predicted. It is mended afterwards.
    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        let Self { mean, sd } = *self;
        if open.of(0.0) > LEAST_W {
            // So few values that the unit in place of 0 is no tail.
            for item in items {
                *item = self.one(open, *item);
            }
            return;
        }
        let lanes = S::f64s::LEN;
        let is_standard = mean == 0.0 && sd == 1.0;
        let centre = CENTRE.on_lanes(simd);
        for block in items.chunks_mut(BLOCK * lanes) {
            // For each vector, a bit for each lane that lies in a tail.
            let mut tails = [0u8; BLOCK];
            for (items, tails) in block.chunks_exact_mut(GROUP * lanes).zip(tails.as_chunks_mut::<GROUP>().0)
            {
                let u = each!(simd, k in GROUP => S::f64s::from_slice(simd, &items[k * lanes..][..lanes]));
                let w = each!(simd, k in GROUP => (-u[k]).mul_add_precise(u[k], u[k]));
                let ratios = ratios(simd, &centre, w);
                for (k, items) in items.chunks_exact_mut(lanes).enumerate() {
                    let standard = (u[k] - 0.5) * ratios[k];
                    let variates = if is_standard { standard } else { standard * sd + mean };
                    let in_tail = w[k].simd_lt(LEAST_W);
                    tails[k] = in_tail.to_bitmask() as u8;
                    in_tail.select(u[k], variates).store_slice(items);
                }
            }
            self.mend_tails(simd, open, &tails, block);
        }
    }
}

impl Normal {
    pub(super) const STANDARD: Self = Self { mean: 0.0, sd: 1.0 };

    /// Gathers the uniforms that lie in a tail, so that few lanes work in vain.
    #[inline(always)]
    fn mend_tails<S: Isa>(&self, simd: S, open: OpenUniform, tails: &[u8; BLOCK], block: &mut [f64]) {
        let lanes = S::f64s::LEN;
        let mut left: u32 = tails.iter().map(|bits| bits.count_ones()).sum();
        let mut gathered = S::f64s::splat(simd, LEAST_W);
        let mut homes = [0; BATCH / GROUP];
        let mut count = 0;
        for (&eight, first) in tails.as_chunks::<8>().0.iter().zip((0..).step_by(8)) {
            let mut in_tail = u64::from_le_bytes(eight);
            while in_tail != 0 {
                let bit = in_tail.trailing_zeros() as usize;
                in_tail &= in_tail - 1;
                homes[count] = (first + bit / 8) * lanes + bit % 8;
                gathered.as_mut_slice()[count] = block[homes[count]];
                (count, left) = (count + 1, left - 1);
                if count == lanes || left == 0 {
                    let variates = tail_lanes(simd, open.of_lanes(simd, gathered)) * self.sd + self.mean;
                    for (&home, &variate) in homes[..count].iter().zip(variates.as_slice()) {
                        block[home] = variate;
                    }
                    count = 0;
                }
            }
        }
    }
}

#[inline(always)]
fn tail_lanes<S: Isa>(simd: S, u: S::f64s) -> S::f64s {
    let tail_area = u.min(S::f64s::splat(simd, 1.0) - u);
    let [r_squared] = minus_ln_lanes(simd, [tail_area]);
    let r = r_squared.sqrt();
    let mut size = TAIL.at_lanes(simd, r - TAIL_START);
    let far = r.simd_gt(FAR_TAIL_START);
    if far.any_true() {
        let far_size = FAR_TAIL.at_lanes(simd, r - FAR_TAIL_START);
        size = far.select(far_size, size);
    }
    size.copysign(u - 0.5)
}
