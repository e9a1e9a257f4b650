#!/usr/bin/env python3
"""Makes one-line edits that lose a parse, and counts how often `sortal why --since` names the line.

A plain comparison of the files would find a lone edit. So each is hidden among decoys: edits of the same kinds, to the
same definitions, after which the sentence still parses.
"""

import argparse
import random
import re
import shutil
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from asking import Json, Sortal, add_options, nodes, read_sentences

NAME = r"[\w*+-]+"
HEAD = re.compile(rf"\s*({NAME})\s*(?::=|:\+|--->|rule\b|lex_rule\b)")
VALUE = re.compile(r"(?:\b([A-Z][A-Z0-9-]*) +|\b([a-z]\w*):\(?)([a-z][\w+-]*|[+-])(?![\w:(])")
PARENT = re.compile(rf":= *({NAME})")
TAG = re.compile(r"#[\w-]+")
STRING = re.compile(r'(?<!")"[^"]+"(?!")')
SENTENCES = 12
TRIES_FOR_ONE = 40


@dataclass(frozen=True)
class Line:
    file: Path
    number: int
    text: str
    definition: str


@dataclass(frozen=True)
class Edit:
    kind: str
    line: Line
    text: str | None
    """None if the line is deleted."""


def code_lines(folder: Path) -> Iterator[Line]:
    """The lines of definitions, without comments and documentation."""
    for file in sorted([*folder.rglob("*.tdl"), *folder.rglob("*.pl")]):
        text, definition = file.read_text(encoding="utf-8", errors="surrogateescape"), ""
        remarks = r'""".*?"""|#\|.*?\|#|;[^\n]*' if file.suffix == ".tdl" else r"/\*.*?\*/|%[^\n]*"
        code = re.sub(remarks, lambda found: re.sub(r"[^\n]", " ", found[0]), text, flags=re.DOTALL)
        for number, line in enumerate(code.split("\n"), 1):
            definition = head[1].lower() if (head := HEAD.match(line)) else definition
            if line.strip():
                yield Line(file.relative_to(folder), number, line.rstrip(), definition)


class Editor:
    def __init__(self, folder: Path, records: Iterable[Json], chance: random.Random) -> None:
        self.chance = chance
        self.definitions: dict[str, list[Line]] = defaultdict(list)
        self.values: dict[str, set[str]] = defaultdict(set)
        for line in code_lines(folder):
            self.definitions[line.definition].append(line)
            for feature, ale_feature, value in VALUE.findall(line.text):
                self.values[feature or ale_feature].add(value)
        # Most of a grammar has no bearing on a few sentences, so only what their trees lead to is edited.
        trees = (record["results"][0]["tree"] for record in records)
        waiting = [name.lower() for tree in trees for node in nodes(tree) for name in node["name"].split("+")]
        self.used: list[str] = []
        while waiting:
            if (name := waiting.pop()) in self.definitions and name not in self.used:
                self.used.append(name)
                waiting += [word for line in self.definitions[name] for word in re.findall(NAME, line.text)]

    def edit(self) -> Edit:
        while True:
            lines = self.definitions[self.chance.choice(self.used)]
            line, choices = self.chance.choice(lines), defaultdict(list)
            for found in VALUE.finditer(line.text):
                choices["value"].append((found.span(3), sorted(self.values[found[1] or found[2]])))
            for found in PARENT.finditer(line.text):
                choices["parent"].append((found.span(1), self.used))
            for found in TAG.finditer(line.text):
                choices["tag"].append((found.span(), [tag for other in lines for tag in TAG.findall(other.text)]))
            for found in STRING.finditer(line.text):
                choices["string"].append((found.span(), [f'{found[0][:-1]}x"']))
            if len(lines) == 1 or line.text.endswith(",") and not re.search(r"[][<>()=]", line.text):
                choices["deletion"] = []
            if not choices:
                continue
            if (kind := self.chance.choice(sorted(choices))) == "deletion":
                return Edit(kind, line, None)
            (start, end), others = self.chance.choice(choices[kind])
            if (text := line.text[:start] + self.chance.choice(others) + line.text[end:]) != line.text:
                return Edit(kind, line, text)


class Copy:
    """A grammar's folder, in which edits are made and undone."""

    def __init__(self, original: Path, folder: Path, executable: Path) -> None:
        self.original, self.folder, self.sortal = original, folder, Sortal(executable, str(folder))
        self.touched: set[Path] = set()
        shutil.copytree(original, folder)

    def parsed(self, edits: Sequence[Edit], sentences: Sequence[str]) -> dict[str, bool]:
        """With just these edits, whether each sentence parses. One that meets a limit or an error is left out."""
        files = {edit.line.file for edit in edits}
        for file in files | self.touched:
            lines = (self.original / file).read_text(encoding="utf-8", errors="surrogateescape").split("\n")
            changed = {edit.line.number: edit.text for edit in edits if edit.line.file == file}
            kept = (changed.get(number, line) for number, line in enumerate(lines, 1))
            text = "\n".join(line for line in kept if line is not None)
            (self.folder / file).write_text(text, encoding="utf-8", errors="surrogateescape")
        self.touched = files
        records = self.sortal.parse(sentences)
        sure = ("parsed", "no-parse", "unknown-words")
        return {record["input"]: record["status"] == "parsed" for record in records if record["status"] in sure}


def cases(copy: Copy, editor: Editor, sentences: Sequence[str], decoys: int) -> Iterator[tuple[Edit, str] | None]:
    """One answer for each try: an edit and the sentence that it loses, which stay in place until the next."""
    harmless: list[Edit] = []
    while True:
        edit = editor.edit()
        parsed = copy.parsed([edit], sentences)
        lost = [sentence for sentence in parsed if not parsed[sentence]]
        others = [other for other in harmless if other.line != edit.line]
        if len(parsed) == len(sentences) and not lost:
            harmless = [*others, edit]
        elif lost and len(others) >= decoys:
            sentence, chosen = editor.chance.choice(lost), editor.chance.sample(others, decoys)
            if (
                copy.parsed(chosen, [sentence]).get(sentence)
                and copy.parsed([*chosen, edit], [sentence]).get(sentence) is False
            ):
                yield edit, sentence
                continue
        yield None


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    add_options(options)
    options.add_argument("--decoys", type=int, default=5, help="how many harmless edits go with each")
    arguments = options.parse_args()
    rows: list[tuple[str, bool, bool, float]] = []
    for grammar, suite in zip(arguments.inputs[::2], arguments.inputs[1::2], strict=True):
        chance, lines = random.Random(arguments.seed), read_sentences(suite)
        records = Sortal(arguments.sortal, grammar).parse(chance.sample(lines, min(len(lines), SENTENCES)))
        records, wanted = [record for record in records if record["results"]], len(rows) + arguments.count
        with tempfile.TemporaryDirectory() as temporary:
            copy = Copy(Path(grammar), Path(temporary) / "grammar", arguments.sortal)
            tries = cases(
                copy, Editor(Path(grammar), records, chance), [record["input"] for record in records], arguments.decoys
            )
            for _ in range(TRIES_FOR_ONE * (arguments.count + 1) if records else 0):
                if case := next(tries):
                    edit, (report, seconds) = case[0], copy.sortal.why(case[1], "--since", grammar)
                    named = [(Path(found["file"]).name, found["earlier_line"]) for found in report["edits"]]
                    is_named = named == [(edit.line.file.name, edit.line.number)]
                    rows.append((edit.kind, is_named, bool(report["causes"]), seconds))
                    if not is_named:
                        print(f"missed in {grammar}: {edit}, for {case[1]!r}; named {named}")
                if len(rows) == wanted:
                    break
    print("| Edit | Cases | That line alone is named | The break is shown |\n|---|---|---|---|")
    for kind in [*sorted({row[0] for row in rows}), "all"]:
        own = [row for row in rows if kind in (row[0], "all")]
        print(f"| {kind} | {len(own)} | {sum(row[1] for row in own)} | {sum(row[2] for row in own)} |")
    times = [row[3] for row in rows] or [0]
    print(f"\nCPU seconds for one answer: median {statistics.median(times):.2f}, most {max(times):.2f}.")


if __name__ == "__main__":
    main()
