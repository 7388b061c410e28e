"""The rest of the product in the wheel: the program, the GPU, files, the catalogue and the tests."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import leapstream

SCRIPT = [Path(sys.executable).with_name("leapstream")]
MODULE = [sys.executable, "-m", "leapstream"]


@pytest.mark.parametrize("ours", [SCRIPT, MODULE], ids=["script", "module"])
def test_the_command_is_the_program(ours):
    for args in ["generate mrg32k3a --count 99 -q", "generate nothing", "test randu --tests serial", "--help", "-x"]:
        found, expected = (
            subprocess.run([*command, *args.split()], capture_output=True, check=False)
            for command in (ours, ["leapstream"])
        )
        assert (found.returncode, found.stdout, found.stderr) == (expected.returncode, expected.stdout, expected.stderr)


def test_ctrl_c_ends_the_command_by_its_signal():
    restored = (
        "import os, signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])"
    )
    command = [sys.executable, "-c", restored, *SCRIPT, "generate", "philox"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.read(1)
        child.send_signal(signal.SIGINT)
        assert b"Traceback" not in child.communicate()[1]
    assert child.returncode == -signal.SIGINT


@pytest.mark.filterwarnings("ignore:.*software adapter")
def test_the_gpu_needs_no_rebuild():
    keywords = {"size": 5000, "streams": 3, "dist": "normal", "dtype": np.float32}
    np.testing.assert_array_equal(leapstream.generate(backend="gpu", **keywords), leapstream.generate(**keywords))


def test_a_written_file_has_the_items_and_verifies(tmp_path):
    path = tmp_path / "gamma.npy"
    assert (
        leapstream.write(path, "philox", 1000, streams=2, dist="gamma", shape=2, manifest=True) == path.stat().st_size
    )
    np.testing.assert_array_equal(np.load(path), leapstream.generate("philox", 1000, streams=2, dist="gamma", shape=2))
    subprocess.run(["leapstream", "verify", path], check=True)
    assert leapstream.write(str(tmp_path / "words.bin"), nbytes="1MiB") == 2**20
    with pytest.raises(ValueError, match="nbytes"):
        leapstream.write(tmp_path / "words.bin", size="1MiB")
    with pytest.raises(ValueError, match="nbytes"):
        leapstream.write(tmp_path / "words.bin")


def test_the_catalogue_has_whole_numbers():
    assert leapstream.generators()["mt19937"]["period"] == 2**19937 - 1
    assert leapstream.info("lcg:m=16,a=5,c=1", seed=3)["state"] == [3]
    assert leapstream.distributions()["poisson"]["usage"] == "poisson:mean="


def test_an_array_gets_the_report_of_its_file(tmp_path):
    words = leapstream.generate("philox", 100_000)
    words.tofile(tmp_path / "words.bin")
    expected = json.loads(subprocess.check_output(["leapstream", "test", "--file", tmp_path / "words.bin", "--json"]))
    for data in (words, words.astype(">u4").reshape(100, -1), tmp_path / "words.bin"):
        report = leapstream.test(data)
        assert report and report.passed and report.results == expected["results"]
    assert "PASSED" in repr(report) and "PASSED" in report._repr_html_()


def test_arrays_of_every_kind_are_judged():
    rng = np.random.default_rng(1)
    bytes_, wide = rng.bytes(50_000), rng.integers(2**64, size=9000, dtype=np.uint64)
    for good in (rng.random(9000), rng.random(9000, np.float32), rng.random(9000) < 0.5, bytes_, wide):
        assert leapstream.test(good).passed
    for bad in (rng.random(9000) ** 1.2, rng.random(9000) < 0.55, wide | np.uint64(1), "randu"):
        assert not leapstream.test(bad)
    with pytest.raises(ValueError, match="range="):
        leapstream.test(rng.integers(1, 7, 9000))
    with pytest.raises(ValueError, match="the array"):
        leapstream.test(rng.normal(size=9000))


def test_a_name_stays_text_in_a_notebook(tmp_path):
    leapstream.write(tmp_path / "<i>.bin", count=5000)
    assert "<i>" not in leapstream.test(tmp_path / "<i>.bin")._repr_html_()
