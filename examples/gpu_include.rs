//! Draws from MRG32k3a inside your own shader: a random walk for each invocation, on a stream of its own.
//!
//!     cargo run --release --example gpu_include

use std::error::Error;

use leapstream::gpu::{Gpu, MRG32K3A_WGSL, wgpu};
use leapstream::{Emit, Engine, Generator, Request};
use wgpu::BufferUsages;

const WALKERS: u64 = 4096;
const STEPS: usize = 1000;

const SHADER: &str = "
@group(0) @binding(0) var<storage, read_write> ends: array<i32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    var stream = mrg32k3a_stream(MRG32K3A_DEFAULT_SEED, id.x);
    var place = 0;
    for (var i = 0; i < STEPS; i++) {
        place += select(1, -1, mrg32k3a_f32(&stream) < 0.5);
    }
    ends[id.x] = place;
}";

fn main() -> Result<(), Box<dyn Error>> {
    let gpu = Gpu::open(None)?;
    let device = gpu.device();
    let source = wgpu::ShaderSource::Wgsl(format!("{MRG32K3A_WGSL} const STEPS = {STEPS}; {SHADER}").into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let size = 4 * WALKERS;
    let buffer = |usage| {
        device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    };
    let ends = buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let result = buffer(BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: ends.as_entire_binding() }],
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.dispatch_workgroups(WALKERS as u32 / 64, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&ends, 0, &result, 0, size);
    encoder.map_buffer_on_submit(&result, wgpu::MapMode::Read, .., |outcome| {
        outcome.expect("the device answers")
    });
    gpu.queue().submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let ends: Vec<i32> = bytemuck::pod_collect_to_vec(&result.get_mapped_range(..)?);
    let squares: f64 = ends.iter().map(|&end| f64::from(end * end)).sum();
    println!("the mean squared distance after {STEPS} steps is {:.1}", squares / WALKERS as f64);

    // Walker k drew stream k, so the CPU can repeat any walk.
    let request = Request::new(&Generator::new("mrg32k3a")?).streams(WALKERS).count(STEPS as u64);
    let draws: Vec<f32> = Engine::default().collect(&request.emit(Emit::F32).plan()?)?;
    let walk = |draws: &[f32]| draws.iter().map(|&u| if u < 0.5 { -1 } else { 1 }).sum::<i32>();
    assert!(draws.chunks(STEPS).map(walk).eq(ends));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
