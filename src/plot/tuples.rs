//! The overlapping tuples of the data, as the points of a scatter plot.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::Count;
use crate::error::{Result, refuse};
use crate::quality::Data;

/// More than a picture has pixels.
const MOST_POINTS: usize = 1_000_000;

/// The tuples that the threads have kept so far.
#[derive(Default)]
struct Kept<const N: usize> {
    /// By the position of their window.
    windows: BTreeMap<u64, Vec<[f64; N]>>,
    total: usize,
}

/// The tuples of the first `count` uniforms that `keep` takes, in order, and the number of all tuples. One starts at
/// every `step`th uniform.
pub(super) fn tuples<const N: usize>(
    data: &Data,
    count: Count,
    step: usize,
    keep: impl Fn(&[f64; N]) -> bool + Sync,
) -> Result<(Vec<[f64; N]>, u64)> {
    let kept = Mutex::new(Kept::default());
    let read = data.visit(count.most(), N - 1, |start, uniforms| {
        let points: Vec<[f64; N]> = uniforms
            .array_windows()
            .skip(start.min(N as u64 - 1) as usize % step)
            .step_by(step)
            .copied()
            .filter(&keep)
            .collect();
        let mut kept = kept.lock().expect("no visitor panics");
        kept.total += points.len();
        if kept.total > MOST_POINTS {
            refuse!("a picture takes up to {MOST_POINTS} points; lower the count");
        }
        if !points.is_empty() {
            kept.windows.insert(start, points);
        }
        Ok(())
    })?;
    count.check(read, N as u64, data)?;
    let kept = kept.into_inner().expect("no visitor panics");
    let points = kept.windows.into_values().flatten().collect();
    let all = (read - (N as u64 - 1)).div_ceil(step as u64);
    Ok((points, all))
}
