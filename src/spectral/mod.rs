//! The spectral test: how far apart the hyperplanes lie that hold a linear generator's tuples.
//!
//! The t-tuples of such a generator, scaled to the unit cube, lie on a lattice. Each integer vector
//! h of its dual gives a family of parallel hyperplanes, 1 / |h| apart, that holds them all. The
//! test finds the shortest h, exactly, and so the widest gaps.
//!
//! ```
//! use leapstream::Generator;
//! use leapstream::spectral::Lattice;
//!
//! let triples = Lattice::of(&Generator::new("randu")?)?.figures(3..=3)?.remove(0);
//! assert_eq!(triples.planes, 15u8.into());
//! # Ok::<(), leapstream::Error>(())
//! ```

mod component;
mod figure;
#[cfg(test)]
mod tests;
mod warning;

use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use self::component::Component;
pub use self::figure::Figure;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::linear::Linear;
use crate::math::lattice::{DualLattice, MOST_DIMENSIONS};

/// Keeps the reduction to a few seconds in 32 dimensions.
const MOST_STATE_BITS: u64 = 1024;

/// The lattice that holds a generator's tuples, from whichever state it starts.
#[derive(Clone, Debug)]
pub struct Lattice {
    /// The uniform is, or is very near, the sum of the components' fractions mod 1.
    components: Vec<Component>,
}

impl Lattice {
    /// The lattice of successive values. It is refused, with the reason, for a generator that has
    /// none, or whose state has more than 1024 bits or 32 words to a recurrence.
    ///
    /// # Errors
    /// For such a generator.
    pub fn of(generator: &Generator) -> Result<Self> {
        Self::of_recurrences(&generator.family().linear())
    }

    fn of_recurrences(recurrences: &[Linear]) -> Result<Self> {
        if recurrences.is_empty() {
            refuse!("the spectral test is for LCGs, MRGs, their combinations and MWCs");
        }
        let components = recurrences.iter().map(Component::new).collect::<Result<_>>()?;
        let lattice = Self { components };
        let bits = lattice.states().bits();
        if bits > MOST_STATE_BITS {
            refuse!("the spectral test takes states of up to {MOST_STATE_BITS} bits, not {bits}");
        }
        Ok(lattice)
    }

    /// The lattice of values this far apart: those of a leapfrog, or those at the same place in
    /// streams of this spacing.
    pub fn every(&self, distance: &BigUint) -> Self {
        Self { components: self.components.iter().map(|component| component.every(distance)).collect() }
    }

    /// The test's result in each of these dimensions, which lie from 2 to 32.
    ///
    /// # Errors
    /// If a dimension is out of range, or the work would pass its limit.
    pub fn figures(&self, dimensions: RangeInclusive<usize>) -> Result<Vec<Figure>> {
        let (lowest, highest) = dimensions.into_inner();
        if lowest < 2 || lowest > highest || highest > MOST_DIMENSIONS {
            refuse!(
                "the spectral test takes dimensions from 2 to {MOST_DIMENSIONS}, not {lowest} to {highest}"
            );
        }
        let moduli: Vec<BigInt> = self.components.iter().flat_map(Component::moduli).collect();
        let denominator = moduli.iter().fold(BigInt::one(), |multiple, modulus| multiple.lcm(modulus));
        let states = self.states();
        let mut powers: Vec<_> = self.components.iter().map(Component::powers).collect();
        let mut dual = DualLattice::new(moduli);
        let mut figures = Vec::new();
        for dimension in 1..=highest {
            let residues = powers.iter_mut().filter_map(Iterator::next).flatten().collect();
            dual.push(residues);
            if dimension >= lowest {
                figures.push(Figure::new(dual.shortest()?, &states, denominator.magnitude()));
            }
        }
        Ok(figures)
    }

    /// The most points that the lattice can have in the unit cube.
    fn states(&self) -> BigUint {
        let product: BigInt = self.components.iter().flat_map(Component::moduli).product();
        let (_, magnitude) = product.into_parts();
        magnitude
    }
}
