//! What `leapstream_gsl.h` calls. The header hands over `gsl_error`, so that the library need not link to GSL.
//!
//! GSL gives its callbacks nothing but a state, and the first time an empty one. So each generator takes a
//! numbered slot, whose callbacks know their number.

use std::ffi::{c_char, c_int, c_ulong};
use std::sync::OnceLock;

use leapstream::{BigUint, Generator, Result, Streams};

use crate::boundary::{c_string, given, guard, last_error, refusal, text};
use crate::gsl_state::{Draw, Mode, Place, State, fingerprint};
use crate::handlers::report_notices;
use crate::status::Status;

const GSL_SUCCESS: c_int = 0;
const GSL_EINVAL: c_int = 4;
const GSL_EFAILED: c_int = 5;

/// `gsl_error`. A program's handler may throw, so it is called where nothing is locked or left to drop.
type GslError = extern "C-unwind" fn(reason: *const c_char, file: *const c_char, line: c_int, code: c_int);

/// The last three fields of a `gsl_rng_type`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Callbacks {
    set: extern "C-unwind" fn(&mut State, c_ulong),
    get: extern "C-unwind" fn(&mut State) -> c_ulong,
    get_double: extern "C-unwind" fn(&mut State) -> f64,
}

/// A `gsl_rng_type`.
#[repr(C)]
pub struct RngType {
    name: *const c_char,
    max: c_ulong,
    min: c_ulong,
    size: usize,
    callbacks: Callbacks,
}

// SAFETY: its name is never changed or freed.
unsafe impl Send for RngType {}
// SAFETY: likewise.
unsafe impl Sync for RngType {}

/// A `gsl_rng`. Its state is a [`State`] only if its type is a slot's.
#[repr(C)]
pub struct Rng {
    rng_type: *const RngType,
    state: *mut State,
}

struct Slot {
    rng_type: RngType,
    name: String,
    fingerprint: u64,
    gsl_error: GslError,
}

macro_rules! callbacks_of_slots {
    ($($slot:literal)*) => {
        [$(Callbacks { set: set::<$slot>, get: get::<$slot>, get_double: get_double::<$slot> }),*]
    };
}

const SLOT_COUNT: usize = 64;
static SLOTS: [OnceLock<Slot>; SLOT_COUNT] = [const { OnceLock::new() }; SLOT_COUNT];
static CALLBACKS: [Callbacks; SLOT_COUNT] = callbacks_of_slots!(
    0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
    32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63
);

extern "C-unwind" fn set<const SLOT: usize>(state: &mut State, seed: c_ulong) {
    Slot::numbered(SLOT).set(state, seed);
}

extern "C-unwind" fn get<const SLOT: usize>(state: &mut State) -> c_ulong {
    Slot::numbered(SLOT).draw(state).value as c_ulong
}

extern "C-unwind" fn get_double<const SLOT: usize>(state: &mut State) -> f64 {
    Slot::numbered(SLOT).draw(state).uniform
}

/// Runs `body`, and tells GSL of a failure, whose code it returns.
fn reported<T>(gsl_error: GslError, body: impl FnOnce() -> Result<T>) -> Result<T, c_int> {
    guard(body).map_err(|status| {
        let code = if status == Status::BadRequest { GSL_EINVAL } else { GSL_EFAILED };
        gsl_error(last_error(), c"leapstream".as_ptr(), 0, code);
        code
    })
}

/// Whether 0 never comes because the value is the state, and 0 is no state.
fn lacks_zero(generator: &Generator) -> Result<bool> {
    if generator.recording().is_some() {
        return Ok(false);
    }
    let mut stream = Streams::new(generator).sequence();
    let value_is_state = (0..8).all(|_| [BigUint::from(stream.next_value())] == *stream.state());
    Ok(value_is_state && Generator::with_state(generator.name(), [0]).is_err())
}

#[allow(clippy::useless_conversion, reason = "an unsigned long has 32 bits on some systems")]
impl Slot {
    #[inline]
    fn numbered(number: usize) -> &'static Self {
        SLOTS[number].get().expect("its callbacks are handed out once it is filled")
    }

    fn filled() -> impl Iterator<Item = &'static Self> {
        SLOTS.iter().map_while(OnceLock::get)
    }

    fn named(name: &str, gsl_error: GslError) -> Result<&'static Self> {
        if let Some(slot) = Self::filled().find(|slot| slot.name == name) {
            return Ok(slot);
        }
        let generator = Generator::new(name)?;
        let max = c_ulong::try_from(generator.range() - 1)
            .map_err(|_| refusal(format!("the values of {name} do not fit an unsigned long")))?;
        let min = generator.least_value().max(lacks_zero(&generator)?.into()) as c_ulong;
        let new = |callbacks| {
            let c_name = c_string(name).into_raw();
            let rng_type = RngType { name: c_name, max, min, size: size_of::<State>(), callbacks };
            Self { rng_type, name: name.to_owned(), fingerprint: fingerprint(name), gsl_error }
        };
        // Another thread may fill a slot meanwhile, with this generator or another.
        let mut slots =
            SLOTS.iter().zip(CALLBACKS).map(|(slot, callbacks)| slot.get_or_init(|| new(callbacks)));
        slots
            .find(|slot| slot.name == name)
            .ok_or_else(|| refusal(format!("a program can give GSL at most {SLOT_COUNT} generators")))
    }

    /// Acts on the slot and the state of a `gsl_rng`.
    fn with_state<T>(rng: Option<&Rng>, action: impl FnOnce(&Self, &mut State) -> Result<T>) -> Result<T> {
        let rng = given("rng", rng)?;
        let slot = Self::filled().find(|slot| std::ptr::eq(&slot.rng_type, rng.rng_type));
        let slot = slot.ok_or_else(|| refusal("the type of this gsl_rng is not from leapstream_gsl"))?;
        // SAFETY: GSL allocated it at the size that the type asks, and one thread at a time uses it.
        let state = unsafe { &mut *rng.state };
        slot.check(state)?;
        action(slot, state)
    }

    fn owns(&self, state: &State) -> bool {
        state.place.mode(self.fingerprint).is_some()
    }

    fn check(&self, state: &State) -> Result<()> {
        if self.owns(state) { Ok(()) } else { Err(refusal(format!("the state is not one of {}", self.name))) }
    }

    fn set(&self, state: &mut State, seed: c_ulong) {
        // A new state is all zeros.
        let blank = Place { generator: 0, seed: 0, stream: 0, position: 0 };
        let before =
            if self.owns(state) { state.place } else { blank.in_mode(self.fingerprint, Mode::Sequence) };
        let place = Place { seed: seed.into(), position: 0, ..before };
        let _ =
            reported(self.gsl_error, || state.go_to(&self.name, place).map(|seeded| report_notices(&seeded)));
    }

    /// Goes to `place` in `mode`, unless it has left the modes whose streams end.
    fn go_to(&self, state: &mut State, place: Place, mode: Mode) -> Result<()> {
        let can_change = matches!(place.mode(self.fingerprint), Some(Mode::Sequence | Mode::Numbered));
        let place = if can_change { place.in_mode(self.fingerprint, mode) } else { place };
        state.go_to(&self.name, place).map(drop)
    }

    #[inline]
    fn draw(&self, state: &mut State) -> Draw {
        let buffered = if self.owns(state) { state.take() } else { None };
        buffered.unwrap_or_else(|| self.refill(state))
    }

    #[cold]
    #[inline(never)]
    fn refill(&self, state: &mut State) -> Draw {
        let refilled = reported(self.gsl_error, || {
            self.check(state)?;
            state.refill(&self.name)
        });
        refilled.unwrap_or(Draw { value: self.rng_type.min.into(), uniform: f64::NAN })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn leapstream_gsl_type_with(
    generator: *const c_char,
    gsl_error: GslError,
) -> Option<&'static RngType> {
    // SAFETY: the header asks for a string or null.
    let find = || Slot::named(given("generator", unsafe { text("generator", generator) }?)?, gsl_error);
    reported(gsl_error, find).ok().map(|slot| &slot.rng_type)
}

#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_gsl_set_stream_with(
    rng: Option<&Rng>,
    stream: u64,
    gsl_error: GslError,
) -> c_int {
    let moved = reported(gsl_error, || {
        Slot::with_state(rng, |slot, state| {
            slot.go_to(state, Place { stream, position: 0, ..state.place }, Mode::Numbered)
        })
    });
    moved.err().unwrap_or(GSL_SUCCESS)
}

#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_gsl_allow_overlap_with(rng: Option<&Rng>, gsl_error: GslError) -> c_int {
    let allow = |slot: &Slot, state: &mut State| slot.go_to(state, state.next_place(), Mode::Overlapping);
    reported(gsl_error, || Slot::with_state(rng, allow)).err().unwrap_or(GSL_SUCCESS)
}

#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_gsl_overran_with(rng: Option<&Rng>, gsl_error: GslError) -> c_int {
    let overran = reported(gsl_error, || Slot::with_state(rng, |slot, state| state.overran(&slot.name)));
    overran.unwrap_or(true).into()
}
