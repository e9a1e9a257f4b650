#!/usr/bin/env python3
"""Measures how compiling grows with a TDL grammar's lexicon or its types.

It copies the grammar's folder, adds renamed copies of the definitions in some of its files, and compiles each size.
"""

import argparse
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from running import Program

COMMENT = re.compile(r'(?s)""".*?"""|("(?:[^"\\]|\\.)*")|#\|.*?\|#|;[^\n]*')
DEFINITION = re.compile(r"(?m)^(?=[ \t]*\S+\s*:[=+<])")
STRING = re.compile(r'"((?:[^"\\]|\\.)*)"')
NAME = re.compile(r'"(?:[^"\\]|\\.)*"|:[=+<]|[^\s!&,.:<>\[\]"]+')
NOTATION = {"*top*", "string", "list", "cons", "null", "diff-list"}
"""The types that strings and lists need, under their default names. All copies share them and what they mention."""


def definitions(path: Path) -> list[str]:
    text = COMMENT.sub(lambda match: match[1] or "", path.read_text(encoding="utf-8"))
    return [definition for definition in DEFINITION.split(text) if definition.strip()]


def entry_copier(others: list[Path]) -> Callable[[str, int], str]:
    """A copy of an entry has its own name, and its own first word unless another file may prescribe that word."""
    fixed = {word for path in others for each in definitions(path) for word in STRING.findall(each)}

    def respell(word: str, copy: int) -> str:
        return f'"{word}"' if word in fixed else f'"{word}{copy}"'

    return lambda entry, copy: f"c{copy}-" + STRING.sub(lambda word: respell(word[1], copy), entry.lstrip(), count=1)


def type_copier(types: list[str]) -> Callable[[str, int], str]:
    """A copy of a type is part of a copy of the hierarchy, with features of its own."""
    shared: set[str] = set()
    needed = set(NOTATION)
    while needed != shared:
        shared = set(needed)
        needed.update(name for each in types if NAME.findall(each)[0] in shared for name in NAME.findall(each))

    def rename(name: str, copy: int) -> str:
        return name if name in shared or name[0] in "\"':" else f"{name}_c{copy}"

    return lambda each, copy: (
        "" if NAME.findall(each)[0] in shared else NAME.sub(lambda name: rename(name[0], copy), each)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("kind", choices=["lexicon", "types"])
    parser.add_argument("files", nargs="+", help="the files that hold the entries, or all the types")
    parser.add_argument("--config", default="ace/config.tdl")
    parser.add_argument("--sortal", type=Path, default=Path("target/release/sortal-ace"))
    parser.add_argument("--times", type=int, nargs="+", default=[1, 10])
    arguments = parser.parse_args()

    found = {file: definitions(arguments.folder / file) for file in arguments.files}
    if arguments.kind == "lexicon":
        copy_of = entry_copier([path for path in arguments.folder.glob("*.tdl") if path.name not in found])
    else:
        copy_of = type_copier([definition for each in found.values() for definition in each])
    for times in arguments.times:
        with tempfile.TemporaryDirectory() as scratch:
            folder = shutil.copytree(arguments.folder, Path(scratch, "grammar"), copy_function=shutil.copyfile)
            for file, originals in found.items():
                with (folder / file).open("a", encoding="utf-8") as out:
                    out.writelines(f"\n{copy_of(each, copy)}" for copy in range(1, times) for each in originals)
            program = Program(arguments.sortal.resolve(), Path(scratch))
            best = min((program.compile(folder / arguments.config, 0) for _ in range(5)), key=lambda cost: cost.cpu)
            print(f"{times:3} times the {arguments.kind}: {best.cpu:7.3f} s of CPU, {best.peak / 2**20:5.0f} MB")


if __name__ == "__main__":
    main()
