//! The `table` of `walk.wgsl`: the words that are the same for all of a job's chunks, and the jumps within a trip.

use num_bigint::BigUint;

use super::grid::Stride;
use super::job::{GpuJob, ShaderOutput};
use super::shape::Shape;
use crate::generator::shader::{Advance, Shader};

/// Indexes in the table that are constants of the shader.
pub(super) struct Places {
    pub jump_words: u32,
    pub cubics: u32,
    pub own_table: u32,
    pub value_jumps: u32,
}

impl Places {
    pub fn new(job: &GpuJob) -> Self {
        let jump_words = job.shader.jump(&BigUint::ZERO).len() as u32;
        // A cubic is one load if it starts at a multiple of 16 bytes.
        let cubics = jump_words.next_multiple_of(2);
        let own_table = cubics + cubics_of(job).len() as u32;
        Self {
            jump_words,
            cubics,
            own_table,
            value_jumps: own_table + job.shader.layouts[0].own_table_len() as u32,
        }
    }
}

fn cubics_of(job: &GpuJob) -> Vec<u64> {
    match job.output {
        ShaderOutput::Variate(single) => bytemuck::pod_collect_to_vec(single.cubics()),
        _ => Vec::new(),
    }
}

pub(super) struct Table {
    pub words: Vec<u64>,
    /// The index of the jumps by streams.
    pub stream_jumps: u32,
}

impl Table {
    /// For chunks of up to `most_items`.
    pub fn new(job: &GpuJob, most_items: u64) -> Self {
        let shader = &job.shader;
        let is_stepping = matches!(shader.advance, Advance::BySteps { .. });
        let leaps = is_stepping && job.has_leapfrog();
        let mut words = if leaps { shader.state_jump(&(&job.stride - 1u8)) } else { Vec::new() };
        words.resize(Places::new(job).cubics as usize, 0);
        words.extend(cubics_of(job));
        words.extend(shader.layouts[0].own_table());
        // A chunk's spent bits can add a value.
        let (values, _) = job.values_of(0, job.count.min(most_items));
        append_jumps(&mut words, shader, &job.stride, values.end as u64 + 1);
        let stream_jumps = words.len() as u32;
        append_jumps(&mut words, shader, &job.spacing, job.streams.min(most_items));
        Self { words, stream_jumps }
    }
}

/// Appends the jump by d 16^n times `distance` for each n and digit d, as far as that is below `extent`.
fn append_jumps(words: &mut Vec<u64>, shader: &Shader, distance: &BigUint, extent: u64) {
    let multiples = (0..).map(|index: u64| (index % 16) << (4 * (index / 16)));
    for times in multiples.take_while(|&times| times < extent) {
        words.extend(shader.jump(&(distance * times)));
    }
}

/// What `jumping.wgsl` reads after a chunk's first state: the jump to the next trip, and to each later value of one.
pub(super) fn trip_jumps(job: &GpuJob, shape: &Shape, stride: Stride) -> Vec<u64> {
    let to_next_cell = match stride {
        Stride::Columns(cells) => job.distance_of(0, (cells * shape.cell_items).into()),
        Stride::Rows(rows) => job.distance_of(rows.into(), 0),
    };
    let runs_in_cell = shape.runs.count / shape.trip_cells;
    let to_value = |value: u32| {
        let run = value / shape.runs.values;
        let to_run = &to_next_cell * (run / runs_in_cell) + job.distance_of(0, (run % runs_in_cell).into());
        to_run + &job.stride * (value % shape.runs.values)
    };
    let distances =
        [&to_next_cell * shape.trip_cells].into_iter().chain((1..shape.trip_values()).map(to_value));
    distances.flat_map(|distance| job.shader.jump(&distance)).collect()
}
