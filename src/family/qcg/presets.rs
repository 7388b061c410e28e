//! The generator of any parameters, and Coveyou's.

use super::Qcg;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed;

const WEAKNESSES: &str = "mod 2^k, weak low bits; mod a prime, a cycle of about its square root";

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("m=,d=,a=,c=", Some("m=2^64,d=0x9e3779b97f4a7c16,a=0xd1342543de82ef97,c=1"))),
        seeding: seed::RAW,
        weaknesses: WEAKNESSES,
        ..Preset::new("qcg", |spec| Ok(Box::new(Qcg::new(spec)?)))
    },
    Preset {
        parameters: "m=2^32,d=1,a=1,c=0",
        seeding: seed::RAW,
        start: Start::Seed("2"),
        matches: "GSL's coveyou",
        weaknesses: "short period; two constant low bits, and weak ones above them",
        family_weaknesses: Some(WEAKNESSES),
        ..Preset::new("coveyou", |spec| {
            let qcg = Qcg::new(spec)?;
            Ok(Box::new(Qcg { needs_two_mod_four: qcg.is_coveyou(), ..qcg }))
        })
    },
];
