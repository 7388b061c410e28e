//! The one table of distributions.

use super::kind::{Key, Kind, shortest};
use super::{Dist, closed, discrete, fitted, syntax};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::spec::{Spec, choose};

/// A distribution that `Dist` can parse.
///
/// ```
/// use leapstream::{DistInfo, ItemType};
///
/// let gamma = DistInfo::all().find(|info| info.name() == "gamma").unwrap();
/// assert_eq!((gamma.usage(), gamma.item_type()), ("gamma:shape=,scale=1".into(), ItemType::F64));
/// assert!(gamma.limits().starts_with("shape from 0.001") && gamma.about().contains("mean"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct DistInfo(Row);

#[derive(Clone, Copy, Debug)]
enum Row {
    /// Its keys are numbers within limits.
    Listed(&'static Kind),
    Own(&'static OwnSyntax),
}

/// A distribution with a parser of its own.
#[derive(Debug)]
struct OwnSyntax {
    name: &'static str,
    usage: &'static str,
    limits: &'static str,
    about: &'static str,
    item: ItemType,
    parse: fn(&Spec) -> Result<Dist>,
}

/// In the order of `leapstream list`.
const ROWS: &[Row] = &[
    Row::Own(&OwnSyntax {
        name: "uniform",
        usage: "low=0,high=1",
        limits: "low below high",
        about: "from low up to just below high",
        item: ItemType::F64,
        parse: syntax::uniform,
    }),
    Row::Own(&OwnSyntax {
        name: "exponential",
        usage: "rate=1[,type=f32]",
        limits: "rate above 0; as f32, from 1e-25 to 1e25",
        about: "-ln(1 - u) / rate",
        item: ItemType::F64,
        parse: syntax::exponential,
    }),
    Row::Own(&OwnSyntax {
        name: "normal",
        usage: "mean=0,sd=1[,low=][,high=][,method=km][,type=f32]",
        limits: "sd above 0; with an end, sizes from 1e-100 to 1e100; as f32, from 1e-25 to 1e25",
        about: "truncated to low and high, if either is given",
        item: ItemType::F64,
        parse: syntax::normal,
    }),
    Row::Listed(&closed::lognormal::KIND),
    Row::Listed(&closed::gumbel::KIND),
    Row::Listed(&closed::logistic::KIND),
    Row::Listed(&closed::laplace::KIND),
    Row::Listed(&closed::cauchy::KIND),
    Row::Listed(&closed::weibull::KIND),
    Row::Listed(&closed::pareto::KIND),
    Row::Listed(&closed::log_logistic::KIND),
    Row::Listed(&closed::rayleigh::KIND),
    Row::Listed(&closed::triangular::KIND),
    Row::Listed(&fitted::gamma::GAMMA),
    Row::Listed(&fitted::gamma::INVERSE_GAMMA),
    Row::Listed(&fitted::gamma::CHI_SQUARE),
    Row::Listed(&fitted::gamma::MAXWELL),
    Row::Listed(&fitted::beta::BETA),
    Row::Listed(&fitted::beta::T),
    Row::Listed(&fitted::beta::F),
    Row::Own(&OwnSyntax {
        name: "integer",
        usage: "low=,high=",
        limits: "from -2^63 to 2^63-1",
        about: "from low to high, both included",
        item: ItemType::I64,
        parse: syntax::integer,
    }),
    Row::Listed(&discrete::BERNOULLI),
    Row::Own(&OwnSyntax {
        name: "binomial",
        usage: "n=,p=",
        limits: "a whole n from 0 to 1e10; p from 0 to 1",
        about: "the successes in n trials of chance p",
        item: ItemType::U64,
        parse: syntax::binomial,
    }),
    Row::Listed(&discrete::geometric::KIND),
    Row::Listed(&discrete::POISSON),
    Row::Listed(&discrete::NEGATIVE_BINOMIAL),
    Row::Listed(&discrete::HYPERGEOMETRIC),
    Row::Own(&OwnSyntax {
        name: "discrete",
        usage: "weights=w0/w1/..",
        limits: "up to 2^20 weights from 0 to 1e100, not all 0",
        about: discrete::WEIGHTED.about,
        item: ItemType::U64,
        parse: syntax::discrete,
    }),
];

#[cfg(test)]
pub(super) fn kinds() -> impl Iterator<Item = &'static Kind> {
    ROWS.iter().filter_map(|row| if let Row::Listed(kind) = *row { Some(kind) } else { None })
}

pub(super) fn parse(spec: &Spec) -> Result<Dist> {
    let dist = parse_own_keys(&spec.without("values"))?;
    match spec.get("values") {
        None => Ok(dist),
        Some("1") if !dist.is_continuous() => Ok(dist.of_one_value()),
        Some(_) => refuse!(Parameter, "values can only be 1, and only for a distribution of whole numbers"),
    }
}

fn parse_own_keys(spec: &Spec) -> Result<Dist> {
    match choose("distribution", &spec.name, ROWS, |row| DistInfo(row).name())? {
        Row::Listed(kind) => {
            spec.allow(&Vec::from_iter(kind.keys.iter().map(|key| key.name)))?;
            syntax::listed(kind, spec)
        }
        Row::Own(own) => (own.parse)(spec),
    }
}

impl DistInfo {
    /// Every distribution.
    pub fn all() -> impl Iterator<Item = Self> {
        ROWS.iter().copied().map(Self)
    }

    /// The name.
    pub fn name(&self) -> &'static str {
        match self.0 {
            Row::Listed(kind) => kind.name,
            Row::Own(own) => own.name,
        }
    }

    /// The name with its keys, and their defaults where they have any.
    pub fn usage(&self) -> String {
        let with_default =
            |key: &Key| format!("{}={}", key.name, key.default.map(shortest).unwrap_or_default());
        let keys = match self.0 {
            Row::Listed(kind) => Vec::from_iter(kind.keys.iter().map(with_default)).join(","),
            Row::Own(own) => own.usage.to_owned(),
        };
        format!("{}:{keys}", self.name())
    }

    /// What its parameters may be.
    pub fn limits(&self) -> String {
        match self.0 {
            Row::Listed(kind) => Vec::from_iter(kind.keys.iter().map(Key::limits)).join("; "),
            Row::Own(own) => own.limits.to_owned(),
        }
    }

    /// What its variates are, in a few words.
    pub fn about(&self) -> &'static str {
        match self.0 {
            Row::Listed(kind) => kind.about,
            Row::Own(own) => own.about,
        }
    }

    /// The type of its variates, unless a parameter picks another.
    pub fn item_type(&self) -> ItemType {
        match self.0 {
            Row::Listed(kind) => kind.item,
            Row::Own(own) => own.item,
        }
    }
}
