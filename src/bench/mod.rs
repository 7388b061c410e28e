//! What only the benchmark needs: constant bytes through the same sink, which are the limit against
//! which it judges a file's rate.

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

impl Engine {
    /// Writes as many bytes as the plan has, all the same.
    #[doc(hidden)]
    pub fn write_constant(&self, plan: &Plan, output: &Output) -> Result<()> {
        let job = Job { workload: Arc::new(Constant), ..self.job(plan)? };
        self.write_job(plan, &job, output).map(drop)
    }
}
