//! The log-logistic distribution.

use super::logistic::{Logistic, density};
use super::{Closed, Raised, RaisedEach, Then, raised_density};
use crate::encode::dist::kind::{Key, Kind};

pub(crate) const KIND: Kind = Kind::continuous(
    "log-logistic",
    &[Key::shape("shape", 0.1), Key::SCALE],
    "scale (u / (1 - u))^(1 / shape)",
    |values| Box::new(Then(Closed(Logistic), Raised::new(values))),
    |values, x| raised_density(density, values, x),
)
.positive()
.varying(|draws| {
    draws.invert(&Closed(Logistic));
    draws.finish(RaisedEach);
});
