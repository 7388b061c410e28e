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
        for classes in 1..=2 {
            let gap = states[classes].abs_diff(x).gcd(&m);
            let fills_classes = length == classes as u128 * (m / gap);
            let lacks_only_fixed_point = classes == 1 && gap == 1 && length == m - 1;
            if fills_classes || lacks_only_fixed_point {
                let residues = states[..classes].iter().map(|x| x % gap).collect();
                return Some(Self { m, a, c, shift, residues, gap, length });
            }
        }
        None
    }

    /// Each pair of successive uniforms that lies below `corner`.
    pub fn pairs_below(&self, corner: Point) -> impl Iterator<Item = Point> {
        let range = (self.m >> self.shift) as f64;
        let state_bound = |side: f64| self.m.min(((side * range).ceil() as u128) << self.shift);
        let bounds = corner.map(state_bound);
        let states_of_class = move |&residue: &u128| {
            let first = self.first_below(bounds, residue);
            std::iter::successors(first, move |x| self.first_below(bounds, x + self.gap))
        };
        let uniform = move |x: u128| (x >> self.shift) as f64 / range;
        let states = self.residues.iter().flat_map(states_of_class);
        // A fixed point lies in the class, but not on the cycle.
        states.filter(|&x| self.next(x) != x).map(move |x| [uniform(x), uniform(self.next(x))])
    }

    fn next(&self, x: u128) -> u128 {
        (self.a * x + self.c) % self.m
    }

    /// The first state of x, x + gap, .. that is below `width`, and has its successor below `height`.
    fn first_below(&self, [width, height]: [u128; 2], x: u128) -> Option<u128> {
        if x >= width {
            return None;
        }
        let y = self.next(x);
        if y < height {
            return Some(x);
        }
        // Each gap adds a stride to the successor, which must wrap around to land below the height.
        let stride = self.a * self.gap % self.m;
        let to_wrap = self.m - y;
        let gaps = least_multiplier(stride, self.m, to_wrap, to_wrap + height - 1)?;
        let found = x + gaps * self.gap;
        (found < width).then_some(found)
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
                let found = sorted(cycle.pairs_below(corner).collect());
                assert!(found == walked, "{parameters} below {corner:?}");
            }
        }
    }

    #[test]
    fn a_cycle_through_scattered_states_is_not_taken() {
        assert!(Cycle::of(&Generator::new("rtl-uniform").unwrap()).is_none());
    }
}
