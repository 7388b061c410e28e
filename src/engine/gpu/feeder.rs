//! Cuts a request into batches of a size that suits the device, and submits them.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use super::device::{Fault, Submission};
use super::program::Program;
use super::recorder::{Place, Recorder};
use super::scratch::Scratch;
use super::sizing::{Batch, Destination, Pace, Sizing};

/// A batch that the device has been given.
pub(super) struct Sent {
    pub batch: Batch,
    pub place: Place,
    pub submission: Submission,
}

/// Two timestamps, for the start and the end of a stretch of work.
pub(super) struct Stopwatch {
    pub stamps: wgpu::QuerySet,
    pub is_started: bool,
}

pub(super) struct Feeder {
    recorder: Recorder,
    pub sizing: Sizing,
    pace: Pace,
    /// If there is one, the next batch starts it, and each that ends a request stops it.
    pub stopwatch: Option<Stopwatch>,
}

impl Feeder {
    pub fn new(program: &Arc<Program>, to: Destination) -> Self {
        let sizing = program.sizing(to);
        Self { recorder: Recorder::new(program), sizing, pace: Pace::new(&sizing), stopwatch: None }
    }

    /// Submits the first of `items`, as many as the pace allows. `place` finds room for so many bytes.
    ///
    /// It waits only for a batch that the pace wants timed.
    pub fn send(
        &mut self,
        items: &Range<u64>,
        scratch: &mut Scratch,
        mut place: impl FnMut(u64) -> Result<Place, Fault>,
    ) -> Result<Sent, Fault> {
        let program = Arc::clone(&self.recorder.program);
        let Program { gpu, job, .. } = &*program;
        loop {
            let batch = self.sizing.cut(job, items, self.pace.values);
            let values = u64::from(batch.grid.items());
            let is_last = u64::from(batch.chunk.items()) == items.end - items.start;
            // The end of a row may be too short to tell anything.
            let is_timed = !is_last && 4 * values >= self.pace.values && self.pace.is_due();
            if is_timed {
                gpu.finish()?;
            }
            let bytes = job.bytes_of(batch.chunk);
            let outcome = place(bytes).and_then(|place| {
                let start = Instant::now();
                let sent = self.submit(batch, scratch, place, is_last)?;
                if is_timed {
                    gpu.wait(sent.submission)?;
                    self.pace.observe(values, start.elapsed());
                }
                Ok(sent)
            });
            match outcome {
                Err(Fault::OutOfMemory) if self.pace.halve(values) => {}
                outcome => return outcome,
            }
        }
    }

    /// The items in the largest chunk that the pace now makes of `items`.
    pub fn largest_chunk(&self, items: &Range<u64>) -> u64 {
        let from_a_row_start = 0..items.end - items.start;
        self.sizing.cut(&self.recorder.program.job, &from_a_row_start, self.pace.values).chunk.items().into()
    }

    /// Submits one batch, whatever the pace.
    pub fn submit(
        &mut self,
        batch: Batch,
        scratch: &mut Scratch,
        place: Place,
        is_last: bool,
    ) -> Result<Sent, Fault> {
        let stopwatch = self.stopwatch.as_ref().filter(|stopwatch| is_last || !stopwatch.is_started);
        let stamps = stopwatch.map(|stopwatch| wgpu::ComputePassTimestampWrites {
            query_set: &stopwatch.stamps,
            beginning_of_pass_write_index: (!stopwatch.is_started).then_some(0),
            end_of_pass_write_index: is_last.then_some(1),
        });
        let encoder = self.recorder.record(&batch, scratch, &place, stamps)?;
        let gpu = &self.recorder.program.gpu;
        #[cfg(test)]
        let encoder = super::tests::sabotaged(gpu, encoder, &place.buffer);
        let submission = gpu.submit(encoder)?;
        if let Some(stopwatch) = &mut self.stopwatch {
            stopwatch.is_started = true;
        }
        Ok(Sent { batch, place, submission })
    }
}
