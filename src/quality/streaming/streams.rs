//! The test `streams`, which looks for relations between the streams of a request.
//!
//! Streams whose numbers lie a power of two apart are the likeliest to be related, since such a jump leaves the low bits
//! of a congruential state as they were.

use num_bigint::{BigInt, BigUint};
use rayon::prelude::*;

use super::examination::Words;
use super::source::{Batch, Requested, Source};
use super::worst::Worst;
use super::{Run, tests_of_parts};
use crate::encode::coding::Emit;
use crate::engine::Engine;
use crate::error::Result;
use crate::plan::{Request, RequestOptions};
use crate::quality::data::{Batches, endless_plan};
use crate::quality::tails::Tails;
use crate::quality::{Ending, Outcome, Test};

/// So many streams at each distance are interleaved.
const MOST_INTERLEAVED: u64 = 32;
/// The words of each sequence, as a share of those that the streams were tested on together, and at least.
const SHARE: u64 = 256;
const FEWEST_WORDS: u64 = 1 << 18;
/// Streams that are spread over the whole request are the most alike, so 2^each of these are read much further.
const SPREAD: [u32; 4] = [3, 5, 8, 11];
const SPREAD_SHARE: u64 = 4;
const MOST_SPREAD_WORDS: u64 = 1 << 28;
const MOST_MULTIPLES: u64 = 1 << 16;

/// The streams of a request, of which it has two or more.
struct Family<'a> {
    request: &'a Request,
    engine: &'a Engine,
    count: u64,
    first: BigUint,
    spacing: BigUint,
    /// The words of each.
    length: u64,
}

impl Family<'_> {
    /// So many of the streams, 2^`power` apart, from that which is `after` the first. The whole request has been
    /// checked for overlap.
    fn some(&self, after: u64, power: u32, count: u64) -> Request {
        let own = &self.request.options;
        let options = RequestOptions {
            skip: Some(
                own.skip.clone().unwrap_or_default() + BigInt::from((&self.first + after) * &self.spacing),
            ),
            stream: None,
            streams: Some(count),
            spacing: Some(&self.spacing << power),
            allow_overlap: true,
            ..own.clone()
        };
        Request::with_options(&self.request.generator, options)
    }

    fn source(&self, power: u32, count: u64) -> Result<Requested> {
        Requested::new(&self.some(0, power, count), self.engine)
    }
}

/// The words of two streams, joined one by one.
struct Paired {
    both: Requested,
    join: fn(u32, u32) -> u32,
}

impl Source for Paired {
    fn values(&self) -> Option<Words> {
        None
    }

    fn read(&mut self, words: usize, batch: &mut Batch) -> Result<usize> {
        self.both.read(2 * words, batch)?;
        batch.words =
            batch.words.as_chunks().0.iter().map(|&[first, second]| (self.join)(second, first)).collect();
        Ok(batch.words.len())
    }
}

/// `words` have been tested of all the streams together.
pub(in crate::quality) fn judge(
    run: &Run,
    request: &Request,
    engine: &Engine,
    words: u64,
) -> Result<Vec<Outcome>> {
    let emit = request.options.emit.unwrap_or(Emit::Packed);
    let plan = endless_plan(&request.clone().emit(emit))?;
    let (count, first, spacing) = (plan.streams(), plan.first_stream(), plan.spacing().clone());
    let family = Family { request, engine, count, first, spacing, length: plan.span.end / count };
    let tests = tests_of_parts();
    let run = Run { tests: &tests, ..run.clone() };
    let mut spread = Worst::default();
    for (bits, power) in SPREAD
        .into_iter()
        .filter_map(|bits| Some((bits, count.ilog2().checked_sub(bits).filter(|&power| power > 0)?)))
    {
        let most_words = (words / SPREAD_SHARE)
            .clamp(FEWEST_WORDS, MOST_SPREAD_WORDS)
            .min(family.length.saturating_mul(1 << bits));
        let found = Run { most_words, deadline: None, ..run.clone() }
            .at_each_doubling(&mut family.source(power, 1 << bits)?)?;
        spread.offer_group(Worst::of(found.outcomes), || format!("{} streams 2^{power} apart", 1 << bits));
        if found.ending == Ending::Failure {
            break;
        }
    }
    let words = (words / SHARE).max(FEWEST_WORDS);

    let at_each_distance = |name: &str, judge: &(dyn Fn(u32) -> Result<Worst> + Sync)| {
        let judged =
            Result::<Vec<_>>::from_par_iter((0..(count - 1).ilog2() + 1).into_par_iter().map(judge))?;
        let mut worst = Worst::default();
        for (power, one) in judged.into_iter().enumerate() {
            worst.offer_group(one, || format!("{name} of streams 2^{power} apart"));
        }
        Ok(worst)
    };
    let interleaved = |power: u32| {
        let count = family.count.div_ceil(1u64 << power).min(MOST_INTERLEAVED);
        run.worst_of(&mut family.source(power, count)?, words.min(family.length.saturating_mul(count)))
    };
    let paired = |power, join| {
        run.worst_of(&mut Paired { both: family.source(power, 2)?, join }, words.min(family.length))
    };
    let mut firsts = Worst::default();
    firsts.offer_group(run.worst_of(&mut family.source(0, count.min(words))?, count.min(words))?, || {
        "first values".into()
    });
    let found = [
        firsts,
        spread,
        at_each_distance("interleaving", &interleaved)?,
        at_each_distance("xors", &|power| paired(power, |a, b| a ^ b))?,
        at_each_distance("differences", &|power| paired(power, u32::wrapping_sub))?,
        multiples(&family)?,
    ];
    Ok(found.into_iter().filter_map(|worst| worst.outcome(Test::Streams, "")).collect())
}

/// Whether a stream's values, or their doubles, are values of the stream before it. That finds an overlap at a lag, and
/// the inversive generators' inv(2 n) = inv(n) / 2. Each pair matches with the chance 1 / R.
fn multiples(family: &Family) -> Result<Worst> {
    let range = family.request.generator.range();
    let count = (2 * range.isqrt() as u64).min(MOST_MULTIPLES).min(family.length);
    let values = |after| {
        let mut batches =
            Batches::new(&endless_plan(&family.some(after, 0, 1).emit(Emit::Raw))?, family.engine)?;
        let (mut wide, mut narrow) = (vec![0u64; count as usize], vec![0u32; count as usize]);
        if batches.has_wide_items() {
            return batches.fill(&mut wide).map(|got| wide[..got].to_vec());
        }
        batches.fill(&mut narrow).map(|got| narrow[..got].iter().copied().map(u64::from).collect())
    };
    let mut worst = Worst::default();
    for earlier in 0..(family.count - 1).min(2) {
        let (mut known, later) = (values(earlier)?, values(earlier + 1)?);
        known.sort_unstable();
        known.dedup();
        for factor in [1, 2] {
            let is_known =
                |&&value: &&u64| known.binary_search(&((factor * u128::from(value) % range) as u64)).is_ok();
            // Doubling in an even range reaches half of the values, each twice.
            let reached = if factor == 2 && range.is_multiple_of(2) {
                2 * known.iter().filter(|&&value| value % 2 == 0).count()
            } else {
                known.len()
            };
            let chance = reached as f64 / range as f64;
            if chance > 0.0 && chance < 1.0 {
                let matches = later.iter().filter(is_known).count() as u64;
                worst.offer(
                    Tails::binomial(matches, later.len() as u64, chance).upper,
                    matches as f64,
                    || {
                        let (what, stream) =
                            (["values", "doubled values"][factor as usize - 1], &family.first + earlier);
                        format!("{what} of stream {} that stream {stream} has too", &stream + 1u8)
                    },
                );
            }
        }
    }
    Ok(worst)
}
