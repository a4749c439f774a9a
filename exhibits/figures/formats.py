"""How numbers are shown. Display is no part of the calculation."""

from dataclasses import dataclass
from typing import Literal

from exhibits.figures.rounding import round_half_up

NO_CHANGE_TEXT = "N.C."


@dataclass(frozen=True)
class Format:
    """``digits`` counts the decimals as shown: a change of 0.068 with one digit is +6.8%."""

    style: Literal["number", "percent", "change", "scientific", "general"]
    digits: int = 0
    hides_zero: bool = False
    """A figure of exactly 0 prints as nothing, so that the few others in its column stand out."""

    @property
    def is_percentage(self) -> bool:
        return self.style in ("percent", "change")

    def text(self, value: float | None) -> str:
        """
        >>> AMOUNT.text(1234.5), RATIO.text(1.0985), CHANGE.text(0.068), CHANGE.text(-0.0001), AMOUNT.text(None)
        ('1,235', '1.099', '+6.8%', '0.0%', '')
        """
        if value is None:
            return ""
        if self.style == "general":
            return f"{value:,.0f}" if 1e11 <= abs(value) < 1e15 else f"{value:,.12g}"
        if self.style == "scientific":
            return f"{value:.{self.digits}E}"
        if self.style == "number":
            return f"{round_half_up(value, self.digits):,.{self.digits}f}"
        points = round_half_up(value * 100, self.digits)
        sign = "+" if self.style == "change" and points > 0 else ""
        return f"{sign}{points:,.{self.digits}f}%"


def decimals(digits: int) -> Format:
    return Format("number", digits)


AMOUNT = decimals(0)
CENTS = decimals(2)
RATIO = decimals(3)
CHANGE = Format("change", 1)
PERCENT = Format("percent", 1)
GENERAL = Format("general")
"""As entered, with as many decimals as the number has."""
