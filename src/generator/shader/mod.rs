//! A generator as its shader sees it: source, state words and table entries.

mod parts;

use num_bigint::BigUint;

use self::parts::{Binary, Eicg, Icg, Lcg, Mrg, Nothing, Part, Philox};
use super::job::Job;
use super::source::{Divisor, Source, wgsl};
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::generator::model::{Linear, Model};
use crate::generator::xorshift::Register;
use crate::math::{Modulus, gf2};

const PCG_MULTIPLIER: u64 = 6_364_136_223_846_793_005;

/// How an invocation gets from one of its values to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gait {
    /// By a jump, which costs no more than a step.
    Hops,
    /// By a step along its stream, and with a leapfrog a jump over the rest.
    Steps,
}

pub(super) struct Kernel {
    parts: Vec<Box<dyn Part>>,
    pub source: Source,
    pub gait: Gait,
    pub cost: Cost,
}

/// Upper bounds on what a shader does.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// Loop trips for a value, and for a jump.
    pub value: u32,
    pub jump: u32,
    /// The work of a trip, in modular products of 32 bits.
    pub trip: u32,
}

impl Cost {
    const LEAST: Self = Self { value: 2, jump: 2, trip: 1 };
}

/// Whether the generator runs on a GPU.
pub fn has_shader(generator: &Generator) -> bool {
    Kernel::new(&generator.family().model(), generator.start()).is_some()
}

impl Kernel {
    pub fn of(job: &Job) -> Result<Self> {
        Self::new(&job.generator.family().model(), &job.first).ok_or_else(|| {
            let name = job.generator.preset().name();
            Error::request(format!(
                "{name} has no shader, so it runs on the CPU only; choose a CPU backend, such as auto"
            ))
        })
    }

    fn new(model: &Model, state: &[u64]) -> Option<Self> {
        Some(match model {
            Model::Lcg { .. } | Model::Eicg { .. } | Model::Icg { .. } => {
                Self::sum(std::slice::from_ref(model), state)?
            }
            Model::Compound(components) => Self::sum(components, state)?,
            Model::Mrg(linear) => {
                let weights = Source::default().constant("WEIGHTS", vec![1u64]);
                Self::recursive(std::slice::from_ref(linear), weights.file(wgsl!("families/sum")))
            }
            Model::Cmrg(pair) => {
                let order = Source::default().constant("SECOND_IS_LARGER", pair[1].m > pair[0].m);
                Self::recursive(pair, order.file(wgsl!("families/cmrg")))
            }
            Model::Pcg32 => Self::pcg32(state[1]),
            Model::Philox => {
                let source = Source::default().file(wgsl!("families/philox"));
                Self::single(Philox, source, Gait::Steps, Cost { value: 12, ..Cost::LEAST })
            }
            Model::Xorshift32 => Self::binary(wgsl!("families/xorshift32"), Register::Xorshift32, 1),
            Model::Xorshift64 => Self::binary(wgsl!("families/xorshift64"), Register::Xorshift64, 2),
            Model::Xorshift128 => Self::binary(wgsl!("families/xorshift128"), Register::Xorshift128, 4),
            Model::Xorwow => Self::binary(wgsl!("families/xorwow"), Register::Xorwow, 5),
            Model::Taus88 => Self::binary(wgsl!("families/taus88"), Register::Taus88, 3),
            _ => return None,
        })
    }

    /// The kernel whose every value is 1.
    pub fn constant() -> Self {
        let source = Source::default().file(wgsl!("families/constant"));
        Self::single(Nothing, source, Gait::Hops, Cost::LEAST)
    }

    /// The shader's form of a state of the generator.
    pub fn state(&self, state: &[u64]) -> Vec<u64> {
        let mut rest = state;
        let even_share = state.len() / self.parts.len();
        let words = self.parts.iter().flat_map(|part| {
            let own;
            (own, rest) = rest.split_at(part.generator_words().unwrap_or(even_share));
            part.state(own)
        });
        words.collect()
    }

    /// The table entry of a jump.
    pub fn jump(&self, distance: &BigUint) -> Vec<u64> {
        self.parts.iter().flat_map(|part| part.jump(distance)).collect()
    }

    fn single(part: impl Part + 'static, source: Source, gait: Gait, cost: Cost) -> Self {
        Self { parts: vec![Box::new(part)], source, gait, cost }
    }

    fn binary(family: &str, register: Register, words: u32) -> Self {
        let part = Binary { ring: gf2::Ring::new(register.polynomial()), words: words as usize };
        let source =
            Source::default().bound("REGISTER_WORDS", words).file(wgsl!("families/binary")).file(family);
        Self::single(part, source, Gait::Steps, Cost { jump: 34 * words, ..Cost::LEAST })
    }

    fn pcg32(increment: u64) -> Self {
        let m = Modulus::new(1 << 64);
        let part = Lcg { m, a: PCG_MULTIPLIER, c: increment, steps_first: false };
        let source = modular(&[m]).constant("LOWEST_BIT", 0u32).file(wgsl!("families/lcg"));
        Self::single(part, source.file(wgsl!("families/pcg32")), Gait::Hops, Cost::LEAST)
    }

    /// One LCG, EICG or ICG, or a compound of several.
    fn sum(components: &[Model], state: &[u64]) -> Option<Self> {
        // The values that share an inversion. Many components have small moduli, which invert quickly,
        // and long batches for them all would not fit an invocation's memory.
        let batch = if components.len() <= 4 { 64 } else { 16 };
        let states = state.chunks(state.len() / components.len());
        let parts = components.iter().zip(states).map(|(model, state)| hopping_part(model, state, batch));
        let (moduli, parts): (Vec<_>, Vec<_>) = parts.collect::<Option<_>>()?;
        let others = |m| moduli.iter().filter(|&other| other != m).map(|other| other.get() as u64).product();
        let source = modular(&moduli)
            .constant("WEIGHTS", moduli.iter().map(others).collect::<Vec<u64>>())
            .file(wgsl!("families/sum"));
        let inversive = |source: Source| source.constant("BATCH", batch).file(wgsl!("arithmetic/field"));
        let (source, value, products) = match components[0] {
            Model::Lcg { shift, .. } => {
                (source.constant("LOWEST_BIT", shift).file(wgsl!("families/lcg")), 2, 1)
            }
            Model::Eicg { .. } => (inversive(source).file(wgsl!("families/eicg")), 5, 1),
            _ => (inversive(source).file(wgsl!("families/icg")), 6, 3),
        };
        let count = parts.len() as u32;
        let cost = Cost { value: value * count, jump: 2 * count, trip: products * product_work(&moduli) };
        Some(Self { parts, source, gait: Gait::Hops, cost })
    }

    /// One MRG or two, with the shader that makes a value of them.
    fn recursive(components: &[Linear], value: Source) -> Self {
        let order = components.iter().fold(1, |order, linear| linear.a.len().max(order));
        let moduli: Vec<_> = components.iter().map(|linear| Modulus::new(linear.m)).collect();
        let parts: Vec<_> = components.iter().map(|linear| Mrg::new(linear, order)).collect();
        let source = modular(&moduli)
            .bound("ORDER", order as u32)
            .bound("TERMS", order.min(4) as u32)
            .bound("ROUNDS", order.div_ceil(4) as u32)
            .constant("TAPS", parts.iter().flat_map(Mrg::taps).collect::<Vec<_>>())
            .file(wgsl!("families/mrg"))
            .append(&value);
        let rows = (parts.len() * order) as u32;
        let jump = rows * (order.div_ceil(4) as u32 + 2);
        let cost =
            Cost { value: rows + 2, jump, trip: (order as u32 / 4).clamp(1, 4) * product_work(&moduli) };
        let parts = parts.into_iter().map(|part| Box::new(part) as _).collect();
        Self { parts, source, gait: Gait::Steps, cost }
    }
}

fn is_wide(moduli: &[Modulus]) -> bool {
    !moduli.iter().all(|m| m.is_narrow())
}

fn product_work(moduli: &[Modulus]) -> u32 {
    if is_wide(moduli) { 4 } else { 1 }
}

fn hopping_part(model: &Model, state: &[u64], batch: u32) -> Option<(Modulus, Box<dyn Part>)> {
    Some(match *model {
        Model::Lcg { m, a, c, .. } => {
            let m = Modulus::new(m);
            (m, Box::new(Lcg { m, a, c, steps_first: true }))
        }
        Model::Eicg { m, a, b } => {
            let m = Modulus::new(m.into());
            (m, Box::new(Eicg { m, a, b, batch }))
        }
        Model::Icg { m, a, b } => (Modulus::new(m.into()), Box::new(Icg::new(m, a, b, state))),
        _ => return None,
    })
}

/// The start of a shader whose components work modulo these.
fn modular(moduli: &[Modulus]) -> Source {
    let wide = is_wide(moduli);
    Source::default()
        .unrolled_bound("PARTS", moduli.len() as u32)
        .constant("MODULI", moduli.iter().map(|&m| Divisor { m, wide }).collect::<Vec<_>>())
        .file(if wide { wgsl!("arithmetic/residue64") } else { wgsl!("arithmetic/residue32") })
        .file(wgsl!("families/parts"))
}
