"""Small extracts of one segment, evaluated at the end of 2024 and earned by months."""

import datetime as dt

from tests.support import make_review

TERM = "policy,effective_date,expiration_date,units,premium"
ONE_POLICY = f"{TERM}\nA,2024-01-01,2024-12-31,1,1200"
ZONES = "variable,level,current\nzone,east,1\nzone,west,1.5"


def extracts(*selections, policies=None, claims=None, tables=None, **settings):
    """Each table is CSV text without the column ``segment``. A setting of None is left out."""
    assumptions = {
        "effective_date": dt.date(2026, 1, 1),
        "evaluation_date": dt.date(2024, 12, 31),
        "earning_basis": "months",
        "prior_effective_date": dt.date(2025, 1, 1),
    }
    given = {"policy_records": policies, "claim_records": claims, **(tables or {})}
    with_segment = {name: in_book(text) for name, text in given.items() if text}
    return make_review("rate-indication", {"all": assumptions | settings}, selections, **with_segment)


def in_book(text):
    header, *rows = (line.strip() for line in text.strip().splitlines())
    return "\n".join([f"segment,{header}", *(f"book,{row}" for row in rows)])


def column(result, exhibit, name):
    return result.frame(exhibit)[name].tolist()
