"""With the real pyDelphin."""

import subprocess

import pytest
from delphin import commands, dmrs, itsdb, mrs

import sortal
from sortal.delphin import Processor

SUITE = ["Kim saw the dog with the telescope.", "*Dogs barks.", 'Kim @ "zorked" \\s.', "Robin slept."]


@pytest.fixture
def suite(tmp_path):
    path = tmp_path / "suite.txt"
    path.write_text("\n".join(SUITE))
    return path


def test_a_result_converts(grammar):
    (result,) = grammar.parse("The dog barks.").results
    assert [terminal.form for terminal in result.delphin_derivation().terminals()] == ["The", "dog", "barks"]
    assert sorted(node.predicate for node in dmrs.from_mrs(result.delphin_mrs()).nodes) == [
        "_bark_v_1",
        "_dog_n_1",
        "_the_q",
    ]
    (result,) = sortal.Grammar.load("example:cooking").parse("two eggs boil").results
    assert result.delphin_mrs() is None and result.delphin_derivation().end == 3


@pytest.mark.parametrize("options", [[], ["--gzip"]])
def test_pydelphin_reads_a_saved_profile(grammar, executables, suite, tmp_path, options, recwarn):
    arguments = ["test", "example:english", suite, "--save", tmp_path / "run", *options]
    assert subprocess.run([executables / "sortal", *arguments]).returncode == 1
    profile = itsdb.TestSuite(tmp_path / "run")
    responses = list(profile.processed_items())
    assert [("" if own["i-wf"] else "*") + own["i-input"] for own in responses] == SUITE
    assert [own["readings"] for own in responses] == [2, 0, 0, 1]
    assert "lexical gap" in responses[2]["error"]
    for response in responses:
        for saved, result in zip(response.results(), grammar.parse(response["i-input"]).results, strict=True):
            assert mrs.is_isomorphic(saved.mrs(), result.delphin_mrs())
            assert saved.derivation() == result.delphin_derivation()
    (run,) = profile["run"]
    assert run["grammar"] == grammar.name and run["start"] <= run["end"]
    assert not recwarn.list


def test_the_processor_fills_a_profile_that_the_command_agrees_with(grammar, command, suite, english, tmp_path):
    command("test", "example:english", english / "sentences.txt", "--save", tmp_path / "other")
    commands.mkprof(tmp_path / "run", source=suite, schema=tmp_path / "other" / "relations", quiet=True)
    itsdb.TestSuite(tmp_path / "run").process(Processor(grammar), gzip=True)

    profile = itsdb.TestSuite(tmp_path / "run")
    assert [(row["readings"], bool(row["error"])) for row in profile["parse"]] == [
        (2, False),
        (0, False),
        (0, True),
        (1, False),
    ]
    assert [row["grammar"] for row in profile["run"]] == [grammar.name]
    assert b"4 of 4 sentences as in" in command("test", "example:english", tmp_path / "run", "--derivations")


def test_the_processor_takes_options_and_gives_tokens(grammar):
    response = Processor(grammar, n=1).process_item(SUITE[0])
    assert len(response.results()) == 1 and len(response.tokens("initial").tokens) == 7


def test_a_profile_of_the_best_readings_speaks_only_for_them(grammar, command, tmp_path):
    (tmp_path / "suite").write_text("Kim saw the dog with the telescope.\n")
    command("test", "example:english", tmp_path / "suite", "--save", tmp_path / "run")
    itsdb.TestSuite(tmp_path / "run").process(Processor(grammar, n=1))
    assert b"Partly compared" in command("test", "example:english", tmp_path / "run")


def test_odd_names_and_empty_categories_read_back(tmp_path):
    (tmp_path / "odd.pl").write_text("bot sub [n].\n'new york' ---> n.\n'(' ---> n.\n'@' ---> n.\n")
    cases = [(tmp_path / "odd.pl", word) for word in ["new york", "(", "@"]]
    for path, sentence in [*cases, ("example:gaps", "herons the otter chases")]:
        derivation = sortal.Grammar.load(path).parse(sentence).results[0].delphin_derivation()
        assert " ".join(terminal.form for terminal in derivation.terminals() if terminal.form) == sentence
