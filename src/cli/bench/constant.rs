//! Constant bytes through the same sink as a generator's. They are the limit against which a file's rate is judged.

use std::sync::Arc;

use crate::engine::Engine;
use crate::engine::job::{Job, Producer, Workload};
use crate::error::Result;
use crate::plan::Plan;
use crate::sink::Output;

struct Constant;

impl Workload for Constant {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        Ok(Box::new(Self))
    }

    fn seek_cost(&self) -> Option<u64> {
        Some(0)
    }

    fn tile(&self) -> usize {
        1 << 16
    }
}

impl Producer for Constant {
    fn seek(&mut self, _: u64) -> Result<()> {
        Ok(())
    }

    fn fill(&mut self, out: &mut [u8]) -> Result<()> {
        out.fill(0x5a);
        Ok(())
    }
}

/// Writes as many bytes as the plan has, all the same.
pub fn write(engine: &Engine, plan: &Plan, output: &Output) -> Result<()> {
    let job = Job { workload: Arc::new(Constant), ..engine.job(plan)? };
    engine.write_job(plan, &job, output).map(drop)
}
