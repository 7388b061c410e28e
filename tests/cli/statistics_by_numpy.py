"""Works out statistics from their definitions, and compares a report: WORDS.bin REPORT.json."""

import json
import math
import sys
from pathlib import Path

import numpy as np

words = np.fromfile(sys.argv[1], "<u4")
signed = words.view("<i4").astype(float)
results = json.loads(Path(sys.argv[2]).read_text())["results"]


def check(test, expected, tolerance):
    got = [row["statistic"] for row in results if row["test"] == test]
    np.testing.assert_allclose(got[: len(expected)], expected, rtol=tolerance, err_msg=test)


def pearson(counts, means):
    return ((counts - means) ** 2 / means).sum()


def serial(dimension, bits):
    digits = words[: 2**18 // dimension * dimension].reshape(-1, dimension) >> (32 - bits)
    counts = np.bincount(np.ravel_multi_index(digits.T, [2**bits] * dimension), minlength=4096)
    return pearson(counts, counts.mean())


def runs_up(rises):
    """Knuth's statistic, from the exact moments of the runs of p or more values (TAOCP 3.3.2)."""
    n = len(rises) + 1
    f = math.factorial

    def mean(p):
        return (n + 1) * p / f(p + 1) - (p - 1) / f(p)

    def covariance(p, q):
        s = p + q
        both = f(p + 1) * f(q + 1)
        slope = (s * (1 - p * q) + p * q) / both - 2 * s / f(s + 1)
        rest = 2 * (s - 1) / f(s) + ((s * s - s - 2) * p * q - s * s - (p * q) ** 2 + 1) / both
        return mean(max(p, q)) + (n + 1) * slope + rest

    lengths = np.diff(np.flatnonzero(np.r_[True, ~rises, True]))
    classes = range(1, 7)
    excess = np.array([(lengths >= p).sum() - mean(p) for p in classes])
    return excess @ np.linalg.solve([[covariance(p, q) for q in classes] for p in classes], excess)


def anderson_darling_of_runs(sequences):
    half = np.sort([runs_up(rises) for rises in sequences]) / 2
    u = 1 - np.exp(-half) * (1 + half + half**2 / 2)
    return -10 - (np.arange(1, 20, 2) * np.log(u * (1 - u[::-1]))).mean()


def least_squared_distance(sample):
    points = (5000 + sample * float(np.float32(2.328306e-6))).astype("f4").astype(float).reshape(-1, 2)
    points = points[points[:, 0].argsort()]
    return min(((points[gap:] - points[:-gap]) ** 2).sum(1).min() for gap in range(1, 50))


def squeeze():
    uniforms = iter((words ^ np.uint32(2**31)).tolist())
    counts = np.zeros(43)
    for _ in range(100_000):
        k = 2**31 - 1
        steps = 0
        while k > 1:
            k = (k * next(uniforms) >> 32) + 1
            steps += 1
        counts[min(max(steps, 6), 48) - 6] += 1
    # From k, the steps have the generating function z times the product of (j - 1) / (j - z) for j
    # from 2 to k; past 10,000 the product grows as k^(z - 1). Roots of unity invert it.
    z = np.exp(2j * np.pi * np.arange(128) / 128)
    j = np.arange(2, 10_001)[:, None]
    tail = ((2**31 - 1) / 10_000) ** (z - 1)
    law = np.fft.fft(z * ((j - 1) / (j - z)).prod(0) * tail).real / 128
    return pearson(counts, 100_000 * np.r_[law[:7].sum(), law[7:48], law[48:].sum()])


check("serial", [serial(2, 6), serial(3, 4), serial(4, 3)], 1e-12)
samples = words[: 100 * 2**14].reshape(100, -1)
check("runs-up", [runs_up(sample[1:] > sample[:-1]) for sample in samples], 1e-7)
values = (signed[:200_000] * float(np.float32(2.328306e-10))).astype("f4").reshape(2, 10, -1)
check(
    "runs-diehard",
    [anderson_darling_of_runs(way) for group in np.diff(values) > 0 for way in (group, ~group)],
    1e-6,
)
check("min-distance", [least_squared_distance(s) for s in signed[:1_600_000].reshape(100, -1)], 1e-12)
check("squeeze", [squeeze()], 1e-2)
