"""Times a grid of requests, and prints its cells as Markdown, worst first. tools/sweep starts it."""

import argparse
import itertools
from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from functools import cache

from measure import Server, values_an_item, vector_backends

# One for each kind of kernel that is in common use.
GENERATORS = [
    "vax",
    "minstd",
    "mmix",
    "wichmann-hill",
    "mrg32k3a",
    "eicg",
    "ranmar",
    "kiss99",
    "xorwow",
    "mt19937",
    "pcg32",
    "philox4x32",
    "philox",
    "pcg64dxsm",
    "xoshiro256pp",
    "eicg61",
]
EMITS = ["raw", "scaled", "packed", "f64", "f32", "f53"]
DISTS = ["normal", "exponential", "integer:low=1,high=6", "binomial:n=20,p=0.3"]
# Four million items each.
SHAPES = ["1x4000000", "3x1333333", "100x40000", "4000x1000", "62500x64", "400000x10"]
# A request is read for at most so long, and again while it takes under a tenth of that.
MILLISECONDS = 300
TRIES = 3
NS_PER_MS = 10**6


@dataclass(frozen=True)
class Cell:
    generator: str
    backend: str
    form: str = "raw"
    layout: str = "blocks"
    streams: int = 1
    length: int = 4_000_000
    leapfrog: int = 1

    def plain(self) -> "Cell":
        return Cell(self.generator, self.backend)

    def form_alone(self) -> "Cell":
        return replace(self.plain(), form=self.form)

    def question(self) -> str:
        form_key = "emit" if self.form in EMITS else "dist"
        return (
            f"whole generator={self.generator} backend={self.backend} {form_key}={self.form} layout={self.layout} "
            f"streams={self.streams} count={self.length} leapfrog={self.leapfrog} milliseconds={MILLISECONDS}"
        )


def grid(args: argparse.Namespace) -> Iterator[Cell]:
    axes = itertools.product(args.generators, args.backends, args.forms, args.shapes, args.leapfrogs)
    for generator, backend, form, shape, leapfrog in axes:
        streams, length = map(int, shape.split("x"))
        for layout in ["blocks", "interleaved"] if streams > 1 else ["blocks"]:
            yield Cell(generator, backend, form, layout, streams, length, leapfrog)


def print_cells(probe: Server, cells: list[Cell]) -> None:
    @cache
    def ns_a_value(cell: Cell) -> float:
        measure = probe.asked(cell.question())
        ns = measure()
        for _ in range(TRIES - 1):
            if ns * cell.streams * cell.length < MILLISECONDS * NS_PER_MS / 10:
                ns = min(ns, measure())
        return ns / values_an_item(cell.generator, cell.form)

    def share(cell: Cell, of: Cell) -> float:
        return ns_a_value(of) / ns_a_value(cell)

    print("| Of plain | Of its form | ns a value | Generator | Backend | Form | Layout | Streams | Length | Leapfrog |")
    print("|--:|--:|--:|---|---|---|---|--:|--:|--:|")
    for cell in sorted(cells, key=lambda cell: share(cell, cell.plain())):
        figures = [share(cell, cell.plain()), share(cell, cell.form_alone()), ns_a_value(cell)]
        print("|", " | ".join([*(f"{figure:.3g}" for figure in figures), *map(str, astuple(cell))]), "|")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/sweep")
    parser.add_argument("--generators", nargs="+", default=GENERATORS)
    parser.add_argument("--forms", nargs="+", default=EMITS + DISTS, help="as for --emit or --dist")
    parser.add_argument("--shapes", nargs="+", default=SHAPES, help="each is STREAMSxLENGTH")
    parser.add_argument("--leapfrogs", nargs="+", type=int, default=[1, 7])
    parser.add_argument("--backends", nargs="+", default=vector_backends())
    parser.add_argument("--probe", required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    print_cells(Server(args.probe), list(grid(args)))


if __name__ == "__main__":
    main()
