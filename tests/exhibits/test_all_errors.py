"""A review with several faulty segments reports them all at once."""

import re

import pytest

from exhibits.figures.findings import Failures, InputError
from exhibits.figures.ledger import Ledger
from tests.support import errors_of, example, example_result, exclude, make_review, vary


def test_each_of_282_faulty_segments_has_its_error():
    names = [f"s{number}" for number in range(282)]
    rows = "".join(f"{name},2018-12-31,100,60\n" for name in ["sound", *names])
    assumptions = {name: {"variable_expense_ratio": 0.6, "profit_ratio": 0.5} for name in names}
    assumptions["all"] = {"effective_date": "2020-01-01"}
    errors = errors_of(
        make_review("rate-indication", assumptions, experience=f"segment,period_end,premium,losses\n{rows}")
    )
    assert len(errors) == 282
    assert all(re.search(rf"\b{name}\b", str(error), re.I) for name, error in zip(names, errors, strict=True))


@pytest.mark.parametrize(
    ("name", "prefix"),
    [
        ("businessowners", "indication."),
        ("businessowners", "loss-costs."),
        ("commercial-auto", "indication."),
        ("commercial-auto", "trend."),
        ("increased-limits", "factors."),
        ("package-policy", "relativities."),
    ],
)
def test_a_fault_in_each_of_two_segments_gives_two_errors(name, prefix):
    by_coverage = {}
    for exhibit in example_result(name).exhibits.values():
        if exhibit.name.startswith(prefix):
            unfit = next(figure for figure in exhibit.figures() if not figure.excludable)
            by_coverage.setdefault(exhibit.name.split(".")[1], unfit.address)
    first, *_, last = by_coverage.values()
    errors = errors_of(vary(example(name), exclude(first), exclude(last)))
    assert {error.figure for error in errors} == {first, last}


def test_segments_that_fail_at_different_steps_are_both_reported():
    early, late = "indication.sales/total/selected_change", "loss-costs.property/total/filed_change"
    errors = errors_of(vary(example("businessowners"), exclude(early), exclude(late)))
    assert [error.figure for error in errors] == [early, late]


def test_what_only_follows_from_an_error_is_not_reported():
    ledger = Ledger()
    ledger.failures = Failures()
    with ledger.apart("trucks"):
        raise InputError("The premium is missing.")
    with ledger.apart("trucks"):
        raise InputError("There is no indication.")
    with ledger.apart("buses"):
        raise InputError("The buses' base, 'trucks', is not a segment.")
    with ledger.apart("taxis"):
        ledger.warn("There is no trend.")
        ledger.exhibits["indication.trucks"]
    assert [error.message for error in ledger.failures.errors] == ["The premium is missing."]
    assert ledger.findings == []


def test_a_fault_of_the_engine_is_not_swallowed():
    ledger = Ledger()
    ledger.failures = Failures()
    with pytest.raises(KeyError), ledger.apart("trucks"):
        ledger.exhibits["indication.trucks"]
