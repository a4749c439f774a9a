"""The types of policy and the coverages of a review, with their rows checked against each other."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from exhibits.toolkit import ALL_KEYS, TOTAL, Calculation, DataRow, Figure, InputError, grouped, name_remedy
from exhibits.types.package_policy.assumptions import NO_ANALYSIS, ONE_WAY, SIDES
from exhibits.types.package_policy.schema import CLASS, MULTILINE, TERRITORY, TOP, VARIABLES

STATEWIDE, MULTILINE_AVERAGE = "statewide", "multiline-average"
_BY_COVERAGE = ("cells", "cell_years", "supplied_relativities")


@dataclass(frozen=True)
class Coverage:
    key: str
    name: str
    side: str
    method: str
    multistate: bool
    ipmf_min: Figure
    ipmf_max: Figure
    monoline: str
    purchases: dict[str, DataRow]
    """Its rows of ``package_coverages``, by type of policy."""
    cells: list[DataRow]
    parts: list[DataRow]
    """Rows for single territories, beside cells that have all territories combined."""
    years: list[DataRow]
    supplied: dict[tuple[str, str], DataRow]
    labels: dict[tuple[str, str], str]
    """Like ``supplied``, by variable and level."""

    @cached_property
    def fitted(self) -> list[str]:
        return [variable for variable in VARIABLES if any(cell.has(variable) for cell in self.cells)]

    @cached_property
    def tops(self) -> list[str]:
        """The types of policy that have cells, monoline first."""
        return sorted(levels_in(self.cells, TOP), key=lambda top: top != self.monoline)

    def level_for(self, top: str) -> str | None:
        """The level whose indicated change a type of policy takes, if there is one."""
        levels = [] if self.method == NO_ANALYSIS else self.tops
        return next((level for level in (top, MULTILINE) if level in levels), None)

    def label(self, variable: str, level: str) -> str:
        return self.labels.get((variable, level), level)

    def given(self, variable: str, level: str, column: str) -> Figure | None:
        """A supplied ``formula`` or ``credibility``."""
        row = self.supplied.get((variable, level))
        return None if row is None else row.get(column)


@dataclass(frozen=True)
class Book:
    policy_types: dict[str, DataRow]
    packages: list[str]
    """The types of policy that have a PMF or a coverage."""
    coverages: list[Coverage]


def levels_in(rows: Iterable[DataRow], variable: str) -> list[str]:
    """In numerical order if all are numbers, and else as they first appear."""
    levels = [level for level in grouped(rows, variable) if level]
    return sorted(levels, key=float) if all(level.isdecimal() for level in levels) else levels


def top_label(calc: Calculation, top: str) -> str:
    return _coded(top, calc.name(top))


def _coded(level: str, name: str) -> str:
    """Analysts know a numbered level by its number too."""
    return f"{level} {name}" if level.isdecimal() and name != level else name


def read_book(calc: Calculation) -> Book:
    monoline: str = calc.assumptions.value("monoline")
    policy_types = {row.text(TOP): row for row in calc.rows("policy_types")}
    for top, row in policy_types.items():
        _check_name(row, TOP, (TOTAL, STATEWIDE, MULTILINE_AVERAGE, *SIDES))
        if row.has("name"):
            calc.names[top] = row.text("name")
    calc.names.setdefault(monoline, "Monoline")
    _check_monoline(calc, monoline, policy_types)
    candidates = [top for top in policy_types if top not in (monoline, MULTILINE)]
    for row in calc.rows("package_coverages"):
        _check_name(row, "coverage", (TOTAL, ALL_KEYS, *SIDES))
        if "." in row.text("coverage"):
            raise row.error("coverage", "A coverage's name cannot have a dot in it.", "Use a hyphen in its place.")
        _check_top(row, candidates, "a type of package policy")
    for row in (*calc.rows("cells"), *calc.rows("cell_years")):
        _check_top(row, [*candidates, monoline, MULTILINE], "a type of policy")
    buyers = grouped(calc.rows("package_coverages"), TOP)
    packages = [top for top in candidates if top in buyers or _has_pmf(policy_types[top])]
    return Book(policy_types, packages, _coverages(calc, monoline, list(policy_types)))


def _has_pmf(row: DataRow) -> bool:
    return any(row.has(f"{side}_pmf") for side in SIDES)


def _check_name(row: DataRow, column: str, reserved: tuple[str, ...]) -> None:
    if row.text(column) in reserved:
        message = f"'{row.text(column)}' is a name that the exhibits keep for their own use."
        raise row.error(column, message, "Give it another name or, if the row is a subtotal, remove it.")


def _check_top(row: DataRow, known: list[str], what: str) -> None:
    if row.text(TOP) not in known:
        remedy = f"{name_remedy(row.text(TOP), known)} A new type needs its row in the table 'policy_types'."
        raise row.error(TOP, f"'{row.text(TOP)}' is not {what} of this review.", remedy)


def _check_monoline(calc: Calculation, monoline: str, policy_types: dict[str, DataRow]) -> None:
    if monoline in (TOTAL, MULTILINE, MULTILINE_AVERAGE):
        message = f"'{monoline}' cannot be the monoline type of policy."
        raise InputError(message, "Set 'monoline' to its code.", table="assumptions", column="monoline")
    for top, what in ((monoline, "is the monoline type of policy"), (MULTILINE, "pools the package policies")):
        if top in policy_types and _has_pmf(policy_types[top]):
            calc.warn(
                f"'{top}' {what}, so its PMFs are not used.",
                "Empty them, or check the assumption 'monoline'.",
                code="rows-not-used",
                **policy_types[top].where(TOP),
            )


def _coverages(calc: Calculation, monoline: str, tops: list[str]) -> list[Coverage]:
    bought = grouped(calc.rows("package_coverages"), "coverage")
    tables = {table: grouped(calc.rows(table), "coverage") for table in _BY_COVERAGE}
    keys = dict.fromkeys(bought)
    for key, rows in tables["cells"].items():
        if key not in keys:
            _admit_unbought(calc, rows[0], bought)
            keys[key] = None
    for by_coverage in tables.values():
        for key, rows in by_coverage.items():
            if key not in keys:
                message = f"The review has no coverage '{key}', so its rows here are not used."
                calc.warn(message, name_remedy(key, keys), code="rows-not-used", **rows[0].where("coverage"))
    labels = grouped(calc.rows("labels"), "coverage")
    top_labels = {(TOP, top): top_label(calc, top) for top in (*tops, monoline, MULTILINE)}
    coverages = []
    for key in keys:
        with calc.apart(key):
            own = {table: by_coverage.get(key, []) for table, by_coverage in tables.items()}
            named = {
                _level(row): _coded(row.text("level"), row.text("name"))
                for row in labels.get(key, [])
                if row.has("name")
            }
            coverages.append(_coverage(calc, key, monoline, bought.get(key, []), own, top_labels | named))
            _check_cells(calc, coverages[-1])
    return coverages


def _level(row: DataRow) -> tuple[str, str]:
    return row.text("variable"), row.text("level")


def _admit_unbought(calc: Calculation, row: DataRow, bought: Iterable[str]) -> None:
    """A coverage that has assumptions of its own is meant, and is analyzed. Any other name is taken for a slip."""
    key = row.text("coverage")
    message = f"No row of the table 'package_coverages' has the coverage '{key}'"
    if key == ALL_KEYS or "." in key or key not in calc.assumptions.written:
        raise row.error("coverage", f"{message}.", f"{name_remedy(key, bought)} If it is new, add its rows there.")
    calc.warn(
        f"{message}, so it moves no factor.",
        "Add its rows there, or remove it here.",
        code="rows-not-used",
        **row.where("coverage"),
    )


def _coverage(
    calc: Calculation,
    key: str,
    monoline: str,
    purchases: list[DataRow],
    tables: dict[str, list[DataRow]],
    labels: dict[tuple[str, str], str],
) -> Coverage:
    assumptions, name = calc.assumptions, calc.name(key)
    calc.coverages[key] = key
    calc.names.update({f"{key}.{variable}": f"{name}, {words}" for variable, words in VARIABLES.items()})
    low, high = assumptions.number("ipmf_min", key), assumptions.number("ipmf_max", key)
    message = f"For {name} the lowest IPMF, {low.text}, is above the highest, {high.text}."
    calc.require(low <= high, message, "Correct 'ipmf_min' or 'ipmf_max'.", table="assumptions", column="ipmf_min")
    combined = [row for row in tables["cells"] if not row.has(TERRITORY)]
    return Coverage(
        key=key,
        name=name,
        side=assumptions.value("side", key) if purchases else assumptions.optional("side", key) or "",
        method=assumptions.value("relativity_method", key),
        multistate=assumptions.value("multistate", key),
        ipmf_min=low,
        ipmf_max=high,
        monoline=monoline,
        purchases={row.text(TOP): row for row in purchases},
        cells=combined or tables["cells"],
        parts=[row for row in tables["cells"] if combined and row.has(TERRITORY)],
        years=tables["cell_years"],
        supplied={_level(row): row for row in tables["supplied_relativities"]},
        labels=labels,
    )


def _check_cells(calc: Calculation, coverage: Coverage) -> None:
    if coverage.years and coverage.method in (NO_ANALYSIS, ONE_WAY):
        calc.warn(
            f"The method of {coverage.name} is '{coverage.method}', so its yearly experience is not used.",
            "Remove these rows, or choose 'least-squares' or 'bailey'.",
            code="rows-not-used",
            **coverage.years[0].where("coverage"),
        )
    if coverage.method == NO_ANALYSIS:
        if coverage.supplied:
            calc.warn(
                f"The method of {coverage.name} is '{NO_ANALYSIS}', so its supplied relativities are not used.",
                "Remove these rows, or choose a method.",
                code="rows-not-used",
                **next(iter(coverage.supplied.values())).where("coverage"),
            )
        return
    if not coverage.cells:
        remedy = f"Add its rows to the table 'cells', or set 'relativity_method' to 'none' under '{coverage.key}'."
        raise InputError(f"{coverage.name} has no cells for its '{coverage.method}' analysis.", remedy, table="cells")
    for rows in (coverage.cells, coverage.parts):
        for row in rows:
            _check_name(row, CLASS, (TOTAL,))
            _check_name(row, TERRITORY, (TOTAL,))
        bare = [row for row in rows if not row.has(CLASS)]
        if bare and (len(bare) < len(rows) or CLASS in coverage.fitted):
            message = f"The class is empty, but other rows of {coverage.name} have one."
            raise bare[0].error(CLASS, message, "Fill it in or, if the row is a subtotal, remove it.")
    if coverage.monoline not in coverage.tops:
        combined = " with all territories combined" if coverage.parts else ""
        raise InputError(
            f"{coverage.name} has no cells{combined} for the monoline type of policy, '{coverage.monoline}'.",
            "Add them, or set the assumption 'monoline' to the code that the data use.",
            table="cells",
        )
    _check_buyers(calc, coverage)


def _check_buyers(calc: Calculation, coverage: Coverage) -> None:
    for top, row in coverage.purchases.items():
        if coverage.level_for(top) is None:
            calc.warn(
                f"{coverage.label(TOP, top)} has no cells in {coverage.name}, so its indicated change there is 0.",
                "Add its rows to the table 'cells' if it has experience.",
                code="no-experience",
                **row.where(TOP),
            )
    taken = {coverage.monoline, *map(coverage.level_for, coverage.purchases)}
    for top, rows in grouped(coverage.cells if coverage.purchases else [], TOP).items():
        if top not in taken:
            calc.warn(
                f"{coverage.label(TOP, top)} has cells in {coverage.name}, but no IPMF takes its indicated change.",
                "If it buys the coverage, add its row to the table 'package_coverages'.",
                code="rows-not-used",
                **rows[0].where(TOP),
            )
