"""The names under which a document stores things. Users' documents hold them, so none is ever changed or reused.

- To store a new field, give it a default and add one `Key` here. Earlier documents then open with that default.
  A value that JSON would not give back as it was, such as a tuple, needs one of the `codecs`.
- To rename an attribute, change the second argument of its `Key`.
- A new `Step` needs a line in `STEP`. Headings can be reworded freely.
- A new operation needs nothing here: its name in `operations` is its key.
"""

from exhibits.figures.exhibit import Chart, Column, Exhibit, Row, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding
from exhibits.figures.formats import Format
from exhibits.figures.formula import Call, Constant, Expr, Solved
from exhibits.figures.ledger import Check
from exhibits.figures.pages import PageRange
from exhibits.figures.reads import FlowRead, Reads, Recording
from exhibits.figures.result import Heading, Result
from exhibits.figures.selection import Selection
from exhibits.figures.serialization.codecs import Choice, Key, Link, Many, Record

DOCUMENT_FORMAT = 2

KINDS: dict[type[Expr], int] = {Figure: 0, Call: 1, Solved: 2, Constant: 3}

STEP = Choice(
    {
        "summary": Step.SUMMARY,
        "data": Step.DATA,
        "development": Step.DEVELOPMENT,
        "trend": Step.TREND,
        "expenses": Step.EXPENSES,
        "adjustments": Step.ADJUSTMENTS,
        "models": Step.MODELS,
        "credibility": Step.CREDIBILITY,
        "indication": Step.INDICATION,
        "relativities": Step.RELATIVITIES,
        "factors": Step.FACTORS,
        "loss_costs": Step.LOSS_COSTS,
        "impact": Step.IMPACT,
    }
)

FORMAT = Record(
    Format,
    Key("style", "style"),
    Key("digits", "digits"),
    Key("hides_zero", "hides_zero"),
)

COLUMN = Record(
    Column,
    Key("key", "key"),
    Key("label", "label"),
    Key("format", "format", FORMAT),
    Key("formula", "formula"),
    Key("excludable", "excludable"),
    Key("freezable", "freezable"),
    Key("helper", "helper"),
    Key("table", "table"),
)

ROW = Record(
    Row,
    Key("key", "key"),
    Key("label", "label"),
    Key("detail", "detail"),
    Key("formula", "formula"),
)

SERIES = Record(
    Series,
    Key("column", "column"),
    Key("mark", "mark"),
    Key("label", "label"),
    Key("before_selections", "before_selections"),
)

CHART = Record(
    Chart,
    Key("title", "title"),
    Key("series", "series", Many(tuple, SERIES)),
    Key("y_label", "y_label"),
    Key("x_scale", "x_scale"),
    Key("y_scale", "y_scale"),
)

# The writer itself stores an exhibit's columns, rows, cells and charts.
EXHIBIT = Record(
    Exhibit,
    Key("name", "name"),
    Key("title", "title"),
    Key("step", "step", STEP),
    Key("coverage", "coverage"),
    Key("note", "note"),
    Key("row_heading", "row_heading"),
    Key("manual", "manual"),
)

SELECTION = Record(
    Selection,
    Key("figure", "figure"),
    Key("kind", "kind"),
    Key("value", "value"),
    Key("min", "min"),
    Key("max", "max"),
    Key("reason", "reason"),
    Key("formula", "formula"),
    Key("after_rounding", "after_rounding"),
)

SELECTIONS = Many(tuple, SELECTION)

# A figure's facts. Each distinct set is stored once, so they must be hashable.
# The writer itself stores a figure's place, format, formulas and selections.
FIGURE = Record(
    Figure,
    Key("entered", "entered"),
    Key("excludable", "excludable"),
    Key("excluded", "excluded"),
    Key("freezable", "freezable"),
    Key("frozen", "frozen"),
    Key("helper", "helper"),
    Key("judgment", "judgment"),
    Key("note", "note"),
    Key("source_row", "source_row"),
)

FINDING = Record(
    Finding,
    Key("message", "message"),
    Key("remedy", "remedy"),
    Key("level", "level"),
    Key("table", "table"),
    Key("row", "row"),
    Key("column", "column"),
    Key("figure", "figure"),
    Key("selection", "selection"),
    Key("code", "code"),
    Key("weight", "weight"),
)

CHECK = Record(
    Check,
    Key("exhibit", "exhibit"),
    Key("what", "what"),
    Key("expr", "expr", Link()),
    Key("steers", "steers"),
    Key("typed_over", "typed_over"),
    Key("finding", "finding"),
)

PAGE_RANGE = Record(
    PageRange,
    Key("line", "line"),
    Key("basis", "basis"),
    Key("least", "least", Link()),
    Key("most", "most", Link()),
    Key("drivers", "drivers", Many(tuple)),
    Key("cells", "cells", Many(tuple)),
)

READS = Record(
    Reads,
    Key("values", "values", Many(dict.fromkeys, Link())),
    Key("selected", "selected", Many(dict.fromkeys, Link())),
    Key("addresses", "addresses", Many(dict.fromkeys)),
)

FLOW_READ = Record(
    FlowRead,
    Key("figures", "figures", Many(tuple, Link())),
    Key("flows", "flows"),
)

RECORDING = Record(
    Recording,
    Key("inputs", "inputs"),
    Key("for_figures", "for_figures", READS),
    Key("for_findings", "for_findings", READS),
    Key("flows", "flows", Many(list, FLOW_READ)),
    Key("results", "results", Many(list, Link())),
    Key("unused", "unused", Many(list, Link())),
)

HEADING = Record(
    Heading,
    Key("type", "type"),
    Key("type_title", "type_title"),
    Key("title", "title"),
    Key("state", "state"),
    Key("filing", "filing"),
    Key("source", "source"),
    Key("effective_date", "effective_date"),
)

# The writer itself stores a result's exhibits.
RESULT = Record(
    Result,
    Key("heading", "heading", HEADING),
    Key("findings", "findings", Many(tuple, FINDING)),
    Key("selections", "selections", SELECTIONS),
    Key("checks", "checks", Many(tuple, CHECK)),
    Key("reached", "reached", Many(frozenset)),
    Key("page_ranges", "page_ranges", Many(tuple, PAGE_RANGE)),
    Key("recording", "recording", RECORDING),
)
