"""Compares the whole output of every shader with the CPU's."""

import itertools
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from program import Failure, Program

GENERATORS = (Path(__file__).parents[2] / "tests/data/shaders.txt").read_text().split()
ITEMS = [
    *(f"--emit {emit}" for emit in ["raw", "scaled", "packed", "f32", "f64", "f53"]),
    "--dist normal:mean=1,sd=3,type=f32",
    "--dist exponential:type=f32",
]
SOBOL_ITEMS = [item for item in ITEMS if item not in ["--emit packed", "--emit f53"]]
# Streams, layout and leapfrog. There are seven, so that each meets every kind of item in turn.
SHAPES = [
    (1, "blocks", 1),
    (4096, "interleaved", 1),
    (1001, "blocks", 1),
    (3, "interleaved", 1),
    (16, "blocks", 3),
    (130, "interleaved", 1),
    (16384, "blocks", 1),
]
# A long run of these reaches the largest chunks.
LONG_RUNS = ["minstd", "mrg32k3a", "philox4x32", "xorwow"]
# Each process has a device and its buffers.
MOST_PROCESSES = 8


def requests(size: int, is_quick: bool) -> Iterator[str]:
    items = max(size // 256, 1 << 16)
    pairs = zip(LONG_RUNS, ITEMS[2:], strict=False) if is_quick else itertools.product(GENERATORS, ITEMS)
    for (generator, item), (streams, layout, leapfrog) in zip(pairs, itertools.cycle(SHAPES)):
        shape = f"--streams {streams} --count {items // streams} --layout {layout} --leapfrog {leapfrog}"
        yield f"{generator} {item} {shape} --spacing 1000003 --allow-overlap"
    # Sobol's points refuse a spacing, a leapfrog and packing.
    for item, (streams, layout, _) in zip([] if is_quick else SOBOL_ITEMS, itertools.cycle(SHAPES)):
        yield f"sobol {item} --streams {streams} --count {items // streams} --layout {layout}"
    for generator in LONG_RUNS[: 1 if is_quick else None]:
        yield f"{generator} --size {size} --allow-overlap"


def integers_of(program: Program) -> list[str]:
    try:
        program.digest("vax --count 1", {"LEAPSTREAM_SHADERS": "native"})
    except Failure as failure:
        if "has no 64-bit integers" in str(failure):
            return ["portable"]
    return ["native", "portable"]


def compare(program: Program, size: int, is_quick: bool) -> tuple[str, list[str]]:
    """A sentence on what was compared, and a line for each run that failed."""
    kinds = integers_of(program)

    def failures_of(request: str) -> list[str]:
        try:
            expected = program.digest(request, None)
        except Failure as failure:
            return [f"{request} on the CPU: {failure}"] * len(kinds)
        failures = []
        for kind in kinds:
            environment = {"LEAPSTREAM_SHADERS": kind, "LEAPSTREAM_TUNING": "doubles=device"}
            try:
                if program.digest(request, environment) != expected:
                    raise Failure("the bytes are not the CPU's")
            except Failure as failure:
                failures.append(f"{request} with {kind} shaders: {failure}")
        return failures

    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_PROCESSES)) as pool:
        outcomes = list(pool.map(failures_of, requests(size, is_quick)))
    failures = [line for lines in outcomes for line in lines]
    runs = len(outcomes) * len(kinds)
    return f"{runs - len(failures)} of {runs} runs of {' and '.join(kinds)} shaders gave the CPU's bytes.", failures
