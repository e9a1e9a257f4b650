import os
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def sortal_ace():
    """The executable that `cargo test` builds."""
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    return target / "debug" / f"sortal-ace{sysconfig.get_config_var('EXE')}"


@pytest.fixture(scope="session")
def english():
    return ROOT / "examples" / "english"
