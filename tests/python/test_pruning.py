from pathlib import Path

import pytest

import sortal

FISH = Path(__file__).resolve().parents[2] / "crates" / "sortal-train" / "tests"


@pytest.fixture
def fish(tmp_path):
    (tmp_path / "fish.tagger.gz").write_bytes((FISH / "fish.tagger.gz").read_bytes())
    (tmp_path / "fish.tdl").write_text((FISH / "fish.tdl").read_text() + 'supertagger := "fish.tagger.gz".\n')
    return sortal.Grammar.load(tmp_path / "fish.tdl")


@pytest.mark.parametrize(("prune", "readings", "pruned"), [(None, 2, False), (False, 2, False), (0.3, 1, True)])
def test_a_pruned_parse_says_so(fish, prune, readings, pruned):
    parse = fish.parse("they can fish", prune=prune)
    assert (len(parse.results), parse.pruned, parse.to_dict().get("pruned", False)) == (readings, pruned, pruned)


def test_pruning_needs_a_supertagger_and_a_probability(fish):
    assert fish.parse("they can fish", prune=True).status == "parsed"
    with pytest.raises(ValueError, match="probability"):
        fish.parse("they can fish", prune=2)
    with pytest.raises(ValueError, match="no supertagger"):
        sortal.Grammar.load("example:english").parse("Dogs bark.", prune=True)
