//! The state at which a plan starts. The jump there is left to the engine, so that the scalar backend
//! takes nothing from vector code.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use num_traits::Signed;

use crate::error::Result;
use crate::generator::Generator;
use crate::generator::family::State;
use crate::simd::Level;

#[derive(Clone, Debug)]
pub(super) struct Start {
    generator: Generator,
    position: BigInt,
    /// The state as scalar code finds it, and as vector code does. Clones share both.
    found: Arc<[OnceLock<State>; 2]>,
}

impl Start {
    pub fn of_generator(generator: &Generator) -> Self {
        Self { generator: generator.clone(), position: BigInt::ZERO, found: Arc::default() }
    }

    /// Refuses a position that is out of reach.
    pub fn at(generator: &Generator, position: BigInt) -> Result<Self> {
        let start = Self { position, ..Self::of_generator(generator) };
        if start.position.is_negative() {
            // Only the jump itself tells whether there is a way back.
            let level = Level::best();
            let state = generator.state_at(&start.position, level)?;
            start.slot(level).get_or_init(|| state);
        } else {
            generator.check_reach(start.position.magnitude())?;
        }
        Ok(start)
    }

    pub fn state(&self, level: Option<Level>) -> &State {
        let jump_there = || self.generator.state_at(&self.position, level).expect("the position is in reach");
        self.slot(level).get_or_init(jump_there)
    }

    /// Stepping is scalar on any level.
    fn slot(&self, level: Option<Level>) -> &OnceLock<State> {
        &self.found[usize::from(level.is_some() && self.generator.can_jump())]
    }
}
