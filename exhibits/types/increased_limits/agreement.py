"""The facts that an increased limits review is given twice."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.formats import decimals
from exhibits.figures.formula import BLANK
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.agreement import Fact, check_shares, compare_inputs
from exhibits.types.increased_limits.assumptions import LAMBDA
from exhibits.types.increased_limits.segments import Segment, rows_of


def compare_tables(calc: Calculation, segments: list[Segment]) -> None:
    _check_weights(calc, segments)
    _compare_lambda(calc)
    for segment in segments:
        _compare_basic_limit(calc, segment)
        _compare_current_factors(calc, segment)
        _compare_severities(calc, segment)


def _check_weights(calc: Calculation, segments: list[Segment]) -> None:
    weights = [segment.loss_weight for segment in segments]
    check_shares(calc, "The weights of the limits tables", weights, table="tables", column="loss_weight")
    weights = [row["weight"] for row in calc.rows("frequency")]
    check_shares(calc, "The weights of the frequency parameters", weights, table="frequency", column="weight")
    for segment in segments:
        subject = f"The loss weights of the limits of '{calc.name(segment.key)}'"
        check_shares(calc, subject, list(segment.weights.values()), table="limits", column="loss_weight")


def _compare_lambda(calc: Calculation) -> None:
    """A given lambda is solved over all states and lines, so only its order of size should be that of this review."""
    total = calc.exhibits["risk-load"][TOTAL]
    if total["lambda"].entered:
        compare_inputs(
            calc,
            "the scale of the risk load",
            # With 0 the analyst means to have no risk load.
            Fact(fn.when(total["lambda"] > 0, total["lambda"], BLANK), "the assumption 'risk_lambda'"),
            Fact(total["lambda_for_target"], "the target risk ratio"),
            "Check 'risk_lambda' and the risk parameters, or set 'target_risk_ratio' to what is meant.",
            within=9,
            format=LAMBDA,
            table="assumptions",
            column="risk_lambda",
        )


def _compare_basic_limit(calc: Calculation, segment: Segment) -> None:
    """The limit whose factor in force is 1 is the basic limit of those factors."""
    if segment.basic_limit in segment.current:
        return
    for limit, factor in segment.current.items():
        if compare_inputs(
            calc,
            f"the basic limit of '{calc.name(segment.key)}'",
            Fact(calc.assumptions.number("basic_limit"), "the assumption"),
            Fact(fn.when(fn.equal(factor, 1), limit, BLANK), "the factors in force"),
            "Check 'basic_limit'. Changes mean little unless old and new factors rest on the same limit.",
            within=0,
            table="assumptions",
            column="basic_limit",
        ):
            return


def _compare_current_factors(calc: Calculation, segment: Segment) -> None:
    """With its highest aggregate, a limit's factor in the manual is close to its factor without any aggregate."""
    highest = {occurrence: row for (occurrence, _), row in sorted(segment.cells.items())}
    for limit, row in highest.items():
        if limit in segment.current and compare_inputs(
            calc,
            f"the factor in force of '{calc.name(segment.key)}' at {limit:,}",
            Fact(segment.current[limit], "the occurrence limits"),
            Fact(row["current_factor"], "the manual cells"),
            "Update the tables 'limits' and 'manual' to the same revision.",
            within=0.15,
            format=decimals(2),
            **row.where("current_factor"),
        ):
            return


def _compare_severities(calc: Calculation, segment: Segment) -> None:
    """The severity curve says again what the average severity and the empirical severities say."""
    factors = calc.exhibits[f"factors.{segment.key}"]
    name = calc.name(segment.key)
    remedy = "Check the severity parameters, and that both are at the same cost level and in the same unit."
    at_limits_bought = fn.mean([factors[str(limit)]["las"] for limit in segment.weights], segment.weights.values())
    compare_inputs(
        calc,
        f"the average severity of '{name}'",
        Fact(segment.row["average_severity"], "the limits tables"),
        Fact(at_limits_bought, "the severity curve"),
        remedy,
        within=0.5,
        **segment.row.where("average_severity"),
    )
    for row in rows_of(calc, "empirical_las", segment.key):
        limit = row.text("limit")
        if limit in factors.rows and compare_inputs(
            calc,
            f"the limited average severity of '{name}' at {row.whole('limit'):,}",
            Fact(row["las"], "the empirical severities"),
            Fact(factors[limit]["las"], "the severity curve"),
            remedy,
            within=0.15,
            **row.where("las"),
        ):
            return
