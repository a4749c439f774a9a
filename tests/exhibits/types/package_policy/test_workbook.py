"""The parts of the review that the example does not reach stay live in a workbook, or say that they are not."""

import random

import pytest

from tests.exhibits.render.workbook.edits import silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.types.package_policy.small import analyzed, cells, unanalyzed, with_every_exhibit
from tests.support import calculated, value, vary

ONE_WAY = cells("10,,,700,700,1.0,,", "31,,,300,300,2.0,,", "32,,,500,500,0.9,,")
REVIEWS = {
    "every exhibit": with_every_exhibit(),
    "one-way and a limit": analyzed(ONE_WAY, method="one-way"),
    "rebalanced to a limit": unanalyzed([("31", "fire", 100, 1.5), ("31", "wind", 50, 0.52), ("32", "fire", 900, 0.8)]),
}


@pytest.mark.parametrize("name", REVIEWS)
def test_no_edit_of_an_input_leaves_the_workbook_silently_wrong(name):
    book = Recalculated(calculated(REVIEWS[name]))
    assert (book.differences(), book.is_stale) == ([], False)
    inputs = [each for each in book.result.all_figures() if each.is_input and each.column != "year_end_month"]
    for figure in random.Random(name).sample(inputs, 12):
        assert not silent_faults(book, REVIEWS[name], figure, figure.value * 0.7), figure.address


def test_offset_stays_live_when_an_edit_takes_other_policies_to_the_cap():
    review = unanalyzed([("31", "fire", 100, 0.9), ("32", "fire", 100, 0.98), ("33", "fire", 100, 0.6)])
    book, address = Recalculated(calculated(review)), "pmf.31/fire/indicated_change"
    with book.edited({address: 0.3}):
        assert book.value("manual/33/property") == 0.75
        assert (book.differences(calculated(vary(review, value(address, 0.3)))), book.is_stale) == ([], False)
