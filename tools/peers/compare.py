"""Runs the comparisons, each side in turn, and prints them as Markdown. tools/compare-peers starts it."""

import argparse
import json
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import Server, shell
from rows import Bench, Bound, Ratio

# MKL's names for the instruction sets, so that both sides are held to the same.
MKL_LEVELS = {"sse": "SSE4_2", "avx2": "AVX2"}
MISSED = " **missed**"


def figure(number: float) -> str:
    return f"{number:.3g}" if number < 1000 else f"{number:,.0f}"


@dataclass
class Times:
    ours: float = math.inf
    peer: float = math.inf


def best_times(rows: list[Ratio], rounds: int) -> list[Times]:
    """Each round goes through all rows, so that a busy spell of the machine spoils no row for good."""
    best = [Times() for _ in rows]
    for turn in range(rounds):
        for row, times in zip(rows, best, strict=True):
            if turn < row.most_rounds:
                times.ours = min(times.ours, row.ours())
                times.peer = min(times.peer, row.peer())
    return best


def ratio_line(row: Ratio, times: Times) -> str:
    ratio = times.peer / times.ours
    aim = ""
    if row.aim is not None:
        aim = f"{row.aim:g}"
        if ratio < row.aim:
            aim += MISSED
    return f"| {row.work} | {figure(times.ours)} | {row.against} | {figure(times.peer)} | {figure(ratio)} | {aim} |"


def bound_line(row: Bound) -> str:
    measured = row.measure()
    mark = MISSED if measured > row.most else ""
    return f"| {row.work} | {figure(measured)} | {row.most:g}{mark} |"


def machine_line(bench: Bench) -> str:
    quick = f"leapstream bench vax --backend {bench.backend} --to cache --repeats 1 --json"
    record = json.loads(shell(quick, bench.folder))
    machine = record["machine"]
    return f"{machine['cpu']}, {machine['threads']} cores, {record['rows'][0]['backend']}"


def print_tables(bench: Bench, texts: list[str], rounds: int) -> None:
    """With `texts`, only the rows whose labels hold one of them are run."""

    def wanted(*labels: str) -> bool:
        return not texts or any(text in label for text in texts for label in labels)

    for title, unit, section in bench.sections():
        rows = [row for row in section if wanted(title, row.work, row.against)]
        if rows:
            print(f"\n### {title}\n\n| Work | {unit} | Against | {unit} | Ratio | Aim |\n|---|--:|---|--:|--:|--:|")
            for row, times in zip(rows, best_times(rows, rounds), strict=True):
                print(ratio_line(row, times), flush=True)

    if wanted("GPU"):
        print("\n### GPU\n", *bench.gpu_rows(), sep="\n", flush=True)

    bounds = [bound for bound in bench.bounds() if wanted("Memory and time", bound.work)]
    if bounds:
        print("\n### Memory and time\n\n| Work | Measured | At most |\n|---|--:|--:|")
        for bound in bounds:
            print(bound_line(bound), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/compare-peers")
    parser.add_argument("texts", nargs="*", help="run only the rows that hold one of these")
    parser.add_argument("--backend", default="auto", help="hold both us and MKL to one instruction set")
    parser.add_argument("--dir", type=Path, required=True, help="a folder on the disk to measure")
    parser.add_argument("--rounds", type=int, default=25, help="turns of each side; the best counts")
    parser.add_argument("--probe", required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()

    environment = {"MKL_THREADING_LAYER": "SEQUENTIAL"}
    if args.backend in MKL_LEVELS:
        environment["MKL_ENABLE_INSTRUCTIONS"] = MKL_LEVELS[args.backend]
    peers = Server("peers", environment)
    with tempfile.TemporaryDirectory(dir=args.dir) as folder:
        bench = Bench(Server(args.probe), peers, args.backend, Path(folder).resolve())
        print(machine_line(bench))
        print_tables(bench, args.texts, args.rounds)


if __name__ == "__main__":
    main()
