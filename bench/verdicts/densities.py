"""Log densities without their constants, in Stan's parameterisations, quick on large grids."""

import numpy as np
from marginal import Array
from scipy import special


def normal(x: Array, mean: Array, sd: Array) -> Array:
    return -np.log(sd) - ((x - mean) / sd) ** 2 / 2


def lognormal(x: Array, location: Array, scale: Array) -> Array:
    return normal(np.log(x), location, scale) - np.log(x)


def student_t(x: Array, freedom: float, location: Array, scale: Array) -> Array:
    return -np.log(scale) - (freedom + 1) / 2 * np.log1p(((x - location) / scale) ** 2 / freedom)


def poisson(count: Array, mean: Array) -> Array:
    return special.xlogy(count, mean) - mean


def binomial(count: Array, trials: Array, chance: Array) -> Array:
    return special.xlogy(count, chance) + special.xlog1py(trials - count, -chance)


def neg_binomial(count: Array, mean: Array, phi: Array) -> Array:
    ways = special.gammaln(count + phi) - special.gammaln(phi)
    return ways + special.xlogy(count, mean / (mean + phi)) - phi * np.log1p(mean / phi)
