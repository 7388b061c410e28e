"""`leapstream generate`, into arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._options import DTYPES, Number, State, log, optional, text, warn
from ._seeds import Seed, streams_of_seed


def generate(
    generator: str,
    count: Number | None = None,
    *,
    size: Number | None = None,
    seed: Seed | None = None,
    state: State | None = None,
    skip: Number | None = None,
    stream: Number | None = None,
    streams: Number | None = None,
    spacing: Number | None = None,
    substream: Number | None = None,
    leapfrog: Number | None = None,
    allow_overlap: bool = False,
    layout: str | None = None,
    emit: str | None = None,
    dist: str | None = None,
    shard: str | tuple[int, int] | None = None,
    backend: str = "auto",
    device: int | str | None = None,
    threads: Number | None = None,
    out: NDArray[Any] | None = None,
) -> NDArray[Any]:
    """Make `count` items of each stream. The keywords are the options of `leapstream generate`.

    The array has the shape (count,), (streams, count), or (count, streams) when interleaved; a shard
    is flat. `out` is filled and returned in place of a new array. It has the items' dtype, and that
    shape or a flat one. Without `count` or `size` its size decides.

    The GIL is released meanwhile, and Ctrl-C stops the work. A wrong request raises ValueError, and a
    failure of the system OSError.

    >>> generate("minstd", count=3, emit="raw")
    array([     16807,  282475249, 1622650073], dtype=uint32)
    """
    keywords = {name: value for name, value in locals().items() if name in _native.OPTIONS}
    keywords["allow_overlap"] = bool(allow_overlap)
    if isinstance(shard, tuple):
        keywords["shard"] = "/".join(map(text, shard))
    if out is not None:
        _check_memory(out)
        if count is None and size is None and shard is None:
            keywords["size"] = out.nbytes
    given = {name: text(value) for name, value in keywords.items() if value is not None}
    options = _native.Options(given, seed if isinstance(seed, str) else None)
    source = streams_of_seed(generator, seed, state)
    plan = _native.Plan(source, options, text(backend), optional(device), optional(threads))
    array = _array_for(plan, out)
    for notice in plan.notices:
        log.info("%s", notice)
    for warning in plan.warnings:
        warn(warning)
    plan.fill(array)
    return array


def _check_memory(out: object) -> None:
    if not isinstance(out, np.ndarray):
        raise ValueError(f"out must be a NumPy array, not {type(out).__name__}")
    if not (out.flags.writeable and out.flags.c_contiguous and out.flags.aligned):
        raise ValueError("out must be writable, aligned and contiguous in C order")


def _array_for(plan: _native.Plan, out: NDArray[Any] | None) -> NDArray[Any]:
    if plan.shape is None:
        raise ValueError("an endless output does not fit in memory; give a count")
    shape, dtype = tuple(plan.shape), np.dtype(DTYPES[plan.item_type])
    if out is None:
        return np.empty(shape, dtype)
    if out.dtype != dtype:
        raise ValueError(f"the items are {dtype}, but out holds {out.dtype}")
    if out.shape not in (shape, (math.prod(shape),)):
        raise ValueError(f"the items have the shape {shape}, but out has {out.shape}")
    return out
