"""Python's values as the text of the command line, which the library reads and judges."""

import functools
import json
import logging
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _native

Number: TypeAlias = int | float | str | np.integer[Any]
"""A whole number, or text such as "2^127" or "4M"."""

Words: TypeAlias = Number | Iterable[Number]

State: TypeAlias = Words | Mapping[str, Any] | tuple[Any, ...]
"""Raw words, or what `random.getstate()` or a bit generator of NumPy gives."""

DEFAULT_GENERATOR = "mrg32k3a"

log = logging.getLogger("leapstream")


def text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        if abs(value) > 2**53:
            raise ValueError(f"the float {value} may have been rounded; give an int, or text such as '2^127'")
        value = int(value)
    # Python limits the length of decimal numbers.
    return hex(value) if isinstance(value, int) and value.bit_length() > 1024 else str(value)


def optional(value: object) -> str | None:
    return None if value is None else text(value)


def _words(value: Words | None) -> str | None:
    if value is None or type(value) is int:
        return optional(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", None) != 0:
        return ",".join(map(text, value))
    return optional(value)


def _state_text(state: State | None) -> str | None:
    if state is None:
        return None
    # A key of JAX prints its words, but is no array of them.
    if str(getattr(state, "dtype", "")).startswith("key"):
        return str(state)
    if to_list := getattr(state, "tolist", None):
        return _words(to_list())
    is_nested = isinstance(state, tuple | list) and any(
        isinstance(part, tuple | list) or np.ndim(part) for part in state
    )
    if is_nested or isinstance(state, Mapping):
        return json.dumps(state, default=_plain)
    return _words(state)


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def _is_random(seed: Words | None) -> bool:
    return isinstance(seed, str) and seed.lower() == "random"


def _new_streams(generator: str, seed: str | None, state: str | None, spacing: str | None) -> _native.Streams:
    streams = _native.Streams(generator, seed, state)
    return streams if spacing is None else streams.with_spacing(spacing)


# Streams of one generator share its period and tables, which cost far more than opening one.
_known_streams = functools.lru_cache(maxsize=16)(_new_streams)


def is_recording(generator: str) -> bool:
    return generator.lstrip().lower().startswith("file")


def check_name(generator: object) -> None:
    if not isinstance(generator, str):
        raise ValueError(f"the generator is a name such as 'mrg32k3a', not {generator!r}")


def streams_of(
    generator: str, seed: Words | None, state: State | None, spacing: Number | None = None
) -> _native.Streams:
    check_name(generator)
    may_change = _is_random(seed) or is_recording(generator)
    make = _new_streams if may_change else _known_streams
    streams = make(generator, _words(seed), _state_text(state), optional(spacing))
    if _is_random(seed):
        # As a warning it shows by default: without it the run cannot be repeated.
        log.warning("the seed is %s", ",".join(streams.seed))
    for warning in streams.warnings:
        warn(warning)
    return streams


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, stacklevel=level)
