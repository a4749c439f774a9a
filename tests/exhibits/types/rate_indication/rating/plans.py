"""Small class plans of one segment."""

from tests.exhibits.types.rate_indication.records.extracts import in_book
from tests.support import errors_of, make_review

SELECTED = "indication.book/total/selected_change"
ZONES = "variable,level,current\nzone,a,1\nzone,b,1.5"
ZONES_AND_USES = f"{ZONES}\nuse,home,1\nuse,work,1.2"


def plan(*selections, factors=ZONES, cells=None, keys=None, tables=None, **settings):
    """Each table is CSV text without the column ``segment``."""
    given = {"rating_factors": factors, "rating_cells": cells, **(tables or {})}
    with_segment = {name: in_book(text) for name, text in given.items() if text}
    return make_review("rate-indication", {"book": settings, **(keys or {})}, selections, **with_segment)


def error_of(review):
    (error,) = errors_of(review)
    return f"{error.message} {error.remedy}"


def messages(result, code):
    return [finding.message for finding in result.findings if finding.code == code]
