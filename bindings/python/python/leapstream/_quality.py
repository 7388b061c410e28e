"""`leapstream test`."""

import html
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._options import Number, log, optional, text, warn
from ._request import engine_of, options_of
from ._seeds import Seed, streams_of_seed


@dataclass(frozen=True, repr=False)
class Report:
    """What the tests found. It prints as the program's report, and is true if the data passed."""

    passed: bool
    verdict: str
    """One of "passed", "failed" and "too little data"."""
    results: list[dict[str, Any]]
    """Each statistic, with its `test`, `label`, `p` and whether it `failed`."""
    details: dict[str, Any] = field(compare=False)
    """All that `leapstream test --json` prints."""
    text: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_html_(self) -> str:
        verdict, _, rest = html.escape(repr(self)).partition("\n")
        return f"<pre><b>{verdict}</b>\n{rest}</pre>"


def test(
    data: ArrayLike | os.PathLike[str],
    *,
    tests: str | Iterable[str] = (),
    nbytes: Number | None = None,
    seconds: float | None = None,
    count: Number | None = None,
    alpha: float = 0.001,
    bits: int | str | None = None,
    range: Number | tuple[int, int] | None = None,
    seed: Seed | None = None,
    streams: Number | None = None,
    spacing: Number | None = None,
    allow_overlap: bool = False,
    threads: Number | None = None,
) -> Report:
    """Judge an array, a file that is given as a `pathlib.Path`, or a generator that is given by its name.

    Floats are taken for uniforms in [0, 1), and integers for random in all their bits. Otherwise give the number of
    low `bits` that are, or their `range` with both its ends, such as (1, 6) for dice. The other keywords are the options
    of `leapstream test`, with `nbytes` and `seconds` for its size and time.

    >>> test(np.random.default_rng(1).integers(1, 7, 10_000), range=(1, 6)).passed
    True
    """
    of_samples = {"bits": bits, "range": "..".join(map(text, range)) if isinstance(range, tuple) else range}
    reading = {name: text(value) for name, value in of_samples.items() if value is not None}
    placing = {"streams": streams, "spacing": spacing, "allow_overlap": bool(allow_overlap) or None}
    subject: tuple[object, object]
    if isinstance(data, str):
        if reading:
            raise ValueError("bits and range are for an array, or for a file that is given as a pathlib.Path")
        name, subject = data, (streams_of_seed(data, seed, None), options_of(placing, None, seed))
    elif seed is not None or any(value is not None for value in placing.values()):
        raise ValueError("seed, streams, spacing and allow_overlap are for a generator")
    elif isinstance(data, os.PathLike):
        name, subject = os.fspath(data), (os.fspath(data), reading)
    else:
        name, subject = "the array", _samples(data, reading)
    names = tests.split(",") if isinstance(tests, str) else list(tests)
    settings = {
        "tests": names,
        "count": optional(count),
        "alpha": alpha,
        "nbytes": optional(nbytes),
        "seconds": seconds,
    }
    report, printed, notices, warnings = _native.test(engine_of("auto", None, threads), subject, name, settings)
    for notice in notices:
        log.info("%s", notice)
    for warning in warnings:
        warn(warning)
    details = json.loads(report)
    return Report(details["passed"], details["verdict"], details["results"], details, printed)


# pytest would take it for a test in any module that imports it.
test.__test__ = False  # type: ignore[attr-defined]


def _samples(data: ArrayLike, reading: dict[str, str]) -> tuple[object, dict[str, str]]:
    """The array as a file of binary samples, and the options for reading that."""
    array = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else np.asarray(data)
    if array.dtype.kind == "b":
        array, reading = array.view(np.uint8), reading or {"bits": "1"}
    if array.dtype.kind not in "iuf" or array.dtype in (np.float16, np.longdouble):
        raise ValueError(f"the tests take integers, float32 and float64, not {array.dtype}")
    if array.dtype.kind != "f" and array.itemsize == 8 and array.size and int(array.max()) - int(array.min()) >= 2**63:
        reading = reading or {"bits": "64"}
    samples = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
    return samples, {"from": f"{array.dtype.kind}{8 * array.itemsize}", **reading}
