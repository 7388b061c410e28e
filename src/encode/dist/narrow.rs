//! `type=f32` of the distributions that are made in doubles: the nearest f32 that lies in the support.

use super::kind::Kind;
use crate::error::{Result, refuse};

/// No parameter is larger, and no scale is smaller than its inverse. Beyond, most variates would be no f32s.
const LARGEST: f64 = 1e30;

/// The ends of the support, rounded inwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Narrowing {
    least: f32,
    most: f32,
}

impl Narrowing {
    pub(super) fn new(kind: &Kind, values: &[f64]) -> Result<Self> {
        for (key, &value) in kind.keys.iter().zip(values) {
            let fits = match key.name {
                "scale" | "sd" => (1.0 / LARGEST..=LARGEST).contains(&value),
                "mu" => value.abs() <= LARGEST.ln(),
                _ => value.abs() <= LARGEST || value.is_infinite(),
            };
            if !fits {
                refuse!(
                    Parameter,
                    "{} with {} = {value:e} is beyond the range of type=f32",
                    kind.name,
                    key.name
                );
            }
        }
        let [low, high] = (kind.support)(values);
        let (least, most) = (low as f32, high as f32);
        let least = if f64::from(least) < low { least.next_up() } else { least };
        let most = if f64::from(most) > high { most.next_down() } else { most };
        if least > most {
            refuse!(Parameter, "no f32 lies between the ends of this {} distribution", kind.name);
        }
        Ok(Self { least, most })
    }

    #[inline(always)]
    pub fn of(self, variate: f64) -> f32 {
        (variate as f32).clamp(self.least, self.most)
    }
}
