import signal
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def executables():
    """Where the wheel put them. `scripts/test` installs it."""
    return Path(sysconfig.get_path("scripts"))


@pytest.fixture(scope="session")
def sortal_ace(executables):
    return executables / f"sortal-ace{sysconfig.get_config_var('EXE')}"


@pytest.fixture(scope="session")
def english():
    return ROOT / "examples" / "english"


@pytest.fixture(scope="session", autouse=True)
def interruptible():
    """A shell's background jobs inherit an ignored Ctrl-C, which would hang the tests that send one."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
