"""The items at any addresses."""

from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._items import Parameters, check_keywords, dist_text, dtype_of, is_array, items_of, own_keys
from ._options import Number, State, log
from ._out import Shape, array_over, filled
from ._request import engine_of
from ._seeds import Seed, streams_of_seed


def at(
    generator: str,
    stream: ArrayLike,
    position: ArrayLike,
    *,
    seed: Seed | None = None,
    state: State | None = None,
    spacing: Number | None = None,
    allow_overlap: bool = False,
    emit: str | None = None,
    dist: str | None = None,
    dtype: DTypeLike | None = None,
    backend: str = "auto",
    threads: Number | None = None,
    out: Any = None,
    **parameters: Unpack[Parameters[ArrayLike]],
) -> NDArray[Any]:
    """Give item number `position` of stream number `stream`, as `generate` has it there.

    `stream`, `position` and the parameters of `dist` are broadcast together. A bad one is refused with its index in the
    flattened result. The other keywords are those of `generate`.

    >>> at("philox", [7, 8, 9], 250, dist="poisson", mean=[0.5, 4, 300]).shape
    (3,)
    """
    memory = None if out is None else array_over(out)
    if dtype is None and memory is not None:
        dtype = memory.dtype
    check_keywords(emit, dist, parameters)
    source = streams_of_seed(generator, seed, state, spacing)
    source = source.allow_overlap() if allow_overlap else source
    for notice in source.notices:
        log.info("%s", notice)

    named = own_keys(dist or "", parameters)
    arrays = {key: _reals(key, value) for key, value in named.items() if is_array(key, value)}
    streams, positions = _wholes("stream", stream), _wholes("position", position)
    shape = np.broadcast_shapes(streams.shape, positions.shape, *(array.shape for array in arrays.values()))
    lists = [_laid_out(array, (1,) if array.size == 1 else shape, memory) for array in (streams, positions)]
    addresses = tuple(array.view(np.uint64) for array in lists)
    signed = tuple(array.dtype == np.int64 for array in lists)

    if dist is not None and arrays:
        text = dist_text(dist, dtype, {key: value for key, value in named.items() if key not in arrays})
        items, varying = None, (text, [(key, _laid_out(array, shape, memory)) for key, array in arrays.items()])
        item_type = source.varying_type(text, list(arrays))
    else:
        items, varying = items_of(emit, dist, dtype, parameters), None
        item_type = source.item_type(items)
    engine = engine_of(backend, None, threads)
    array_type = dtype_of(item_type, dist is not None, dtype)
    array = filled(shape, array_type, memory, partial(source.gather, engine, addresses, signed, items, varying))
    return array[()] if out is None else out  # type: ignore[no-any-return]


def _wholes(keyword: str, numbers: ArrayLike) -> NDArray[Any]:
    """As int64 or uint64."""
    array = np.asarray(numbers)
    if array.size and array.dtype.kind not in "iu":
        raise ValueError(f"{keyword} takes whole numbers from 0 to 2^64 - 1, not those of {array.dtype}")
    return array.astype(np.int64 if array.dtype.kind == "i" else np.uint64, copy=False)


def _reals(key: str, numbers: ArrayLike) -> NDArray[np.float64]:
    array = np.asarray(numbers)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{key} takes real numbers, not those of {array.dtype}")
    return array.astype(np.float64, copy=False)


def _laid_out(array: NDArray[Any], shape: Shape, out: NDArray[Any] | None) -> NDArray[Any]:
    """Contiguous in that shape, and apart from `out`."""
    array = array.reshape(shape) if shape == (1,) else np.broadcast_to(array, shape)
    is_fit = array.flags.c_contiguous and array.flags.aligned and (out is None or not np.may_share_memory(array, out))
    return array if is_fit else array.copy()
