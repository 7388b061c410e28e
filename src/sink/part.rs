//! The piece of an output that goes to one place, as bytes.

use std::ops::Range;

use crate::encode::format::Formatter;
use crate::engine::job::{Job, Producer};
use crate::error::Result;
use crate::plan::Plan;
use crate::simd::with_scratch;

/// Items that are made and then formatted while they are in the nearest caches.
const BATCH: usize = 1 << 13;

pub(super) struct FilePart<'a> {
    pub job: &'a Job,
    pub formatter: &'a Formatter,
    /// The part's items, numbered through the whole output.
    pub span: Range<u64>,
    /// The item that the format counts as its first.
    pub origin: u64,
    /// The bytes that the part's file starts with.
    pub header: &'a [u8],
    /// The item that follows the header.
    pub first_in_file: u64,
}

impl<'a> FilePart<'a> {
    /// A whole file of the items `span`.
    pub fn file(job: &'a Job, formatter: &'a Formatter, span: Range<u64>) -> Self {
        let header = formatter.header();
        Self { job, formatter, origin: span.start, header, first_in_file: span.start, span }
    }

    /// All that the plan makes. Of shards, the first carries the header.
    pub fn of_plan(job: &'a Job, formatter: &'a Formatter, plan: &Plan) -> Self {
        let leads = plan.shard().is_none_or(|shard| shard.index() == 0);
        let header = if leads { formatter.header() } else { &[] };
        Self { origin: 0, header, ..Self::file(job, formatter, plan.span.clone()) }
    }

    pub fn items(&self) -> u64 {
        self.span.end - self.span.start
    }

    /// Where in its file an item starts, if widths are fixed.
    pub fn offset_of(&self, item: u64) -> Option<u128> {
        let body_before = |item: u64| self.formatter.body_len(item - self.origin);
        let in_body = body_before(item)? - body_before(self.first_in_file)?;
        Some(self.header.len() as u128 + in_body)
    }

    /// The length of a file that ends with it, if that is known beforehand.
    pub fn len(&self) -> Option<u128> {
        self.offset_of(self.span.end)
    }

    /// Its length, or where widths vary a digit and a line end for each item.
    pub fn least_len(&self) -> u128 {
        self.len().unwrap_or(2 * u128::from(self.items()))
    }

    /// The largest power of two of items that is sure to fit in `bytes`.
    pub fn items_in(&self, bytes: usize) -> u64 {
        1 << (bytes / self.formatter.max_item_len()).ilog2()
    }

    /// Writes the bytes of a run, and returns their number. `out` holds just those bytes, or
    /// where widths vary has [`Self::room_for`] the run.
    pub fn render(&self, producer: &mut dyn Producer, run: Range<u64>, out: &mut [u8]) -> Result<usize> {
        let job = self.job;
        let items = (run.end - run.start) as usize;
        producer.seek(run.start)?;
        if self.formatter.is_native() {
            let len = items * job.width;
            job.fill(producer, &mut out[..len])?;
            return Ok(len);
        }
        let batch_len = if job.workload.seek_cost().is_some() { BATCH } else { job.workload.tile() };
        with_scratch(batch_len.min(items) * job.width, |scratch| {
            let mut len = 0;
            for batch in Job::runs(run, batch_len as u64) {
                let made = &mut scratch[..(batch.end - batch.start) as usize * job.width];
                job.fill(producer, made)?;
                len += self.formatter.write(batch.start - self.origin, made, &mut out[len..]);
            }
            Ok(len)
        })
    }

    pub fn room_for(&self, run: &Range<u64>) -> usize {
        (run.end - run.start) as usize * self.formatter.max_item_len() + Formatter::SLACK
    }
}
