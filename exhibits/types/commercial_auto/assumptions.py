"""The assumptions of a commercial auto review."""

from dataclasses import replace

from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_RELATIVITY, A_TREND, Plausible, fraction
from exhibits.inputs.schema import A_CHANGE, NOT_NEGATIVE, POSITIVE, SHARE, Bounds
from exhibits.methods.credibility import credibility
from exhibits.methods.development import development
from exhibits.methods.development.settings import TRIANGLE_WEIGHT
from exhibits.methods.indication import summary, year_weights
from exhibits.methods.support import dates
from exhibits.methods.trend import trend

HIRED_AUTOS, NON_OWNERSHIP = "hired-autos", "non-ownership"

ASSUMPTIONS = (
    *dates.ASSUMPTIONS,
    *development.ASSUMPTIONS,
    TRIANGLE_WEIGHT,
    *trend.ASSUMPTIONS,
    Assumption(
        "trend_claims",
        "Claims behind a state trend",
        "The latest year's claims of a state severity series, which set its credibility.",
        bounds=NOT_NEGATIVE,
        on=("series",),
        group="Trend",
    ),
    Assumption(
        "trend_deductibles",
        "Deductibles studied for trend",
        "The deductibles at which a physical damage segment's trend is measured.",
        Takes.WHOLES,
        bounds=NOT_NEGATIVE,
        group="Trend",
    ),
    *year_weights.ASSUMPTIONS,
    replace(credibility.FULL_CREDIBILITY, help="The claims that earn full credibility. Unset, none is applied."),
    replace(credibility.CREDIBILITY_K, on=("series",)),
    credibility.MIN_CREDIBILITY,
    *credibility.STEPS,
    Assumption(
        "wind_cap_multiple",
        "Wind cap multiple",
        "A territory's wind ratio in any year is capped at this multiple of the statewide median.",
        default=10,
        bounds=POSITIVE,
        group="Wind and water",
        plausible=Plausible(1, 100),
    ),
    Assumption(
        "wind_min_median",
        "Least median wind ratio",
        "The statewide median counts as at least this in the cap.",
        default=0.05,
        bounds=NOT_NEGATIVE,
        group="Wind and water",
        plausible=fraction(0, 1),
    ),
    Assumption(
        "base",
        "Hired autos: base segment",
        "Under the key hired-autos: the liability segment that their loss cost follows.",
        Takes.TEXT,
        group="Hired autos",
    ),
    Assumption(
        "rate",
        "Hired autos: rate",
        "Under the key hired-autos: their loss cost as a share of the base's average loss cost.",
        bounds=POSITIVE,
        group="Hired autos",
        plausible=fraction(0.0001, 0.05),
    ),
    Assumption(
        "current",
        "Hired autos: current loss cost",
        "Under the key hired-autos: their loss cost in force.",
        bounds=POSITIVE,
        group="Hired autos",
    ),
    Assumption(
        "medpay_tempering",
        "Medical payments tempering",
        "How far an indication moves toward no change: with 0.05, -93.2% becomes -88.2%.",
        default=0,
        bounds=SHARE,
        group="Other coverages",
        plausible=fraction(0, 0.5),
    ),
    Assumption(
        "medpay_trend",
        "Medical payments trend",
        "The multistate annual trend in claim cost, which each state's is weighted against.",
        bounds=A_CHANGE,
        on=(),
        group="Trend",
        plausible=A_TREND,
    ),
    Assumption(
        "employee_counts",
        "Employee counts shown",
        "The rows of non-ownership's exhibit of relative frequency.",
        Takes.WHOLES,
        (0, 1, 2, 3, 4, 5, 10, 50, 100, 500, 1000),
        NOT_NEGATIVE,
        group="Other coverages",
    ),
    Assumption(
        "basic_loss_cost",
        "Basic uninsured motorists loss cost",
        "The loss cost in force at the basic split limit. Unset, that of the first cell whose factor is 1.",
        bounds=POSITIVE,
        group="Other coverages",
    ),
    Assumption(
        "claim_trend",
        "Trend series for uninsured motorists claims",
        "The series whose selected trend is applied to each claim before it is limited.",
        Takes.TEXT,
        group="Trend",
    ),
    Assumption(
        "per_person_limit",
        "Basic limit per person",
        "Each injured person's trended loss is cut to this.",
        bounds=POSITIVE,
        group="Other coverages",
        plausible=Plausible(5_000, 400_000),
    ),
    Assumption(
        "per_occurrence_limit",
        "Basic limit per occurrence",
        "The sum of an occurrence's limited losses is cut to this.",
        bounds=POSITIVE,
        group="Other coverages",
        plausible=Plausible(10_000, 900_000),
    ),
    Assumption(
        "follow_pages",
        "Summary follows the pages",
        "Re-rate a medical payments line by estimated car years where it has no others, and compute an empty weight.",
        Takes.BOOLEAN,
        False,
        on=(),
        group="Summary",
    ),
    Assumption(
        "prior_relativity",
        "Relativity in the prior review",
        "Of a derived segment. It is only compared with the one that the loss costs in force are computed from.",
        bounds=POSITIVE,
        group="Other coverages",
        plausible=A_RELATIVITY,
        revised_at="minor-classes/*/relativity",
    ),
    Assumption(
        "holdout_years",
        "Holdout years",
        "The latest years that a model's training fit leaves out: unset, 3 for medical payments, 2 for non-ownership.",
        Takes.WHOLE,
        bounds=NOT_NEGATIVE,
        on=("model",),
        group="Models",
    ),
    Assumption(
        "lift_groups",
        "Lift groups",
        "The groups of equal exposure in a lift chart: unset, 20 for medical payments, 10 for non-ownership.",
        Takes.WHOLE,
        bounds=Bounds(at_least=1, at_most=1000),
        on=("model",),
        group="Models",
    ),
    Assumption(
        "tweedie_power",
        "Tweedie variance power",
        "Of a medical payments model: near 1 it acts like a Poisson model, and near 2 like a gamma model.",
        default=1.5,
        bounds=Bounds(at_least=1, below=2),
        on=("model",),
        group="Models",
    ),
    Assumption(
        "min_exposures",
        "Car years for a territory's own factor",
        "A smaller territory takes its state's average: unset, 2,500 for trucks and 167 for buses.",
        bounds=NOT_NEGATIVE,
        on=("model",),
        group="Models",
    ),
    summary.ROUND_SUBTOTALS,
)
