#!/usr/bin/env python3
"""Prints the coefficients of CENTRE in src/encode/dist/normal.rs. Needs mpmath.

The normal quantile of u, over u - 1/2, is a smooth function of w = u (1 - u). A ratio of two
polynomials interpolates it, and the nodes are moved until the error peaks equally between them.
"""

from itertools import pairwise
from typing import Any

from mpmath import mp  # type: ignore[import-untyped]

Real = Any
DEGREE = 13
LEAST_W = 0.002
ROUNDS = 40
# Each round scales a gap between nodes by its error to this power, so a gap with a large error shrinks.
DAMPING = -0.1


def target(w: Real) -> Real:
    q = mp.sqrt(0.25 - w)
    if q == 0:
        return mp.sqrt(2 * mp.pi)
    return mp.sqrt(2) * mp.erfinv(2 * q) / q


def w_at(place: Real) -> Real:
    """Places from 0 to 1 cover the range of w evenly on a logarithmic scale."""
    return (4 * mp.mpf(LEAST_W)) ** place / 4


def interpolate(nodes: list[Real]) -> tuple[list[Real], list[Real]]:
    """The numerator and the denominator, their constant terms first."""
    values = [target(w) for w in nodes]
    # With 1 as the constant term below, above(w) - value * (below(w) - 1) = value is linear in the others.
    rows = []
    for w, value in zip(nodes, values, strict=True):
        powers = [w**i for i in range(DEGREE + 1)]
        rows.append(powers + [-value * power for power in powers[1:]])
    solution = list(mp.lu_solve(mp.matrix(rows), mp.matrix(values)))
    above = solution[: DEGREE + 1]
    below = [1, *solution[DEGREE + 1 :]]
    return above, below


def polynomial(coefficients: list[Real], w: Real) -> Real:
    return sum(c * w**i for i, c in enumerate(coefficients))


def error(above: list[Real], below: list[Real], w: Real) -> Real:
    ratio = polynomial(above, w) / polynomial(below, w)
    return abs(ratio / target(w) - 1)


def main() -> None:
    mp.dps = 70
    count = 2 * DEGREE + 1
    gaps = [mp.sin(mp.pi * (i + 0.5) / (count + 1)) for i in range(count + 1)]
    for _ in range(ROUNDS):
        places = [sum(gaps[: i + 1]) / sum(gaps) for i in range(count)]
        above, below = interpolate([w_at(place) for place in places])
        midpoints = [(left + right) / 2 for left, right in pairwise(places)]
        peaks = [error(above, below, w_at(place)) for place in (0, *midpoints, 1)]
        gaps = [gap * peak**DAMPING for gap, peak in zip(gaps, peaks, strict=True)]
    print("above:", [float(c) for c in above])
    print("below:", [float(c) for c in below])
    print(f"relative error: {float(max(peaks)):.1e}")


if __name__ == "__main__":
    main()
