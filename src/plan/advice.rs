//! What a user should hear about a request that is allowed.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::overlap::{gcd, has_neighbours, until_meeting, within_extent};
use super::positions::Positions;
use super::request::Request;
use crate::encode::coder::{Coding, Emit};
use crate::encode::pack::Packer;
use crate::format::Format;
use crate::generator::linear::Symmetry;
use crate::message::{Message, message, setting};
use crate::number::brief;
use crate::spectral::Lattice;

/// Variates of fewer bits than this show their steps.
const COARSE_BITS: u32 = 20;

pub(super) fn notices(request: &Request, coding: &Coding) -> Vec<Message> {
    let Request { generator, options } = request;
    let name = generator.preset().name();
    let mut notices: Vec<Message> = generator.notices().iter().cloned().map(Message::from).collect();
    if let Some(caveat) = generator.preset().caveat {
        notices.extend(caveat(generator.seed().unwrap_or_default(), options.substream.is_some()));
    }
    notices.extend(missing_bits(request, coding));
    if generator.period().length.is_none() && generator.family().end(generator.start()).is_none() {
        notices.push(message!(
            "the period of {name} is not known here, so overlap is checked as if it had no end"
        ));
    }
    if !generator.can_jump() {
        notices.push(message!("{name} can only step with these parameters, so it runs on one thread"));
    }
    notices
}

fn missing_bits(request: &Request, coding: &Coding) -> Option<Message> {
    let name = request.generator.preset().name();
    let range = request.generator.range();
    let bits = Packer::new(range).bits();
    let packed = setting("emit", Emit::Packed);
    let format = request.options.format.unwrap_or_default();
    let is_for_a_battery =
        matches!(format, Format::Binary | Format::BinaryBe | Format::DiehardAscii | Format::Bits);
    match coding {
        Coding::Emit(Emit::Scaled) if bits < 32 => {
            Some(message!("{name} fills only {bits} of a word's 32 bits; {} fills them all", packed))
        }
        Coding::Emit(Emit::Raw) if bits < 32 && is_for_a_battery => Some(message!(
            "raw values of {name} fill only the low {bits} bits of a word; a battery needs {}",
            packed
        )),
        Coding::Dist(_) if bits < COARSE_BITS => {
            Some(message!("{name} has only {range} values, so its variates are coarse"))
        }
        _ => None,
    }
}

/// Of streams that each read `values` values in a row. Only a spacing of the user's own lets them
/// leave their extents.
pub(super) fn past_the_extent(request: &Request, positions: &Positions, values: u128) -> Option<Message> {
    if !has_neighbours(request) || request.options.spacing.is_none() || !positions.leapfrog.is_one() {
        return None;
    }
    let limit = within_extent(request, positions);
    let own = limit.values;
    (values > own).then(|| message!("only {own} of these values are the stream's own: {}", limit.reason))
}

/// The values that a stream reads before it repeats itself.
pub(super) fn cycle(request: &Request, positions: &Positions) -> Option<u128> {
    let period = request.generator.period().length.as_ref()?;
    (period / gcd(period, &positions.leapfrog)).to_u128()
}

/// Of a spacing that the user chose, for streams that each read `values` values.
pub(super) fn related_streams(request: &Request, positions: &Positions, values: u128) -> Option<String> {
    let Request { generator, options } = request;
    let spacing = options.spacing.as_ref()?;
    if positions.streams == 1 && options.stream.is_none() {
        return None;
    }
    let fault = match generator.family().symmetry()? {
        Symmetry::LowBits(bits) => shared_low_bits(spacing, bits)?,
        Symmetry::HalfPeriod => mirrored(generator.period().length.as_ref()?, positions, values)?,
    };
    Some(format!(
        "{fault}; the default spacing, {}, keeps away from round numbers",
        brief(&generator.spacing())
    ))
}

fn shared_low_bits(spacing: &BigUint, state_bits: u64) -> Option<String> {
    let shared = spacing.trailing_zeros()?.min(state_bits);
    let matters = shared >= (state_bits / 4).max(4);
    matters.then(|| format!("streams {} apart share the low {shared} bits of every state", brief(spacing)))
}

fn mirrored(period: &BigUint, positions: &Positions, values: u128) -> Option<String> {
    let meet_modulo = |period: &BigUint| {
        let read =
            until_meeting(positions.streams.max(2), &positions.spacing, &positions.leapfrog, Some(period));
        read.is_some_and(|read| read < values.into())
    };
    let mirror = period.is_even() && meet_modulo(&(period / 2u8)) && !meet_modulo(period);
    mirror.then(|| "some streams lie half a period apart, where values mirror each other".into())
}

/// Of a leapfrog or a spacing that the user chose.
pub(super) fn ruined_lattices(request: &Request, positions: &Positions) -> Vec<String> {
    let Ok(lattice) = Lattice::of(&request.generator) else { return Vec::new() };
    let mut warnings = Vec::from_iter(lattice.leapfrog_warning(&positions.leapfrog));
    if let Some(spacing) = &request.options.spacing {
        // Other runs are taken to read the streams before the first.
        let streams = (positions.last_stream() + 1u8).to_u64().unwrap_or(u64::MAX);
        warnings.extend(lattice.spacing_warning(spacing, streams));
    }
    warnings
}
