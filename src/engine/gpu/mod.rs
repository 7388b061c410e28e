//! Compute shaders on Vulkan, Metal and DirectX 12, which give the CPU's bytes.
//!
//! [`Backend::Gpu`](crate::Backend::Gpu) and [`Engine::on_gpu`](crate::Engine::on_gpu) bring items to the host.
//! For a simulation that lives on the device, [`Filler`] writes them into its buffers, and
//! [`MRG32K3A_WGSL`] lets its own shaders draw them.

mod adapter;
mod checker;
mod commands;
mod compiler;
mod device;
mod download;
mod drivers;
mod feeder;
mod filler;
mod grid;
mod job;
mod pace;
mod pipeline;
pub(super) mod producer;
mod program;
mod recorder;
mod ring;
mod shaders;
mod shape;
mod sizing;
mod table;
mod target;
#[cfg(test)]
mod tests;
mod timing;
mod tuning;

pub use adapter::{Adapter, adapters};
pub use device::Gpu;
pub use filler::Filler;
#[cfg(feature = "cli")]
pub(crate) use job::has_shader;
pub use timing::Timing;
/// The version of wgpu whose devices and buffers this module takes.
pub use wgpu;

use crate::generator::shader::wgsl::wgsl;

/// WGSL to put before a shader of your own, so that it can draw from any stream of MRG32k3a, and make
/// normal and exponential variates with the CPU's bits.
pub const MRG32K3A_WGSL: &str = concat!(wgsl!("mrg32k3a"), wgsl!("variates"), wgsl!("cubics"));
