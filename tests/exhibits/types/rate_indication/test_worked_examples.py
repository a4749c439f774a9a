"""One review of small made-up segments, each worked by hand, read from its files as an analyst would give them."""

from pathlib import Path

import exhibits
from tests.support import calculated, published_misses

HERE = Path(__file__).parent


def test_every_figure_that_was_worked_by_hand_is_reproduced():
    result = calculated(exhibits.load(HERE / "worked_examples"))
    assert published_misses(result.figures, HERE / "worked_examples.csv") == ([], 30)
