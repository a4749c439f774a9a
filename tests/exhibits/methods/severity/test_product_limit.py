"""Counting claims by layer, against the definition applied to each claim and layer."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from exhibits.methods.severity.product_limit import Layers

# Close together, so that amounts often fall on a bound, and several bounds share one band of the look-up.
amounts = st.integers(0, 6) | st.integers(1020, 1030)


@given(
    bounds=st.sets(amounts.filter(bool), min_size=1),
    claims=st.lists(st.tuples(amounts, amounts.filter(bool), amounts.filter(bool), st.integers(1, 3)), min_size=1),
)
def test_counts_are_those_of_the_definition(bounds, claims):
    attachment, indemnity, limit, weights = np.array(claims, dtype=float).T
    size, ceiling = attachment + np.minimum(indemnity, limit), attachment + limit
    layers = Layers(sorted(bounds))
    counts = layers.tally(layers.place(attachment, size, ceiling), np.ones(len(claims), dtype=int), 2, weights)
    bottom, top = layers.edges[:-1, None], layers.edges[1:, None]
    at_risk = (attachment <= bottom) & (ceiling >= top) & (size >= bottom)
    assert counts.at_risk[1].tolist() == (at_risk @ weights).tolist()
    assert counts.survivors[1].tolist() == ((at_risk & (size >= top)) @ weights).tolist()
    assert counts.losses[1].tolist() == (at_risk * (np.minimum(size, top) - bottom) @ weights).tolist()
    assert not counts.at_risk[0].any()
