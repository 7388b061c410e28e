//! The quantiles of a density with one peak, good to some 15 digits of the area of either tail.
//!
//! Panels are laid from the peak outwards. On each the density changes little, and is a polynomial. Areas are
//! summed from each end inwards, so those of far tails keep their digits.

use std::array::from_fn;

use super::interpolate::Nodes;
use crate::encode::dist::elementary::{exp, series};

const TERMS: usize = 16;
/// The most that the density's logarithm falls over a panel.
const MOST_FALL: f64 = 0.5;
/// A panel this narrow needs no check: no density here has a singularity within pi of the real line.
const SAFE_WIDTH: f64 = 0.5;
/// What lies past this is under 1e-16 of the least area that is asked for, 2^-65.
const LEAST_LOG_DENSITY: f64 = -85.0;
/// From the straight line, these many of Newton's steps reach the last digit.
const NEWTON_STEPS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tail {
    Lower,
    Upper,
}

impl Tail {
    pub fn other(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }
}

/// Its polynomials are in t, which runs from -1 to 1, and give areas for a half width of 1.
struct Panel {
    middle: f64,
    half_width: f64,
    density: [f64; TERMS],
    /// The integral from 0 to t, over t.
    integral: [f64; TERMS],
}

impl Panel {
    fn area_to(&self, t: f64) -> f64 {
        series(&self.integral, t) * t
    }

    fn area(&self) -> f64 {
        (self.area_to(1.0) - self.area_to(-1.0)) * self.half_width
    }

    /// The point that leaves this area between it and the panel's end on that side.
    fn point(&self, tail: Tail, area: f64) -> f64 {
        let end = if tail == Tail::Lower { -1.0 } else { 1.0 };
        let goal = self.area_to(end) - end * area / self.half_width;
        let mut t = goal / self.density[0];
        for _ in 0..NEWTON_STEPS {
            t -= (self.area_to(t) - goal) / series(&self.density, t);
        }
        self.middle + t * self.half_width
    }
}

pub(super) struct Cdf {
    panels: Vec<Panel>,
    /// The areas of the first so many panels, and of the last so many.
    lower_areas: Vec<f64>,
    upper_areas: Vec<f64>,
}

impl Cdf {
    /// `log_density` is 0 at 0, and falls to either side.
    pub fn new(log_density: impl Fn(f64) -> f64) -> Self {
        let mut panels = panels_towards(-1.0, &log_density);
        panels.reverse();
        panels.extend(panels_towards(1.0, &log_density));
        let lower_areas = running_sums(panels.iter().map(Panel::area));
        let upper_areas = running_sums(panels.iter().rev().map(Panel::area));
        Self { panels, lower_areas, upper_areas }
    }

    /// The whole area, which for a peak of height 1 is about its width.
    pub fn spread(&self) -> f64 {
        self.lower_areas[self.panels.len()]
    }

    /// The point past which that tail has this share of the area, at most about 1/2.
    pub fn quantile(&self, tail: Tail, share: f64) -> f64 {
        let areas = if tail == Tail::Lower { &self.lower_areas } else { &self.upper_areas };
        let area = share * self.spread();
        let passed = areas.partition_point(|&sum| sum <= area) - 1;
        let panel = if tail == Tail::Lower { passed } else { self.panels.len() - 1 - passed };
        self.panels[panel].point(tail, area - areas[passed])
    }
}

fn running_sums(areas: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sums = vec![0.0];
    for area in areas {
        sums.push(sums[sums.len() - 1] + area);
    }
    sums
}

/// Each panel is tried at twice the width of the last, and halved until it fits.
fn panels_towards(direction: f64, log_density: impl Fn(f64) -> f64) -> Vec<Panel> {
    let nodes = Nodes::<TERMS>::new();
    let mut panels = Vec::new();
    let mut start = 0.0;
    let mut log_at_start = 0.0;
    let mut width = 1.0;
    while log_at_start > LEAST_LOG_DENSITY {
        let end = start + direction * width;
        let log_at_end = log_density(end);
        let half_width = width / 2.0;
        if log_at_start - log_at_end > MOST_FALL {
            width = half_width;
            continue;
        }
        let middle = start + direction * half_width;
        let density = nodes.interpolate(|t| exp(log_density(middle + t * half_width)));
        if width > SAFE_WIDTH && !has_converged(&density, log_at_end) {
            width = half_width;
            continue;
        }
        let integral = from_fn(|power| density[power] / (power + 1) as f64);
        panels.push(Panel { middle, half_width, density, integral });
        start = end;
        log_at_start = log_at_end;
        width *= 2.0;
    }
    panels
}

/// Whether the last two of Chebyshev's coefficients are down to the noise, which grows with the logarithm.
fn has_converged(density: &[f64; TERMS], log_density: f64) -> bool {
    let last_two = (density[TERMS - 1].abs() + 2.0 * density[TERMS - 2].abs()) / f64::from(1 << (TERMS - 2));
    last_two <= 2e-15 * (2.0 - log_density) * density[0]
}
