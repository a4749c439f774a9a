"""Single claims at a future cost level: trend through a deductible, a limit, and the smoothing of large losses.

The functions take an array with one entry for each claim or occurrence.
"""

import numpy as np

from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.plausible import A_FACTOR, Plausible
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE
from exhibits.methods.support.arrays import Floats

_GROUP, _ON = "Large losses", ("loss_type",)
ASSUMPTIONS = (
    Assumption(
        "standard_deductible",
        "Standard deductible",
        "The deductible that the loss costs are for. Property claims are restated to it.",
        default=500,
        bounds=NOT_NEGATIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(0, 25_000, least=50),
    ),
    Assumption(
        "basic_limit",
        "Basic limit",
        "The most indemnity that counts for one occurrence. Setting it marks the loss type as liability.",
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(20_000, 5_000_000),
    ),
    Assumption(
        "normal_break",
        "Normal break point",
        "An occurrence up to this size is wholly normal. Unset, large losses are not smoothed.",
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(2_500, 1_000_000),
    ),
    Assumption(
        "normal_max",
        "Greatest normal loss",
        "The normal part of ever larger occurrences rises toward this. Unset, it stops at the break point.",
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(10_000, 10_000_000),
    ),
    Assumption(
        "threshold_factor",
        "Threshold factor",
        "Brings the break point and the greatest normal loss to the future cost level.",
        default=1,
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=A_FACTOR,
    ),
    Assumption(
        "excess_factor",
        "Excess factor",
        "All losses over normal losses in multistate data. It restores what smoothing takes out.",
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(1, 5),
    ),
)


def trend_through_deductible(
    loss: Floats, occurrence: Floats, deductible: Floats, factor: Floats, standard: Floats
) -> Floats:
    """A claim's share of its occurrence, trended from the ground up and then net of the standard deductible.

    Trend falls on the whole loss and the deductible stays put, so net losses grow faster than the factor.

    >>> trend_through_deductible(*np.array([[3000.0], [4000], [1000], [1.1], [500]])).round(6).tolist()
    [3750.0]
    """
    share = np.divide(loss, occurrence, out=np.zeros_like(loss), where=occurrence != 0)
    return np.maximum(0, share * ((occurrence + deductible) * factor - standard))


def limited(loss: Floats, occurrence: Floats, limit: Floats) -> Floats:
    """A claim's share of its occurrence's indemnity, held to the limit.

    >>> limited(np.array([300.0, 100]), np.array([400.0, 400]), np.array([300.0, 300])).tolist()
    [225.0, 75.0]
    """
    return loss * (limit / np.maximum(occurrence, limit))


def normal_share(size: Floats, start: Floats, most: Floats) -> Floats:
    """The part of an occurrence that is normal: all of it up to ``start``, which may be infinite.

    Beyond that the normal amount is most − (most − start)² / (size − 2 start + most). The curve leaves ``start`` with
    a slope of 1 and rises toward ``most``; where the two are equal it is a cap.

    >>> normal_share(np.array([40.0, 250, 100]), np.array([50.0, 50, 50]), np.array([250.0, 250, 50])).tolist()
    [1.0, 0.6, 0.5]
    """
    share, large = np.ones_like(size), size > start
    x, c, b = size[large], start[large], most[large]
    share[large] = (b - (b - c) ** 2 / (x - 2 * c + b)) / x
    return share
