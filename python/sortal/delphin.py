"""Sortal as a processor for pyDelphin, in the same process. It needs the extra `sortal[delphin]`."""

from __future__ import annotations

import json
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sortal import Generation, GenerationOptions, Grammar, Options, Result, Transfer, TransferOptions
from sortal._options import generator, parser, transferer

try:
    from delphin import derivation, dmrs, eds, interface, mrs
    from delphin.codecs import dmrsjson, edsjson, simplemrs
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("this needs pyDelphin: pip install pydelphin", name=error.name) from error

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Generator", "Processor", "Transferer"]


class Processor(interface.Processor):
    """Parses for `delphin.itsdb.TestSuite.process`. The keywords are those of `Grammar.parse`."""

    task = "parse"

    def __init__(self, grammar: Grammar, *, jobs: int = 1, **options: Unpack[Options]) -> None:
        # Faulty options fail here, before `process` clears a profile's tables.
        parser(grammar._native, options)
        self._grammar, self._jobs, self._options = grammar, jobs, options
        self._run = _run(grammar)
        # As pyDelphin records it for ACE, so that `sortal test` knows which readings the profile speaks for.
        self._run["environment"] = f"-n {options.get('n') or 'all'}"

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
        if parse.pruned:
            response["comment"] = "(:pruned . t)"
        return response


class Generator(interface.Processor):
    """Generates for `delphin.itsdb.TestSuite.process`. The keywords are those of `Grammar.generate`."""

    task = "generate"

    def __init__(self, grammar: Grammar, **options: Unpack[GenerationOptions]) -> None:
        self._worker, self._run = generator(grammar._native, options), _run(grammar)

    def process_item(self, datum: str | None, keys: dict[str, Any] | None = None) -> interface.Response:
        """Generates from one MRS. Each result has `surface`, `derivation`, `mrs` and `score`."""
        record = Generation(self._worker.answer(datum or "")).to_dict()
        for result in record["results"]:
            result["surface"] = result.pop("sentence")
        return _response(self.task, record, keys, self._run)


class Transferer(interface.Processor):
    """Transfers for `delphin.itsdb.TestSuite.process`. The keywords are those of `Grammar.transfer`."""

    task = "transfer"

    def __init__(self, grammar: Grammar, **options: Unpack[TransferOptions]) -> None:
        self._worker, self._run = transferer(grammar._native, options), _run(grammar)

    def process_item(self, datum: str | None, keys: dict[str, Any] | None = None) -> interface.Response:
        """Rewrites one MRS. Each result has `mrs`."""
        return _response(self.task, Transfer(self._worker.answer(datum or "")).to_dict(), keys, self._run)


def _run(grammar: Grammar) -> dict[str, Any]:
    return {**json.loads(grammar._native.tsdb_json()), "run-id": 0, "start": datetime.now()}


def _response(
    task: str, record: dict[str, Any], keys: dict[str, Any] | None, run: dict[str, Any]
) -> interface.Response:
    response = interface.Response(
        input=record["input"],
        task=task,
        keys=keys or {},
        run={**run, "end": datetime.now()},
        readings=len(record["results"]),
        results=[{"result-id": number, **result} for number, result in enumerate(record["results"])],
    )
    # The reason for having no result would pass for giving up.
    if record["status"] in ("limit", "error"):
        response["error"] = record["message"]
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


def _write_mrs(semantics: mrs.MRS) -> str:
    text: str = simplemrs.encode(semantics)
    return text


def _read_derivation(text: str) -> derivation.Derivation:
    return derivation.from_string(text)


def _read_graph(kind: str, record: dict[str, Any]) -> dmrs.DMRS | eds.EDS:
    graph: dmrs.DMRS | eds.EDS = dmrsjson.from_dict(record) if kind == "dmrs" else edsjson.from_dict(record)
    return graph
