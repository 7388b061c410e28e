"""What is made of the values: `emit`, or `dist` with its parameters, in a `dtype`."""

import threading
from collections import OrderedDict
from collections.abc import Mapping
from typing import Any, Generic, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native

Parameter = TypeVar("Parameter")
Real: TypeAlias = float | str | np.number[Any]


class Parameters(TypedDict, Generic[Parameter], total=False):
    """The keys of all distributions, and NumPy's names for some."""

    a: Parameter
    b: Parameter
    bad: Parameter
    df: Parameter
    df1: Parameter
    df2: Parameter
    draws: Parameter
    good: Parameter
    high: Parameter
    lam: Parameter
    loc: Parameter
    low: Parameter
    mean: Parameter
    method: str
    mode: Parameter
    mu: Parameter
    n: Parameter
    p: Parameter
    rate: Parameter
    scale: Parameter
    sd: Parameter
    shape: Parameter
    sigma: Parameter
    values: int
    weights: ArrayLike


_KEYS = Parameters.__optional_keys__
_NUMPYS_KEYS = {
    ("normal", "loc"): "mean",
    ("normal", "scale"): "sd",
    ("exponential", "scale"): "rate",
    ("poisson", "lam"): "mean",
}
_DTYPES: dict[str, type[np.generic]] = {
    "u32": np.uint32,
    "u64": np.uint64,
    "i64": np.int64,
    "f32": np.float32,
    "f64": np.float64,
}
_EMIT_OF_DTYPE = {"f4": "f32", "f8": "f64", "u8": "raw"}
_MOST_BYTES = 64 << 20
# What is counted for an entry besides its table, so that their number has a bound too.
_ENTRY_BYTES = 64 << 10


class _Cache:
    """The items that were used last. A table costs far more than a variate."""

    def __init__(self) -> None:
        self.entries: OrderedDict[object, tuple[_native.Items, int]] = OrderedDict()
        self.lock = threading.Lock()

    def get(self, key: object) -> _native.Items | None:
        try:
            self.entries.move_to_end(key)
            return self.entries[key][0]
        except (KeyError, TypeError):
            return None

    def put(self, key: object, items: _native.Items, text: str) -> None:
        size = items.table_bytes() + _ENTRY_BYTES + 16 * len(text)
        # Never waited for: in a forked process, its holder may be gone.
        if self.lock.acquire(blocking=False):
            try:
                self.entries[key] = items, size
                total = sum(size for _, size in self.entries.copy().values())
                while total > _MOST_BYTES and len(self.entries) > 1:
                    total -= self.entries.popitem(last=False)[1][1]
            finally:
                self.lock.release()


_cache = _Cache()


def kind_of(dtype: DTypeLike) -> str:
    """Such as "f4", in any byte order."""
    return np.dtype(dtype).str[1:]


def own_keys(dist: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters under our names."""
    name = dist.partition(":")[0].strip().lower()
    named = {}
    for key, value in parameters.items():
        own = _NUMPYS_KEYS.get((name, key), key)
        if own in named:
            raise ValueError(f"{name} has its {own} twice, once under NumPy's name for it")
        if own == "rate" != key:
            if not np.all(np.greater(value, 0)):
                raise ValueError("exponential needs a scale above 0")
            value = 1 / np.asarray(value, np.float64)
        named[own] = value
    return named


def is_array(key: str, value: Any) -> bool:
    return key != "weights" and np.ndim(value) > 0


def dist_text(dist: str, dtype: DTypeLike | None, fixed: Mapping[str, Any]) -> str:
    """The distribution as the command line has it."""
    pairs = []
    for key, value in fixed.items():
        if is_array(key, value):
            raise ValueError(f"{key} must be one number here; leapstream.at takes an array of them")
        pairs.append(f"{key}={'/'.join(map(str, np.ravel(value).tolist()))}")
    if dtype is not None and kind_of(dtype) == "f4" and "type=" not in dist.lower():
        pairs.append("type=f32")
    return dist + ("," if ":" in dist else ":") + ",".join(pairs) if pairs else dist


def check_keywords(emit: str | None, dist: str | None, parameters: Mapping[str, Any]) -> None:
    if unknown := [key for key in parameters if key not in _KEYS]:
        raise TypeError(f"{unknown[0]!r} is neither a keyword of this function nor a distribution's parameter")
    if dist is None and parameters:
        raise ValueError(
            f"{next(iter(parameters))} is a distribution's parameter, so give dist too, as in dist='normal'"
        )
    if dist is not None and not isinstance(dist, str):
        raise ValueError(f"dist is a name such as 'normal', not {dist!r}")
    if dist is not None and emit is not None:
        raise ValueError(f'dist makes the items, so leave out emit="{emit}"')


def items_of(
    emit: str | None, dist: str | None, dtype: DTypeLike | None, parameters: Mapping[str, Any]
) -> _native.Items | None:
    """None stands for the generator's default words."""
    key = (emit, dist, dtype, *parameters.items())
    if known := _cache.get(key):
        return known
    check_keywords(emit, dist, parameters)
    if dist is None:
        emit = emit if emit is not None or dtype is None else _EMIT_OF_DTYPE.get(kind_of(dtype))
        text, make = str(emit), _native.Items.of_emit
        if emit is None:
            return None
    else:
        text, make = dist_text(dist, dtype, own_keys(dist, parameters)), _native.Items.of_dist
    # Only Python's own numbers are sure to stay the same, and to differ where their keys do.
    is_plain = all(type(value) in (int, float, str) for value in parameters.values())
    key = key if is_plain else (dist, text)
    if not (items := _cache.get(key)):
        items = make(text)
        _cache.put(key, items, text)
    return items


def dtype_of(item_type: str, is_variate: bool, wanted: DTypeLike | None) -> type[np.generic]:
    """The type of the array for such items, unless the caller wants another that they cannot have."""
    # No count reaches 2^63, and a difference of unsigned ones would wrap.
    is_count = is_variate and item_type == "u64"
    own = np.int64 if is_count else _DTYPES[item_type]
    if wanted is None or wanted is own or kind_of(wanted) == kind_of(own):
        return own
    if is_count and kind_of(wanted) == "u8":
        return np.uint64
    advice = (
        "; for whole numbers in a range, give dist='integer'" if np.dtype(wanted).kind == "i" and not is_variate else ""
    )
    raise ValueError(f"the items are {np.dtype(own)}, but {np.dtype(wanted)} is asked for{advice}")
