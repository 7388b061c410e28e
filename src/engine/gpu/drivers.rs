//! The process's one wgpu instance, and the devices that are open on it.
//!
//! NVIDIA's Linux driver is reported to crash when threads create Vulkan instances at once (wgpu's issue
//! 5930). So instances and devices are made under one lock, and are kept.

use std::sync::Mutex;

use pollster::block_on;

use super::device::Gpu;
use crate::engine::job::lock;

static DRIVERS: Mutex<Option<Drivers>> = Mutex::new(None);

pub(super) struct Drivers {
    /// The process that loaded them.
    process: u32,
    instance: wgpu::Instance,
    /// Discrete GPUs first, software last.
    pub adapters: Vec<wgpu::Adapter>,
    /// For each adapter, its device if that is open.
    pub devices: Vec<Option<Gpu>>,
}

/// Runs `work` under the lock, and loads the drivers on first use.
pub(super) fn with_drivers<T>(work: impl FnOnce(&mut Drivers) -> T) -> T {
    let mut drivers = lock(&DRIVERS);
    // The child of a fork has none of a driver's threads, so it can neither use its parent's devices nor close them.
    std::mem::forget(drivers.take_if(|drivers| drivers.process != std::process::id()));
    let drivers = drivers.get_or_insert_with(|| Drivers::of(new_instance()));
    // An adapter may be gone with its device.
    if drivers.devices.iter().flatten().any(Gpu::is_lost) {
        *drivers = Drivers::of(drivers.instance.clone());
    }
    work(drivers)
}

fn new_instance() -> wgpu::Instance {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // A debug build would otherwise load validation layers and give the shaders' text to the driver.
    // The one flag that stays guards the indirect calls of those who share the device.
    descriptor.flags = wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL;
    wgpu::Instance::new(descriptor.with_env())
}

impl Drivers {
    fn of(instance: wgpu::Instance) -> Self {
        use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
        let mut adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
            DiscreteGpu => 0,
            IntegratedGpu => 1,
            VirtualGpu | Other => 2,
            Cpu => 3,
        });
        Self { process: std::process::id(), instance, devices: vec![None; adapters.len()], adapters }
    }
}
