//! Classic random number generators, cut into exact, non-overlapping streams and computed on SIMD
//! lanes, all cores or a GPU. The bytes depend on the request alone, never on how they were made.
//!
//! A [`Generator`] is one fixed sequence. There are two ways to read it.
//!
//! **In bulk.** A [`Request`] says which items, its [`Plan`] has been checked for overlap, and an
//! [`Engine`] makes them, into memory or an [`Output`].
//!
//! ```
//! use leapstream::{Emit, Engine, Generator, Request};
//!
//! let plan = Request::new(&Generator::new("mrg32k3a")?).streams(8).count(1000).emit(Emit::F64).plan()?;
//! let doubles: Vec<f64> = Engine::default().collect(&plan)?;
//! assert_eq!(doubles[0], 0.12701112204657714);
//! # Ok::<(), leapstream::Error>(())
//! ```
//!
//! **In a simulation.** [`Streams`] opens any numbered [`Stream`], a small object to draw from. [`Streams::at`]
//! gives the items at any addresses, and [`inline`] has draws for your own loop.
//!
//! | Cargo feature | Adds |
//! |---|---|
//! | `analysis` | the statistical tests, manifests, and `file:` generators of files that are not plain words |
//! | `cli` (default) | the program and its pictures, with `analysis` |
//! | `gpu` (default) | the GPU backend |

#![warn(clippy::missing_errors_doc)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "a build with the program finds what nothing uses")
)]

mod backend;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod content;
mod encode;
mod engine;
mod error;
mod family;
mod format;
mod generator;
pub mod inline;
#[cfg(feature = "analysis")]
mod input;
#[cfg(feature = "analysis")]
mod manifest;
mod math;
mod message;
mod number;
mod os;
mod plan;
#[cfg(feature = "cli")]
pub mod plot;
#[cfg(feature = "analysis")]
pub mod quality;
mod sample_kind;
mod simd;
mod sink;
mod spec;
pub mod spectral;
mod stream;
#[cfg(feature = "analysis")]
pub mod verify;

pub use backend::Backend;
pub use encode::coding::Emit;
pub use encode::dist::Dist;
#[cfg(feature = "gpu")]
pub use engine::gpu;
pub use engine::{Engine, Item, Monitor, Reader};
pub use error::{Error, Reason, Result};
pub use format::{Format, ItemType};
pub use generator::{Generator, Period, Preset};
pub use message::{Mention, Message};
pub use num_bigint::{BigInt, BigUint};
pub use number::{parse_count, parse_integer, parse_natural, parse_size};
pub use plan::{Layout, OptionSpec, Plan, Request, RequestOptions, Shard};
pub use sink::{Io, Output, Summary};
pub use stream::{Gather, Mrg32k3a, Stream, Streams};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../docs/simulations.md")]
struct SimulationsPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/output.md")]
struct OutputPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/kernels.md")]
struct KernelsPage;

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/plots.md")]
struct PlotsPage;
