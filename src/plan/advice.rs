//! What a user should hear about a request that is allowed.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::overlap::{gcd, until_meeting};
use super::{Plan, Request};
use crate::encode::coder::{Coding, Emit};
use crate::encode::pack::Packer;
use crate::format::Format;
use crate::generator::linear::Symmetry;
use crate::number::brief;
use crate::spectral::Lattice;

pub(super) fn notices(request: &Request, coding: &Coding) -> Vec<String> {
    let (generator, name) = (&request.generator, request.generator.preset().name());
    let mut notices = generator.notices().to_vec();
    if let Some(caveat) = generator.preset().caveat {
        notices.extend(caveat(generator.seed().unwrap_or_default(), request.substream.is_some()));
    }
    let bits = Packer::new(generator.range()).bits();
    if *coding == Coding::Emit(Emit::Scaled) && bits < 32 {
        notices.push(format!("{name} fills only {bits} of a word's 32 bits; --emit packed fills them all"));
    }
    let bare =
        matches!(request.format, Format::Binary | Format::BinaryBe | Format::DiehardAscii | Format::Bits);
    if *coding == Coding::Emit(Emit::Raw) && bits < 32 && bare {
        notices.push(format!(
            "raw values of {name} fill only the low {bits} bits of a word; a battery needs --emit packed"
        ));
    }
    if matches!(coding, Coding::Dist(_)) && bits < 20 {
        notices.push(format!("{name} has only {} values, so its variates are coarse", generator.range()));
    }
    if generator.period().length.is_none() && generator.family().end(generator.start()).is_none() {
        notices.push(format!(
            "the period of {name} is not known here, so overlap is checked as if it had no end"
        ));
    }
    if !generator.can_jump() {
        notices.push(format!("{name} can only step with these parameters, so it runs on one thread"));
    }
    notices
}

/// The values that a stream reads before it repeats itself.
pub(super) fn cycle(request: &Request) -> Option<u128> {
    let period = request.generator.period().length.as_ref()?;
    (period / gcd(period, &request.leapfrog)).to_u128()
}

/// Of a spacing that the user chose, for streams that each read `values` values.
pub(super) fn related_streams(plan: &Plan, values: u128) -> Option<String> {
    let request = &plan.request;
    let spacing = request.spacing.as_ref().filter(|_| plan.streams() > 1 || request.stream.is_some())?;
    let better = format!(
        "the default spacing, {}, keeps away from round numbers",
        brief(&request.generator.spacing())
    );
    if let Symmetry::LowBits(bits) = request.generator.family().symmetry()? {
        let shared = spacing.trailing_zeros()?.min(bits);
        let apart = brief(spacing);
        return (shared >= (bits / 4).max(4))
            .then(|| format!("streams {apart} apart share the low {shared} bits of every state; {better}"));
    }
    let period = request.generator.period().length.as_ref().filter(|period| period.is_even())?;
    let meet = |period: &BigUint| {
        until_meeting(plan.streams().max(2), spacing, &request.leapfrog, Some(period))
            .is_some_and(|room| room < values.into())
    };
    (meet(&(period / 2u8)) && !meet(period))
        .then(|| format!("some streams lie half a period apart, where values mirror each other; {better}"))
}

/// Of a leapfrog or a spacing that the user chose.
pub(super) fn ruined_lattices(plan: &Plan) -> Vec<String> {
    let Ok(lattice) = Lattice::of(plan.generator()) else { return Vec::new() };
    // Other runs are taken to read the streams before the first.
    let streams = (plan.first_stream() + plan.streams()).to_u64().unwrap_or(u64::MAX);
    let across = plan.request.spacing.as_ref().and_then(|spacing| lattice.spacing_warning(spacing, streams));
    lattice.leapfrog_warning(plan.leapfrog()).into_iter().chain(across).collect()
}
