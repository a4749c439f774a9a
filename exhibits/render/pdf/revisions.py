"""The table of prior revisions: those in the review's own data, merged with those that the application knows."""

import datetime as dt
from dataclasses import dataclass, replace

from exhibits.figures.exhibit import DATA_PREFIX, Line
from exhibits.figures.formats import CHANGE
from exhibits.figures.result import PRIOR_REVISIONS, Result
from exhibits.render.filing_details import PriorRevision, long_date
from exhibits.render.pdf.measure import PORTRAIT
from exhibits.render.pdf.tables import Block, Head, Table, text_row


@dataclass(frozen=True)
class Listed:
    revision: PriorRevision
    indicated_change: float | None = None


def merged(result: Result, known: tuple[PriorRevision, ...]) -> list[Listed]:
    """The latest first. A filing that both have is listed once, and the data's numbers come before the known ones."""
    data = result.exhibits.get(DATA_PREFIX + PRIOR_REVISIONS)
    if data is None:
        return [Listed(revision) for revision in known]
    others = list(known)
    listed = []
    for line in data.details():
        same = [each for each in others if each.filing_number.strip().casefold() == line.label.casefold()]
        others = [each for each in others if each not in same]
        listed.append(_from_data(line, same[0] if same else PriorRevision()))
    listed += [Listed(revision) for revision in others]
    return sorted(listed, key=lambda each: each.revision.effective_date or dt.date.min, reverse=True)


def _from_data(line: Line, known: PriorRevision) -> Listed:
    approved = line.get("approved_change")
    revision = replace(
        known,
        effective_date=dt.date.fromisoformat(str(line.exhibit.cells[line.key, "effective_date"])),
        filing_number=line.label,
        filed_change=line["filed_change"].value,
        approved_change=known.approved_change if approved is None else approved.value,
    )
    return Listed(revision, line["indicated_change"].value)


def print_revisions(listed: list[Listed]) -> Block:
    """A column that is empty for every revision is left out."""
    columns = {
        Head("Effective", False): [long_date(each.revision.effective_date) for each in listed],
        Head("Filing", False): [each.revision.filing_number for each in listed],
        Head("Indicated change"): [CHANGE.text(each.indicated_change) for each in listed],
        Head("Filed change"): [CHANGE.text(each.revision.filed_change) for each in listed],
        Head("Approved change"): [CHANGE.text(each.revision.approved_change) for each in listed],
        Head("Disposition", False): [each.revision.disposition for each in listed],
    }
    filled = {head: texts for head, texts in columns.items() if any(texts)} or columns
    rows = [text_row(*texts) for texts in zip(*filled.values(), strict=True)]
    return Table(list(filled), rows).block(PORTRAIT, fill=True)
