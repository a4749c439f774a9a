"""Tables, rows, columns and assumptions from which no filed figure follows."""

import difflib
from collections.abc import Iterable

from exhibits.checks.usage.reach import Reach
from exhibits.figures.exhibit import ASSUMPTIONS, Exhibit
from exhibits.figures.formula import Constant, Solved
from exhibits.inputs.assumption_spec import NAME, YEAR_END_MONTH
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import Kind, TableSpec
from exhibits.inputs.worksheet import WORKSHEET_PREFIX

_NOTHING_FOLLOWS = "no filed figure follows from"
_MOST_NAMED = 6
# These describe the filing or the files, and are worth stating whether or not a method needs them.
_DESCRIPTIVE = (NAME.name, YEAR_END_MONTH.name, "effective_date", "prior_effective_date")


def check_tables(calc: Calculation, reach: Reach) -> None:
    for spec in calc.review_type.tables:
        # A worksheet reports its own rows, and is judged as a whole.
        if spec.name not in calc.review.tables or spec.name.startswith(WORKSHEET_PREFIX):
            continue
        if spec.records:
            if spec.name not in calc.tables_read:
                _warn_of_table(calc, spec)
            continue
        _check_numbers(calc, reach, spec)
        _check_references(calc, spec)
    _check_records(calc, reach)


def _warn_of_table(calc: Calculation, spec: TableSpec) -> None:
    if not _is_explained(calc, spec.name):
        message = f"The table '{spec.name}' is not used: {_NOTHING_FOLLOWS} it."
        remedy = "Check that its names are those of the other tables, and that the review's methods call for it."
        calc.warn(message, remedy, code="table-not-used", table=spec.name)


def _check_numbers(calc: Calculation, reach: Reach, spec: TableSpec) -> None:
    """Look at each segment's or series' rows. Single years are left alone, since a history outlasts its window."""
    columns = [field.name for field in spec.fields if field.is_numeric and field.name not in spec.key]
    first = spec.fields[0]
    by_name = first.kind == Kind.CODE and (not spec.key or first.name in spec.key)
    rows = calc.rows(spec.name)
    groups = grouped(rows, first.name) if by_name else {"": rows}
    used_names, idle_names = [], []
    idle_columns: dict[str, list[str]] = {}
    for name, group in groups.items():
        used = _columns_used(group, columns, reach)
        if any(used.values()):
            used_names.append(name)
            for column in used:
                if not used[column]:
                    idle_columns.setdefault(column, []).append(name)
        elif used:
            idle_names.append(name)
    for name in idle_names:
        if not name:
            _warn_of_table(calc, spec)
        elif not _is_explained(calc, spec.name, name):
            message = f"The rows of '{name}' in the table '{spec.name}' are not used: {_NOTHING_FOLLOWS} them."
            remedy = _name_remedy(calc, name, used_names)
            calc.warn(message, remedy, code="rows-not-used", **groups[name][0].where(first.name))
    for column, names in idle_columns.items():
        whose = f" for {_listed(names)}" if by_name else ""
        message = f"The column '{column}' of the table '{spec.name}' is not used{whose}: {_NOTHING_FOLLOWS} it."
        remedy = "Choose the method that calls for it, remove the input that takes its place, or empty it."
        calc.warn(message, remedy, code="column-not-used", table=spec.name, column=column)


def _columns_used(rows: list[DataRow], columns: list[str], reach: Reach) -> dict[str, bool]:
    """For each column that these rows fill, whether any of its numbers is used."""
    used = {}
    for column in columns:
        cells = [row.get(column) for row in rows]
        figures = [cell for cell in cells if cell is not None]
        if figures:
            used[column] = reach.uses(figures)
    return used


def _name_remedy(calc: Calculation, name: str, used_names: list[str]) -> str:
    remedy = "Give them the name that the review looks for, name them where they should apply, or remove them."
    known = {*used_names, *calc.coverages} - {name}
    if name not in calc.coverages and (near := difflib.get_close_matches(name, sorted(known), n=1, cutoff=0.7)):
        return f"Did you mean '{near[0]}'? {remedy}"
    return remedy


def _check_references(calc: Calculation, spec: TableSpec) -> None:
    """A cell that names a series or a segment has no effect in a row where no method reads it."""
    for field in spec.fields:
        if not (field.refers_to and field.optional):
            continue
        for row in calc.rows(spec.name):
            if not row.has(field.name) or row.was_read(field.name):
                continue
            message = f"'{row.peek(field.name)}' has no effect in the row of '{row.peek(spec.fields[0].name)}'."
            remedy = "Name it in the row that it should apply to, or empty this cell."
            calc.warn(message, remedy, code="cell-not-used", **row.where(field.name))


def _check_records(calc: Calculation, reach: Reach) -> None:
    """Records are no figures, so they are followed from the exhibits that hold their totals."""
    if not any(spec.records and spec.name in calc.review.tables for spec in calc.review_type.tables):
        return
    for exhibit in calc.exhibits.values():
        if exhibit.manual or exhibit.holds_inputs:
            continue
        if _holds_totals(exhibit) and not reach.uses(exhibit.figures()):
            message = f"The records behind '{exhibit.title}' are not used: {_NOTHING_FOLLOWS} them."
            calc.warn(message, "Check that their names are those of the other tables.", code="rows-not-used")


def _holds_totals(exhibit: Exhibit) -> bool:
    """A total of records enters as a solved figure without inputs, or in an exhibit of nothing but plain numbers."""
    formulas = [figure.formula for figure in exhibit.figures()]
    if any(isinstance(formula, Solved) and not formula.inputs for formula in formulas):
        return True
    return bool(formulas) and all(isinstance(formula, Constant) for formula in formulas)


def check_assumptions(calc: Calculation, reach: Reach) -> None:
    assumptions = calc.assumptions
    support = calc.support_in(assumptions.exhibit)
    misplaced = assumptions.misplaced()
    for key, values in assumptions.written.items():
        for name in values:
            message = f"The assumption '{name}' under '{key}' has no effect: nothing in this review uses it there."
            if (key, name) in misplaced:
                remedy = f"Remove it, or move it to one of: {', '.join(misplaced[key, name][:12])}."
                calc.warn(message, remedy, code="misplaced-assumption", table=ASSUMPTIONS, column=name)
            elif name not in support and not _is_used(calc, reach, name, key):
                remedy = "Add the data or method that it belongs to, remove what takes its place, or unset it."
                calc.warn(message, remedy, code="assumption-not-used", table=ASSUMPTIONS, column=name)


def _is_used(calc: Calculation, reach: Reach, name: str, key: str) -> bool:
    assumptions = calc.assumptions
    # Stating a default changes nothing, and is how an analyst confirms it.
    if name in _DESCRIPTIVE or assumptions.written[key][name] == calc.review_type.assumption(name).default:
        return True
    return assumptions.was_read(name, key) or reach.uses(assumptions.figures_under(name, key))


def _is_explained(calc: Calculation, table: str, name: str = "") -> bool:
    """Whether the review type has already said that this is not used, and why."""
    for finding in calc.findings:
        if finding.table != table or not finding.code.endswith("-not-used"):
            continue
        if finding.code == "table-not-used" or not name or f"'{name}'" in finding.message:
            return True
    return False


def _listed(names: Iterable[str]) -> str:
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > _MOST_NAMED:
        return f"{', '.join(quoted[:_MOST_NAMED])} and {len(quoted) - _MOST_NAMED} more"
    return ", ".join(quoted)
