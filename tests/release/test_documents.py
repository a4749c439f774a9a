"""The run documents that release 0.1.0 wrote open whole."""

import zipfile

import pytest

from exhibits.figures.exhibit import Step
from exhibits.figures.formula import Call
from exhibits.figures.operations import evaluate
from exhibits.figures.serialization import from_document, to_document
from tests.exhibits.figures.test_serialization import assert_alike
from tests.release.support import RELEASE


@pytest.fixture(scope="module")
def results():
    with zipfile.ZipFile(RELEASE / "backup.zip") as backup:
        return [from_document(backup.read(name)) for name in backup.namelist() if name.startswith("files/runs/")]


@pytest.fixture(scope="module")
def every_step(results):
    return next(result for result in results if len(result.selections) == 4)


def test_each_of_the_releases_steps_opens_as_the_same_step(every_step):
    exhibits = [exhibit for name, exhibit in every_step.exhibits.items() if name.startswith("step.")]
    assert len(exhibits) == 13
    for exhibit in exhibits:
        assert exhibit.step is Step[exhibit.name.removeprefix("step.").replace("-", "_").upper()]


def test_each_of_the_releases_operations_still_means_the_same(every_step):
    formulas = [figure.formula for figure in every_step.exhibits["operations"].figures()]
    calls = [formula for formula in formulas if isinstance(formula, Call)]
    assert len({call.operation for call in calls}) == 40  # all that the release had
    for call in calls:
        values = [operand.value for operand in call.operands]
        expected = None if call.value is None else pytest.approx(call.value, rel=1e-12)
        assert evaluate(call.operation, values) == expected, call.operation


def test_each_kind_of_selection_opens_with_its_effect(every_step):
    # Loss ratios of 78%, 65% and 45% against a target of 50%, on premiums of 300, 100 and 200.
    cars, vans, buses = (every_step.figure(f"changes/{row}/selected") for row in ("cars", "vans", "buses"))
    assert [each.computed for each in (cars, vans, buses)] == pytest.approx([0.56, 0.3, -0.1])
    assert [each.text for each in (cars, vans, buses)] == ["+25.0%", "+10.0%", "N.C."]
    assert every_step.figure("changes/buses/ratio").excluded
    assert every_step["changes/total/ratio"] == pytest.approx(0.715)


def test_nothing_is_lost_when_they_are_written_in_todays_format(results):
    assert len(results) > 5
    for result in results:
        assert_alike(result, from_document(to_document(result)))
