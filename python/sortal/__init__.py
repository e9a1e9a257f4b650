"""Sortal parses sentences with typed-feature-structure grammars, written in TDL or for ALE.

>>> import sortal
>>> grammar = sortal.Grammar.load("example:english")
>>> parse = grammar.parse("Kim saw the dog with the telescope.")
>>> parse.status, len(parse.results)
('parsed', 2)

`sortal.delphin` serves pyDelphin, and `sortal.corpus` parses corpora with Dask.
"""

from sortal import _native
from sortal._errors import Diagnostic, GrammarError
from sortal._grammar import Grammar
from sortal._options import Options
from sortal._results import Explanation, Parse, Result, Status, Tree
from sortal._structures import FeatureStructure

__all__ = [
    "Diagnostic",
    "Explanation",
    "FeatureStructure",
    "Grammar",
    "GrammarError",
    "Options",
    "Parse",
    "Result",
    "Status",
    "Tree",
]
__version__ = _native.VERSION

# Pickles and tracebacks then name the public module, and the private ones stay free to change.
for _class in (Diagnostic, Explanation, FeatureStructure, Grammar, GrammarError, Parse, Result, Tree):
    _class.__module__ = __name__
