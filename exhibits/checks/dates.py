"""Assumptions that give the date of the revision twice."""

from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.agreement import compare_dates


def check_dates(calc: Calculation) -> None:
    """Compare the dates of each key that sets one of them, in any type that has these assumptions."""
    written = calc.assumptions.written
    for key, own in written.items():
        values = written.get(ALL, {}) | own
        if "effective_date" not in values or "trend_date" not in values:
            continue
        compare_dates(
            calc,
            {"The trend date": values["trend_date"], "the effective date": values["effective_date"]},
            f"Move 'trend_date' under '{key if 'trend_date' in own else ALL}', or remove it to trend from the "
            "effective date.",
            within_months=6,
            table="assumptions",
            column="trend_date",
        )
