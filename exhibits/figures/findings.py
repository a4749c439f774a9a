"""Findings: what a review has to tell the analyst, with where it is and what to do."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

Weight = Literal["blocks", "check", "note"]
"""``blocks``: approval is refused until it is mended. ``check``: someone should look. ``note``: for the record."""

WEIGHTS: tuple[Weight, ...] = ("blocks", "check", "note")
"""From the heaviest to the lightest."""

UNCODED = "other"
"""The code of a warning that was given none, as by a review type or a run from before there were codes."""

_ERROR_CLASSES = ("invalid-selection", "invalid-assumption", "invalid-table", "cannot-calculate", "invalid-input")


@dataclass(frozen=True)
class Finding:
    message: str
    remedy: str = ""
    level: Literal["warning", "error"] = "error"
    table: str = ""
    row: int | None = None
    """The row of the uploaded file, counted as a spreadsheet does: the first is 1, a header included."""
    column: str = ""
    figure: str = ""
    """The address of the figure concerned."""
    selection: int | None = None
    """The position, from 0, of the selection concerned."""
    code: str = ""
    """A stable name for this kind of finding, in kebab case. An error that is given none is named by its place."""
    weight: Weight = "check"
    """An error always blocks."""

    def __post_init__(self) -> None:
        if self.weight not in WEIGHTS:
            raise ValueError(f"A finding's weight is one of {', '.join(WEIGHTS)}, not {self.weight!r}.")
        if self.level == "error":
            object.__setattr__(self, "weight", "blocks")
            # A copy may have been given another place, so a class is worked out again.
            if not self.code or self.code in _ERROR_CLASSES:
                object.__setattr__(self, "code", self._error_class())
        elif not self.code:
            object.__setattr__(self, "code", UNCODED)

    def _error_class(self) -> str:
        if self.selection is not None:
            return "invalid-selection"
        if self.table == "assumptions":
            return "invalid-assumption"
        if self.table:
            return "invalid-table"
        if self.figure:
            return "cannot-calculate"
        return "invalid-input"

    @property
    def key(self) -> str:
        """Names this finding from one calculation to the next, for as long as the numbers that it quotes stand.

        The selection's position is left out, because it moves when another selection is withdrawn.
        """
        parts = (self.code, self.table, str(self.row), self.column, self.figure, self.message)
        return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()[:16]

    @property
    def place(self) -> str:
        parts = [
            self.table and f"table {self.table}",
            self.row is not None and f"row {self.row}",
            self.column and f"column {self.column}",
            self.selection is not None and f"selection {self.selection + 1}",
            self.figure and f"figure {self.figure}",
        ]
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        kind = "note" if self.weight == "note" else self.level
        head = f"{kind}: {self.place}" if self.place else kind
        return f"{head}: {self.message} {self.remedy}".strip()


class InputError(Exception):
    """Input that cannot be used. It carries one finding, or several from `InputError.of`."""

    def __init__(self, message: str, remedy: str = "", **where: Any) -> None:
        super().__init__(message)
        self.findings: tuple[Finding, ...] = (Finding(message, remedy, **where),)

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> InputError:
        found = tuple(findings)
        error = cls(found[0].message)
        error.findings = found
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


FAULTS = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)
"""What code raises when it meets input that it does not provide for."""


@dataclass
class Failures:
    """The errors of the segments that have failed so far in a calculation."""

    errors: list[Finding] = field(default_factory=list)
    keys: set[str] = field(default_factory=set)

    def add(self, key: str, error: InputError) -> None:
        """Keep an error, unless it only follows from an earlier one."""
        if key not in self.keys:
            for finding in error.findings:
                # A segment that needs a failed one would say that it does not exist.
                named = re.findall(r"(?<!\w)'(.+?)'(?!\w)", finding.message)
                if self.keys.isdisjoint(named):
                    self.errors.append(finding)
        self.keys.add(key)


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.level == "error"]


def of_weight(findings: Iterable[Finding], weight: Weight) -> list[Finding]:
    return [finding for finding in findings if finding.weight == weight]


def heaviest_first(findings: Iterable[Finding]) -> list[Finding]:
    """Each finding once: errors, then the warnings that block, then checks, then notes."""
    distinct = dict.fromkeys(findings)
    return sorted(distinct, key=lambda finding: (finding.level != "error", WEIGHTS.index(finding.weight)))


def blocking_messages(findings: Iterable[Finding], most: int = 3) -> list[str]:
    """What blocks approval, in few enough sentences for a cover."""
    blocking = of_weight(findings, "blocks")
    messages = [finding.message for finding in blocking[:most]]
    if len(blocking) > most:
        messages.append(f"And {len(blocking) - most:,} more.")
    return messages
