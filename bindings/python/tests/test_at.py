"""`at` and `inline` against `generate`, and varying parameters against SciPy."""

import numba
import numpy as np
import pytest
from scipy import stats

import leapstream
from leapstream import inline

RNG = np.random.default_rng(1)
STREAMS, POSITIONS = RNG.integers(50, size=9000), RNG.integers(200, size=9000)


@pytest.mark.parametrize("generator", ["philox", "mrg32k3a", "pcg64dxsm", "eicg61", "ns3", "minstd"])
@pytest.mark.parametrize("form", [{}, {"emit": "f53"}, {"dtype": np.float32}, {"dist": "poisson", "mean": 4}])
def test_each_item_is_that_of_generate(generator, form):
    table = leapstream.generate(generator, 200, streams=50, seed=7, **form)
    found = leapstream.at(generator, STREAMS, POSITIONS, seed=7, **form)
    np.testing.assert_array_equal(found, table[STREAMS, POSITIONS], strict=True)


def test_addresses_and_parameters_broadcast():
    table = leapstream.generate("philox", 4, streams=3, dist="normal")
    found = leapstream.at("philox", np.arange(3)[:, None], range(4), dist="normal", scale=[[[1]], [[2]]])
    np.testing.assert_array_equal(found, [table, 2 * table], strict=True)
    assert leapstream.at("philox", 2, 3, dist="normal") == table[2, 3]
    assert leapstream.at("philox", [], 3, dist="poisson", mean=[]).shape == (0,)
    assert leapstream.at("philox", [2**64 - 1], 0) == leapstream.generate("philox", 1, stream=2**64 - 1)


def test_out_may_be_an_input():
    means = np.linspace(1, 2, 5000)
    expected = leapstream.at("philox", range(5000), 0, dist="normal", mean=means)
    np.testing.assert_array_equal(
        leapstream.at("philox", range(5000), 0, dist="normal", mean=means, out=means), expected
    )


def test_varying_variates_are_scipys_quantiles():
    def at(**form):
        return leapstream.at("philox", STREAMS, POSITIONS, **form)

    uniforms, sizes = at(emit="f64"), np.geomspace(0.01, 300, STREAMS.size)
    trials, chances = RNG.integers(1000, size=STREAMS.size), RNG.random(STREAMS.size)
    np.testing.assert_array_equal(at(dist="poisson", mean=sizes), stats.poisson.ppf(uniforms, sizes))
    np.testing.assert_array_equal(at(dist="binomial", n=trials, p=chances), stats.binom.ppf(uniforms, trials, chances))
    expected = stats.gamma.ppf(uniforms, sizes, scale=2)
    np.testing.assert_allclose(at(dist="gamma", shape=sizes, scale=2), expected, rtol=1e-10, atol=1e-300)


@pytest.mark.parametrize(
    ("arguments", "keywords", "words"),
    [
        (("philox", [1, -1], 0), {}, "index 1: a stream cannot be negative"),
        (("philox", 0, [0] * 3000 + [-2]), {}, "index 3000: a position cannot be negative"),
        (("philox", 0, [1, -1]), {"dist": "poisson", "mean": [1, 2]}, "index 1: a position cannot be negative"),
        (("philox", 0, [0.5]), {}, "whole numbers"),
        (("philox", 2**64, 0), {}, "whole numbers"),
        (("philox", [1, 2], [1, 2, 3]), {}, "broadcast"),
        (("philox", 0, 0), {"dist": "poisson", "mean": [1, 2, np.nan]}, "index 2"),
        (("philox", 0, 0), {"dist": "beta", "a": [1, 2], "b": 1}, "one set of parameters"),
        (("lcgrand", 0, [0, 10**5]), {"emit": "raw"}, "index 1: stream 0 of lcgrand has 100000 items"),
    ],
)
def test_refusals(arguments, keywords, words):
    with pytest.raises(ValueError, match=words):
        leapstream.at(*arguments, **keywords)


def test_numba_draws_inside_prange():
    @numba.njit(parallel=True, fastmath=True)
    def draws(agents):
        out = np.empty((agents, 13))
        for k in numba.prange(agents):
            word = inline.philox_u32(5, k, 9)
            out[k, :4] = np.array(
                [word, inline.uniform_f32(word), inline.normal_f32(word), inline.exponential_f32(word)]
            )
            out[k, 4:7] = np.array([inline.philox_f32(5, k, 9), inline.philox_f64(5, k, 9), inline.philox_f53(5, k, 9)])
            state = np.empty(6, np.uint32)
            inline.mrg32k3a_seed(state.ctypes, 5)
            inline.mrg32k3a_stream(state.ctypes, k)
            inline.mrg32k3a_jump(state.ctypes, 9)
            out[k, 7] = inline.mrg32k3a_raw(state.ctypes)
            out[k, 8] = inline.mrg32k3a_u32(state.ctypes)
            out[k, 9] = inline.mrg32k3a_f32(state.ctypes)
            out[k, 10] = inline.mrg32k3a_f64(state.ctypes)
            inline.mrg32k3a_default(state.ctypes)
            out[k, 11] = inline.mrg32k3a_raw(state.ctypes)
            inline.mrg32k3a_substream(state.ctypes, 3)
            out[k, 12] = inline.mrg32k3a_raw(state.ctypes)
        return out

    def at(generator, position, **form):
        return leapstream.at(generator, range(100), position, seed=5, **form)

    singles = [{"dist": name, "dtype": np.float32} for name in ("normal", "exponential")]
    forms = [{}, {"emit": "f32"}, *singles, {"emit": "f32"}, {"emit": "f64"}, {"emit": "f53"}]
    expected = [at("philox", 9, **form) for form in forms]
    expected += [at("mrg32k3a", 9 + step, emit=emit) for step, emit in enumerate(["raw", "scaled", "f32", "f64"])]
    expected += [leapstream.generate("mrg32k3a", 1, emit="raw", **place) for place in ({}, {"substream": 3, "skip": 1})]
    np.testing.assert_array_equal(draws(100).T, np.broadcast_arrays(*expected))
