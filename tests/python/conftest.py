import subprocess

import pytest

import sortal


@pytest.fixture(scope="session")
def grammar():
    return sortal.Grammar.load("example:english")


@pytest.fixture(scope="session")
def slow_sentence():
    """It has billions of readings, so finding them all ends only at a limit."""
    return "Kim saw the dog" + " in the park" * 22


@pytest.fixture(scope="session")
def command(executables):
    """Runs `sortal`, and returns what it prints."""
    return lambda *arguments: subprocess.check_output([executables / "sortal", *arguments])
