#!/usr/bin/env python3
"""Prints the series of src/encode/dist/varying/gamma.rs, from exact fractions.

Let x be the gamma quantile of shape a where the normal one is w, s = 1 / sqrt(a), and ln(x / a) = s v. The two
densities give v'' = v'^2 (e^(s v) - 1) / s - w v'. In powers of s, v = w + s v1 + s^2 v2 + .., and each polynomial
vk solves vk'' - w vk' - vk = what the earlier ones leave.
"""

from collections import defaultdict
from fractions import Fraction

ORDERS = 15

# The coefficients by their powers of s and of w.
Series = dict[tuple[int, int], Fraction]


def product(first: Series, second: Series, order: int) -> Series:
    result: Series = defaultdict(Fraction)
    for (s, w), coefficient in first.items():
        for (more_s, more_w), factor in second.items():
            if s + more_s <= order:
                result[s + more_s, w + more_w] += coefficient * factor
    return result


def growth(v: Series, order: int) -> Series:
    """(e^(s v) - 1) / s."""
    total: Series = defaultdict(Fraction)
    term = v
    for n in range(2, order + 3):
        for powers, coefficient in term.items():
            total[powers] += coefficient
        term = {(s + 1, w): coefficient / n for (s, w), coefficient in product(term, v, order - 1).items()}
    return total


def solved() -> Series:
    v: Series = {(0, 1): Fraction(1)}
    for order in range(1, ORDERS):
        slope = {(s, w - 1): w * coefficient for (s, w), coefficient in v.items() if w}
        left = product(product(slope, slope, order), growth(v, order), order)
        for w in range(order + 1, -1, -2):
            v[order, w] = ((w + 2) * (w + 1) * v.get((order, w + 2), 0) - left[order, w]) / (w + 1)
    return v


def main() -> None:
    v = solved()
    for j in range(ORDERS // 2 + 1):
        print(f"    &{[float(v.get((i + 2 * j - 1, i), 0)) for i in range(ORDERS + 1 - 2 * j)]},")


if __name__ == "__main__":
    main()
