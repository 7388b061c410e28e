//! Long runs of an LCG without a multiplication.
//!
//! There are 7 L^3 / 6 ways to choose three lags up to L, with signs that are not all negative. So for L near
//! m^(1/3), which is 1300 for m near 2^31, one is likely to give x[n] = x[n-i] ± x[n-j] ± x[n-k] mod m, whatever
//! the state. Where the signs add up to 1, an increment drops out. A vector of values is then three loads and
//! two modular sums, from values that were just written.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::family::lcg::Affine;
use crate::simd::word::Word;
use crate::simd::*;

/// Values made at a time. No lag is shorter, since a load that spans two recent stores would wait for them.
pub(super) const STRETCH: usize = 256;
/// So many values stay in the nearest cache. Below 2^31 they hold 30 relations on average, or 13 that
/// allow an increment.
const MOST_LAG: usize = 4096;
/// In the widest vector that runs a relation.
const VECTOR_VALUES: usize = 8;
/// The search takes a few milliseconds, which the values after so many are likely to repay.
const ITEMS_BEFORE_SEARCH: u64 = 1 << 26;
/// A shorter fill is mostly the history that the relation starts from.
const SHORTEST_FILL: usize = 4096;
/// The search first looks a residue's low bits up in a set of so many bits.
const SIEVE: usize = 1 << 18;

/// What the search finds for `minstd` and `minstd48271`, which then need none.
const KNOWN: [(u64, Relation); 2] = [
    (16807, Relation { m: i32::MAX as u32, lags: [996, 1712, 1727], subtracted: 0 }),
    (48271, Relation { m: i32::MAX as u32, lags: [903, 328, 1075], subtracted: 2 }),
];

/// A value as the sum of three earlier ones, mod an m below 2^31.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Relation {
    m: u32,
    lags: [usize; 3],
    /// How many of the last are subtracted instead: at most two.
    subtracted: usize,
}

/// Whether a term is subtracted, and its lag.
type Term = (bool, usize);

impl Relation {
    /// One for the sequence that the map f makes. Loads that are not aligned set the pace, so it is the
    /// shortest that has a lag of whole vectors, or else the shortest of all.
    ///
    /// It looks for f^n = ± 1 ± f^p ± f^q. The first two terms fix the multiplier of the third, which is
    /// looked up by its size, the lesser of it and its negative.
    pub fn search(f: Affine) -> Option<Self> {
        let m = f.m.get() as u32;
        let size = |residue: u32| residue.min(m - residue);
        let mut powers = vec![Affine::identity(f.m)];
        let mut multipliers = Vec::new();
        let mut exponents = HashMap::new();
        let mut sieve = [0u64; SIEVE / 64];
        let mut shortest = None;
        for n in 1..=MOST_LAG {
            powers.push(powers[n - 1].then(f));
            let Some(latest) = n.checked_sub(STRETCH) else { continue };
            multipliers.push(size(powers[latest].a as u32));
            exponents.insert(multipliers[latest], latest);
            sieve[multipliers[latest] as usize % SIEVE / 64] |= 1 << (multipliers[latest] % 64);

            for rest in [f.m.sub(powers[n].a, 1), f.m.add(powers[n].a, 1)] {
                let rest = size(rest as u32);
                for (p, &multiplier) in multipliers.iter().enumerate() {
                    for wanted in [rest.abs_diff(multiplier), size(rest + multiplier)] {
                        if (sieve[wanted as usize % SIEVE / 64] >> (wanted % 64)) & 1 == 1
                            && let Some(&q) = exponents.get(&wanted)
                            && let Some(relation) = Self::with_signs(&powers, [n, n - p, n - q])
                        {
                            if relation.lags.iter().any(|lag| lag.is_multiple_of(VECTOR_VALUES)) {
                                return Some(relation);
                            }
                            shortest.get_or_insert(relation);
                        }
                    }
                }
            }
        }
        shortest
    }

    /// The relation of these lags, if some signs make one. `powers` reach to the longest.
    fn with_signs(powers: &[Affine], lags: [usize; 3]) -> Option<Self> {
        let n = powers.len() - 1;
        let m = powers[n].m;
        let sum = |terms: &[Term; 3], part: fn(Affine) -> u64| {
            terms.iter().fold(0, |sum, &(negative, lag)| {
                let term = part(powers[n - lag]);
                if negative { m.sub(sum, term) } else { m.add(sum, term) }
            })
        };
        let signed = |signs: usize| std::array::from_fn(|term| ((signs >> term) & 1 == 1, lags[term]));
        let holds =
            |terms: &[Term; 3]| sum(terms, |f| f.a) == powers[n].a && sum(terms, |f| f.c) == powers[n].c;
        let mut terms = (0..0b111).map(signed).find(holds)?;
        terms.sort();
        let subtracted = terms.iter().filter(|(negative, _)| *negative).count();
        Some(Self { m: m.get() as u32, lags: terms.map(|(_, lag)| lag), subtracted })
    }

    /// The values that must be there before it can go on: whole cache lines.
    pub fn history(self) -> usize {
        self.lags.into_iter().fold(0, usize::max).next_multiple_of(u32::LINE)
    }

    /// Writes the stretch that follows `known`.
    #[inline(always)]
    pub fn extend<S: Isa>(self, simd: S, known: &[u32], out: &mut [u32]) {
        match self.subtracted {
            0 => self.extend_with::<S, 0>(simd, known, out),
            1 => self.extend_with::<S, 1>(simd, known, out),
            _ => self.extend_with::<S, 2>(simd, known, out),
        }
    }

    #[inline(always)]
    fn extend_with<S: Isa, const SUBTRACTED: usize>(self, simd: S, known: &[u32], out: &mut [u32]) {
        let lagged = |term: usize| &known[known.len() - self.lags[term]..][..STRETCH];
        let terms = [lagged(0), lagged(1), lagged(2)];
        let lanes = S::u32s::LEN;
        for (index, out) in out[..STRETCH].chunks_exact_mut(4 * lanes).enumerate() {
            // Spelt out, since a vector takes too few steps to hide those of a loop.
            unrolled!(part in [0, 1, 2, 3] => {
                let sum = self.sum::<S, SUBTRACTED>(simd, terms, (4 * index + part) * lanes);
                sum.store_slice(&mut out[part * lanes..][..lanes]);
            });
        }
    }

    #[inline(always)]
    fn sum<S: Isa, const SUBTRACTED: usize>(self, simd: S, terms: [&[u32]; 3], at: usize) -> S::u32s {
        let mut sum: S::u32s = load(simd, terms[0], at);
        for (term, values) in terms.iter().enumerate().skip(1) {
            let values: S::u32s = load(simd, values, at);
            // The result is the residue, or m off it. `min` picks the residue, as the other is larger or wraps.
            if term + SUBTRACTED < terms.len() {
                sum += values;
                sum = sum.min(sum - self.m);
            } else {
                sum -= values;
                sum = sum.min(sum + self.m);
            }
        }
        sum
    }
}

/// A relation that is searched for once a kernel has made enough to repay that.
pub(super) struct LazyRelation {
    f: Affine,
    items: AtomicU64,
    found: OnceLock<Option<Relation>>,
}

impl LazyRelation {
    pub fn new(f: Affine) -> Self {
        let known = KNOWN.iter().find(|(a, relation)| (relation.m.into(), *a, 0) == (f.m.get(), f.a, f.c));
        let found = known.map_or_else(OnceLock::new, |&(_, relation)| Some(relation).into());
        Self { f, items: AtomicU64::new(0), found }
    }

    /// The relation, if it serves a fill of `items`. One thread searches, while the others go on without.
    pub fn for_fill(&self, items: usize) -> Option<Relation> {
        if items < SHORTEST_FILL {
            return None;
        }
        if self.found.get().is_none() {
            let before = self.items.fetch_add(items as u64, Ordering::Relaxed);
            if (before..before + items as u64).contains(&ITEMS_BEFORE_SEARCH) {
                self.found.get_or_init(|| Relation::search(self.f));
            }
        }
        self.found.get()?.filter(|relation| items >= 2 * relation.history())
    }
}

#[cfg(test)]
mod tests {
    use bytemuck::cast_slice_mut;

    use super::super::maps::BlockMaps;
    use super::super::shoup::Shoup32;
    use super::*;
    use crate::generator::family::Kernel;
    use crate::generator::value_type::ValueType;
    use crate::math::Modulus;

    const MERSENNE: u64 = (1 << 31) - 1;
    /// m, a and c: minstd and its successor, an increment, multipliers of order 1 and 2, small and composite moduli.
    const LCGS: [[u64; 3]; 8] = [
        [MERSENNE, 16807, 0],
        [MERSENNE, 48271, 0],
        [MERSENNE - 18, 1_000_003, MERSENNE - 19],
        [MERSENNE, 1, 12345],
        [MERSENNE, MERSENNE - 1, 0],
        [3, 2, 0],
        [65537, 75, 74],
        [714_025, 1366, 150_889],
    ];

    fn map([m, a, c]: [u64; 3]) -> Affine {
        Affine { m: Modulus::new(m.into()), a, c }
    }

    #[test]
    fn known_relations_are_what_the_search_finds() {
        for (a, relation) in KNOWN {
            assert_eq!(Relation::search(map([MERSENNE, a, 0])), Some(relation));
        }
    }

    #[test]
    fn the_search_waits_for_a_long_run() {
        let lazy = LazyRelation::new(map(LCGS[2]));
        assert!(lazy.for_fill(ITEMS_BEFORE_SEARCH as usize - 1).is_none());
        assert!(lazy.for_fill(SHORTEST_FILL - 1).is_none());
        assert!(lazy.found.get().is_none());
        assert!(lazy.for_fill(2 * MOST_LAG).is_some());
    }

    #[test]
    fn a_relation_gives_the_stepped_values_on_and_beside_its_seams() {
        for [m, a, c] in LCGS {
            let f = map([m, a, c]);
            let relation = Relation::search(f).unwrap();
            let seam = relation.history() + 17 * STRETCH;
            for (&level, value_type) in Level::available()
                .iter()
                .flat_map(|level| [(level, ValueType::U32), (level, ValueType::Scaled)])
            {
                let mut kernel = Shoup32::new(level, BlockMaps::new(f, f), value_type);
                kernel.relation.found = Some(relation).into();
                let mut x = m - 1;
                let mut state = [x];
                for len in [seam - 1, seam, seam + 1, SHORTEST_FILL, 20_000] {
                    let step = |_| {
                        x = (a * x + c) % m;
                        if value_type == ValueType::Scaled { ((x << 32) / m) as u32 } else { x as u32 }
                    };
                    let expected: Vec<_> = (0..len).map(step).collect();
                    let mut items = vec![0u32; len];
                    kernel.fill(&mut state, cast_slice_mut(&mut items));
                    assert!(items == expected && state == [x], "{len} {value_type:?} of {f:?} on {level:?}");
                }
            }
        }
    }
}
