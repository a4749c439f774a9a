"""Under random selections, the filed change is what the pages achieve, or a finding says why it is not."""

import random
from dataclasses import replace
from functools import cache

import pytest

import exhibits
from exhibits.figures.exhibit import Step
from tests.exhibits.checks.rerating import overall, rerate
from tests.exhibits.types.businessowners.small import SMALL as SHOP
from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.increased_limits.cases import small as small_limits
from tests.exhibits.types.package_policy.small import unanalyzed
from tests.exhibits.types.rate_indication.test_rates import BUREAU, PLAN
from tests.support import calculated, cap, example, exclude, no_change, value

PAIRS = "segment,occurrence_limit,aggregate_limit,current_factor\na,1000,2000,1\na,2000,4000,1.2\na,4000,8000,1.35"
PURCHASES = [("31", "fire", 900, 0.8), ("31", "premises", 500, 0.9), ("32", "fire", 300, 0.95), ("32", "wind", 100, 1)]
REVIEWS = {
    "shop": (lambda: SHOP, 30),
    "vans": (lambda: VANS, 30),
    "tennessee-auto": (lambda: example("commercial-auto"), 2),
    "limits": (small_limits, 30),
    "limits-with-pairs": (lambda: small_limits(manual=PAIRS, frequency="weight,r,beta\n1,2,10"), 15),
    "package": (lambda: unanalyzed(PURCHASES, pmfs={"31-property": 0.85}), 30),
    "class-plan": (lambda: PLAN, 30),
    "bureau": (lambda: BUREAU, 30),
}
# The summary may round its members and their mean to a tenth of a point, and its mean factors to three decimals.
ROUNDING = 0.0015
EXPLAINS_A_DIFFERENCE = {"filed-outside-pages", "filed-parted-from-pages", "filed-weight-selected"}
EXPLAINS_A_LIMIT = {"cap-passed", "no-change-moves", "limit-passed-slightly"}


@cache
def figures_of(name):
    """All of a review's figures, and those near its pages, where selections are likeliest to go wrong."""
    figures = [each for each in calculated(REVIEWS[name][0]()).all_figures() if each.value is not None]
    late = [each for each in figures if each.exhibit.step in (Step.SUMMARY, Step.LOSS_COSTS, Step.FACTORS)]
    changes = [each for each in figures if each.column == "selected_change"]
    return figures, late, changes


def random_selection(name, chance):
    figure = chance.choice(chance.choice(figures_of(name)))
    address = figure.address
    if figure.exhibit.rows[figure.row].detail and not figure.exhibit.holds_inputs and chance.random() < 0.3:
        address = f"{figure.exhibit.name}/*/{figure.column}"
    if figure.freezable and chance.random() < 0.3:
        return no_change(address)
    if figure.excludable and chance.random() < 0.5:
        return exclude(figure.address)
    number = figure.value * chance.uniform(0.7, 1.3)
    if figure.format.style == "change":
        number = round(figure.value + chance.uniform(-0.1, 0.1), 3)
    if chance.random() < 0.4:
        return value(address, number)
    capped = cap(address, high=number) if chance.random() < 0.6 else cap(address, low=number)
    return replace(capped, after_rounding=chance.random() < 0.5)


def unexplained(review, result):
    """What the summary, the caps and the N.C.s say that the pages do not bear out, and no finding mentions."""
    codes = {finding.code for finding in result.findings}
    faults = []
    if not codes & EXPLAINS_A_DIFFERENCE:
        faults += differences(review, result)
    if not codes & EXPLAINS_A_LIMIT:
        faults += broken_limits(result)
    return faults


def differences(review, result):
    faults = []
    rerated = rerate(review, result)
    shown_at_sign_off = {each.line for each in result.page_ranges if each.basis != "pages"}
    changes = {}
    for line in result.exhibits["summary"].details():
        filed = line["filed_change"].value
        least, most = rerated.get(line.key, (filed, filed))
        changes[line.key] = least if least == most else filed
        if not least - ROUNDING <= filed <= most + ROUNDING:
            faults.append(f"{line.key} files {filed}, and its pages make {least} to {most}")
        if (line.key not in rerated or least != most) and line.key not in shown_at_sign_off:
            faults.append(f"{line.key} has no weights, and is not recorded so")
    if abs(result.overall.value - overall(review, result, changes)) > ROUNDING:
        faults.append(f"the total is {result.overall.value}, not {overall(review, result, changes)}")
    return faults


def broken_limits(result):
    """Of each cell whose last selection is a cap or an N.C."""
    faults = []
    for figure in result.all_figures():
        if figure.column != "selected_change" or not figure.selections:
            continue
        last, line = figure.selections[-1], figure.exhibit[figure.row]
        if line.get("rerated_change") is not None:
            change = line["rerated_change"].value
        elif line.get("revised") is not None:
            change = line["revised"].value / line["current"].value - 1
        elif line.get("selected_factor") is not None:
            change = line["selected_factor"].value / line["current_factor"].value - 1
        elif line.get("manual_pmf") is not None:
            change = line["manual_pmf"].value / line["current_pmf"].value - 1
        else:
            continue
        least, most = (0, 0) if last.kind == "no-change" else (last.min, last.max)
        if (least is not None and change < least - 1e-9) or (most is not None and change > most + 1e-9):
            faults.append(f"{figure.address} files {change} under {last}")
    return faults


def trial(name, seed):
    chance = random.Random(f"{name} {seed}")
    selections = [random_selection(name, chance) for _ in range(chance.randint(1, 4))]
    review = REVIEWS[name][0]()
    review = replace(review, selections=(*review.selections, *selections))
    return review, exhibits.calculate(review)


@pytest.mark.parametrize("name", REVIEWS)
def test_the_summary_files_what_the_pages_achieve_or_a_finding_says_why_not(name):
    trials = REVIEWS[name][1]
    compared = 0
    for seed in range(trials):
        review, result = trial(name, seed)
        codes = {finding.code for finding in result.findings}
        assert "engine-fault" not in codes, review.selections[-4:]
        if result.ok:
            assert unexplained(review, result) == [], review.selections[-4:]
            compared += not codes & EXPLAINS_A_DIFFERENCE
    # A finding on every review would pass the test above, and tell the analyst nothing.
    assert compared >= trials / 3
