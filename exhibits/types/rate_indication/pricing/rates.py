"""What a segment's new rates hand to the summary and the impact."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from exhibits.figures.exhibit import Line
from exhibits.figures.figure import Figure
from exhibits.figures.pages import PageCell
from exhibits.methods.rates import loss_costs
from exhibits.types.rate_indication.rating.algorithm import Manual

PREMIUM = replace(loss_costs.AGGREGATE, label="Premium at current rates")


@dataclass(frozen=True)
class Rates:
    total: Line
    """With ``aggregate`` and ``filed_change``."""
    current: Manual
    revised: Manual
    cells: Sequence[PageCell]
    """Those of the manual pages that the segment's line of the summary stands for."""
    selected: Figure | None = None
    """The change that takes the place of the indication's."""
