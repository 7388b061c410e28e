"""Ways to time one side of a comparison. Each gives nanoseconds for one item, byte or operation."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

Measure = Callable[[], float]

ITEM_BITS = {"packed": 32, "f53": 64}


@dataclass
class Ratio:
    """Of neighbouring rows that share their `work` and `against`, only the worst is shown."""

    work: str
    ours: Measure
    against: str
    peer: Measure
    most_rounds: int = 1000


class Server:
    """A program that answers each line with a number."""

    def __init__(self, program: str, environment: dict[str, str] | None = None) -> None:
        self.process = subprocess.Popen(
            [program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | (environment or {}),
        )
        self.measures: dict[str, Measure] = {}

    def asked(self, question: str) -> Measure:
        """One question always gives the same measure, by which rows know that they share a side."""

        def measure() -> float:
            assert self.process.stdin and self.process.stdout
            print(question, file=self.process.stdin, flush=True)
            answer = self.process.stdout.readline()
            if not answer:
                raise SystemExit(f"no answer to: {question}")
            return float(answer)

        return self.measures.setdefault(question, measure)


def call(work: Callable[[], object], items: int) -> Measure:
    def measure() -> float:
        start = time.perf_counter_ns()
        work()
        return (time.perf_counter_ns() - start) / items

    return measure


def shell(script: str, folder: Path) -> str:
    command = ["bash", "-eo", "pipefail", "-c", script]
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def vector_backends() -> list[str]:
    """This CPU's instruction sets, the widest first."""
    backends = json.loads(shell("leapstream devices --json", Path()))["cpu"]["backends"]
    return [backend for backend in ("avx512", "avx2", "sse", "neon") if backend in backends]


@cache
def values_an_item(generator: str, form: str) -> float:
    """An item of `packed` or `f53` takes 32 or 64 bits, and a value gives as many as its range fills."""
    if form not in ITEM_BITS:
        return 1
    size = int(json.loads(shell(f"leapstream info '{generator}' --json", Path()))["range"])
    # A range just short of a power of two counts as that power.
    bits = (size * 4097 // 4096).bit_length() - 1
    return ITEM_BITS[form] / bits


def command(script: str, folder: Path, items: int) -> Measure:
    """A whole command, start-up included. The file `out` is removed afterwards, off the clock."""

    def measure() -> float:
        try:
            return call(lambda: shell(script, folder), items)()
        finally:
            (folder / "out").unlink(missing_ok=True)

    return measure


def scaled(measure: Measure, factor: float) -> Measure:
    return lambda: measure() * factor


def fastest(*measures: Measure) -> Measure:
    return lambda: min(measure() for measure in measures)


def best_of(tries: int, measure: Measure) -> Measure:
    return lambda: min(measure() for _ in range(tries))


def peak_memory(script: str, folder: Path) -> Measure:
    """The peak resident memory of one command, in MiB."""

    def measure() -> float:
        # The peak that `wait4` reports includes this process, from which the child is forked.
        process = subprocess.Popen(["bash", "-c", f"exec {script}"], cwd=folder)
        peak_kib = 0
        while process.poll() is None:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                if line.startswith("VmHWM"):
                    peak_kib = max(peak_kib, int(line.split()[1]))
            time.sleep(0.005)
        (folder / "out").unlink(missing_ok=True)
        if process.returncode:
            raise SystemExit(f"failed: {script}")
        return peak_kib / 1024

    return measure
