use crate::family::dice::RandomName;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];
