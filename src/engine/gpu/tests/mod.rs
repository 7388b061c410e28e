//! These tests need an adapter, and fail without one. Mesa's lavapipe will do.

mod costs;
mod faults;
mod laws;
mod sizing;
mod translation;

pub(super) use self::faults::{Sabotage, ration, sabotaged};
use super::Gpu;
use super::device::Integers;
use super::download::GrowingBuffer;
use super::drivers::with_drivers;
use super::job::{GpuJob, ShaderOutput};
use crate::{Generator, OptionSpec, Plan, Request, RequestOptions};

/// A device with or without 64-bit integers, and with buffers and workgroups of at most these sizes.
fn device(native: bool, buffer_bytes: u64, group: u32) -> Gpu {
    let descriptor = wgpu::DeviceDescriptor {
        required_features: if native { wgpu::Features::SHADER_INT64 } else { wgpu::Features::empty() },
        required_limits: wgpu::Limits {
            max_buffer_size: buffer_bytes,
            max_storage_buffer_binding_size: buffer_bytes,
            max_compute_workgroup_size_x: group,
            // So few that dispatches need their second dimension.
            max_compute_workgroups_per_dimension: 500,
            ..Default::default()
        },
        ..Default::default()
    };
    let opened = with_drivers(|drivers| pollster::block_on(drivers.adapters[0].request_device(&descriptor)));
    let (device, queue) = opened.unwrap();
    let mut gpu = Gpu::from_device(device, queue);
    if native {
        // A fault of theirs must not be hidden by the portable shader.
        gpu.integers = Integers::Native;
    }
    gpu
}

/// The plan of a generator and options that all have values, as the program takes them. Its streams may overlap.
fn plan_of(request: &str) -> Plan {
    let words: Vec<_> = request.split_whitespace().collect();
    let mut options = RequestOptions::default();
    for pair in words[1..].chunks(2) {
        OptionSpec::named(pair[0].trim_start_matches('-')).unwrap().set(&mut options, pair[1]).unwrap();
    }
    Request::with_options(&Generator::new(words[0]).unwrap(), options).allow_overlap(true).plan().unwrap()
}

fn job_of(plan: &Plan) -> GpuJob {
    GpuJob::new(plan, ShaderOutput::of(plan).unwrap_or(ShaderOutput::Raw)).unwrap()
}

fn storage(gpu: &Gpu, bytes: u64) -> wgpu::Buffer {
    GrowingBuffer::storage().at_least(gpu, bytes).unwrap()
}
