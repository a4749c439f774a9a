"""What a manual needs besides its amounts, if a risk is to be rated from it: the algorithm, bands and grids."""

from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formats import GENERAL
from exhibits.methods.support.arrays import numbered
from exhibits.types.rate_indication.rating.algorithm import Manual
from exhibits.types.rate_indication.rating.levels import BY, UNKNOWN, Classes
from exhibits.types.rate_indication.segment import Book


def complete_manual(book: Book, manual: Manual) -> None:
    _show_algorithm(book, manual)
    for variable, levels in manual.classes.levels.items():
        page = book.calc.exhibits[f"rates.{book.key}.{variable}"]
        if variable in manual.classes.bands:
            page.manual = {"band": "", **page.manual}
            for level in levels:
                page[level].show("band", _band(manual.classes, variable, level))
        if BY in variable and all(level.count(BY) == variable.count(BY) for level in levels):
            _show_grid(book, manual.classes, variable, page)


def _show_algorithm(book: Book, manual: Manual) -> None:
    rules = {
        "factor": _factor_in_words(book, manual),
        "rate": "Base rate × factor" + ("" if manual.fee is None else " + expense fee"),
        "premium": "Rate × exposures" + ("" if book.records is None else " × any modification"),
    }
    if manual.minimum is not None:
        rules["rate"] += ", and at least the minimum premium"
    if any(UNKNOWN in levels for levels in manual.classes.levels.values()):
        rules["missing-values"] = f"A risk that has no value for a variable takes the level '{UNKNOWN}'"
    limits = []
    for name, verb in {"max_renewal_change": "rises", "min_renewal_change": "falls"}.items():
        limit = book.calc.assumptions.optional(name, book.key)
        if limit is not None:
            limits.append(f"{verb} by at most {GENERAL.text(abs(limit) * 100)}%")
    if limits:
        rules["renewal"] = f"A policy's premium {' and '.join(limits)}"
    note = "The steps are taken in order, and nothing is rounded before the premium."
    exhibit = book.exhibit("manual", "rating algorithm", Step.LOSS_COSTS, [Column("rule", "Rule")], note, "Step")
    exhibit.manual = {"rule": ""}
    for step, rule in rules.items():
        exhibit.row(step, step.replace("-", " ").capitalize()).show("rule", rule)


def _factor_in_words(book: Book, manual: Manual) -> str:
    terms: list[str] = []
    added: dict[str, list[str]] = {}
    for variable in manual.factors:
        name = f"{book.calc.name(variable).lower()} factor"
        if variable in manual.groups:
            added.setdefault(manual.groups[variable], []).append(f"({name} − 1)")
        else:
            terms.append(name)
    terms += [f"[1 + {' + '.join(members)}]" for members in added.values()]
    words = " × ".join(terms)
    return words[0].upper() + words[1:]


def _band(classes: Classes, column: str, level: str) -> str:
    """In words; empty for a level that is no band."""
    starts = classes.bands.get(column, {})
    if level not in starts:
        return ""
    later = [start for start in starts.values() if start > starts[level]]
    start = GENERAL.text(starts[level])
    return f"{start} to under {GENERAL.text(later[0])}" if later else f"{start} and over"


def _with_bands(classes: Classes, columns: str, levels: str) -> str:
    """The label of one side of a grid."""
    labels = []
    for column, level in zip(columns.split(BY), levels.split(BY), strict=True):
        band = _band(classes, column, level)
        labels.append(f"{level} ({band})" if band else level)
    return ", ".join(labels)


def _show_grid(book: Book, classes: Classes, variable: str, page: Exhibit) -> None:
    calc = book.calc
    down, _, across = variable.rpartition(BY)
    places = numbered(level.rpartition(BY)[2] for level in classes.levels[variable])
    exhibit = calc.exhibit(
        f"manual.{book.key}.{variable}",
        f"{calc.name(book.key)}, table of factors by {calc.name(down).lower()} and {calc.name(across).lower()}",
        Step.LOSS_COSTS,
        [],
        coverage=calc.name(book.key),
        note=f"These are the factors for {calc.name(variable).lower()}, set out as a grid.",
        row_heading=calc.name(down),
    )
    for side, place in places.items():
        label = f"{calc.name(across)} {_with_bands(classes, across, side)}"
        new, old = (
            Column(f"factor_{place + 1}", label),
            Column(f"current_{place + 1}", f"{label}, current", helper=True),
        )
        exhibit.add_columns([new, old])
        exhibit.manual[new.key] = old.key
    for level in classes.levels[variable]:
        row, _, side = level.rpartition(BY)
        line = exhibit.row(row, _with_bands(classes, down, row))
        line.show(f"factor_{places[side] + 1}", page[level]["factor"])
        line.show(f"current_{places[side] + 1}", page[level]["current_factor"])
