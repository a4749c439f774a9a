"""Adjustment expense: ALAE in dollars for each occurrence, and ULAE as a ratio."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import Figure, kept
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.methods.development.development import Development
from exhibits.methods.loads.expenses import EXPENSES, expense_ratios
from exhibits.methods.support.averages import trimmed_average
from exhibits.methods.support.guards import not_negative
from exhibits.types.increased_limits.alae_ratios import put_ratios
from exhibits.types.increased_limits.segments import Segment, start_exhibit
from exhibits.types.increased_limits.severity import Severity


def ulae_ratio(calc: Calculation) -> Figure:
    first, *others = grouped(calc.rows(EXPENSES.name), "segment").items()
    for segment, rows in others:
        message = f"The expenses have a second segment, '{segment}', and all limits tables share one ULAE ratio."
        raise rows[0].error("segment", message, f"Keep only the rows of '{first[0]}' or of '{segment}'.")
    ratio = expense_ratios(calc, shown=decimals(4))[first[0]]
    not_negative(calc, [ratio])
    return ratio


def alae_per_occurrence(
    calc: Calculation, segment: Segment, severity: Severity, unrounded: dict[int, Expr], development: Development
) -> Figure:
    """The exhibit ``alae.<segment>``. ``unrounded`` has the limited average severity at each limit."""
    given = segment.row.get("average_severity")
    average_severity: Expr
    if given is not None:
        average_severity, source = given, "As supplied"
    elif severity.average is not None:
        average_severity, source = severity.average, "Mean limited average severity at recent occurrences' limits"
    else:
        average_severity = fn.mean([unrounded[limit] for limit in segment.weights], segment.weights.values())
        source = "Mean limited average severity, by the limits' loss weights"
    exhibit = start_exhibit(
        calc,
        "alae",
        segment.key,
        "allocated adjustment expense",
        Step.EXPENSES,
        [],
        note="Defense costs lie outside the limit, so every limit gets the same amount for each occurrence. The "
        "average leaves out the highest and the lowest ratio when three or more are kept.",
        row_heading="Accident year",
    )
    put_ratios(calc, exhibit, segment.key, development)
    exhibit.add_columns(
        [
            Column("average_severity", "Average severity at total limits", AMOUNT, source),
            Column("per_occurrence", "ALAE per occurrence", AMOUNT, "Average of {ratio} × {average_severity}"),
        ]
    )
    average = exhibit.summary_row("average").put(
        "ratio", fn.rounded(trimmed_average(kept(exhibit.column("ratio")), 3), 5), judgment=True
    )
    calc.require(
        fn.is_number(average),
        f"The segment '{segment.key}' has no ALAE ratio to average.",
        f"Add its years to the table 'alae_ratios' or to its triangles, exclude fewer, or select a value for "
        f"'{average.address}'.",
        table="alae_ratios",
        figure=average.address,
    )
    total = exhibit.summary_row()
    mean = total.put("average_severity", fn.rounded(average_severity, 0), entered=given is not None)
    per_occurrence = total.put("per_occurrence", fn.rounded(average * mean, 0))
    not_negative(calc, [per_occurrence])
    return per_occurrence
