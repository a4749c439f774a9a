"""The input tables of a package policy review."""

from exhibits.toolkit import (
    A_FACTOR,
    DISPLAY_NAME,
    ERRATIC,
    NOT_NEGATIVE,
    POSITIVE,
    SHARE,
    Field,
    Kind,
    Plausible,
    TableSpec,
    code,
    number,
    whole,
)

TOP, CLASS, TERRITORY = "top", "class", "territory"
VARIABLES = {TOP: "type of policy", CLASS: "class", TERRITORY: "territory"}
"""In the order of the fit, with what the exhibits call them."""
MULTILINE = "multiline"
"""The level that stands for all package policies together."""

_COVERAGE = code("coverage", "The coverage, as the assumptions and the other tables name it.")
_CELL = (
    _COVERAGE,
    code(TOP, "The type of policy, or 'multiline' for all package policies pooled."),
    code(CLASS, "The class or rating group; empty if the coverage is not analyzed by class.", optional=True),
    code(TERRITORY, "The territory or state; empty for all of them combined.", optional=True),
)
_CELL_KEY = ("coverage", *VARIABLES)
_LEVEL = (
    _COVERAGE,
    code("variable", "What the level is a level of.", choices=tuple(VARIABLES)),
    code("level", "The code of the type of policy, class or territory."),
)
_LEVEL_KEY = ("coverage", "variable", "level")

TABLES = (
    TableSpec(
        "policy_types",
        "Types of policy",
        "Monoline and each type of package policy, with the package modification factors (PMFs) in force.",
        (
            code(TOP, "The code of the type of policy."),
            DISPLAY_NAME,
            number(
                "property_pmf",
                "The property PMF in force; empty for monoline.",
                POSITIVE,
                blank=True,
                plausible=A_FACTOR,
            ),
            number(
                "liability_pmf",
                "The liability PMF in force; empty for monoline.",
                POSITIVE,
                blank=True,
                plausible=A_FACTOR,
            ),
            code("credibility_group", "The group in which its cells are weighted, given yearly data.", optional=True),
        ),
        key=(TOP,),
        required=True,
    ),
    TableSpec(
        "package_coverages",
        "Coverages in each package",
        "A row for each coverage that a type of package policy buys, with its implicit factor (IPMF) in force.",
        (
            code(TOP, "The type of package policy."),
            _COVERAGE,
            number("loss_costs", "Aggregate loss costs; if empty, those of its cells.", NOT_NEGATIVE, optional=True),
            number("current_ipmf", "The implicit factor that the last review left.", POSITIVE, plausible=A_FACTOR),
            number(
                "differential",
                "A further factor on the indicated IPMF; 1 if empty.",
                POSITIVE,
                optional=True,
                plausible=A_FACTOR,
            ),
        ),
        key=(TOP, "coverage"),
        required=True,
    ),
    TableSpec(
        "cells",
        "Experience by cell",
        "Each coverage's experience by type of policy, class and territory, at current level and current IPMF.",
        (
            *_CELL,
            number("loss_costs", "The latest year's aggregate loss costs: the cell's weight.", NOT_NEGATIVE),
            number("period_loss_costs", "The loss costs of the whole period.", NOT_NEGATIVE, optional=True),
            number("experience_ratio", "The period's losses over its loss costs."),
            number(
                "weighted_ratio",
                "That ratio after a credibility weighting made elsewhere.",
                optional=True,
                plausible=Plausible(0, 20, least=0.05),
            ),
            number("claims", "The period's number of claims.", NOT_NEGATIVE, optional=True),
        ),
        key=_CELL_KEY,
    ),
    TableSpec(
        "cell_years",
        "Experience by cell and year",
        "Yearly experience, from which each cell's credibility is estimated. It turns that weighting on.",
        (
            *_CELL,
            whole("year", "The year of experience."),
            number("loss_costs", "The year's aggregate loss costs. A year without any is ignored.", plausible=ERRATIC),
            number("losses", "The year's losses.", plausible=ERRATIC),
        ),
        key=(*_CELL_KEY, "year"),
    ),
    TableSpec(
        "supplied_relativities",
        "Supplied relativities",
        "Results of a fit made elsewhere. A filled cell takes the place of the computed figure; nothing is refitted.",
        (
            *_LEVEL,
            number(
                "formula",
                "The level's relativity before credibility.",
                NOT_NEGATIVE,
                optional=True,
                plausible=Plausible(0, 20, least=0.05),
            ),
            number("credibility", "The level's credibility.", SHARE, optional=True),
        ),
        key=_LEVEL_KEY,
        sparse=True,
    ),
    TableSpec(
        "labels",
        "Names of levels",
        "What the exhibits call each class and territory.",
        (*_LEVEL, Field("name", Kind.TEXT, "What to call it on the exhibits.", blank=True)),
        key=_LEVEL_KEY,
        sparse=True,
    ),
)
