"""The groups of states that are reviewed together, and the classes that belong to each limits table."""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.types.increased_limits.schema import COMPLEMENT, STATE
from exhibits.types.increased_limits.segments import Segment, rows_of

LEFT_OUT = "left out"


@dataclass(frozen=True)
class Groupings:
    """Each mapping is empty if the review lacks its table."""

    scopes: dict[str, str]
    """By state, the scope of its occurrences, or `LEFT_OUT`."""
    tables: dict[str, str]
    """By class, its limits table."""
    credibility_k: Figure | None
    """That of the review's state, if its row has one."""


def read_groupings(calc: Calculation, segments: Sequence[Segment]) -> Groupings:
    """Also show them, as the exhibits ``state-groups`` and ``class-tables``."""
    for name in ("state-groups", "class-tables", "data.state_groups"):
        calc.support(name)
    tables = {row.text("class"): row.text("segment") for row in calc.rows("class_tables")}
    states = calc.rows("state_groups")
    scopes: dict[str, str] = {}
    k = None
    if states:
        own = _own_state(calc, states)
        scopes = {row.text("state"): _scope(row, own) for row in states}
        k = own.get("credibility_k")
        _show_groups(calc, states, own)
    if tables:
        _show_classes(calc, segments)
    return Groupings(scopes, tables, k)


def _own_state(calc: Calculation, rows: list[DataRow]) -> DataRow:
    by_code: dict[str, DataRow] = {}
    for row in rows:
        if by_code.setdefault(row.text("state").upper(), row) is not row:
            raise row.error("state", f"An earlier row has the state '{row.text('state')}' too.", "Remove one of them.")
    state = calc.review.state.strip()
    if not state:
        message = "The review has no state, so its group cannot be found among the state groups."
        raise InputError(message, "Set the review's state to its postal code.", table="state_groups", column="state")
    if state.upper() not in by_code:
        raise InputError(
            f"The review's state, '{state}', is not in the table 'state_groups'.",
            "Add its row, or give the review the code that the table has. A state reviewed alone is its own group.",
            table="state_groups",
            column="state",
        )
    return by_code[state.upper()]


def _scope(row: DataRow, own: DataRow) -> str:
    if row.text("group") == own.text("group"):
        return STATE
    return COMPLEMENT if row.text("complement") == own.text("complement") else LEFT_OUT


def _show_groups(calc: Calculation, rows: list[DataRow], own: DataRow) -> None:
    exhibit = calc.exhibit(
        "state-groups",
        "State groups",
        Step.DATA,
        [Column("complement", "Complement"), Column("states", "States", AMOUNT), Column("members", "Members")],
        note=f"The states of a group are reviewed together, and {own.text('state').upper()} is in the group "
        f"{own.text('group').upper()}. The groups that share a complement lend each other credibility.",
        row_heading="Group",
    )
    for group, members in grouped(rows, "group").items():
        line = exhibit.row(group, group.upper())
        line.show("complement", ", ".join(grouped(members, "complement")).upper())
        line.put("states", len(members))
        line.show("members", ", ".join(row.text("state").upper() for row in members))


def _show_classes(calc: Calculation, segments: Sequence[Segment]) -> None:
    exhibit = calc.exhibit(
        "class-tables",
        "Classes by limits table",
        Step.DATA,
        [Column("classes", "Classes", AMOUNT), Column("codes", "Class codes")],
        note="The table of factors that applies to each of these classes.",
        row_heading="Table",
    )
    for segment in segments:
        codes = [row.text("class") for row in rows_of(calc, "class_tables", segment.key)]
        line = exhibit.row(segment.key, calc.name(segment.key))
        line.put("classes", len(codes))
        line.show("codes", ", ".join(codes))
