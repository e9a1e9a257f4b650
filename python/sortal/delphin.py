"""Sortal as a processor for pyDelphin, in the same process. It needs the extra `sortal[delphin]`."""

from __future__ import annotations

import json
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sortal import Grammar, Options, Result
from sortal._options import parser

try:
    from delphin import derivation, interface, mrs
    from delphin.codecs import simplemrs
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("this needs pyDelphin: pip install pydelphin", name=error.name) from error

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Processor"]


class Processor(interface.Processor):
    """Parses for `delphin.itsdb.TestSuite.process`. The keywords are those of `Grammar.parse`."""

    task = "parse"

    def __init__(self, grammar: Grammar, *, jobs: int = 1, **options: Unpack[Options]) -> None:
        # Faulty options fail here, before `process` clears a profile's tables.
        parser(grammar._native, options)
        self._grammar, self._jobs, self._options = grammar, jobs, options
        self._run = {**json.loads(grammar._native.tsdb_json()), "run-id": 0, "start": datetime.now()}

    def process_item(self, datum: str | None, keys: dict[str, Any] | None = None) -> interface.Response:
        """Parses one sentence. The response has the keys that those of `delphin.ace.ACEParser` have."""
        parse = self._grammar.parse(datum or "", jobs=self._jobs, **self._options)
        response = interface.Response(json.loads(parse._native.tsdb_json()))
        response.update(
            input=parse.input,
            task=self.task,
            keys=keys or {},
            run={**self._run, "end": datetime.now()},
            tokens={"initial": response.pop("p-input"), "internal": response.pop("p-tokens")},
            readings=len(parse.results),
            results=[_row(number, result) for number, result in enumerate(parse.results)],
        )
        if not response["error"]:
            del response["error"]
        return response


def _row(number: int, result: Result) -> dict[str, Any]:
    return {
        "result-id": number,
        "derivation": result.derivation,
        "mrs": result.mrs,
        "flags": [(":ascore", result.score), (":probability", result.probability)],
    }


def _read_mrs(text: str) -> mrs.MRS:
    semantics: mrs.MRS = simplemrs.decode(text)
    return semantics


def _read_derivation(text: str) -> derivation.Derivation:
    return derivation.from_string(text)
