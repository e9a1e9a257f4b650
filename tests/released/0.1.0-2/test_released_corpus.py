"""Resumes a corpus that the release began. Never edit this file: see the README above this folder."""

import json
import shutil
import warnings
from pathlib import Path

from sortal.corpus import parse_corpus

STORED = Path(__file__).parent / "stored"


def test_a_transfer_resumes_and_its_grammar_is_known_by_its_fingerprint(tmp_path):
    folder = shutil.copytree(STORED / "corpus", tmp_path / "corpus")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", message=".*begun by a release")
        shards = parse_corpus(STORED / "retell.dat", STORED / "meanings.jsonl", folder, task="transfer", shard_size=2)
    assert shards[0].read_bytes() == (STORED / "corpus" / shards[0].name).read_bytes()
    assert "_sleep_v_1" in json.loads(shards[1].read_bytes())["results"][0]["mrs"]
