//! The one table of distributions.

use super::kind::Kind;
use super::{closed, discrete, exponential, fitted, normal, uniform};

/// In the order of `leapstream list`.
pub(crate) const KINDS: &[&Kind] = &[
    &uniform::UNIFORM,
    &exponential::KIND,
    &normal::KIND,
    &closed::lognormal::KIND,
    &closed::gumbel::KIND,
    &closed::logistic::KIND,
    &closed::laplace::KIND,
    &closed::cauchy::KIND,
    &closed::weibull::KIND,
    &closed::pareto::KIND,
    &closed::log_logistic::KIND,
    &closed::rayleigh::KIND,
    &closed::triangular::KIND,
    &fitted::gamma::GAMMA,
    &fitted::gamma::INVERSE_GAMMA,
    &fitted::gamma::CHI_SQUARE,
    &fitted::gamma::MAXWELL,
    &fitted::beta::BETA,
    &fitted::beta::T,
    &fitted::beta::F,
    &uniform::INTEGER,
    &discrete::BERNOULLI,
    &discrete::BINOMIAL,
    &discrete::geometric::KIND,
    &discrete::POISSON,
    &discrete::NEGATIVE_BINOMIAL,
    &discrete::HYPERGEOMETRIC,
    &discrete::WEIGHTED,
];
