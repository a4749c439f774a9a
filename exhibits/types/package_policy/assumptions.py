"""The assumptions of a package policy review."""

from dataclasses import replace

from exhibits.toolkit import (
    A_FACTOR,
    CREDIBILITY_K,
    CREDIBILITY_STEPS,
    EFFECTIVE_DATE,
    FULL_CREDIBILITY,
    NOT_NEGATIVE,
    POSITIVE,
    RATIO,
    Assumption,
    Plausible,
    Takes,
)

SIDES = ("property", "liability")
LEAST_SQUARES, BAILEY, ONE_WAY, NO_ANALYSIS = "least-squares", "bailey", "one-way", "none"
_ON = ("coverage",)
_LIMITS, _MANUAL = "Limits", "Manual page"

ASSUMPTIONS = (
    EFFECTIVE_DATE,
    Assumption(
        "monoline",
        "Monoline type of policy",
        "The code of the type of policy that the packages are measured against.",
        Takes.TEXT,
        "10",
        on=(),
    ),
    Assumption(
        "side", "Side", "The PMF that a coverage counts in.", Takes.TEXT, choices=SIDES, on=_ON, group="Coverages"
    ),
    Assumption(
        "relativity_method",
        "Relativity method",
        "How a coverage's types of policy are measured against monoline. With 'none' its IPMFs indicate no change.",
        Takes.TEXT,
        BAILEY,
        choices=(LEAST_SQUARES, BAILEY, ONE_WAY, NO_ANALYSIS),
        on=_ON,
        group="Coverages",
    ),
    Assumption(
        "multistate",
        "Set countrywide",
        "Whether a coverage's IPMFs are set for all states at once, so that capping in this state leaves them alone.",
        Takes.BOOLEAN,
        False,
        on=_ON,
        group="Coverages",
    ),
    replace(
        CREDIBILITY_K,
        help="For least squares and one-way analyses: the K of P / (P + K), where P is the period's loss costs.",
        on=_ON,
    ),
    replace(FULL_CREDIBILITY, help="For Bailey's method: the claims that earn full credibility.", on=_ON),
    *(replace(each, on=_ON) for each in CREDIBILITY_STEPS),
    Assumption(
        "pmf_max",
        "Highest PMF",
        "The cap on every PMF.",
        default=1.0,
        bounds=POSITIVE,
        on=(),
        group=_LIMITS,
        format=RATIO,
        plausible=A_FACTOR,
    ),
    Assumption(
        "ipmf_min",
        "Lowest IPMF",
        "The lower limit on a coverage's implicit factors.",
        default=0.5,
        bounds=NOT_NEGATIVE,
        on=_ON,
        group=_LIMITS,
        plausible=Plausible(0, 1.5, least=0.05),
    ),
    Assumption(
        "ipmf_max",
        "Highest IPMF",
        "The upper limit on a coverage's implicit factors.",
        default=1.5,
        bounds=POSITIVE,
        on=_ON,
        group=_LIMITS,
        plausible=A_FACTOR,
    ),
    Assumption(
        "division_two_factor",
        "Division Two factor",
        "The factor that the manual page prints for Division Two, on every row.",
        default=0.9,
        bounds=POSITIVE,
        on=(),
        group=_MANUAL,
        plausible=A_FACTOR,
    ),
    Assumption(
        "other_divisions_factor",
        "Other divisions factor",
        "The factor that the manual page prints for all other divisions, on every row.",
        default=1.0,
        bounds=POSITIVE,
        on=(),
        group=_MANUAL,
        plausible=A_FACTOR,
    ),
)
