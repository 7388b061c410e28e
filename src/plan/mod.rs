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
use crate::encode::coder::Coder;
use crate::encode::coding::{Coding, Emit};
use crate::encode::format::Formatter;
use crate::error::{Error, Reason, Result, refuse};
use crate::format::{Format, ItemType};
use crate::generator::family::State;
use crate::generator::{Generator, jump};
use crate::message::{Message, message, setting};
use crate::simd::Level;

/// A [`Request`] that has been checked. An [`Engine`](crate::Engine) makes its items.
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
    notices: Vec<Message>,
    warnings: Vec<String>,
}

impl Request {
    /// Checks the request.
    ///
    /// # Errors
    /// If options are out of range or do not go together, streams would overlap, or the start is out of
    /// reach.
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
        self.notices = advice::notices(&self.request, &self.coding);
        let mut warnings = advice::warnings(&self.request, &self.positions);
        warnings.extend(self.count.and_then(|count| self.repetition(count * self.streams())));
        self.warnings = warnings;
    }

    /// The request's options with every default filled in, and a count in place of a size. Two requests
    /// of one generator that are equal in these give the same bytes.
    pub(crate) fn options(&self) -> RequestOptions {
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
    pub(crate) fn first_stream(&self) -> BigUint {
        self.positions.first_stream.clone()
    }

    /// The raw state before each stream's first value, as [`Generator::with_state`] takes it.
    pub(crate) fn starts(&self) -> impl Iterator<Item = Vec<BigUint>> {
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
    pub(crate) fn spacing(&self) -> &BigUint {
        &self.positions.spacing
    }

    /// The distance between the values that a stream reads.
    pub(crate) fn leapfrog(&self) -> &BigUint {
        &self.positions.leapfrog
    }

    /// How the streams are arranged.
    pub(crate) fn layout(&self) -> Layout {
        self.request.options.layout.unwrap_or_default()
    }

    /// How items are written to a file.
    pub(crate) fn format(&self) -> Format {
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
    pub fn notices(&self) -> &[Message] {
        &self.notices
    }

    /// What may make the output less random than it looks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A warning if the first `items` items of the output take a stream past its period. A plan
    /// with a count has it among its [`Self::warnings`]; an endless one can be asked as it runs.
    pub(crate) fn repetition(&self, items: u64) -> Option<String> {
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
        (None, None) => Coding::Emit(Emit::default_for(&request.generator)),
    })
}
