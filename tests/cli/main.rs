//! The real program, run as users run it.
#![cfg(feature = "cli")]

mod answers;
#[cfg(target_os = "linux")]
mod batteries;
mod bench;
mod captures;
mod cases;
mod claims;
#[cfg(target_os = "linux")]
mod clusters;
mod convert;
mod defaults;
#[cfg(all(feature = "gpu", target_os = "linux"))]
mod docs;
#[cfg(target_os = "linux")]
mod drives;
#[cfg(all(feature = "gpu", target_os = "linux"))]
mod extremes;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod formats;
mod generate;
#[cfg(feature = "gpu")]
mod gpu;
#[cfg(target_os = "linux")]
mod inputs;
#[cfg(target_os = "linux")]
mod launchers;
mod manifests;
mod plot;
#[cfg(target_os = "linux")]
mod programs;
mod quality;
mod recorded;
mod reports;
mod sandbox;
#[cfg(target_os = "linux")]
mod signals;
mod spectral;
mod stored;
mod stream_ends;
mod streams;
mod systems;
mod variates;
mod verdicts;
mod verify;
