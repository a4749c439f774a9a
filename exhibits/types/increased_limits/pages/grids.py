"""The manual pages: a grid of occurrence by aggregate limit, and the check of its consistency."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.severity.consistency import falls, steepens
from exhibits.types.increased_limits.segments import FACTOR, Pair, limit_row, start_exhibit

_MOST_NAMED = 8


class _Test(NamedTuple):
    """Two or three neighboring cells, and the condition under which they are inconsistent."""

    pairs: list[Pair]
    fails: Expr


def pair_label(pair: Pair) -> str:
    return f"{pair[0]:,} / {pair[1]:,}"


def count_violations(calc: Calculation, exhibit: Exhibit, lines: Mapping[Pair, Line]) -> None:
    """Name ``total/violations``, and warn of each. ``lines`` is in rising order of limits."""
    tests = list(_tests({pair: line["selected_factor"] for pair, line in lines.items()}))
    ending: dict[Pair, list[Expr]] = {}
    for test in tests:
        ending.setdefault(test.pairs[-1], []).append(fn.when(test.fails, 1, 0))
    breaks = [line.put("breaks", fn.total(ending.get(pair, [0]))) for pair, line in lines.items()]
    exhibit.summary_row().put("violations", fn.total(breaks))
    failed = [test for test in tests if test.fails.value]
    if not failed:
        return
    # A selection is the likely cause, so its cell is named first.
    selected = {pair for pair, line in lines.items() if _has_selection(line)}
    failed.sort(key=lambda test: selected.isdisjoint(test.pairs))
    culprit = next((pair for pair in failed[0].pairs if pair in selected), failed[0].pairs[-1])
    named = [_describe(test, lines) for test in failed[:_MOST_NAMED]]
    if len(failed) > _MOST_NAMED:
        named.append(f"There are {len(failed) - _MOST_NAMED} more.")
    calc.warn(
        f"'{exhibit.title}' is not consistent. {' '.join(named)}",
        "Select factors for these cells that rise with each limit, by no more per dollar than the step before.",
        code="inconsistent-factors",
        figure=lines[culprit]["selected_factor"].address,
    )


def _tests(factors: Mapping[Pair, Expr]) -> Iterator[_Test]:
    for varying in (1, 0):
        runs: dict[int, list[Pair]] = {}
        for pair in factors:
            runs.setdefault(pair[1 - varying], []).append(pair)
        for run in runs.values():
            for end in range(1, len(run)):
                yield _Test(run[end - 1 : end + 1], falls(factors[run[end - 1]], factors[run[end]]))
                if end > 1:
                    three = run[end - 2 : end + 1]
                    yield _Test(three, steepens([pair[varying] for pair in three], [factors[pair] for pair in three]))


def _has_selection(line: Line) -> bool:
    figures = (line.get(column) for column in line.exhibit.columns)
    return any(figure.selections for figure in figures if figure is not None)


def _describe(test: _Test, lines: Mapping[Pair, Line]) -> str:
    first, second, *third = (f"{pair_label(pair)} ({lines[pair]['selected_factor'].text})" for pair in test.pairs)
    if third:
        return f"The step from {second} to {third[0]} is steeper than the one from {first}."
    return f"The factor falls from {first} to {second}."


def print_pages(calc: Calculation, segment: str, lines: Mapping[Pair, Line]) -> None:
    """Show the selected factors as grids, with those to be referred to the company apart."""
    limit = calc.assumptions.optional("refer_above_limit") or math.inf
    aggregate = calc.assumptions.optional("refer_above_aggregate") or math.inf
    referred = {pair: line for pair, line in lines.items() if pair[0] > limit or pair[1] > aggregate}
    ordinary = {pair: line for pair, line in lines.items() if pair not in referred}
    reading = "Each column is a limit per occurrence, and each row an aggregate limit."
    if ordinary:
        _grid(calc, "page", segment, "increased limit factors", reading, ordinary)
    if referred:
        note = f"These factors must be referred to the company before they are used. {reading}"
        _grid(calc, "referral-page", segment, "factors to refer to the company", note, referred)


def _grid(calc: Calculation, method: str, segment: str, title: str, note: str, lines: Mapping[Pair, Line]) -> None:
    # A filing sets pages with the same columns side by side, and a grid must stand alone: so its keys name its table.
    keys = {occurrence: f"{segment}-{occurrence}" for occurrence, _ in lines}
    columns = [Column(key, AMOUNT.text(limit), FACTOR) for limit, key in keys.items()]
    columns += [Column(f"{each.key}-current", f"{each.label}, current", FACTOR, helper=True) for each in columns]
    exhibit = start_exhibit(calc, method, segment, title, Step.FACTORS, columns, note=note, row_heading="Aggregate")
    exhibit.manual = {key: f"{key}-current" for key in keys.values()}
    for (occurrence, aggregate), line in sorted(lines.items(), key=lambda item: item[0][::-1]):
        row = limit_row(exhibit, aggregate)
        row.show(keys[occurrence], line["selected_factor"])
        if (current := line.get("current_factor")) is not None:
            row.show(f"{keys[occurrence]}-current", current)
