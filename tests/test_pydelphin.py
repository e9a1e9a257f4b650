"""Drives sortal-ace through the real pyDelphin."""

import math
import os
import subprocess
import sys

import pytest
from delphin import ace, commands, itsdb
from delphin.codecs import simplemrs

AMBIGUOUS = "Kim saw the dog with the telescope."


@pytest.fixture(scope="module")
def image(sortal_ace, english, tmp_path_factory):
    path = tmp_path_factory.mktemp("image") / "english.dat"
    ace.compile(english / "config.tdl", path, executable=str(sortal_ace))
    return path


@pytest.fixture
def start(sortal_ace, image):
    return lambda *options, **more: ace.ACEParser(image, executable=str(sortal_ace), cmdargs=list(options), **more)


def test_the_guide_s_program_prints_an_mrs(sortal_ace, english, image, monkeypatch, capsys):
    guide = (english.parents[1] / "docs" / "guides" / "from-ace-or-lkb.md").read_text(encoding="utf-8")
    monkeypatch.chdir(image.parent)
    monkeypatch.setenv("PATH", str(sortal_ace.parent), prepend=os.pathsep)
    exec(guide.split("```python")[1].split("```")[0], {})
    assert "_bark_v_1" in capsys.readouterr().out


def test_a_response_has_every_part(start):
    with start() as parser:
        response = parser.interact("Robin slept.")
    assert parser.run_info["grammar"] == "English example (1)"
    assert (response["readings"], response["ninputs"], response.get("error")) == (1, 2, None)
    assert [(token.form, token.lnk.data) for token in response.tokens("internal").tokens] == [
        ("Robin", (0, 5)),
        ("slept", (6, 11)),
    ]
    result = response.result(0)
    assert [(ep.predicate, ep.carg) for ep in result.mrs().rels] == [
        ("named", "Robin"),
        ("proper_q", None),
        ("_sleep_v_1", None),
    ]
    assert [node.entity for node in result.derivation().preterminals()] == ["unknown-name", "sleep"]
    assert result.tree() == ["S", ["NP", ["Robin"]], ["VP", ["VP", ["slept"]]]]
    assert dict(result["flags"]) == {":ascore": 0, ":probability": 1}


@pytest.mark.parametrize("tsdbinfo", [True, False])
def test_no_input_puts_the_dialogue_out_of_step(start, tsdbinfo):
    counts = {AMBIGUOUS: 2, "wug": 0, "Dogs barks": 0, "?": 0, "dogs " * 80: 0, "Zoë\\(x)] slept": 1, "Dogs bark": 1}
    with start(tsdbinfo=tsdbinfo) as parser:
        results = {sentence: parser.interact(sentence).results() for sentence in counts}
        assert len(parser.run_infos) == 1
    assert {sentence: len(found) for sentence, found in results.items()} == counts
    assert all(result.mrs().rels and result.derivation().entity for found in results.values() for result in found)


def test_options_pass_through(start):
    with start("-n", "1", "--max-words=7", "--timeout", "30", "--rooted-derivations", "--udx=all") as parser:
        (result,) = parser.interact(AMBIGUOUS).results()
        assert "too many words" in parser.interact(AMBIGUOUS + " quickly")["error"]
        assert "`wug`" in parser.interact("the wug barks")["error"]
    assert result.derivation().entity == "sentence"
    assert result.derivation().daughters[0].type == "specifier-head-phrase"


@pytest.mark.skipif(os.name == "nt", reason="links need privileges")
def test_delphin_process_fills_a_profile_when_it_is_linked_as_ace(sortal_ace, english, image, tmp_path):
    (tmp_path / "ace").symlink_to(sortal_ace)
    (tmp_path / "relations").write_text(RELATIONS)
    profile = tmp_path / "profile"
    commands.mkprof(profile, source=english / "sentences.txt", schema=tmp_path / "relations", quiet=True)
    command = [sys.executable, "-c", "from delphin.main import main; main()", "process", "-g", image, profile]
    subprocess.run(command, env={**os.environ, "PATH": str(tmp_path)}, check=True)

    suite = itsdb.TestSuite(profile)
    readings = [row["readings"] for row in suite["parse"]]
    assert [count > 0 for count in readings] == [item["i-wf"] == 1 for item in suite["item"]]
    assert len(suite["result"]) == sum(readings) == 26


RELATIONS = """
item:
  i-id :integer :key
  i-input :string
  i-wf :integer

run:
  run-id :integer :key

parse:
  parse-id :integer :key
  run-id :integer :key
  i-id :integer :key
  readings :integer

result:
  parse-id :integer :key
  result-id :integer
  mrs :string
"""


def test_transfer(start, sortal_ace, english, tmp_path):
    retell = tmp_path / "retell.dat"
    ace.compile(english.parent / "retell" / "config.tdl", retell, executable=str(sortal_ace))
    with start() as parser, ace.ACETransferer(retell, executable=str(sortal_ace)) as transferer:
        meaning = parser.interact("Kim watches these puppies.").result(0)["mrs"]
        refused, response = transferer.interact("[ junk ]"), transferer.interact(meaning)
    assert (refused["results"], refused["ERRORS"][0][:14]) == ([], "ill-formed MRS")
    assert [result.mrs().rels[-1].predicate for result in response.results()] == ["_see_v_1", "_dog_n_1"]

    (tmp_path / "suite.txt").write_text("Dogs bark.\nKim watches these puppies.\n")
    parsed, retold = tmp_path / "parsed", tmp_path / "retold"
    for profile in parsed, retold:
        commands.mkprof(
            profile,
            source=tmp_path / "suite.txt",
            schema=english.parents[1] / "crates/sortal-cli/tests/fixtures/profile-0.1/relations",
            quiet=True,
        )
    commands.process(english / "config.tdl", parsed, executable=str(sortal_ace))
    commands.process(retell, retold, source=parsed, transfer=True, executable=str(sortal_ace))
    assert [row["parse-id"] for row in itsdb.TestSuite(retold)["result"]] == [1, 2, 2]


@pytest.mark.parametrize("tsdbinfo", [True, False])
def test_no_meaning_puts_the_generator_out_of_step(start, sortal_ace, image, tsdbinfo):
    with start() as parser:
        mrs = parser.interact("Dogs bark").result(0)["mrs"]
    untensed, indented = mrs.replace("TENSE: pres", ""), simplemrs.encode(simplemrs.decode(mrs), indent=True)
    inputs = [untensed, "[ LTOP h0 ]", "[ junk ]", "[ ]", mrs.replace("_dog_", "_dgo_"), indented, untensed]
    options = ["-1", "--show-realization-trees", "--show-realization-mrses"]
    with ace.ACEGenerator(image, executable=str(sortal_ace), cmdargs=options, tsdbinfo=tsdbinfo) as generator:
        responses = [generator.interact(text) for text in inputs]
    assert [len(response.results()) for response in responses] == [1, 0, 0, 0, 0, 1, 1]
    result = responses[5].result(0)
    assert result["surface" if tsdbinfo else "SENT"] == "Dogs bark"
    assert [node.entity for node in result.derivation().preterminals()] == ["dog", "bark"]
    assert "_bark_v_1" in [ep.predicate for ep in result.mrs().rels]


def test_delphin_process_generates(sortal_ace, image, tmp_path):
    (tmp_path / "items.txt").write_text("Dogs bark.\n*Dogs barks.\nKim slept.\n")
    save = [sortal_ace.with_stem("sortal"), "test", image, tmp_path / "items.txt", "--save", tmp_path / "parsed"]
    subprocess.run(save, check=True)
    commands.mkprof(tmp_path / "generated", source=tmp_path / "parsed", quiet=True)
    commands.process(
        image, tmp_path / "generated", source=tmp_path / "parsed", generate=True, executable=str(sortal_ace)
    )
    assert [row["surface"] for row in itsdb.TestSuite(tmp_path / "generated")["result"]] == ["Dogs bark", "Kim slept"]


def test_a_full_forest_holds_the_readings(sortal_ace, image, english, tmp_path):
    (tmp_path / "sentences.txt").write_text('Kim saw a bird in the park with a telescope.\nDogs barks.\n"x\\y@z"\n')
    schema = english.with_name("english-treebanks") / "test" / "relations"
    commands.mkprof(tmp_path / "profile", source=tmp_path / "sentences.txt", schema=schema, quiet=True)
    options = {"options": ["--disable-generalization"], "executable": str(sortal_ace), "report_progress": False}
    commands.process(image, tmp_path / "profile", full_forest=True, **options)
    profile = itsdb.TestSuite(tmp_path / "profile")
    assert [(row["readings"], row["redges"] > 0) for row in profile["parse"]] == [(0, True), (0, False), (0, False)]
    first = profile["parse"][0]
    edges = {row["e-id"]: row for row in profile["edge"] if row["parse-id"] == first["parse-id"]}

    def trees(edge):
        daughters, alternates = ((edge[name] or "").strip("()").split() for name in ["e-daughters", "e-alternates"])
        return math.prod(trees(edges[int(id)]) for id in daughters) + sum(trees(edges[int(id)]) for id in alternates)

    assert sum(trees(edge) for edge in edges.values() if edge["e-type"] == 4) == 5
    assert sum(first[kind + "edges"] for kind in "telsr") == len(edges)
    assert '+FORM "Kim"' in next(edge["e-label"] for edge in edges.values() if edge["e-type"] == 0)
