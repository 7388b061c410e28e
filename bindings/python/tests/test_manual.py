"""The examples of the manual and of the docstrings run, and mypy accepts the page's."""

import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import leapstream

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "docs/python.md", ROOT / "docs/kernels.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_hold(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", ["generate", "at", "test", "generators", "distributions", "info", "BitGenerator"])
def test_a_docstrings_examples_hold(name):
    names = {"np": np} | {name: getattr(leapstream, name) for name in leapstream.__all__}
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(names[name].__doc__, names, "", "", 0))
    assert outcome.attempted and not outcome.failed


def test_mypy_accepts_the_examples_and_knows_the_keywords(tmp_path):
    examples = doctest.DocTestParser().get_examples(PAGES[0].read_text())
    program = "".join(example.source for example in examples)
    # Under --strict, an ignore that is not needed is an error.
    program += 'leapstream.generate(size=1, dist="gamma", shap=2)  # type: ignore[call-arg]\n'
    program += 'leapstream.generate(size=1, dist="gamma", shape=[2])  # type: ignore[arg-type]\n'
    (tmp_path / "page.py").write_text(program)
    mypy = [sys.executable, "-m", "mypy", "--strict", "--allow-untyped-calls", "--no-warn-return-any", "page.py"]
    checked = subprocess.run(mypy, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout


def test_the_epidemic_has_the_answer_of_c_and_wgsl():
    folder = ROOT / "examples/epidemic"
    assert subprocess.check_output([sys.executable, folder / "epidemic.py"]) == (folder / "answer.txt").read_bytes()
