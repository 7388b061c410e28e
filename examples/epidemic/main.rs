//! Runs the epidemic of `epidemic.wgsl` on a GPU. `epidemic.c` and `epidemic.py` get the same answer.
//!
//!     cargo run --release --example epidemic

use std::error::Error;

use leapstream::gpu::{Gpu, wgpu};
use leapstream::inline::WGSL;
use wgpu::BufferUsages;

const AGENTS: u32 = 1 << 20;
const DAYS: u32 = 60;

fn epidemic() -> Result<String, Box<dyn Error>> {
    let gpu = Gpu::open(None)?;
    let device = gpu.device();
    let source = wgpu::ShaderSource::Wgsl([WGSL, include_str!("epidemic.wgsl")].concat().into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let buffer = |size, usage| {
        let usage = usage | BufferUsages::COPY_DST;
        device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    };
    let size = 4 * u64::from(AGENTS);
    let [state, next] = [(); 2].map(|()| buffer(size, BufferUsages::STORAGE | BufferUsages::COPY_SRC));
    let (today, result) = (buffer(4, BufferUsages::UNIFORM), buffer(size, BufferUsages::MAP_READ));
    let entry = |(binding, buffer)| wgpu::BindGroupEntry {
        binding,
        resource: wgpu::Buffer::as_entire_binding(buffer),
    };
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[(0, &state), (1, &next), (2, &today)].map(entry),
    });

    for day in 0..DAYS {
        gpu.queue().write_buffer(&today, 0, &day.to_ne_bytes());
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(AGENTS / 64, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&next, 0, if day + 1 < DAYS { &state } else { &result }, 0, size);
        gpu.queue().submit([encoder.finish()]);
    }
    result.map_async(wgpu::MapMode::Read, .., |outcome| outcome.expect("the device answers"));
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let states: Vec<i32> = bytemuck::pod_collect_to_vec(&result.get_mapped_range(..)?);
    let [recovered, susceptible, ill] =
        [-1, 0, 1].map(|sign| states.iter().filter(|state| state.signum() == sign).count());
    Ok(format!("{susceptible} susceptible, {ill} ill, {recovered} recovered\n"))
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", epidemic()?);
    Ok(())
}

#[test]
fn has_the_answer_of_c_and_python() {
    assert_eq!(epidemic().unwrap(), include_str!("answer.txt"));
}
