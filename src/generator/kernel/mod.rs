//! Fast paths that several families share.

pub(crate) mod block;
pub(crate) mod inverse;
pub(crate) mod linear;
