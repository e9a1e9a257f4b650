"""Sortal parses and generates sentences with typed-feature-structure grammars, written in TDL or for ALE.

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
from sortal._graphs import Graph, GraphNode, Link
from sortal._meanings import Generation, Realisation, Transfer
from sortal._options import GenerationOptions, Options, TransferOptions
from sortal._results import Explanation, Parse, Result, Status, Tree
from sortal._structures import FeatureStructure

__all__ = [
    "Diagnostic",
    "Explanation",
    "FeatureStructure",
    "Generation",
    "GenerationOptions",
    "Grammar",
    "GrammarError",
    "Graph",
    "GraphNode",
    "Link",
    "Options",
    "Parse",
    "Realisation",
    "Result",
    "Status",
    "Transfer",
    "TransferOptions",
    "Tree",
]
__version__ = _native.VERSION

# Pickles and tracebacks then name the public module, and the private ones stay free to change.
for _class in (
    Diagnostic,
    Explanation,
    FeatureStructure,
    Generation,
    Grammar,
    GrammarError,
    Graph,
    GraphNode,
    Link,
    Parse,
    Realisation,
    Result,
    Transfer,
    Tree,
):
    _class.__module__ = __name__
