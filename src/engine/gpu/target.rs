//! What shapes and sizes know of a device.

use super::tuning::Tuning;

/// The invocations that most cards run in step, and whose stores they join.
pub(super) const WAVE: u32 = 32;

/// The properties of a device on which the sizes depend.
#[derive(Clone, Debug)]
pub(super) struct Target {
    pub limits: wgpu::Limits,
    pub is_software: bool,
    /// The most invocations that it runs in step.
    pub wave: u32,
    pub tuning: Tuning,
}

impl Target {
    /// A card with the limits that WebGPU guarantees.
    #[cfg(test)]
    pub fn plain_card() -> Self {
        Self { limits: wgpu::Limits::default(), is_software: false, wave: WAVE, tuning: Tuning::default() }
    }

    /// The largest buffer that a shader can be given.
    pub fn binding_bytes(&self) -> u64 {
        self.limits.max_storage_buffer_binding_size.min(self.limits.max_buffer_size)
    }
}
