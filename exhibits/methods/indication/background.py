"""A filing's background: how much of the market its data cover, the largest groups in them, and past revisions."""

from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formats import CHANGE, PERCENT
from exhibits.figures.formula import Expr
from exhibits.figures.result import PRIOR_REVISIONS
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.optional_parts import OptionalPart
from exhibits.inputs.plausible import A_RATE_CHANGE, AN_INDICATION, Plausible, fraction
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import A_CHANGE, SHARE, Field, Kind, TableSpec, code, number, whole
from exhibits.methods.support.agreement import replacing

_MOST_RANKED = 10
_MARKET = code("market", "A short name for the market, such as liability.")


def _change(name: str, help: str, plausible: Plausible, *, optional: bool = False) -> Field:
    return Field(name, Kind.NUMBER, help, optional=optional, bounds=A_CHANGE, format=CHANGE, plausible=plausible)


MARKETS = TableSpec(
    "markets",
    "Markets",
    "The markets whose share of the state's premium the filing reports.",
    (
        _MARKET,
        Field("name", Kind.TEXT, "What the filing calls it."),
        Field("year", Kind.TEXT, "The year of the premium."),
        Field("source", Kind.TEXT, "Which premium is measured."),
        number(
            "share",
            "The share of the insurers whose data are in the review, unless the groups' premiums give it.",
            SHARE,
            optional=True,
            plausible=fraction(0.01, 1),
        ),
    ),
    key=("market",),
    sparse=True,
)
MARKET_GROUPS = TableSpec(
    "market_groups",
    "Insurer groups",
    "The insurer groups of each market. The filing names the ten largest, and prints no group's premium.",
    (
        _MARKET,
        Field("group", Kind.TEXT, "The name of the group."),
        number("premium", "Its written premium in the state, on every row of a market or on none.", optional=True),
        whole("reporting", "0 if its data are not in the review; 1 or empty if they are.", SHARE, optional=True),
    ),
    key=("market", "group"),
    sparse=True,
)
REVISIONS = TableSpec(
    PRIOR_REVISIONS,
    "Prior revisions",
    "Earlier filings for this state and line, which the executive summary lists.",
    (
        Field("filing", Kind.TEXT, "The filing's number."),
        Field("effective_date", Kind.DATE, "When it took effect."),
        _change("indicated_change", "Its overall indicated change: a decrease of 5% is -0.05.", AN_INDICATION),
        _change("filed_change", "The change that was filed.", A_RATE_CHANGE),
        _change("approved_change", "The change that was approved.", A_RATE_CHANGE, optional=True),
    ),
    key=("filing",),
    sparse=True,
)
TABLES = (MARKETS, MARKET_GROUPS, REVISIONS)
PART = OptionalPart(
    "background",
    "Market share and prior revisions",
    "The share of the market behind the data, its largest groups, and earlier filings, for the executive summary.",
    tables=tuple(table.name for table in TABLES),
)


def show_background(calc: Calculation) -> None:
    """Give each market its exhibit ``market.<market>``. Call it after the summary, which then prints first."""
    for name in ("market.*", *(f"data.{table.name}" for table in TABLES)):
        calc.support(name)
    markets = {row.text("market"): row for row in calc.rows(MARKETS.name)}
    groups = grouped(calc.rows(MARKET_GROUPS.name), "market")
    for key, rows in groups.items():
        if key not in markets:
            remedy = f"Add it to that table. {name_remedy(key, markets) if markets else ''}".strip()
            raise rows[0].error("market", f"The market '{key}' is not in the table 'markets'.", remedy)
    for key, market in markets.items():
        with calc.apart(key):
            _show_market(calc, market, groups.get(key, []))


def _show_market(calc: Calculation, market: DataRow, groups: list[DataRow]) -> None:
    year = market.text("year").removesuffix(".0")  # as some programs write a whole number
    measure = f"Premium is that of {year}. Source: {market.text('source').rstrip('.')}."
    exhibit = calc.exhibit(
        f"market.{market.text('market')}",
        f"{market.text('name')}, {'largest groups and ' if groups else ''}market share",
        Step.SUMMARY,
        [Column("group", "Insurer group"), Column("market_share", "Market share", PERCENT)],
        note=f"The insurers whose data are in this review, and their share of the state's premium. {measure}",
        row_heading="Rank",
    )
    has_premiums = any(row.has("premium") for row in groups)
    if has_premiums:
        for row in groups:
            row.need("premium", "because other groups of this market have theirs")
    reporting = [row for row in groups if _reports(calc, row)]
    ranked = _by_premium(calc, reporting) if has_premiums else reporting
    for rank, row in enumerate(ranked[:_MOST_RANKED], 1):
        exhibit.row(str(rank)).show("group", row.text("group"))
    if has_premiums:
        _put_share(calc, exhibit, market, groups, reporting)
    elif market.has("share"):
        exhibit.summary_row().put("market_share", fn.rounded(market["share"], 3), entered=True)
    elif not groups:
        message = f"The market '{market.text('market')}' has neither a share nor groups, so the filing leaves it out."
        remedy = "Fill in its share, or add its groups to the table 'market_groups'."
        calc.warn(message, remedy, code="rows-not-used", **market.where("share"))


def _reports(calc: Calculation, group: DataRow) -> bool:
    return not group.has("reporting") or calc.decide(group["reporting"] > 0, "which groups report their data")


def _by_premium(calc: Calculation, groups: list[DataRow]) -> list[DataRow]:
    """The largest first. Ties stay in the order of the file."""
    ranked = sorted(groups, key=lambda row: -(row["premium"].value or 0))
    for larger, smaller in pairwise(ranked):
        calc.decide(larger["premium"] >= smaller["premium"], "the order of the largest groups")
    return ranked


def _put_share(
    calc: Calculation, exhibit: Exhibit, market: DataRow, groups: list[DataRow], reporting: list[DataRow]
) -> None:
    whole_market = fn.total(row["premium"] for row in groups)
    calc.require(
        whole_market > 0,
        f"The premiums of the market '{market.text('market')}' add up to nothing.",
        "Correct them, or empty the column and enter the share in the table 'markets'.",
        **groups[0].where("premium"),
    )
    covered: Expr = fn.total([row["premium"] for row in reporting] or [0])
    formula = "Premium of the groups whose data are in the review / that of all groups"
    exhibit.add_columns([Column("market_share", "Market share", PERCENT, formula)])
    share = exhibit.summary_row().put("market_share", fn.rounded(covered / whole_market, 3))
    replacing(calc, market.get("share"), share, "the groups' premiums", format=PERCENT)
