"""SciPy over a `BitGenerator`. It spawns through the seed sequence, behind the bit generator's back."""

import copy
import pickle

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.stats import qmc

from leapstream import BitGenerator, generate

FIRST_CHILD = 3 * 2**125


def test_a_distribution_draws_from_the_stream():
    draws = stats.uniform.rvs(size=5, random_state=np.random.Generator(BitGenerator(7)))
    assert draws.tolist() == generate("mrg32k3a", 5, seed=7, emit="f64").tolist()


@pytest.mark.parametrize("engine", [qmc.Sobol, qmc.Halton, qmc.LatinHypercube, qmc.PoissonDisk])
def test_each_engine_gets_a_child_of_its_own(engine):
    parent = BitGenerator("philox4x32").advance(1000)
    first, second = (engine(2, rng=np.random.Generator(parent)) for _ in range(2))
    points = first.random(8).tolist()
    assert second.random(8).tolist() != points
    assert engine(2, rng=BitGenerator("philox4x32")).random(8).tolist() == points
    assert first.reset().random(8).tolist() == points
    assert parent.state["children"] == 2
    assert parent.position == 1000


def test_quadrature_spawns_from_a_child():
    engine = qmc.Sobol(1, rng=BitGenerator())
    assert integrate.qmc_quad(lambda x: x[0] ** 2, [0], [1], qrng=engine).integral == pytest.approx(1 / 3, abs=1e-3)


def advanced():
    return BitGenerator().advance(FIRST_CHILD)


def drawn_past_the_middle():
    parent = BitGenerator().advance(2**126 - 1)
    parent.random_raw(2)
    return parent


def back_from_a_childs_numbers():
    parent = advanced()
    parent.random_raw()
    return parent.advance(-FIRST_CHILD)


def assigned():
    parent = BitGenerator()
    parent.state = advanced().state
    return parent


@pytest.mark.parametrize("make", [advanced, drawn_past_the_middle, back_from_a_childs_numbers, assigned])
def test_a_parent_that_has_left_its_half_has_no_children(make):
    parent = make()
    before = parent.state
    for bits in (parent, pickle.loads(pickle.dumps(parent))):
        with pytest.raises(ValueError, match="left its first half"):
            qmc.Sobol(2, rng=np.random.Generator(bits))
    for spawner in (parent, copy.copy(parent.seed_seq), pickle.loads(pickle.dumps(parent.seed_seq))):
        with pytest.raises(ValueError, match="left its first half"):
            spawner.spawn(1)
    assert parent.state == before
    assert not parent.overran


def test_a_parent_that_came_back_without_drawing_has_children():
    assert advanced().advance(-FIRST_CHILD).spawn(1)[0].position == FIRST_CHILD


def test_a_parent_never_reaches_scipys_child():
    parent = BitGenerator()
    qmc.Sobol(2, rng=parent)
    with pytest.raises(ValueError, match="0 values left"):
        parent.advance(FIRST_CHILD).random_raw()
