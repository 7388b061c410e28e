"""What releases have stored still opens. Each wrote its samples, and in next.json the draws that followed."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from leapstream import BitGenerator

STORED = Path(__file__).parent / "stored-v1"
NEXT = json.loads((STORED / "next.json").read_text())


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


def assert_goes_on(bit_generator, expected):
    rng = np.random.Generator(bit_generator)
    assert rng.integers(0, 2**32, size=3, dtype=np.uint32).tolist() == expected["words"]
    assert rng.random(2).tolist() == expected["doubles"]


@pytest.mark.parametrize("name", ["parent", "child", "twister"])
def test_a_pickled_bit_generator_draws_and_spawns_as_it_would_have(name):
    bit_generator = unpickled(name)
    assert_goes_on(bit_generator, NEXT[name])
    assert bit_generator.spawn(1)[0].random_raw() == NEXT[name]["next_child"]


def test_a_pickled_generator_goes_on():
    assert_goes_on(unpickled("generator").bit_generator, NEXT["generator"])


def test_a_pickled_seed_sequence_opens_its_share():
    assert BitGenerator(unpickled("seed-sequence")).random_raw() == NEXT["seed-sequence"]["first"]


def test_a_state_is_restored_and_saved_again_whole():
    state = json.loads((STORED / "state.json").read_text())
    bit_generator = BitGenerator()
    bit_generator.state = state
    again = bit_generator.state
    assert again | {"state": {key: again["state"][key] for key in state["state"]}} == state
    assert_goes_on(bit_generator, NEXT["parent"])
