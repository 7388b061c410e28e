"""`sobol` against SciPy's."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import qmc

import leapstream


def points(generator, dimensions, count, **keywords):
    return leapstream.generate(generator, count, streams=dimensions, layout="interleaved", emit="f64", **keywords)


def test_all_dimensions_are_scipys():
    theirs = qmc.Sobol(21201, scramble=False, bits=32)
    np.testing.assert_array_equal(points("sobol:scramble=no", 21201, 256), theirs.random(256))
    # Point 2^(k+1) - 1 is direction number k alone, and SciPy would step there.
    directions = leapstream.at("sobol:scramble=no", np.arange(21201)[:, None], 2 ** np.arange(1, 33) - 1)
    np.testing.assert_array_equal(directions, theirs._sv)


@pytest.mark.parametrize("dimensions", [2, 8])
def test_a_smooth_function_is_integrated_as_well_as_by_scipys_points(dimensions):
    def error(sample):
        weights = 1 / np.arange(1, dimensions + 1)
        return np.exp(sample @ weights).mean() - np.prod(np.expm1(weights) / weights)

    ours = np.array([error(points("sobol", dimensions, 4096, seed=seed)) for seed in range(400)])
    theirs = np.array([error(qmc.Sobol(dimensions, rng=seed).random(4096)) for seed in range(400)])
    # Owen's scrambling has the variance of SciPy's, whose errors have heavy tails and so are often underestimated.
    assert ours.std() < 2 * theirs.std()
    assert abs(ours.mean()) < 4 * ours.std() / np.sqrt(ours.size)


def test_single_draws_and_tests_are_refused():
    with pytest.raises(ValueError, match="coordinates of a point"):
        leapstream.BitGenerator("sobol")
    with pytest.raises(ValueError, match="not meant to look random"):
        leapstream.test("sobol")


def test_the_asian_option_has_one_price_and_a_far_smaller_error(tmp_path):
    example = Path(__file__).parents[3] / "examples/asian_option.py"
    printed = subprocess.check_output([sys.executable, example, tmp_path / "errors.png"], text=True)
    random_price, random_error, price, error = map(float, re.findall(r"\d+\.\d+", printed))
    assert abs(price - random_price) < 4 * random_error and error < random_error / 30
    assert (tmp_path / "errors.png").read_bytes().startswith(b"\x89PNG")
