"""Decides whether a fit's medians and 95% limits are wrong.

A quantile is wrong if it fails both of these tests.

1. It is within Monte Carlo error. The true probability below the p quantile of n independent draws
   has a beta distribution with the shapes p (n + 1) and (1 - p) (n + 1). The estimate must lie
   between the true quantiles at the limits of that distribution which match 4 standard errors of a
   normal. This needs no density, so it holds in heavy tails, and it allows either side of an empty
   gap between modes. n is the fit's bulk ESS for a median and its tail ESS for a limit, but at
   least 400: a fit does not become right by being imprecise.
2. It is within 0.2 posterior sd of the truth. Without a finite variance, the width of the true 95%
   interval over 3.92 stands in for the sd.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

from marginal import Marginal
from scipy import special

Record = dict[str, Any]

QUANTILES = {"q2.5": 0.025, "q50": 0.5, "q97.5": 0.975}
STANDARD_ERRORS = 4
LEAST_ESS = 400
TOLERATED_SDS = 0.2


@dataclass
class Error:
    quantity: str
    sds: float
    """The estimate less the truth, in posterior sds."""


@cache
def allowed_levels(probability: float, ess: int) -> tuple[float, float]:
    shapes = probability * (ess + 1), (1 - probability) * (ess + 1)
    tail = special.ndtr(-STANDARD_ERRORS)
    return special.betaincinv(*shapes, tail), special.betaincinv(*shapes, 1 - tail)


def effective_size(row: Record, column: str) -> int:
    """An approximation has no tail ESS, and a stuck chain may have no ESS at all."""
    stated = (row["ess_tail"] if column != "q50" else None) or row["ess_bulk"] or 0
    return max(round(stated), LEAST_ESS)


def errors(summary: dict[str, Record], posterior: dict[str, Marginal]) -> list[Error]:
    """The wrong quantiles of a fit. A right fit has none."""
    found = []
    for name, truth in posterior.items():
        for column, probability in QUANTILES.items():
            stated = summary[name][column]
            estimate = float("nan" if stated is None else stated)
            low, high = allowed_levels(probability, effective_size(summary[name], column))
            within_error = truth.quantile(low) <= estimate <= truth.quantile(high)
            sds = (estimate - truth.quantile(probability)) / truth.spread()
            if not (within_error or abs(sds) <= TOLERATED_SDS):
                found.append(Error(f"{name} {column}", sds))
    return found
