"""A forked child has none of its parent's threads, and must not wait for what they held."""

import itertools
import multiprocessing
import os

import pytest

import sortal

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork"),
    pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning"),
]
SENTENCE = "Kim saw the dog with the telescope in the park."


def passes_in_child(check):
    child = multiprocessing.get_context("fork").Process(target=check)
    child.start()
    child.join(30)
    child.kill()
    return child.exitcode == 0


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("mapped", [False, True])
def test_a_child_parses_while_its_parent_does(grammar, tmp_path, closed, mapped):
    grammar.save(tmp_path / "english.dat")
    for _ in range(15):
        own = sortal.Grammar.load(tmp_path / "english.dat" if mapped else "example:english")
        parses = own.parse_many(itertools.repeat(SENTENCE), jobs=4)
        earlier = next(parses)
        if closed:
            parses.close()

        def check(own=own, earlier=earlier, parses=parses):
            parses.close()
            assert [result.mrs for result in own.parse(SENTENCE).results] == [result.mrs for result in earlier.results]

        assert passes_in_child(check)
        parses.close()


def test_a_child_is_told_that_its_parents_iterator_is_of_no_use(grammar):
    parses = grammar.parse_many(itertools.repeat(SENTENCE), jobs=2)
    next(parses)

    def check():
        with pytest.raises(RuntimeError, match="forked"):
            next(parses)

    assert passes_in_child(check)
    assert next(parses).status == "parsed"
    parses.close()
