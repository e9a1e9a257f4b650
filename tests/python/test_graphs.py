"""DMRS and EDS, held against pyDelphin."""

import json

import pytest
from delphin import dmrs, eds
from delphin.codecs import dmrsjson, edsjson, mrsjson, simpledmrs
from delphin.codecs import eds as native_eds

import sortal


def test_the_graphs_are_those_of_pydelphin(grammar, english):
    sentences = [line for line in (english / "sentences.txt").read_text().splitlines() if line[0] != "*"]
    results = [result for parse in grammar.parse_many(sentences) for result in parse.results]
    assert len(results) > len(sentences)
    for result in results:
        their_dmrs, their_eds = dmrs.from_mrs(result.delphin_mrs()), eds.from_mrs(result.delphin_mrs())
        assert (result.dmrs.to_dict(), result.eds.to_dict()) == (
            dmrsjson.to_dict(their_dmrs),
            edsjson.to_dict(their_eds),
        )
        assert simpledmrs.decode(str(result.dmrs)) == result.dmrs.to_delphin() == their_dmrs
        assert native_eds.decode(str(result.eds)) == their_eds and result.eds.to_delphin().top == their_eds.top


def test_a_graph_can_be_walked(grammar):
    result = grammar.parse("Kim slept.").results[0]
    for graph in [result.dmrs, result.eds, grammar.generate(result).results[0].dmrs]:
        [subject] = [link.target for link in graph.links if link.source is graph.top]
        assert (graph.top.properties["TENSE"], subject.constant, subject.sort) == ("past", "Kim", "x")
    assert sortal.Grammar.load("example:paper").parse("John loves fish").results[0].dmrs is None


def test_records_are_those_of_the_command(grammar, command):
    printed = json.loads(command("parse", "example:english", "Dogs bark.", "--format=json", "--show=dmrs,eds"))
    parse = grammar.parse("Dogs bark.")
    assert parse.to_dict(["dmrs", "eds"]) == printed and printed["results"][0]["eds"] == parse.results[0].eds.to_dict()
    with pytest.raises(ValueError, match="dmrs, eds"):
        parse.to_dict(["drs"])


def test_mrs_json_is_a_meaning(grammar):
    mrs = grammar.parse("Kim slept.").results[0].delphin_mrs()
    assert grammar.generate(mrsjson.encode(mrs, indent=True)).sentences == ["Kim slept"]
