"""Feature structures."""

from __future__ import annotations

from collections.abc import Sequence

from sortal import _native

Path = str | Sequence[str]


class FeatureStructure:
    """A typed feature structure, which never changes. `str` shows it as a matrix.

    A path is a sequence of features, or one string with `.`, `|`, `:` or spaces between them. Two structures are equal
    if each subsumes the other.
    """

    def __init__(self, native: _native.Structure) -> None:
        self._native = native

    @property
    def type(self) -> str:
        """The type at the root. A string is in quotation marks, and an ALE atom is `a_ TERM`."""
        return self._native.type_name()

    @property
    def features(self) -> list[str]:
        """The features that the root has."""
        return self._native.features()

    def get(self, path: Path) -> FeatureStructure | None:
        """The value at a path, or None if there is no such path. `structure[path]` raises `KeyError` instead."""
        value = self._native.get(_features(path))
        return None if value is None else FeatureStructure(value)

    def shares(self, one: Path, other: Path) -> bool:
        """Whether two paths lead to one node, and not merely to equal ones."""
        return self._native.shares(_features(one), _features(other))

    def unify(self, other: FeatureStructure) -> FeatureStructure | None:
        """The most general structure that both subsume, or None if they clash."""
        unified = self._native.unify(self._partner(other))
        return None if unified is None else FeatureStructure(unified)

    def subsumes(self, other: FeatureStructure) -> bool:
        """Whether this is at least as general as the other."""
        return self._native.subsumes(self._partner(other))

    def to_svg(self) -> str:
        """The matrix as a drawing."""
        return self._native.svg()

    _repr_svg_ = to_svg

    def _partner(self, other: FeatureStructure) -> _native.Structure:
        if not isinstance(other, FeatureStructure):
            raise TypeError(f"expected a FeatureStructure, not {type(other).__name__}; Grammar.structure makes one")
        if not self._native.has_grammar_of(other._native):
            raise ValueError("the structures belong to different grammars")
        return other._native

    def __getitem__(self, path: Path) -> FeatureStructure:
        if (value := self.get(path)) is None:
            raise KeyError(path)
        return value

    def __contains__(self, path: Path) -> bool:
        return self.get(path) is not None

    # Without this, Python would try to iterate by calling `__getitem__` with numbers.
    __iter__ = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FeatureStructure):
            return NotImplemented
        return self._native.has_grammar_of(other._native) and self.subsumes(other) and other.subsumes(self)

    def __hash__(self) -> int:
        return hash(self.type)

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        values = ", ".join(f"{feature} {self[[feature]].type}" for feature in self.features)
        return f"<FeatureStructure {self.type} [{values}]>" if values else f"<FeatureStructure {self.type}>"


def _features(path: Path) -> list[str]:
    return path.translate(str.maketrans(".|:", "   ")).split() if isinstance(path, str) else list(path)
