"""A program written against release 0.1.0 of the Python module. Never edit it: see the README above this folder."""

import gzip
import json
import pickle
import shutil
import subprocess
import sys
import tarfile
import typing
from pathlib import Path

import pytest
from delphin import itsdb

import sortal
from sortal.corpus import CorpusError, parse_corpus
from sortal.delphin import Processor

STORED = Path(__file__).parent / "stored"
AMBIGUOUS = "Kim saw the dog with the telescope."
STATUSES = ["parsed", "parsed", "no-parse", "unknown-words", "parsed"]
OPTIONS = sortal.Options(n=5, start=None, timeout=60.0, max_memory=1500, max_words=1000, yy=False)


@pytest.fixture(scope="module")
def grammar():
    return sortal.Grammar.load(path=STORED / "english.dat")


def records(shards):
    texts = [gzip.decompress(shard.read_bytes()) if shard.suffix == ".gz" else shard.read_bytes() for shard in shards]
    return [json.loads(line) for text in texts for line in text.splitlines()]


def test_grammars(grammar, tmp_path):
    assert isinstance(sortal.__version__, str) and isinstance(grammar.name, str)
    assert all(isinstance(warning, sortal.Diagnostic) for warning in grammar.warnings)
    grammar.save(path=tmp_path / "image")
    stored = pickle.loads((STORED / "english.pickle").read_bytes())
    for other in [sortal.Grammar.load(str(tmp_path / "image")), stored, pickle.loads(pickle.dumps(stored))]:
        assert isinstance(other, sortal.Grammar) and other.name == grammar.name
        assert len(other.parse(AMBIGUOUS).results) == 2


def test_faults(grammar):
    with pytest.raises(sortal.GrammarError) as caught:
        sortal.Grammar.load(STORED / "faulty.pl")
    for fault in [caught.value, caught.value.errors[0]]:
        assert (fault.file.name, fault.line, fault.column) == ("faulty.pl", 2, 10)
        assert "nuon" in fault.message and "nuon" in str(fault)
    with pytest.raises(ValueError):
        grammar.parse("Dogs bark.", n=0)
    with pytest.raises(TypeError):
        grammar.parse("Dogs bark.", no_such_option=1)


def test_parses(grammar):
    parse = grammar.parse(text=AMBIGUOUS, jobs=2, **OPTIONS)
    assert isinstance(parse, sortal.Parse) and "<svg" in parse._repr_html_()
    assert (parse.input, parse.status, parse.message, len(parse.results)) == (AMBIGUOUS, "parsed", None, 2)
    assert {"input", "status", "readings", "results"} <= parse.to_dict().keys()
    result = parse.to_dict(show=["tree", "derivation", "mrs", "structure"])["results"][0]
    assert {"derivation", "mrs", "score", "probability", "tree", "structure"} <= result.keys()
    assert len(grammar.parse(AMBIGUOUS, n=1).results) == 1
    for start in ["[ SYNSEM.CAT.HEAD noun ]", ["[ SYNSEM.CAT.HEAD noun ]"]]:
        assert grammar.parse("the dog", start=start).status == "parsed"
    others = [grammar.parse(""), grammar.parse(AMBIGUOUS, max_words=2), grammar.parse("(1, 0,", yy=True)]
    assert [parse.status for parse in others] == ["empty", "limit", "error"]
    assert {*STATUSES, "empty", "limit", "error"} <= set(typing.get_args(sortal.Status))
    with open(STORED / "corpus.txt", encoding="utf-8") as lines:
        parses = grammar.parse_many(sentences=lines, jobs=2, **OPTIONS)
        assert [parse.status for parse in parses] == STATUSES
        parses.close()


def test_results_and_trees(grammar):
    (result,) = grammar.parse("Dogs bark.").results
    assert isinstance(result, sortal.Result) and (result.score, result.probability) == (0, 1)
    assert "subject-head" in result.derivation and "_bark_v_1" in result.mrs and "<svg" in result._repr_html_()
    assert "_bark_v_1" in [relation.predicate for relation in result.delphin_mrs().rels]
    assert [terminal.form for terminal in result.delphin_derivation().terminals()] == ["Dogs", "bark"]
    tree = result.tree
    assert isinstance(tree, sortal.Tree) and (tree.label, tree.name, tree.span) == ("S", "subject-head", (0, 2))
    assert [node.label for node in tree.daughters] == ["NP", "VP"] and "VP" in str(tree)
    assert [node.form for node in tree if node.form is not None] == ["Dogs", "bark"]
    assert "<svg" in tree.to_svg() and "<svg" in tree._repr_svg_()
    assert tree.structure["SYNSEM.CAT.HEAD"].type == result.structure["SYNSEM|CAT:HEAD"].type == "verb"


def test_structures(grammar):
    third, plural = grammar.structure(description="[ PERSON third ]"), grammar.structure("[ NUMBER plural ]")
    both = third.unify(other=plural)
    assert isinstance(both, sortal.FeatureStructure) and {"PERSON", "NUMBER"} <= set(both.features)
    assert third.subsumes(other=both) and not both.subsumes(third) and len({both, plural.unify(third)}) == 1
    assert both.unify(grammar.structure("[ NUMBER singular ]")) is None
    assert both.get(path=["NUMBER"]).type == "plural" and both.get("CASE") is None and "PERSON" in both
    assert both.shares(one="NUMBER", other=["NUMBER"]) and not both.shares("NUMBER", "PERSON")
    assert "plural" in str(both) and "<svg" in both.to_svg() and "<svg" in both._repr_svg_()
    with pytest.raises(KeyError):
        both["CASE"]


def test_explanations(grammar):
    for question in [{}, {"rule": "subject-head", "spans": [(0, 1), (1, 2)]}]:
        explanation = grammar.why(text="Her sleeps.", **question, **OPTIONS)
        assert isinstance(explanation, sortal.Explanation) and explanation.status == "no-parse"
        assert "CASE" in str(explanation) and explanation.to_dict()["causes"][0]["rule"] == "subject-head"


def test_pydelphin_processor(grammar, tmp_path):
    profile = itsdb.TestSuite(shutil.copytree(STORED / "profile", tmp_path / "profile"))
    processor = Processor(grammar=grammar, jobs=1, **OPTIONS)
    profile.process(processor)
    assert processor.task == "parse" and [row["readings"] for row in profile["parse"]] == [1, 2, 0]
    response = processor.process_item(datum="Dogs bark.", keys={"i-id": 1})
    assert {"input", "task", "keys", "run", "tokens", "readings", "results"} <= response.keys()
    assert {"result-id", "derivation", "mrs", "flags"} <= response["results"][0].keys()


def test_a_corpus_resumes_from_the_same_sources(tmp_path):
    with tarfile.open(STORED / "sources.tar.gz") as sources:
        (tmp_path / "english").mkdir()
        for member in filter(tarfile.TarInfo.isfile, sources):
            (tmp_path / member.name).write_bytes(sources.extractfile(member).read())
    folder = shutil.copytree(STORED / "corpus-from-sources", tmp_path / "parsed")
    options = {"scheduler": None, "jobs": 1, "workers": 1, "show": ["tree"], "encoding": "latin-1", "progress": False}
    arguments = {"grammar": tmp_path / "english", "inputs": [STORED / "corpus.txt"], "output": folder}
    shards = parse_corpus(**arguments, **options, shard_size=2, gzip=True, **OPTIONS)
    assert [record["status"] for record in records(shards)] == STATUSES
    assert shards[0].read_bytes() == (STORED / "corpus-from-sources" / "part-00000000.jsonl.gz").read_bytes()
    with pytest.raises(CorpusError):
        parse_corpus(**{**arguments, "grammar": STORED / "paper.dat"}, **options, shard_size=2, gzip=True, **OPTIONS)


def test_the_corpus_command(tmp_path):
    def status(output, options):
        command = "from sortal.corpus.__main__ import main; raise SystemExit(main())"
        files = [STORED / "english.dat", STORED / "corpus.txt"]
        return subprocess.run([sys.executable, "-c", command, *files, *output, *options.split()]).returncode

    folder = shutil.copytree(STORED / "corpus-from-image", tmp_path / "parsed")
    assert status(["-o", folder], "--shard-size 2 -n 1 -j 1 -q") == 0
    assert [record["status"] for record in records(sorted(folder.glob("part-*.jsonl")))] == STATUSES
    manifest = json.loads((folder / "manifest.json").read_text())
    assert manifest["inputs"][0]["lines"] == 5
    others = "--jobs 1 --workers 1 --gzip --quiet --best 2 --show tree,structure --encoding latin-1 --start sign"
    assert status(["--output", folder], f"{others} --timeout 9 --max-memory 99 --max-words 9 --yy") == 1
    assert status(["-o", folder], "--shard-size 2 -n 1 -q --scheduler 127.0.0.1:1") == 0
    assert [status([], options) for options in ["-V", "--version", "--no-such-option"]] == [0, 0, 2]
