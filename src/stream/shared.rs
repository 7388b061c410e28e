//! What all streams of a generator have in common. Tables are made on first use.

use std::ops::{Range, Sub};
use std::sync::OnceLock;

use bytemuck::{Pod, cast_slice_mut};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::encode::coder::{Carry, Coder};
use crate::encode::coding::{Coding, Emit};
use crate::encode::pack::{Packer, SpareBits};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::generator::Generator;
use crate::generator::family::State;
use crate::generator::jump::JumpTable;
use crate::generator::sequence::Sequence;
use crate::generator::value_type::{Converter, UniformRule, ValueType};
use crate::number::brief;
use crate::plan::extent::Partition;
use crate::plan::related::Relation;
use crate::simd::Level;

pub(super) struct Shared {
    pub generator: Generator,
    pub partition: Partition,
    /// Whether the generator's own doubles are fine enough to serve as uniforms.
    pub fine_doubles: bool,
    pub values: JumpTable,
    pub streams: JumpTable,
    pub substreams: Option<JumpTable>,
    pub first_substream: Option<u64>,
    relation: OnceLock<Option<Relation>>,
    pub level: Option<Level>,
    pub packer: Packer,
    pub raw_value_type: ValueType,
    pub largest_value: u64,
    /// One for each value type.
    sequences: [OnceLock<Sequence>; 4],
    converters: [OnceLock<Converter>; 4],
    /// One for each kind of item.
    coders: [OnceLock<Coder>; Emit::ALL.len()],
}

impl Shared {
    pub fn new(generator: &Generator, spacing: BigUint, level: Option<Level>) -> Self {
        let range = generator.range();
        let rule = generator.uniform_rule();
        let jumps_by = |distance| JumpTable::new(generator.family(), level, distance);
        Self {
            generator: generator.clone(),
            fine_doubles: range > 1 << 53 || matches!(rule, UniformRule::Product | UniformRule::Sum(_)),
            values: jumps_by(BigUint::one()),
            streams: jumps_by(spacing.clone()),
            substreams: generator.subspacing().map(jumps_by),
            first_substream: Partition::first_substream(generator, &spacing),
            relation: OnceLock::new(),
            partition: Partition::new(generator, spacing),
            level,
            packer: Packer::new(range),
            raw_value_type: ValueType::raw(range),
            largest_value: (range - 1) as u64,
            sequences: Default::default(),
            converters: Default::default(),
            coders: Default::default(),
        }
    }

    pub fn sequence(&self, value_type: ValueType) -> &Sequence {
        self.sequences[value_type as usize]
            .get_or_init(|| Sequence::new(&self.generator, self.level, &BigUint::one(), value_type))
    }

    pub fn converter(&self, value_type: ValueType) -> &Converter {
        let rule = self.generator.uniform_rule();
        self.converters[value_type as usize]
            .get_or_init(|| Converter::new(self.generator.range(), rule.clone(), value_type, self.level))
    }

    pub fn coder(&self, emit: Emit) -> &Coder {
        self.coders[emit as usize].get_or_init(|| {
            Coder::new(&self.generator, &Coding::Emit(emit), self.level)
                .expect("the generator has such items")
        })
    }

    /// Whether each value gives just one packed word, so that no bits are ever spare.
    #[inline]
    pub fn has_a_word_a_value(&self) -> bool {
        self.packer.bits() == 32
    }

    /// Fills `out` with items, from the values that `values` writes in the value type that it is told.
    pub fn make_items(
        &self,
        emit: Emit,
        spare: &mut SpareBits,
        antithetic: bool,
        out: &mut [u8],
        mut values: impl FnMut(ValueType, &mut [u8]),
    ) {
        let coder = self.coder(emit);
        let mut carry = Carry { spare: *spare, drawn: 0 };
        coder
            .fill(&mut carry, out, |batch| values(coder.value_type(), batch))
            .expect("only rejection can fail");
        *spare = carry.spare;
        if antithetic {
            let largest = if emit == Emit::Raw { self.largest_value } else { u64::MAX };
            match coder.item_type() {
                ItemType::F64 => mirror(out, 1f64),
                ItemType::F32 => mirror(out, 1f32),
                ItemType::U32 => mirror(out, largest as u32),
                _ => mirror(out, largest),
            }
        }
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
        // A cheap jump is quicker to apply for each bit than to make anew.
        if let (Ok(number), Ok(position), None) =
            (u64::try_from(number), u64::try_from(position), &self.partition.last_value)
            && self.generator.can_jump()
            && self.values.is_cheap()
        {
            let mut state = self.generator.start().to_vec();
            self.streams.advance(&mut state, number);
            self.values.advance(&mut state, position);
            return Ok(state);
        }
        self.generator.state_at(&(BigInt::from(number * &self.partition.spacing) + position), self.level)
    }

    /// Refuses a generator whose streams cannot be drawn from.
    pub fn check_draws(&self) -> Result<()> {
        if self.generator.is_quasi_random() {
            refuse!(
                Options,
                "a stream of sobol is one dimension, so a program's successive draws would not be the coordinates of a \
                 point; make an array with a stream for each dimension, or take its items by their addresses"
            );
        }
        Ok(())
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

    /// Refuses a stream that is related to one with a lower number.
    pub fn check_unrelated(&self, number: &BigUint) -> Result<()> {
        if number.is_zero() {
            return Ok(());
        }
        let relation = self.relation.get_or_init(|| Relation::find(&self.generator, &self.partition));
        relation.as_ref().map_or(Ok(()), |relation| relation.check(number))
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

/// Takes each item from `top`.
fn mirror<T: Pod + Sub<Output = T>>(items: &mut [u8], top: T) {
    for item in cast_slice_mut::<u8, T>(items) {
        *item = top - *item;
    }
}
