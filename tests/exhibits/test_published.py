"""Each shipped filing reproduces every figure that its source printed."""

import pytest

from tests.support import PUBLISHED, example_result, published_misses


@pytest.mark.parametrize(
    "key_file", sorted(PUBLISHED.rglob("*.csv")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_example_reproduces_every_published_figure(key_file):
    misses, checked = published_misses(example_result(key_file.stem).figures, key_file)
    assert checked > 0
    assert misses == []
