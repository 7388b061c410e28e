//! The lognormal distribution: the normal one's kernel, and then the exponential.

use super::placed_density;
use crate::encode::dist::elementary::exp;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::lanes::{Inversion, OpenUniform};
use crate::encode::dist::normal::{self, Normal};
use crate::encode::dist::real::Group;
use crate::simd::Isa;

pub(crate) const KIND: Kind = Kind::continuous(
    "lognormal",
    &[Key::new("mu", -200.0, 200.0).or(0.0), Key::new("sigma", 1e-100, 50.0).or(1.0)],
    "e to the power of a normal variate of mean mu and standard deviation sigma",
    |values| Box::new(Lognormal(Normal { mean: values[0], sd: values[1] })),
    |values, x| placed_density(normal::density, values, libm::log(x)) / x,
);

struct Lognormal(Normal);

impl Inversion for Lognormal {
    type Item = f64;

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        exp(self.0.one(open, uniform))
    }

    #[inline(always)]
    #[expect(clippy::redundant_closure, reason = "only a closure is sure to be inlined")]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        self.0.vectors(simd, open, items);
        Group::map(
            simd,
            items,
            #[inline(always)]
            |normals| exp(normals),
        );
    }
}
