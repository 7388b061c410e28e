#!/usr/bin/env python3
"""Prints docs/published-results.md: figures from the literature, each beside the one that leapstream gives."""

import argparse
import math
import sys
import textwrap
from dataclasses import dataclass
from typing import Any

from reports import ask, run

PAGE_WIDTH = 120

# Section [rand.predef] of the C++ standard, whose Philox starts from another key than ours.
TEN_THOUSANDTH_VALUES = {
    "minstd": "1043618065",
    "minstd48271": "399268537",
    "mt19937": "4123659995",
    "mt19937-64": "9981545732273789042",
    "ranlux24-base": "7937952",
    "ranlux48-base": "61839128582725",
    "ranlux24": "9901578",
    "ranlux48": "249142670248501",
    "philox4x32 --seed 20111115": "1955073260",
}

# Knuth, section 3.3.4, table 1: dimensions 2 to 6.
SQUARED_LENGTHS = {
    "randu": "536936458 118 116 116 116",
    "minstd": "282475250 408197 21682 4439 895",
    "minstd48271": "1990735345 1433881 47418 4404 1402",
    "vax": "4243209856 2072544 52804 6990 242",
    "ranqd1": "4938916874 2322494 63712 4092 1038",
}

# Wahler, Rose and Schömig, table 5: lags 1 to 10.
AUTOCORRELATIONS = [
    "0.00028291",
    "0.001236",
    "-9.8549e-05",
    "0.0013841",
    "-0.00051391",
    "-0.0016678",
    "0.0016038",
    "0.0032353",
    "-0.0029832",
    "-0.00042835",
]

# Kim and Lee, tables 2 and 3: each test's largest statistic for stream 5230.
SCREEN_MAXIMA = {
    "frequency": "19.6557",
    "serial2": "75.4642",
    "serial3": "144.329",
    "serial4": "283.04",
    "runs": "7.6133",
}


@dataclass
class Figure:
    name: str
    command: str
    theirs: str
    ours: str
    why_they_differ: str = ""


def require(holds: bool, fault: str) -> None:
    """Stops rather than print a page that says what is not so."""
    if not holds:
        sys.exit(f"the page would be wrong: {fault}")


def check(figure: Figure) -> None:
    account = f"{figure.name}, by `leapstream {figure.command}`: theirs is {figure.theirs}, ours is {figure.ours}"
    if figure.why_they_differ:
        require(figure.ours != figure.theirs, f"{account}, yet a reason for a difference is recorded")
    else:
        require(figure.ours == figure.theirs, f"{account}, and no reason is recorded")


def paragraph(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), PAGE_WIDTH, break_long_words=False, break_on_hyphens=False)


def table(head: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in [head, *rows]]
    lines.insert(1, "|---" * len(head) + "|")
    return "\n".join(lines)


def comparison(figures: list[Figure]) -> str:
    """A table of the figures, and the reason for each difference. A command that serves all stands once, above."""
    for figure in figures:
        check(figure)
    if len({figure.command for figure in figures}) == 1:
        rows = [[figure.name, figure.theirs, figure.ours] for figure in figures]
        parts = [f"```text\nleapstream {figures[0].command}\n```", table(["Figure", "Theirs", "Ours"], rows)]
    else:
        rows = [[figure.name, f"`leapstream {figure.command}`", figure.theirs, figure.ours] for figure in figures]
        parts = [table(["Figure", "Command", "Theirs", "Ours"], rows)]
    for figure in figures:
        if figure.why_they_differ:
            parts.append(paragraph(f"**{figure.name}.** {figure.why_they_differ}"))
    return "\n\n".join(parts)


def introduction() -> list[str]:
    return [
        "# Published results",
        paragraph("""
            Figures from the literature, each beside the one that its command gives, rounded as theirs is. Where the two
            differ, the reason follows the table. Add `--json` to `info`, `test` or `screen` to see every digit.
            The [bibliography](bibliography.md) lists the sources."""),
        paragraph("""
            `tools/make-published-results.py > docs/published-results.md` makes this page. It runs every command, and
            stops at a difference that has no reason."""),
    ]


def check_values(program: str) -> list[str]:
    def values(name: str, generator: str, skip: int, theirs: str) -> Figure:
        command = f"generate {generator} --skip {skip} --count {len(theirs.split())} --emit raw --format text"
        printed = run(program, *command.split())
        return Figure(name, command, theirs, " ".join(printed.split()))

    figures = [values("C++", generator, 9999, value) for generator, value in TEN_THOUSANDTH_VALUES.items()]
    figures.append(values("RANMAR", "ranmar", 20_000, "6533892 14220222 7275067 6172232 8354498 10633180"))
    figures.append(values("KISS", "kiss99 --state 12345,65435,34221,12345", 1_000_255, "1372460312"))
    return [
        "## Check values",
        paragraph("""
            A value from far along the sequence shows that a program has the right generator. The C++ standard fixes the
            10,000th value of each of its engines; that of `minstd` is also Park and Miller's (1988) check. RANMAR's
            own test prints the six values after the first 20,000. Marsaglia's (1999) test of KISS fills a table with
            256 values, and then draws a million."""),
        comparison(figures),
    ]


def spectral_test(program: str) -> list[str]:
    def figures_of(command: str, key: str) -> list[Any]:
        return [row[key] for row in ask(program, *command.split())["spectral"]]

    figures = []
    for generator, theirs in SQUARED_LENGTHS.items():
        command = f"info {generator} --dimensions 6"
        figures.append(Figure("nu^2 (Knuth 1997)", command, theirs, " ".join(figures_of(command, "nu_squared"))))

    command = "info randu --dimensions 3..3"
    [planes] = figures_of(command, "planes")
    figures.append(Figure("Planes (Hellekalek 1998)", command, "15", planes))

    command = "info fishman-moore --dimensions 6"
    merits = " ".join(f"{merit:.4f}" for merit in figures_of(command, "merit"))
    figures.append(Figure("Merits (Fishman and Moore 1986)", command, "0.8574 0.8985 0.8692 0.8337 0.8274", merits))

    command = "info mrg32k3a --dimensions 8"
    lowest_merit = min(figures_of(command, "merit"))
    figures.append(Figure("Lowest merit (L'Ecuyer 1999a)", command, "0.68561", f"{lowest_merit:.5f}"))
    return [
        "## The spectral test",
        paragraph("""
            The tuples of a linear generator lie on parallel planes, 1 / nu apart, so a large nu^2 is good. The merit
            compares nu with the best possible: see [periods and lattices](theory.md#the-spectral-test). Each list runs
            from 2 dimensions to 6. Knuth's figures are from table 1 of his section 3.3.4."""),
        comparison(figures),
    ]


def autocorrelations(program: str) -> list[str]:
    command = f"test lcgrand --tests autocorrelation --count 2^18 --lags {len(AUTOCORRELATIONS)}"
    results = ask(program, *command.split())["results"]
    figures = [
        Figure(result["label"].capitalize(), command, theirs, f"{result['statistic']:.5g}")
        for result, theirs in zip(results, AUTOCORRELATIONS, strict=True)
    ]
    return [
        "## Autocorrelations of an LCG",
        paragraph("""
            Wahler, Rose and Schömig (1997, table 5) measured how each value of the Delphi queueing simulator's LCG
            correlates with the value so many places later. For ideal random numbers these figures scatter about 0, by
            some 0.002."""),
        comparison(figures),
    ]


def subsequences(program: str) -> list[str]:
    def runs_up(step: int, count: str) -> str:
        return f"test minstd --leapfrog {step} --skip {step - 1} --tests runs-up --count {count} --alpha 0.01"

    def verdict(command: str) -> str:
        return str(ask(program, *command.split())["verdict"])

    as_published = runs_up(77, "2^21")
    within_period = runs_up(77, "2^18")
    good_step = runs_up(16, "2^21")
    figure = Figure("Runs up of every 77th value", as_published, "failed", verdict(as_published))
    controls = [
        ["Every 16th value", f"`leapstream {good_step}`", verdict(good_step)],
        ["Every 77th, within its period", f"`leapstream {within_period}`", verdict(within_period)],
    ]
    return [
        "## A bad subsequence of a fair generator",
        paragraph("""
            Hellekalek and his colleagues found that every 77th value of `minstd` fails the runs-up test. Those are the
            values that one of 77 processors gets, if all take turns at one generator."""),
        comparison([figure]),
        paragraph("""
            This subsequence has two faults. Its [lattice is poor](theory.md#ruined-lattices). And 77 divides the period of
            `minstd`, so the subsequence repeats after 28 million values, while the test's 100 samples read 210 million.
            Two runs of our own, for comparison:"""),
        table(["Values", "Command", "Ours"], controls),
    ]


def seed_search(program: str) -> list[str]:
    command = "screen mrand --streams 10000 --control"
    report = ask(program, *command.split())
    passed = report["passed"]
    control = report["control"]
    require(control["p"] > 0.05, "the screen's control does not pass as often as mrand")
    maxima = {stream["stream"]: stream["max"] for stream in report["streams"]}
    require("5230" in maxima, "stream 5230 of mrand does not pass the screen")

    count_reason = """
        The cause is not known. Their runs statistic differs from ours, and that can decide a stream near the limit of
        7.78; but a gap as small as that of stream 5230 would explain only a part."""
    runs_reason = "We compare the runs with their exact expected numbers, and those do not give the paper's figure."
    excerpt = " ".join(stream for stream in passed if 5000 <= int(stream) < 5400)
    figures = [
        Figure("Streams that pass", command, "44", str(len(passed)), count_reason),
        Figure("Those from 5000 to 5399", command, "5147 5214 5230 5376", excerpt),
    ]
    for test, theirs in SCREEN_MAXIMA.items():
        ours = f"{maxima['5230'][test]:.6g}"
        reason = runs_reason if test == "runs" else ""
        figures.append(Figure(f"Largest `{test}` of stream 5230", command, theirs, ours, reason))
    return [
        "## The search for good seeds",
        paragraph("""
            Kim and Lee (tables 2 and 3) put 10,000 streams of MRG32k3a through [75 tests](testing.md#screening-streams), and called the
            seeds of those that passed good."""),
        comparison(figures),
        paragraph(f"""
            The "good" seeds are what chance gives. Of as many streams of the unrelated `{control["generator"]}`,
            {len(control["passed"])} pass (Fisher's exact test, p = {control["p"]:.2f}), and such a count varies by
            about {math.sqrt(len(passed)):.0f}. [The other streams are not bad](testing.md#are-the-other-streams-bad).
            """),
    ]


def diehard(program: str) -> list[str]:
    forms = {"raw": "at the bottom of a word", "scaled": "at the top", "packed": "joined, to fill every word"}
    passes = {}
    rows = []
    for form, place in forms.items():
        command = f"test minstd --tests diehard --emit {form}"
        results = ask(program, *command.split())["results"]
        tests = {result["test"] for result in results}
        failing = {result["test"] for result in results if result["failed"]}
        passes[form] = len(tests - failing)
        rows.append([place, f"`leapstream {command}`", f"{passes[form]} of {len(tests)}"])
    require(passes["raw"] < passes["scaled"], "minstd does no better in Diehard with its bits at the top")
    return [
        "## `minstd` in Diehard",
        paragraph("""
            Diehard reads words of 32 bits, and `minstd` has 31. Marsaglia (1995) advises moving such values to the top
            of the word, since several tests favour the leading bits. That is advice, with no figure to match, but the
            counts bear it out. [Verdicts](verdicts.md) has the verdict on every preset."""),
        table(["The 31 bits are", "Command", "Tests passed"], rows),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="leapstream", help="the program to run")
    options = parser.parse_args()
    parts = introduction()
    for section in (check_values, spectral_test, autocorrelations, subsequences, seed_search, diehard):
        parts += section(options.program)
    # The page has one encoding and one kind of line end, whatever the locale.
    sys.stdout.buffer.write(("\n\n".join(parts) + "\n").encode())


if __name__ == "__main__":
    main()
