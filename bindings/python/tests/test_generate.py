"""`generate` against known answers and the program."""

import array
import ctypes
import inspect
import io
import json
import logging
import re
import signal
import subprocess
import sys
import warnings
from multiprocessing.shared_memory import SharedMemory
from pathlib import Path

import numpy as np
import pytest

import leapstream

ROOT = Path(__file__).parents[3]
CASES = [
    json.loads(line)
    for name in ("core", "families")
    for line in (ROOT / f"tests/data/{name}.jsonl").read_text().splitlines()
]


def generate(args):
    """The call for a command line."""
    generator, *words = args.removeprefix("generate ").replace("--allow-overlap", "--allow_overlap 1").split()
    return leapstream.generate(generator, **{k[2:]: v for k, v in zip(words[::2], words[1::2], strict=True)})


def program(args):
    return subprocess.run(["leapstream", "generate", *args.split()], capture_output=True, check=False)


@pytest.mark.parametrize("case", [case for case in CASES if "items" in case], ids=lambda case: case["args"])
def test_known_answers(case):
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        items = generate(case["args"]).ravel()
    expected = np.array(case["items"], items.dtype).tolist()
    assert items.tolist() == (pytest.approx(expected, abs=case["tolerance"]) if "tolerance" in case else expected)


@pytest.mark.parametrize(
    "args",
    [
        "mrg32k3a --count 300001 --emit f64 --streams 8 --threads 3",
        "mrg32k3a --count 1000 --streams 5 --stream 2^60 --substream 3 --layout interleaved --emit f32",
        "mt19937 --seed 42 --count 1Mi --skip 10^12 --backend scalar",
        "mmix --count 99 --emit raw --leapfrog 7",
        "eicg61 --count 1k --dist normal:mean=3,sd=2",
        "pcg32 --seed 1,2 --count 1k --dist integer:low=-5,high=5",
        "minstd --count 0",
    ],
)
def test_arrays_are_the_programs(args):
    expected = np.load(io.BytesIO(program(f"{args} --format npy").stdout))
    np.testing.assert_array_equal(generate(args), expected, strict=True)


@pytest.mark.parametrize(
    "args",
    [
        "lcgrand --stream 3 --count 100001",
        "mrg32k3a --state 1,2,3 --count 1",
        "minstd --seed x --count 1",
        "minstd --count -1",
        "minstd --count 1.5",
        "minstd --count 1 --stream -1",
        "minstd --count 1 --threads 0",
        "minstd --count 1 --dist normal:sd=-1",
        "minstd --count 1 --shard 2/2",
        "minstd --count 1 --shard 0/2 --seed random",
    ],
)
def test_refusals_have_the_programs_words_but_name_keywords(args):
    with pytest.raises(ValueError) as refusal:
        generate(args)
    run = program(args)
    assert run.returncode == 2
    assert "--" not in str(refusal.value)
    assert bare(re.sub(r"^(count|stream|dist|shard): ", "", str(refusal.value))) in bare(run.stderr.decode())


def bare(message):
    """The words of a message, however it spells its options."""
    return " ".join(re.findall(r"[^\W_]+", message.replace("=True", "")))


def test_advice_is_spelled_as_a_caller_types_it():
    with pytest.raises(ValueError, match="another spacing may fit more, and allow_overlap=True lifts"):
        leapstream.generate("lcgrand", 100001, stream=3)
    with pytest.raises(ValueError, match=r"mrg32k3a.*leapstream\.generators\(\) shows"):
        leapstream.generate("mrg32k3b", 1)
    with pytest.raises(ValueError, match='leave out emit="raw"'):
        leapstream.generate("minstd", 1, emit="raw", dist="normal")


def test_every_option_of_a_request_is_a_keyword():
    keywords = inspect.signature(leapstream.generate).parameters
    assert set(leapstream._native.OPTIONS) - set(keywords) == {"format"}


def test_numbers_may_be_pythons_own():
    expected = generate("mrg32k3a --count 1000 --state 1,2,3,4,5,6 --skip 2^20000").tolist()
    for count, state in [(1e3, range(1, 7)), (np.int16(1000), np.arange(1, 7)), ("1k", (1, "2", 3, 4, 5, 6))]:
        assert leapstream.generate("mrg32k3a", count, state=state, skip=2**20000).tolist() == expected


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "give a count"),
        ({"count": 1, "size": 4}, "not both"),
        ({"count": 1, "seed": 1, "state": 1}, "not both"),
        ({"count": 1, "skip": 1e30}, "may have been rounded"),
        ({"count": True}, "count: 'True' is not a number"),
        ({"count": 1, "emit": "f46"}, "choose from scaled"),
        ({"count": 1, "backend": "scalar", "device": 0}, "device picks a GPU"),
        ({"size": "4KiB"}, "size is a shape"),
        ({"size": (2, -1)}, "size: "),
        ({"out": [0]}, "NumPy array"),
        ({"out": np.zeros(4), "emit": "raw"}, "items are uint32, but float64 is asked for"),
        ({"out": np.frombuffer(bytes(4), np.uint32)}, "writable"),
        ({"out": np.zeros(4, np.uint32), "count": 5}, "shape"),
        ({"out": np.zeros(5, np.uint32), "streams": 2}, "shape"),
        ({"size": 1, "dtype": np.int64}, "dist='integer'"),
        ({"size": 1, "dist": "poisson", "mean": 1, "dtype": np.float32}, "type"),
        ({"size": 1, "mean": 1}, "give dist too"),
        ({"size": 1, "dist": "normal", "mean": 1, "loc": 1}, "twice"),
        ({"size": 1, "dist": "normal:sd=1", "sd": 2}, "twice"),
        ({"size": 2, "dist": "poisson", "mean": [1, 2]}, "leapstream.at"),
        ({"size": 1, "dist": "exponential", "scale": 0}, "scale above 0"),
        ({"size": 1, "antithetic": True, "leapfrog": 2}, "whole streams"),
    ],
)
def test_wrong_arguments(options, words):
    with pytest.raises(ValueError, match=words):
        leapstream.generate("mrg32k3a", **options)


def test_out_is_filled_in_place():
    expected = leapstream.generate("mrg32k3a", 50_001, streams=3, emit="f64")
    whole = np.zeros(expected.size + 2)
    for out in (whole[1:-1], np.zeros((3, 50_001))):
        assert leapstream.generate("mrg32k3a", streams=3, emit="f64", out=out) is out
        np.testing.assert_array_equal(out.ravel(), expected.ravel())
    assert whole[0] == whole[-1] == 0


def test_size_is_the_shape_of_each_stream():
    flat = leapstream.generate("philox", 24, streams=5, dist="normal")
    for keywords, expected in [
        ({"size": 24}, flat[0]),
        ({"size": (2, 3, 4)}, flat[0].reshape(2, 3, 4)),
        ({"size": np.array([4, 6]), "streams": 5}, flat.reshape(5, 4, 6)),
        ({"size": (4, 6), "streams": 5, "layout": "interleaved"}, flat.T.reshape(4, 6, 5)),
        ({"size": 24, "stream": 4, "streams": 1}, flat[4:]),
        ({"size": ()}, flat[0, 0]),
        ({"size": (3, 0)}, np.empty((3, 0))),
    ]:
        np.testing.assert_array_equal(leapstream.generate("philox", dist="normal", **keywords), expected, strict=True)


def test_counts_are_signed_unless_asked():
    first, second = leapstream.generate(size=100, streams=2, dist="poisson", mean=3)
    assert first.dtype == np.int64 and -20 < (first - second).min() < 0
    unsigned = leapstream.generate(size=100, dist="poisson", mean=3, dtype=np.uint64)
    np.testing.assert_array_equal(unsigned, first.astype(np.uint64), strict=True)


@pytest.mark.parametrize(
    ("keywords", "text"),
    [
        ({"dist": "gamma", "shape": 2, "scale": np.float32(0.5)}, "gamma:shape=2,scale=0.5"),
        ({"dist": "gamma:shape=2", "scale": 3, "dtype": np.float32}, "gamma:shape=2,scale=3,type=f32"),
        ({"dist": "normal", "loc": -1, "scale": 1e-3}, "normal:mean=-1,sd=0.001"),
        ({"dist": "exponential", "scale": 4}, "exponential:rate=0.25"),
        ({"dist": "poisson", "lam": 7}, "poisson:mean=7"),
        ({"dist": "integer", "low": -(2**63), "high": 2**63 - 1}, "integer:low=-2^63,high=2^63-1"),
        ({"dist": "discrete", "weights": np.array([1, 0.5, 2])}, "discrete:weights=1/0.5/2"),
    ],
)
def test_parameters_are_keywords(keywords, text):
    expected = np.load(io.BytesIO(program(f"mrg32k3a --count 99 --dist {text} --format npy").stdout))
    assert leapstream.generate(size=99, **keywords).tolist() == expected.tolist()


def test_the_types_name_every_parameter():
    keys = {key for row in leapstream.distributions().values() for key in re.findall(r"(\w+)=", row["usage"])}
    assert (keys - {"type"}) | {"values", "lam"} == leapstream._items.Parameters.__optional_keys__
    with pytest.raises(TypeError, match="'sed' is neither"):
        leapstream.generate(size=1, sed=1)


def test_singles_stay_inside_the_support():
    # The generator's largest and least values come first.
    ends = {"generator": "lcg:m=2^64,a=1,c=1", "state": 2**64 - 3, "size": 4, "dtype": np.float32}
    assert leapstream.generate(**ends).max() < 1
    assert leapstream.generate(**ends, dist="uniform", low=1, high=2).max() < 2
    beta = leapstream.generate(**ends, dist="beta", a=0.01, b=0.01)
    assert beta.dtype == np.float32 and beta.min() > 0 and beta.max() < 1


def test_antithetic_items_are_the_opposite_quantiles():
    keywords = {"size": (2, 50), "stream": 5, "streams": 3, "substream": 2, "skip": 7, "dist": "normal"}
    mirrored = leapstream.generate(antithetic=True, **keywords)
    np.testing.assert_allclose(mirrored, -leapstream.generate(**keywords), atol=1e-9)


@pytest.mark.parametrize("generator", [name for name, row in leapstream.generators().items() if row["bits"]])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_small_calls_give_what_a_plan_does(generator):
    def outcome(**keywords):
        try:
            return leapstream.generate(generator, **keywords).tolist()
        except ValueError as refusal:
            return str(refusal)

    for form in [{}, {"emit": "f53"}, {"dist": "normal"}, {"dist": "integer", "low": 1, "high": 10**9}]:
        for place in [{}, {}, {"skip": 5}, {"stream": 1}, {"stream": 2, "skip": 3}, {"stream": 1, "substream": 3}]:
            assert outcome(size=9, **form, **place) == outcome(size=9, threads=1, **form, **place)


def test_tables_are_kept_within_a_bound():
    script = """
import leapstream, pathlib
def mebibytes():
    return int(pathlib.Path("/proc/self/statm").read_text().split()[1]) // 256
leapstream.generate(size=1)
before = mebibytes()
for mean in range(12):
    leapstream.BitGenerator(1).sample("poisson", mean=2e9 + mean)
print(mebibytes() - before)
"""
    assert int(subprocess.check_output([sys.executable, "-c", script])) < 200


def test_out_may_lie_anywhere():
    expected = leapstream.generate(size=(2, 3), streams=4, dist="normal")
    memory = SharedMemory(create=True, size=expected.nbytes + 1)
    for out in [
        np.ctypeslib.as_array((ctypes.c_double * 24)()),
        np.ndarray((6, 4), "<f8", memory.buf),
        np.ndarray(24, "<f8", memory.buf, offset=1),
        np.zeros((4, 2, 3), order="F"),
        np.zeros(24, ">f8"),
        np.zeros(48)[::2],
        array.array("d", bytes(expected.nbytes)),
    ]:
        assert leapstream.generate(streams=4, dist="normal", out=out) is out
        assert np.ravel(out).tolist() == expected.ravel().tolist()
        assert leapstream.BitGenerator("mrg32k3a").sample("normal", out=out) is out
        assert np.ravel(out).tolist() == leapstream.generate(size=24, dist="normal").tolist()
    del out
    memory.close()
    memory.unlink()


def test_shards_join_to_the_whole():
    parts = [leapstream.generate("vax", 101, streams=2, shard=(index, 3)) for index in range(3)]
    np.testing.assert_array_equal(np.concatenate(parts), leapstream.generate("vax", 101, streams=2).ravel())


def test_a_recording_is_read_anew(tmp_path):
    path = tmp_path / "noise.bin"
    for seed in (1, 2):
        words = leapstream.generate("mt19937", 1000, seed=seed)
        path.unlink(missing_ok=True)
        words.astype("<u4").tofile(path)
        np.testing.assert_array_equal(leapstream.generate(f"file:{path}", 1000), words)


def test_advice_is_logged_or_warned(caplog):
    with caplog.at_level(logging.INFO, "leapstream"), pytest.warns(RuntimeWarning, match="repeats"):
        leapstream.generate("lcg:m=16,a=5,c=1", 17, emit="scaled")
    assert "fills only 4" in caplog.text


def test_a_random_seed_is_told(caplog):
    first, second = (leapstream.generate("mrg32k3a", 4, seed="random").tolist() for _ in range(2))
    assert first != second
    assert leapstream.generate("mrg32k3a", 4, seed=caplog.messages[0].split()[-1]).tolist() == first


def test_other_threads_run_and_ctrl_c_stops():
    # The thread can see a half-filled array only while the GIL is free.
    script = """
import numpy, leapstream, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
out = numpy.zeros(10**8, numpy.uint32)
def tell():
    while not out[1]:
        time.sleep(0.001)
    print("running", flush=True)
threading.Thread(target=tell, daemon=True).start()
try:
    leapstream.generate("eicg61", backend="scalar", threads=1, out=out)
except KeyboardInterrupt:
    print("stopped early" if out[-1] == 0 else "ran to the end")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == "stopped early\n"


@pytest.mark.parametrize(
    "call",
    [
        "generate('philox', 2**44, dist='normal', method='km', shard=(2**40 - 1, 2**40))",
        "generate('mt19937', 60_000, leapfrog=2**9000 + 1)",
        "generate('mt19937', 1, skip='3^20000')",
        "BitGenerator('hellekalek1995').sample('t', 4 * 10**8, df=3, dtype='f4')",
        "at('sfmt19937', 0, numpy.arange(10**6)[::-1] * 10**12)",
        "test('philox', tests='serial', count=2**46)",
        "write('never.bin', 'eicg61', nbytes='4GiB', backend='scalar')",
    ],
)
def test_ctrl_c_stops_every_call(call, tmp_path):
    script = f"""
import numpy, leapstream, signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
leapstream.generate(size=1)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    leapstream.{call}
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, timeout=20) == b"stopped\n"
    assert not list(tmp_path.iterdir())
