//! What `pcg32.wgsl` needs from the host. It permutes the states of `lcg.wgsl`.

use crate::family::lcg::Affine;
use crate::family::lcg::shader::{self as lcg, AffineLayout};
use crate::generator::shader::wgsl::wgsl;
use crate::generator::shader::{Advance, Cost, Shader, modular};

pub(super) fn of(map: Affine) -> Shader {
    let source = modular(&[map.m], true).append(&lcg::source(0)).file(wgsl!("families/pcg32"));
    Shader::single(AffineLayout { map, steps_first: false }, source, Advance::ByJumps, Cost::LEAST)
}
