"""Small tables to read, and ways to look at what came of reading them."""

import datetime as dt
from dataclasses import replace

from exhibits.inputs.schema import (
    A_CHANGE,
    DISPLAY_NAME,
    POSITIVE,
    SEGMENT,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    period_end,
    whole,
)

EXPERIENCE = TableSpec(
    "experience",
    "Experience",
    "",
    (SEGMENT, period_end(), number("loss_costs", "", POSITIVE), number("losses", "", blank=True)),
    key=("segment", "period_end"),
)
AMOUNTS = TableSpec(
    "amounts", "Amounts", "", (code("territory", ""), number("amount", "", blank=True)), key=("territory",)
)
CHANGES = TableSpec("changes", "Changes", "", (Field("effective_date", Kind.DATE, ""), number("change", "", A_CHANGE)))
PERIODS = TableSpec("periods", "Periods", "", (period_end(), number("amount", "")))
CLASSES = TableSpec(
    "classes",
    "Classes",
    "",
    (
        code("class", ""),
        DISPLAY_NAME,
        code("scope", "", optional=True, choices=("state", "multistate")),
        whole("claims", ""),
    ),
    key=("class",),
)
CLEAN = "segment,period_end,loss_costs,losses\ntrucks,2016-06-30,1200.5,800\ntrucks,2017-06-30,1300,\n"
CLEAN_ROWS = [["trucks", dt.date(2016, 6, 30), 1200.5, 800], ["trucks", dt.date(2017, 6, 30), 1300, None]]


def as_records(spec):
    return replace(spec, records=True)


def column(table, name):
    values = table.frame[name]
    return (values.dt.date if values.dtype.kind == "M" else values).to_numpy(object, na_value=None).tolist()


def rows(table):
    return [list(row) for row in zip(*(column(table, name) for name in table.frame.columns), strict=True)]


def places(findings):
    return [(finding.row, finding.column) for finding in findings]
