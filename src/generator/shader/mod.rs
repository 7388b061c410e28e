//! A generator as the GPU sees it: WGSL, and the words of its states and jumps in the table that the
//! WGSL reads. Each family that has a shader says this in its own `shader.rs`.

pub(crate) mod wgsl;

use num_bigint::BigUint;

use self::wgsl::{Divisor, Wgsl, wgsl};
use crate::math::Modulus;

/// Lays out the states and jumps of a generator, or of one component, as its shader's first lines
/// describe them.
pub(crate) trait TableLayout: Send + Sync {
    fn state(&self, state: &[u64]) -> Vec<u64>;

    fn jump(&self, distance: &BigUint) -> Vec<u64>;

    /// How many of the generator's state words are this component's, where components may differ.
    fn generator_words(&self) -> Option<usize> {
        None
    }
}

/// How an invocation gets from one of its values to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Advance {
    /// By a jump, which costs no more than a step.
    ByJumps,
    /// By a step along its stream, and with a leapfrog a jump over the rest.
    BySteps,
}

/// Upper bounds on what a shader does.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    /// Loop trips for a value.
    pub value: u32,
    /// Loop trips for a jump.
    pub jump: u32,
    /// The work of a trip, in modular products of 32 bits.
    pub trip: u32,
}

impl Cost {
    pub const LEAST: Self = Self { value: 2, jump: 2, trip: 1 };
}

pub(crate) struct Shader {
    /// One for each component.
    pub layouts: Vec<Box<dyn TableLayout>>,
    pub source: Wgsl,
    pub advance: Advance,
    pub cost: Cost,
}

/// A generator over Z/m that advances by jumps, as one term of a sum mod 1.
pub(crate) struct Summand {
    pub modulus: Modulus,
    pub layout: Box<dyn TableLayout>,
    /// All terms of a sum have the same.
    pub source: Wgsl,
    /// That of one term with a narrow modulus.
    pub cost: Cost,
}

impl Shader {
    /// For a generator of one component.
    pub fn single(layout: impl TableLayout + 'static, source: Wgsl, advance: Advance, cost: Cost) -> Self {
        Self { layouts: vec![Box::new(layout)], source, advance, cost }
    }

    /// For the sum mod 1 of one term or more, whose moduli are coprime.
    pub fn sum(terms: Vec<Summand>) -> Self {
        let moduli: Vec<_> = terms.iter().map(|term| term.modulus).collect();
        let product_of_others = |own: &Modulus| -> u64 {
            moduli.iter().filter(|&other| other != own).map(|other| other.get() as u64).product()
        };
        let source = modular(&moduli)
            .constant("WEIGHTS", moduli.iter().map(product_of_others).collect::<Vec<_>>())
            .file(wgsl!("sum"))
            .append(&terms[0].source);
        let each = terms[0].cost;
        let count = terms.len() as u32;
        let trip = each.trip * product_work(&moduli);
        let cost = Cost { value: each.value * count, jump: each.jump * count, trip };
        let layouts = terms.into_iter().map(|term| term.layout).collect();
        Self { layouts, source, advance: Advance::ByJumps, cost }
    }

    /// The shader whose every value is 1.
    pub fn constant() -> Self {
        Self::single(Blank, Wgsl::default().file(wgsl!("constant")), Advance::ByJumps, Cost::LEAST)
    }

    /// The shader's form of a state of the generator.
    pub fn state(&self, mut state: &[u64]) -> Vec<u64> {
        let even_share = state.len() / self.layouts.len();
        let mut words = Vec::new();
        for layout in &self.layouts {
            let (own, rest) = state.split_at(layout.generator_words().unwrap_or(even_share));
            words.extend(layout.state(own));
            state = rest;
        }
        words
    }

    /// The table entry of a jump.
    pub fn jump(&self, distance: &BigUint) -> Vec<u64> {
        self.layouts.iter().flat_map(|layout| layout.jump(distance)).collect()
    }
}

struct Blank;

impl TableLayout for Blank {
    fn state(&self, _: &[u64]) -> Vec<u64> {
        vec![0]
    }

    fn jump(&self, _: &BigUint) -> Vec<u64> {
        vec![0]
    }
}

/// The start of a shader whose components work modulo these.
pub(crate) fn modular(moduli: &[Modulus]) -> Wgsl {
    let wide = is_wide(moduli);
    Wgsl::default()
        .unrolled_bound("PARTS", moduli.len() as u32)
        .constant("MODULI", moduli.iter().map(|&m| Divisor { m, wide }).collect::<Vec<_>>())
        .file(if wide { wgsl!("arithmetic/residue64") } else { wgsl!("arithmetic/residue32") })
        .file(wgsl!("parts"))
}

/// The values that share an inversion, in a sum of so many terms. Many terms have small moduli, which
/// invert quickly, and long batches for them all would not fit an invocation's memory.
pub(crate) fn inversion_batch(terms: usize) -> u32 {
    if terms <= 4 { 64 } else { 16 }
}

/// The start of a term that inverts in batches.
pub(crate) fn inverting(terms: usize) -> Wgsl {
    Wgsl::default().constant("BATCH", inversion_batch(terms)).file(wgsl!("arithmetic/field"))
}

/// The work of a product modulo these, in products of 32 bits.
pub(crate) fn product_work(moduli: &[Modulus]) -> u32 {
    if is_wide(moduli) { 4 } else { 1 }
}

fn is_wide(moduli: &[Modulus]) -> bool {
    !moduli.iter().all(|m| m.is_narrow())
}
