"""Rating variables that the cells cannot tell apart, so that a fit divides their effect arbitrarily."""

from collections.abc import Mapping, Sequence

import numpy as np

from exhibits.figures.ledger import Ledger
from exhibits.methods.relativities.minimum_bias import Variable
from exhibits.methods.support.arrays import Floats

_REMEDY = "Add cells that cross those levels, combine the variables, or select their relativities."


def warn_of_aliasing(
    calc: Ledger, what: str, variables: Mapping[str, Variable], weights: Floats, remedy: str = _REMEDY
) -> None:
    """The weights are inputs of the fit, which is solved again whenever one of them changes."""
    names = aliased_variables(variables, weights)
    if names:
        calc.warn(
            f"The cells of {what} cannot tell the variables {' and '.join(names)} apart, because some of their levels "
            "occur only together. How the difference is divided between them is arbitrary.",
            remedy,
            code="aliased-variables",
        )


def aliased_variables(variables: Mapping[str, Variable], weights: Floats) -> list[str]:
    """Those that add fewer degrees of freedom to the others than they have levels, less one.

    >>> use, zone = Variable(np.array([0, 0, 1, 1]), 2), Variable(np.array([1, 1, 0, 0]), 2)
    >>> aliased_variables({"use": use, "zone": zone, "age": Variable(np.array([0, 1, 0, 1]), 2)}, np.ones(4))
    ['use', 'zone']
    """
    weighted = weights > 0
    if len(variables) < 2 or not weighted.any():
        return []
    # Levels without weight are left out: they take no part in the fit.
    present = {}
    for name, variable in variables.items():
        levels, codes = np.unique(variable.codes[weighted], return_inverse=True)
        present[name] = Variable(codes, len(levels))
    rank = _rank(list(present.values()))
    if rank == 1 + sum(variable.levels - 1 for variable in present.values()):
        return []
    aliased = []
    for name, variable in present.items():
        others = [each for each in present.values() if each is not variable]
        if rank - _rank(others) < variable.levels - 1:
            aliased.append(name)
    return aliased


def _rank(variables: Sequence[Variable]) -> int:
    """Of the design matrix X, from X'X, whose blocks count the cells of each pair of levels."""
    blocks = [[_cross_counts(down, across) for across in variables] for down in variables]
    return int(np.linalg.matrix_rank(np.block(blocks), hermitian=True))


def _cross_counts(down: Variable, across: Variable) -> Floats:
    counts = np.bincount(down.codes * across.levels + across.codes, minlength=down.levels * across.levels)
    return counts.reshape(down.levels, across.levels).astype(np.float64)
