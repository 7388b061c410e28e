//! The files that one output names, by the placeholders in its path.

use super::output::Output;
use crate::error::{Result, refuse};
use crate::message::{option, setting};
use crate::plan::{Layout, Plan};

const STREAM: &str = "{stream}";
const SHARD: &str = "{shard}";

/// One of the files that a plan is written to.
pub(crate) struct Destination {
    pub output: Output,
    pub content: Content,
}

/// What a [`Destination`] holds in the end.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    /// All that the plan makes.
    Plan,
    /// What all shards of the plan make.
    AllShards,
    /// One stream, counted from the plan's first.
    Stream(u64),
}

/// The files that `output` names for this plan, with their numbers filled in.
pub(crate) fn destinations(plan: &Plan, output: &Output) -> Result<impl Iterator<Item = Destination>> {
    let by_stream = plan.layout() == Layout::Files;
    if by_stream && !output.has(STREAM) {
        refuse!(
            Options,
            "{} needs {STREAM} in the name, as in 'run-{STREAM}.bin'",
            setting("layout", Layout::Files)
        );
    }
    if !by_stream && output.has(STREAM) {
        refuse!(Options, "{STREAM} in the name needs {}", setting("layout", Layout::Files));
    }
    let (output, content) = match (plan.shard(), output.has(SHARD)) {
        (Some(shard), true) => (output.numbered(SHARD, shard.index()), Content::Plan),
        (Some(_), false) => (output.clone(), Content::AllShards),
        (None, true) => refuse!(Options, "{SHARD} in the name needs {}", option("shard")),
        (None, false) => (output.clone(), Content::Plan),
    };
    let streams = if by_stream { plan.own_streams() } else { 0..1 };
    Ok(streams.map(move |stream| Destination {
        output: output.numbered(STREAM, plan.first_stream() + stream),
        content: if by_stream { Content::Stream(stream) } else { content },
    }))
}
