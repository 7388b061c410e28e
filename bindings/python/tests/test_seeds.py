"""NumPy's kinds of seed, and reseeding its global bit generator."""

import json
import logging
import pickle
import random

import numpy as np
import pytest
from numpy.random import SeedSequence

from leapstream import BitGenerator, generate


@pytest.fixture
def set_global():
    before = np.random.get_bit_generator()
    yield np.random.set_bit_generator
    np.random.set_bit_generator(before)


@pytest.mark.parametrize("seed", [42, np.uint8(42), np.array(42), [42], np.array([42])])
def test_a_seed_may_stand_first(seed):
    assert BitGenerator(seed).state == BitGenerator("mrg32k3a", seed=42).state
    assert BitGenerator(seed, stream=3).state == BitGenerator("mrg32k3a", seed=42, stream=3).state


@pytest.mark.parametrize("sequence", [SeedSequence(42), SeedSequence(42).spawn(2)[1]])
def test_generate_and_a_bit_generator_take_a_seed_sequence_alike(sequence):
    assert (
        generate("mt19937", 3, seed=sequence).tolist() == BitGenerator("mt19937", seed=sequence).random_raw(3).tolist()
    )


def test_children_whose_old_seeds_agreed_have_states_of_their_own():
    children = [SeedSequence(42, spawn_key=(key,)) for key in (62186, 78388)]
    assert len({BitGenerator("mt19937", seed=child).random_raw() for child in children}) == 2
    # The changelog's step gives the seed of the release before, and so its numbers.
    for child in children:
        words = enumerate(child.generate_state(256, np.uint64).tolist())
        seed = next(w >> i // 4 for i, w in words if w >> i // 4 < 2**32)
        assert BitGenerator("mt19937", seed=seed).random_raw() == 1382908681


@pytest.mark.parametrize(("name", "seed"), [("lfsr113", 0), ("minstd", -1), ("mt19937", 2**32 + 1)])
def test_a_seed_that_is_changed_draws_a_warning(name, seed):
    for call in (lambda: BitGenerator(name, seed=seed), lambda: generate(name, 1, seed=seed)):
        with pytest.warns(RuntimeWarning, match="seed"):
            call()


@pytest.mark.parametrize("name", ["mrg32k3a", "ns3", "randu", "ranmar", "coveyou", "wichmann-hill", "ultra"])
def test_spawned_seed_sequences_differ_and_suit_the_rule(name, caplog):
    caplog.set_level(logging.INFO)
    starts = {tuple(BitGenerator(name, seed=child).random_raw(4)) for child in SeedSequence(1).spawn(8)}
    assert len(starts) == 8
    assert not caplog.messages


@pytest.mark.parametrize("entropy", [[1, 2, 3], (0, 2**70), np.arange(4).reshape(2, 2), range(3), 2**64, [2**100]])
def test_what_the_rule_refuses_goes_through_a_seed_sequence(entropy):
    assert BitGenerator(entropy).state == BitGenerator(SeedSequence(entropy)).state
    assert BitGenerator("mt19937", seed=entropy).state == BitGenerator("mt19937", seed=SeedSequence(entropy)).state


def test_a_list_that_the_rule_takes_is_the_rules():
    assert BitGenerator("pcg32", seed=[42, 54]).random_raw() == 0xA15C02B7


def test_a_seed_that_looks_like_a_state_draws_a_warning(caplog):
    BitGenerator(seed=[12345] * 5)
    assert not caplog.messages
    BitGenerator(seed=[12345] * 6)
    assert "state= takes raw words" in caplog.text


@pytest.mark.parametrize(
    ("first", "options", "words"),
    [
        (-1, {}, "not from 0"),
        (1.5, {}, "1.5"),
        ([1, -2], {}, "one number"),
        ([], {}, "not a number"),
        (42, {"state": 1}, "not both"),
        ("ns3", {"seed": 0}, "ns3"),
        ("mrg32k3b", {"seed": SeedSequence(1)}, "mrg32k3a"),
        ("mrg32k3b", {"seed": [1, 2]}, "mrg32k3a"),
    ],
)
def test_wrong_seeds(first, options, words):
    with pytest.raises(ValueError, match=words):
        BitGenerator(first, **options)


def test_none_in_first_place_is_entropy_that_is_told(caplog):
    state = BitGenerator(None).state
    assert BitGenerator(int(caplog.messages[0].split()[-1])).state == state
    assert BitGenerator(None).state != state


def test_entropy_is_taken_as_numpy_takes_it_unless_a_stream_is_named():
    def is_fixed(*args, **options):
        return BitGenerator(*args, **options).state == BitGenerator(*args, **options).state

    assert not (is_fixed() or is_fixed(seed=None) or is_fixed("mt19937", seed=None))
    assert is_fixed("mrg32k3a") and is_fixed(stream=0) and is_fixed("mt19937", seed=None, stream=3)


@pytest.mark.parametrize("seed", [1, 42, [1, 2, 3], SeedSequence(5)])
@pytest.mark.parametrize(
    ("name", "options"),
    [("mrg32k3a", {}), ("mrg32k3a", {"stream": 3, "substream": 2}), ("minstd", {"stream": 1, "spacing": 1000})],
)
def test_numpys_seed_changes_the_seed_alone(set_global, name, options, seed):
    set_global(BitGenerator(name, seed=9, **options))
    np.random.random(3)
    np.random.seed(seed)
    assert np.random.get_bit_generator().state == BitGenerator(name, seed=seed, **options).state


def test_a_reseeded_twister_is_numpys(set_global):
    set_global(BitGenerator("mt19937"))
    # An odd count leaves a spare normal behind.
    for _ in range(2):
        np.random.seed(42)
        assert np.random.normal(size=3).tolist() == np.random.RandomState(42).normal(size=3).tolist()


def test_a_reseeded_child_keeps_its_share(set_global):
    set_global(BitGenerator().spawn(2)[1])
    np.random.seed(42)
    assert np.random.get_bit_generator().state == BitGenerator(42).spawn(2)[1].state


def test_numpys_seed_without_one_takes_entropy(set_global, caplog):
    set_global(BitGenerator("ranmar"))
    np.random.seed()
    (message,) = caplog.messages
    assert np.random.get_bit_generator().state == BitGenerator("ranmar", seed=int(message.split()[-1])).state


def test_a_refused_seed_changes_nothing(set_global):
    set_global(BitGenerator("ns3"))
    with pytest.raises(ValueError, match="ns3"):
        np.random.seed(0)
    assert np.random.get_bit_generator().state == BitGenerator("ns3").state


def test_the_global_state_is_saved_and_restored_whole(set_global):
    set_global(BitGenerator(42))
    unused = np.random.get_state(legacy=False)
    first = np.random.normal()
    used = np.random.get_state(legacy=False)
    following = np.random.normal(size=3).tolist()
    set_global(BitGenerator("minstd", stream=1))
    np.random.set_state(unused)
    assert np.random.normal() == first
    np.random.set_state(used)
    assert np.random.normal(size=3).tolist() == following


def test_other_assignments_of_a_seeded_state_replace_the_generator(set_global):
    expected = BitGenerator(seed=42).state
    set_global(BitGenerator("minstd"))
    other = BitGenerator("minstd")
    other.state = BitGenerator(42).state
    assert other.state == expected
    for state in (
        np.random.RandomState(BitGenerator(42)).get_state(legacy=False),
        json.loads(json.dumps(BitGenerator(42).state)),
        pickle.loads(pickle.dumps(BitGenerator(42).state)),
    ):
        set_global(BitGenerator("minstd"))
        np.random.set_state(state)
        assert np.random.get_bit_generator().state == expected


@pytest.mark.parametrize(
    "sequence",
    [SeedSequence(0), SeedSequence([1, 2**40]).spawn(2)[1], SeedSequence(2**200).spawn(1)[0].spawn(3)[2]],
)
@pytest.mark.parametrize(("name", "kind"), [("NumPy", np.random.PCG64), ("pcg64dxsm", np.random.PCG64DXSM)])
def test_numpys_own_generators_take_a_seed_sequence_as_numpy_does(sequence, name, kind):
    expected = np.random.Generator(kind(sequence)).random(9).tolist()
    assert generate(name, 9, seed=sequence, emit="native").tolist() == expected
    assert np.random.Generator(BitGenerator(name, seed=sequence)).random(9).tolist() == expected


def test_a_state_may_be_that_of_python_or_numpy():
    source = random.Random(7)
    source.random()
    assert generate("python", 1, state=source.getstate(), emit="native")[0] == source.random()
    legacy = np.random.RandomState(7)
    assert generate("mt19937", 1, state=legacy.get_state(), emit="native")[0] == legacy.random()
    for name, bits in [("numpy", np.random.PCG64(7)), ("mt19937", np.random.MT19937(7))]:
        assert BitGenerator(name, state=bits.state).random_raw(9).tolist() == bits.random_raw(9).tolist()
    with pytest.raises(ValueError, match="which is the generator pcg64"):
        BitGenerator("pcg64dxsm", state=np.random.PCG64(7).state)
