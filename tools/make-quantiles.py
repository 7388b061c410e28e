#!/usr/bin/env python3
"""Writes tests/data/true-quantiles.jsonl: the quantiles of each distribution over its range, by mpmath.

A line has the distribution, and for each uniform its quantile. A continuous one also has the distance to which
its error is relative. A discrete one's uniforms lie on and beside the steps of its CDF.
"""

import json
import math
import random
from bisect import bisect_left
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from typing import Any

from mpmath import mp, mpf  # type: ignore[import-untyped]

Number = Any
Function = Callable[[Number], Number]
# Of a uniform, the quantile and its distance from the location or the nearer end.
Quantile = Callable[[Number], tuple[Number, Number]]
LARGEST = math.nextafter(1, 0)
# From this shape on, mpmath's series are too slow, and the density is integrated instead.
LARGE_SHAPE = 2000


def uniforms(rng: random.Random) -> list[float]:
    """Both ends, both tails, the middle, and the root of Gumbel's quantile."""
    lower = [(1 + rng.random()) / 2**k for k in (60, 45, 31, 20, 11, 6, 3)]
    upper = [1 - (1 + rng.random()) / 2**k for k in (45, 31, 20, 11, 6, 3)]
    middle = [0.25 + rng.random() / 2, 0.25, 0.5, 0.5 - 1e-13, 0.5 + 1e-4, 0.5 - 2e-4, 1 / math.e, 0.3679, 0.368]
    return [2**-65, 2**-54, *lower, *middle, *upper, LARGEST]


def solve(tail: Function, density: Function, area: Number, peak: Number, sign: int) -> Number:
    """Newton's method on the logarithm of a tail, which rises with y if `sign` is 1. Steps at most double."""
    y = peak
    least_step = 1 / density(peak) / 100
    while True:
        here = tail(y)
        step = sign * mp.log(area / here) * here / density(y)
        if abs(step) < 1e-32:
            return y
        most = max(min(least_step, 1), abs(y - peak) / 4)
        y += max(-most, min(most, step))


def inverse(lower: Function, upper: Function, density: Function, peak: Number, u: Number) -> Number:
    return solve(lower, density, u, peak, 1) if u < 0.5 else solve(upper, density, 1 - u, peak, -1)


def by_quadrature(density: Function, peak: Number, u: Number) -> Number:
    """For a density that is nearly normal, and starts from that one's quantile."""
    sd = 1 / (density(peak) * mp.sqrt(2 * mp.pi))
    sign = 1 if u < 0.5 else -1

    def tail(y: Number) -> Number:
        height = density(y)
        with mp.workdps(50):
            return (
                height
                * sd
                * mp.quad(lambda z: density(y - sign * z * sd) / height, [0, 2, 14], method="gauss-legendre")
            )

    return solve(tail, density, min(u, 1 - u), peak + sd * normal(u), sign)


def normal(u: Number) -> Number:
    return mp.sqrt(2) * mp.erfinv(2 * u - 1)


def gamma(shape: float, u: Number) -> Number:
    a = mpf(shape)
    scale = mp.loggamma(a)

    def density(y: Number) -> Number:
        return mp.exp(a * y - mp.exp(y) - scale)

    def lower(y: Number) -> Number:
        return mp.gammainc(a, 0, mp.exp(y), regularized=True)

    if a >= LARGE_SHAPE:
        return mp.exp(by_quadrature(density, mp.log(a), u))
    return mp.exp(inverse(lower, lambda y: 1 - lower(y), density, mp.log(a), u))


def odds(first: float, second: float, u: Number) -> Number:
    """x / (1 - x) for the quantile x of a beta distribution."""
    a, b = mpf(first), mpf(second)
    scale = mp.log(mp.beta(a, b))

    def density(y: Number) -> Number:
        return mp.exp(a * y - (a + b) * mp.log1p(mp.exp(y)) - scale)

    def lower(y: Number) -> Number:
        if y < 0:
            return mp.betainc(a, b, 0, 1 / (1 + mp.exp(-y)), regularized=True)
        return 1 - mp.betainc(b, a, 0, 1 / (1 + mp.exp(y)), regularized=True)

    if min(a, b) >= LARGE_SHAPE:
        return mp.exp(by_quadrature(density, mp.log(a / b), u))
    return mp.exp(inverse(lower, lambda y: 1 - lower(y), density, mp.log(a / b), u))


def from_point(point: float, offset: Function) -> Quantile:
    def quantile(u: Number) -> tuple[Number, Number]:
        distance = offset(u)
        return point + distance, abs(distance)

    return quantile


def between(low: float, high: float, place: Function) -> Quantile:
    def quantile(u: Number) -> tuple[Number, Number]:
        x = place(u)
        return x, min(x - low, high - x)

    return quantile


def truncated(mean: float, sd: float, low: float, high: float) -> Quantile:
    """A range above the mean is mirrored, so that the areas keep their digits."""
    sign = -1 if low > mean else 1
    ends = [sign * (mpf(end) - mean) / sd for end in (low, high)]
    first, last = (mp.ncdf(end) for end in ends)

    def place(u: Number) -> Number:
        start = min(max(ends), 0)
        return mean + sign * sd * solve(mp.ncdf, mp.npdf, first + u * (last - first), start, 1)

    return between(low, high, place)


def triangular(low: float, mode: float, high: float) -> Quantile:
    width = mpf(high) - low

    def place(u: Number) -> Number:
        if u * width < mpf(mode) - low:
            return low + mp.sqrt(u * width * (mpf(mode) - low))
        return high - mp.sqrt((1 - u) * width * (mpf(high) - mode))

    return between(low, high, place)


def student(df: float) -> Quantile:
    return from_point(0, lambda u: u != 0.5 and mp.sign(u - 0.5) * mp.sqrt(df * odds(0.5, df / 2, abs(2 * u - 1))))


def powers(name: str, shape: float, scale: float, base: Function) -> tuple[str, Quantile]:
    start = scale if name == "pareto" else 0
    return f"{name}:shape={shape},scale={scale}", from_point(
        start, lambda u: scale * base(u) ** (1 / mpf(shape)) - start
    )


def placed(name: str, loc: float, scale: float, standard: Function) -> tuple[str, Quantile]:
    return f"{name}:loc={loc},scale={scale}", from_point(loc, lambda u: scale * standard(u))


def lognormal(mu: float, sigma: float) -> tuple[str, Quantile]:
    return f"lognormal:mu={mu},sigma={sigma}", from_point(0, lambda u: mp.exp(mu + sigma * normal(u)))


def of_gamma(shape: float, scale: float) -> Iterator[tuple[str, Quantile]]:
    yield f"gamma:shape={shape},scale={scale}", from_point(0, lambda u: scale * gamma(shape, u))
    if shape in (0.001, 2.5):
        yield f"chi-square:df={2 * shape}", from_point(0, lambda u: 2 * gamma(shape, u))
    if shape in (0.1, 2.5, 1e12):
        yield f"inverse-gamma:shape={shape},scale={scale}", from_point(0, lambda u: scale / gamma(shape, 1 - u))


def of_beta(a: float, b: float) -> Iterator[tuple[str, Quantile]]:
    yield f"beta:a={a},b={b}", between(0, 1, lambda u: 1 / (1 + 1 / odds(a, b, u)))
    if b >= 0.1:
        yield f"f:df1={2 * a},df2={2 * b}", from_point(0, lambda u: odds(a, b, u) * b / a)


def continuous() -> Iterator[tuple[str, Quantile]]:
    for loc, scale in [(0, 1), (-3, 1e90)]:
        yield placed("gumbel", loc, scale, lambda u: -mp.log(-mp.log(u)))
        yield placed("logistic", loc, scale, lambda u: mp.log(u / (1 - u)))
        yield placed("laplace", loc, scale, lambda u: mp.log(2 * u) if u < 0.5 else -mp.log(2 - 2 * u))
        yield placed("cauchy", loc, scale, lambda u: mp.tan(mp.pi * (u - 0.5)))
    for shape, scale in [(0.1, 1e100), (2.5, 3), (1e12, 1e-100)]:
        yield powers("weibull", 0.01 if shape < 1 else shape, scale, lambda u: -mp.log(1 - u))
        yield powers("pareto", shape, scale, lambda u: 1 / (1 - u))
        yield powers("log-logistic", shape, scale, lambda u: u / (1 - u))
    yield "rayleigh:scale=3", from_point(0, lambda u: 3 * mp.sqrt(-2 * mp.log(1 - u)))
    yield "maxwell:scale=3", from_point(0, lambda u: 3 * mp.sqrt(2 * gamma(1.5, u)))
    for mu, sigma in [(0, 1), (200, 50), (-200, 1e-9)]:
        yield lognormal(mu, sigma)
    for low, mode, high in [(0, 0, 1), (-1, 0, 0), (0, 1e-9, 3), (1, 2.5, 5)]:
        yield f"triangular:low={low},mode={mode},high={high}", triangular(low, mode, high)
    for shape, scale in [(0.001, 1), (0.05, 1), (0.1, 1e100), (1, 1), (2.5, 3), (300, 1e-100), (1e6, 1), (1e12, 1)]:
        yield from of_gamma(shape, scale)
    for a, b in [(0.001, 0.001), (0.002, 0.03), (0.3, 0.6), (0.001, 0.1), (1, 1), (2.5, 0.4), (50, 700), (1e6, 5e11)]:
        yield from of_beta(a, b)
    for df in [0.1, 1, 1.5, 2.5, 30, 1000]:
        yield f"t:df={df}", student(df)
    ranges = [(0, math.inf), (-math.inf, -5), (-12, math.inf), (-1, 4), (-9, 0), (0, 1e-12), (30, 30.5), (-8, 13)]
    for start, end in [*ranges, (1e5, math.inf)]:
        yield f"normal:low={start},high={end}", truncated(0, 1, start, end)
    yield "normal:mean=10,sd=2.5,low=0", truncated(10, 2.5, 0, math.inf)


def beside_steps(first: int, cdf: list[Number]) -> list[list[float]]:
    """The doubles on and beside some steps of a CDF that starts at the outcome `first`."""
    candidates = {2**-64, LARGEST}
    for level in (2**-64, 1e-9, 0.01, 0.3, 0.5, 0.9, 1 - 1e-9, 1 - 1e-15):
        step = float(cdf[bisect_left(cdf, level)])
        candidates.update([math.nextafter(step, 0), step, math.nextafter(step, 1)])
    return [[u, first + bisect_left(cdf, u)] for u in sorted(candidates) if u < 1]


def summed(mean: float, reach: float, mass: Function, ratio: Function) -> list[list[float]]:
    """Sums the masses within `reach` of the mean. `ratio` gives that of k + 1 over that of k."""
    first = max(0, int(mean - reach))
    masses = [mass(first)]
    for k in range(first, int(mean + reach)):
        masses.append(masses[-1] * ratio(k))
    return beside_steps(first, list(accumulate(masses)))


def poisson(mean: float) -> list[list[float]]:
    rate = mpf(mean)
    reach = 15 * math.sqrt(mean) + 60
    return summed(mean, reach, lambda k: mp.exp(-rate) * rate**k / mp.factorial(k), lambda k: rate / (k + 1))


def negative_binomial(successes: float, p: float) -> list[list[float]]:
    n, q = mpf(successes), 1 - mpf(p)
    reach = 15 * math.sqrt(n * q) / p + 60 / p
    return summed(
        n * q / p, reach, lambda k: mp.binomial(n + k - 1, k) * (1 - q) ** n * q**k, lambda k: (n + k) * q / (k + 1)
    )


def hypergeometric(good: int, bad: int, draws: int) -> list[list[float]]:
    if draws < 1000:
        return weighted([math.comb(good, k) * math.comb(bad, draws - k) for k in range(draws + 1)])
    return summed(
        draws * good / (good + bad),
        8 * math.sqrt(draws),
        lambda k: mp.binomial(good, k) * mp.binomial(bad, draws - k) / mp.binomial(good + bad, draws),
        lambda k: mpf((good - k) * (draws - k)) / ((k + 1) * (bad - draws + k + 1)),
    )


def weighted(weights: list[Any]) -> list[list[float]]:
    sums = list(accumulate(map(Fraction, weights)))
    return beside_steps(0, [part / sums[-1] for part in sums])


def geometric(p: float) -> list[list[float]]:
    def least_trials(u: float) -> int:
        # Less a trifle, for the steps that a double meets exactly.
        return max(1, int(mp.ceil(mp.log(1 - mpf(u)) / mp.log(1 - mpf(p)) - 1e-60)))

    points = [2**-64, LARGEST]
    for level in (0.01, 0.3, 0.5, 0.7, 0.9, 1 - 1e-9):
        step = float(1 - (1 - mpf(p)) ** least_trials(level))
        points += [math.nextafter(step, 0), step, math.nextafter(step, 1)]
    return [[u, least_trials(u)] for u in points if u < 1]


def discrete() -> Iterator[tuple[str, list[list[float]]]]:
    for p in [0.5, 0.3, 1e-9]:
        yield f"bernoulli:p={p}", weighted([1 - Fraction(p), p])
    for p in [0.5, 0.75, 0.05, 1e-12]:
        yield f"geometric:p={p}", geometric(p)
    for mean in [1e-9, 2.5, 30, 1e4, 1e9]:
        yield f"poisson:mean={mean}", poisson(mean)
    for n, p in [(2.5, 0.2), (0.01, 1e-4), (1e8, 0.3), (1e15, 1 - 1e-14)]:
        yield f"negative-binomial:n={n},p={p}", negative_binomial(n, p)
    for good, bad, draws in [(100, 70, 30), (5, 3, 6), (1, 1, 1), (10**10, 7, 900), (10**10, 3 * 10**9, 10**8)]:
        yield f"hypergeometric:good={good},bad={bad},draws={draws}", hypergeometric(good, bad, draws)
    for weights in [[1, 0, 2.5, 2.5], [0, 0, 1e-30, 1, 1, 0], [1 / k for k in range(1, 41)]]:
        yield f"discrete:weights={'/'.join(map(str, weights))}", weighted(weights)


def main() -> None:
    mp.dps = 90
    rng = random.Random(1)
    with (Path(__file__).parent.parent / "tests/data/true-quantiles.jsonl").open("w") as out:
        for dist, quantile in continuous():
            points = []
            for u in uniforms(rng):
                x, distance = quantile(mpf(u))
                points.append([u, float(x), float(f"{float(distance):.2g}")])
            print(json.dumps({"dist": dist, "quantiles": points}), file=out, flush=True)
        for dist, points in discrete():
            print(json.dumps({"dist": dist, "outcomes": points}), file=out, flush=True)


if __name__ == "__main__":
    main()
