"""The tables and assumptions of the methods for relativities, limits and deductibles."""

from dataclasses import replace

from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_TREND, ERRATIC, Plausible
from exhibits.inputs.schema import A_CHANGE, NOT_NEGATIVE, POSITIVE, SEGMENT, Bounds, Field, Kind, TableSpec, number
from exhibits.methods.relativities.cell_models import FREQUENCY, TWEEDIE

BAILEY, ADJUSTED_PURE_PREMIUM, NO_METHOD = "bailey", "adjusted-pure-premium", "none"
LOSS_RATIO, GLM, LIMITS, DEDUCTIBLES = "loss-ratio", "glm", "limits", "deductibles"
FREQUENCY_SEVERITY = "frequency-severity"
CLAIMS, EXPOSURES = "claims", "exposures"
_GROUP = "Rates"

LOSS_SIZES = TableSpec(
    "loss_sizes",
    "Loss sizes",
    "Claims one by one or in bands of size, for limit and deductible factors.",
    (
        SEGMENT,
        Field("period_end", Kind.PERIOD_END, "The last day of the period, which a size trend needs.", optional=True),
        number("deductible", "The policy's deductible; 0 if empty.", NOT_NEGATIVE, optional=True, plausible=ERRATIC),
        number("limit", "The most that the policy pays; none if empty.", POSITIVE, optional=True, plausible=ERRATIC),
        number("above", "Where the band of ground-up sizes begins.", NOT_NEGATIVE, optional=True, plausible=ERRATIC),
        number("up_to", "Where the band of ground-up sizes ends.", POSITIVE, optional=True, plausible=ERRATIC),
        number("claims", "How many claims the row has; 1 if empty.", NOT_NEGATIVE, optional=True, plausible=ERRATIC),
        number("losses", "What is paid, after the deductible and the limit.", NOT_NEGATIVE, plausible=ERRATIC),
    ),
    records=True,
    sparse=True,
)

BASIC_METHOD = Assumption(
    "relativity_method",
    "Relativity method",
    "For one variable alone, set it under the key <segment>.<variable>. With 'none' the factors stay.",
    Takes.TEXT,
    BAILEY,
    choices=(BAILEY, ADJUSTED_PURE_PREMIUM, NO_METHOD),
    group=_GROUP,
)
METHOD = replace(BASIC_METHOD, choices=(*BASIC_METHOD.choices, LOSS_RATIO, GLM, LIMITS, DEDUCTIBLES))
METHOD_ASSUMPTIONS = (
    Assumption(
        "relativity_volume",
        "Volume for a level's credibility",
        "Whether a level's credibility goes by its claims or its exposures. Unset, by its claims.",
        Takes.TEXT,
        choices=(CLAIMS, EXPOSURES),
        group=_GROUP,
    ),
    Assumption(
        "relativity_standard",
        "Standard for a level's credibility",
        "The volume that earns a level full credibility. Unset, the segment's standard in claims.",
        bounds=POSITIVE,
        group=_GROUP,
        plausible=Plausible(10, 1e10),
    ),
    Assumption(
        "glm_model",
        "GLM model",
        "What the generalized linear models fit. Unset, frequency and severity.",
        Takes.TEXT,
        choices=(FREQUENCY_SEVERITY, FREQUENCY, TWEEDIE),
        group=_GROUP,
    ),
    Assumption(
        "tweedie_power",
        "Tweedie power",
        "The power of the mean that a Tweedie model's variance grows with. Unset, 1.5.",
        bounds=Bounds(above=1, below=2),
        group=_GROUP,
    ),
    Assumption(
        "holdout_years",
        "Holdout periods",
        "How many of the latest periods a second fit leaves out, to be tested on them in a lift chart.",
        Takes.WHOLE,
        bounds=Bounds(at_least=1),
        group=_GROUP,
    ),
)
SIZE_ASSUMPTIONS = (
    Assumption(
        LIMITS, "Limits", "The limits to price, with the basic one first.", Takes.NUMBERS, bounds=POSITIVE, group=_GROUP
    ),
    Assumption(
        DEDUCTIBLES,
        "Deductibles",
        "The deductibles to price, with the basic one first.",
        Takes.NUMBERS,
        bounds=NOT_NEGATIVE,
        group=_GROUP,
    ),
    Assumption(
        "size_trend",
        "Trend in claim size",
        "Annual, in the ground-up size of a claim. It applies before limits and deductibles.",
        bounds=A_CHANGE,
        group=_GROUP,
        plausible=A_TREND,
    ),
)
