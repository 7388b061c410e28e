"""`leapstream generate`, into arrays."""

import functools
import math
from typing import Any, Unpack

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._items import Parameters, Real, dtype_of, items_of
from ._options import DEFAULT_GENERATOR, Number, State, optional, text
from ._out import Shape, Size, array_over, count_of, filled, shape_of
from ._request import advise, engine_of, options_of
from ._seeds import Seed, streams_of_seed

# Up to so many items, a stream is quicker than a plan and its threads.
_FEW = 1 << 17
# For a generator and a kind of item that a plan has had nothing to say about: the type of the items.
_plain_requests: dict[object, str] = {}
_MOST_PLAIN_REQUESTS = 1024


def generate(
    generator: str = DEFAULT_GENERATOR,
    count: Number | None = None,
    *,
    size: Size | None = None,
    seed: Seed | None = None,
    state: State | None = None,
    skip: Number | None = None,
    stream: Number | None = None,
    streams: Number | None = None,
    spacing: Number | None = None,
    substream: Number | None = None,
    leapfrog: Number | None = None,
    allow_overlap: bool = False,
    antithetic: bool = False,
    layout: str | None = None,
    emit: str | None = None,
    dist: str | None = None,
    dtype: DTypeLike | None = None,
    shard: str | tuple[int, int] | None = None,
    backend: str = "auto",
    device: int | str | None = None,
    threads: Number | None = None,
    out: Any = None,
    **parameters: Unpack[Parameters[Real]],
) -> NDArray[Any]:
    """Make the items of one stream, or of several. The keywords are the options of `leapstream generate`.

    `size` is the shape of each stream's items, and `count` their number. `streams` adds a first axis, or a last one
    when interleaved; a shard is flat. `out` is filled and returned in place of a new array, and can decide the
    number of items and their `dtype`. Further keywords are the parameters of `dist`.

    The GIL is released meanwhile, and Ctrl-C stops the work. A wrong request raises ValueError, and a
    failure of the system OSError.

    >>> generate("minstd", count=3, emit="raw")
    array([     16807,  282475249, 1622650073], dtype=uint32)
    >>> generate("philox", size=(2, 3), streams=4, dist="gamma", shape=2, dtype=np.float32).shape
    (4, 2, 3)
    """
    memory = None if out is None else array_over(out)
    if dtype is None and memory is not None:
        dtype = memory.dtype
    items = items_of(emit, dist, dtype, parameters)
    own_shape = _own_shape(count, size, streams, None if shard else memory)
    source = streams_of_seed(generator, seed, state, spacing)

    kind = None
    is_arranged = layout is not None or shard is not None or leapfrog is not None
    if not (is_arranged or streams is not None or antithetic or backend != "auto" or device is not None):
        # Of a distribution, only the kind bears on what a plan says.
        kind = (
            generator,
            spacing,
            stream is None,
            emit,
            dist and dist.partition(":")[0],
            dtype,
            items and items.item_type,
        )
        item_type = _plain_requests.get(kind)
        if item_type and memory is None and threads is None and own_shape and math.prod(own_shape) <= _FEW:
            array = np.empty(own_shape, dtype_of(item_type, dist is not None, dtype))
            if source.fill_few(items, item_type, (stream, substream, skip), array):
                return array

    keywords = {
        "count": math.prod(own_shape),
        "skip": skip,
        "stream": stream,
        "streams": streams,
        "spacing": spacing,
        "substream": substream,
        "leapfrog": leapfrog,
        "allow_overlap": bool(allow_overlap),
        "layout": layout,
        "shard": shard,
    }
    plan = _native.Plan(source, options_of(keywords, items, seed))
    engine = engine_of(backend, device, threads)
    array_type = dtype_of(plan.item_type, dist is not None, dtype)
    if not advise(plan) and kind is not None:
        if len(_plain_requests) >= _MOST_PLAIN_REQUESTS:
            _plain_requests.clear()
        _plain_requests[kind] = plan.item_type

    fill = functools.partial(plan.fill, engine)
    if antithetic:
        if is_arranged:
            raise ValueError("antithetic items come in whole streams, so leave out layout, leapfrog and shard")
        fill = functools.partial(_fill_antithetic, source, items, plan.item_type, keywords)
    array = filled(_whole_shape(plan, own_shape, keywords), array_type, memory, fill)
    return array if out is None else out  # type: ignore[no-any-return]


def _own_shape(count: Number | None, size: Size | None, streams: Number | None, out: NDArray[Any] | None) -> Shape:
    """That of one stream's items."""
    if count is not None and size is not None:
        raise ValueError("give a count or a size, not both")
    if count is not None:
        return (count_of("count", count),)
    if size is not None:
        return shape_of(size)
    if out is None:
        raise ValueError("an endless output does not fit in memory; give a count or a size")
    return (out.size // max(1, count_of("streams", 1 if streams is None else streams)),)


def _whole_shape(plan: _native.Plan, own_shape: Shape, keywords: dict[str, Any]) -> Shape:
    if keywords["shard"] is not None:
        return (plan.items,)
    if keywords["streams"] is None:
        return own_shape
    streams = count_of("streams", keywords["streams"])
    return (*own_shape, streams) if str(keywords["layout"]).lower() == "interleaved" else (streams, *own_shape)


def _fill_antithetic(
    source: _native.Streams, items: _native.Items | None, item_type: str, keywords: dict[str, Any], array: NDArray[Any]
) -> None:
    """A plan has checked where the streams end."""
    source = source.allow_overlap()
    first = int(_native.Stream(source, optional(keywords["stream"]), None).number, 16)
    rows = array.reshape(count_of("streams", keywords["streams"] or 1), keywords["count"])
    for number, row in enumerate(rows, first):
        stream = _native.Stream(source, text(number), optional(keywords["substream"]))
        if keywords["skip"]:
            stream.advance(text(keywords["skip"]))
        stream.antithetic = True
        stream.fill(items, item_type, row)
