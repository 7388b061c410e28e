#!/usr/bin/env python3
"""Prints docs/verdicts.md, the verdict of `leapstream test` on every preset. With a release build it takes minutes."""

import argparse
from typing import Any

from reports import ask

SIZE = "4GiB"
HEAD = f"""\
# Verdicts

What [`leapstream test PRESET --size {SIZE}`](testing.md) says of every preset, from its default seed. The length is the first
at which the streaming tests are sure of a failure, and they stop there, so a longer run would fail more of them. `info` shows
the same. To pass is no proof: a period of 2^32, or a lattice, can lie just beyond what was read.

The last column is of the classic tests and Diehard, which read under 10 MB. `tools/make-verdicts.py` makes this page.

| Preset | Verdict | Streaming tests that fail | Tests of samples that fail |
|---|---|---|---|"""
MOST_NAMED = 4


def length(count: int) -> str:
    unit = min((count.bit_length() - 1) // 10, 3)
    return f"{count >> 10 * unit} {['bytes', 'KiB', 'MiB', 'GiB'][unit]}"


def named(tests: list[str]) -> str:
    more = len(tests) - MOST_NAMED
    return ", ".join(tests) if more < 2 else f"{', '.join(tests[:MOST_NAMED])} and {more} more"


def failed(report: Any) -> list[str]:
    return list(dict.fromkeys(row["test"] for row in report["results"] if row["failed"]))


def row(program: str, preset: str) -> str:
    streamed = ask(program, "test", preset, "--tests", "streaming", "--size", SIZE)
    of_samples = failed(ask(program, "test", preset, "--tests", "samples"))
    if not streamed["passed"]:
        verdict = f"fails at {length(streamed['failed_at'])}"
    else:
        verdict = "fails on a sample" if of_samples else f"**passes {length(streamed['bytes'])}**"
    return f"| `{preset}` | {verdict} | {named(failed(streamed))} | {named(of_samples)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="leapstream", help="the program to run")
    program = parser.parse_args().program
    print(HEAD)
    for generator in ask(program, "list")["generators"]:
        # A name that takes parameters has them in its usage, and is no preset.
        if generator["usage"] == generator["name"] and not generator["quasi_random"]:
            print(row(program, generator["name"]), flush=True)


if __name__ == "__main__":
    main()
