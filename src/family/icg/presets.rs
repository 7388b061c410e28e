//! The parameters of inversive generators, and their rows.

use num_traits::ToPrimitive;

use super::Icg;
use crate::error::{Result, refuse};
use crate::family::compound;
use crate::generator::family::Family;
use crate::generator::preset::Preset;
use crate::generator::{parameter, seed};
use crate::math::binary_field::BinaryField;
use crate::math::field::{Field, PrimeField};
use crate::number::clip;
use crate::spec::Spec;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    if compound::is_asked(spec) {
        return compound::build(spec, &["a", "b"], build);
    }
    let (m, a, b) = parameter::inversive(spec)?;
    Ok(Box::new(Icg::new(PrimeField(m), a, b)))
}

fn build_digital(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["k", "a", "b"])?;
    let Some(field) = spec.integer("k")?.to_u32().and_then(BinaryField::new) else {
        let known: Vec<_> = BinaryField::degrees().iter().map(u32::to_string).collect();
        refuse!(
            "k of {} must be a degree with an optimal normal basis ({}), not {}",
            spec.name,
            known.join(", "),
            clip(spec.require("k")?)
        );
    };
    let top = field.size() - 1;
    let (a, b) = (parameter::within(spec, "a", 1..=top)?, parameter::within(spec, "b", 0..=top)?);
    Ok(Box::new(Icg::new(field, a, b)))
}

const NO_REPEATS: &str = "never repeats a value within its period";

const ICG: Preset = Preset {
    seeding: seed::RAW,
    weaknesses: "short period; never repeats a value within it, which long samples show",
    family_weaknesses: Some(NO_REPEATS),
    ..Preset::new("icg", build)
};

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("m=,a=,b=", Some("m=2^61-1,a=1752450205419405105,b=1"))),
        matches: "pLab's PRNG library; TestU01",
        matches_any_parameters: true,
        weaknesses: NO_REPEATS,
        ..ICG
    },
    Preset { name: "short-icg", parameters: "m=2^31-1,a=1,b=1", matches: "TestU01", ..ICG },
    Preset {
        name: "hellekalek1995",
        parameters: "m=2^31-1,a=9102,b=2110599482",
        matches: "Boost's hellekalek1995",
        ..ICG
    },
    Preset {
        needs: Some(("k=,a=,b=", Some("k=60,a=12345,b=6789"))),
        seeding: seed::RAW,
        matches: "pLab's PRNG library",
        matches_any_parameters: true,
        weaknesses: "slow; most a and b give short periods",
        ..Preset::new("dicg", build_digital)
    },
];
