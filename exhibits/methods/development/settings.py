"""The assumptions of development, and how each measure of a segment finds its own."""

from dataclasses import dataclass
from typing import Any

from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import PERCENT
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_TREND, Plausible
from exhibits.inputs.schema import A_CHANGE, NOT_NEGATIVE, POSITIVE, SHARE
from exhibits.methods.development.measures import ADJUSTED, REPORTED, WORDS

SIMPLE, VOLUME, GEOMETRIC, MEDIAL = "simple", "volume", "geometric", "medial"
EXPONENTIAL, INVERSE_POWER, NO_CURVE = "exponential", "inverse-power", "none"
TAIL_FACTORS = Plausible(0.7, 4, hint="A tail that adds 3% is 1.03.")
_GROUP = "Development"

FACTORS = (
    Assumption(
        "development_average",
        "Average of link ratios",
        "A simple mean of the ratios, one weighted by the volume of losses, or the geometric mean.",
        Takes.TEXT,
        SIMPLE,
        choices=(SIMPLE, VOLUME, GEOMETRIC),
        group=_GROUP,
    ),
    Assumption(
        "development_periods",
        "Periods averaged",
        "How many of the latest link ratios go into the average.",
        Takes.WHOLE,
        5,
        POSITIVE,
        choices=("all",),
        group=_GROUP,
    ),
    Assumption(
        "development_high_low",
        "Highest and lowest ratio",
        "'keep' them; 'drop' them once there are five ratios (or a full window of three or four); or 'drop-from-3'.",
        Takes.TEXT,
        "drop",
        choices=("keep", "drop", "drop-from-3"),
        group=_GROUP,
    ),
    Assumption(
        "development_rounding",
        "Rounded to three decimals",
        "Any of: each link ratio, the averages, each factor to ultimate once, or the chain of factors at every age.",
        Takes.TEXTS,
        (),
        choices=("links", "averages", "to-ultimate", "chain"),
        group=_GROUP,
    ),
    Assumption(
        "tail_factor",
        "Tail factor",
        "From the last age to ultimate.",
        default=1,
        bounds=POSITIVE,
        group=_GROUP,
        plausible=TAIL_FACTORS,
    ),
    Assumption(
        "development_k",
        "State development K",
        "The credibility constant for the state's first link, its second, and so on. A link without one has no weight.",
        Takes.NUMBERS,
        (),
        NOT_NEGATIVE,
        group=_GROUP,
    ),
    Assumption(
        "development_volume",
        "State development volume",
        "The state's credibility counts its latest three periods that have the next age ('linked') or not ('latest').",
        Takes.TEXT,
        "linked",
        choices=("linked", "latest"),
        group=_GROUP,
    ),
    Assumption(
        "development_all_years",
        "State development needs three years",
        "A link of the state's has no credibility unless its volume is of three periods, each with positive losses. "
        "Unset, it need not be.",
        Takes.BOOLEAN,
        group=_GROUP,
    ),
)

# None of the rest has a default value, so a review that does without them does not list them.
COMPARISONS = Assumption(
    "development_comparisons",
    "Further averages to show",
    "Each is simple, volume, geometric or medial, and then a number of periods or all: volume-3, medial-all.",
    Takes.TEXTS,
    (),
    group=_GROUP,
)
TAIL_CURVE = (
    Assumption(
        "tail_curve",
        "Curve for the tail",
        "A curve that is fitted to the selected link ratios, and takes the place of the tail factor. Unset, none.",
        Takes.TEXT,
        choices=(NO_CURVE, EXPONENTIAL, INVERSE_POWER),
        group=_GROUP,
    ),
    Assumption(
        "tail_fit_months",
        "First age in the tail's fit",
        "The curve is fitted to the links that start at this age or later. Unset, to all of them.",
        bounds=NOT_NEGATIVE,
        group=_GROUP,
    ),
    Assumption(
        "tail_end_months",
        "Age at which the tail ends",
        "The curve is carried on to this age, in months.",
        bounds=POSITIVE,
        group=_GROUP,
    ),
)
TRIANGLE_WEIGHT = Assumption(
    "triangle_weight",
    "Weight of the triangle",
    "Against the benchmark pattern. One number holds for every link. A list goes link by link, with 0 after its "
    "end; in a form, a list of one ends with a comma.",
    Takes.NUMBERS,
    bounds=SHARE,
    group=_GROUP,
    or_single=True,
)
CASE_ADEQUACY_TREND = Assumption(
    "case_adequacy_trend",
    "Trend in average case reserves",
    "Annual. With it, earlier case reserves are restated at the latest adequacy, as Berquist and Sherman do.",
    bounds=A_CHANGE,
    group=_GROUP,
    format=PERCENT,
    plausible=A_TREND,
)
MACK = Assumption(
    "mack",
    "Mack's standard error",
    "Whether to show the standard error of the chain ladder, for reported and paid triangles. Unset, no.",
    Takes.BOOLEAN,
    group=_GROUP,
)

# A tail for reported losses would be too short for paid ones, and a K in dollars means nothing for counts.
_OF_REPORTED_LOSSES = ("tail_factor", "tail_curve", "development_k")


@dataclass(frozen=True)
class Subject:
    """One measure of one segment, such as the paid losses of trucks.

    Its assumptions are sought under ``<segment>.<measure>``, and then as the segment's are.
    """

    calc: Calculation
    segment: str
    measure: str = REPORTED

    @property
    def key(self) -> str:
        """Where an assumption is set for this measure and, as far as can be, for no other."""
        return self.segment if self.measure == REPORTED else f"{self.segment}.{self.measure}"

    @property
    def in_words(self) -> str:
        """For a message: 'trucks' or, for any measure but reported losses, 'trucks' (paid losses)."""
        if self.measure == REPORTED:
            return f"'{self.segment}'"
        return f"'{self.segment}' ({WORDS[self.measure]})"

    def _key_for(self, name: str) -> str:
        """The measure's key, its own or its parent's, if that has the value; otherwise the segment's."""
        assumptions = self.calc.assumptions
        for key in assumptions.keys_for(f"{self.segment}.{self.measure}"):
            if name not in assumptions.written.get(key, ()):
                continue
            if key.endswith(f".{self.measure}"):
                return key
            if self._passes(name):
                break
        return self.segment

    def _passes(self, name: str) -> bool:
        """Whether a value that is set for the whole segment applies to this measure."""
        return self.measure in (REPORTED, ADJUSTED) or name not in _OF_REPORTED_LOSSES

    def _reaches(self, name: str) -> bool:
        return self._passes(name) or self._key_for(name) != self.segment

    def is_chosen(self, name: str) -> bool:
        return self._reaches(name) and self.calc.assumptions.is_chosen(name, self._key_for(name))

    def optional(self, name: str) -> Any:
        return self.calc.assumptions.optional(name, self._key_for(name)) if self._reaches(name) else None

    def value(self, name: str) -> Any:
        return self.calc.assumptions.value(name, self._key_for(name))

    def numbers(self, name: str) -> list[Figure]:
        return self.calc.assumptions.numbers(name, self._key_for(name)) if self._reaches(name) else []

    def is_list(self, name: str) -> bool:
        return self.calc.assumptions.is_list(name, self._key_for(name))

    def digits(self, what: str) -> int | None:
        """The decimals that ``what`` is rounded to; None if it is not."""
        return 3 if what in self.value("development_rounding") else None

    def exhibit_name(self, method: str, scope: str = "") -> str:
        suffix = "" if self.measure == REPORTED else self.measure
        return ".".join(filter(None, (method, self.segment, scope, suffix)))

    def exhibit(
        self, method: str, title: str, columns: list[Column], *, note: str, rows: str = "", scope: str = ""
    ) -> Exhibit:
        """Start an exhibit, whose name and title end with the measure unless that is reported losses."""
        if self.measure != REPORTED:
            title = f"{title}: {WORDS[self.measure]}"
        return self.calc.exhibit(
            self.exhibit_name(method, scope),
            f"{self.calc.name(self.segment)}, {title}",
            Step.DEVELOPMENT,
            columns,
            coverage=self.calc.coverage(self.segment),
            note=note,
            row_heading=rows,
        )
