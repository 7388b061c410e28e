//! leapstream for C. `include/leapstream.h` is generated from `status.rs` and `streams.rs`, and
//! `include/krand.h` from `krand.rs`, so the comments there speak to C programmers.
// Exporting a symbol counts as unsafe, and what callers owe stands once, at the top of each header.
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod boundary;
mod gsl;
mod gsl_state;
mod handlers;
mod krand;
mod krand_table;
mod lease;
mod status;
mod streams;
mod variates;
