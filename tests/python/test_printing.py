"""What a person sees at the prompt and in a notebook."""

from xml.etree import ElementTree

import sortal


def test_the_prompt_shows_what_tells_results_apart(grammar):
    parse = grammar.parse("Kim saw the dog with the telescope.")
    heading, *readings = repr(parse).splitlines()
    assert heading == "<Parse 'Kim saw the dog with the telescope.': parsed, 2 results"
    assert ["(VP (VP saw (NP the dog)) (PP with" in reading for reading in readings].count(True) == 1
    result = grammar.parse("Kim slept.").results[0]
    assert (repr(result), repr(result.tree.daughters)) == (
        "<Result (S Kim slept)>",
        "[<Tree (NP Kim)>, <Tree (VP slept)>]",
    )
    assert repr(result.structure["SYNSEM.CAT.HEAD"]).startswith("<FeatureStructure verb [")
    assert "_sleep_v_1 -ARG1/NEQ-> named('Kim')" in repr(result.dmrs)
    assert repr(grammar.generate(result)) == "<Generation: generated, 1 result\n  Kim slept>"
    assert repr(grammar.parse("Dogs barks.")) == "<Parse 'Dogs barks.': no-parse>"


def test_print_shows_the_whole_of_a_few_results(grammar):
    parse = grammar.parse("Kim saw the dog" + " in the park" * 3)
    assert str(parse.results[0].tree) in str(parse.results[0]) and "RELS: <" in str(parse.results[0])
    assert str(parse).count("RELS: <") == 5 and str(parse).endswith("... and 9 more in .results")
    assert repr(parse).endswith("... and 4 more in .results>")
    transfer = sortal.Grammar.load("example:retell").transfer(grammar.parse("Dogs bark.").results[0])
    assert "TENSE: past" in str(transfer) and "TENSE: past" in repr(transfer)


def test_a_notebook_gets_drawings_in_which_text_stays_text(grammar):
    result = grammar.parse("Zoë<b> slept.").results[0]
    generation = grammar.generate(grammar.parse("Kim slept.").results[0])
    transfer = sortal.Grammar.load("example:retell").transfer(result)
    for shown, drawings, text in [
        (result, ["tree", "graph"], '"Zoë<b>"'),
        (generation.results[0], ["tree", "graph"], "Kim slept"),
        (generation, [], "Kim slept"),
        (transfer, [], '"Zoë<b>"'),
        (grammar.why("Dogs barks."), [], "barks"),
    ]:
        page = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
        assert [svg.get("class") for svg in page.findall(".//{*}svg")] == drawings
        assert text in "".join(page.itertext())
