"""Severity from occurrences the slow way, with a matrix of occurrences by layers. It shares no code with the engine."""

import numpy as np
from scipy.optimize import root

GROUPS = range(1, 8)


class Longhand:
    def __init__(self, frame, tables, bounds, factor_of_year, window, allocation_k=30):
        frame = frame[(frame["indemnity"] > 0) & frame["payment_year"].between(*window)]
        self.frame, self.window = frame, window
        self.bottom, self.top = np.array([0.0, *bounds[:-1]]), np.array(bounds, dtype=float)
        factor, attachment = frame["accident_year"].map(factor_of_year), frame["attachment"].fillna(0)
        size = ((frame[["indemnity", "policy_limit"]].min(axis=1) + attachment) * factor).to_numpy()[:, None]
        floor = (attachment * factor).to_numpy()[:, None]
        ceiling = ((frame["policy_limit"] + attachment) * factor).to_numpy()[:, None]
        self.at_risk = (floor <= self.bottom) & (ceiling >= self.top) & (size >= self.bottom)
        self.survives = self.at_risk & (size >= self.top)
        self.loss = self.at_risk * (np.minimum(size, self.top) - self.bottom)
        self.lag = (frame["payment_year"] - frame["accident_year"] + 1).to_numpy()
        self.group = np.minimum(self.lag, 7)
        self.state, self.primary = (frame["scope"] != "complement").to_numpy(), (attachment == 0).to_numpy()
        self.shares = self._allocate(tables, (size >= self.top).sum(1), allocation_k)

    def _allocate(self, tables, layer, k):
        known = np.array([self.frame["segment"] == table for table in tables], dtype=float)
        censored = (self.frame["indemnity"] >= self.frame["policy_limit"]).to_numpy()
        shares = known.copy()
        for group in GROUPS:
            here = known * (self.group == group)
            n, s = here @ self.at_risk, here @ self.survives
            csp = (s + k * (s.sum(0) + 0.5) / (n.sum(0) + 1)) / (n + k)
            prior = here.sum(1) if here.any() else known.sum(1)
            for row in np.flatnonzero((self.group == group) & ~known.any(0)):
                chance = csp[:, : layer[row]].prod(1)
                if not censored[row] and layer[row] < len(self.top):
                    chance = chance * (1 - csp[:, layer[row]])
                shares[:, row] = prior * chance / (prior @ chance)
        return shares

    def lag_ratios(self, weight):
        def relative(logarithms, lags):
            powers = np.array([lags > 1, lags > 2, np.maximum(lags - 3, 0)], dtype=float)
            return powers, np.exp(logarithms @ powers)

        def score(logarithms):
            total = relative(logarithms, self.lag)[0] @ (weight * self.primary)
            for year in self.frame["accident_year"].unique():
                lags = np.arange(max(year, self.window[0]), self.window[1] + 1) - year + 1
                powers, counts = relative(logarithms, lags)
                claims = (weight * self.primary)[self.frame["accident_year"] == year].sum()
                total -= claims * powers @ counts / counts.sum()
            return total

        return np.exp(root(score, np.full(3, -0.7), tol=1e-12).x)

    def _estimate(self, *weights):
        """CSP and layer cost from the first of these weightings that has anybody at risk."""
        found = np.zeros((2, len(self.top)))
        for layer in range(len(self.top)):
            for weight in weights:
                if (n := weight @ self.at_risk[:, layer]) > 1e-6:
                    found[:, layer] = weight @ self.survives[:, layer] / n, weight @ self.loss[:, layer] / n
                    break
        return found

    def over_all_lags(self, table, state):
        share = self.shares[table]
        r1, r2, r3 = self.lag_ratios(share * self.state if state else share)
        lag_weights = [1, r1, *(r1 * r2 * r3**power for power in range(4)), r1 * r2 * r3**4 / (1 - r3)]
        sums, weights = 0, 0
        for group, lag_weight in zip(GROUPS, lag_weights, strict=True):
            here = share * (self.group == group)
            estimate = self._estimate(*([here * self.state] if state else []), here, share, self.shares.sum(0))
            weight = lag_weight * np.cumprod([1, *estimate[0, :-1]])
            sums, weights = sums + weight * estimate, weights + weight
        return np.divide(sums, weights, out=np.zeros_like(sums), where=weights > 0)

    def survival(self, table, truncation, credibility_k):
        """The columns of the exhibit of survival."""
        (state_csp, state_cost), (csp, cost) = self.over_all_lags(table, True), self.over_all_lags(table, False)
        at_risk, n = self.shares[table] * self.state @ self.at_risk, self.shares[table] @ self.at_risk
        ratio = self.top / np.maximum(self.bottom, 1)
        fit = (self.bottom >= 0.8 * truncation) & (np.cumprod([1, *csp[:-1]]) > 0)
        alpha = (n * (1 - csp))[fit].sum() / (n * (1 + csp) / 2 * np.log(ratio))[fit].sum()
        tail = self.bottom >= truncation
        z = np.where(tail, 0, np.floor(1000 * at_risk / (at_risk + credibility_k) + 0.5) / 1000)
        weighted = z * state_csp + (1 - z) * np.where(tail, ratio**-alpha, csp)
        tail_cost = self.bottom * (ratio ** (1 - alpha) - 1) / (1 - alpha)
        layer_costs = z * state_cost + (1 - z) * np.where(tail, tail_cost, cost)
        return alpha, {
            "at_risk": at_risk,
            "complement_at_risk": n,
            "state_csp": state_csp,
            "complement_csp": csp,
            "credibility": z,
            "weighted_csp": weighted,
            "empirical": np.cumprod(weighted),
            "las": np.cumsum(np.cumprod([1, *weighted[:-1]]) * layer_costs),
        }
