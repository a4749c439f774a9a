"""The cost of an occurrence at each limit, and the indicated factors that follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, RATIO, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.development import Development
from exhibits.methods.severity.risk_load import GREATEST_LAMBDA, Risk, risk_by_limit, solve_lambda
from exhibits.methods.support.arrays import values_of
from exhibits.methods.support.guards import above_zero, not_negative
from exhibits.types.increased_limits.assumptions import LAMBDA
from exhibits.types.increased_limits.loadings import alae_per_occurrence
from exhibits.types.increased_limits.segments import FACTOR, Segment, limit_row, start_exhibit
from exhibits.types.increased_limits.severity import Severity, compare_fit

_COLUMNS = (
    Column("unrounded_las", "Limited average severity, unrounded", decimals(4), helper=True),
    Column("las", "Limited average severity", AMOUNT, "The mean occurrence within the limit, by the severity curve"),
    Column("alae", "ALAE per occurrence", AMOUNT),
    Column("ulae", "ULAE per occurrence", AMOUNT, "Selected ULAE ratio × ({las} + {alae})"),
    Column("without_risk", "Cost without risk load", AMOUNT, helper=True),
    Column("process_risk", "Process risk load", AMOUNT, "Lambda × the variance that the policy adds by chance"),
    Column("parameter_risk", "Parameter risk load", AMOUNT, "Lambda × the variance that it adds by errors of scale"),
    Column("total_cost", "Total cost", AMOUNT, "{las} + {alae} + {ulae} + {process_risk} + {parameter_risk}"),
    Column(
        "factor_without_risk", "Factor without risk load", FACTOR, "({las} + {alae} + {ulae}) / that at the basic limit"
    ),
    Column("indicated_factor", "Indicated factor", FACTOR, "{total_cost} / that at the basic limit"),
    Column("formula_factor", "Factor from the five costs", FACTOR, helper=True),
    Column("after_total", "Factor after the overall selection", FACTOR, helper=True),
    Column("after_table", "Factor after the table's selection", FACTOR, helper=True),
    Column("current_factor", "Current factor", FACTOR),
    Column("selected_factor", "Selected factor", FACTOR, "{indicated_factor}, as moved by any selected change"),
)


@dataclass(frozen=True)
class Priced:
    """A limits table with its exhibit of factors."""

    segment: Segment
    severity: Severity
    exhibit: Exhibit
    risks: dict[int, Risk]

    def line(self, limit: int) -> Line:
        return self.exhibit[str(limit)]


def expected_costs(
    calc: Calculation, segment: Segment, severity: Severity, ulae: Figure, development: Development, risk_d: Expr
) -> Priced:
    """Start ``factors.<segment>``, as far as it can go before lambda is known."""
    exhibit = start_exhibit(
        calc,
        "factors",
        segment.key,
        "factors by occurrence limit",
        Step.FACTORS,
        _COLUMNS,
        note=f"A factor is the cost of an occurrence at its limit over the cost at the basic limit of "
        f"{segment.basic_limit:,}. Cost is indemnity, adjustment expense and risk load. No aggregate applies.",
    )
    lines = {limit: limit_row(exhibit, limit) for limit in segment.limits}
    unrounded: dict[int, Expr] = {
        limit: line.put("unrounded_las", severity.mixture.limited_mean(limit)) for limit, line in lines.items()
    }
    per_occurrence = alae_per_occurrence(calc, segment, severity, unrounded, development)
    for limit, line in lines.items():
        las, alae = line.put("las", fn.rounded(unrounded[limit], 0)), line.put("alae", per_occurrence)
        line.put("without_risk", las + alae + line.put("ulae", fn.rounded(ulae * (las + alae), 0)))
    above_zero(calc, [*exhibit.column("las"), *exhibit.column("without_risk")])
    compare_fit(calc, segment, severity, exhibit)
    risks = risk_by_limit(calc, segment.key, severity.mixture, segment.limits, segment.weights, risk_d)
    return Priced(segment, severity, exhibit, risks)


def risk_scale(calc: Calculation, tables: Sequence[Priced]) -> Figure:
    """The exhibit ``risk-load``; returns the lambda in use."""
    exhibit = calc.exhibit(
        "risk-load",
        "Scale of the risk load",
        Step.FACTORS,
        [
            Column("target", "Target ratio of the average factor with risk load to that without", RATIO),
            Column("lambda_for_target", "Lambda that meets the target", LAMBDA, "Solved over this review's tables"),
            Column("lambda", "Lambda used", LAMBDA, "{lambda_for_target}, unless one is set as an assumption"),
        ],
        note="Lambda turns variance into dollars of risk load. One that is set over several states or lines together "
        "need not meet the target in this review alone.",
    )
    total, target = exhibit.summary_row(), calc.assumptions.number("target_risk_ratio")
    total.show("target", target)
    mean_factor, inputs = _mean_factor(tables)
    root = solve_lambda(mean_factor, target.value or 0)
    solved = total.put("lambda_for_target", Solved(root, "search for lambda by bisection", [target, *inputs]))
    given = calc.assumptions.optional_number("risk_lambda")
    scale = total.put("lambda", solved if given is None else given, entered=given is not None, judgment=given is None)
    calc.require(
        fn.is_number(scale),
        f"No lambda from 0 to {GREATEST_LAMBDA} makes the average factor {target.text} times that without risk load.",
        "Set 'risk_lambda', or choose a 'target_risk_ratio' a little above 1.",
        table="assumptions",
        column="target_risk_ratio",
        figure=scale.address,
    )
    not_negative(calc, [scale])
    return scale


def _mean_factor(tables: Sequence[Priced]) -> tuple[Callable[[float], float], list[Expr]]:
    """The unrounded mean factor as a function of lambda, and the figures that it reads."""
    inputs: list[Expr] = []
    parts = []
    for table in tables:
        limits = [table.segment.basic_limit, *table.segment.weights]
        columns = [
            [table.line(limit)["without_risk"] for limit in limits],
            [table.risks[limit].process for limit in limits],
            [table.risks[limit].parameter for limit in limits],
            list(table.segment.weights.values()),
        ]
        inputs += [figure for column in columns for figure in column]
        costs, process, parameter, weights = map(values_of, columns)
        parts.append((costs, process + parameter, weights / weights.sum()))
    table_weights = [table.segment.loss_weight for table in tables]
    shares = values_of(table_weights)

    def mean_factor(scale: float) -> float:
        loaded = ((costs + scale * risk, weights) for costs, risk, weights in parts)
        with np.errstate(all="ignore"):
            return float(shares @ [weights @ costs[1:] / costs[0] for costs, weights in loaded] / shares.sum())

    return mean_factor, list(dict.fromkeys([*inputs, *table_weights]))


def indicate_factors(calc: Calculation, table: Priced, scale: Figure) -> None:
    for limit, risk in table.risks.items():
        line = table.line(limit)
        line.put("process_risk", fn.rounded(scale * risk.process, 0))
        line.put("parameter_risk", fn.rounded(scale * risk.parameter, 0))
        line.put("total_cost", _five_costs(line))
    above_zero(calc, table.exhibit.column("total_cost"))
    basic = table.line(table.segment.basic_limit)
    for line in table.exhibit.details():
        line.put("factor_without_risk", fn.rounded(line["without_risk"] / basic["without_risk"], 2))
        line.put("indicated_factor", fn.rounded(line["total_cost"] / basic["total_cost"], 2))
        # The manual pages are built from the five costs, and carry whatever has since moved the factor.
        line.put("formula_factor", fn.rounded(_five_costs(line) / _five_costs(basic), 2))


def _five_costs(line: Line) -> Expr:
    return line["without_risk"] + line["process_risk"] + line["parameter_risk"]
