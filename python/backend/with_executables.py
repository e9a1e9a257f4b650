"""Maturin's build backend, with the executables `sortal` and `sortal-ace` added to the wheel.

Maturin packs a module or executables, but not both. Launchers written in Python would add an interpreter's start to
every call, and pyDelphin starts `sortal-ace` often.
"""

import json
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import maturin

# Installers put what is in a wheel's `scripts` beside the interpreter.
SCRIPTS = Path(maturin.get_config()["data"], "scripts")


def _build_executables() -> None:
    # With the module selected too, the libraries get the features that maturin will ask for, and are compiled once.
    command = ["cargo", "build", "--release", "--bins", "-p", "sortal-cli", "-p", "sortal-python"]
    try:
        messages = subprocess.check_output([*command, "--message-format=json-render-diagnostics"])
    except FileNotFoundError:
        raise SystemExit("Building Sortal needs Rust: install it with rustup, or install a wheel.") from None
    for message in map(json.loads, messages.splitlines()):
        if message.get("executable"):
            shutil.copy2(message["executable"], SCRIPTS)


def _hook(maturins: Callable[..., str], *, executables: bool) -> Callable[..., str]:
    def hook(*arguments: Any, **keywords: Any) -> str:  # noqa: ANN401
        shutil.rmtree(SCRIPTS, ignore_errors=True)
        SCRIPTS.mkdir(parents=True)
        try:
            if executables:
                _build_executables()
            return maturins(*arguments, **keywords)
        finally:
            # Maturin on its own then refuses to run, where it would have packed stale executables.
            shutil.rmtree(SCRIPTS.parent)

    return hook


build_wheel = _hook(maturin.build_wheel, executables=True)
build_editable = _hook(maturin.build_editable, executables=True)
build_sdist = _hook(maturin.build_sdist, executables=False)
prepare_metadata_for_build_wheel = _hook(maturin.prepare_metadata_for_build_wheel, executables=False)
prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel
