"""What one header says: the name of a column, an age or a valuation."""

import re
import unicodedata

from exhibits.inputs.schema import Field
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.codes import squashed
from exhibits.intake.columns.dates import is_period

UNIT = re.compile(
    r"[(\[]\s*(in )?(\$|usd|dollars|months|%|percent|pct|\$? ?(000'?s?|thousands|millions|k|mm?))\s*[)\]]"
    r"|\$?\b000'?s?$",
    re.IGNORECASE,
)
AGE = re.compile(
    r"(?:(?:age|dev|development|lag|months?|at|@)[ _]*)?(?:(?:years?|yr|dy)[ _]*)?(?P<count>\d{1,3})(?:\.0+)?"
    r"\+?[-_ ]*(?:(?P<months>m|mos?|mths?|months?)|(?P<years>y|years?|yrs?))?\.?"
    r" ?(?:[+*†‡]+|[(\[][a-z][)\]]|(?:and|&|or) (?:over|later|more|up))?",
    re.IGNORECASE,
)
_LINK = re.compile(r"(?P<start>\d{1,3}) ?(?:[-–:/]|to) ?(?P<end>\d{1,3})(?: ?(?:mos?|months?))?", re.IGNORECASE)
_VALUED = re.compile(r"^(as (of|at)|valued( at)?|at|@) ?", re.IGNORECASE)


def field_named(header: str, reading: Reading) -> Field | None:
    spec = reading.spec
    if header in reading.options.columns:
        return spec.field(reading.options.columns[header])
    name = plain_name(header)
    return next((each for each in spec.fields if squashed(each.name) == name), None)


def plain_name(header: str) -> str:
    return squashed(UNIT.sub("", unicodedata.normalize("NFKC", header)))


def link_start(header: str) -> str:
    """The age at which a header such as "12-24" or "12 to 24" starts; any other header as it is."""
    match = _LINK.fullmatch(header)
    return match["start"] if match and int(match["start"]) < int(match["end"]) else header


def age_in(header: str) -> int | None:
    match = AGE.fullmatch(header)
    if match is None:
        return None
    return int(match["count"]) * (12 if match["years"] else 1)


def valuation_in(header: str) -> str:
    """The date or year that a header such as "As of 12/31/2024" gives; empty if it gives none."""
    text = _VALUED.sub("", header)
    return text if is_period(text) else ""
