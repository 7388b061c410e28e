//! A job's shader, compiled for one kind of cell, with its table.

use std::sync::Arc;

use super::checker::Checker;
use super::commands::Commands;
use super::device::{Fault, Gpu};
use super::download::{Arrival, Download, GrowingBuffer};
use super::grid::Chunk;
use super::job::GpuJob;
use super::recorder::{Place, Recorder};
use super::shaders;
use super::shape::{Cell, QUAD_ITEMS, Shape};
use super::sizing::{Destination, Dispatch, Sizing};
use super::table::Table;
use crate::error::Result;

/// The most streams in the known-answer check, and the most items in all.
const CHECKED_STREAMS: u64 = 20;
const CHECKED_ITEMS: u64 = 8192;

pub(super) struct Program {
    pub gpu: Gpu,
    pub job: Arc<GpuJob>,
    pub shape: Shape,
    pub pipeline: wgpu::ComputePipeline,
    pub bindings: wgpu::BindGroupLayout,
    pub table: Table,
}

impl Program {
    /// Compiles the shader, and runs the known-answer check on it.
    pub fn checked(gpu: &Gpu, job: &Arc<GpuJob>, cell: Cell) -> Result<Arc<Self>> {
        let shape = Shape::new(job, cell, &gpu.target);
        let most_items = |to| Sizing::new(&gpu.target, job, &shape, to).most_items;
        let most_items = most_items(Destination::Host).max(most_items(Destination::Device));
        gpu.with_fitting_integers(|native| {
            let (pipeline, bindings) = gpu.compile(&shaders::source(job, &shape, native))?;
            let table = Table::new(job, most_items);
            let program =
                Arc::new(Self { gpu: gpu.clone(), job: Arc::clone(job), shape, pipeline, bindings, table });
            program.check_start()?;
            Ok(program)
        })
    }

    pub fn sizing(&self, to: Destination) -> Sizing {
        Sizing::new(&self.gpu.target, &self.job, &self.shape, to)
    }

    /// The known-answer check: the shader makes the start of the job's first streams, and every item is compared.
    fn check_start(self: &Arc<Self>) -> Result<(), Fault> {
        let job = &*self.job;
        let sizing = self.sizing(Destination::Host);
        let streams = job.streams.min(CHECKED_STREAMS);
        let items = (sizing.first_items.min(CHECKED_ITEMS) / streams).min(job.count);
        let (rows, columns) = job.orient(streams, items);
        let columns =
            if self.shape.cell == Cell::Quad { columns.next_multiple_of(QUAD_ITEMS) } else { columns };
        let chunk = Chunk { row: 0, column: 0, rows: rows as u32, columns: columns as u32 };
        if chunk.items() == 0 || !job.is_checked {
            return Ok(());
        }
        let arrival = self.fetch(&sizing.dispatch(job, chunk, chunk.items().into()))?;
        Checker::new(job).check_all(job, chunk, arrival.bytes())
    }

    /// Makes one chunk and waits for its bytes, which are unchecked.
    pub fn fetch(self: &Arc<Self>, dispatch: &Dispatch) -> Result<Arrival, Fault> {
        let gpu = &self.gpu;
        let bytes = self.job.bytes_of(dispatch.chunk);
        let place = Place { buffer: GrowingBuffer::storage().at_least(gpu, bytes)?, offset: 0 };
        let mut commands = Commands::new(gpu)?;
        let mut recorder = Recorder::new(self, 1)?;
        recorder.record(&mut commands, dispatch, &place)?;
        recorder.upload();
        let encoder = commands.encode(gpu, None);
        Download::start(gpu, encoder, &place.buffer, GrowingBuffer::staging(), bytes)?.wait(gpu)
    }
}
