"""The assumptions of a businessowners review."""

from dataclasses import replace

from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import Plausible, fraction
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, SHARE
from exhibits.methods.credibility import credibility
from exhibits.methods.development import development
from exhibits.methods.development.settings import TRIANGLE_WEIGHT
from exhibits.methods.indication import summary, year_weights
from exhibits.methods.loads import excess, large_losses
from exhibits.methods.support import dates
from exhibits.methods.trend import price_index, trend


def _wind(name: str, label: str, help: str, default: float) -> Assumption:
    return Assumption(name, label, help, default=default, bounds=SHARE, on=("coverage",), group="Wind and hail")


OWN = (
    *price_index.ASSUMPTIONS,
    Assumption(
        "internal_weight",
        "Weight of the internal trend",
        "The weight of the trend in claim sizes against that of the component's price index.",
        default=0.67,
        bounds=SHARE,
        on=("component",),
        group="Trend",
        plausible=fraction(0, 1, least=0.05),
    ),
    Assumption(
        "data_scope",
        "Scope of the data",
        "A word for the headings of a trend series, such as Multistate.",
        Takes.TEXT,
        on=("series",),
        group="Trend",
    ),
    *excess.ASSUMPTIONS,
    *large_losses.ASSUMPTIONS,
    Assumption(
        "risks_per_occurrence",
        "Risks per occurrence",
        "Turns the standard for full credibility from occurrences into earned risks.",
        bounds=POSITIVE,
        group="Credibility",
        plausible=Plausible(2, 900),
    ),
    Assumption(
        "multistate_risks",
        "Multistate earned risks",
        "The risks behind the multistate claims of all review years. They give the risks per occurrence.",
        bounds=POSITIVE,
        group="Credibility",
    ),
    Assumption(
        "earned_risks",
        "Earned risks",
        "The risks of all review years. Unset, they are the sum over the territories. Exposure records override it.",
        bounds=NOT_NEGATIVE,
        group="Credibility",
    ),
    Assumption(
        "multistate",
        "Multistate experience",
        "The segment's experience is that of many states, so all its cells take the same change.",
        Takes.BOOLEAN,
        False,
        group="Indication",
    ),
    _wind("wind_step", "Wind share step", "The wind share is taken to a multiple of this; 0 for none.", 0.05),
    _wind("wind_min", "Least wind share", "The floor on the share of the loss cost that is credited.", 0),
    _wind("wind_max", "Greatest wind share", "The ceiling on the share of the loss cost that is credited.", 1),
    Assumption(
        "state_loss_costs",
        "State aggregate loss costs",
        "The segment's weight in the summary, if its cells have no aggregate loss costs.",
        bounds=NOT_NEGATIVE,
        group="Summary",
    ),
)
ASSUMPTIONS = (
    *(replace(each, on=()) for each in dates.TREND_DATES),
    dates.PRIOR_EFFECTIVE_DATE,
    replace(year_weights.YEAR_WEIGHTS_WITHOUT_CLAIMS, on=()),
    year_weights.ROUND_YEAR_PRODUCTS,
    *development.ASSUMPTIONS,
    TRIANGLE_WEIGHT,
    *trend.ASSUMPTIONS,
    replace(credibility.FULL_CREDIBILITY, help="The occurrences that earn full credibility. Unset, it is computed."),
    *credibility.COMPUTED_STANDARD,
    credibility.MIN_CREDIBILITY,
    *credibility.STEPS,
    *OWN,
    summary.GROUPS,
    summary.ROUND_SUBTOTALS,
)
