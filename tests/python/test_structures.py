import pytest

import sortal


def structure(grammar, sentence):
    return grammar.parse(sentence, start="sign").results[0].structure


def test_paths_can_be_written_in_several_ways(grammar):
    sign = structure(grammar, "Kim slept.")
    for path in ("SYNSEM.CAT.HEAD", "synsem|cat|head", "SYNSEM CAT HEAD", ["SYNSEM", "CAT", "HEAD"]):
        assert sign[path].type == "verb"
    assert "SYNSEM" in sign.features and sign[""] == sign
    for path in ("NOTHING", "SYNSEM.SYNSEM"):
        assert path not in sign and sign.get(path) is None
        with pytest.raises(KeyError):
            sign[path]


def test_unification_combines_or_fails(grammar):
    third, plural, singular = map(grammar.structure, ["[ PERSON third ]", "[ NUMBER plural ]", "[ NUMBER singular ]"])
    both = third.unify(plural)
    assert both == plural.unify(third) == grammar.structure("[ PERSON third, NUMBER plural ]")
    assert third.subsumes(both) and not both.subsumes(third) and not third.subsumes(plural)
    assert plural.unify(singular) is None
    assert len({both, plural.unify(third), third}) == 2


def test_sharing_is_more_than_equality(grammar):
    shared, apart = grammar.structure("< #x & sign, #x >"), grammar.structure("< sign, sign >")
    assert shared.shares("FIRST", "REST.FIRST") and not apart.shares("FIRST", "REST.FIRST")
    assert apart.subsumes(shared) and apart != shared


def test_strings_of_different_sentences_are_compared_by_their_text(grammar):
    robin, again, lee = (grammar.structure(f'< "{one}", "{other}" >') for one, other in ["RL", "LR", "LL"])
    assert robin["FIRST"] == again["REST.FIRST"] and robin["FIRST"].unify(lee["FIRST"]) is None
    assert grammar.structure('< "X", string >').unify(grammar.structure('< string, "Y" >'))["REST.FIRST"].type == '"Y"'
    assert structure(grammar, "Robin") == structure(grammar, "Robin") != structure(grammar, "Lee")


def test_structures_combine_only_within_one_grammar(grammar):
    sign = grammar.structure("sign")
    assert sign == sortal.Grammar.load("example:english").structure("sign")
    foreign = sortal.Grammar.load("example:cooking").structure("sign")
    assert sign != foreign
    with pytest.raises(ValueError, match="different grammars"):
        sign.unify(foreign)
    with pytest.raises(TypeError, match="Grammar.structure makes one"):
        sign.subsumes("sign")


def test_an_ale_grammar_has_structures_and_no_mrs():
    cooking = sortal.Grammar.load("example:cooking")
    (result,) = cooking.parse("two eggs boil").results
    name = result.structure["facts:hd:name"]
    assert (result.mrs, name.type, name.features) == (None, "a_ two", [])
    assert cooking.structure("head:verb").subsumes(result.structure)
    assert result.structure.unify(cooking.structure("head:number:singular")) is None
    with pytest.raises(ValueError, match="disjunction"):
        cooking.structure("(noun ; verb)")
