//! A manifest as it is stored. Integers are decimal strings, since they can pass 2^53.

use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use serde::{Deserialize, Serialize};

use crate::encode::coder::Coding;
use crate::error::{Error, Result, refuse};
use crate::generator::Generator;
use crate::input::manifest::Label;
use crate::number::{parse_count, parse_integer};
use crate::plan::{Plan, Request, Shard};

#[derive(Deserialize, Serialize)]
pub(super) struct Record {
    #[serde(flatten)]
    pub label: Label,
    pub written_by: String,
    pub bytes: String,
    pub blake3: String,
    pub request: StoredRequest,
}

/// A request with every default filled in. A key that is not known might change the bytes.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredRequest {
    generator: String,
    /// Only for people to read: the state decides.
    seed: Option<Vec<String>>,
    state: Vec<String>,
    count: String,
    skip: String,
    stream: String,
    streams: String,
    spacing: String,
    substream: Option<String>,
    leapfrog: String,
    layout: String,
    emit: Option<String>,
    dist: Option<String>,
    format: String,
    shard: Option<String>,
    allow_overlap: bool,
}

impl StoredRequest {
    pub fn of(plan: &Plan) -> Self {
        let (request, generator) = (&plan.request, plan.generator());
        let (emit, dist) = match &plan.coding {
            Coding::Emit(emit) => (Some(emit.to_string()), None),
            Coding::Dist(dist) => (None, Some(dist.to_string())),
        };
        Self {
            generator: generator.name().to_owned(),
            seed: generator.seed().map(|seed| seed.iter().map(BigInt::to_string).collect()),
            state: generator.state().iter().map(BigUint::to_string).collect(),
            count: plan.count().unwrap_or(0).to_string(),
            skip: request.skip.to_string(),
            stream: plan.first_stream().to_string(),
            streams: plan.streams().to_string(),
            spacing: plan.spacing().to_string(),
            substream: request.substream.as_ref().map(BigUint::to_string),
            leapfrog: plan.leapfrog().to_string(),
            layout: plan.layout().to_string(),
            emit,
            dist,
            format: plan.format().to_string(),
            shard: plan.shard().as_ref().map(Shard::to_string),
            allow_overlap: request.allow_overlap,
        }
    }

    /// The request for the file that all shards share.
    pub fn unsharded(self) -> Self {
        Self { shard: None, ..self }
    }

    /// The request for one file of the `files` layout.
    pub fn only_stream(&self, number: &BigUint) -> Self {
        let (stream, streams, layout) = (number.to_string(), "1".into(), "blocks".into());
        Self { stream, streams, layout, ..self.clone().unsharded() }
    }

    pub fn request(&self) -> Result<Request> {
        let state = self.state.iter().map(|word| field("state", word, parse_integer));
        let generator = Generator::with_state(&self.generator, state.collect::<Result<Vec<_>>>()?)?;
        let request = Request::new(&generator)
            .count(field("count", &self.count, parse_count)?)
            .skip(field("skip", &self.skip, parse_integer)?)
            .stream(field("stream", &self.stream, natural)?)
            .streams(field("streams", &self.streams, parse_count)?)
            .spacing(field("spacing", &self.spacing, natural)?)
            .leapfrog(field("leapfrog", &self.leapfrog, natural)?)
            .layout(self.layout.parse()?)
            .format(self.format.parse()?)
            .allow_overlap(self.allow_overlap);
        Ok(Request {
            substream: self.substream.as_ref().map(|text| field("substream", text, natural)).transpose()?,
            emit: optional(self.emit.as_deref())?,
            dist: optional(self.dist.as_deref())?,
            shard: optional(self.shard.as_deref())?,
            ..request
        })
    }
}

pub(super) fn field<T>(key: &str, text: &str, parse: fn(&str) -> Result<T>) -> Result<T> {
    parse(text).map_err(|cause| Error::request(format!("{key}: {cause}")))
}

fn natural(text: &str) -> Result<BigUint> {
    match parse_integer(text)?.to_biguint() {
        Some(number) => Ok(number),
        None => refuse!("it must be 0 or more"),
    }
}

fn optional<T: FromStr<Err = Error>>(text: Option<&str>) -> Result<Option<T>> {
    text.map(str::parse).transpose()
}
