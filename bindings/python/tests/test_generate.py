"""`generate` against known answers and the program."""

import doctest
import inspect
import io
import json
import logging
import re
import signal
import subprocess
import sys
import warnings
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
    array, expected = generate(args), np.load(io.BytesIO(program(f"{args} --format npy").stdout))
    np.testing.assert_array_equal(array, expected, strict=True)


@pytest.mark.parametrize(
    "args",
    [
        "mrg32k3b --count 1",
        "lcgrand --stream 3 --count 100001",
        "mrg32k3a --state 1,2,3 --count 1",
        "minstd --seed x --count 1",
        "minstd --count -1",
        "minstd --count 1.5",
        "minstd --count 1 --stream -1",
        "minstd --count 1 --threads 0",
        "minstd --count 1 --dist normal:sd=-1",
        "minstd --count 1 --dist normal --emit raw",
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
        ({"out": [0]}, "NumPy array"),
        ({"out": np.zeros(4)}, "items are uint32, but out holds float64"),
        ({"out": np.zeros(4, np.dtype(np.uint32).newbyteorder())}, "items are uint32"),
        ({"out": np.zeros(4, np.uint32)[::2]}, "contiguous"),
        ({"out": np.frombuffer(bytes(4), np.uint32)}, "writable"),
        ({"out": np.zeros(4, np.uint32), "count": 5}, "shape"),
        ({"out": np.zeros((3, 2), np.uint32), "streams": 2}, "shape"),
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


def test_size_counts_the_bytes_of_all_streams():
    assert leapstream.generate("mrg32k3a", size="1KiB", streams=2, emit="f64").shape == (2, 64)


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


def test_the_examples_hold():
    examples = [doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)]
    runner = doctest.DocTestRunner()
    for documented in (leapstream.generate, leapstream.BitGenerator):
        names = {"np": np, **vars(leapstream)}
        examples.append(runner.run(doctest.DocTestParser().get_doctest(documented.__doc__, names, "", "", 0)))
    assert all(outcome.attempted and not outcome.failed for outcome in examples)
    assert (Path(leapstream.__file__).parent / "py.typed").exists()
