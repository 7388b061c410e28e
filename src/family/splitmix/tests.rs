use crate::family::dice::RandomName;

/// It takes no parameters.
pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];
