"""Sharing claims of unknown class among the classes by Bayes' rule, from their size and payment lag."""

import numpy as np

from exhibits.methods.severity.product_limit import Tally, survival_at_edges
from exhibits.methods.support.arrays import Floats, ratio_or


def posterior_shares(known: Tally, claims: Floats, k: float) -> Floats:
    """The share that each class takes of an unknown claim, by class, lag group, whether it is censored, and layer.

    ``known`` tallies the claims of known class, by class and lag group, and ``claims`` counts them likewise. Each
    class's conditional survival is first drawn toward that of all classes by ``k`` claims' worth: otherwise the few
    policies with high limits would decide where every large claim goes. The last layer is the one beyond all bounds.
    """
    pooled = (known.survivors.sum(0) + 0.5) / (known.at_risk.sum(0) + 1)
    reaches = survival_at_edges(ratio_or(known.survivors + k * pooled, known.at_risk + k, pooled))
    ends_within = reaches - np.concatenate([reaches[..., 1:], np.zeros_like(reaches[..., :1])], axis=-1)
    likelihood = np.stack([ends_within, reaches], axis=2)
    prior = _priors(claims)[:, :, None, None]
    joint = prior * likelihood
    return ratio_or(joint, joint.sum(0), prior)


def _priors(claims: Floats) -> Floats:
    """Each class's share of the known claims in a lag group; in all groups, for one that has none."""
    in_all_groups = claims.sum(1, keepdims=True)
    overall = ratio_or(in_all_groups, in_all_groups.sum(0), 1 / len(claims))
    return ratio_or(claims, claims.sum(0), overall)
