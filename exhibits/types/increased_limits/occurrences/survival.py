"""One table's survival curve: over all lags, with a smoothed tail, weighted by credibility, and fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, RATIO, Format, decimals
from exhibits.figures.formula import ONE, ZERO, Expr, Solved
from exhibits.figures.rounding import cut
from exhibits.inputs.calculation import Calculation
from exhibits.methods.credibility.credibility import blend, ratio_rule
from exhibits.methods.severity import pareto_tail
from exhibits.methods.severity.mixed_exponential import Mixture, fit_mixture
from exhibits.methods.severity.product_limit import LEAST_COUNT, Estimate, survival_at_edges
from exhibits.methods.support.arrays import Floats, values_of
from exhibits.types.increased_limits.schema import COMPLEMENT, SCOPES, STATE
from exhibits.types.increased_limits.segments import limit_row, start_exhibit
from exhibits.types.increased_limits.severity import name_mixture

_CSP, _SURVIVAL, _COST = decimals(6), Format("scientific", 3), decimals(2)
_COUNT = "count of the occurrences by layer and lag"
_THIN_TAIL = 3
_COLUMNS = (
    Column("at_risk", "State at risk", AMOUNT, "Occurrences that reach the layer, on a policy that covers all of it"),
    Column("state_csp", "State CSP", _CSP, "The share of those that reach its top, weighted over the payment lags"),
    Column("complement_at_risk", "Complement at risk", AMOUNT),
    Column("complement_csp", "Complement CSP", _CSP, excludable=True),
    Column(
        "smoothed_csp", "Smoothed complement CSP", _CSP, "{complement_csp}; in the tail, (top / bottom) ^ −{tail_alpha}"
    ),
    Column("credibility", "Credibility", RATIO, "{at_risk} / ({at_risk} + K); 0 in the tail"),
    Column("weighted_csp", "Weighted CSP", _CSP, "{credibility} × {state_csp} + (1 − {credibility}) × {smoothed_csp}"),
    Column("empirical", "Empirical survival", _SURVIVAL, "The running product of {weighted_csp}", excludable=True),
    Column("fitted", "Fitted survival", _SURVIVAL, "By the mixed exponential that is fitted to {empirical}"),
    Column("tail_occurrences", "Occurrences behind the tail", decimals(1), "Those that end in the layers of its fit"),
    Column("tail_alpha", "Pareto shape of the tail", decimals(4), "Fitted to the complement's highest layers"),
    *(Column(f"{each}_reach", f"Survival over all lags, {each}", _SURVIVAL, helper=True) for each in SCOPES),
    *(Column(f"{each}_cost", f"Layer cost, {each}", _COST, helper=True) for each in SCOPES),
    Column("complement_survival", "Product of the complement's CSPs", _SURVIVAL, helper=True),
    Column("endings", "Occurrences that end in the layer", _COST, helper=True),
    Column("exposure", "Exposure on a logarithmic scale", _COST, helper=True),
    Column("smoothed_cost", "Smoothed layer cost, complement", _COST, helper=True),
    Column("weighted_cost", "Weighted layer cost", _COST, helper=True),
    Column("las", "Empirical limited average severity", _COST, helper=True),
)


@dataclass(frozen=True)
class ByLag:
    """One scope's experience, by lag group and layer."""

    at_risk: Floats
    estimate: Estimate
    weights: Sequence[Figure]
    inputs: tuple[Expr, ...]
    """The figures that the counts depend on."""

    def summed(self, by_group: Floats) -> Expr:
        return fn.total(self._counted(by_group))

    def weighted(self, by_group: Floats) -> Expr:
        return fn.sumproduct(self.weights, self._counted(by_group))

    def _counted(self, by_group: Floats) -> list[Solved]:
        return [Solved(each, _COUNT, self.inputs) for each in by_group.tolist()]


class _Layer(NamedTuple):
    bottom: int
    top: int
    line: Line


def fit_survival(
    calc: Calculation, segment: str, bounds: Sequence[int], state: ByLag, complement: ByLag, k: Expr
) -> tuple[Mixture, dict[int, Expr]]:
    """The exhibit ``survival.<segment>``; returns the fitted curve, and the empirical LAS at each bound."""
    exhibit = start_exhibit(
        calc,
        "survival",
        segment,
        "survival by layer",
        Step.MODELS,
        _COLUMNS,
        note="A conditional survival probability (CSP) is the chance that a trended occurrence which reaches a layer "
        "passes through it. The state's is weighted against the complement's, which takes in all states. From the "
        "truncation point up, a Pareto tail stands in for both. Excluding a complement CSP leaves it out of the tail's "
        "fit, and excluding an empirical survival leaves it out of the curve's.",
        row_heading="Top of layer",
    )
    series = (Series("empirical", "points"), Series("fitted"))
    exhibit.charts.append(Chart("Empirical and fitted survival", series, "Share that is larger", "log", "log"))
    layers = [_Layer(bottom, top, limit_row(exhibit, top)) for bottom, top in zip([0, *bounds], bounds, strict=False)]
    _over_all_lags(layers, STATE, "at_risk", state)
    _over_all_lags(layers, COMPLEMENT, "complement_at_risk", complement)
    _require_chances(calc, [*exhibit.column("state_csp"), *exhibit.column("complement_csp")])
    truncation = calc.assumptions.value("truncation_point", segment)
    shape = _tail_shape(calc, exhibit, layers, cut(truncation * calc.assumptions.value("tail_fit_from", segment)))
    _weigh(calc, segment, layers, truncation, shape, k)
    _require_chances(
        calc, [each for name in ("credibility", "weighted_csp", "empirical") for each in exhibit.column(name)]
    )
    mixture = name_mixture(calc, segment, _fit(calc, segment, layers), given=False)
    for layer in layers:
        layer.line.put("fitted", mixture.survival(layer.top))
    return mixture, {layer.top: layer.line["las"] for layer in layers}


def _over_all_lags(layers: Sequence[_Layer], scope: str, count_column: str, by_lag: ByLag) -> None:
    """Each lag group counts in a layer by its weight times its survival to the layer's bottom.

    So the mean CSP is the ratio of the weighted survival at the top to that at the bottom.
    """
    survival = survival_at_edges(by_lag.estimate.csp)
    losses = survival[:, :-1] * by_lag.estimate.cost
    at_bottom = fn.total(by_lag.weights)
    for index, (_, _, line) in enumerate(layers):
        line.put(count_column, by_lag.summed(by_lag.at_risk[:, index]))
        at_top = line.put(f"{scope}_reach", by_lag.weighted(survival[:, index + 1]))
        line.put(f"{scope}_csp", fn.when(at_bottom > 0, at_top / at_bottom, 0))
        line.put(f"{scope}_cost", fn.when(at_bottom > 0, by_lag.weighted(losses[:, index]) / at_bottom, 0))
        at_bottom = at_top


def _require_chances(calc: Calculation, figures: Sequence[Figure]) -> None:
    worst = next((each for each in figures if each.value is None or not 0 <= cut(each.value) <= 1), figures[0])
    calc.require(
        fn.all_of(fn.lesser(*figures) >= 0, fn.greater(*figures) <= 1),
        f"'{worst.label}' is {worst.text or 'blank'}.",
        "Select a value from 0 to 1, here or where it comes from.",
        figure=worst.address,
    )


def _tail_shape(calc: Calculation, exhibit: Exhibit, layers: Sequence[_Layer], fit_from: float) -> Figure:
    reached: Expr = ONE
    for bottom, top, line in layers:
        at_risk, csp = line["complement_at_risk"], line["complement_csp"]
        if bottom >= fit_from and csp.kept:
            line.put("endings", fn.when(reached > 0, pareto_tail.endings(at_risk, csp), 0))
            line.put("exposure", fn.when(reached > 0, pareto_tail.log_exposure(at_risk, csp, bottom, top), 0))
        elif bottom < fit_from and csp.excluded:
            calc.warn(
                f"Excluding '{csp.label}' has no effect: the tail is fitted only to layers from {fit_from:,.0f} up.",
                "To leave this layer out of the curve's fit, exclude its empirical survival instead.",
                code="idle-selection",
                figure=csp.address,
            )
        reached = line.put("complement_survival", csp if reached is ONE else reached * csp)
    total = exhibit.summary_row()
    ended = total.put("tail_occurrences", fn.total(exhibit.column("endings")))
    # A CSP of 1 can carry binary noise, which must not pass for an occurrence that ended.
    fitted = fn.when(ended > LEAST_COUNT, ended, 0) / fn.total(exhibit.column("exposure"))
    shape = total.put("tail_alpha", fitted, judgment=True)
    _check_tail(calc, shape, ended, fit_from)
    return shape


def _check_tail(calc: Calculation, shape: Figure, ended: Figure, fit_from: float) -> None:
    name = f"The Pareto shape of the tail in '{shape.exhibit.title}'"
    remedy = f"Lower the 'truncation_point', or select a positive value for '{shape.address}'."
    problem = f"is {shape.text}" if shape.moved else f"cannot be fitted: too few occurrences end above {fit_from:,.0f}"
    calc.require(shape > 0, f"{name} {problem}.", remedy, figure=shape.address)
    if not shape.selections and (ended.value or 0) < _THIN_TAIL:
        message = f"{name} rests on only {ended.text} occurrences, so the factors for high limits are unreliable."
        calc.warn(message, remedy, code="thin-tail", figure=shape.address)


def _weigh(
    calc: Calculation, segment: str, layers: Sequence[_Layer], truncation: float, shape: Figure, k: Expr
) -> None:
    below: Line | None = None
    for bottom, top, line in layers:
        if bottom >= truncation:
            csp = line.put("smoothed_csp", pareto_tail.pareto_csp(shape, bottom, top))
            cost = line.put("smoothed_cost", pareto_tail.pareto_cost(shape, bottom, top))
            credibility = line.put("credibility", ZERO)
        else:
            csp = line.put("smoothed_csp", line["complement_csp"])
            cost = line.put("smoothed_cost", line["complement_cost"])
            credibility = line.put("credibility", ratio_rule(calc, segment, line["at_risk"], k))
        csp = line.put("weighted_csp", blend(credibility, line["state_csp"], csp))
        cost = line.put("weighted_cost", blend(credibility, line["state_cost"], cost))
        line.put("empirical", csp if below is None else below["empirical"] * csp)
        line.put("las", cost if below is None else below["las"] + below["empirical"] * cost)
        below = line


def _fit(calc: Calculation, segment: str, layers: Sequence[_Layer]) -> list[tuple[Expr, Expr]]:
    kept = {layer.top: layer.line["empirical"] for layer in layers if layer.line["empirical"].kept}
    points = {top: figure for top, figure in kept.items() if (figure.value or 0) > 0}
    max_mean = calc.assumptions.number("max_mean", segment)
    sizes = np.array(list(points), dtype=np.float64)
    components = calc.reduce(fit_mixture, sizes, values_of(points.values()), max_mean.value or 0) if points else []
    if not components:
        raise InputError(
            f"No severity curve can be fitted for '{segment}': too few points of its empirical survival are kept and "
            "clear of 0.",
            "Exclude fewer points, check the layer bounds, or select a smaller Pareto shape for the tail.",
            figure=layers[0].line["empirical"].address,
        )
    if len(points) < len(kept):
        first = next(figure for top, figure in kept.items() if top not in points)
        calc.warn(
            f"'{first.label}' is 0, so the fit leaves it out, and factors for higher limits rest on no experience.",
            "Lower the 'truncation_point' to a size that occurrences still reach.",
            code="thin-tail",
            figure=first.address,
        )
    inputs, method = (*kept.values(), max_mean), "least squares fit of the mixed exponential"
    return [(Solved(mean, method, inputs), Solved(weight, method, inputs)) for mean, weight in components]
