"""Segments, each one side of one type of policy, and the N.C.s that reach them from figures named later."""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.toolkit import Expr, Line, fn
from exhibits.types.package_policy.portfolio import Coverage

MONOLINE = "monoline_loss_costs"
UNDER_NO_CHANGE = "Frozen by an N.C. on a change that covers it."


@dataclass(frozen=True)
class Purchase:
    """A coverage's row on a type of policy's exhibit."""

    coverage: Coverage
    line: Line

    @property
    def frozen(self) -> bool:
        return self.line["indicated_change"].frozen

    @property
    def held(self) -> bool:
        """Whether capping leaves its IPMF as indicated."""
        return self.coverage.multistate or self.frozen


@dataclass(frozen=True)
class Segment:
    top: str
    side: str
    line: Line
    purchases: list[Purchase]

    @property
    def key(self) -> str:
        return f"{self.top}-{self.side}"

    @property
    def coverage_lines(self) -> list[Line]:
        return [purchase.line for purchase in self.purchases]


def mean_of(lines: Sequence[Line], column: str, weight: str = MONOLINE) -> Expr:
    return fn.mean([line[column] for line in lines], [line[weight] for line in lines])
