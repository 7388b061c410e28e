//! What a user should hear about a request that is allowed.

use num_traits::ToPrimitive;

use super::overlap::gcd;
use super::positions::Positions;
use super::request::Request;
use crate::encode::coding::{Coding, Emit};
use crate::encode::pack::Packer;
use crate::format::Format;
use crate::message::{Message, message, setting};
use crate::spectral::Lattice;

/// Variates of fewer bits than this show their steps.
const COARSE_BITS: u32 = 20;

pub(super) fn notices(request: &Request, coding: &Coding) -> Vec<Message> {
    let generator = &request.generator;
    let name = generator.preset().name();
    let mut notices: Vec<Message> = generator.notices().iter().cloned().map(Message::from).collect();
    if let Some(caveat) = generator.preset().caveat {
        notices.extend(caveat(generator.seed().unwrap_or_default()));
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
    let bits = Packer::new(request.generator.range()).bits();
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
        _ => None,
    }
}

/// The values that a stream reads before it repeats itself.
pub(super) fn cycle(request: &Request, positions: &Positions) -> Option<u128> {
    let period = request.generator.period().length.as_ref()?;
    (period / gcd(period, &positions.leapfrog)).to_u128()
}

/// What is wrong with numbers that are the generator's own, and just those that were asked for.
pub(super) fn warnings(request: &Request, positions: &Positions) -> Vec<String> {
    let generator = &request.generator;
    let range = generator.range();
    let is_coarse = request.options.dist.as_ref().is_some_and(|dist| dist.is_continuous())
        && Packer::new(range).bits() < COARSE_BITS;
    let name = generator.preset().name();
    let coarse = is_coarse.then(|| format!("{name} has only {range} values, so its variates are coarse"));
    let ruined =
        Lattice::of(generator).ok().and_then(|lattice| lattice.leapfrog_warning(&positions.leapfrog));
    coarse.into_iter().chain(ruined).collect()
}
