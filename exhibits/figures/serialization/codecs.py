"""The ways in which a value becomes JSON and comes back. `keys` chooses one for each stored attribute."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from exhibits.figures.formula import Expr

Json = dict[str, Any]
Members = Mapping[str, bytes]
"""The contents of a document's zip, by name."""
Positions = Mapping[Expr, int]
"""While writing: the position of each expression in the document."""
Expressions = Sequence[Expr]
"""While reading: the document's expressions, in order."""


class UnknownFormat(Exception):
    """The document was written by a later release."""

    def __init__(self, unknown: str) -> None:
        super().__init__(f"These figures were stored by a later release ({unknown}). Upgrade RateReview to open them.")


class Codec:
    """Leaves a value as it is, which suits text, numbers, booleans, and lists and dictionaries of those."""

    def write(self, value: Any, positions: Positions) -> Any:
        return value

    def read(self, stored: Any, expressions: Expressions) -> Any:
        return stored


PLAIN = Codec()


class Link(Codec):
    """A figure or another expression, stored as its position."""

    def write(self, value: Expr, positions: Positions) -> int:
        return positions[value]

    def read(self, stored: int, expressions: Expressions) -> Expr:
        return expressions[stored]


class Choice(Codec):
    """A member of an enumeration, stored as its key among `members`."""

    def __init__(self, members: Mapping[str, Any]) -> None:
        self.members = members
        self._keys = {member: key for key, member in members.items()}

    def write(self, value: Any, positions: Positions) -> str:
        return self._keys[value]

    def read(self, stored: str, expressions: Expressions) -> Any:
        if stored not in self.members:
            raise UnknownFormat(f"they use '{stored}'")
        return self.members[stored]


@dataclass(frozen=True)
class Many(Codec):
    """A tuple, list or frozenset, stored as a list."""

    container: Callable[[Iterable[Any]], Any]
    item: Codec = PLAIN

    def write(self, value: Iterable[Any], positions: Positions) -> list[Any]:
        if isinstance(value, frozenset):
            value = sorted(value)  # a set's own order differs from one process to the next
        return [self.item.write(item, positions) for item in value]

    def read(self, stored: list[Any], expressions: Expressions) -> Any:
        return self.container(self.item.read(item, expressions) for item in stored)


@dataclass(frozen=True)
class Key:
    """One stored attribute. Documents hold `name`, so that never changes; `attribute` follows the code."""

    name: str
    attribute: str
    codec: Codec = PLAIN


class Record(Codec):
    """An object, stored as a dictionary of its keys. An attribute whose key a document lacks keeps its default."""

    def __init__(self, cls: type, *keys: Key) -> None:
        self.cls = cls
        self.keys = {key.name: key for key in keys}
        self.values_of = attrgetter(*(key.attribute for key in keys))
        self._is_plain = all(key.codec is PLAIN for key in keys)

    def write(self, value: Any, positions: Positions) -> Json | None:
        if value is None:
            return None
        return self.write_named(self.values_of(value), positions)

    def write_named(self, values: Sequence[Any], positions: Positions) -> Json:
        """What `values_of` gave, ready for JSON, by key."""
        return dict(zip(self.keys, self.write_values(values, positions), strict=True))

    def write_values(self, values: Sequence[Any], positions: Positions) -> Sequence[Any]:
        """The same without the keys, which are stored only once where there are many records."""
        if self._is_plain:
            return values
        return [key.codec.write(value, positions) for key, value in zip(self.keys.values(), values, strict=True)]

    def read(self, stored: Json | None, expressions: Expressions) -> Any:
        if stored is None:
            return None
        return self.cls(**self.attributes(stored.items(), expressions))

    def attributes(self, stored: Iterable[tuple[str, Any]], expressions: Expressions) -> dict[str, Any]:
        """The values of stored keys, by the names of their attributes."""
        attributes = {}
        for name, value in stored:
            key = self.keys.get(name)
            if key is None:
                # Skipping it could show a figure without something that bears on it.
                raise UnknownFormat(f"they use '{name}'")
            attributes[key.attribute] = value if key.codec is PLAIN else key.codec.read(value, expressions)
        return attributes
