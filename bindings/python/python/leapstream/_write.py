"""`leapstream generate`, into files."""

import os
from typing import Unpack

from numpy.typing import DTypeLike

from . import _native
from ._items import Parameters, Real, dtype_of, items_of
from ._options import DEFAULT_GENERATOR, Number, State
from ._request import advise, engine_of, options_of
from ._seeds import Seed, streams_of_seed


def write(
    path: str | os.PathLike[str],
    generator: str = DEFAULT_GENERATOR,
    count: Number | None = None,
    *,
    nbytes: Number | None = None,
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
    dtype: DTypeLike | None = None,
    format: str | None = None,
    shard: str | tuple[int, int] | None = None,
    manifest: bool = False,
    sync: bool = False,
    overwrite: bool = False,
    backend: str = "auto",
    device: int | str | None = None,
    threads: Number | None = None,
    **parameters: Unpack[Parameters[Real]],
) -> int:
    """Write the file that `leapstream generate` does, and return the number of its bytes. It appears only when whole.

    `count` is the items of each stream, and `nbytes` the length of the whole, such as "4GiB". Without `format`, a name
    that ends in .npy, .txt, .csv or .hex picks it. The other keywords are those of `generate`.
    """
    if "size" in parameters:
        raise ValueError("a file has no shape: give count for the items of each stream, or nbytes, such as '4GiB'")
    keywords = {name: value for name, value in locals().items() if name in _native.OPTIONS}
    keywords |= {"size": nbytes, "allow_overlap": bool(allow_overlap), "emit": None, "dist": None}
    options = options_of(keywords, items_of(emit, dist, dtype, parameters), seed)
    plan = _native.Plan(streams_of_seed(generator, seed, state), options)
    dtype_of(plan.item_type, dist is not None, dtype)
    advise(plan)
    return plan.write(engine_of(backend, device, threads), os.fspath(path), bool(manifest), bool(sync), bool(overwrite))
