//! These tests need an adapter, and fail without one. Mesa's lavapipe will do.

mod faults;
mod laws;
mod sizing;
mod translation;

pub(super) use self::faults::{Sabotage, ration, sabotaged};
use super::device::Integers;
use super::{Gpu, adapter};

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
    let (device, queue) =
        pollster::block_on(adapter::find(None).unwrap().request_device(&descriptor)).unwrap();
    let mut gpu = Gpu::from_device(device, queue);
    if native {
        // A fault of theirs must not be hidden by the portable shader.
        gpu.integers = Integers::Native;
    }
    gpu
}
