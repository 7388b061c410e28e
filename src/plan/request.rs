//! What a user asks for, before it is checked.

use num_bigint::{BigInt, BigUint};

use super::layout::Layout;
use super::options::RequestOptions;
use super::shard::Shard;
use crate::encode::coding::Emit;
use crate::encode::dist::Dist;
use crate::format::Format;
use crate::generator::Generator;

/// Which items of a generator to make. The bytes depend on this alone.
///
/// Item `i` of the `s`-th stream asked for reads the value at position
///
/// ```text
/// skip + (stream + s) * spacing + substream * subspacing + i * leapfrog
/// ```
///
/// ```
/// use leapstream::{Emit, Engine, Generator, Request};
///
/// let generator = Generator::new("minstd")?;
/// let plan = Request::new(&generator).emit(Emit::Raw).skip(9999).count(1).plan()?;
/// assert_eq!(Engine::default().collect::<u32>(&plan)?, [1043618065]);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    pub(crate) generator: Generator,
    pub(crate) options: RequestOptions,
    /// Whether it is a manifest's, which tells what was made, and so is held to no rule on overlap.
    pub(crate) is_stored: bool,
}

impl Request {
    /// The generator's one endless sequence, as full words in binary: packed if its values have fewer
    /// than 32 bits, and else scaled.
    pub fn new(generator: &Generator) -> Self {
        Self::with_options(generator, RequestOptions::default())
    }

    /// A request with all its options at once, as a front end has gathered them.
    pub fn with_options(generator: &Generator, options: RequestOptions) -> Self {
        Self { generator: generator.clone(), options, is_stored: false }
    }

    fn with(mut self, change: impl FnOnce(&mut RequestOptions)) -> Self {
        change(&mut self.options);
        self
    }

    /// So many items in each stream.
    pub fn count(self, items: u64) -> Self {
        self.with(|options| options.count = Some(items)).with(|options| options.size = None)
    }

    /// As many items as make the whole output this long, in place of a count.
    pub fn size(self, bytes: u64) -> Self {
        self.with(|options| options.size = Some(bytes)).with(|options| options.count = None)
    }

    /// Passes over values at the start of each stream. It may be negative where the generator can
    /// run backwards.
    pub fn skip(self, values: impl Into<BigInt>) -> Self {
        self.with(|options| options.skip = Some(values.into()))
    }

    /// The number of the first stream; 0 by default.
    pub fn stream(self, number: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.stream = options.natural("stream", number))
    }

    /// How many streams; 1 by default.
    pub fn streams(self, count: u64) -> Self {
        self.with(|options| options.streams = Some(count))
    }

    /// The distance between the starts of streams, in place of [`Generator::spacing`].
    pub fn spacing(self, values: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.spacing = options.natural("spacing", values))
    }

    /// The substream of each stream, for generators that have them.
    pub fn substream(self, number: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.substream = options.natural("substream", number))
    }

    /// Reads only every `stride`-th value.
    pub fn leapfrog(self, stride: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.leapfrog = options.natural("leapfrog", stride))
    }

    /// How several streams are arranged.
    pub fn layout(self, layout: Layout) -> Self {
        self.with(|options| options.layout = Some(layout))
    }

    /// What is made of the values.
    pub fn emit(self, emit: Emit) -> Self {
        self.with(|options| options.emit = Some(emit))
    }

    /// Makes variates of the values, in place of an [`Emit`].
    pub fn dist(self, dist: Dist) -> Self {
        self.with(|options| options.dist = Some(dist))
    }

    /// How items are written to a file. Without it, a name such as `u.npy` or `u.txt` decides, and else it is binary.
    pub fn format(self, format: Format) -> Self {
        self.with(|options| options.format = Some(format))
    }

    /// Makes only one part of the output.
    pub fn shard(self, shard: Shard) -> Self {
        self.with(|options| options.shard = Some(shard))
    }

    /// Lets streams share positions or be related, with each other and with those of other runs.
    pub fn allow_overlap(self, allow: bool) -> Self {
        self.with(|options| options.allow_overlap = allow)
    }
}
