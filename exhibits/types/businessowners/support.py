"""What a review shows, but cannot apply, because its losses or loss costs were supplied already adjusted."""

from collections.abc import Collection

from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.inputs.calculation import Calculation
from exhibits.types.businessowners.experience import Experience

_LOSSES = {
    "because": "the losses were supplied already adjusted, and do not follow it",
    "remedy": "To apply it, upload the losses adjusted afresh, or the claims in their place.",
}
_LOSS_COSTS = {
    "because": "the loss costs were supplied already trended, and do not follow it",
    "remedy": "To apply it, upload the loss costs trended afresh, or the exposures in their place.",
}
_FOR_CLAIMS = ("standard_deductible", "basic_limit", "normal_break", "normal_max", "threshold_factor", "excess_factor")
_FOR_EXCESS_HISTORY = ("normal_cutoff", "state_excess_limit")


def declare_support(calc: Calculation, experiences: Collection[Experience]) -> None:
    calc.support("trend.*-normal-severity")
    calc.support("trend-data.*")
    # A yearly history comes already split into layers, and these record where.
    calc.support(ASSUMPTIONS, *_FOR_EXCESS_HISTORY)
    for experience in experiences:
        if "claims" not in experience.records:
            _support_losses(calc, experience)
        if "exposures" not in experience.records:
            for row in experience.segment.components:
                calc.support(f"exposure-trend.{row.text('exposure_series')}", **_LOSS_COSTS)
                calc.support(f"renewals.{row.text('exposure_series')}", **_LOSS_COSTS)


def _support_losses(calc: Calculation, experience: Experience) -> None:
    """The trends still reach the expected ratio. The rest only documents the adjustments."""
    key = experience.segment.key
    names = [f"development.{key}.*"]
    for row in experience.segment.components:
        component, index = row.text("component"), row.text("index")
        names += [f"trend.{component}-severity", f"trend.{component}-frequency"]
        names += [f"trend.{index}", f"cost-factors.{index}", f"external-trend.{index}"]
        names += [f"expense.{row.text('expense_segment')}", f"excess.{row.text('loss_type')}"]
        names += [f"expense-parts.{row.text('expense_segment')}", f"excess-premium.{row.text('loss_type')}"]
    if all("adjusted-losses." not in name for name in calc.exhibits):
        names += ["loss-trend", "excess-study"]
    for name in names:
        calc.support(name, **_LOSSES)
    calc.support(ASSUMPTIONS, *_FOR_CLAIMS)
