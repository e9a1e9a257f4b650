"""Grammars, and the ways to parse, generate and transfer with them."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from sortal import _native
from sortal._errors import Diagnostic
from sortal._meanings import Generation, Transfer, meaning_text
from sortal._options import GenerationOptions, Options, TransferOptions, generator, parser, positive, transferer
from sortal._results import Explanation, Parse
from sortal._streams import in_order, refuse_one
from sortal._structures import FeatureStructure

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sortal._meanings import Meaning

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.forked)


class Grammar:
    """A compiled grammar. It never changes, any number of threads may use it, and it can be pickled."""

    _unpickled: WeakValueDictionary[str, Grammar] = WeakValueDictionary()

    def __init__(self, native: _native.Grammar) -> None:
        if not isinstance(native, _native.Grammar):
            raise TypeError("use Grammar.load(path) to make a grammar")
        self._native = native

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, lenient: bool = False) -> Grammar:
        """Loads a `config.tdl`, an ALE file, an image, a folder with one grammar, or an example: `example:english`.

        Sources are compiled once, and cached until a file changes. Raises `GrammarError`.
        `lenient=True` passes over the errors that ACE passes over, and lists them among the `warnings`.
        """
        return cls(_native.Grammar.load(os.path.expanduser(path), bool(lenient)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an image, as `sortal compile` does."""
        self._native.save(os.path.expanduser(path))

    @property
    def name(self) -> str:
        """What the grammar calls itself, or else the name of its main file."""
        return self._native.name()

    @property
    def warnings(self) -> list[Diagnostic]:
        """What the compiler found suspect, and any errors that it passed over."""
        return [Diagnostic(fields) for fields in self._native.warnings()]

    def parse(self, text: str, *, jobs: int = 1, **options: Unpack[Options]) -> Parse:
        """Parses one sentence on `jobs` threads. A sentence that fails raises nothing: see `Parse.status`.

        `n=1` finds only the best reading. `Options` lists the other keywords.
        """
        positive("jobs", jobs)
        return Parse(parser(self._native, options).parse(text, jobs))

    def parse_many(
        self, sentences: Iterable[str], *, jobs: int | None = None, **options: Unpack[Options]
    ) -> Generator[Parse, None, None]:
        """Parses sentences on `jobs` threads, by default one for each core, and yields the parses in order.

        It reads only a little ahead, so the iterable may be endless. Line ends are dropped, so it may be an open file.
        `Options` lists the other keywords.
        """
        refuse_one(sentences, "parse")
        return in_order(parser(self._native, options), map(_sentence, sentences), jobs, Parse)

    def generate(self, meaning: Meaning, **options: Unpack[GenerationOptions]) -> Generation:
        """Finds the sentences that express a meaning. A meaning that fails raises nothing: see `Generation.status`.

        A meaning is SimpleMRS, MRS JSON, pyDelphin's MRS, a parse's `Result` or, with an ALE grammar, a description.
        `GenerationOptions` lists the keywords. Raises `ValueError` if the grammar cannot generate at all.
        """
        return Generation(generator(self._native, options).answer(meaning_text(meaning)))

    def generate_many(
        self, meanings: Iterable[Meaning], *, jobs: int | None = None, **options: Unpack[GenerationOptions]
    ) -> Generator[Generation, None, None]:
        """Generates on `jobs` threads, and yields the answers in order, as `parse_many` does."""
        refuse_one(meanings, "generate")
        return in_order(generator(self._native, options), map(meaning_text, meanings), jobs, Generation)

    def transfer(self, mrs: Meaning, **options: Unpack[TransferOptions]) -> Transfer:
        """Rewrites an MRS by this grammar's transfer rules. An MRS that fails raises nothing: see `Transfer.status`.

        `TransferOptions` lists the keywords. Raises `ValueError` unless this is a transfer grammar.
        """
        return Transfer(transferer(self._native, options).answer(meaning_text(mrs)))

    def transfer_many(
        self, inputs: Iterable[Meaning], *, jobs: int | None = None, **options: Unpack[TransferOptions]
    ) -> Generator[Transfer, None, None]:
        """Rewrites MRSs on `jobs` threads, and yields the answers in order, as `parse_many` does."""
        refuse_one(inputs, "transfer")
        return in_order(transferer(self._native, options), map(meaning_text, inputs), jobs, Transfer)

    def why(
        self,
        text: str,
        *,
        rule: str | None = None,
        spans: Sequence[tuple[int, int]] = (),
        since: Grammar | str | os.PathLike[str] | None = None,
        **options: Unpack[Options],
    ) -> Explanation:
        """Says why a sentence has no parse, or else where its readings differ.

        Given a `rule`, it says why that does not apply to daughters at `spans`. A span is a daughter's start and end,
        counted in tokens from zero. Given an earlier grammar, its path or its Git revision as `since`, it names the
        edit that lost the parse. `Options` lists the other keywords.
        """
        if spans and rule is None:
            raise ValueError("spans need a rule")
        if since is not None and rule is not None:
            raise ValueError("give a rule or an earlier grammar, and not both")
        if since is not None and not isinstance(since, Grammar):
            since = Grammar(self._native.earlier(os.path.expanduser(since)))
        earlier = None if since is None else since._native
        return Explanation(*parser(self._native, options).why(text, rule, list(spans), earlier))

    def structure(self, description: str) -> FeatureStructure:
        """The most general structure that satisfies a description in the grammar's own syntax.

        Raises `ValueError` unless there is exactly one.
        """
        first, *others = self._native.describe(description)
        if others:
            raise ValueError(f"{description!r} is a disjunction of {len(others) + 1} structures; describe one of them")
        return FeatureStructure(first)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"

    def __reduce__(self) -> tuple[Callable[[str, bytes], Grammar], tuple[str, bytes]]:
        return Grammar._unpickle, (self._native.fingerprint(), self._native.image())

    @classmethod
    def _unpickle(cls, fingerprint: str, image: bytes) -> Grammar:
        """Stored pickles call this, so its name and its arguments stay."""
        if (grammar := cls._unpickled.get(fingerprint)) is None:
            grammar = cls._unpickled[fingerprint] = cls(_native.Grammar.from_image(image))
        return grammar


def _sentence(sentence: object) -> str:
    if not isinstance(sentence, str):
        raise TypeError(f"a sentence must be a str, not {type(sentence).__name__}")
    return sentence
