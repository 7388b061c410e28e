"""Prices an Asian call with random paths and with Sobol's points, and plots the error against their number.

python examples/asian_option.py errors.png
"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import leapstream

SPOT, STRIKE, RATE, VOLATILITY = 100, 100, 0.05, 0.2
TIMES = np.arange(1, 33) / 32
POINTS = 2 ** np.arange(6, 16)
REPLICATIONS = 16

# The first dimensions are the most even, so they get the principal components of a path, the largest first.
variances, components = np.linalg.eigh(np.minimum.outer(TIMES, TIMES))
TO_PATH = (components * np.sqrt(variances))[:, ::-1]


def prices(generator: str, seed: int) -> NDArray[np.float64]:
    """The estimate from each number of points. A stream is a dimension, and a position is a path."""
    normals = leapstream.generate(generator, POINTS[-1], streams=TIMES.size, seed=seed, dist="normal")
    paths = SPOT * np.exp((RATE - VOLATILITY**2 / 2) * TIMES[:, None] + VOLATILITY * TO_PATH @ normals)
    payoffs = np.exp(-RATE) * np.maximum(paths.mean(axis=0) - STRIKE, 0)
    return np.cumsum(payoffs)[POINTS - 1] / POINTS


figure = Figure(layout="constrained")
axes = figure.add_subplot(xlabel="paths", ylabel="standard error of one run", title="An Asian call on 32 dates")
for generator in ("philox", "sobol"):
    # Each seed is another scrambling, so the runs are independent, and their spread is an error bar.
    runs = np.array([prices(generator, seed) for seed in range(REPLICATIONS)])
    errors = runs.std(axis=0, ddof=1)
    print(f"{generator}: {runs[:, -1].mean():.5f} +- {errors[-1] / np.sqrt(REPLICATIONS):.5f}")
    axes.loglog(POINTS, errors, "o-", label=generator)
axes.legend()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "errors.png")
