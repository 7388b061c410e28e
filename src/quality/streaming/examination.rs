//! One sequence of words under all the streaming tests, which can be judged at any length.
//!
//! The tests that count see every word. Those whose cost grows faster than their data read the first words, and more of
//! them as the whole grows, so that their share of the time stays small.

use std::collections::HashMap;

use rayon::prelude::*;

use super::repeats::Repeats;
use super::view::{Bits, GROUP, MOST_COLUMNS, View};
use super::worst::Worst;
use super::{BLOCK, differences, linear, residues, spacings};
use crate::quality::{Outcome, Test};
use crate::simd::Level;

const MOST_POINTS: usize = 1 << 20;
/// Shorter sequences could not be simple enough to fail.
const FEWEST_BITS: usize = 64;
/// Three times the complexity of a Mersenne Twister.
const USUAL_BITS: usize = 1 << 16;

/// What the words stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::quality) enum Words {
    /// All their bits are meant to be random.
    Full,
    /// Each is a narrower value, with so many of its `top` bits at the top, and of its `low` bits at the bottom.
    Values { top: u32, low: u32 },
}

/// A test of the first words, and what it reads of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sample {
    /// That bit of every `step`th word from the `first`.
    Complexity {
        bit: u32,
        first: usize,
        step: usize,
        count: usize,
    },
    /// The bits of the bytes in order, each from its top.
    ComplexityOfAll {
        count: usize,
    },
    Rank {
        view: usize,
        columns: usize,
    },
    Spacings {
        words: usize,
        points: usize,
    },
    Residues {
        words: usize,
        units: usize,
    },
    Differences {
        words: usize,
        pairs: usize,
    },
}

pub(super) struct Examination {
    level: Option<Level>,
    tests: Vec<Test>,
    kind: Words,
    views: Vec<View>,
    repeats: Repeats,
    head: Vec<u32>,
    /// Words that wait for the rest of their group.
    spare: Vec<u32>,
    words: u64,
    known: HashMap<Sample, Worst>,
}

impl Examination {
    pub fn new(level: Option<Level>, tests: &[Test], kind: Words) -> Self {
        use Bits::*;
        let views = match kind {
            Words::Full => &[All, LowByte, LowBit, LowNibbleOfFirst, LowBitOfFirst, LowBitOfSecond][..],
            Words::Values { low: 8.., .. } => &[LowByte, LowBit],
            Words::Values { low: 1.., .. } => &[LowBit],
            Words::Values { .. } => &[],
        };
        Self {
            level,
            tests: tests.to_vec(),
            kind,
            views: views.iter().copied().map(View::new).collect(),
            repeats: Repeats::default(),
            head: Vec::new(),
            spare: Vec::new(),
            words: 0,
            known: HashMap::new(),
        }
    }

    pub fn add(&mut self, words: &[u32]) {
        let room = spacings::words_for(MOST_POINTS) - self.head.len();
        self.head.extend_from_slice(&words[..room.min(words.len())]);
        self.words += words.len() as u64;

        let joined = (!self.spare.is_empty()).then(|| [&self.spare, words].concat());
        let words = joined.as_deref().unwrap_or(words);
        let (groups, spare) = words.split_at(words.len() / GROUP * GROUP);
        let Self { level, views, repeats, kind, .. } = self;
        rayon::join(
            || views.par_iter_mut().for_each(|view| view.add(*level, groups)),
            || (*kind == Words::Full).then(|| repeats.add(*level, bytemuck::cast_slice(groups), BLOCK)),
        );
        self.spare = spare.to_vec();
    }

    /// An outcome for each test and view that has data enough.
    pub fn outcomes(&mut self) -> Vec<Outcome> {
        let samples = self.samples();
        let unknown =
            Vec::from_iter(samples.iter().copied().filter(|sample| !self.known.contains_key(sample)));
        let repeats = self.repeats.judge_repeats();
        let (judged, mut outcomes) = rayon::join(
            || Vec::from_par_iter(unknown.par_iter().map(|&sample| (sample, self.judge_sample(sample)))),
            || Vec::from_par_iter(self.views.par_iter().flat_map_iter(|view| self.judge_view(view))),
        );
        self.known.extend(judged);
        outcomes.extend(repeats.outcome(Test::Repeats, ""));
        for sample in samples {
            let (test, within) = self.describe(sample);
            outcomes.extend(self.known[&sample].clone().outcome(test, &within));
        }
        outcomes.retain(|outcome| self.tests.contains(&outcome.test));
        outcomes
    }

    fn unit(&self) -> &'static str {
        if self.kind == Words::Full { "word" } else { "value" }
    }

    fn judge_view(&self, view: &View) -> Vec<Outcome> {
        let totals = view.totals(self.level);
        let mut dead = Worst::default();
        dead.offer_group(totals.weights.judge_extremes(), String::new);
        if view.bits == Bits::All {
            dead.offer_group(self.repeats.judge_constants(), String::new);
        }
        let found = [
            (Test::Counts, totals.halves.judge_counts()),
            (Test::Gaps, totals.halves.judge_gaps()),
            (Test::Hamming, totals.weights.judge_patterns()),
            (Test::DeadStretches, dead),
        ];
        let name = view.bits.name(self.unit());
        found.into_iter().filter_map(|(test, worst)| worst.outcome(test, &name)).collect()
    }

    /// Each size steps up where its time has fallen to a few hundredths of the whole.
    fn samples(&self) -> Vec<Sample> {
        let (length, bytes) = (self.head.len(), 4 * self.words);
        let by_length =
            |sizes: [usize; 3]| sizes[usize::from(bytes >= 1 << 28) + usize::from(bytes >= 1 << 31)];
        let (top, low) = match self.kind {
            Words::Full => (32, 32),
            Words::Values { top, low } => (top, low),
        };
        let mut samples = Vec::new();

        let mut series = vec![(0, 0, 1, by_length([USUAL_BITS, 1 << 17, 1 << 18]))];
        if self.kind == Words::Full {
            samples.push(Sample::ComplexityOfAll { count: (32 * length).min(USUAL_BITS) });
            series.extend(
                [(0, 0, 2), (0, 1, 2), (0, 0, 4), (31, 0, 1)]
                    .map(|(bit, first, step)| (bit, first, step, USUAL_BITS)),
            );
        }
        for (bit, first, step, most) in series.into_iter().filter(|_| low > 0) {
            let count = (length / step).min(most);
            samples.extend((count >= FEWEST_BITS).then_some(Sample::Complexity { bit, first, step, count }));
        }
        for (view, View { head, .. }) in self.views.iter().enumerate() {
            let widths = (6..=by_length([1024, 2048, MOST_COLUMNS]).ilog2()).map(|power| 1 << power);
            let columns = widths.rev().find(|&columns| linear::matrix_bytes(columns) <= head.len());
            samples.extend(columns.map(|columns| Sample::Rank { view, columns }));
        }
        if top > 0 {
            let points = by_length([1 << 16, 1 << 18, MOST_POINTS]);
            samples.push(Sample::Spacings { words: length.min(spacings::words_for(points)), points });
        }
        if self.kind == Words::Full {
            let units = by_length([1 << 20, 1 << 21, 1 << 23]);
            samples.push(Sample::Residues { words: length.min(4 * units), units });
            samples
                .push(Sample::Differences { words: length, pairs: by_length([1 << 15, 1 << 17, 1 << 19]) });
        }
        samples.retain(|&sample| self.tests.contains(&self.describe(sample).0) && length > 1);
        samples
    }

    fn describe(&self, sample: Sample) -> (Test, String) {
        match sample {
            Sample::Complexity { bit, first, step, .. } => {
                let which = match (first, step) {
                    (0, 1) => format!("each {}", self.unit()),
                    (0, _) => format!("one word in {step}"),
                    _ => format!("one word in {step}, from the second"),
                };
                (Test::LinearComplexity, format!("bit {bit} of {which}"))
            }
            Sample::ComplexityOfAll { .. } => (Test::LinearComplexity, String::new()),
            Sample::Rank { view, .. } => (Test::LargeRank, self.views[view].bits.name(self.unit())),
            Sample::Spacings { .. } => {
                (Test::Spacings, if self.kind == Words::Full { "" } else { "values" }.into())
            }
            Sample::Residues { .. } => (Test::Residues, String::new()),
            Sample::Differences { .. } => (Test::Differences, String::new()),
        }
    }

    fn judge_sample(&self, sample: Sample) -> Worst {
        let Self { level, head, .. } = self;
        match sample {
            Sample::Complexity { bit, first, step, count } => linear::judge_complexity(
                *level,
                head[first..].iter().step_by(step).map(|word| word >> bit & 1 == 1),
                count,
            ),
            Sample::ComplexityOfAll { count } => {
                let bits = head
                    .iter()
                    .flat_map(|word| (0..32).rev().map(move |bit| word.swap_bytes() >> bit & 1 == 1));
                linear::judge_complexity(*level, bits, count)
            }
            Sample::Rank { view, columns } => linear::judge_rank(*level, &self.views[view].head, columns),
            Sample::Spacings { words, points } => {
                let bits = if let Words::Values { top, .. } = self.kind { top } else { 32 };
                spacings::judge(&head[..words], bits, points)
            }
            Sample::Residues { words, units } => residues::judge(&head[..words], units),
            Sample::Differences { words, pairs } => differences::judge(*level, &head[..words], pairs),
        }
    }
}
