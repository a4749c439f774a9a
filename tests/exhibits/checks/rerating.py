"""Re-rating a review's pages in plain arithmetic, from the printed values alone, to test its summary against.

Each function gives, by summary line, the least and the greatest change that the pages can be said to make. The two are
one number where the line has weights for its cells.
"""

import math

from exhibits.figures.figure import Figure


def rerate(review, result):
    by_type = {
        "businessowners": _businessowners,
        "commercial-auto": _commercial_auto,
        "increased-limits": _increased_limits,
        "package-policy": _package_policy,
        "rate-indication": _rate_indication,
    }
    return by_type[review.type](review, result)


def overall(review, result, changes):
    """The mean of the lines' changes by the summary's weights."""
    if review.type == "increased-limits":
        # A table's share of the premium is its share of basic limit losses times its mean factor.
        weights = [row["loss_weight"] * row["current_factor"] for row in _rows(result, "summary")]
    else:
        weights = [row.get("premium", row.get("loss_costs")) for row in _rows(result, "summary")]
    return _mean([changes[line] for line in _lines(result)], weights)


def _rows(result, *names):
    """The values of the exhibits' detail rows, each by column."""
    rows = []
    for name in names:
        exhibit = result.exhibits[name]
        for line in exhibit.details():
            cells = {column: exhibit.cells.get((line.key, column)) for column in exhibit.columns}
            rows.append({column: cell.value for column, cell in cells.items() if isinstance(cell, Figure)})
    return rows


def _lines(result):
    return [line.key for line in result.exhibits["summary"].details()]


def _named(result, start):
    return [name for name in result.exhibits if name.startswith(start)]


def _mean(numbers, weights):
    if not sum(weights):
        return sum(numbers) / len(numbers)
    return sum(number * weight for number, weight in zip(numbers, weights, strict=True)) / sum(weights)


def _exactly(change):
    return change, change


def _by_aggregate(cells):
    changes = [cell["revised"] / cell["current"] - 1 for cell in cells]
    return _exactly(_mean(changes, [cell["aggregate"] for cell in cells]))


def _span(pairs, leeway):
    lows = [(new - leeway) / old - 1 for old, new in pairs]
    highs = [(new + leeway) / old - 1 for old, new in pairs]
    return min(lows), max(highs)


def _businessowners(review, result):
    return {line: _by_aggregate(_rows(result, *_named(result, f"loss-costs.{line}."))) for line in _lines(result)}


def _commercial_auto(review, result):
    """Without the uninsured motorists lines, which stand for parts of cells and have tests of their own."""
    changes = {}
    for line in _lines(result):
        pages = [name for name in result.exhibits if name == f"loss-costs.{line}"]
        if "medpay_segments" in review.tables:
            limits = review.tables["medpay_segments"].frame
            pages += [f"loss-costs.{segment}" for segment in limits.segment[limits.summary_line == line]]
        cells = _rows(result, *pages)
        if cells and "aggregate" in cells[0]:
            changes[line] = _by_aggregate(cells)
        elif cells and all(cell.get("policies") is not None for cell in cells):
            revised = sum(cell["policies"] * cell["revised"] for cell in cells)
            changes[line] = _exactly(revised / sum(cell["policies"] * cell["current"] for cell in cells) - 1)
        elif cells:
            changes[line] = _span([(cell["current"], cell["revised"]) for cell in cells], 0)
    return changes


def _increased_limits(review, result):
    changes = {}
    for line in _lines(result):
        if f"manual.{line}" in result.exhibits:
            cells = _rows(result, f"manual.{line}")
            # Four factors of two decimals lie between a pair's change and its occurrence limit's.
            changes[line] = _span([(cell["current_factor"], cell["selected_factor"]) for cell in cells], 0.02)
            continue
        limits = _rows(result, f"changes.{line}")
        new = sum((limit["loss_weight"] or 0) * limit["selected_factor"] for limit in limits)
        old = sum((limit["loss_weight"] or 0) * limit["current_factor"] for limit in limits)
        changes[line] = _exactly(new / old - 1)
    return changes


def _package_policy(review, result):
    changes = {}
    for line in _lines(result):
        top, side = line.split("-")
        page = result.exhibits["manual"][top]
        changes[line] = _exactly(page[side].value / page[f"current_{side}"].value - 1)
    return changes


def _rate_indication(review, result):
    if "bureau_loss_costs" in review.tables:
        cells = _rows(result, "rates.book")
        revised = sum(cell["exposures"] * cell["revised"] for cell in cells)
        return {"book": _exactly(revised / sum(cell["exposures"] * cell["current"] for cell in cells) - 1)}
    old = new = 0
    variables = set(review.tables["rating_factors"].frame.variable)
    cells = review.tables["rating_cells"].frame.to_dict("records")
    for cell, printed in zip(cells, _rows(result, "data.rating_cells"), strict=True):
        levels = [result.exhibits[f"rates.book.{variable}"][cell[variable]] for variable in variables]
        old += printed["exposures"] * math.prod(level["current_factor"].value for level in levels)
        new += printed["exposures"] * math.prod(level["factor"].value for level in levels)
    return {"book": _exactly(new * result["rates.book/base/revised"] / (old * result["rates.book/base/current"]) - 1)}
