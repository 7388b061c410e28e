//! A request becomes checked positions: streams, spacing, overlap and shards.

mod advice;
mod launcher;
pub(crate) mod overlap;
mod request;
mod shard;
mod start;

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
pub(crate) use request::Length;
pub use request::{Layout, Request};
pub use shard::Shard;

use self::overlap::Room;
use self::start::Start;
use crate::encode::coder::{Coder, Coding, Emit};
use crate::encode::format::Formatter;
use crate::error::{Error, Result, refuse};
use crate::format::{Format, ItemType};
use crate::generator::family::State;
use crate::generator::{Generator, jump};
use crate::simd::Level;

/// A [`Request`] that has been checked. An [`Engine`](crate::Engine) makes its items.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) request: Request,
    pub(crate) coding: Coding,
    start: Start,
    pub(crate) room: Option<Room>,
    spacing: BigUint,
    item: ItemType,
    count: Option<u64>,
    /// The items in a stream before it repeats itself.
    cycle: Option<u64>,
    /// The items to make, numbered through the whole output. An endless one stops at its room.
    pub(crate) span: Range<u64>,
    notices: Vec<String>,
    warnings: Vec<String>,
}

impl Plan {
    fn new(request: &Request) -> Result<Self> {
        let generator = &request.generator;
        let spacing = request.spacing.clone().map_or_else(|| default_spacing(request), Ok)?;
        let position = first_position(request, &spacing)?;
        let coding = coding(request)?;
        let coder = Coder::new(generator, &coding, None)?;
        let mut plan = Self {
            request: request.clone(),
            start: Start::new(generator, BigInt::ZERO)?,
            room: overlap::room(request, &spacing, &position)?,
            spacing,
            item: coder.item_type(),
            count: None,
            cycle: advice::cycle(request).map(|values| coder.items_within(values)),
            span: 0..0,
            notices: advice::notices(request, &coding),
            warnings: coder.warning().into_iter().collect(),
            coding,
        };
        plan.measure()?;
        plan.fit(&coder)?;
        let before_shard = BigUint::from(coder.values_for(plan.span.start)) * &request.leapfrog;
        generator.check_steps(
            &(position.magnitude() + &plan.spacing * (plan.streams() - 1) + before_shard + &request.leapfrog),
        )?;
        plan.start = Start::new(generator, position)?;

        let values = coder.values_for(plan.count.unwrap_or(1 << 20));
        plan.warnings.extend(advice::related_streams(&plan, values));
        plan.warnings.extend(advice::ruined_lattices(&plan));
        if plan.count.is_some() {
            plan.warnings.extend(plan.repetition(plan.count.unwrap_or(0).saturating_mul(plan.streams())));
        }
        Ok(plan)
    }

    /// Settles the count, and checks that the format can hold the output.
    fn measure(&mut self) -> Result<()> {
        let (streams, Request { layout, format, shard, .. }) = (self.streams(), self.request.clone());
        self.count = match self.request.length {
            Length::Count(count) => Some(count),
            Length::Size(bytes) => {
                let files = if layout == Layout::Files { streams } else { 1 };
                let items = Formatter::items_for_size(format, self.item, bytes / files)?;
                if bytes % files != 0 || items % (streams / files) != 0 {
                    refuse!(
                        "{bytes} bytes do not divide evenly among {streams} streams; use --count for each"
                    );
                }
                Some(items / (streams / files))
            }
            Length::Endless if shard.is_some() => {
                refuse!("an endless output has no shards; give --count or --size")
            }
            Length::Endless if layout == Layout::Files => {
                refuse!("files need an end; give --count or --size")
            }
            Length::Endless if streams > 1 && layout == Layout::Blocks => {
                refuse!(
                    "an endless first stream leaves no turn to the others; give --count or --layout interleaved"
                )
            }
            Length::Endless => None,
        };
        if self.count.is_some_and(|count| count.checked_mul(streams).is_none()) {
            refuse!("{streams} streams of that count are too many items; the limit is 2^64-1 in all");
        }
        self.formatter(None).map(drop)
    }

    /// Checks the count against the room, and settles the span.
    fn fit(&mut self, coder: &Coder) -> Result<()> {
        let most = self.room.as_ref().map_or(u64::MAX, |room| coder.items_within(room.values));
        if self.count.unwrap_or(1) > most {
            return Err(self.past_room(most));
        }
        let streams = self.streams();
        self.span = match (self.count, self.request.shard) {
            (None, _) => 0..most.saturating_mul(streams),
            (Some(count), None) => 0..count * streams,
            (Some(count), Some(_)) if self.layout() == Layout::Files => {
                let own = self.own_streams();
                own.start * count..own.end * count
            }
            (Some(count), Some(shard)) => shard.part_of(count * streams),
        };
        Ok(())
    }

    /// The state before the first value of the first stream.
    pub(crate) fn start(&self, level: Option<Level>) -> &State {
        self.start.state(level)
    }

    /// The same plan, making other items of the whole output.
    pub(crate) fn with_span(&self, span: Range<u64>) -> Self {
        Self { span, ..self.clone() }
    }

    /// The streams whose files this shard writes, counted from the first.
    pub(crate) fn own_streams(&self) -> Range<u64> {
        self.request.shard.map_or(0..self.streams(), |shard| shard.part_of(self.streams()))
    }

    /// The refusal of more than `most` items in a stream.
    pub(crate) fn past_room(&self, most: u64) -> Error {
        Error::request(match &self.room {
            Some(Room { reason, remedy, .. }) => {
                let each = if self.streams() > 1 { " in each stream" } else { "" };
                format!("{reason}: the largest count that fits is {most}{each}{remedy}")
            }
            None => "an output holds fewer than 2^64 items".to_owned(),
        })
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
        self.request.stream.clone().unwrap_or_default()
    }

    /// The raw state before each stream's first value, as [`Generator::with_state`] takes it.
    pub fn starts(&self) -> impl Iterator<Item = Vec<BigUint>> {
        let family = self.generator().family();
        let level = Level::best();
        let mut state = self.start(level).clone();
        let jump = jump::forward(family, level, &self.spacing);
        (0..self.streams()).map(move |stream| {
            if stream > 0 {
                jump(&mut state);
            }
            family.export(&state)
        })
    }

    /// How many streams.
    pub fn streams(&self) -> u64 {
        self.request.streams.unwrap_or(1)
    }

    /// The distance between the starts of streams.
    pub fn spacing(&self) -> &BigUint {
        &self.spacing
    }

    /// The distance between the values that a stream reads.
    pub fn leapfrog(&self) -> &BigUint {
        &self.request.leapfrog
    }

    /// How the streams are arranged.
    pub fn layout(&self) -> Layout {
        self.request.layout
    }

    /// How items are written to a file.
    pub fn format(&self) -> Format {
        self.request.format
    }

    /// The part of the output that is made, if not all.
    pub fn shard(&self) -> Option<Shard> {
        self.request.shard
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
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// What may make the output less random than it looks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A warning if the first `items` items of the output take a stream past its period. A plan
    /// with a count has it among its [`Self::warnings`]; an endless one can be asked as it runs.
    pub fn repetition(&self, items: u64) -> Option<String> {
        let cycle = self.cycle.filter(|&cycle| items / self.streams() > cycle)?;
        Some(format!(
            "{} comes to the end of its period after {cycle} items, and then repeats",
            self.generator().preset().name()
        ))
    }
}

fn default_spacing(request: &Request) -> Result<BigUint> {
    let spacing = request.generator.spacing();
    if request.generator.recording().is_none() {
        return Ok(spacing);
    }
    if request.stream.as_ref().is_some_and(|stream| !stream.is_zero()) {
        refuse!(
            "--streams alone cuts a recording into equal parts; with --stream, give their length as --spacing"
        );
    }
    Ok((spacing / request.streams.unwrap_or(1).max(1)).max(1u8.into()))
}

fn first_position(request: &Request, spacing: &BigUint) -> Result<BigInt> {
    if request.leapfrog.is_zero() {
        refuse!("the leapfrog must be 1 or more");
    }
    if request.streams == Some(0) {
        refuse!("the number of streams must be 1 or more");
    }
    let within = match (&request.substream, request.generator.subspacing()) {
        (None, _) => BigUint::ZERO,
        (Some(substream), Some(subspacing)) => substream * subspacing,
        (Some(_), None) => {
            refuse!(
                "{} has no substreams, as mrg32k3a has; use --skip within a stream",
                request.generator.preset().name()
            )
        }
    };
    Ok(&request.skip + BigInt::from(request.stream.clone().unwrap_or_default() * spacing + within))
}

fn coding(request: &Request) -> Result<Coding> {
    Ok(match (request.emit, &request.dist) {
        (Some(emit), Some(dist)) => {
            refuse!("--dist {dist} fixes what the items are, so leave out --emit {emit}")
        }
        (None, Some(dist)) => Coding::Dist(dist.clone()),
        (Some(emit), None) => Coding::Emit(emit),
        (None, None) if request.generator.packs_by_default() => Coding::Emit(Emit::Packed),
        (None, None) => Coding::Emit(Emit::Scaled),
    })
}
