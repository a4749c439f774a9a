import numpy as np

from exhibits.methods.relativities.lift import measure_lift


def test_records_go_by_the_midpoint_of_their_exposure_and_ties_keep_their_order():
    lift = measure_lift(
        exposures=np.array([1.0, 4, 3, 2]),
        current=np.ones(4),
        ratios=np.array([3.0, 2, 2, 1]),
        losses=np.array([1.0, 10, 100, 1000]),
        groups=2,
    )
    # In order, the midpoints are 1, 4, 7.5 and 9.5 of 10.
    assert lift.losses.tolist() == [1010, 101]
    assert lift.predicted.tolist() == [3, 5]
