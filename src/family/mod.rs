//! The families of generators: a folder for each, and the one table that lists them.
//!
//! A folder has the recurrence (`mod.rs`), its presets, its theory, its lane kernel, and what its
//! shader needs from the host. Nothing outside this module names one.

mod bbs;
mod compound;
mod eicg;
mod icg;
mod lagged;
mod lcg;
mod mrg;
mod mwc;
mod pcg;
mod philox;
mod qcg;
mod ranlux;
mod recorded;
mod sfmt;
mod sobol;
mod splitmix;
mod threefry;
mod twister;
mod xorshift;

#[cfg(test)]
pub(crate) mod dice;
#[cfg(test)]
pub(crate) mod laws;
mod lookup;
mod pasted;

use crate::generator::Preset;

/// What the catalogue and the law tests know of a family.
struct Row {
    presets: &'static [Preset],
    #[cfg(test)]
    random_names: &'static [dice::RandomName],
}

macro_rules! row {
    ($family:ident) => {
        Row {
            presets: $family::PRESETS,
            #[cfg(test)]
            random_names: $family::tests::RANDOM_NAMES,
        }
    };
}

/// In the order of `leapstream list`.
const FAMILIES: &[Row] = &[
    row!(lcg),
    row!(mrg),
    row!(eicg),
    row!(icg),
    row!(compound),
    row!(lagged),
    row!(mwc),
    row!(ranlux),
    row!(xorshift),
    row!(twister),
    row!(sfmt),
    row!(qcg),
    row!(bbs),
    row!(pcg),
    row!(philox),
    row!(threefry),
    row!(splitmix),
    row!(sobol),
    row!(recorded),
];
