//! The shape of a distribution, for pictures.

use super::kind::{Recipe, join_signed};
use super::{Dist, Sampler, syntax};
use crate::format::ItemType;
use crate::spec::Spec;

impl Dist {
    /// The ends of a range that holds all but one in 2000 of the variates, or else the bulk of heavy tails.
    pub(crate) fn extent(&self) -> [f64; 2] {
        /// A tail is cut off at so many times the width of the middle 80% past that middle.
        const MOST_TAIL: f64 = 2.6;
        match self.kind.recipe {
            Recipe::Inversion(_) if self.kind.name == "uniform" => return [self.values[0], self.values[1]],
            Recipe::Inversion(_) => {}
            Recipe::Integer => {
                return [&self.values[..2], &self.values[2..]].map(|end| join_signed(end) as f64);
            }
            Recipe::Single(_) | Recipe::RatioOfUniforms => {
                let choice = self.kind.choice.expect("only a variant has such a recipe");
                let usual =
                    Spec::parse(&self.to_string()).and_then(|spec| syntax::parse(&spec.without(choice.key)));
                return usual.expect("a variant's parameters suit its kind").extent();
            }
        }
        let mut items = [1e-4, 0.1, 0.9, 1.0 - 1e-4].map(f64::to_bits);
        let sampler = Sampler::new(self, 1 << 64, None).expect("an inversion suits any range");
        sampler.transform(bytemuck::cast_slice_mut(&mut items));
        if self.item_type() == ItemType::U64 {
            return [items[0] as f64, items[3] as f64];
        }
        let [least, lower, upper, most] = items.map(f64::from_bits);
        let tail = MOST_TAIL * (upper - lower);
        [least.max(lower - tail), most.min(upper + tail)]
    }

    /// The density at x, or the probability of a whole x, within the extent. Good to four digits.
    pub(crate) fn density(&self, x: f64) -> f64 {
        (self.kind.density)(&self.values, x)
    }
}
