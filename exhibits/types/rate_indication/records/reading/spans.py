"""The share of each policy row that is written, earned or in force at a time."""

from dataclasses import dataclass

import numpy as np

from exhibits.methods.support.arrays import Floats, Indices

_AT_ONCE = 1e-9
"""The length given to a row that starts when its cover has ended, so that the first moment earns it."""


@dataclass(frozen=True)
class Spans:
    """When the rows give cover, in days or months."""

    start: Floats
    length: Floats
    blocks: Indices
    """The rows that stand for policies written evenly over a time."""
    spread: Floats
    """For each of those, how long that time is."""

    def written(self, time: float) -> Floats:
        share = (self.start < time).astype(np.float64)
        share[self.blocks] = self._block_written(time - self.start[self.blocks])
        return share

    def earned(self, time: float) -> Floats:
        share = time - self.start
        share /= np.maximum(self.length, _AT_ONCE)
        np.clip(share, 0, 1, out=share)
        share[self.blocks] = self._block_earned(time - self.start[self.blocks])
        return share

    def blocks_in_force(self, time: float) -> Floats:
        elapsed = time - self.start[self.blocks]
        return self._block_written(elapsed) - self._block_written(elapsed - self.length[self.blocks])

    def _block_written(self, elapsed: Floats) -> Floats:
        return np.clip(elapsed / self.spread, 0, 1)

    def _block_earned(self, elapsed: Floats) -> Floats:
        """The area of the block's parallelogram that lies before a time, as a share of the whole."""
        spread, term = self.spread, self.length[self.blocks]
        area = _triangle(elapsed) - _triangle(elapsed - spread) - _triangle(elapsed - term)
        return np.where(elapsed >= spread + term, 1, area / (spread * term))


def _triangle(side: Floats) -> Floats:
    area: Floats = np.maximum(side, 0) ** 2 / 2
    return area
