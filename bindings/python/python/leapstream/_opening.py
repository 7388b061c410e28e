"""Opening a stream with its share, and finding the same share in another stream."""

import json
from decimal import Decimal
from typing import Any

from . import _native
from ._options import Number, log, optional, streams_of, text
from ._seeds import Seed, seeded_streams
from ._share import Share


def open_stream(
    streams: _native.Streams, number: Number | None, substream: Number | None
) -> tuple[_native.Stream, Share]:
    """Without a number it is the generator's one sequence, whose share is that of stream 0."""
    for notice in streams.notices:
        log.info("%s", notice)
    stream = _native.Stream(streams, optional(number), optional(substream))
    start, end = (int(bound, 16) for bound in stream.extent)
    return stream, Share(stream.save(), start, end)


def open_share(share: Share) -> _native.Stream:
    stream = _native.Stream.restore(share.origin)
    if distance := share.start - int(stream.position, 16):
        stream.advance(text(distance))
    share.confine(stream)
    return stream


def jumped_share(share: Share, jumps: int) -> Share:
    saved = json.loads(share.origin)
    streams = streams_of(saved["generator"], None, saved["start"], saved["spacing"])
    if saved.get("ending") == "sequence":
        saved["ending"] = "extent"
    # Python limits the length of decimal numbers, but not of a Decimal.
    return _same_share(share, saved, streams, int(Decimal(saved["stream"])) + jumps)


def reseeded_share(share: Share, seed: Seed) -> Share:
    saved = json.loads(share.origin)
    streams = seeded_streams(saved["generator"], seed, None, saved["spacing"])
    return _same_share(share, saved, streams, saved["stream"])


def _same_share(share: Share, saved: dict[str, Any], streams: _native.Streams, number: Number) -> Share:
    substream = None if saved["substream"] == "0" else saved["substream"]
    may_overlap = saved["version"] == 1 or saved["ending"] == "overlap"
    stream, whole = open_stream(streams.allow_overlap() if may_overlap else streams, number, substream)
    # The last stream of a period is shorter than the others.
    length = int(stream.length, 16)
    if share.start >= length:
        raise ValueError(f"stream {text(number)} ends before this generator's share would start")
    kept = {key: saved[key] for key in ("version", "ending", "antithetic") if key in saved}
    return Share(json.dumps(json.loads(whole.origin) | kept), share.start, min(share.end, length))
