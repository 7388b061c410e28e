"""`BitGenerator` under NumPy: its draws, its state, and `spawn`."""

import copy
import itertools
import json
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from leapstream import BitGenerator, generate

GENERATORS = ["mrg32k3a", "minstd", "mt19937", "eicg61", "pcg32", "wichmann-hill"]


def rng(*args, **options):
    return np.random.Generator(BitGenerator(*args, **options))


@pytest.mark.parametrize(
    ("name", "emit"),
    list(zip(GENERATORS, ["f64", "f53", "f53", "f64", "f53", "f64"], strict=True)),
)
def test_draws_are_the_streams_items(name, emit):
    def items(emit):
        return generate(name, 1000, seed=7, stream=3, emit=emit).tolist()

    assert rng(name, seed=7, stream=3).random(1000).tolist() == items(emit)
    assert rng(name, seed=7, stream=3).integers(2**32, size=1000, dtype=np.uint32).tolist() == items("packed")
    assert BitGenerator(name, seed=7, stream=3).random_raw(1000).tolist() == items("raw")


def test_mt19937_is_numpys():
    theirs, ours = np.random.RandomState(42), np.random.RandomState(BitGenerator("mt19937", seed=42))
    assert rng("mt19937", seed=42).random(999).tolist() == np.random.RandomState(42).random(999).tolist()
    assert ours.normal(size=999).tolist() == theirs.normal(size=999).tolist()
    assert ours.randint(2**62, size=999).tolist() == theirs.randint(2**62, size=999).tolist()
    assert pickle.loads(pickle.dumps(ours)).normal(size=9).tolist() == theirs.normal(size=9).tolist()


def test_streams_and_substreams_are_those_of_rngstreams():
    assert rng("mrg32k3a", stream=1).random() == 0.7595818622487196
    assert BitGenerator("mrg32k3a", substream=1).random_raw() == 341016048


def test_advance():
    bits = BitGenerator("minstd")
    assert bits.advance(9999).random_raw() == 1043618065
    assert bits.position == 10_000
    assert bits.advance("-1e4").random_raw() == 16807
    assert repr(bits) == "<leapstream.BitGenerator 'minstd', stream 0, position 1>"


@pytest.mark.parametrize("options", [{}, {"stream": 0, "allow_overlap": True}])
def test_a_sequence_or_an_overlapping_stream_runs_on_and_says_so(options):
    bits = BitGenerator("lcgrand", **options)
    bits.random_raw(100_000)
    assert not bits.overran
    assert bits.random_raw() == BitGenerator("lcgrand", stream=1).random_raw()
    assert bits.advance(-100).overran
    assert copy.deepcopy(bits).overran


@pytest.mark.parametrize(
    "draw",
    [
        lambda bits: np.random.Generator(bits).random(10**6),
        lambda bits: np.random.Generator(bits).normal(size=10**6),
        lambda bits: np.random.Generator(bits).integers(10, size=10**6),
        lambda bits: np.random.Generator(bits).permutation(10**6),
        lambda bits: np.random.Generator(bits).dirichlet([1, 2], 10**6),
        lambda bits: np.random.RandomState(bits).gamma(2, size=10**6),
        lambda bits: bits.random_raw(10**6),
    ],
)
def test_a_draw_past_the_end_raises(draw):
    bits = BitGenerator("minstd", stream=0)
    with pytest.raises(ValueError, match="allow_overlap=True"):
        draw(bits)
    assert not bits.overran


def test_a_foreign_draw_past_the_end_stops_the_process():
    script = (
        "from leapstream import BitGenerator; bits = BitGenerator('vax', stream=0, spacing=1); calls = bits.ctypes\n"
        "for _ in range(2): print(calls.next_uint32(calls.state), flush=True)"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stdout) == (2, "69070\n")
    assert "0 values left" in ended.stderr


@pytest.mark.parametrize("options", [{}, {"allow_overlap": True}])
def test_a_recording_ends(tmp_path, options):
    generate("mt19937", 1000).astype("<u4").tofile(tmp_path / "noise.bin")
    source = rng(f"file:{tmp_path}/noise.bin", **options)
    assert source.integers(2**32, size=1000, dtype=np.uint32).tolist() == generate("mt19937", 1000).tolist()
    with pytest.raises(ValueError, match="holds 1000 words"):
        source.integers(10, size=100)


@pytest.mark.parametrize(("name", "stream"), [("pcg32", 2**18), ("pcg64", 1 << 32), ("eicg:m=2^31-1,a=1,b=0", 2)])
def test_related_streams_are_refused(name, stream):
    with pytest.raises(ValueError, match="related"):
        BitGenerator(name, stream=stream)
    allowed = BitGenerator(name, stream=stream, allow_overlap=True)
    assert allowed.random_raw() == generate(name, 1, stream=stream, emit="raw", allow_overlap=True)


def test_ns3_is_at_its_default_run():
    assert BitGenerator("ns3").random_raw() == BitGenerator("ns3", substream=1).random_raw()
    assert BitGenerator("ns3").random_raw() != BitGenerator("ns3", substream=0).random_raw()


def test_a_restored_parent_spawns_no_child_again():
    parent = BitGenerator("mrg32k3a")
    state = parent.state
    (first,) = parent.spawn(1)
    parent.state = state
    assert parent.spawn(1)[0].position != first.position


@pytest.mark.parametrize("name", GENERATORS)
def test_state_and_pickles_keep_the_place(name):
    source = rng(name, seed=5, stream=2)
    source.integers(2**32, size=3, dtype=np.uint32)
    state, pickled = json.dumps(source.bit_generator.state), pickle.dumps(source)
    expected = source.normal(size=100).tolist()
    assert pickle.loads(pickled).normal(size=100).tolist() == expected
    for target in (source, rng("vax")):
        target.bit_generator.state = json.loads(state)
        assert target.normal(size=100).tolist() == expected


def test_a_state_of_version_1_is_read():
    stream = {
        "version": 1,
        "generator": "minstd",
        "start": ["1"],
        "spacing": "648055",
        "stream": "0",
        "substream": "0",
        "position": "1",
        "state": ["16807"],
        "spare_bits": "",
        "antithetic": False,
        "overran": False,
    }
    share = {"start": "0", "end": "648055"}
    state = {"bit_generator": "leapstream", "version": 1, "state": stream, "share": share, "children": 0}
    bits = BitGenerator()
    bits.state = state
    for wrong in (
        np.random.PCG64().state,
        5,
        state | {"version": 2},
        state | {"state": stream | {"state": ["2"]}},
    ):
        with pytest.raises(ValueError, match="state"):
            bits.state = wrong
    assert bits.random_raw() == 282475249


def replicate(generator):
    # Large enough for threads, which must work in a forked child too.
    return generator.exponential(size=1000).sum(), int(generate("vax", 10**6, threads=2)[-1])


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_process_pool_gives_the_serial_results(method):
    def generators():
        return [rng("mrg32k3a", stream=k) for k in range(4)] + rng("mrg32k3a", stream=4).spawn(3)

    expected = list(map(replicate, generators()))
    with ProcessPoolExecutor(3, multiprocessing.get_context(method)) as pool:
        assert list(pool.map(replicate, generators())) == expected
    assert len(set(expected)) == 7


def test_threads_share_one_sequence():
    shared = rng("mrg32k3a")
    with ThreadPoolExecutor(4) as pool:
        draws = list(pool.map(lambda _: (shared.random(10_000), shared.bit_generator.state)[0], range(40)))
    assert sorted(np.concatenate(draws)) == sorted(generate("mrg32k3a", 400_000, emit="f64"))


def test_children_lie_where_the_rule_says():
    parent = BitGenerator("mrg32k3a", stream=5)
    children = parent.spawn(2) + pickle.loads(pickle.dumps(parent)).spawn(1)
    assert [child.position for child in children] == [2**126 + 2**126 // n for n in (2, 3, 4)]
    for child in children:
        assert generate("mrg32k3a", 1, stream=5, skip=child.position, emit="raw") == child.random_raw()
    assert BitGenerator("mrg32k3a", substream=3).spawn(1)[0].position == 3 * 2**76 + 2**75 + 2**74


def test_no_descendants_meet():
    family = generation = [BitGenerator("mrg32k3a", spacing=2**60 + 12345)]
    for _ in range(3):
        generation = [child for parent in generation for child in parent.spawn(2) + parent.spawn(3)]
        family = family + generation
    owned = sorted((bits.position, bits.seed_seq.own_end) for bits in family)
    assert len(owned) == 156 and owned[-1][1] <= 2**60 + 12345
    assert all(start + 2**24 <= end <= following for (start, end), (following, _) in itertools.pairwise(owned))


def test_a_parent_never_reaches_its_children():
    parent = BitGenerator("mrg32k3a")
    parent.spawn(1)
    parent.advance(2**126 - 1).random_raw()
    with pytest.raises(ValueError, match="0 values left"):
        parent.random_raw()


def test_spawn_fails_where_there_is_no_room():
    deep = BitGenerator("mrg32k3a")
    for _ in range(51):
        (deep,) = deep.spawn(1)
    for bits in (deep, BitGenerator("minstd"), BitGenerator("mrg32k3a").advance(2**126 + 1)):
        with pytest.raises(ValueError, match="no room"):
            bits.spawn(1)
    with pytest.raises(ValueError, match="no room"):
        BitGenerator("mrg32k3a").spawn(2**60)


def test_spawning_through_the_seed_sequence():
    parent = BitGenerator("pcg32")
    first, second = parent.seed_seq.spawn(2)
    children = [BitGenerator(first), BitGenerator(seed=second), *parent.spawn(1)]
    assert [child.state for child in children] == [child.state for child in BitGenerator("pcg32").spawn(3)]


def test_a_share_takes_no_other_generator_or_place():
    (share,) = BitGenerator("pcg32").seed_seq.spawn(1)
    with pytest.raises(ValueError, match="takes no others"):
        BitGenerator("mrg32k3a", seed=share)
    with pytest.raises(ValueError, match="takes no others"):
        BitGenerator(share, stream=1)
    with pytest.raises(ValueError, match="cannot seed another kind"):
        np.random.default_rng(share)


@pytest.mark.parametrize("name", GENERATORS)
def test_jumped_is_streams_on_at_the_same_position(name):
    bits = BitGenerator(name, seed=7, stream=2)
    assert bits.jumped().state == BitGenerator(name, seed=7, stream=3).state
    bits.random_raw(5)
    before = bits.state
    assert bits.jumped(3).random_raw(9).tolist() == generate(name, 9, seed=7, stream=5, skip=5, emit="raw").tolist()
    assert bits.jumped(0).state == before
    assert bits.state == before


def test_jumped_keeps_the_spacing_the_share_and_the_mirror():
    assert BitGenerator("minstd", spacing=3333).jumped(3).random_raw() == 1043618065
    assert BitGenerator(substream=2).jumped(np.int64(4)).state == BitGenerator(stream=4, substream=2).state
    parent = BitGenerator("mrg32k3a")
    assert parent.spawn(1)[0].jumped().state == BitGenerator(stream=1).spawn(1)[0].state
    assert parent.jumped().state == BitGenerator(stream=1).state
    assert parent.jumped(0).spawn(1)[0].state == parent.spawn(1)[0].state
    state = parent.state
    state["state"]["antithetic"] = True
    parent.state = state
    assert np.random.Generator(parent.jumped()).random() == 1 - 0.7595818622487196


def test_jumped_stops_at_the_last_stream():
    assert BitGenerator("lcgrand").jumped(21_474).state == BitGenerator("lcgrand", stream=21_474).state
    with pytest.raises(ValueError, match="has no stream 21475"):
        BitGenerator("lcgrand").jumped(21_475)
    with pytest.raises(ValueError, match="0 or more"):
        BitGenerator(stream=1).jumped(-1)
    (child,) = BitGenerator(spacing=2**190).spawn(1)
    with pytest.raises(ValueError, match="has no stream 2"):
        child.jumped(2)
    (child,) = BitGenerator(spacing=3 * 2**189).spawn(1)
    with pytest.raises(ValueError, match="ends before"):
        child.jumped()


@pytest.mark.parametrize("interface", ["ctypes", "cffi"])
def test_foreign_calls_read_the_one_sequence(interface):
    bits = BitGenerator("mt19937")
    calls = getattr(bits, interface)
    assert calls.next_uint32(calls.state) == 3499211612
    assert calls.next_uint64(calls.state) == 581869302 << 32 | 3890346734
    assert bits.random_raw() == 3586334585
    bits.state = BitGenerator("mrg32k3a").state
    assert calls.next_double(calls.state) == 0.12701112204657714


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_goes_its_own_way(duplicate):
    bits = BitGenerator(42)
    twin = duplicate(bits)
    assert twin.random_raw(3).tolist() == bits.random_raw(3).tolist()
    assert twin.spawn(1)[0].state == bits.spawn(1)[0].state


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("mrg32k3b", {}, "mrg32k3a"),
        (42, {"seed": 1}, "a name"),
        ("lcgrand", {"stream": 30_000}, "has no stream 30000"),
        ("minstd", {"stream": -1}, "stream: "),
        ("minstd", {"substream": 1}, "no substreams"),
        ("minstd", {"spacing": 0}, "spacing"),
    ],
)
def test_wrong_arguments(name, options, words):
    with pytest.raises(ValueError, match=words):
        BitGenerator(name, **options)


@pytest.mark.parametrize("line", (Path(__file__).parents[3] / "tests/data/stream-ends.jsonl").read_text().splitlines())
def test_a_stream_ends_where_the_program_ends_it(line):
    case = json.loads(line)
    options = {key: case[key] for key in ("stream", "substream", "spacing") if key in case}
    opened = BitGenerator(case["generator"], **options).advance(int(case["own"]) - 2)
    for bit_generator in (copy.deepcopy(opened), opened):
        bit_generator.random_raw(2)
        with pytest.raises(ValueError, match="0 values left"):
            bit_generator.random_raw()


@pytest.mark.parametrize(
    "dist",
    [
        "gamma:shape=2.5",
        "poisson:mean=30",
        "normal:type=f32",
        "integer:low=-3,high=3",
        "integer:low=0,high=3e9",
        "bernoulli:p=1e-9",
    ],
)
def test_samples_are_the_variates_of_generate(dist):
    expected = generate("mrg32k3a", 13, stream=2, dist=dist)
    bits = BitGenerator("mrg32k3a", stream=2)
    first = bits.sample(dist)
    assert first == expected[0] and type(first) is type(expected[0].item())
    assert bits.sample(dist, 0).size == 0
    np.testing.assert_array_equal(bits.sample(dist, (3, 4)), expected[1:].reshape(3, 4), strict=True)


def test_a_sample_that_is_refused_draws_nothing():
    bits = BitGenerator("lcgrand", stream=0)
    for dist, size, cause in [("gamma:shape=0", None, "gamma needs shape"), ("t:df=3", 100_001, "100000 values left")]:
        with pytest.raises(ValueError, match=cause):
            bits.sample(dist, size)
    assert bits.position == 0


def test_substreams_can_be_walked():
    def first(substream):
        return generate("mrg32k3a", 1, stream=4, substream=substream, emit="raw")[0]

    bits = BitGenerator("mrg32k3a", stream=4)
    assert [bits.next_substream().random_raw(), bits.next_substream().random_raw()] == [first(1), first(2)]
    assert (bits.reset_substream().random_raw(), bits.substream) == (first(2), 2)
    bits.substream = 9
    assert pickle.loads(pickle.dumps(bits)).random_raw() == first(9)
    [child] = bits.spawn(1)
    with pytest.raises(ValueError, match="spawned"):
        child.next_substream()
    bits.next_substream().substream = 9
    assert bits.spawn(1)[0].position != child.position
    with pytest.raises(ValueError, match="substream"):
        BitGenerator("philox", stream=0).next_substream()


def test_an_antithetic_generator_stays_so():
    plain, mirrored = (BitGenerator("mrg32k3a", stream=1, antithetic=flag) for flag in (False, True))
    for derive in (
        copy.copy,
        lambda bits: bits.jumped(),
        lambda bits: bits.spawn(1)[0],
        lambda bits: bits.next_substream(),
    ):
        first, second = (np.random.Generator(derive(bits)).random(5) for bits in (plain, mirrored))
        np.testing.assert_allclose(first + second, 1, atol=1e-9)
    mirrored.antithetic = False
    assert mirrored.sample("normal") == plain.sample("normal")


def test_a_long_sample_draws_all_or_nothing():
    bits = BitGenerator("philox", stream=0, spacing=1_000_001)
    with pytest.raises(ValueError, match="values left"):
        bits.sample("normal", 1_000_002)
    np.testing.assert_array_equal(bits.sample("normal", 999_999), generate("philox", 999_999, dist="normal"))
    assert bits.position == 999_999
