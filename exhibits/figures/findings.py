"""Findings: what a review has to tell the analyst, with where it is and what to do."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal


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
        head = f"{self.level}: {self.place}" if self.place else self.level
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


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.level == "error"]
