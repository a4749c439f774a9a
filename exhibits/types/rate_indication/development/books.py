"""Developing all segments at once, before any is priced."""

from collections.abc import Collection

from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.analysis.diagnostics import DIAGNOSTICS
from exhibits.methods.development.development import Development, develop
from exhibits.methods.development.given_links import read_link_ratios
from exhibits.methods.development.measures import MULTISTATE, PAID, STATE
from exhibits.methods.development.patterns import read_patterns
from exhibits.methods.development.triangles import Triangle

_BY_SCOPE = (*DIAGNOSTICS, "adjusted-reported")


def develop_books(calc: Calculation, segments: Collection[str], from_records: Collection[Triangle]) -> Development:
    development = develop(
        calc, patterns=read_patterns(calc), link_ratios=read_link_ratios(calc), with_mack=True, fallbacks=from_records
    )
    # Only for the review's own segments: triangles under a mistyped name must still be reported as unused.
    for segment in segments:
        names = [f"mack.{segment}", f"mack.{segment}.{PAID}"]
        names += [f"{method}.{segment}.{scope}" for method in _BY_SCOPE for scope in (STATE, MULTISTATE)]
        for name in names:
            if name in calc.exhibits:
                calc.support(name)
    return development
