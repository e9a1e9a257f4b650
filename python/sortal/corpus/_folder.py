"""The output folder: the shards, and a manifest of what they were made from."""

import gzip
import json
import os
import uuid
import warnings
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from sortal import Grammar, Options, __version__
from sortal.corpus._inputs import Corpus

MANIFEST = "manifest.json"
UNFINISHED = ".unfinished"
SAMPLE_SIZE = 20


class CorpusError(Exception):
    """The output folder holds something other than results of this grammar, input and set of options."""


class Folder:
    def __init__(self, path: Path, grammar: Grammar, corpus: Corpus, options: dict[str, Any]) -> None:
        """Claims a new or empty folder for this run, or checks that an old one belongs to it."""
        self._path = path
        self._suffix = ".jsonl.gz" if options["gzip"] else ".jsonl"
        manifest = {
            "sortal": __version__,
            "grammar": {"name": grammar.name, "fingerprint": grammar._native.fingerprint(), "covers": "all files"},
            "inputs": [{"path": str(own.path), "sha256": own.digest, "lines": own.lines} for own in corpus.inputs],
            # An option at its default is left out, so one that a later release adds will make no difference.
            "options": {name: value for name, value in options.items() if value},
        }
        path.mkdir(parents=True, exist_ok=True)
        names = [file.name for file in path.iterdir() if not file.name.startswith(".")]
        if not names:
            self.write(path / MANIFEST, [json.dumps(manifest, indent=2).encode(), b"\n"], _unless_taken)
        elif MANIFEST not in names:
            raise CorpusError(f"{path} is not empty, and has no {MANIFEST}; name another folder")
        try:
            old = json.loads((path / MANIFEST).read_bytes())
            difference = _difference(old, manifest)
            if difference and self._is_of_first_release(old, manifest, grammar):
                difference = None
                warnings.warn(
                    f"{path} was begun by a release that read fewer of the grammar's files, so the grammar is known "
                    "only by its name and by the readings of a few finished sentences",
                    stacklevel=3,
                )
        except (ValueError, LookupError, TypeError, AttributeError):
            raise CorpusError(f"{path / MANIFEST} is damaged, or is not Sortal's; name another folder") from None
        if difference:
            raise CorpusError(f"{path} holds results of {difference}; name another folder, or empty this one")

    def _is_of_first_release(self, old: dict[str, Any], new: dict[str, Any], grammar: Grammar) -> bool:
        """Its fingerprints leave out the files for generation, so they may differ though the grammar is the same."""
        if "covers" in old["grammar"] or old["grammar"]["name"] != grammar.name:
            return False
        if _difference({**old, "grammar": new["grammar"]}, new):
            return False
        options = {name: value for name, value in new["options"].items() if name in Options.__annotations__}
        for shard in sorted(self._path.glob(f"part-*{self._suffix}"))[:1]:
            with gzip.open(shard) if shard.suffix == ".gz" else shard.open("rb") as lines:
                for record in map(json.loads, islice(lines, SAMPLE_SIZE)):
                    if record["status"] not in ("limit", "error"):
                        parse = grammar.parse(record["input"], **options)
                        if parse.status != "limit" and len(parse.results) != record["readings"]:
                            return False
        return True

    def shard(self, number: int) -> Path:
        return self._path / f"part-{number:08}{self._suffix}"

    def write(self, path: Path, parts: Iterable[bytes], publish: Callable[[Path, Path], None] = os.replace) -> None:
        """The file appears whole or not at all."""
        new = self._path / f".{uuid.uuid4().hex}{UNFINISHED}"
        try:
            with new.open("xb") as file:
                file.writelines(parts)
                file.flush()
                os.fsync(file.fileno())
            publish(new, path)
        finally:
            new.unlink(missing_ok=True)

    def tidy(self) -> None:
        """Removes what a killed run left half-written."""
        for file in self._path.glob(f".*{UNFINISHED}"):
            file.unlink(missing_ok=True)


def _unless_taken(new: Path, path: Path) -> None:
    """Of two runs that start at once, only one claims the folder."""
    try:
        os.link(new, path)
    except OSError:
        # Either it is taken, or the file system has no links.
        if not path.exists():
            os.replace(new, path)


def _difference(old: dict[str, Any], new: dict[str, Any]) -> str | None:
    """Files may move, so only their contents count."""
    if old["grammar"]["fingerprint"] != new["grammar"]["fingerprint"]:
        return f"another grammar, or another version of it ({old['grammar']['name']})"
    if len(old["inputs"]) != len(new["inputs"]):
        return f"other input (the number of files was {len(old['inputs'])}, and is {len(new['inputs'])})"
    for before, now in zip(old["inputs"], new["inputs"], strict=True):
        if before["sha256"] != now["sha256"]:
            return f"other input ({now['path']} differs from {before['path']} as it was then)"
    for name in sorted(old["options"].keys() | new["options"].keys()):
        before, now = (manifest["options"].get(name, "not set") for manifest in (old, new))
        if before != now:
            return f"other options ({name} was {before}, and is {now})"
    return None
