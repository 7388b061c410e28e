//! A generator as the GPU sees it: WGSL, and the words of its states and jumps in the table that the
//! WGSL reads. Each family that has a shader says this in its own `shader.rs`.

pub(crate) mod wgsl;

use num_bigint::BigUint;

use self::wgsl::{Divisor, Wgsl, wgsl};
use crate::math::Modulus;

/// The components of a costlier or a wide value share their code, or Microsoft's FXC takes over 10 s for them.
const MOST_UNROLLED_PRODUCTS: u32 = 32;

/// Lays out the states and jumps of a generator, or of one component, as its shader's first lines
/// describe them.
pub(crate) trait TableLayout: Send + Sync {
    /// A chunk's first state. Under [`Advance::BySteps`] it is the matrix that turns an anchor into a state.
    fn state(&self, state: &[u64]) -> Vec<u64>;

    /// Under [`Advance::BySteps`] this moves an anchor, and otherwise a state.
    fn jump(&self, distance: &BigUint) -> Vec<u64>;

    /// The jump that moves a state.
    fn state_jump(&self, distance: &BigUint) -> Vec<u64> {
        self.jump(distance)
    }

    /// Words of its own, which the shader reads from `OWN_TABLE` on. Only a lone component may have them.
    fn own_table(&self) -> Vec<u64> {
        Vec::new()
    }

    /// Their number, which is known without making them.
    fn own_table_len(&self) -> usize {
        0
    }

    /// How many of the generator's state words are this component's, where components may differ.
    fn generator_words(&self) -> Option<usize> {
        None
    }
}

/// How an invocation gets from one of its values to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::enum_variant_names)]
pub(crate) enum Advance {
    /// By a jump, which costs no more than a step: `jumping.wgsl`.
    ByJumps,
    /// It jumps as cheaply as it steps, and makes four consecutive values at once. The first value is this word of its block.
    ByBlocks { first_word: u64 },
    /// By a step along its stream: `stepping.wgsl`. An anchor has so many words of 32 bits.
    BySteps { anchor_words: u32 },
}

/// What a shader spends on a value or a jump.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    /// Loop trips, at most.
    pub trips: u32,
    /// Modular products of 32 bits, or what takes about as long.
    pub products: u32,
}

impl Work {
    /// One product, and at most a trip.
    pub const LEAST: Self = Self { trips: 1, products: 1 };
}

/// The trips of an invocation's loop that share one inversion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch {
    pub trips: u32,
    /// The residues on each of `stack.wgsl`'s stacks.
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub value: Work,
    pub jump: Work,
    /// For an inversive generator: its batch, where a trip makes so many values.
    pub batch: Option<fn(u32) -> Batch>,
}

impl Cost {
    pub const LEAST: Self = Self { value: Work::LEAST, jump: Work::LEAST, batch: None };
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
    /// Whether it is an LCG whose c is not 0.
    pub has_increment: bool,
    pub layout: Box<dyn TableLayout>,
    /// All terms of a sum have the same.
    pub source: Wgsl,
    /// The cost of one term with a narrow modulus.
    pub cost: Cost,
}

impl Shader {
    /// For a generator of one component.
    pub fn single(layout: impl TableLayout + 'static, source: Wgsl, advance: Advance, cost: Cost) -> Self {
        Self { layouts: vec![Box::new(layout)], source: source.unrolled_bound("PARTS", 1), advance, cost }
    }

    /// For the sum mod 1 of one term or more, whose moduli are coprime.
    pub fn sum(terms: Vec<Summand>) -> Self {
        let moduli: Vec<_> = terms.iter().map(|term| term.modulus).collect();
        let product_of_others = |own: &Modulus| -> u64 {
            moduli.iter().filter(|&other| other != own).map(|other| other.get() as u64).product()
        };
        let each = terms[0].cost;
        let count = terms.len() as u32;
        let of_all = |work: Work| Work {
            trips: work.trips * count,
            products: work.products * count * product_work(&moduli),
        };
        let cost = Cost { value: of_all(each.value), jump: of_all(each.jump), ..each };
        let is_short = !is_wide(&moduli) && cost.value.products <= MOST_UNROLLED_PRODUCTS;
        let source = modular(&moduli)
            .bound("PARTS", count, count == 1 || is_short)
            .constant("HAS_INCREMENT", terms.iter().any(|term| term.has_increment))
            .constant("WEIGHTS", moduli.iter().map(product_of_others).collect::<Vec<_>>())
            .file(wgsl!("sum"))
            .append(&terms[0].source);
        let layouts = terms.into_iter().map(|term| term.layout).collect();
        Self { layouts, source, advance: Advance::ByJumps, cost }
    }

    /// The shader whose every value is 1.
    pub fn constant() -> Self {
        Self::single(Blank, Wgsl::default().file(wgsl!("families/constant")), Advance::ByJumps, Cost::LEAST)
    }

    /// Appends the shader's form of a state of the generator.
    pub fn append_state(&self, mut state: &[u64], words: &mut Vec<u64>) {
        let even_share = state.len() / self.layouts.len();
        for layout in &self.layouts {
            let (own, rest) = state.split_at(layout.generator_words().unwrap_or(even_share));
            words.extend(layout.state(own));
            state = rest;
        }
    }

    /// The words that [`Self::append_state`] appends.
    pub fn state_words(&self, state: &[u64]) -> usize {
        let mut words = Vec::new();
        self.append_state(state, &mut words);
        words.len()
    }

    /// As [`TableLayout::jump`], for all components.
    pub fn jump(&self, distance: &BigUint) -> Vec<u64> {
        self.layouts.iter().flat_map(|layout| layout.jump(distance)).collect()
    }

    /// As [`TableLayout::state_jump`], for all components.
    pub fn state_jump(&self, distance: &BigUint) -> Vec<u64> {
        self.layouts.iter().flat_map(|layout| layout.state_jump(distance)).collect()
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
        .constant("MODULI", moduli.iter().map(|&m| Divisor { m, wide }).collect::<Vec<_>>())
        .file(if wide { wgsl!("arithmetic/residue64") } else { wgsl!("arithmetic/residue32") })
}

/// The work of a product modulo these, in products of 32 bits.
pub(crate) fn product_work(moduli: &[Modulus]) -> u32 {
    if is_wide(moduli) { 4 } else { 1 }
}

pub(crate) fn is_wide(moduli: &[Modulus]) -> bool {
    !moduli.iter().all(|m| m.is_narrow())
}
