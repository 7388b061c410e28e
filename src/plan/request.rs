//! What a user asks for, before it is checked.

use num_bigint::{BigInt, BigUint};

use super::layout::Layout;
use super::options::RequestOptions;
use super::shard::Shard;
use crate::encode::coder::Emit;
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
    ///
    /// ```
    /// # use leapstream::{Emit, Generator, Request};
    /// let plan = Request::new(&Generator::new("minstd")?).plan()?;
    /// assert_eq!((plan.streams(), plan.count(), plan.options().emit), (1, None, Some(Emit::Packed)));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn new(generator: &Generator) -> Self {
        Self::with_options(generator, RequestOptions::default())
    }

    /// A request with all its options at once, as a front end has gathered them.
    ///
    /// ```
    /// # use leapstream::{Generator, Request, RequestOptions};
    /// let mut options = RequestOptions::default();
    /// options.count = Some(5);
    /// assert_eq!(Request::with_options(&Generator::new("minstd")?, options).plan()?.items(), Some(5));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn with_options(generator: &Generator, options: RequestOptions) -> Self {
        Self { generator: generator.clone(), options, is_stored: false }
    }

    fn with(mut self, change: impl FnOnce(&mut RequestOptions)) -> Self {
        change(&mut self.options);
        self
    }

    /// So many items in each stream.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let plan = Request::new(&Generator::new("minstd")?).streams(3).count(10).plan()?;
    /// assert_eq!(plan.items(), Some(30));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn count(self, items: u64) -> Self {
        self.with(|options| options.count = Some(items)).with(|options| options.size = None)
    }

    /// As many items as make the whole output this long, in place of a count.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.size(8).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [16807, 282475249]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn size(self, bytes: u64) -> Self {
        self.with(|options| options.size = Some(bytes)).with(|options| options.count = None)
    }

    /// Passes over values at the start of each stream. It may be negative where the generator can
    /// run backwards.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.skip(2).count(1).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [1622650073]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn skip(self, values: impl Into<BigInt>) -> Self {
        self.with(|options| options.skip = Some(values.into()))
    }

    /// The number of the first stream; 0 by default.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.spacing(10).stream(7).count(1).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [1075260298]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn stream(self, number: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.stream = options.natural("stream", number))
    }

    /// How many streams; 1 by default.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.spacing(10).streams(2).count(1).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [16807, 823564440]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn streams(self, count: u64) -> Self {
        self.with(|options| options.streams = Some(count))
    }

    /// The distance between the starts of streams, in place of [`Generator::spacing`].
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.spacing(9999).streams(2).count(1).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [16807, 1043618065]); // values 1 and 10,000
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn spacing(self, values: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.spacing = options.natural("spacing", values))
    }

    /// The substream of each stream, for generators that have them.
    ///
    /// ```
    /// # use leapstream::{Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("mrg32k3a")?).count(4);
    /// let words = |request: Request| Engine::default().collect::<u32>(&request.plan()?);
    /// assert_eq!(words(request.clone().substream(3))?, words(request.skip(3u128 << 76))?);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn substream(self, number: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.substream = options.natural("substream", number))
    }

    /// Reads only every `stride`-th value.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.leapfrog(3).count(2).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [16807, 984943658]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn leapfrog(self, stride: impl TryInto<BigUint>) -> Self {
        self.with(|options| options.leapfrog = options.natural("leapfrog", stride))
    }

    /// How several streams are arranged.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Layout, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.spacing(2).streams(2).count(2).layout(Layout::Interleaved).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [16807, 1622650073, 282475249, 984943658]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn layout(self, layout: Layout) -> Self {
        self.with(|options| options.layout = Some(layout))
    }

    /// What is made of the values.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request};
    /// let plan = Request::new(&Generator::new("minstd")?).emit(Emit::F64).count(1).plan()?;
    /// assert_eq!(Engine::default().collect::<f64>(&plan)?, [16807.0 / 2147483647.0]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn emit(self, emit: Emit) -> Self {
        self.with(|options| options.emit = Some(emit))
    }

    /// Makes variates of the values, in place of an [`Emit`].
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let request = Request::new(&Generator::new("mrg32k3a")?).dist(Dist::integer(1, 6)?);
    /// let throws: Vec<i64> = Engine::default().collect(&request.count(100).plan()?)?;
    /// assert!(throws.iter().all(|throw| (1..=6).contains(throw)));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn dist(self, dist: Dist) -> Self {
        self.with(|options| options.dist = Some(dist))
    }

    /// How items are written to a file. Without it, a name such as `u.npy` or `u.txt` decides, and else it is binary.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Format, Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw).count(1);
    /// let mut bytes = Vec::new();
    /// Engine::default().write_to(&request.format(Format::Hex).plan()?, &mut bytes)?;
    /// assert_eq!(bytes, format!("{:08x}\n", 16807).as_bytes());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn format(self, format: Format) -> Self {
        self.with(|options| options.format = Some(format))
    }

    /// Makes only one part of the output.
    ///
    /// ```
    /// # use leapstream::{Emit, Engine, Generator, Request, Shard};
    /// let request = Request::new(&Generator::new("minstd")?).emit(Emit::Raw);
    /// let plan = request.count(4).shard(Shard::new(1, 2)?).plan()?;
    /// assert_eq!(Engine::default().collect::<u32>(&plan)?, [1622650073, 984943658]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn shard(self, shard: Shard) -> Self {
        self.with(|options| options.shard = Some(shard))
    }

    /// Lets streams share positions or be related, with each other and with those of other runs.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?).spacing(10).streams(2).count(11);
    /// assert!(request.plan().is_err());
    /// assert!(request.allow_overlap(true).plan().is_ok());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn allow_overlap(self, allow: bool) -> Self {
        self.with(|options| options.allow_overlap = allow)
    }
}
