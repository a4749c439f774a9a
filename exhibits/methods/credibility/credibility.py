"""Credibility: the square root and ratio rules, their steps, and the standard for full credibility."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import BLANK, Expr
from exhibits.figures.rounding import cut
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Plausible, fraction
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, SHARE, Bounds

_GROUP = "Credibility"
FULL_CREDIBILITY = Assumption(
    "full_credibility",
    "Full credibility standard",
    "The volume that earns full credibility under the square root rule.",
    bounds=POSITIVE,
    group=_GROUP,
    plausible=Plausible(100, 60_000),
)
CREDIBILITY_K = Assumption(
    "credibility_k", "Credibility constant K", "The K of volume / (volume + K).", bounds=NOT_NEGATIVE, group=_GROUP
)
MIN_CREDIBILITY = Assumption(
    "min_credibility",
    "Least credibility",
    "A floor on the credibility of an indication that has any volume. It never applies to a territory or class.",
    default=0,
    bounds=SHARE,
    group=_GROUP,
    plausible=fraction(0, 0.5),
)
STEPS = (
    Assumption(
        "credibility_step",
        "Credibility step",
        "Credibility is taken to a multiple of this. With 0 it is not rounded.",
        default=0.001,
        bounds=SHARE,
        group=_GROUP,
        plausible=fraction(0, 0.09),
    ),
    Assumption(
        "credibility_rounding",
        "Credibility rounding",
        "Whether credibility goes to the nearest step, or down to the one below.",
        Takes.TEXT,
        "nearest",
        choices=("nearest", "down"),
        group=_GROUP,
    ),
)
COMPUTED_STANDARD = (
    Assumption(
        "probability",
        "Probability",
        "For a computed standard: the chance that experience lies within the error margin of its mean.",
        default=0.90,
        bounds=Bounds(above=0, below=1),
        group=_GROUP,
        plausible=fraction(0.7, 0.999),
    ),
    Assumption(
        "error_margin",
        "Error margin",
        "For a computed standard: how far from its mean experience may lie, as a fraction.",
        default=0.05,
        bounds=POSITIVE,
        group=_GROUP,
        plausible=fraction(0.01, 0.25),
    ),
    Assumption(
        "severity_multiplier",
        "Severity multiplier",
        "For a computed standard: 1 plus the square of severity's coefficient of variation.",
        default=1,
        bounds=POSITIVE,
        group=_GROUP,
        plausible=Plausible(1, 50),
    ),
)


def stepped(calc: Calculation, key: str, credibility: Expr) -> Expr:
    """Credibility taken to a multiple of the key's step."""
    step = calc.assumptions.number("credibility_step", key)
    down = calc.assumptions.value("credibility_rounding", key) == "down"
    if not calc.decide(step > 0, "whether credibility has steps"):
        return credibility
    if down:
        return fn.floor(credibility / step) * step
    return fn.lesser(1, fn.rounded(credibility / step, 0) * step)


def square_root_rule(calc: Calculation, key: str, volume: Expr, standard: Expr) -> Expr:
    """min(1, √(volume / standard)), in steps."""
    return stepped(calc, key, fn.lesser(1, fn.sqrt(volume / standard)))


def ratio_rule(calc: Calculation, key: str, volume: Expr, k: Expr) -> Expr:
    """volume / (volume + K), in steps; 0 unless the volume is positive."""
    return stepped(calc, key, fn.when(volume > 0, volume / (volume + k), 0))


def with_floor(calc: Calculation, key: str, credibility: Expr, volume: Expr) -> Expr:
    """An indication's credibility: at least ``min_credibility``, given a volume of 1 or more."""
    return fn.greater(credibility, fn.when(volume >= 1, calc.assumptions.number("min_credibility", key), 0))


def is_fully_credible(calc: Calculation, key: str) -> bool:
    """Whether the analyst has said that the experience gets full credibility, whatever its volume."""
    return calc.assumptions.is_chosen("min_credibility", key) and calc.assumptions.value("min_credibility", key) == 1


def blend(credibility: Expr, own: Expr, complement: Expr | float) -> Expr:
    """Z × own + (1 − Z) × complement."""
    return credibility * own + (1 - credibility) * complement


def computed_standard(calc: Calculation, segment: str, multiplier: Expr | None = None) -> Line:
    """The segment's row of the exhibit ``credibility``, up to ``selected_standard``. A type may add columns.

    ``multiplier`` is a severity multiplier that was measured, in place of the assumption.
    """
    exhibit = calc.exhibits.get("credibility") or calc.exhibit(
        "credibility",
        "Credibility standards",
        Step.CREDIBILITY,
        [
            Column("frequency_standard", "Standard for frequency", AMOUNT, "(normal quantile / error margin)²"),
            Column("severity_standard", "With severity", AMOUNT, "{frequency_standard} × severity multiplier"),
            Column("selected_standard", "Selected standard", AMOUNT, "{severity_standard}, unless a standard is set"),
        ],
        note="The number of claims at which experience lies within the error margin of its mean, with the chosen "
        "probability. Varying claim sizes call for more claims than frequency alone does.",
        row_heading="Segment",
    )
    number = calc.assumptions.number
    line = exhibit.row(segment, calc.name(segment))
    quantile = fn.normal_quantile((1 + number("probability", segment)) / 2)
    frequency = line.put(
        "frequency_standard",
        fn.rounded((quantile / number("error_margin", segment)) ** 2, 0),
    )
    if multiplier is None:
        multiplier = number("severity_multiplier", segment)
    severity = line.put("severity_standard", fn.rounded(frequency * multiplier, 0))
    given = calc.assumptions.optional_number("full_credibility", segment)
    standard = line.put("selected_standard", severity if given is None else given, judgment=given is None)
    calc.require(standard > 0, f"'{standard.label}' is not positive.", "Select one above 0.", figure=standard.address)
    return line


def credibility_table(calc: Calculation, key: str, *, standard: Expr | None = None, k: Expr | None = None) -> None:
    """Show the square root rule (given ``standard``) or the ratio rule (given ``k``) as bands of claims.

    There is no table unless the step is a whole percentage that divides 100.
    """
    percent = cut(calc.assumptions.value("credibility_step", key) * 100)
    if percent < 1 or percent != int(percent) or 100 % percent:
        return
    half_step = percent / 2 if calc.assumptions.value("credibility_rounding", key) == "nearest" else 0
    exhibit = calc.exhibit(
        f"credibility-table.{key}",
        f"{calc.name(key)}, credibility table",
        Step.CREDIBILITY,
        [Column("min_claims", "From claims", AMOUNT), Column("max_claims", "To claims", AMOUNT)],
        coverage=calc.coverage(key),
        note="The claims that earn each step of credibility under the "
        f"{'ratio' if standard is None else 'square root'} rule. The table shows the rule and feeds nothing.",
        row_heading="Credibility",
    )
    lines = []
    for points in range(0, 101, int(percent)):
        z = max(0, points - half_step) / 100
        if standard is not None:
            least = z**2 * standard
        elif k is not None and z < 1:
            least = k * z / (1 - z)
        else:
            continue
        lines.append(exhibit.row(f"z-{points:02}", decimals(2).text(points / 100)))
        lines[-1].put("min_claims", fn.ceiling(least))
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        line.put("max_claims", BLANK if following is None else following["min_claims"] - 1)
