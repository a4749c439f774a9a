"""Relativities: what the experience gives each level, tempered by credibility and balanced to average 1."""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.figures.ledger import Ledger

OFF_BALANCE = Column("off_balance", "Off-balance", formula="Weighted mean of {weighted}")
BALANCED = Column("balanced", "Balanced", formula="{weighted} / {off_balance}")
SELECTED = Column("selected", "Selected")


def by_power(relativity: Expr, credibility: Expr) -> Expr:
    """R to the power Z, or 1 if R is 0. The linear form is `credibility.blend`."""
    return fn.when(fn.equal(relativity, 0), 1, relativity**credibility)


def balance(
    ledger: Ledger,
    exhibit: Exhibit,
    weights: Sequence[Expr],
    *,
    digits: int | None = None,
    off_balance_digits: int | None = None,
) -> list[Figure]:
    """Divide the levels' ``weighted`` by their mean, and return the ``balanced`` relativities."""
    total = exhibit.summary_row()
    mean = fn.mean(exhibit.column("weighted"), weights)
    off_balance = total.put("off_balance", fn.rounded(mean, off_balance_digits))
    ledger.require(
        off_balance > 0,
        lambda: (
            f"The relativities of '{exhibit.title}' average {off_balance.text or 'nothing'}, "
            "so they cannot be balanced."
        ),
        "Check that the levels have losses.",
        figure=off_balance.address,
    )
    balanced = [line.put("balanced", fn.rounded(line["weighted"] / off_balance, digits)) for line in exhibit.details()]
    total.put("balanced", fn.rounded(fn.mean(balanced, weights), digits))
    return balanced


def select_balanced(exhibit: Exhibit) -> None:
    """Start each level's ``selected`` from its ``balanced``."""
    for line in exhibit.details():
        line.put("selected", line["balanced"])


def judged_levels(exhibit: Exhibit) -> list[Figure]:
    """The figures whose selections call for a build-back."""
    return [*exhibit.column("balanced"), *exhibit.column("selected")]
