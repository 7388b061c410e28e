//! What stands in for `gpu.rs` in a build without that backend.

use super::record::{Adapter, Row};
use super::trial::Trial;
use crate::{Backend, Engine, Generator, Result};

#[derive(Default)]
pub struct GpuBench {}

impl GpuBench {
    pub fn open(_: Option<&str>, needed: bool) -> Result<Self> {
        if needed {
            // The library says why there is none.
            Engine::new(Backend::Gpu)?;
        }
        Ok(Self {})
    }

    pub fn describe(&self) -> Vec<Adapter> {
        Vec::new()
    }

    pub fn rows_for(&self, _: &Generator) -> usize {
        0
    }

    pub fn measure(&mut self, _: &Trial, _: &Generator) -> Result<Vec<Row>> {
        Ok(Vec::new())
    }

    pub fn insist(&self) -> Result<()> {
        Ok(())
    }
}
