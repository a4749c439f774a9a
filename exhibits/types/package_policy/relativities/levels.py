"""What the one-way and the minimum bias analyses have in common: supplied results, credibility and the change."""

from collections.abc import Collection, Mapping, Sequence

from exhibits.toolkit import (
    AMOUNT,
    CREDIBILITY_STEPS,
    ZERO,
    Calculation,
    Column,
    DataRow,
    Exhibit,
    Expr,
    Figure,
    Line,
    name_remedy,
    ratio_rule,
    square_root_rule,
)
from exhibits.types.package_policy.assumptions import BAILEY
from exhibits.types.package_policy.portfolio import Coverage
from exhibits.types.package_policy.schema import VARIABLES

Limited = Mapping[str, Figure]
"""By type of policy, the factor that takes its IPMF to the limit that it crossed."""


def volume_column(coverage: Coverage) -> str:
    """What earns a level its credibility."""
    return "claims" if coverage.method == BAILEY else "period_loss_costs"


def _constant(coverage: Coverage) -> str:
    return "full_credibility" if coverage.method == BAILEY else "credibility_k"


def credibility_columns(coverage: Coverage) -> tuple[Column, Column]:
    """The levels' credibility, and the constant of its rule."""
    rule, label = "{period_loss_costs} / ({period_loss_costs} + {constant})", "Credibility constant K"
    if coverage.method == BAILEY:
        rule, label = "√({claims} / {constant}), at most 1", "Claims for full credibility"
    return Column("credibility", "Credibility", formula=f"{rule}, unless supplied"), Column("constant", label, AMOUNT)


def show_constant(calc: Calculation, coverage: Coverage, variable: str, exhibit: Exhibit) -> None:
    """Print the constant of the credibility rule, if it is set."""
    key = f"{coverage.key}.{variable}"
    for step in CREDIBILITY_STEPS:
        calc.assumptions.is_set(step.name, key)  # it belongs under this key even while every credibility is supplied
    if (constant := calc.assumptions.optional_number(_constant(coverage), key)) is not None:
        exhibit.summary_row().show("constant", constant)


def put_formula(coverage: Coverage, variable: str, line: Line, computed: Expr) -> Figure:
    supplied = coverage.given(variable, line.key, "formula")
    return line.put("formula", computed if supplied is None else supplied, entered=supplied is not None)


def put_credibility(
    calc: Calculation, coverage: Coverage, variable: str, line: Line, rows: Sequence[DataRow]
) -> Figure:
    """As supplied, or from the line's volume, which is the total of ``rows``."""
    key = f"{coverage.key}.{variable}"
    supplied = coverage.given(variable, line.key, "credibility")
    volume = line.get(volume_column(coverage))
    computed: Expr = ZERO
    if supplied is None and rows:
        if volume is None or volume.blank:
            for row in rows:
                row.need(volume_column(coverage), f"for the credibility of {line.label}, unless that is supplied")
        rule = square_root_rule if coverage.method == BAILEY else ratio_rule
        computed = rule(calc, key, line[volume_column(coverage)], calc.assumptions.number(_constant(coverage), key))
    credibility = line.put("credibility", computed if supplied is None else supplied, entered=supplied is not None)
    if credibility.value is not None and not 0 <= credibility.value <= 1 + 1e-9:
        message = f"'{credibility.label}' is {credibility.text}, which is outside 0 to 1."
        calc.warn(
            message,
            "Write a credibility as a fraction: 40% is 0.40.",
            code="credibility-out-of-range",
            figure=credibility.address,
        )
    return credibility


def put_change(line: Line, computed: Expr, limited: Limited) -> Figure:
    """A type of policy's ``indicated_change``: as computed, or what takes a limited one to its limit."""
    if line.key not in limited:
        return line.put("indicated_change", computed, judgment=True)
    note = "Limited: the experience would take the IPMF past its limit, so this change takes it only that far."
    return line.put("indicated_change", limited[line.key] - 1, judgment=True, note=note)


def explain_sources(exhibit: Exhibit, limited: Limited) -> None:
    """Add to the note what was supplied rather than computed, and whether the analysis was run again."""
    for column, plural in (("formula", "formula relativities"), ("credibility", "credibilities")):
        figures = exhibit.column(column)
        supplied = sum(figure.entered for figure in figures)
        if supplied:
            which = "The" if supplied == len(figures) else "The marked"
            exhibit.note += f" {which} {plural} were supplied, not computed here."
    if limited:
        names = ", ".join(factor.exhibit.rows[top].label for top, factor in limited.items())
        exhibit.note += f" This is the last pass, with experience restated for IPMFs held at a limit: {names}."


def warn_of_unused(calc: Calculation, coverage: Coverage, levels: Mapping[str, Collection[str]]) -> None:
    """Point to supplied rows that name none of the analysis's ``levels``, which are by variable."""
    for (variable, level), row in coverage.supplied.items():
        if level not in levels.get(variable, ()):
            calc.warn(
                f"The analysis of {coverage.name} has no {VARIABLES[variable]} '{level}', so this row is not used.",
                name_remedy(level, levels.get(variable, ())),
                code="rows-not-used",
                **row.where("level"),
            )
