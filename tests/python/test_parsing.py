import _thread
import itertools
import json
import multiprocessing
import os
import pickle
import shutil
import sqlite3
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

import sortal

AMBIGUOUS = "Kim saw the dog with the telescope."
SENTENCES = [AMBIGUOUS, "Dogs barks.", "Kim zorked.", "", "Robin slept."]
NO_LIMITS = {"timeout": 3600, "max_memory": 8000}


def test_each_outcome_has_its_status(grammar):
    parses = [grammar.parse(sentence) for sentence in SENTENCES]
    assert [parse.status for parse in parses] == ["parsed", "no-parse", "unknown-words", "empty", "parsed"]
    assert [len(parse.results) for parse in parses] == [2, 0, 0, 0, 1]
    assert "zorked" in parses[2].message


def test_results_are_those_of_the_command(grammar, command):
    output = command("parse", "example:english", "--format=json", "--show=tree,structure", *SENTENCES)
    records = [json.loads(line) for line in output.splitlines()]
    assert [grammar.parse(sentence).to_dict(["tree", "structure"]) for sentence in SENTENCES] == records
    for result, record in zip(grammar.parse(AMBIGUOUS).results, records[0]["results"], strict=True):
        for part in ("derivation", "mrs", "score", "probability"):
            assert getattr(result, part) == record[part]
        assert result.structure.type == record["structure"][0]["type"]


def test_a_tree_has_labels_spans_words_and_structures(grammar):
    tree = grammar.parse("The dog barks.").results[0].tree
    assert (tree.label, tree.name, tree.span) == ("S", "subject-head", (0, 3))
    assert [node.form for node in tree if node.form] == ["The", "dog", "barks"]
    assert tree.daughters[0].structure["SYNSEM.CAT.HEAD"].type == "noun"


def test_options_take_effect(grammar, slow_sentence):
    assert len(grammar.parse(AMBIGUOUS, n=1).results) == 1
    assert grammar.parse("the dog").status == "no-parse"
    assert grammar.parse("the dog", start="sign").status == "parsed"
    assert grammar.parse('(1, 0, 1, <0:3>, 1, "Kim", 0, "null") (2, 1, 2, <4:7>, 1, "ran", 0, "null")', yy=True).results
    for limit, word in [({"timeout": 0.05}, "time"), ({"max_memory": 1}, "memory"), ({"max_words": 9}, "words")]:
        parse = grammar.parse(slow_sentence, **{**NO_LIMITS, **limit})
        assert parse.status == "limit" and word in parse.message


@pytest.mark.parametrize(
    ("options", "error"),
    [({"n": 0}, ValueError), ({"timeout": float("nan")}, ValueError), ({"jobs": 0}, ValueError)]
    + [({"start": "no-such-type"}, ValueError), ({"best": 1}, TypeError), ({"n": 1.5}, TypeError)],
)
def test_faulty_options_are_refused_at_once(grammar, options, error):
    with pytest.raises(error):
        grammar.parse_many([], **options)


def test_a_grammar_error_has_its_file_and_line(english, tmp_path):
    folder = shutil.copytree(english, tmp_path / "énglish")
    lexicon = folder / "lexicon.tdl"
    lexicon.write_text("\nfoo := comon-noun.\nbar := nothing.\n" + lexicon.read_text())
    with pytest.raises(sortal.GrammarError, match="comon-noun") as caught:
        sortal.Grammar.load(folder)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert error.file.samefile(lexicon) and (error.line, error.column) == (2, 8)
        assert [own.line for own in error.errors] == [2, 3]
    with pytest.raises(sortal.GrammarError, match="cannot read") as caught:
        sortal.Grammar.load(tmp_path / "missing")
    assert caught.value.file is None


def test_warnings_have_their_lines(english, tmp_path):
    lexicon = shutil.copytree(english, tmp_path / "english") / "lexicon.tdl"
    lexicon.write_text('foo := common-noun & [ ORTH < "foo" >, KEYREL.PRED #once ].\n' + lexicon.read_text())
    assert [(own.file.name, own.line) for own in sortal.Grammar.load(lexicon.parent).warnings] == [("lexicon.tdl", 1)]


def test_an_error_that_ace_passes_over_is_passed_over_on_request(english, tmp_path):
    lexicon = shutil.copytree(english, tmp_path / "english") / "lexicon.tdl"
    lexicon.write_text(':include "lost".\n' + lexicon.read_text())
    with pytest.raises(sortal.GrammarError, match="lenient=True"):
        sortal.Grammar.load(lexicon.parent)
    grammar = sortal.Grammar.load(lexicon.parent, lenient=True)
    assert [(own.is_error, own.line) for own in grammar.warnings] == [(True, 1)]
    assert pickle.loads(pickle.dumps(grammar)).parse("Dogs bark.").status == "parsed"


def test_an_image_can_be_saved_and_loaded(grammar, tmp_path):
    grammar.save(tmp_path / "english.dat")
    assert (
        sortal.Grammar.load(tmp_path / "english.dat").parse(AMBIGUOUS).to_dict() == grammar.parse(AMBIGUOUS).to_dict()
    )
    with pytest.raises(OSError, match="cannot write"):
        grammar.save(tmp_path)


def test_a_pickled_grammar_needs_no_file_in_another_process(english, tmp_path):
    folder = shutil.copytree(english, tmp_path / "english")
    grammar = sortal.Grammar.load(folder)
    shutil.rmtree(folder)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        elsewhere = str(pool.submit(grammar.why, "Her sleeps.").result())
    # A pickle names its sources from the grammar's own folder.
    assert elsewhere == str(grammar.why("Her sleeps.")).replace(f"{folder.resolve()}{os.sep}", "")
    first, second = (pickle.loads(pickle.dumps(grammar)) for _ in range(2))
    assert first is second
    assert first.parse(AMBIGUOUS).to_dict() == grammar.parse(AMBIGUOUS).to_dict()


@pytest.mark.parametrize("jobs", [1, 3])
def test_many_come_in_order(grammar, jobs):
    expected = [grammar.parse(sentence).to_dict() for sentence in SENTENCES] * 200
    lines = (sentence + "\r\n" for sentence in SENTENCES * 200)
    assert [parse.to_dict() for parse in grammar.parse_many(lines, jobs=jobs)] == expected


def test_an_endless_iterable_is_read_only_a_little_ahead(grammar):
    counter = itertools.count()
    parses = grammar.parse_many(("Dogs bark." for _ in counter), jobs=2)
    assert sum(len(parse.results) for parse in itertools.islice(parses, 1000)) == 1000
    assert next(counter) < 1300


def test_an_iterable_is_read_on_the_thread_that_owns_it(grammar):
    database = sqlite3.connect(":memory:")
    rows = database.execute("VALUES ('Dogs bark.'), ('Dogs barks.')")
    assert [parse.status for parse in grammar.parse_many(text for (text,) in rows)] == ["parsed", "no-parse"]
    database.close()


def test_a_fault_in_the_input_comes_after_the_parses_before_it(grammar):
    parses = grammar.parse_many(["Dogs bark.", "Kim \udcff", "Kim slept.", None])
    assert [next(parses).status for _ in range(3)] == ["parsed", "error", "parsed"]
    with pytest.raises(TypeError, match="not NoneType"):
        next(parses)
    with pytest.raises(TypeError, match="use parse for one"):
        grammar.parse_many("Dogs bark.")


def test_threads_can_share_a_grammar(grammar):
    with ThreadPoolExecutor(4) as pool:
        records = list(pool.map(lambda sentence: grammar.parse(sentence).to_dict(), SENTENCES * 40))
    assert records == [grammar.parse(sentence).to_dict() for sentence in SENTENCES] * 40


@pytest.mark.parametrize("many", [False, True])
def test_another_thread_runs_during_a_parse_and_can_interrupt_it(grammar, slow_sentence, many):
    # With no limit in reach, only the interruption can end it.
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        list(grammar.parse_many([slow_sentence], **NO_LIMITS)) if many else grammar.parse(slow_sentence, **NO_LIMITS)
    assert grammar.parse("Dogs bark.").status == "parsed"


def test_why_offers_repairs_and_names_an_edit(grammar, english, tmp_path):
    assert grammar.why("Her sleeps.").repairs[0] == "She sleeps."
    lexicon = shutil.copytree(english, tmp_path / "edited") / "lexicon.tdl"
    lexicon.write_text(lexicon.read_text(encoding="utf-8").replace('"fox"', '"wolf"'), encoding="utf-8")
    edited = sortal.Grammar.load(lexicon.parent)
    for earlier in (grammar, english):
        assert '"wolf"' in edited.why("The fox sleeps.", since=earlier).to_dict()["edits"][0]["after"][0]
    with pytest.raises(ValueError, match="not both"):
        edited.why("The fox sleeps.", since=grammar, rule="subject-head")


def test_why_is_that_of_the_command(grammar, command):
    explanation = grammar.why("Her sleeps.")
    assert explanation.status == "no-parse" and "CASE" in str(explanation)
    assert explanation.to_dict() == json.loads(command("why", "example:english", "Her sleeps.", "--format=json"))
    assert "CASE" in str(grammar.why("Her sleeps.", rule="subject-head", spans=[(0, 1), (1, 2)]))
    with pytest.raises(ValueError, match="no-such-rule"):
        grammar.why("Her sleeps.", rule="no-such-rule")


def test_a_notebook_gets_drawings_in_which_text_stays_text(tmp_path):
    path = tmp_path / "markup.pl"
    path.write_text("bot sub ['<i>'].\n'<b>' ---> '<i>'.\n")
    parse = sortal.Grammar.load(path).parse("<b>")
    (result,) = parse.results
    for markup, text in [
        (result.tree._repr_svg_(), "<b>"),
        (result.structure._repr_svg_(), "<i>"),
        (f"<div>{parse._repr_html_()}</div>", "<b>"),
    ]:
        assert "<svg" in markup and text in "".join(ElementTree.fromstring(markup).itertext())
