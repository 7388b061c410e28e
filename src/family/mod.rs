//! The names that users know. Each family keeps its rows beside its code.

use super::preset::Preset;
use super::*;

/// In the order of `leapstream list`.
pub(super) const SECTIONS: &[&[Preset]] = &[
    lcg::PRESETS,
    mrg::PRESETS,
    eicg::PRESETS,
    icg::PRESETS,
    lagged::PRESETS,
    mwc::PRESETS,
    xorshift::PRESETS,
    twister::PRESETS,
    qcg::PRESETS,
    bbs::PRESETS,
    pcg::PRESETS,
    philox::PRESETS,
    recorded::PRESETS,
];
