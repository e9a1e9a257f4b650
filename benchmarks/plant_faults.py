#!/usr/bin/env python3
"""Plants one fault in each of some good sentences, and counts how often `sortal why` names it first.

The faults come from the suite's own trees, and from a table of English function words. They owe nothing to the way in
which `why` looks for repairs. A sentence that still parses with its fault is thrown away.
"""

import argparse
import json
import random
import re
import statistics
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asking import Json, Sortal, add_options, nodes, read_sentences

KINDS = ["agreement", "case", "verb form", "inflection", "missing argument", "extra argument", "word order"]
ENGLISH = {
    "case": "I me, he him, she her, we us, they them",
    "agreement": "is are am, was were, has have, does do, this these, that those",
    "verb form": "be been being, have had having",
}
MAX_ARGUMENT_WORDS = 3
ROUNDS = 20


@dataclass(frozen=True)
class Good:
    """A sentence that parses, as its words and the marks at its end."""

    words: tuple[str, ...]
    marks: str
    entries: tuple[str, ...]
    arguments: tuple[range, ...]

    def spell(self, words: Sequence[str]) -> str:
        first, *rest = words
        if self.words[0].istitle() and not self.words[0].isupper() or self.words[0] in ("I", "A"):
            first = first[0].upper() + first[1:]
        return " ".join([first, *rest]) + self.marks


@dataclass(frozen=True)
class Fault:
    kind: str
    good: str
    sentence: str
    place: range
    """The words that are wrong, or the gap where some are missing."""


def analyse(record: Json, argument: re.Pattern[str]) -> Good | None:
    """None unless each word is one token and one entry, so that positions mean the same to everybody."""
    text = record["input"].rstrip(".?! ")
    words = text.split()
    if not record["results"] or not all(re.fullmatch(r"[\w-]+", word) for word in words):
        return None
    tree = record["results"][0]["tree"]
    leaves = [node for node in nodes(tree) if "form" in node][: len(words)]
    if [(leaf["form"].lower(), leaf["start"]) for leaf in leaves] != [(w.lower(), at) for at, w in enumerate(words)]:
        return None
    spans = {(node["start"], min(node["end"], len(words))) for node in nodes(tree) if argument.fullmatch(node["label"])}
    outermost = [
        range(*span) for span in sorted(spans) if not any(a <= span[0] and span[1] <= b for a, b in spans - {span})
    ]
    short = tuple(span for span in outermost if 0 < len(span) <= MAX_ARGUMENT_WORDS and len(span) < len(words))
    # ALE names a form by its entry, a plus sign and its lexical rules.
    return Good(tuple(words), record["input"][len(text) :], tuple(leaf["name"].split("+")[0] for leaf in leaves), short)


class Planter:
    def __init__(self, goods: Sequence[Good], english: bool, chance: random.Random) -> None:
        self.english, self.chance = english, chance
        self.inside = {word for good in goods for word in good.words[1:]}
        self.forms: dict[str, set[str]] = defaultdict(set)
        for good in goods:
            for word, entry in zip(self.lowered(good), good.entries, strict=True):
                self.forms[entry].add(word)
        self.arguments = [self.lowered(good)[span.start : span.stop] for good in goods for span in good.arguments]

    def lowered(self, good: Good) -> list[str]:
        first = good.words[0]
        return [first if first in self.inside and first.lower() not in self.inside else first.lower(), *good.words[1:]]

    def rivals(self, word: str, entry: str) -> Iterator[tuple[str, str]]:
        """The other forms of a word, each with the kind of fault that it makes."""
        for kind, table in ENGLISH.items() if self.english else []:
            for row in map(str.split, table.split(",")):
                yield from ((kind, other) for other in row if word in row and other != word)
        for other in sorted(self.forms[entry]):
            short, long = sorted([word.lower(), other.lower()], key=len)
            # A generic entry stands for unrelated words.
            if short != long and not re.search("generic|unk|genericname", entry):
                is_number = long in (short + "s", short + "es", short[:-1] + "ies")
                yield ("inflection" if not self.english else "agreement" if is_number else "verb form"), other

    def plant(self, good: Good, kind: str) -> Fault | None:
        words = self.lowered(good)
        choices: list[tuple[range, list[str]]] = []
        if kind == "missing argument":
            # The first words of a question may belong anywhere in it, so they would leave no known gap.
            choices = [(span, []) for span in good.arguments if span.start > 0 or "?" not in good.marks]
        elif kind == "extra argument" and self.arguments:
            # It goes where an object would: after another argument, or at the end.
            gaps = sorted({span.stop for span in good.arguments if span.start > 0} | {len(words)})
            choices = [(range(gap, gap), self.chance.choice(self.arguments)) for gap in gaps]
        elif kind == "word order":
            choices = [(range(at, at + 2), [words[at + 1], words[at]]) for at in range(len(words) - 1)]
            for span in (span for span in good.arguments if span.start > 0 and len(span) > 1):
                choices.append(
                    (range(span.start - 1, span.stop), [*words[span.start : span.stop], words[span.start - 1]])
                )
        else:
            for at, (word, entry) in enumerate(zip(words, good.entries, strict=True)):
                choices += [(range(at, at + 1), [other]) for own, other in self.rivals(word, entry) if own == kind]
        if not choices:
            return None
        span, new = self.chance.choice(choices)
        sentence = good.spell([*words[: span.start], *new, *words[span.stop :]])
        return Fault(kind, good.spell(words), sentence, range(span.start, span.start + len(new)))


def draw(sortal: Sortal, goods: Sequence[Good], planter: Planter, count: int) -> list[Fault]:
    """As many of each kind as of any other, as far as the grammar rejects them."""
    found: dict[str, list[Fault]] = {kind: [] for kind in KINDS}
    seen: set[str] = set()
    for _ in range(ROUNDS):
        wanted = [kind for kind in KINDS if len(found[kind]) < count / (len(KINDS) - 1)]
        planted = [planter.plant(planter.chance.choice(goods), kind) for kind in wanted for _ in range(count // 3 + 10)]
        fresh = {fault.sentence: fault for fault in planted if fault and fault.sentence not in seen}
        seen.update(fresh)
        for record in sortal.parse(list(fresh)):
            if record["status"] == "no-parse":
                found[fresh[record["input"]].kind].append(fresh[record["input"]])
    turns = sorted((turn, KINDS.index(kind)) for kind in KINDS for turn in range(len(found[kind])))
    return [found[KINDS[kind]][turn] for turn, kind in turns[:count]]


def restores(fault: Fault, cause: Json) -> bool:
    return any(repair["sentence"].lower() == fault.good.lower() for repair in cause.get("repairs", []))


def names(fault: Fault, cause: Json) -> bool:
    """Whether a cause is the planted fault. The manual's page on `why` gives this test in words."""
    place, repairs = fault.place, cause.get("repairs", [])
    touches = [
        part["start"] <= place.start <= part["end"]
        if not place
        else part["start"] < place.stop and place.start < part["end"]
        for part in cause["daughters"] or [cause]
    ]
    if not any(touches) or cause["kind"] == "repair":
        return False
    if restores(fault, cause):
        return True
    words = fault.sentence.lower().rstrip(".?! ").split()
    blamed = {
        (origin["words"] or "").lower()
        for clash in cause["clashes"][:1]
        for side in ("wanted", "found")
        for origin in clash[side]["origins"]
    }
    changes = {(repair["change"], range(repair["start"], repair["end"])) for repair in repairs[:1]}
    is_at_place = any((span.start, span.stop) == (place.start, place.stop) for _, span in changes)
    match fault.kind, {change for change, _ in changes}:
        case "missing argument", change if change == {"add"}:
            return is_at_place
        case "extra argument", change if change == {"drop"}:
            # Either of two arguments may be dropped, but the planted one must be what the rule refuses.
            return any(part["start"] == place.start and part["end"] >= place.stop for part in cause["daughters"])
        case "agreement" | "case" | "verb form" | "inflection", change if change <= {"replace"}:
            # Either word of a disagreement may be mended, but the clash must be traced to the planted one.
            return is_at_place or words[place.start] in blamed
    return False


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    add_options(options)
    options.add_argument("--argument", default="NP", help="a regular expression for the labels of arguments")
    options.add_argument("--english", action="store_true", help="also exchange English pronouns and auxiliaries")
    options.add_argument("--words", type=int, default=15, help="the length of the longest good sentence")
    options.add_argument("--save", type=Path, help="write each fault and its answer here, as JSON lines")
    arguments = options.parse_args()
    rows: list[dict[str, Any]] = []
    for grammar, suite in zip(arguments.inputs[::2], arguments.inputs[1::2], strict=True):
        sortal, chance = Sortal(arguments.sortal, grammar), random.Random(arguments.seed)
        sentences = [line for line in read_sentences(suite) if 2 <= len(line.split()) <= arguments.words]
        goods = [
            good for record in sortal.parse(sentences) if (good := analyse(record, re.compile(arguments.argument)))
        ]
        for fault in draw(sortal, goods, Planter(goods, arguments.english, chance), arguments.count) if goods else []:
            try:
                report, seconds = sortal.why(fault.sentence)
            except subprocess.CalledProcessError as error:
                raise SystemExit(f"{fault.sentence}: {error.stderr}") from error
            first = report["causes"][:1]
            verdicts = {
                "named": any(names(fault, cause) for cause in first),
                "restored": any(restores(fault, cause) for cause in first),
            }
            rows.append(
                {
                    **vars(fault),
                    "place": [fault.place.start, fault.place.stop],
                    "grammar": grammar,
                    **verdicts,
                    "seconds": seconds,
                    "report": report,
                }
            )
    if arguments.save:
        arguments.save.write_text("".join(json.dumps(row) + "\n" for row in rows), encoding="utf-8")
    print("| Fault | Sentences | Named first | Sentence restored |\n|---|---|---|---|")
    for kind in [*(kind for kind in KINDS if any(row["kind"] == kind for row in rows)), "all"]:
        own = [row for row in rows if kind in (row["kind"], "all")]
        print(f"| {kind} | {len(own)} | {sum(row['named'] for row in own)} | {sum(row['restored'] for row in own)} |")
    clear = Counter(row["named"] for row in rows if row["report"].get("clear", True))
    times = [row["seconds"] for row in rows] or [0]
    print(f"\nOne cause stood out in {clear.total()} answers, and was the planted fault in {clear[True]}.")
    print(f"CPU seconds for one answer: median {statistics.median(times):.2f}, most {max(times):.2f}.")


if __name__ == "__main__":
    main()
