//! The lognormal distribution: the normal one's kernel, and then the exponential.

use super::{Formula, Then, placed_density};
use crate::encode::dist::elementary::exp;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::normal::{self, Normal};
use crate::encode::dist::real::Real;
use crate::encode::dist::varying::Step;

pub(crate) const KIND: Kind = Kind::continuous(
    "lognormal",
    &[Key::new("mu", -200.0, 200.0).or(0.0), Key::new("sigma", 1e-100, 50.0).or(1.0)],
    "e to the power of a normal variate of mean mu and standard deviation sigma",
    |values| Box::new(Then(Normal { mean: values[0], sd: values[1] }, Exp)),
    |values, x| placed_density(normal::density, values, libm::log(x)) / x,
)
.positive()
.varying(|draws| {
    draws.place(&Normal::STANDARD);
    draws.finish(Exp);
});

#[derive(Clone, Copy)]
struct Exp;

impl Step<3, 1> for Exp {
    #[inline(always)]
    fn apply<R: Real>(&self, [x, ..]: [R; 3]) -> [R; 1] {
        [exp(x)]
    }
}

impl Formula for Exp {
    #[inline(always)]
    fn of<R: Real>(&self, x: R) -> R {
        exp(x)
    }
}
