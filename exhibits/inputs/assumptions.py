"""A review's assumptions while it is calculated: looked up by key, and numbers as figures."""

import datetime as dt
from collections.abc import Collection, Mapping
from typing import Any

from exhibits.figures.exhibit import ASSUMPTIONS, Column, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.formula import Call, Constant
from exhibits.figures.ledger import Ledger
from exhibits.inputs.assumption_spec import ALL, NAME, Assumption, Takes
from exhibits.inputs.review import ReviewType, name_remedy


class Assumptions:
    """Each is sought under its key, then the part of the key before a dot, then ``all``, and last takes its default."""

    def __init__(
        self,
        ledger: Ledger,
        review_type: ReviewType,
        written: Mapping[str, Mapping[str, Any]],
        unlisted: Collection[str] = (),
    ) -> None:
        """The defaults of the ``unlisted`` assumptions stay off the exhibit unless a method asks for them."""
        self._ledger = ledger
        self._specs = {spec.name: spec for spec in review_type.assumptions}
        self.written = review_type.check_assumptions(written)
        self.parents: dict[str, str] = {}  # by key, one whose values it takes before those of all; fill it first
        self._figures: dict[tuple[str, str], list[Figure]] = {}
        self._sought: dict[str, set[str]] = {}
        self._read: set[tuple[str, str]] = set()
        self._holders: dict[tuple[str, str], str | None] = {}
        self.exhibit = ledger.exhibit(
            ASSUMPTIONS,
            "Assumptions",
            Step.DATA,
            [],
            note="The constants and options of the methods. One set for a key takes the place of one set for all.",
        )
        defaults = {name: spec.default for name, spec in self._specs.items() if spec.default not in (None, [], ())}
        self._unlisted = {name: defaults.pop(name) for name in unlisted if name in defaults}
        self._values = {**self.written, ALL: defaults | self.written.get(ALL, {})}
        for key in dict.fromkeys([ALL, *self._values]):
            line = self.exhibit.row(key)
            for name, value in self._values[key].items():
                if name != NAME.name:
                    self._enter(line, self._specs[name], value)

    def _enter(self, line: Line, spec: Assumption, value: Any) -> None:
        if isinstance(value, str) or spec.takes not in (Takes.NUMBER, Takes.WHOLE, Takes.NUMBERS, Takes.WHOLES):
            self.exhibit.add_columns([Column(spec.name, spec.label)])
            line.show(spec.name, as_text(value))
            return
        if not isinstance(value, list | tuple):
            columns, numbers = [Column(spec.name, spec.label, spec.format)], [value]
        else:
            places = range(1, len(value) + 1)
            columns, numbers = (
                [Column(f"{spec.name}_{n}", f"{spec.label} ({n})", spec.format) for n in places],
                list(value),
            )
        self.exhibit.add_columns(columns)
        figures = self._figures[line.key, spec.name] = [
            line.put(column.key, number, helper=column.key != spec.name)
            for column, number in zip(columns, numbers, strict=True)
        ]
        for figure in figures:
            limits = [Call(operator, (figure, Constant(limit))) for operator, limit in spec.bounds.limits()]
            # A selection may have made it illegal. Any number within the limits will do, unless it must be whole.
            if spec.takes in (Takes.WHOLE, Takes.WHOLES) or not all(within.value for within in limits):
                spec.check([figure.value] if figure.helper else figure.value, line.key)
            for within in limits:
                self._ledger.require(within, f"{figure.label} is out of range.", "")

    def keys_for(self, key: str) -> list[str]:
        """Where an assumption is sought, in order."""
        head, dot, rest = key.partition(".")
        keys = [key, head]
        if head in self.parents:
            keys += [self.parents[head] + dot + rest, self.parents[head]]
        return list(dict.fromkeys([*keys, ALL]))

    def holder(self, name: str, key: str) -> str | None:
        """The key under which the value that applies to ``key`` is set; None if there is no value."""
        if name in self._unlisted:
            self._values[ALL][name] = self._unlisted.pop(name)
            self._enter(self.exhibit[ALL], self._specs[name], self._values[ALL][name])
        if (name, key) not in self._holders:
            keys = self.keys_for(key)
            self._sought.setdefault(self._specs[name].name, set()).update(keys)
            self._holders[name, key] = next((each for each in keys if name in self._values.get(each, ())), None)
        return self._holders[name, key]

    def is_set(self, name: str, key: str = ALL) -> bool:
        """Whether it has a value, if only its default."""
        return self.holder(name, key) is not None

    def is_chosen(self, name: str, key: str = ALL) -> bool:
        """Whether the analyst has set it, if only to its default."""
        return name in self.written.get(self.holder(name, key) or "", {})

    def is_list(self, name: str, key: str = ALL) -> bool:
        """Whether it is set to a list, for an assumption that takes a single item too."""
        holder = self.holder(name, key)
        return holder is not None and isinstance(self._values[holder][name], list | tuple)

    def was_read(self, name: str, key: str) -> bool:
        """Whether a method has taken the plain value that is set under just this key."""
        return (key, name) in self._read

    def figures_under(self, name: str, key: str) -> list[Figure]:
        """The numbers that are set under just this key."""
        return self._figures.get((key, name), [])

    def default_figure(self, name: str) -> Figure | None:
        """The number that keys fall back on while nothing is set under ``all``."""
        figures = self.figures_under(name, ALL)
        if not figures or name in self.written.get(ALL, {}):
            return None
        return figures[0]

    def missing(self, name: str, key: str) -> InputError:
        spec = self._specs[name]
        under = "'all'" if key == ALL else f"'{key}' or 'all'"
        needed = "needed" if key == ALL else f"needed for '{key}'"
        return InputError(
            f"The assumption '{name}' ({spec.label}) is {needed} and has no value.",
            f"Set it under {under} to {spec.expected}.",
            table=ASSUMPTIONS,
            column=name,
        )

    def optional_number(self, name: str, key: str = ALL) -> Figure | None:
        numbers = self.numbers(name, key)
        return numbers[0] if numbers else None

    def number(self, name: str, key: str = ALL) -> Figure:
        """A number to use in formulas. It is an error if there is none."""
        figure = self.optional_number(name, key)
        if figure is None:
            raise self.missing(name, key)
        return figure

    def numbers(self, name: str, key: str = ALL) -> list[Figure]:
        """A list of numbers to use in formulas; empty if there is none, or a word in its place."""
        return self._figures.get((self.holder(name, key) or "", name), [])

    def figures_of(self, name: str) -> list[Figure]:
        """Its numbers under every key, for a check to look over. That does not count as a use."""
        figures = []
        for key in self._values:
            figures += self._figures.get((key, name), [])
        return figures

    def optional(self, name: str, key: str = ALL) -> Any:
        """The plain value, for Python to act on, or None. A number read so is fixed in the workbook."""
        holder, spec = self.holder(name, key), self._specs[name]
        if holder is None:
            return spec.default
        self._read.add((holder, name))
        if (holder, name) not in self._figures:
            return self._values[holder][name]
        numbers = [self._ledger.pin(figure, spec.label) for figure in self._figures[holder, name]]
        if not any(figure.selections for figure in self._figures[holder, name]):
            return self._values[holder][name]
        return spec.check(numbers if self.is_list(name, key) else numbers[0], key)

    def value(self, name: str, key: str = ALL) -> Any:
        """As `optional`, but it is an error if there is none."""
        value = self.optional(name, key)
        if value is None:
            raise self.missing(name, key)
        return value

    def date(self, name: str, key: str = ALL) -> dt.date:
        date: dt.date = self.value(name, key)
        return date

    def unknown_keys(self, names: Collection[str], holding: str | None = None) -> list[Finding]:
        """An error for each key that is made neither of names in the data nor of ones that a method has sought.

        ``holding`` narrows that to the keys that set one assumption.
        """
        known = {ALL, *names}.union(*self._sought.values())
        likely = [name for name in known if not name[:1].isdigit()]
        return [
            Finding(
                f"Assumptions are set under '{key}', which names nothing in this review.",
                f"{name_remedy(key, likely)} If it is right, upload the table that has it.",
                table=ASSUMPTIONS,
            )
            for key, values in self.written.items()
            if holding is None or holding in values
            if key not in known and not ("." in key and known.issuperset(key.split(".", 1)))
        ]

    def misplaced(self) -> dict[tuple[str, str], list[str]]:
        """By key and name, the values that are set where the review never looks, with the keys where it does."""
        misplaced = {}
        for key, values in self.written.items():
            for name in values:
                if name in self._sought and key not in self._sought[name]:
                    misplaced[key, name] = sorted(self._sought[name])
        return misplaced


def as_text(value: Any) -> str:
    """An assumption's value as people read it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(as_text, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)
