"""Numbers as people type them. What could be read in two ways is refused."""

import math
import re
from decimal import Decimal

from django.core.exceptions import ValidationError

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def parse_number(text: str, *, percent: bool = False) -> float:
    """In a `percent` field, 5 and 5% are both 0.05. Elsewhere only a percent sign makes a percentage."""
    digits = text.strip().replace("−", "-")
    if digits.endswith("%"):
        digits, percent = digits[:-1].rstrip(), True
    if _GROUPED.fullmatch(digits):
        digits = digits.replace(",", "")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
        example = "5.5 for 5.5%" if percent else "1250.5, with a point for decimals"
        raise ValidationError(f"'{text.strip()}' is not a number. Type one such as {example}.")
    return float(Decimal(digits).scaleb(-2 if percent else 0))


def parse_numbers(text: str, *, percent: bool = False) -> list[float]:
    """Separated by spaces, semicolons or commas."""
    words = [word for word in re.split(r",?[;\s]+", re.sub(r"\s+%", "%", text).strip(" ,")) if word]
    if len(words) == 1 and _GROUPED.fullmatch(words[0]):
        raise ValidationError(
            f"'{words[0]}' could be one number or several. Put a space after each comma, or leave the commas out."
        )
    items = [item for word in words for item in ([word] if _GROUPED.fullmatch(word) else word.split(","))]
    return [parse_number(item, percent=percent) for item in items]


def typed(number: float, *, percent: bool = False) -> str:
    """What to type to get exactly this number."""
    return f"{Decimal(repr(number)).scaleb(2 if percent else 0).normalize():f}"
