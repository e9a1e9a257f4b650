"""Generation and transfer."""

import itertools
import json

import pytest
from delphin import commands, itsdb

import sortal
from sortal.corpus import CorpusError, parse_corpus
from sortal.delphin import Generator, Transferer


@pytest.fixture(scope="module")
def reading(grammar):
    return grammar.parse("Dogs bark.").results[0]


@pytest.fixture(scope="module")
def retell():
    return sortal.Grammar.load("example:retell")


def test_a_meaning_is_text_a_result_or_an_object_of_pydelphin(grammar, reading):
    for meaning in (reading.mrs, reading, reading.delphin_mrs()):
        assert grammar.generate(meaning).sentences == ["Dogs bark"]
    with pytest.raises(TypeError, match="not NoneType"):
        grammar.generate(None)


def test_a_result_has_every_form(grammar, reading, command):
    generation = grammar.generate(reading)
    (result,) = generation.results
    assert (str(result), result.score, result.tree.label) == ("Dogs bark", 0, "S")
    assert "subject-head" in result.derivation
    assert "_bark_v_1" in result.mrs
    assert result.structure["SYNSEM.CAT.HEAD"].type == "verb"
    printed = command("generate", "example:english", "--format=json", "--show=tree", reading.mrs)
    assert generation.to_dict(["tree"]) == json.loads(printed)


def test_an_ale_reading_is_generated_again():
    cooking = sortal.Grammar.load("example:cooking")
    assert "two eggs boil" in cooking.generate(cooking.parse("two eggs boil").results[0]).sentences


def test_a_bad_meaning_costs_the_next_nothing(grammar, reading):
    inputs = ["[ TOP", reading.mrs.replace("_dog_", "_dgo_"), "\ud800", "", reading]
    answers = list(itertools.islice(grammar.generate_many(itertools.cycle(inputs), jobs=2), 10))
    assert [answer.status for answer in answers] == ["error", "no-result", "error", "empty", "generated"] * 2
    assert "_dog_n_1" in answers[1].message


def test_options_are_checked_and_used(grammar, reading):
    untensed = reading.mrs.replace("TENSE: pres", "")
    assert [len(grammar.generate(untensed, n=n).results) for n in (None, 1)] == [2, 1]
    assert grammar.generate(reading, timeout=1e-9).status == "limit"
    with pytest.raises(TypeError, match="yy"):
        grammar.generate(reading, yy=True)
    with pytest.raises(TypeError, match="use generate for one"):
        grammar.generate_many(reading.mrs)
    with pytest.raises(ValueError, match="not a transfer grammar"):
        grammar.transfer(reading)


def test_transfer_gives_what_the_command_does(retell, reading, command):
    transfer = retell.transfer(reading)
    assert transfer.to_dict() == json.loads(command("transfer", "example:retell", "--format=json", reading.mrs))
    assert (transfer.status, "TENSE: pres" in transfer.results[0]) == ("transferred", False)
    assert [answer.results for answer in retell.transfer_many(["[ TOP", reading])] == [[], transfer.results]


def test_profiles_are_filled(grammar, retell, command, tmp_path):
    (tmp_path / "items.txt").write_text("Dogs bark.\n*Dogs barks.\nKim slept.\n")
    source = tmp_path / "parsed"
    command("test", "example:english", tmp_path / "items.txt", "--save", source)
    parsed = itsdb.TestSuite(source)

    def results(processor, name):
        commands.mkprof(tmp_path / name, source=source, quiet=True)
        profile = itsdb.TestSuite(tmp_path / name)
        profile.process(processor, source=parsed)
        return profile["result"]

    assert [row["surface"] for row in results(Generator(grammar), "generated")] == ["Dogs bark", "Kim slept"]
    transferred = results(Transferer(retell, n=1), "transferred")
    assert [row["mrs"] for row in transferred] == [retell.transfer(row["mrs"]).results[0] for row in parsed["result"]]


def test_the_shards_of_a_parse_are_a_corpus_of_meanings(grammar, retell, tmp_path):
    (tmp_path / "items.txt").write_text("Dogs bark.\nDogs barks.\nKim slept.\n")
    parsed = parse_corpus(grammar, tmp_path / "items.txt", tmp_path / "parsed", jobs=1)

    def records(own, task):
        (shard,) = parse_corpus(own, parsed, tmp_path / task, task=task, jobs=1, n=1)
        return [json.loads(line) for line in shard.read_text().splitlines()]

    sentences = [[result["sentence"] for result in record["results"]] for record in records(grammar, "generate")]
    assert sentences == [["Dogs bark"], [], ["Kim slept"]]
    assert [record["status"] for record in records(retell, "transfer")] == ["transferred", "empty", "transferred"]
    with pytest.raises(CorpusError, match="task was generate"):
        parse_corpus(grammar, parsed, tmp_path / "generate", n=1)
    with pytest.raises(ValueError, match="yy does not go with"):
        parse_corpus(grammar, parsed, tmp_path / "other", task="generate", yy=True)
