//! Gamma quantiles without a table. All is done in y, the logarithm of the standard variate x.
//!
//! - For a large shape a, y - ln a is a series in w / sqrt(a) and 1 / a, where w is the normal quantile.
//! - Otherwise a guess is corrected until the correction is small, usually once or twice. Each time the logarithm of
//!   a tail's area, which is concave in y, is worked out with its first three derivatives.
//!
//! Each draw takes its own number of steps, so its bits do not depend on the draws beside it.

use std::f64::consts::TAU;

use super::draws::{Draws, Step, partition, picked, scatter};
use crate::encode::dist::elementary::{exp, ln, series};
use crate::encode::dist::lanes::Inversion;
use crate::encode::dist::normal::Normal;
use crate::encode::dist::real::Real;
use crate::simd::Level;

/// The series errs by less than 1e-11 from this shape on, while (w / sqrt(a))^2 is below the next.
const LEAST_FOR_SERIES: f64 = 20.0;
const REACH: f64 = 0.36;
/// Past this u, the upper tail's area is too small to be had as 1 less the lower one's.
const FAR_TAIL: f64 = 0.9997;
/// After a correction of this size, times the density's curvature, the next would be below 1e-11.
const SETTLED: f64 = 2e-3;
/// A far guess comes nearer by at least a factor of e a step.
const MOST_STEPS: usize = 60;

/// The coefficients of (1 / a)^j (w / sqrt(a))^i, in row j. They are from `tools/make-gamma-series.py`.
#[rustfmt::skip]
const SERIES: [&[f64]; 8] = [
    &[0.0, 1.0, -0.16666666666666666, 0.027777777777777776, -0.003703703703703704, 0.0002314814814814815,
        5.878894767783657e-05, -2.553644914756026e-05, 4.899078973153047e-06, -2.428276122977769e-07,
        -1.85406221071516e-07, 7.542464855411896e-08, -1.47216272806884e-08, 5.159887341078076e-10,
        7.32986413160022e-10, -2.921357345635569e-10],
    &[-0.3333333333333333, 0.1388888888888889, -0.03641975308641975, 0.005967078189300412, -0.00011022927689594356,
        -0.00030519220719838006, 0.00011246107953926884, -1.970178217606201e-05, -6.157343167707441e-07,
        1.626245547850815e-06, -5.636377169825178e-07, 9.35773383729994e-08, 6.1299474256751865e-09,
        -9.313998330955659e-09],
    &[-0.03580246913580247, 0.015406378600823046, -0.00200127376053302, -0.0010184844971367604, 0.0007011398523744203,
        -0.0002084430522895029, 2.1443720451112618e-05, 1.0942958207590918e-05, -6.728450505546646e-06,
        1.8432966302945382e-06, -1.6106883880826398e-07, -9.984764365946916e-08],
    &[0.001450127376053302, -0.0028481544080823915, 0.002058874227941443, -0.0008043372876763365,
        0.00013098952802472337, 4.723400900138973e-05, -4.247862523362028e-05, 1.5414351908280794e-05,
        -2.4312026068442204e-06, -6.201729871256083e-07],
    &[0.001969720062998527, -0.0011359181323833958, 0.00010895790231437321, 0.00024786434858945085,
        -0.00019562487525266772, 7.690477223243095e-05, -1.2766942145609436e-05, -4.626559045566722e-06],
    &[-0.0005837213109817219, 0.0008992533829293987, -0.0006467213556607442, 0.0002538393572734331,
        -2.369591960872752e-05, -3.8903520566052074e-05],
    &[-0.0007053223471172837, 0.0003749871275077231, 7.929751484135081e-05, -0.00022466741875430416],
    &[0.00042800778012915273, -0.0007052110796454133],
];

pub(in crate::encode::dist) fn gamma(draws: &mut Draws) {
    invert(draws, draws.parameters[0], draws.parameters[1]);
}

pub(in crate::encode::dist) fn chi_square(draws: &mut Draws) {
    let shapes: Vec<_> = draws.parameters[0].iter().map(|df| df / 2.0).collect();
    invert(draws, &shapes, &vec![2.0; shapes.len()]);
}

fn invert(draws: &mut Draws, shapes: &[f64], scales: &[f64]) {
    let level = draws.level;
    let uniforms: Vec<_> = draws.items.iter().map(|&uniform| draws.open.bounded(uniform)).collect();
    let mut normals = uniforms.clone();
    Normal::STANDARD.apply(level, draws.open, bytemuck::cast_slice_mut(&mut normals));
    let has_series =
        |row: usize| (shapes[row] >= LEAST_FOR_SERIES) & (normals[row] * normals[row] < REACH * shapes[row]);
    let [by_series, by_steps] = partition(shapes.len(), has_series);

    let [ys] = Series.on_lanes(level, [&picked(&normals, &by_series), &picked(shapes, &by_series)]);
    scatter(&ys, &by_series, draws.items);
    let [u, w, a] = [&uniforms, &normals, shapes].map(|column| picked(column, &by_steps));
    scatter(&solve(level, &u, &w, &a), &by_steps, draws.items);
    let [variates] = Scaled.on_lanes(level, [draws.items, scales]);
    draws.items.copy_from_slice(&variates);
}

fn solve(level: Option<Level>, uniforms: &[f64], normals: &[f64], shapes: &[f64]) -> Vec<f64> {
    let [mut ys, goals] = Guess.on_lanes(level, [uniforms, normals, shapes]);
    let [far, mut unsettled] = partition(ys.len(), |row| uniforms[row] > FAR_TAIL);
    for row in far {
        ys[row] = in_far_tail(ys[row], shapes[row], 1.0 - uniforms[row]);
    }
    for _ in 0..MOST_STEPS {
        if unsettled.is_empty() {
            break;
        }
        let columns = [&ys, shapes, &goals].map(|column| picked(column, &unsettled));
        let [corrected, sizes] = Correction.on_lanes(level, columns.each_ref().map(Vec::as_slice));
        scatter(&corrected, &unsettled, &mut ys);
        let [again, _] = partition(sizes.len(), |place| sizes[place] > SETTLED);
        unsettled = picked(&unsettled, &again);
    }
    ys
}

/// From w and a to y.
struct Series;

impl Step<2, 1> for Series {
    #[inline(always)]
    fn apply<R: Real>(&self, [w, a]: [R; 2]) -> [R; 1] {
        let inverse = a.constant(1.0) / a;
        let deviation = w * inverse.sqrt();
        let mut sum = a.constant(0.0);
        for row in SERIES.iter().rev() {
            let mut polynomial = a.constant(0.0);
            for &coefficient in row.iter().rev() {
                polynomial = polynomial * deviation + coefficient;
            }
            sum = sum * inverse + polynomial;
        }
        [sum + ln(a)]
    }
}

/// From y and the scale to the variate.
struct Scaled;

impl Step<2, 1> for Scaled {
    #[inline(always)]
    fn apply<R: Real>(&self, [y, scale]: [R; 2]) -> [R; 1] {
        [exp(y + ln(scale))]
    }
}

/// ln Gamma(a + 1), by Stirling's series at a + 9.
#[inline(always)]
fn ln_factorial<R: Real>(a: R) -> R {
    const STIRLING: [f64; 8] = [
        1.0 / 12.0,
        -1.0 / 360.0,
        1.0 / 1260.0,
        -1.0 / 1680.0,
        1.0 / 1188.0,
        -691.0 / 360360.0,
        1.0 / 156.0,
        -3617.0 / 122400.0,
    ];
    let z = a + 9.0;
    let inverse = a.constant(1.0) / z;
    // (a + k) (a + 9 - k) is this plus k (9 - k).
    let shared = a * z;
    let passed = (shared + 8.0) * (shared + 14.0) * ((shared + 18.0) * (shared + 20.0));
    (z - 0.5) * ln(z) - z - ln(passed * (1.0 / TAU.sqrt())) + series(&STIRLING, inverse * inverse) * inverse
}

/// From u, w and a to a guess of y, and the goal: ln u + ln Gamma(a + 1).
struct Guess;

impl Step<3, 2> for Guess {
    #[inline(always)]
    fn apply<R: Real>(&self, [u, w, a]: [R; 3]) -> [R; 2] {
        let goal = ln(u) + ln_factorial(a);
        let inverse = a.constant(1.0) / a;
        // Near 0 the lower area is x^a e^(-x a / (a + 1)) / Gamma(a + 1).
        let least = goal * inverse;
        let share = exp(least) / (a + 1.0);
        let near_zero = least + share * (share * (share + 1.0) + 1.0);
        // Wilson and Hilferty's cube, where its root is well above 0.
        let root = w * inverse.sqrt() * (1.0 / 3.0) - inverse * (1.0 / 9.0) + 1.0;
        let kept = root.within(0.05, 1e3);
        let cube = ln(a * kept * kept * kept);
        let in_bulk = a.constant(0.05).if_below(root, near_zero.if_below(cube, cube, near_zero), near_zero);
        [share.if_below(a.constant(0.2), near_zero, in_bulk), goal]
    }
}

/// From y, a and the goal to a better y, and the size of the correction.
struct Correction;

impl Step<3, 2> for Correction {
    /// The lower area is x^a e^-x / Gamma(a + 1) times 1 + x / (a + 1) + x^2 / ((a + 1) (a + 2)) + ...
    #[inline(always)]
    fn apply<R: Real>(&self, [y, a, goal]: [R; 3]) -> [R; 2] {
        let x = exp(y);
        let (mut sum, mut term, mut divisor) = (a.constant(1.0), a.constant(1.0), a + 1.0);
        // A term below a quarter of the last place changes no sum, so it does no harm if another lane needs more.
        while (sum * (f64::EPSILON / 8.0)).any_below(term) {
            let next_divisor = divisor + 1.0;
            let shared = term * (x / (divisor * next_divisor));
            term = shared * x;
            sum = sum + shared * next_divisor + term;
            divisor = next_divisor + 1.0;
        }
        corrected(y, x, a, goal - (a * y - x + ln(sum)), a / sum)
    }
}

/// The better y, and the size of the correction. The logarithm of the area lacks `shortfall`, and rises by `slope`.
#[inline(always)]
fn corrected<R: Real>(y: R, x: R, a: R, shortfall: R, slope: R) -> [R; 2] {
    let newton = shortfall / slope;
    // The derivative of the slope's logarithm, and that one's derivative.
    let bend = a - x - slope;
    let twist = -x - slope * bend;
    let size = newton.abs() * (bend.abs() + (x + (slope * bend).abs()).sqrt() + 1.0);
    let cubic = newton * (newton * (newton * (bend * bend * 2.0 - twist) * (1.0 / 6.0) - bend * 0.5) + 1.0);
    [y + size.if_below(y.constant(0.5), cubic, newton.within(-1.0, 1.0)), size]
}

/// y for a small upper `area`, which is x^a e^-x / Gamma(a) times Legendre's continued fraction.
#[cold]
fn in_far_tail(guess: f64, a: f64, area: f64) -> f64 {
    let goal = ln(area / a) + ln_factorial(a);
    // The fraction converges slowly below x = 1, and no such quantile lies far below.
    let mut y = guess.max(0.0);
    for _ in 0..MOST_STEPS {
        let x = exp(y);
        let fraction = continued_fraction(a, x);
        let [better, size] = corrected(y, x, a, goal - (a * y - x + ln(fraction)), -1.0 / fraction);
        y = better;
        if size <= SETTLED {
            break;
        }
    }
    y
}

/// 1 / (x + 1 - a - 1 (1 - a) / (x + 3 - a - 2 (2 - a) / ..)), by Lentz's method.
fn continued_fraction(a: f64, x: f64) -> f64 {
    let mut denominator = x + 1.0 - a;
    let (mut forward, mut backward) = (f64::MAX, 1.0 / denominator);
    let mut fraction = backward;
    for k in (1..1000).map(f64::from) {
        let numerator = k * (a - k);
        denominator += 2.0;
        backward = 1.0 / (denominator + numerator * backward);
        forward = denominator + numerator / forward;
        fraction *= forward * backward;
        if (forward * backward - 1.0).abs() < 1e-15 {
            break;
        }
    }
    fraction
}
