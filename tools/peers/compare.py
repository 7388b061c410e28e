"""Runs the comparisons, each side in turn, and prints them as Markdown. tools/compare-peers starts it."""

import argparse
import json
import math
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Server, shell, vector_backends
from rows import Bench, Bound, Ratio, Section

# MKL's names for the instruction sets, so that both sides are held to the same.
MKL_LEVELS = {"sse": "SSE4_2", "avx2": "AVX2"}
MISSED = " **missed**"


def figure(number: float) -> str:
    return f"{number:.3g}" if number < 1000 else f"{number:,.0f}"


@dataclass
class Times:
    ours: float = math.inf
    peer: float = math.inf

    @property
    def ratio(self) -> float:
        return self.peer / self.ours


def best_times(rows: list[Ratio], rounds: int) -> list[Times]:
    """Each round goes through all rows, so that a busy spell of the machine spoils no row for good."""
    best = [Times() for _ in rows]
    for turn in range(rounds):
        for row, times in zip(rows, best, strict=True):
            if turn < row.most_rounds:
                times.ours = min(times.ours, row.ours())
                times.peer = min(times.peer, row.peer())
    return best


def shown(rows: list[Ratio], times: list[Times]) -> list[tuple[Ratio, Times]]:
    worst: dict[str | int, tuple[Ratio, Times]] = {}
    for index, (row, own) in enumerate(zip(rows, times, strict=True)):
        key = row.work if row.worst_counts else index
        if key not in worst or own.ratio < worst[key][1].ratio:
            worst[key] = (row, own)
    return list(worst.values())


def ratio_line(row: Ratio, times: Times) -> str:
    aim = ""
    if row.aim is not None:
        aim = f"{row.aim:g}"
        if times.ratio < row.aim:
            aim += MISSED
    cells = [row.work, figure(times.ours), row.against, figure(times.peer), figure(times.ratio), aim]
    return f"| {' | '.join(cells)} |"


def bound_line(row: Bound) -> str:
    measured = row.measure()
    mark = MISSED if measured > row.most else ""
    return f"| {row.work} | {figure(measured)} | {row.most:g}{mark} |"


def machine_line(bench: Bench) -> str:
    quick = f"leapstream bench vax --backend {bench.backend} --to cache --repeats 1 --json"
    record = json.loads(shell(quick, bench.folder))
    machine = record["machine"]
    return f"{machine['cpu']}, {machine['threads']} cores, {record['rows'][0]['backend']}"


def print_sections(sections: Iterator[Section], wanted: Callable[..., bool], rounds: int) -> None:
    for title, unit, section in sections:
        rows = [row for row in section if wanted(title, row.work, row.against)]
        if rows:
            print(f"\n### {title}\n\n| Work | {unit} | Against | {unit} | Ratio | Aim |\n|---|--:|---|--:|--:|--:|")
            for row, times in shown(rows, best_times(rows, rounds)):
                print(ratio_line(row, times), flush=True)


def print_tables(benches: list[Bench], texts: list[str], rounds: int) -> None:
    """With `texts`, only the rows whose labels hold one of them are run. What is run once takes the first bench."""

    def wanted(*labels: str) -> bool:
        return not texts or any(text in label for text in texts for label in labels)

    for bench in reversed(benches):
        print(f"\n## {machine_line(bench)}")
        print_sections(bench.sections_of_each_backend(), wanted, rounds)
    bench = benches[0]
    print_sections(bench.other_sections(), wanted, rounds)

    if wanted("GPU"):
        print("\n### GPU\n", *bench.gpu_rows(), sep="\n", flush=True)

    bounds = [bound for bound in bench.bounds() if wanted("Memory and time", bound.work)]
    if bounds:
        print("\n### Memory and time\n\n| Work | Measured | At most |\n|---|--:|--:|")
        for bound in bounds:
            print(bound_line(bound), flush=True)


def peers_held_to(backend: str) -> Server:
    environment = {"MKL_THREADING_LAYER": "SEQUENTIAL"}
    if backend in MKL_LEVELS:
        environment["MKL_ENABLE_INSTRUCTIONS"] = MKL_LEVELS[backend]
    return Server("peers", environment)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/compare-peers")
    parser.add_argument("texts", nargs="*", help="run only the rows that hold one of these")
    parser.add_argument("--backend", help="only this instruction set; by default each of AVX2 and AVX-512")
    parser.add_argument("--dir", type=Path, required=True, help="a folder on the disk to measure")
    parser.add_argument("--rounds", type=int, default=25, help="turns of each side; the best counts")
    parser.add_argument("--probe", required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()

    on_this_cpu = vector_backends()
    backends = [args.backend] if args.backend else [name for name in on_this_cpu if "avx" in name] or on_this_cpu
    probe = Server(args.probe)
    with tempfile.TemporaryDirectory(dir=args.dir) as folder:
        benches = [Bench(probe, peers_held_to(backend), backend, Path(folder).resolve()) for backend in backends]
        print_tables(benches, args.texts, args.rounds)


if __name__ == "__main__":
    main()
