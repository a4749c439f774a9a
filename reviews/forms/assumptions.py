"""The assumptions form, which follows from a review type's declarations.

Each input is posted with the text that it was loaded with, and only one that differs from that is read. So an
untouched field writes nothing, even if someone else has changed that assumption in the meantime.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import QueryDict

import exhibits
from exhibits.inputs.assumption_spec import ALL, ITEM_OF, NAME, Assumption, Takes
from exhibits.inputs.schema import A_CHANGE, SHARE, Bounds
from reviews.forms.numbers import parse_number, parse_numbers, typed

EMPTY_LIST = "none"
_BOOLEANS = {"yes": True, "no": False}


def to_text(spec: Assumption, value: Any) -> str:
    """What to type to get this value."""
    if value is None:
        return ""
    if isinstance(value, list | tuple):
        # Where a single item means something else, a comma marks a list of one.
        comma = "," if spec.or_single and len(value) == 1 else ""
        return (", ".join(to_text(spec, item) for item in value) or EMPTY_LIST) + comma
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return str(value)
    text = typed(value, percent=spec.format.is_percentage)
    return f"{text}%" if _needs_sign(spec, value) else text


def _needs_sign(spec: Assumption, value: float) -> bool:
    """Files take 0.25 for 25%, so a bare number under 1 in a percent field may well be meant as it is there."""
    return spec.format.is_percentage and 0 < abs(value) < 0.01


def to_words(spec: Assumption, value: Any) -> str:
    """A value as people read it, with its unit."""
    if isinstance(value, list | tuple) and value:
        return ", ".join(to_words(spec, item) for item in value)
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return to_text(spec, value).removesuffix("%") + ("%" if is_number and spec.format.is_percentage else "")


def from_text(spec: Assumption, text: str) -> Any:
    """The value that was typed; None for an empty field."""
    if not text:
        return None
    value = _parsed(spec, text)
    bare_change = _is_fraction(spec) and spec.bounds == A_CHANGE and "%" not in text
    if bare_change and isinstance(value, float) and abs(value) >= 1:
        raise ValidationError(f"{text} would be {typed(value, percent=True)}%. Type the percentage with its sign.")
    if isinstance(value, float) and "%" not in text and _needs_sign(spec, value):
        raise ValidationError(
            f"{text} could mean {typed(float(Decimal(str(value)) * 100), percent=True)}% or {text}%. "
            "Type the one that you mean, with its percent sign."
        )
    try:
        return spec.check(value)
    except exhibits.InputError:
        raise ValidationError(f"'{text}' does not fit. Enter {expected(spec)}.") from None


def _parsed(spec: Assumption, text: str) -> Any:
    if spec.takes in ITEM_OF and text.lower() == EMPTY_LIST and text not in spec.choices:
        return []
    if spec.or_single and not re.search(r"[,;]|\s[^\s%]", text):
        return _parsed(replace(spec, takes=ITEM_OF[spec.takes], or_single=False), text)
    if spec.takes in (Takes.TEXTS, Takes.DATES):
        return [word.strip() for word in re.split("[,;]", text) if word.strip()]
    if spec.takes == Takes.BOOLEAN:
        return _BOOLEANS.get(text, text)
    if spec.takes in (Takes.TEXT, Takes.DATE) or (spec.choices and text[0].isalpha()):
        return text
    parse = parse_numbers if spec.takes in ITEM_OF else parse_number
    return parse(text, percent=spec.format.is_percentage)


def _is_fraction(spec: Assumption) -> bool:
    """A change or a share that is declared without a percent format."""
    return spec.bounds in (A_CHANGE, SHARE) and not spec.format.is_percentage


def expected(spec: Assumption) -> str:
    """What the field takes, with its limits in the unit that it is typed in."""
    if not spec.format.is_percentage:
        return spec.expected + (" (5% or 0.05)" if _is_fraction(spec) else "")
    limits = {name: limit * 100 for name, limit in asdict(spec.bounds).items() if limit is not None}
    return f"{replace(spec, bounds=Bounds(**limits)).expected}, in percent (5 is 5%)"


@dataclass
class Entry:
    """The input for one assumption under one key."""

    key: str
    label: str = ""
    stored: str = ""
    text: str = ""
    error: str = ""
    overtaken: bool = False
    """Someone else changed it after this form was loaded."""


@dataclass
class Question:
    """One assumption, with its inputs."""

    spec: Assumption
    entries: list[Entry] = field(default_factory=list)
    additions: list[Entry] = field(default_factory=list)
    """For keys that have no value yet."""

    @cached_property
    def default(self) -> str:
        return to_words(self.spec, self.spec.default)

    @cached_property
    def placeholder(self) -> str:
        return to_text(self.spec, self.spec.default)

    @property
    def expected(self) -> str:
        return expected(self.spec)

    @cached_property
    def options(self) -> tuple[str, ...]:
        """All that may be chosen, if the field is a menu."""
        if self.spec.takes == Takes.BOOLEAN:
            return tuple(_BOOLEANS)
        return self.spec.choices if self.spec.takes == Takes.TEXT else ()

    @property
    def is_long(self) -> bool:
        """A list of names or dates needs a wider field."""
        return self.spec.takes in (Takes.TEXTS, Takes.DATES)

    @cached_property
    def input_type(self) -> str:
        return "date" if self.spec.takes == Takes.DATE else "text"


class AssumptionsForm:
    def __init__(
        self,
        review_type: exhibits.ReviewType,
        stored: Mapping[str, Mapping[str, Any]],
        labels: Mapping[str, str],
        data: QueryDict | None = None,
    ) -> None:
        """`stored` is by key and then name, and `labels` has what people call the keys."""
        self._stored, self._labels, self._data = stored, {**labels, ALL: "All"}, data or QueryDict()
        self.changes: dict[str, dict[str, Any]] = {}
        self.errors: list[tuple[Question, Entry]] = []
        specs = {spec.name: spec for spec in (*review_type.assumptions, NAME)}
        self.questions = [self._question(spec) for spec in specs.values()]

    @property
    def groups(self) -> dict[str, list[Question]]:
        groups: dict[str, list[Question]] = {}
        for question in self.questions:
            groups.setdefault(question.spec.group, []).append(question)
        return groups

    def _question(self, spec: Assumption) -> Question:
        question, prefix = Question(spec), f"value:{spec.name}:"
        keys = [] if spec is NAME else [ALL]
        keys += [key for key, named in self._stored.items() if spec.name in named]
        keys += [name.removeprefix(prefix) for name in self._data if name.startswith(prefix)]
        for key in dict.fromkeys(keys):
            stored = to_text(spec, self._stored.get(key, {}).get(spec.name))
            entry = Entry(key, self._labels.get(key, key), stored, stored)
            question.entries.append(entry)
            loaded = self._data.get(f"was:{spec.name}:{key}", stored).strip()
            text = self._data.get(prefix + key, loaded).strip()
            if text != loaded:
                entry.text, entry.overtaken = text, stored != loaded
                self._read(question, entry)
        keys, texts = self._data.getlist(f"key:{spec.name}"), self._data.getlist(f"new:{spec.name}")
        for key, text in zip(keys, texts, strict=False):
            if key.strip() or text.strip():
                self._add(question, Entry(key.strip(), key.strip(), text=text.strip()))
        return question

    def _add(self, question: Question, entry: Entry) -> None:
        question.additions.append(entry)
        if not (entry.key and entry.text):
            self._refuse(question, entry, "Give both a key and a value, or neither.")
        elif question.spec.name in self.changes.get(entry.key, {}):
            self._refuse(question, entry, f"'{entry.key}' is given two values. Remove one.")
        else:
            self._read(question, entry)

    def _read(self, question: Question, entry: Entry) -> None:
        try:
            value = from_text(question.spec, entry.text)
        except ValidationError as error:
            self._refuse(question, entry, error.messages[0])
        else:
            self.changes.setdefault(entry.key, {})[question.spec.name] = value

    def _refuse(self, question: Question, entry: Entry, message: str) -> None:
        entry.error = message
        self.errors.append((question, entry))
