"""What the objects have in common when they print."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

# A large grammar gives thousands of results, so only the first few are shown.
DRAWN, LISTED = 5, 10


def summary(status: str, count: int, message: str | None) -> str:
    results = f", {count} result{'s' * (count > 1)}" if count else ""
    return f"{status}{results}" + (f": {message}" if message else "")


def rest(items: Sequence[object], shown: int, attribute: str = "results") -> list[str]:
    """The line that stands for the items that are not shown, if there are any."""
    return [f"... and {len(items) - shown} more in .{attribute}"] if len(items) > shown else []


def listing(heading: str, lines: Iterable[str]) -> str:
    return "<" + "\n  ".join([heading, *lines]) + ">"


def html(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def figure(svg: str) -> str:
    """A wide drawing scrolls, since it could not be read if it were shrunk to fit."""
    return '<div style="overflow-x: auto">' + svg.replace("<svg ", '<svg style="max-width: none" ', 1) + "</div>"
