//! What all streams of a generator have in common. Tables are made on first use.

use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::encode::pack::Packer;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::State;
use crate::generator::form::{Converter, Form, UniformRule};
use crate::generator::jump::JumpTable;
use crate::generator::sequence::Sequence;
use crate::number::brief;
use crate::plan::extent::Partition;
use crate::simd::Level;

pub(super) struct Shared {
    pub generator: Generator,
    pub partition: Partition,
    /// Whether the generator's own doubles are fine enough to serve as uniforms.
    pub fine_doubles: bool,
    pub streams: JumpTable,
    pub substreams: Option<JumpTable>,
    pub level: Option<Level>,
    /// One for each form.
    sequences: [OnceLock<Sequence>; 4],
    pub uniforms: Converter,
    pub packer: Packer,
}

impl Shared {
    pub fn new(generator: &Generator, spacing: BigUint, level: Option<Level>) -> Self {
        let range = generator.range();
        let rule = generator.uniform_rule();
        let jumps_by = |distance| JumpTable::new(generator.family(), level, distance);
        Self {
            generator: generator.clone(),
            fine_doubles: range > 1 << 53 || matches!(rule, UniformRule::Product | UniformRule::Sum(_)),
            streams: jumps_by(spacing.clone()),
            substreams: generator.subspacing().map(jumps_by),
            partition: Partition::new(generator, spacing),
            level,
            sequences: Default::default(),
            uniforms: Converter::new(range, rule.clone(), Form::Uniform, None),
            packer: Packer::new(range),
        }
    }

    pub fn sequence(&self, form: Form) -> &Sequence {
        self.sequences[form as usize]
            .get_or_init(|| Sequence::new(&self.generator, self.level, &BigUint::one(), form))
    }

    /// The state at the start of a stream.
    pub fn start_of(&self, number: &BigUint) -> Result<State> {
        match u64::try_from(number) {
            Ok(number) if self.generator.can_jump() => {
                let mut state = self.generator.start().to_vec();
                self.streams.advance(&mut state, number);
                Ok(state)
            }
            _ => self.state_at(number, &BigInt::ZERO),
        }
    }

    /// The state at a position of a stream.
    pub fn state_at(&self, number: &BigUint, position: &BigInt) -> Result<State> {
        self.generator.state_at(&(BigInt::from(number * &self.partition.spacing) + position), self.level)
    }

    /// Refuses a stream that has no value of its own, or is out of reach.
    pub fn check_stream(&self, number: &BigUint) -> Result<()> {
        let spacing = &self.partition.spacing;
        let start = number * spacing;
        if let Some(limit) = self.partition.limit()
            && start >= *limit
            && !start.is_zero()
        {
            let name = self.generator.preset().name();
            let last = brief(&((limit.max(&BigUint::one()) - 1u8) / spacing));
            refuse!(
                OutOfReach,
                "{name} has no stream {}: at a spacing of {} the last is {last}",
                brief(number),
                brief(spacing)
            );
        }
        self.generator.check_steps(&start)
    }

    /// The positions of a substream. Substream 0 of a generator that has none is the whole stream.
    pub fn substream_extent(&self, stream: &BigUint, substream: u64) -> Result<Range<BigUint>> {
        if substream > 0 && self.partition.subspacing.is_none() {
            refuse!(OutOfReach, "{} has no substreams, as mrg32k3a has", self.generator.preset().name());
        }
        // The last word is what a count of them stops at.
        if substream == u64::MAX {
            refuse!(OutOfReach, "substreams are numbered below 2^64-1");
        }
        let substream = substream.into();
        self.partition.check_substream(&substream)?;
        Ok(self.partition.extent(stream, Some(&substream)).positions)
    }
}
