//! Values become words, floats, variates and text.

pub(crate) mod coder;
pub(crate) mod coding;
pub(crate) mod dist;
pub(crate) mod format;
pub(crate) mod pack;
