//! A request becomes checked positions: streams, spacing, overlap and shards.

mod advice;
pub(crate) mod extent;
mod launcher;
mod layout;
mod length;
mod options;
mod overlap;
mod positions;
pub(crate) mod related;
mod request;
mod shard;
mod start;

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

pub use layout::Layout;
pub(crate) use length::count_or_size;
use num_bigint::BigUint;
pub use options::{OptionSpec, RequestOptions};
pub use request::Request;
pub use shard::Shard;

use self::overlap::Limit;
use self::positions::Positions;
use self::start::Start;
use crate::encode::coder::{Coder, Coding, Emit};
use crate::encode::format::Formatter;
use crate::encode::pack::Packer;
use crate::error::{Error, Reason, Result, refuse};
use crate::format::{Format, ItemType};
use crate::generator::family::State;
use crate::generator::{Generator, jump};
use crate::message::{Message, message, setting};
use crate::simd::Level;

/// A [`Request`] that has been checked. An [`Engine`](crate::Engine) makes its items.
///
/// ```
/// use leapstream::{Format, Generator, ItemType, Layout, Request, Shard};
///
/// let request = Request::new(&Generator::new("mrg32k3a")?).stream(5).streams(4).count(100);
/// let plan = request.shard(Shard::new(0, 2)?).plan()?;
/// assert_eq!(plan.generator().name(), "mrg32k3a");
/// assert_eq!((plan.first_stream(), plan.streams()), (5u8.into(), 4));
/// assert_eq!((plan.spacing(), plan.leapfrog()), (&(1u128 << 127).into(), &1u8.into()));
/// assert_eq!((plan.layout(), plan.format()), (Layout::Blocks, Format::Binary));
/// assert_eq!((plan.item_type(), plan.shape()), (ItemType::U32, Some(vec![4, 100])));
/// assert_eq!((plan.count(), plan.items()), (Some(100), Some(4 * 100 / 2)));
/// assert_eq!(plan.shard(), Some(Shard::new(0, 2)?));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) request: Request,
    pub(crate) coding: Coding,
    positions: Positions,
    start: Start,
    pub(crate) limit: Option<Limit>,
    item: ItemType,
    count: Option<u64>,
    /// The items in a stream before it repeats itself.
    cycle: Option<u64>,
    /// The items to make, numbered through the whole output. An endless one stops at its limit.
    pub(crate) span: Range<u64>,
    advice: Vec<Message>,
    /// The advice as text.
    notices: Vec<String>,
    warnings: Vec<String>,
}

impl Request {
    /// Checks the request.
    ///
    /// # Errors
    /// If options are out of range or do not go together, streams would overlap, or the start is out of
    /// reach.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let request = Request::new(&Generator::new("lcgrand")?).streams(2); // 100,000 values apart
    /// assert!(request.clone().count(100_000).plan().is_ok());
    /// assert!(request.count(100_001).plan().is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn plan(&self) -> Result<Plan> {
        let positions = Positions::of(self)?;
        let coding = coding(self)?;
        let coder = Coder::new(&self.generator, &coding, None)?;
        let limit = overlap::limit(self, &positions)?;
        let mut plan = Plan {
            request: self.clone(),
            coding,
            start: Start::of_generator(&self.generator),
            limit,
            item: coder.item_type(),
            count: length::count(&self.options, positions.streams, coder.item_type())?,
            cycle: advice::cycle(self, &positions).map(|values| coder.items_within(values)),
            positions,
            span: 0..0,
            advice: Vec::new(),
            notices: Vec::new(),
            warnings: Vec::new(),
        };
        // The format may not hold such items, or an endless number of them.
        plan.formatter(None)?;
        plan.span = plan.checked_span(&coder)?;
        plan.start = plan.checked_start(&coder)?;
        plan.advise();
        Ok(plan)
    }
}

impl Plan {
    /// The items to make, if the count is within the limit.
    fn checked_span(&self, coder: &Coder) -> Result<Range<u64>> {
        let most = self.limit.as_ref().map_or(u64::MAX, |limit| coder.items_within(limit.values));
        if self.count.unwrap_or(1) > most {
            return Err(self.past_limit(most));
        }
        let streams = self.streams();
        Ok(match (self.count, self.shard()) {
            (None, _) => 0..most.saturating_mul(streams),
            (Some(count), None) => 0..count * streams,
            (Some(count), Some(_)) if self.layout() == Layout::Files => {
                let own = self.own_streams();
                own.start * count..own.end * count
            }
            (Some(count), Some(shard)) => shard.part_of(count * streams),
        })
    }

    /// The start, if it and every stream's first item are within reach.
    fn checked_start(&self, coder: &Coder) -> Result<Start> {
        let Positions { first_stream, streams, spacing, leapfrog, .. } = &self.positions;
        let position = self.positions.start_of(first_stream);
        let to_last_stream = spacing * (streams - 1);
        let to_shard = leapfrog * coder.values_for(self.span.start);
        self.generator().check_steps(&(position.magnitude() + to_last_stream + to_shard + leapfrog))?;
        Start::at(self.generator(), position)
    }

    fn advise(&mut self) {
        let advice = advice::notices(&self.request, &self.coding);
        let mut warnings = advice::warnings(&self.request, &self.positions);
        warnings.extend(self.count.and_then(|count| self.repetition(count * self.streams())));
        self.notices = advice.iter().map(Message::to_string).collect();
        self.advice = advice;
        self.warnings = warnings;
    }

    /// The request's options with every default filled in, and a count in place of a size. Two requests
    /// of one generator that are equal in these give the same bytes.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let request = Request::new(&Generator::new("minstd")?);
    /// assert_eq!(request.clone().size(40).plan()?.options(), request.count(10).skip(0).plan()?.options());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn options(&self) -> RequestOptions {
        let given = self.request.options.clone();
        RequestOptions {
            count: self.count,
            size: None,
            skip: Some(given.skip.unwrap_or_default()),
            stream: Some(self.first_stream()),
            streams: Some(self.streams()),
            spacing: Some(self.spacing().clone()),
            substream: self.positions.substream.clone(),
            leapfrog: Some(self.leapfrog().clone()),
            layout: Some(self.layout()),
            emit: match self.coding {
                Coding::Emit(emit) => Some(emit),
                Coding::Dist(_) => None,
            },
            format: Some(self.format()),
            ..given
        }
    }

    /// The state before the first value of the first stream.
    pub(crate) fn start(&self, level: Option<Level>) -> &State {
        self.start.state(level)
    }

    /// The same plan for a file, in the format that its name says, unless the request has one.
    pub(crate) fn for_file(&self, path: Option<&Path>) -> Result<Cow<'_, Self>> {
        match path.and_then(Format::of_name).filter(|_| self.request.options.format.is_none()) {
            Some(format) => self.request.clone().format(format).plan().map(Cow::Owned),
            None => Ok(Cow::Borrowed(self)),
        }
    }

    /// The same plan, making other items of the whole output.
    pub(crate) fn with_span(&self, span: Range<u64>) -> Self {
        Self { span, ..self.clone() }
    }

    /// The streams whose files this shard writes, counted from the first.
    pub(crate) fn own_streams(&self) -> Range<u64> {
        self.shard().map_or(0..self.streams(), |shard| shard.part_of(self.streams()))
    }

    /// The refusal of more than `most` items in a stream.
    pub(crate) fn past_limit(&self, most: u64) -> Error {
        let each = if self.streams() > 1 { " in each stream" } else { "" };
        let text = match &self.limit {
            Some(limit) => {
                message!("{}: the largest count that fits is {most}{each}{}", &*limit.reason, limit.remedy())
            }
            None => message!("an output holds fewer than 2^64 items"),
        };
        Error::request(text).because(Reason::TooLong { most })
    }

    /// The writer of the whole output, or of each stream's file.
    pub(crate) fn formatter(&self, level: Option<Level>) -> Result<Formatter> {
        let shape =
            if self.layout() == Layout::Files { self.count.map(|count| vec![count]) } else { self.shape() };
        Formatter::new(self.format(), self.item, shape.as_deref(), level)
    }

    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.request.generator
    }

    /// The number of the first stream.
    pub fn first_stream(&self) -> BigUint {
        self.positions.first_stream.clone()
    }

    /// The raw state before each stream's first value, as [`Generator::with_state`] takes it.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let plan = Request::new(&Generator::new("minstd")?).spacing(1).streams(3).count(1).plan()?;
    /// assert!(plan.starts().eq([1u32, 16807, 16807 * 16807].map(|x| vec![x.into()])));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn starts(&self) -> impl Iterator<Item = Vec<BigUint>> {
        let family = self.generator().family();
        let level = Level::best();
        let mut state = self.start(level).clone();
        let jump = jump::forward(family, level, self.spacing());
        (0..self.streams()).map(move |stream| {
            if stream > 0 {
                jump(&mut state);
            }
            family.export(&state)
        })
    }

    /// How many streams.
    pub fn streams(&self) -> u64 {
        self.positions.streams
    }

    /// The distance between the starts of streams.
    pub fn spacing(&self) -> &BigUint {
        &self.positions.spacing
    }

    /// The distance between the values that a stream reads.
    pub fn leapfrog(&self) -> &BigUint {
        &self.positions.leapfrog
    }

    /// How the streams are arranged.
    pub fn layout(&self) -> Layout {
        self.request.options.layout.unwrap_or_default()
    }

    /// How items are written to a file.
    pub fn format(&self) -> Format {
        self.request.options.format.unwrap_or_default()
    }

    /// The part of the output that is made, if not all.
    pub fn shard(&self) -> Option<Shard> {
        self.request.options.shard
    }

    /// The type of the items.
    pub fn item_type(&self) -> ItemType {
        self.item
    }

    /// The items in each stream; `None` if endless.
    pub fn count(&self) -> Option<u64> {
        self.count
    }

    /// The items that are made: those of all streams, or the shard's part. `None` if endless.
    pub fn items(&self) -> Option<u64> {
        self.count.map(|_| self.span.end - self.span.start)
    }

    /// The shape of the whole output as an array: (count), (streams, count), or (count, streams)
    /// when interleaved. `None` if endless.
    pub fn shape(&self) -> Option<Vec<u64>> {
        self.count.map(|count| match (self.streams(), self.layout()) {
            (1, _) => vec![count],
            (streams, Layout::Interleaved) => vec![count, streams],
            (streams, _) => vec![streams, count],
        })
    }

    /// What is good to know about the request.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let plan = Request::new(&Generator::new("msvc")?).emit(leapstream::Emit::Scaled).plan()?;
    /// assert!(plan.notices()[0].contains("only 15 of a word's 32 bits"));
    /// assert_eq!(plan.advice()[0].to_string(), plan.notices()[0]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The same as messages, whose options a front end can spell in its own way.
    pub fn advice(&self) -> &[Message] {
        &self.advice
    }

    /// What may make the output less random than it looks.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let plan = Request::new(&Generator::new("lcg:m=16,a=5,c=1")?).count(17).plan()?;
    /// assert!(plan.warnings()[0].contains("period after 16 items"));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A warning if the first `items` items of the output take a stream past its period. A plan
    /// with a count has it among its [`Self::warnings`]; an endless one can be asked as it runs.
    ///
    /// ```
    /// # use leapstream::{Generator, Request};
    /// let endless = Request::new(&Generator::new("lcg:m=16,a=5,c=1")?).plan()?;
    /// assert!(endless.repetition(16).is_none() && endless.repetition(17).is_some());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn repetition(&self, items: u64) -> Option<String> {
        let cycle = self.cycle.filter(|&cycle| items / self.streams() > cycle)?;
        Some(format!(
            "{} comes to the end of its period after {cycle} items, and then repeats",
            self.generator().preset().name()
        ))
    }
}

fn coding(request: &Request) -> Result<Coding> {
    Ok(match (request.options.emit, &request.options.dist) {
        (Some(emit), Some(dist)) => {
            refuse!(
                Options,
                "{} fixes what the items are, so leave out {}",
                setting("dist", dist),
                setting("emit", emit)
            )
        }
        (None, Some(dist)) => Coding::Dist(dist.clone()),
        (Some(emit), None) => Coding::Emit(emit),
        (None, None) if Packer::new(request.generator.range()).bits() < 32 => Coding::Emit(Emit::Packed),
        (None, None) => Coding::Emit(Emit::Scaled),
    })
}
