"""Runs the Python in the manual. The blocks with `>>>` of a page are one doctest, and its others one script."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sortal

ROOT = Path(__file__).resolve().parents[2]
# A block that needs a batch system follows this comment.
BLOCK = re.compile(r"(?<!<!-- not run -->\n)^```(?:python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture
def folder(command, english, tmp_path, monkeypatch):
    """It holds the files that the pages speak of."""
    monkeypatch.chdir(tmp_path)
    Path("sentences.txt").write_text("Dogs bark.\nDogs barks.\nKim saw the dog with the telescope.\n")
    command("test", "example:english", english / "sentences.txt", "--save", "runs/gold")


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/corpora.md", "docs/test-suites.md"])
def test_a_page(page):
    blocks = BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))
    assert blocks
    session = "\n".join(block for block in blocks if block.startswith(">>>"))
    assert (
        not doctest.DocTestRunner(optionflags=FLAGS)
        .run(doctest.DocTestParser().get_doctest(session, {}, page, page, 0))
        .failed
    )
    Path("script.py").write_text("\n".join(block for block in blocks if not block.startswith(">>>")), encoding="utf-8")
    subprocess.run([sys.executable, "script.py"], check=True)


def test_the_docstring():
    assert doctest.testmod(sortal) == (0, 4)


def test_the_stub_of_the_native_module_is_true(tmp_path):
    pytest.importorskip("mypy")
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "--concise", "sortal._native"], cwd=tmp_path, check=True)
