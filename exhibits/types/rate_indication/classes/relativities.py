"""The relativities of a class plan: what each variable's method gives, weighted by credibility and rebased."""

from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import BLANK, ONE, ZERO, Expr
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.credibility.credibility import blend, square_root_rule
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.rates.decimals import decimals_of
from exhibits.methods.relativities import relativities
from exhibits.methods.relativities.aliasing import warn_of_aliasing
from exhibits.methods.relativities.cell_models import ALIASING_REMEDY
from exhibits.methods.support.arrays import values_of
from exhibits.types.rate_indication.classes.bailey import bailey_relativities
from exhibits.types.rate_indication.classes.inputs import (
    ADJUSTED_PURE_PREMIUM,
    BAILEY,
    CLAIMS,
    DEDUCTIBLES,
    EXPOSURES,
    GLM,
    LIMITS,
    LOSS_RATIO,
)
from exhibits.types.rate_indication.classes.layers import layer_factors
from exhibits.types.rate_indication.classes.models import model_relativities
from exhibits.types.rate_indication.classes.plan import Plan, factors_in, gives
from exhibits.types.rate_indication.rating.algorithm import Factors
from exhibits.types.rate_indication.segment import Book

_ADJUSTED = "adjusted_exposures"
_COLUMNS = (
    Column("current", "Current factor"),
    Column("exposures", "Exposures", AMOUNT),
    Column(_ADJUSTED, "Adjusted exposures", AMOUNT, "{exposures} × the other variables' current factors"),
    Column("adjusted_units", "Weight from premium", AMOUNT, helper=True),
    Column("premium", "Premium at current rates", AMOUNT),
    Column("base_premium", "Premium at base level", AMOUNT, "{premium} / {current}"),
    Column("losses", "Losses", AMOUNT),
    Column("claims", "Claims", AMOUNT),
    Column("unscaled", "Before normalizing", decimals(4), helper=True),
    Column("formula", "From experience"),
    Column("complement", "Complement", formula="{current}, normalized"),
    Column("credibility", "Credibility"),
    Column("weighted", "Weighted", formula="{credibility} × {formula} + (1 − {credibility}) × {complement}"),
    relativities.BALANCED,
    Column("rebased", "Rebased", formula="{balanced}, scaled to the base level's {current}"),
    relativities.SELECTED,
    relativities.OFF_BALANCE,
    Column("mean_unscaled", "Mean before normalizing", decimals(4), helper=True),
    Column("mean_current", "Mean current factor", decimals(4), helper=True),
)
_METHOD_NOTES = {
    BAILEY: "Relativities are fitted together with the other variables', by Bailey's minimum bias.",
    ADJUSTED_PURE_PREMIUM: "Relativities are losses over exposures, adjusted for the other variables' current factors.",
    LOSS_RATIO: "Relativities are losses over the premium that each level would pay at a factor of 1.",
    GLM: "Relativities are those of the generalized linear models.",
    LIMITS: "Relativities are the limit factors from the sizes of claims, with full credibility.",
    DEDUCTIBLES: "Relativities are the deductible factors from the sizes of claims, with full credibility.",
}
_BY_SIZE = (LIMITS, DEDUCTIBLES)


def class_relativities(book: Book, plan: Plan, standard: Expr) -> dict[str, Exhibit]:
    """Each variable's exhibit."""
    rows = grouped(book.rows("rating_factors"), "variable")
    methods = {name: book.calc.assumptions.value("relativity_method", f"{book.key}.{name}") for name in rows}
    exhibits = {variable: _start(book, variable, rows[variable], methods[variable]) for variable in rows}
    plan = plan.with_factors(factors_in(exhibits, "current"))
    plan.rate_cells("current", plan.manual.factors)
    given = [column for column in ("losses", "claims") if _is_given(book, plan, column)]
    weights = {name: _sum_cells(book, plan, name, exhibits[name], given, methods[name]) for name in exhibits}
    unscaled = _from_experience(book, plan, exhibits, methods, weights)
    for variable, exhibit in exhibits.items():
        own = unscaled.get(variable, {})
        if methods[variable] in _BY_SIZE:
            credibility: dict[str, Expr] = dict.fromkeys(own, ONE)
        else:
            with_cells = [level for level, cells in plan.cells_by_level(variable).items() if cells]
            _warn_of_unseen_levels(book, variable, exhibit, with_cells)
            own = {level: own[level] for level in with_cells if level in own}
            credibility = _credibility(book, variable, [exhibit[level] for level in own], standard)
        _weigh(book, exhibit, weights[variable], own, credibility)
        _rebase(book, variable, exhibit, rows[variable])
    plan.rate_cells("selected", factors_in(exhibits, "selected"))
    return exhibits


def _start(book: Book, variable: str, rows: list[DataRow], method: str) -> Exhibit:
    calc = book.calc
    note = _METHOD_NOTES.get(method, "This variable is not analyzed, so its current factors stand.")
    if method not in _BY_SIZE:
        note += f" As far as its {_volume(book, variable)} fall short of full credibility,"
        note += " a level keeps its current factor."
    if any(row.has("proposed") for row in rows):
        note += " Where a factor was proposed, it is the one selected."
    exhibit = calc.exhibit(
        f"relativities.{book.key}.{variable}",
        f"{calc.name(book.key)}, relativities for {calc.name(variable).lower()}",
        Step.RELATIVITIES,
        _COLUMNS,
        coverage=calc.name(book.key),
        note=note,
        row_heading=calc.name(variable),
    )
    series = (Series("current", "bars"), Series("rebased", "points"), Series("selected"))
    exhibit.charts.append(Chart("Current, indicated and selected factors", series, "Factor"))
    shown = decimals(decimals_of(calc, [row["current"] for row in rows], at_least=3))
    for row in rows:
        current = exhibit.row(row.text("level")).put("current", row["current"], format=shown)
        require_positive(calc, current, "A factor must be positive.")
    return exhibit


def _is_given(book: Book, plan: Plan, column: str) -> bool:
    empty = [cell.row for cell in plan.cells if not cell.row.has(column)]
    if 0 < len(empty) < len(plan.cells):
        message = f"{len(empty)} of the cells of '{book.key}' have empty {column}, which count as none."
        book.calc.warn(message, "Write 0 if that is so.", code="empty-counts-as-zero", **empty[0].where(column))
    return len(empty) < len(plan.cells)


def _sum_cells(book: Book, plan: Plan, variable: str, exhibit: Exhibit, given: list[str], method: str) -> str:
    """Returns the column that weighs the levels."""
    if method == LOSS_RATIO and not gives(book, "premium"):
        message = f"The loss ratio method needs premium for '{variable}', and the cells of '{book.key}' have none."
        remedy = "Add each cell's premium at current rates, or choose another 'relativity_method'."
        raise InputError(message, remedy, table="rating_cells", column="premium")
    adjusted = "adjusted_units" if plan.by_premium else _ADJUSTED
    for level, cells in plan.cells_by_level(variable).items():
        line = exhibit[level]
        line.put("exposures", BLANK if plan.by_premium else fn.total([cell.exposures for cell in cells] or [ZERO]))
        for column in ("losses", "claims"):
            amounts = [cell.row[column] for cell in cells if cell.row.has(column)]
            line.put(column, fn.total(amounts or [ZERO]) if column in given else BLANK)
        if "losses" in given and method not in (GLM, *_BY_SIZE):
            _require_losses(book, line)
        if variable in plan.manual.groups:
            others = [cell.exposures * plan.manual.factor(cell.levels, without=[variable]) for cell in cells]
            line.put(adjusted, fn.total(others or [ZERO]))
        else:
            line.put(adjusted, fn.total([cell.line["current"] for cell in cells] or [ZERO]) / line["current"])
        if plan.by_premium:
            line.put(_ADJUSTED, BLANK)
        if method == LOSS_RATIO:
            premium = line.put("premium", fn.total([cell.row["premium"] for cell in cells] or [ZERO]))
            line.put("base_premium", premium / line["current"])
    for column in ("exposures", _ADJUSTED, "premium", "base_premium", "losses", "claims"):
        if exhibit.column(column):
            exhibit.summary_row().put(column, fn.total(exhibit.column(column)))
    return "base_premium" if method == LOSS_RATIO else adjusted


def _require_losses(book: Book, line: Line) -> None:
    book.calc.require(
        line["losses"] >= 0,
        lambda: f"'{line['losses'].label}' add up to {line['losses'].text}, which gives no relativity.",
        "Merge the level with another.",
        table="rating_cells",
        column="losses",
    )


def _from_experience(
    book: Book, plan: Plan, exhibits: Mapping[str, Exhibit], methods: Mapping[str, str], weights: Mapping[str, str]
) -> Factors:
    """The relativities on any scale, for the variables and levels that their methods give one."""

    def using(*names: str) -> list[str]:
        return [variable for variable, method in methods.items() if method in names]

    found: dict[str, Mapping[str, Expr]] = {}
    for variable in using(*_BY_SIZE):
        found[variable] = layer_factors(book, methods[variable], variable)
    if using(GLM):
        bases = {variable: base_level(book, variable, exhibits[variable]) for variable in using(GLM)}
        found.update(model_relativities(book, plan, bases))
    losses = next(iter(exhibits.values())).summary_row()["losses"]
    if not book.calc.decide(fn.or_else(losses, 0) > 0, "whether the cells have losses"):
        return found
    coded = {variable: plan.coded(variable) for variable in using(BAILEY, ADJUSTED_PURE_PREMIUM)}
    exposures = values_of(cell.exposures for cell in plan.cells)
    warn_of_aliasing(book.calc, f"'{book.key}'", coded, exposures, remedy=ALIASING_REMEDY)
    found.update(bailey_relativities(book, plan, using(BAILEY)))
    for variable in using(ADJUSTED_PURE_PREMIUM, LOSS_RATIO):
        found[variable] = {line.key: line["losses"] / line[weights[variable]] for line in exhibits[variable].details()}
    return found


def _warn_of_unseen_levels(book: Book, variable: str, exhibit: Exhibit, with_cells: list[str]) -> None:
    unseen = [line.key for line in exhibit.details() if line.key not in with_cells]
    if unseen:
        book.calc.warn(
            f"In '{exhibit.title}' there is no experience for {', '.join(unseen)}; current factors stand in.",
            "Add their cells, or select their relativities.",
            code="no-experience",
            table="rating_cells",
            column=variable,
        )


def _volume(book: Book, variable: str) -> str:
    return str(book.calc.assumptions.optional("relativity_volume", f"{book.key}.{variable}") or CLAIMS)


def _credibility(book: Book, variable: str, lines: list[Line], usual_standard: Expr) -> dict[str, Expr]:
    calc, key, volume = book.calc, f"{book.key}.{variable}", _volume(book, variable)
    if not lines:
        return {}
    standard = calc.assumptions.optional_number("relativity_standard", key)
    if volume == EXPOSURES and standard is None:
        raise calc.assumptions.missing("relativity_standard", key)
    if not lines[0][volume].blank:
        standard_used = usual_standard if standard is None else standard
        return {line.key: square_root_rule(calc, key, line[volume], standard_used) for line in lines}
    if volume == EXPOSURES:
        message = f"The credibility of '{variable}' goes by exposures, and the cells of '{book.key}' have none."
        remedy = "Add them, or set 'relativity_volume' to 'claims'."
        raise InputError(message, remedy, table="rating_cells", column="exposures")
    if standard is not None or calc.assumptions.is_chosen("full_credibility", book.key):
        calc.warn(
            f"A standard for full credibility is set, but the cells of '{book.key}' have no claims, so every level is "
            "taken as fully credible.",
            "Add the cells' claims, or set 'relativity_volume' to 'exposures'.",
            code="full-credibility",
            table="rating_cells",
            column="claims",
        )
    return {line.key: ONE for line in lines}


def _weigh(
    book: Book, exhibit: Exhibit, weight: str, unscaled: Mapping[str, Expr], credibility: Mapping[str, Expr]
) -> None:
    """``unscaled`` and ``credibility`` have the levels for which the experience gives a relativity."""
    total, weights = exhibit.summary_row(), exhibit.column(weight)
    raw = [exhibit[level].put("unscaled", relativity) for level, relativity in unscaled.items()]
    mean = total.put("mean_unscaled", fn.mean(raw, [exhibit[level][weight] for level in unscaled]))
    mean_current = total.put("mean_current", fn.mean(exhibit.column("current"), weights))
    for line in exhibit.details():
        complement = line.put("complement", line["current"] / mean_current)
        formula = line.put("formula", line["unscaled"] / mean if line.key in unscaled else complement)
        line.put("weighted", blend(line.put("credibility", credibility.get(line.key, ZERO)), formula, complement))
    relativities.balance(book.calc, exhibit, weights)


def base_level(book: Book, variable: str, exhibit: Exhibit) -> str:
    """As assumed; else the first level whose factor is 1, or the first of all."""
    levels = [line.key for line in exhibit.details()]
    named: str | None = book.calc.assumptions.optional("base_level", f"{book.key}.{variable}")
    if named is not None and named not in levels:
        message = f"The base level '{named}' is not a level of '{variable}' in '{book.key}'."
        remedy = f"Set it under the key '{book.key}.{variable}'. {name_remedy(named, levels)}"
        raise InputError(message, remedy, table="assumptions", column="base_level")
    at_one = (level for level in levels if book.calc.decide(fn.equal(exhibit[level]["current"], 1), "the base level"))
    return named or next(at_one, levels[0])


def _rebase(book: Book, variable: str, exhibit: Exhibit, rows: list[DataRow]) -> None:
    base = exhibit[base_level(book, variable, exhibit)]
    require_positive(book.calc, base["balanced"], "Choose a 'base_level' that has losses, or give the cells' claims.")
    for line, row in zip(exhibit.details(), rows, strict=True):
        rebased = line.put("rebased", line["balanced"] / base["balanced"] * base["current"])
        selected = line.put("selected", row["proposed"] if row.has("proposed") else rebased)
        if (selected <= 0).value:
            message = f"'{selected.label}' is {selected.text}."
            remedy = "Give the cells' claims, so that credibility applies, or select a value."
            book.calc.warn(message, remedy, code="not-positive", figure=selected.address)
