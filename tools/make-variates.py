#!/usr/bin/env python3
"""Writes the expected variates: variates.json and quantiles.jsonl in tests/data. Needs SciPy and mpmath."""

import json
import math
import random
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from unittest.mock import patch

from mpmath import mp  # type: ignore[import-untyped]
from scipy import stats  # type: ignore[import-untyped]

# n, p, some uniforms, and the outcome of each.
BinomialCase = tuple[int, float, list[float], list[int]]
LARGEST = math.nextafter(1, 0)


def beside(x: float) -> list[float]:
    return [math.nextafter(x, 0), x, math.nextafter(x, 1)]


def quantile_uniforms(rng: random.Random) -> list[float]:
    """Ordinary uniforms, both tails, the middle, and each point where a formula changes."""
    uniforms = [rng.random() for _ in range(80)]
    uniforms += [(1 + rng.random()) / 2**k for k in range(2, 66)]
    uniforms += [1 - (1 + rng.random()) / 2**k for k in range(2, 54)]
    uniforms += [0.5 + (-0.25) ** k * rng.random() for k in range(1, 26, 3)]
    tail = 0.5 - math.sqrt(0.248)
    for seam in (tail, 0.5, 1 - tail, math.exp(-25), 1 - math.exp(-25), 1 - math.sqrt(0.5)):
        uniforms += beside(seam)
    return [*uniforms, 2**-54, LARGEST]


def scipy_binomials(rng: random.Random) -> Iterator[BinomialCase]:
    for n in (1, 2, 20, 1000, 10**6, 10**9):
        for p in (1e-9, 0.3, 0.5, 0.999):
            uniforms = [1e-12, *(round(rng.random(), 6) for _ in range(7)), 1 - 1e-7]
            yield n, p, uniforms, [int(k) for k in stats.binom.ppf(uniforms, n, p)]


def steps(n: int, p: float, first: int, cdf: list[Fraction]) -> BinomialCase:
    """The doubles on and beside some steps of a CDF that starts at the outcome `first`."""
    levels = (2**-64, 1e-9, 0.01, 0.3, 0.5, 0.9, 1 - 1e-9, 1 - 1e-15)
    candidates = {2**-64, LARGEST}
    for level in levels:
        step = cdf[bisect_left(cdf, level)]
        candidates.update(beside(float(step)))
    uniforms = sorted(u for u in candidates if u < 1)
    return n, p, uniforms, [first + bisect_left(cdf, u) for u in uniforms]


def exact_steps(n: int, p: float) -> BinomialCase:
    chance = Fraction(p)
    masses = (math.comb(n, k) * chance**k * (1 - chance) ** (n - k) for k in range(n + 1))
    return steps(n, p, 0, list(accumulate(masses)))


def large_steps(n: int, p: float) -> BinomialCase:
    """Sums 60-digit masses over 15 standard deviations to either side."""
    reach = int(15 * math.sqrt(n * p * (1 - p))) + 60
    first = max(0, int(n * p) - reach)
    chance = mp.mpf(p)
    masses = [mp.binomial(n, first) * chance**first * (1 - chance) ** (n - first)]
    for k in range(first, first + 2 * reach):
        masses.append(masses[-1] * (n - k) / (k + 1) * chance / (1 - chance))
    # 60 digits are 199 bits, of which the last few are noise.
    scale = 2**190
    cdf = [Fraction(int(total * scale), scale) for total in accumulate(masses)]
    return steps(n, p, first, cdf)


def normalvariates(rng: random.Random) -> tuple[list[float], list[float]]:
    """The uniforms that Python reads, and what it makes of them."""
    uniforms: list[float] = []

    def recorded() -> float:
        uniforms.append(rng.random())
        return uniforms[-1]

    reader = random.Random()
    with patch.object(reader, "random", recorded):
        variates = [reader.normalvariate(0.1, 3) for _ in range(100)]
    return uniforms, variates


def command_cases() -> Iterator[dict[str, object]]:
    """Whole runs of LCGs. Two start at either end of their range, where the tails are."""
    laws = {
        "normal:mean=1,sd=2": stats.norm(1, 2),
        "exponential:rate=3": stats.expon(scale=1 / 3),
        "uniform:low=-1,high=3": stats.uniform(-1, 4),
        "binomial:n=1000,p=0.3": stats.binom(1000, 0.3),
        "integer:low=-3,high=6": stats.randint(-3, 7),
    }
    for m, a, c, seed in [(2**31 - 1, 16807, 0, 1), (2**31 - 1, 16807, 0, 2**31 - 2), (2**32, 69069, 1, 7)]:
        uniforms = []
        x = seed
        for _ in range(40):
            x = (a * x + c) % m
            uniforms.append(x / m)
        for dist, law in laws.items():
            whole = dist.startswith(("binomial", "integer"))
            yield {
                "args": f"generate lcg:m={m},a={a},c={c} --seed {seed} --count 40 --dist {dist}",
                "items": [int(item) if whole else float(item) for item in law.ppf(uniforms)],
                "tolerance": 2e-14,
                "source": "SciPy",
            }


def main() -> None:
    mp.dps = 60
    rng = random.Random(1)
    uniforms = quantile_uniforms(rng)
    small = [(1, 0.5), (3, 0.25), (10, 0.5), (15, 0.5), (20, 0.3), (53, 0.5), (1001, 0.5), (200, 0.999)]
    large = [(10**9, 0.3), (10**9, 2e-9), (10**10, 0.5)]
    tables = {
        "uniforms": uniforms,
        "normal_mpmath": [float(mp.sqrt(2) * mp.erfinv(2 * mp.mpf(u) - 1)) for u in uniforms],
        "normal_scipy": stats.norm.ppf(uniforms).tolist(),
        "exponential_mpmath": [float(-mp.log(1 - mp.mpf(u))) for u in uniforms],
        "exponential_scipy": stats.expon.ppf(uniforms).tolist(),
        "binomial_scipy": list(scipy_binomials(rng)),
        "binomial_steps": [exact_steps(*case) for case in small] + [large_steps(*case) for case in large],
        "normalvariate": normalvariates(rng),
    }
    lines = ",\n".join(f'"{key}": {json.dumps(table)}' for key, table in tables.items())
    data = Path(__file__).parent.parent / "tests/data"
    (data / "variates.json").write_text(f"{{\n{lines}\n}}\n")
    (data / "quantiles.jsonl").write_text("".join(f"{json.dumps(case)}\n" for case in command_cases()))


if __name__ == "__main__":
    main()
