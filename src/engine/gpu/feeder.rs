//! Cuts a request into chunks that suit the device, and submits as many at once as its speed allows.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::CommandEncoder;

use super::commands::Commands;
use super::device::{Fault, Gpu, Submission};
use super::job::GpuJob;
use super::pace::Pace;
use super::program::Program;
use super::recorder::{Place, Recorder};
use super::shape::{Cell, QUAD_ITEMS};
use super::sizing::{Destination, Dispatch, Sizing};

/// The most chunks in a submission that stays on the device. wgpu's work for the submission itself, some 75 us,
/// is then a small share of that for its chunks.
pub(super) const MOST_CHUNKS: u64 = 64;
/// The submissions of a long run that the device has at once: one to run, and one to go on with.
const UNDER_WAY: usize = 2;

/// Two timestamps, for the start and the end of a stretch of work.
pub(super) struct Stopwatch {
    pub stamps: wgpu::QuerySet,
    pub is_started: bool,
}

/// The recorder of one kind of cell, and the sizes of its chunks.
struct Track {
    recorder: Recorder,
    sizing: Sizing,
}

pub(super) struct Feeder {
    pub gpu: Gpu,
    pub job: Arc<GpuJob>,
    to: Destination,
    /// The track for the job's widest cells, and then one for single items if a chunk has needed it.
    tracks: Vec<Track>,
    commands: Commands,
    /// The items that are recorded, and not yet submitted.
    recorded: u64,
    pub pace: Pace,
    under_way: VecDeque<Submission>,
    /// If there is one, the next submission starts it, and each that ends a request stops it.
    pub stopwatch: Option<Stopwatch>,
    /// The time spent in waits for the device between submissions.
    pub waited: Duration,
}

impl Feeder {
    /// `program` has the job's widest cells.
    pub fn new(program: &Arc<Program>, to: Destination) -> Result<Self, Fault> {
        let track = Track::new(program, to)?;
        Ok(Self {
            gpu: program.gpu.clone(),
            job: Arc::clone(&program.job),
            to,
            pace: Pace::new(&track.sizing, most_chunks(to)),
            tracks: vec![track],
            commands: Commands::new(&program.gpu)?,
            recorded: 0,
            under_way: VecDeque::new(),
            stopwatch: None,
            waited: Duration::ZERO,
        })
    }

    /// Records the first chunk of `items`, which goes to byte `offset` of the buffer that `room` finds for so
    /// many bytes. If the submission is full, that goes first.
    pub fn record(
        &mut self,
        items: &Range<u64>,
        offset: u64,
        mut room: impl FnMut(u64) -> Result<wgpu::Buffer, Fault>,
    ) -> Result<(Dispatch, Place), Fault> {
        let (cell, items) = self.leading_cells(items, offset);
        let track = self.track(cell)?;
        loop {
            let Track { recorder, sizing } = &mut self.tracks[track];
            let dispatch = sizing.cut(&self.job, &items, self.pace.items);
            let count = u64::from(dispatch.chunk.items());
            if self.recorded > 0 && (recorder.is_full() || self.recorded + count > self.pace.items) {
                self.submit_part()?;
                continue;
            }
            let outcome = room(self.job.bytes_of(dispatch.chunk)).and_then(|buffer| {
                let place = Place { buffer, offset };
                recorder.record(&mut self.commands, &dispatch, &place).map(|()| place)
            });
            match outcome {
                Err(Fault::OutOfMemory) if self.pace.halve(count) => {}
                Err(fault) => return Err(fault),
                Ok(place) => {
                    self.recorded += count;
                    return Ok((dispatch, place));
                }
            }
        }
    }

    /// The most items that a chunk may now have.
    pub fn capacity(&self) -> u64 {
        self.tracks[0].sizing.capacity(self.pace.items)
    }

    /// Has `submit` submit the recorded chunks, with any commands that it adds. Unless they end a request,
    /// this waits for them where the pace wants them timed.
    pub fn submit_with<T>(
        &mut self,
        is_last: bool,
        submit: impl FnOnce(&Gpu, CommandEncoder) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let items = self.recorded;
        let is_timed = !is_last && self.pace.is_due(items);
        if is_timed {
            self.wait(Gpu::finish)?;
        }
        let start = Instant::now();
        let encoder = self.encode(is_last);
        let outcome = submit(&self.gpu, encoder)?;
        if is_timed {
            self.wait(Gpu::finish)?;
            self.pace.observe(items, start.elapsed());
        }
        Ok(outcome)
    }

    /// Submits the recorded chunks, waits, and fails unless all chunks so far were made whole.
    pub fn confirm(&mut self) -> Result<(), Fault> {
        let encoder = self.encode(true);
        self.commands.confirm(&self.gpu, encoder)
    }

    /// Submits chunks that others follow.
    pub fn submit_part(&mut self) -> Result<(), Fault> {
        if self.under_way.len() == UNDER_WAY
            && let Some(oldest) = self.under_way.pop_front()
        {
            self.wait(|gpu| gpu.wait(oldest))?;
        }
        let submission = self.submit_with(false, Gpu::submit)?;
        self.under_way.push_back(submission);
        Ok(())
    }

    fn wait(&mut self, wait: impl FnOnce(&Gpu) -> Result<(), Fault>) -> Result<(), Fault> {
        let start = Instant::now();
        wait(&self.gpu)?;
        self.waited += start.elapsed();
        Ok(())
    }

    fn encode(&mut self, is_last: bool) -> CommandEncoder {
        self.recorded = 0;
        self.tracks.iter_mut().for_each(|track| track.recorder.upload());
        let stopwatch = self.stopwatch.as_mut().filter(|stopwatch| is_last || !stopwatch.is_started);
        let stamps = stopwatch.map(|Stopwatch { stamps, is_started }| wgpu::ComputePassTimestampWrites {
            query_set: stamps,
            beginning_of_pass_write_index: (!std::mem::replace(is_started, true)).then_some(0),
            end_of_pass_write_index: is_last.then_some(1),
        });
        self.commands.encode(&self.gpu, stamps)
    }

    /// The cells with which `items` start at byte `offset`, and how far they go on.
    fn leading_cells(&self, items: &Range<u64>, offset: u64) -> (Cell, Range<u64>) {
        let count = items.end - items.start;
        let before_quad = items.start.wrapping_neg() % QUAD_ITEMS;
        let has_quads = self.tracks[0].cell() == Cell::Quad
            && count >= before_quad + QUAD_ITEMS
            && (offset + before_quad * self.job.item_bytes()).is_multiple_of(16);
        match before_quad {
            _ if !has_quads => (Cell::Item, items.clone()),
            0 => (Cell::Quad, items.start..items.end - count % QUAD_ITEMS),
            _ => (Cell::Item, items.start..items.start + before_quad),
        }
    }

    /// The index of the track for such cells. Its shader is compiled on first use.
    fn track(&mut self, cell: Cell) -> Result<usize, Fault> {
        if let Some(index) = self.tracks.iter().position(|track| track.cell() == cell) {
            return Ok(index);
        }
        let program = Program::checked(&self.gpu, &self.job, cell).map_err(Fault::Reported)?;
        self.tracks.push(Track::new(&program, self.to)?);
        Ok(self.tracks.len() - 1)
    }
}

/// The device outlives its users, so work that is under way could meet a driver that the process is unloading.
impl Drop for Feeder {
    fn drop(&mut self) {
        _ = self.gpu.run(|| self.gpu.finish());
    }
}

impl Track {
    fn new(program: &Arc<Program>, to: Destination) -> Result<Self, Fault> {
        Ok(Self { recorder: Recorder::new(program, most_chunks(to))?, sizing: program.sizing(to) })
    }

    fn cell(&self) -> Cell {
        self.recorder.program.shape.cell
    }
}

/// A chunk that is read back has a submission of its own, so that the host can start on it.
fn most_chunks(to: Destination) -> u64 {
    if to == Destination::Host { 1 } else { MOST_CHUNKS }
}
