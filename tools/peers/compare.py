"""Runs the comparisons, each side in turn, and prints them as Markdown. tools/compare-peers starts it."""

import argparse
import json
import math
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from measure import Measure, Ratio, Server, shell, vector_backends
from rows import Bench

PAGE = Path(__file__).parents[2] / "docs/performance.md"
# MKL's names for the instruction sets, so that both sides are held to the same.
MKL_LEVELS = {"sse": "SSE4_2", "avx2": "AVX2"}
BACKEND_NAMES = {"avx2": "AVX2", "avx512": "AVX-512"}

Times = dict[Measure, float]
Wanted = Callable[..., bool]


@dataclass
class Table:
    title: str
    # The same rows for each backend, under the heading of their times.
    columns: dict[str, list[Ratio]]


def figure(number: float) -> str:
    return f"{number:.3g}" if number < 1000 else f"{number:,.0f}"


def line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def best_times(rows: list[Ratio], rounds: int) -> Times:
    """Each round goes through all rows, so that a busy spell of the machine spoils no row for good.

    A side that several rows share is timed once a round, and so has one time in all of them.
    """
    best: Times = {}
    for turn in range(rounds):
        due = [side for row in rows if turn < row.most_rounds for side in (row.ours, row.peer)]
        for side in dict.fromkeys(due):
            best[side] = min(best.get(side, math.inf), side())
    return best


def ratio_lines(table: Table, times: Times) -> Iterator[str]:
    def ratio(row: Ratio) -> float:
        return times[row.peer] / times[row.ours]

    def worst_of_each_label(rows: list[Ratio]) -> list[Ratio]:
        return [min(alike, key=ratio) for _, alike in groupby(rows, lambda row: (row.work, row.against))]

    yield line(["Work", "Against", *(f"{heading} | Ratio" for heading in table.columns)])
    yield "|---|---|" + "--:|--:|" * len(table.columns)
    for rows in zip(*map(worst_of_each_label, table.columns.values()), strict=True):
        figures = (figure(number) for row in rows for number in (times[row.ours], ratio(row)))
        yield line([rows[0].work, rows[0].against, *figures])


def ratio_tables(benches: list[Bench], wanted: Wanted) -> list[Table]:
    """What is run on one backend alone takes the last bench."""
    tables: dict[str, Table] = {}

    def add(title: str, heading: str, rows: Iterator[Ratio]) -> None:
        if kept := [row for row in rows if wanted(title, row.work, row.against)]:
            tables.setdefault(title, Table(title, {})).columns[heading] = kept

    for bench in benches:
        for title, unit, rows in bench.sections_of_each_backend():
            add(title, f"{BACKEND_NAMES.get(bench.backend, bench.backend)}: {unit}", rows)
    for section in benches[-1].other_sections():
        add(*section)
    return list(tables.values())


def measured_tables(benches: list[Bench], wanted: Wanted, rounds: int) -> Iterator[tuple[str, Iterable[str]]]:
    """The title and the lines of each."""
    tables = ratio_tables(benches, wanted)
    times = best_times([row for table in tables for rows in table.columns.values() for row in rows], rounds)
    for table in tables:
        yield table.title, ratio_lines(table, times)

    if costs := [cost for cost in benches[-1].costs() if wanted("Memory and time", cost.work)]:
        lines = [line([cost.work, figure(cost.measure())]) for cost in costs]
        yield "Memory and time", ["| Work | Measured |", "|---|--:|", *lines]


def labels(row: str) -> list[str]:
    """The cells of a row before its figures."""
    return re.sub(r"(\| [-+.,e\d]+ )+\|$", "", row.strip()).split("|")


def write_into_page(title: str, table: list[str]) -> None:
    """Renews the rows that the page has under that heading. To add one, copy it there from what is printed."""
    page = PAGE.read_text()
    found = re.search(rf"^## {re.escape(title)}\n(?:(?!## |\|).*\n)*((?:\|.*\n)+)", page, re.MULTILINE)
    if found:
        shown = [labels(row) for row in found[1].splitlines()[2:]]
        kept = table[:2] + [row for row in table[2:] if labels(row) in shown]
        PAGE.write_text(page[: found.start(1)] + "".join(f"{row}\n" for row in kept) + page[found.end(1) :])


def cpu_line(folder: Path) -> str:
    machine = json.loads(shell("leapstream bench vax --backend auto --to cache --repeats 1 --json", folder))["machine"]
    return f"{machine['cpu']}, {machine['threads']} cores"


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
    parser.add_argument("--write", action="store_true", help="also renew the rows of docs/performance.md")
    parser.add_argument("--probe", required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.write and args.texts:
        parser.error("--write needs all the rows, so give no texts")

    def wanted(*labels: str) -> bool:
        return not args.texts or any(text in label for text in args.texts for label in labels)

    on_this_cpu = vector_backends()[::-1]
    backends = [args.backend] if args.backend else [name for name in on_this_cpu if "avx" in name] or on_this_cpu
    probe = Server(args.probe)
    with tempfile.TemporaryDirectory(dir=args.dir) as name:
        folder = Path(name).resolve()
        print(cpu_line(folder), flush=True)
        benches = [Bench(probe, peers_held_to(backend), backend, folder) for backend in backends]
        for title, lines in measured_tables(benches, wanted, args.rounds):
            table = list(lines)
            print(f"\n## {title}\n", *table, sep="\n", flush=True)
            if args.write:
                write_into_page(title, table)


if __name__ == "__main__":
    main()
