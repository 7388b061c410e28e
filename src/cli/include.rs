//! `leapstream include`.

use super::{Outcome, console};
use crate::{Result, inline};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  leapstream include c > leapstream_kernel.h\n  leapstream include wgsl > leapstream.wgsl"
)]
pub struct Args {
    /// The language
    #[arg(ignore_case = true)]
    language: Language,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    /// One header for C99, C++, CUDA, HIP and OpenCL C
    #[value(aliases = ["c++", "cuda", "hip", "opencl"])]
    C,
    /// Text to put before your shader
    Wgsl,
}

pub fn run(args: &Args) -> Result<Outcome> {
    console::print(match args.language {
        Language::C => inline::C_HEADER,
        Language::Wgsl => inline::WGSL,
    })?;
    Ok(Outcome::Done)
}
