"""What there is to choose from."""

import json
from decimal import Decimal
from typing import Any

from . import _native
from ._options import State
from ._seeds import Seed, streams_of_seed

# The program's JSON has these as text, since they can pass 2^53.
_WHOLE_NUMBERS = {"period", "range", "spacing", "subspacing", "streams", "state", "nu_squared"}


def _with_ints(facts: dict[str, Any]) -> dict[str, Any]:
    for key in _WHOLE_NUMBERS & facts.keys():
        if isinstance(facts[key], str | list):
            facts[key] = _int(facts[key]) if isinstance(facts[key], str) else [_int(word) for word in facts[key]]
    return facts


def _int(digits: str) -> int:
    """Python limits the length of decimal numbers, but not of a Decimal."""
    return int(Decimal(digits))


def _listed(part: str) -> dict[str, dict[str, Any]]:
    return {row["name"]: row for row in json.loads(_native.catalogue(), object_hook=_with_ints)[part]}


def generators() -> dict[str, dict[str, Any]]:
    """Each generator by its name, with its bits, period and known weaknesses.

    >>> generators()["minstd"]["period"]
    2147483646
    """
    return _listed("generators")


def distributions() -> dict[str, dict[str, Any]]:
    """Each distribution by its name, with its parameters and their limits.

    >>> distributions()["gamma"]["usage"]
    'gamma:shape=,scale=1'
    """
    return _listed("distributions")


def info(generator: str, *, seed: Seed | None = None, state: State | None = None) -> dict[str, Any]:
    """A generator's recurrence, period, streams and lattice.

    >>> info("mrg32k3a")["spacing"] == 2**127
    True
    """
    facts: dict[str, Any] = json.loads(streams_of_seed(generator, seed, state).description(), object_hook=_with_ints)
    return facts
