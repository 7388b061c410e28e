"""Dask's random arrays over a `BitGenerator`."""

import dask.array as da
import numpy as np
import pytest
from dask.base import tokenize

from leapstream import BitGenerator


def children(name, count):
    return [np.random.Generator(child) for child in BitGenerator(name, seed=7, stream=2).spawn(count)]


@pytest.mark.parametrize(
    ("name", "scheduler"),
    [("mrg32k3a", "synchronous"), ("mrg32k3a", "threads"), ("mt19937", "threads"), ("philox4x32", "processes")],
)
def test_chunks_are_the_children(name, scheduler):
    rng = da.random.default_rng(BitGenerator(name, seed=7, stream=2))
    arrays = [rng.random(10, chunks=5), rng.normal(size=5), rng.choice(10**9, size=10, chunks=5)]
    drawn = np.concatenate(da.compute(*arrays, scheduler=scheduler, num_workers=2)).tolist()
    first, second, third, *rest = children(name, 5)
    expected = [first.random(5), second.random(5), third.normal(size=5), *(child.choice(10**9, 5) for child in rest)]
    assert drawn == np.concatenate(expected).tolist()
    assert len(set(drawn)) == 25


def test_an_array_is_the_same_each_time():
    array = da.random.default_rng(BitGenerator()).integers(2**62, size=(4, 4), chunks=2)
    assert array.compute().tolist() == array.compute().tolist()


def test_a_permutation_is_numpys():
    ours = da.random.default_rng(BitGenerator(7)).permutation(20)
    assert ours.compute().tolist() == np.random.Generator(BitGenerator(7)).permutation(20).tolist()


def test_tokens_tell_generators_apart():
    def name(*args, **options):
        return da.random.default_rng(BitGenerator(*args, **options)).random(4, chunks=2).name

    assert name(1) == name(seed=1)
    assert len({name(), name(1), name(stream=1), name("philox4x32")}) == 4
    assert tokenize(BitGenerator()) != tokenize(BitGenerator().advance(1))


def test_a_stream_without_room_for_chunks_is_refused():
    with pytest.raises(ValueError, match="no room to spawn"):
        da.random.default_rng(BitGenerator("minstd")).random(4, chunks=2)
