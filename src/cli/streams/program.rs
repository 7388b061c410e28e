//! The programs of `streams --for`: which generators each runs, and the form in which it loads a state.

use clap::ValueEnum;

use crate::cli::request_args::StreamArgs;
use crate::{BigUint, Error, Generator, Plan, Result};

/// ns-3 hands out the streams below this by itself.
pub const NS3_FIRST: u64 = 1 << 63;
/// The first word of `.Random.seed`: the generator, with R's default ways to draw normals and samples.
const R_LECUYER: &str = "10407";
const R_TWISTER: &str = "10403";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Program {
    /// The six words of SetSeed
    Rngstreams,
    /// Also the RngSeed, RngRun and SetStream that lead there
    Ns3,
    /// The signed integers of .Random.seed
    R,
    /// The dictionary that a bit generator takes as its state
    Numpy,
    /// The tuple of random.setstate
    Python,
}

/// The form of a printed state. A twister's index is the end of its words, so that the program makes new ones.
#[derive(Clone, Copy)]
pub enum StateForm {
    Raw,
    RLecuyer,
    RTwister,
    Python,
    NumpyTwister,
    /// With the name of its class.
    NumpyPcg(&'static str),
}

impl Program {
    /// For each recurrence that it runs: a preset that has it, and the form of its state.
    fn generators(self) -> &'static [(&'static str, StateForm)] {
        match self {
            Self::Rngstreams | Self::Ns3 => &[("mrg32k3a", StateForm::Raw)],
            Self::R => &[("r-lecuyer", StateForm::RLecuyer), ("r-mt", StateForm::RTwister)],
            Self::Python => &[("python", StateForm::Python)],
            Self::Numpy => &[
                ("pcg64", StateForm::NumpyPcg("PCG64")),
                ("pcg64dxsm", StateForm::NumpyPcg("PCG64DXSM")),
                ("mt19937", StateForm::NumpyTwister),
            ],
        }
    }

    fn choice(self) -> &'static str {
        match self {
            Self::Rngstreams | Self::Ns3 => "MRG32k3a; use mrg32k3a, ns3 or r-lecuyer",
            Self::R => "MRG32k3a and the Mersenne Twister; use r-lecuyer or r-mt",
            Self::Python => "the Mersenne Twister; use python",
            Self::Numpy => "three of these generators; use pcg64, pcg64dxsm or mt19937",
        }
    }

    /// The form in which it loads the plan's streams, if it can.
    pub fn form(self, plan: &Plan, streams: &StreamArgs) -> Result<StateForm> {
        for &(preset, form) in self.generators() {
            if Generator::new(preset)?.recurrence() == plan.generator().recurrence() {
                if self == Self::Ns3 {
                    check_ns3(plan, streams)?;
                }
                return Ok(form);
            }
        }
        Err(Error::request(format!("that program runs only {}, or leave out --for", self.choice())))
    }
}

/// ns-3 takes no state, only the numbers that lead to one.
fn check_ns3(plan: &Plan, streams: &StreamArgs) -> Result<()> {
    let state = plan.generator().state();
    let last_stream = plan.first_stream() + (plan.streams() - 1);
    let cause = if state.iter().any(|word| *word != state[0]) {
        "fills all six words with its seed; use the generator ns3"
    } else if streams.skip.is_some() || *plan.spacing() != BigUint::from(1u8) << 127 {
        "has neither a skip nor another spacing"
    } else if plan.first_stream() < NS3_FIRST.into() || last_stream > u64::MAX.into() {
        "can choose only streams 2^63 to 2^64-1, as SetStream(k) is stream 2^63 + k; give --stream 2^63"
    } else {
        return Ok(());
    };
    Err(Error::request(format!("ns-3 {cause}")))
}

impl StateForm {
    /// The numbers that stand for a raw state.
    pub fn words(self, state: &[BigUint]) -> Vec<String> {
        let r_head = match self {
            Self::RLecuyer => vec![R_LECUYER.to_owned()],
            Self::RTwister => vec![R_TWISTER.to_owned(), state.len().to_string()],
            _ => return state.iter().map(BigUint::to_string).collect(),
        };
        r_head.into_iter().chain(state.iter().map(r_integer)).collect()
    }

    /// The state in Python's syntax, if the program is in that language. A dictionary is JSON as well.
    pub fn literal(self, words: &[String]) -> Option<String> {
        let index = words.len();
        match self {
            Self::Python => Some(format!("(3, ({}, {index}), None)", words.join(", "))),
            Self::NumpyTwister => {
                let key = words.join(", ");
                Some(format!(
                    r#"{{"bit_generator": "MT19937", "state": {{"key": [{key}], "pos": {index}}}}}"#
                ))
            }
            Self::NumpyPcg(class) => {
                let state = format!(r#"{{"state": {}, "inc": {}}}"#, words[0], words[1]);
                Some(format!(
                    r#"{{"bit_generator": "{class}", "state": {state}, "has_uint32": 0, "uinteger": 0}}"#
                ))
            }
            Self::Raw | Self::RLecuyer | Self::RTwister => None,
        }
    }
}

/// R keeps the words in signed integers, of which the lowest is its missing value.
fn r_integer(word: &BigUint) -> String {
    match u32::try_from(word).expect("the words of R's generators have 32 bits").cast_signed() {
        i32::MIN => "NA".to_owned(),
        integer => integer.to_string(),
    }
}
