"""A review beside the one before it: factors then and now, and what moved the indication."""

from dataclasses import dataclass

from exhibits.figures.formats import RATIO, Format


@dataclass(frozen=True)
class ComparedFactor:
    """One figure in both reviews. A value is None where that review has none."""

    label: str
    prior: float | None
    current: float | None
    format: Format = RATIO
    group: str = ""
    """The heading that it is listed under, such as "Trend"."""
    address: str = ""
    prior_words: str = ""
    current_words: str = ""
    """What prints in place of the value, such as N.C. or a date."""

    @property
    def prior_text(self) -> str:
        return self.prior_words or self.format.text(self.prior)

    @property
    def current_text(self) -> str:
        return self.current_words or self.format.text(self.current)


@dataclass(frozen=True)
class WaterfallStep:
    """One cause of the move. ``change`` is a fraction: 0.012 adds 1.2 points to the indication."""

    label: str
    change: float


@dataclass(frozen=True)
class Waterfall:
    """From the prior overall indication, ``start``, to this one, ``end``. The steps add up to the difference."""

    start: float
    end: float
    steps: tuple[WaterfallStep, ...] = ()
    start_label: str = "Prior indication"
    end_label: str = "This indication"


@dataclass(frozen=True)
class Comparison:
    prior_title: str = ""
    factors: tuple[ComparedFactor, ...] = ()
    waterfall: Waterfall | None = None
    note: str = ""
    """What a reader should know of how the two were compared."""
