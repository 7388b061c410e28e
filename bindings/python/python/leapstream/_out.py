"""The caller's own memory, and the shape of what goes into it."""

import math
import operator
import sys
from collections.abc import Callable, Iterable
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._options import Number, text

Size: TypeAlias = SupportsIndex | float | Iterable[SupportsIndex]
Shape: TypeAlias = tuple[int, ...]


def count_of(keyword: str, number: Number) -> int:
    return number if type(number) is int and 0 <= number < 2**63 else _native.count_of(keyword, text(number))


def shape_of(size: Size) -> Shape:
    if isinstance(size, str):
        raise ValueError(f"size is a shape, as in NumPy, and not {size!r}; count takes text, such as '4M'")
    if isinstance(size, int | float):
        return (count_of("size", size),)
    lengths = size if isinstance(size, Iterable) and getattr(size, "ndim", None) != 0 else [size]
    return tuple(count_of("size", operator.index(length)) for length in lengths)  # type: ignore[arg-type]


def array_over(out: Any) -> NDArray[Any]:
    """An array that shares the memory of `out`."""
    torch = sys.modules.get("torch")
    try:
        if torch and isinstance(out, torch.Tensor):
            out = out.numpy()
        array = out if isinstance(out, np.ndarray) else np.asarray(memoryview(out))
    except (TypeError, RuntimeError) as cause:
        raise ValueError(f"out must be a NumPy array, a buffer, or a tensor on the CPU: {cause}") from None
    if not array.flags.writeable:
        raise ValueError("out must be writable")
    return array


def filled(
    shape: Shape, dtype: type[np.generic], out: NDArray[Any] | None, fill: Callable[[NDArray[Any]], None]
) -> Any:
    """A new array of that shape, or else `out`, once `fill` has written its items in C order."""
    if out is not None and out.size != math.prod(shape):
        raise ValueError(f"the items have the shape {shape}, but out has {out.shape}")
    if out is not None and out.flags.c_contiguous and out.flags.aligned and out.dtype.isnative:
        fill(out.reshape(-1))
        return out
    array = np.empty(shape, dtype)
    fill(array.reshape(-1))
    if out is not None:
        out[...] = array.reshape(out.shape)
    return array
