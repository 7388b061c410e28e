//! The steps of `tools/shader-costs` that need the engine's insides.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use naga::back::spv;
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use serde_json::json;

use super::faults::{Harm, with_harm};
use super::translation::validated;
use super::{job_of, plan_of, storage};
use crate::engine::gpu::Gpu;
use crate::engine::gpu::feeder::Feeder;
use crate::engine::gpu::job::GpuJob;
use crate::engine::gpu::program::Program;
use crate::engine::gpu::shaders;
use crate::engine::gpu::shape::{Cell, Shape};
use crate::engine::gpu::sizing::Destination;
use crate::engine::gpu::target::Target;

const WARM_UP_CHUNKS: u32 = 1000;
const TIMED_CHUNKS: u32 = 10_000;

/// For each line of `requests.txt`: its two shaders, and a row of `index.json`.
#[test]
#[ignore = "it is a step of tools/shader-costs"]
fn write_out() {
    let folder = PathBuf::from(std::env::var_os("SHADER_FOLDER").unwrap());
    let mut index = Vec::new();
    for (number, request) in std::fs::read_to_string(folder.join("requests.txt")).unwrap().lines().enumerate()
    {
        let job = job_of(&plan_of(request));
        let shape = Shape::new(&job, Cell::widest(&job), &Target::plain_card());
        let mut written_out = json!({});
        for (name, native) in [("native", true), ("portable", false)] {
            written_out[name] = shaders::is_unrolled(&job, &shape, native).into();
            let words = spirv(&shaders::source(&job, &shape, native).text(), native);
            std::fs::write(folder.join(format!("{number}-{name}.spv")), bytemuck::cast_slice(&words))
                .unwrap();
        }
        index.push(json!({
            "written_out": written_out,
            "batch_trips": shape.batch.map(|batch| batch.trips),
            "chunk_microseconds": host_time_of_chunk(job).as_secs_f64() * 1e6,
        }));
    }
    std::fs::write(folder.join("index.json"), serde_json::to_vec(&index).unwrap()).unwrap();
}

/// As wgpu writes it for a card whose hardware checks the bounds of buffers, as AMD's does.
fn spirv(source: &str, native: bool) -> Vec<u32> {
    let (module, info) = validated(source, native);
    let options = spv::Options {
        lang_version: (1, 3),
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
        force_loop_bounding: false,
        ..Default::default()
    };
    spv::write_vec(&module, &info, &options, None).unwrap()
}

/// What the host spends on each chunk of a long run. The device is given no workgroups, so it keeps up as a
/// fast card would.
fn host_time_of_chunk(job: GpuJob) -> Duration {
    let gpu = with_harm(Gpu::open(None).unwrap(), Harm::Idle, 1);
    let cell = Cell::widest(&job);
    let mut feeder =
        Feeder::new(&Program::checked(&gpu, &Arc::new(job), cell).unwrap(), Destination::Device).unwrap();
    let out = storage(&gpu, gpu.target.binding_bytes().min(gpu.target.tuning.chunk));
    let mut items = 0..1 << 60;
    let mut mean_of = |chunks| {
        feeder.waited = Duration::ZERO;
        let start = Instant::now();
        for _ in 0..chunks {
            let (dispatch, _) = feeder.record(&items, 0, |_| Ok(out.clone())).unwrap();
            items.start += u64::from(dispatch.chunk.items());
        }
        (start.elapsed() - feeder.waited) / chunks
    };
    mean_of(WARM_UP_CHUNKS);
    mean_of(TIMED_CHUNKS)
}
