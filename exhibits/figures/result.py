"""The outcome of calculating a review."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import TOTAL, Exhibit
from exhibits.figures.figure import Figure, figures_in
from exhibits.figures.findings import Finding, InputError, errors_in
from exhibits.figures.ledger import Check
from exhibits.figures.pages import PageRange
from exhibits.figures.reads import Recording
from exhibits.figures.selection import Selection

if TYPE_CHECKING:
    import pandas as pd

SUMMARY = "summary"
RATE_SUMMARY = "rate-summary"
PRIOR_REVISIONS = "prior_revisions"
"""The table of earlier filings, which a filing's executive summary lists."""


@dataclass(frozen=True)
class Heading:
    """What a review is, for the top of a page."""

    type: str
    type_title: str
    title: str
    state: str = ""
    filing: str = ""
    source: str = ""
    effective_date: str = ""
    """ISO, or empty if the review has none."""


@dataclass(frozen=True, eq=False)
class Result:
    """Exhibits and findings. After an error there are no exhibits, so that no half-made number can be read."""

    heading: Heading
    exhibits: dict[str, Exhibit]
    findings: tuple[Finding, ...] = ()
    selections: tuple[Selection, ...] = ()
    checks: tuple[Check, ...] = ()
    reached: frozenset[str] = field(default=frozenset(), repr=False)
    """After an error, the addresses that were named before it: a selection on one may be the remedy."""
    page_ranges: tuple[PageRange, ...] = field(default=(), repr=False)
    """For each line of the summary, the manual cells that it stands for and the range of their changes."""
    recording: Recording | None = field(default=None, repr=False)
    """What a what-if needs to know to start from this result."""

    @property
    def ok(self) -> bool:
        return not errors_in(self.findings)

    def raise_for_errors(self) -> Result:
        """This result, or `InputError` if it has errors."""
        if not self.ok:
            raise InputError.of(errors_in(self.findings))
        return self

    def all_figures(self) -> Iterator[Figure]:
        for exhibit in self.exhibits.values():
            yield from exhibit.figures()

    @cached_property
    def figures(self) -> dict[str, float]:
        """Final values by address, with blanks left out."""
        return {figure.address: figure.value for figure in self.all_figures() if figure.value is not None}

    @cached_property
    def judgments(self) -> list[Figure]:
        """The places meant for a selection. Ask this rather than search `all_figures`, which a replay must copy."""
        return [figure for figure in self.all_figures() if figure.judgment]

    def figure(self, address: str) -> Figure | None:
        """The figure at an address, with its formula and selections."""
        name, row, column = parts_of(address)
        cell = self.exhibits[name].cells.get((row, column)) if name in self.exhibits else None
        return cell if isinstance(cell, Figure) and cell.address == address_of(name, row, column) else None

    def readers_of(self, figure: Figure) -> list[Figure]:
        """The figures whose formulas or selections read this one, in the order of the exhibits."""
        return self._readers.get(figure, [])

    @cached_property
    def _readers(self) -> dict[Figure, list[Figure]]:
        readers: dict[Figure, list[Figure]] = {}
        for reader in self.all_figures():
            for read in figures_in([reader.formula, reader.final]):
                readers.setdefault(read, []).append(reader)
        return readers

    def __getitem__(self, address: str) -> float:
        return self.raise_for_errors().figures[address]

    def frame(self, exhibit: str) -> pd.DataFrame:
        return self.raise_for_errors().exhibits[exhibit].frame()

    def total(self, column: str) -> Figure | None:
        """A figure of the summary's total row, unless it is blank."""
        figure = self.figure(f"{SUMMARY}/{TOTAL}/{column}")
        return figure if figure is not None and figure.value is not None else None

    @property
    def overall(self) -> Figure | None:
        """The overall change: what the revised pages achieve, or failing that what was selected."""
        filed = self.total("filed_change")
        return self.total("selected_change") if filed is None else filed
