//! The direction numbers of Joe and Kuo (2008), whose licence lies beside this file.

use std::sync::OnceLock;

pub(super) const DIMENSIONS: usize = 21_201;
/// `tools/make-sobol-numbers.py` describes a record.
const RECORD_BYTES: usize = 23;
const POLYNOMIAL_BITS: usize = 24;
static RECORDS: &[u8; DIMENSIONS * RECORD_BYTES] = include_bytes!("joe-kuo.bin");
/// So many dimensions are worked out together, when the first of them is used.
const GROUP: usize = 64;

/// What each bit of a point's Gray code adds to its coordinate, by xor.
pub(super) type Directions = [u32; 32];

pub(super) fn of(dimension: usize) -> &'static Directions {
    static GROUPS: [OnceLock<Vec<Directions>>; DIMENSIONS.div_ceil(GROUP)] = [const { OnceLock::new() }; _];
    let group = dimension / GROUP;
    let work_out = || RECORDS.as_chunks().0.iter().skip(group * GROUP).take(GROUP).map(of_record).collect();
    &GROUPS[group].get_or_init(work_out)[dimension % GROUP]
}

/// The first numbers are given, and the polynomial's recurrence makes the rest (Bratley and Fox, 1988).
fn of_record(record: &[u8; RECORD_BYTES]) -> Directions {
    let field = |start: usize, bits: usize| {
        (start..start + bits)
            .rev()
            .fold(0u32, |field, bit| field << 1 | u32::from(record[bit / 8] >> (bit % 8) & 1))
    };
    let polynomial = field(0, POLYNOMIAL_BITS);
    let degree = polynomial.ilog2() as usize;
    let mut directions = [0; 32];
    for k in 0..32 {
        directions[k] = match degree {
            // The first dimension is van der Corput's sequence.
            0 => 1 << (31 - k),
            _ if k < degree => (2 * field(POLYNOMIAL_BITS + k * k.saturating_sub(1) / 2, k) + 1) << (31 - k),
            _ => {
                let lags = (1..=degree).filter(|lag| polynomial >> (degree - lag) & 1 == 1);
                lags.fold(directions[k - degree] >> degree, |sum, lag| sum ^ directions[k - lag])
            }
        };
    }
    directions
}

/// The coordinate of a point, before any scrambling.
#[inline]
pub(super) fn coordinate(directions: &Directions, point: u32) -> u32 {
    let (mut gray, mut sum) = (point ^ point >> 1, 0);
    while gray != 0 {
        sum ^= directions[gray.trailing_zeros() as usize];
        gray &= gray - 1;
    }
    sum
}
