//! What all rows share: their requests, their repeats, and the check against the scalar code.

use std::time::{Duration, Instant};

use bytemuck::bytes_of;

use super::rate::Rate;
use crate::{Backend, Dist, Emit, Engine, Error, Generator, Item, Plan, Request, Result};

/// Items in each sample that is checked, and samples in an output.
pub const SAMPLE: usize = 2048;
const SAMPLES: u64 = 5;

/// A repeat is of whole pages.
const PAGE: u64 = 4096;
/// The bytes with which a calibration starts.
const FIRST_TRY: u64 = 1 << 16;

pub struct Trial {
    pub emit: Emit,
    pub dist: Option<Dist>,
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    pub streams: Option<u64>,
    pub size: u64,
    pub repeats: u32,
    pub time: Duration,
}

/// Calls `$work::<T>(..)` with T the type of the plan's items.
macro_rules! typed {
    ($plan:expr, $work:ident($($argument:expr),*)) => {
        match $plan.item_type() {
            crate::ItemType::U32 => $work::<u32>($($argument),*),
            crate::ItemType::U64 => $work::<u64>($($argument),*),
            crate::ItemType::I64 => $work::<i64>($($argument),*),
            crate::ItemType::F32 => $work::<f32>($($argument),*),
            _ => $work::<f64>($($argument),*),
        }
    };
}
pub(super) use typed;

impl Trial {
    pub fn plan(&self, generator: &Generator, bytes: u64) -> Result<Plan> {
        self.request(generator).size(bytes).plan()
    }

    pub fn request(&self, generator: &Generator) -> Request {
        match &self.dist {
            Some(dist) => Request::new(generator).dist(dist.clone()),
            None => Request::new(generator).emit(self.emit),
        }
    }

    /// The most bytes of one repeat.
    pub fn most_bytes(&self) -> u64 {
        whole_pages(self.size)
    }

    /// The bytes for one repeat of `work`, which is given a number of them and says how long they
    /// took. Finding them also warms it up.
    ///
    /// The bytes grow, at most 16-fold at a step, until a try takes over half of `time`.
    pub fn calibrate(&self, time: Duration, mut work: impl FnMut(u64) -> Result<Duration>) -> Result<u64> {
        let most = self.most_bytes();
        let mut bytes = FIRST_TRY;
        loop {
            let growth = time.as_secs_f64() / work(bytes)?.as_secs_f64();
            let grown = (bytes as f64 * growth.clamp(1.0, 16.0)) as u64;
            let wanted = whole_pages(grown).min(most);
            if growth < 2.0 || bytes == most {
                return Ok(wanted);
            }
            bytes = wanted;
        }
    }

    pub fn repeat(&self, bytes: u64, mut work: impl FnMut(u64) -> Result<Duration>) -> Result<Rate> {
        Rate::measure(self.repeats, || Ok((bytes as f64 / work(bytes)?.as_secs_f64(), true)))
    }
}

fn whole_pages(bytes: u64) -> u64 {
    bytes - bytes % PAGE
}

pub fn timed(work: impl FnOnce() -> Result<()>) -> Result<Duration> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed())
}

/// Where samples of an output of `items` items start: at both ends, and in between.
pub fn sample_starts(items: u64) -> impl Iterator<Item = u64> {
    (0..SAMPLES).map(move |index| (items - SAMPLE as u64) * index / (SAMPLES - 1))
}

/// Fails unless the items of each sample, given with its start, are those of the scalar code.
pub fn check<'a, T: Item>(
    engine: &Engine,
    plan: &Plan,
    samples: impl IntoIterator<Item = (u64, &'a [T])>,
) -> Result<()> {
    let mut scalar = Engine::new(Backend::Scalar)?.reader(plan)?;
    for (start, items) in samples {
        let mut expected = vec![T::zeroed(); items.len()];
        scalar.seek(start)?;
        scalar.fill(&mut expected)?;
        if let Some(index) = first_difference(items, &expected) {
            let name = plan.generator().name();
            let item = start + index as u64;
            let message = format!(
                "{name} on {} differs from the scalar code at item {item}, so it gets no figure",
                engine.backend()
            );
            return Err(Error::system(message));
        }
    }
    Ok(())
}

/// Floats too must agree in every bit.
fn first_difference<T: Item>(items: &[T], expected: &[T]) -> Option<usize> {
    items.iter().zip(expected).position(|(item, expected)| bytes_of(item) != bytes_of(expected))
}

/// [`check`] for samples of a whole output.
pub fn check_whole<T: Item>(engine: &Engine, plan: &Plan, items: &[T]) -> Result<()> {
    let sample = |start: u64| (start, &items[start as usize..][..SAMPLE]);
    check(engine, plan, sample_starts(items.len() as u64).map(sample))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_wrong_item_costs_the_figure() {
        let engine = Engine::default();
        let plan = Request::new(&Generator::new("vax").unwrap()).count(10_000).plan().unwrap();
        let mut items = engine.collect::<u32>(&plan).unwrap();
        check_whole(&engine, &plan, &items).unwrap();
        items[9999] ^= 1;
        assert!(check_whole(&engine, &plan, &items).unwrap_err().to_string().contains("at item 9999"));
    }
}
