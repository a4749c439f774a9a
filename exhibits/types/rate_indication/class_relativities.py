"""The relativities of a class plan, by minimum bias or by adjusted pure premium."""

from collections.abc import Mapping

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import BLANK, ONE, ZERO, Expr, Solved
from exhibits.inputs.review import name_remedy
from exhibits.methods.credibility.credibility import blend, square_root_rule
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.relativities import minimum_bias, relativities
from exhibits.methods.relativities.aliasing import warn_of_aliasing
from exhibits.methods.support.arrays import numbered, values_of
from exhibits.types.rate_indication.assumptions import ADJUSTED_PURE_PREMIUM, BAILEY, NO_METHOD
from exhibits.types.rate_indication.plan import Factors, Plan
from exhibits.types.rate_indication.segment import Book

_WEIGHT = "adjusted_exposures"
_COLUMNS = (
    Column("current", "Current factor"),
    Column("exposures", "Exposures", AMOUNT),
    Column(_WEIGHT, "Adjusted exposures", AMOUNT, "{exposures} × the other variables' current factors"),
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
}


def factors_in(exhibits: Mapping[str, Exhibit], column: str) -> Factors:
    return {variable: {line.key: line[column] for line in each.details()} for variable, each in exhibits.items()}


def class_relativities(book: Book, plan: Plan, standard: Expr) -> dict[str, Exhibit]:
    """Each variable's exhibit."""
    calc = book.calc
    methods = {
        variable: calc.assumptions.value("relativity_method", f"{book.key}.{variable}") for variable in plan.levels
    }
    exhibits = {variable: _start(book, plan, variable, method) for variable, method in methods.items()}
    plan.rate_cells("current", factors_in(exhibits, "current"))
    given = [column for column in ("losses", "claims") if _is_given(book, plan, column)]
    for variable, exhibit in exhibits.items():
        _sum_cells(book, plan, variable, exhibit, given)
    losses = next(iter(exhibits.values())).summary_row()["losses"]
    if not calc.decide(fn.or_else(losses, 0) > 0, "whether the cells have losses"):
        methods = {}
    _check_aliasing(book, plan, [variable for variable in methods if methods[variable] != NO_METHOD])
    fitted = _minimum_bias(book, plan, exhibits, [variable for variable in methods if methods[variable] == BAILEY])
    for variable, exhibit in exhibits.items():
        unscaled = fitted.get(variable, {})
        if methods.get(variable) == ADJUSTED_PURE_PREMIUM:
            unscaled = {line.key: line["losses"] / line[_WEIGHT] for line in exhibit.details()}
        with_cells = {level for level, cells in plan.cells_by_level(variable).items() if cells}
        _weigh(book, variable, exhibit, {level: unscaled[level] for level in unscaled if level in with_cells}, standard)
        _rebase(book, variable, exhibit)
        if unseen := [level for level in exhibit.rows if level in plan.levels[variable] and level not in with_cells]:
            message = f"In '{exhibit.title}' there is no experience for {', '.join(unseen)}; current factors stand in."
            calc.warn(
                message,
                "Add their cells, or select their relativities.",
                code="no-experience",
                table="rating_cells",
                column=variable,
            )
    plan.rate_cells("selected", factors_in(exhibits, "selected"))
    return exhibits


def _start(book: Book, plan: Plan, variable: str, method: str) -> Exhibit:
    calc = book.calc
    exhibit = calc.exhibit(
        f"relativities.{book.key}.{variable}",
        f"{calc.name(book.key)}, relativities for {calc.name(variable).lower()}",
        Step.RELATIVITIES,
        _COLUMNS,
        coverage=calc.name(book.key),
        note=_METHOD_NOTES.get(method, "This variable is not analyzed, so its current factors stand.")
        + " As far as its claims fall short of full credibility, a level keeps its current factor.",
        row_heading=calc.name(variable),
    )
    series = (Series("current", "bars"), Series("rebased", "points"), Series("selected"))
    exhibit.charts.append(Chart("Current, indicated and selected factors", series, "Factor"))
    for level, row in plan.levels[variable].items():
        require_positive(calc, exhibit.row(level).put("current", row["current"]), "A factor must be positive.")
    return exhibit


def _is_given(book: Book, plan: Plan, column: str) -> bool:
    empty = [cell.row for cell in plan.cells if not cell.row.has(column)]
    if 0 < len(empty) < len(plan.cells):
        message = f"{len(empty)} of the cells of '{book.key}' have empty {column}, which count as none."
        book.calc.warn(message, "Write 0 if that is so.", code="empty-counts-as-zero", **empty[0].where(column))
    return len(empty) < len(plan.cells)


def _sum_cells(book: Book, plan: Plan, variable: str, exhibit: Exhibit, given: list[str]) -> None:
    for level, cells in plan.cells_by_level(variable).items():
        line = exhibit[level]
        for column in ("exposures", "losses", "claims"):
            amounts = [cell.row[column] for cell in cells if cell.row.has(column)]
            line.put(column, fn.total(amounts or [ZERO]) if column in ("exposures", *given) else BLANK)
        if "losses" in given:
            message = f"'{line['losses'].label}' add up to {line['losses'].text}, which gives no relativity."
            remedy = "Merge the level with another."
            book.calc.require(line["losses"] >= 0, message, remedy, table="rating_cells", column="losses")
        line.put(_WEIGHT, fn.total([cell.line["current"] for cell in cells] or [ZERO]) / line["current"])
    for column in ("exposures", _WEIGHT, "losses", "claims"):
        exhibit.summary_row().put(column, fn.total(exhibit.column(column)))


def _coded(plan: Plan, variable: str) -> minimum_bias.Variable:
    positions = numbered(list(plan.levels[variable]))
    return minimum_bias.Variable(np.array([positions[cell.levels[variable]] for cell in plan.cells]), len(positions))


def _check_aliasing(book: Book, plan: Plan, analyzed: list[str]) -> None:
    variables = {variable: _coded(plan, variable) for variable in analyzed}
    warn_of_aliasing(book.calc, f"'{book.key}'", variables, values_of(cell.row["exposures"] for cell in plan.cells))


def _minimum_bias(book: Book, plan: Plan, exhibits: Mapping[str, Exhibit], variables: list[str]) -> Factors:
    """One fit over these variables, with the others held at their current factors."""
    if not variables:
        return {}
    held = factors_in({variable: each for variable, each in exhibits.items() if variable not in variables}, "current")
    weights = np.array([cell.rated(held).value for cell in plan.cells], dtype=float)
    losses = np.array([cell.row["losses"].value or 0 for cell in plan.cells])
    positions = {variable: {level: n for n, level in enumerate(plan.levels[variable])} for variable in variables}
    codes = [_coded(plan, variable) for variable in variables]
    # Ratios around 1 let the fit's absolute tolerance mean the same for any currency.
    fit = minimum_bias.fit(codes, weights, losses / weights * (weights.sum() / losses.sum()))
    fit.warn_unless_converged(book.calc, f"'{book.key}'")
    amounts = [cell.row[column] for cell in plan.cells for column in ("exposures", "losses")]
    inputs = (*amounts, *(factor for by_level in held.values() for factor in by_level.values()))
    return {
        variable: {level: Solved(factors[n], "Bailey's minimum bias", inputs) for level, n in of.items()}
        for (variable, of), factors in zip(positions.items(), fit.factors, strict=True)
    }


def _weigh(book: Book, variable: str, exhibit: Exhibit, unscaled: Mapping[str, Expr], standard: Expr) -> None:
    """``unscaled`` has the levels for which the experience gives a relativity."""
    total, weights = exhibit.summary_row(), exhibit.column(_WEIGHT)
    raw = [exhibit[level].put("unscaled", relativity) for level, relativity in unscaled.items()]
    mean = total.put("mean_unscaled", fn.mean(raw, [exhibit[level][_WEIGHT] for level in unscaled]))
    mean_current = total.put("mean_current", fn.mean(exhibit.column("current"), weights))
    for line in exhibit.details():
        complement = line.put("complement", line["current"] / mean_current)
        formula = line.put("formula", line["unscaled"] / mean if line.key in unscaled else complement)
        credibility = line.put(
            "credibility", _credibility(book, variable, line, standard) if line.key in unscaled else ZERO
        )
        line.put("weighted", blend(credibility, formula, complement))
    relativities.balance(book.calc, exhibit, weights)


def _credibility(book: Book, variable: str, line: Line, standard: Expr) -> Expr:
    if line["claims"].blank:
        return ONE
    return square_root_rule(book.calc, f"{book.key}.{variable}", line["claims"], standard)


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


def _rebase(book: Book, variable: str, exhibit: Exhibit) -> None:
    base = exhibit[base_level(book, variable, exhibit)]
    require_positive(book.calc, base["balanced"], "Choose a 'base_level' that has losses, or give the cells' claims.")
    for line in exhibit.details():
        selected = line.put("selected", line.put("rebased", line["balanced"] / base["balanced"] * base["current"]))
        if (selected <= 0).value:
            message = f"'{selected.label}' is {selected.text}."
            remedy = "Give the cells' claims, so that credibility applies, or select a value."
            book.calc.warn(message, remedy, code="not-positive", figure=selected.address)
