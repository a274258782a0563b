"""The true distribution of one variable, as a table of its quantiles."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy import special

Array: TypeAlias = Any

# The tabulated probabilities are evenly spaced on the normal scale, so the tails are resolved too.
SCORES = np.linspace(-4.5, 4.5, 901)
LEVELS = special.ndtr(SCORES)


@dataclass
class Marginal:
    quantiles: list[float]
    """The quantiles at LEVELS."""
    sd: float | None
    """This is None where the variance is infinite."""

    def quantile(self, probability: float) -> float:
        return float(np.interp(special.ndtri(probability), SCORES, self.quantiles))

    def spread(self) -> float:
        """The sd or, where there is none, that of a normal with as wide a 95% interval."""
        return self.sd or (self.quantile(0.975) - self.quantile(0.025)) / 3.92


def closed_form(distribution: Any) -> Marginal:
    """Tabulates a frozen SciPy distribution."""
    sd = float(distribution.std())
    return Marginal(distribution.ppf(LEVELS).tolist(), sd if np.isfinite(sd) else None)


def mixture(weights: Array, family: Any, *arguments: Array) -> Marginal:
    """Tabulates a mixture of a SciPy family, whose arguments broadcast against the weights."""
    kept = weights > 1e-9
    shares = weights[kept] / weights[kept].sum()
    parts = family(*(np.broadcast_to(each, weights.shape)[kept] for each in arguments))
    values = np.linspace(parts.ppf(1e-7).min(), parts.ppf(1 - 1e-7).max(), 300)
    # The first pass finds where the mass is, and the second puts its points there.
    for _ in range(2):
        values = np.interp(LEVELS, parts.cdf(values[:, None]) @ shares, values)
    mean = parts.mean() @ shares
    variance = (parts.var() + (parts.mean() - mean) ** 2) @ shares
    return Marginal(values.tolist(), float(np.sqrt(variance)))
