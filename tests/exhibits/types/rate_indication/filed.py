"""A book of one year, small enough to work by hand, and ways to read what it gives."""

import datetime as dt

from tests.support import errors_of, make_review

# A loss ratio of 60%, a pure premium of 600, and an average premium of 1,000.
YEAR = "segment,period_end,premium,exposures,losses\nbook,2024-12-31,100000,100,60000"
NO_PREMIUM = "segment,period_end,exposures,losses\nbook,2024-12-31,100,60000"
NO_EXPOSURES = "segment,period_end,premium,losses\nbook,2024-12-31,100000,60000"
TOTAL = "indication.book/total/"


def book(*selections, experience=YEAR, tables=None, keys=None, **settings):
    """Policies are written on average on 2026-07-01, and accidents happen on 2027-01-01. Nothing is trended."""
    assumptions = {"all": {"effective_date": dt.date(2026, 1, 1), **settings}, **(keys or {})}
    return make_review("rate-indication", assumptions, selections, experience=experience, **(tables or {}))


def codes(result):
    return [finding.code for finding in result.findings]


def messages(result, code):
    return " ".join(finding.message for finding in result.findings if finding.code == code)


def only_error(review):
    (error,) = errors_of(review)
    assert error.remedy
    assert error.code != "engine-fault"
    return error
