"""Newton's method for the shifted barrier problem BP(eps, mu) (Freund 1993, §3 and §4)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ipmviz.problems.standard import StandardLP
from ipmviz.theory.linear_algebra import factor
from ipmviz.theory.shifted import Shifted

LEAST_ALPHA = 0.1
# Candidates for alpha, as powers between the theory's and the least.
_SHARES = np.linspace(0, 1, 97)


@dataclass(frozen=True, eq=False)
class Centred(Shifted):
    """An approximate solution of BP(epsilon, weight): Xs is near epsilon weight e."""

    weight: float  # the paper's mu

    @property
    def proximity(self) -> float:
        """Eq. 3.3e."""
        return float(np.linalg.norm(self.products / (self.epsilon * self.weight) - 1))


def factors(n: int, gamma: float, delta_1: float) -> tuple[float, float]:
    """alpha and beta of eq. 4.1."""
    root, margin = np.sqrt(gamma), np.sqrt(gamma) - gamma
    beta = 1 + margin / (np.sqrt(n) - root)
    alpha = 1 - margin / (root + np.sqrt(n) + n * delta_1 * (1 + gamma + beta) / (1 - gamma))
    return float(alpha), float(beta)


class BarrierSystem:
    """Eq. 4.3 and 4.4, solved once for every alpha and beta.

    The shifted cost is s + (1 - alpha) eps r, up to a combination of A's rows, where r is the
    start's dual residual. So the step is a sum of four projections.
    """

    def __init__(self, lp: StandardLP, point: Centred) -> None:
        x, start, zero = point.x, point.launch, np.zeros(lp.m)
        solve, target = factor(lp, x), point.epsilon * point.weight
        pieces = (
            solve(x, zero),
            solve(-x * point.products / target, zero),
            solve(-x * x * start.dual_residual / point.weight, zero),
            solve(np.zeros(lp.n), point.epsilon * start.primal_residual),
        )
        self._point = point
        self._scaled = np.array([dx for dx, _ in pieces]) / x
        self._dy = np.array([dy for _, dy in pieces])

    def newton_step(self, alpha: float, beta: float) -> Centred:
        """The full step for BP(alpha eps, beta mu)."""
        point, shares = self._point, _shares(np.asarray(alpha), beta)
        epsilon, weight, u = alpha * point.epsilon, beta * point.weight, shares @ self._scaled
        y = point.y + epsilon * weight * (shares @ self._dy)
        s = epsilon * weight * (1 - u) / point.x  # eq. 4.3e
        return Centred(point.x * (1 + u), y, s, point.launch, epsilon, weight)

    def least_alpha(self, safe: float, gamma: float) -> float:
        """The least alpha tried whose step meets Proposition 6.2, as the safe one does."""
        cuts = (1 - safe) * (max((1 - LEAST_ALPHA) / (1 - safe), 1)) ** _SHARES
        steps = _shares(1 - cuts, 1.0).T @ self._scaled
        fits = np.flatnonzero((steps * steps).sum(axis=1) <= gamma)
        return float(1 - cuts[fits[-1]]) if len(fits) else safe


def _shares(alpha: np.ndarray, beta: float) -> np.ndarray:
    return np.array([np.ones_like(alpha), 1 / (alpha * beta), (1 - alpha) / alpha, 1 - alpha])
