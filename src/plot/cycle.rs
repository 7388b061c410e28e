//! The pairs of an LCG's whole cycle that lie near the origin, found without running through it.

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::canvas::Point;
use crate::generator::Generator;
use crate::generator::linear::Linear;

/// A cycle of x' = a x + c mod m that fills whole residue classes, but for a fixed point.
pub(super) struct Cycle {
    m: u128,
    a: u128,
    c: u128,
    /// The low bits of x that the value drops.
    shift: u32,
    /// The least member of each class.
    residues: Vec<u128>,
    /// The classes' modulus, which divides m.
    gap: u128,
    pub length: u128,
}

impl Cycle {
    pub fn of(generator: &Generator) -> Option<Self> {
        let [Linear::Affine { m, a, c, shift }] = generator.family().linear()[..] else { return None };
        let length = generator.period().length.as_ref()?.to_u128()?;
        let [a, c, start] = [a, c, generator.start()[0]].map(|number| u128::from(number) % m);
        let next = |x: u128| (a * x + c) % m;
        // No way into a cycle is longer than 64 steps.
        let x = (0..64).fold(start, |x, _| next(x));
        let states = [x, next(x), next(next(x))];
        // Every k-th state stays in one class, and the length shows whether it is filled. A
        // multiplier of 3 mod 8, such as RANDU's, alternates between two.
        (1..=2).find_map(|k| {
            let gap = states[k].abs_diff(x).gcd(&m);
            let residues = states[..k].iter().map(|x| x % gap).collect();
            let filled = length == k as u128 * (m / gap) || gap == 1 && k == 1 && length == m - 1;
            filled.then_some(Self { m, a, c, shift, residues, gap, length })
        })
    }

    /// Each pair of successive uniforms that lies below `corner`.
    pub fn pairs_below(&self, corner: Point) -> impl Iterator<Item = Point> {
        let &Self { m, a, c, shift, gap, .. } = self;
        let range = (m >> shift) as f64;
        let [width, height] = corner.map(|side| m.min(((side * range).ceil() as u128) << shift));
        let next = move |x: u128| (a * x + c) % m;
        let first_from = move |x: u128| {
            let y = (x < width).then(|| next(x))?;
            let steps =
                if y < height { 0 } else { least_multiplier(a * gap % m, m, m - y, m - y + height - 1)? };
            Some(x + steps * gap).filter(|&x| x < width)
        };
        self.residues
            .iter()
            .flat_map(move |&residue| {
                std::iter::successors(first_from(residue), move |x| first_from(x + gap))
            })
            .filter(move |&x| next(x) != x)
            .map(move |x| [x, next(x)].map(|x| (x >> shift) as f64 / range))
    }
}

/// The least t with `low` <= a t mod m <= `high`, for 0 < low <= high < m <= 2^64.
fn least_multiplier(a: u128, m: u128, low: u128, high: u128) -> Option<u128> {
    if a == 0 {
        return None;
    }
    // Where the first lap misses, the number of laps solves the same problem mod a, as in Euclid's algorithm.
    let laps = if low.next_multiple_of(a) <= high {
        0
    } else {
        least_multiplier(m % a, a, a - high % a, a - low % a)?
    };
    Some((low + laps * m).div_ceil(a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pairs_are_those_that_a_walk_round_the_cycle_meets() {
        for (parameters, seed) in [
            ("m=8191,a=884,c=0", 1),
            ("m=8191,a=17,c=5", 1),
            ("m=10000,a=3141,c=7", 1),
            ("m=2^14,a=131,c=0", 5),
            ("m=2^14,a=1029,c=0", 6),
            ("m=2^20,a=214013,c=2531011,bits=4..12", 1),
        ] {
            let generator = Generator::with_seed(&format!("lcg:{parameters}"), [seed]).unwrap();
            let cycle = Cycle::of(&generator).expect(parameters);
            let mut values = vec![0; cycle.length as usize + 1];
            generator.family().fill(&mut generator.start().to_vec(), &mut values);
            let uniforms: Vec<f64> = values.iter().map(|&x| x as f64 / generator.range() as f64).collect();
            for corner in [[1.0, 1.0], [0.125, 0.25], [0.9, 0.0078125], [0.0078125, 0.9]] {
                let inside = |pair: &Point| pair[0] < corner[0] && pair[1] < corner[1];
                let sorted = |mut pairs: Vec<Point>| {
                    pairs.sort_by_key(|pair| pair.map(f64::to_bits));
                    pairs
                };
                let walked = sorted(uniforms.array_windows().copied().filter(inside).collect());
                assert!(
                    sorted(cycle.pairs_below(corner).collect()) == walked,
                    "{parameters} below {corner:?}"
                );
            }
        }
    }

    #[test]
    fn a_cycle_through_scattered_states_is_not_taken() {
        assert!(Cycle::of(&Generator::new("rtl-uniform").unwrap()).is_none());
    }
}
