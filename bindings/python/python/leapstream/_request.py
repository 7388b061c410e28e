"""Keywords as a checked request, and the engine that runs it."""

import functools
from collections.abc import Mapping
from typing import Any

from . import _native
from ._options import Number, log, optional, text, warn
from ._seeds import Seed

# Counting the cores takes longer than a small call. An engine also keeps its GPU open.
_known_engine = functools.lru_cache(maxsize=8)(_native.Engine)


def engine_of(backend: str, device: int | str | None, threads: Number | None) -> _native.Engine:
    engine = _known_engine(text(backend), optional(device), optional(threads))
    if warning := engine.warning:
        warn(warning)
    return engine


def options_of(keywords: Mapping[str, Any], items: _native.Items | None, seed: Seed | None) -> _native.Options:
    """`keywords` are options of `leapstream generate`."""
    given = {
        name: "/".join(map(text, value)) if isinstance(value, tuple) and name == "shard" else text(value)
        for name, value in keywords.items()
        if value is not None
    }
    return _native.Options(given, items, seed if isinstance(seed, str) else None)


def advise(plan: _native.Plan) -> bool:
    """Passes on what the plan has to say, and tells whether that was anything."""
    notices, warnings = plan.notices, plan.warnings
    for notice in notices:
        log.info("%s", notice)
    for warning in warnings:
        warn(warning)
    return bool(notices or warnings)
