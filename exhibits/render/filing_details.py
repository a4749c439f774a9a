"""What a filing says that the calculation does not know: who files it, under what number, and who has signed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

from exhibits.figures.comparison import Comparison
from exhibits.figures.ranking import Ranking


@dataclass(frozen=True)
class Signature:
    """Who did something, and on which day."""

    by: str = ""
    on: dt.date | None = None


@dataclass(frozen=True)
class Actuary:
    """The responsible actuary. The statement is their own: none is written for them."""

    name: str = ""
    qualifications: str = ""
    statement: str = ""
    """It may quote figures, as the narrative does."""


@dataclass(frozen=True)
class PriorRevision:
    """An earlier filing. Changes are fractions."""

    effective_date: dt.date | None = None
    filing_number: str = ""
    filed_change: float | None = None
    approved_change: float | None = None
    disposition: str = ""


@dataclass(frozen=True)
class FilingDetails:
    """With nothing given, a document is a draft that takes what it can from the review's heading."""

    organisation: str = ""
    approval: Signature | None = None
    """Who approved the review, and when. Without it every page says DRAFT."""
    filing_number: str = ""
    """The review's own unless given."""
    amends: str = ""
    """The number of the filing that this one replaces."""
    effective_date: dt.date | None = None
    """The review's own unless given. It is for new business only if renewals have another."""
    renewal_effective_date: dt.date | None = None
    rule_of_application: str = ""
    actuary: Actuary = Actuary()
    narrative: Mapping[str, str] = field(default_factory=dict)
    """Edited text by the key of its section in `narrative.SECTIONS`. An empty text leaves the section out."""
    prior_revisions: tuple[PriorRevision, ...] = ()
    selected_by: Mapping[int, Signature] = field(default_factory=dict)
    """By the selection's position in the review, from 0."""
    comparison: Comparison | None = None
    date: dt.date | None = None
    """The document's date, as the engine has no clock."""
    ranking: Ranking | None = None
    """With one, the PDF has a section on the judgments that matter most."""

    @property
    def approved(self) -> bool:
        return self.approval is not None


def long_date(date: dt.date | None) -> str:
    """
    >>> long_date(dt.date(2019, 2, 1)), long_date(None)
    ('February 1, 2019', '')
    """
    return f"{date:%B} {date.day}, {date.year}" if date else ""
