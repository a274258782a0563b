"""Seasonal curves with a phase, and posteriors with a second mode."""

import numpy as np
from densities import lognormal, normal, student_t
from marginal import Array, mixture
from numpy.random import Generator
from problem import Problem, posterior_of
from quadrature import Axis, bounded, from_zero, integrate, logarithmic
from scipy import stats


def season(rng: Generator, true_amplitude: float, true_peak: float, cells: int) -> Problem:
    months = np.arange(1, 25)

    def mean(month: Array, level: Array, amplitude: Array, peak: Array) -> Array:
        return level * np.exp(amplitude * np.cos(2 * np.pi * (month - peak) / 12))

    cases = rng.poisson(mean(months, 10, true_amplitude, true_peak))

    def log_density(level: Array, amplitude: Array, peak: Array) -> Array:
        # The level factors out of the Poisson likelihood, which keeps a fine grid cheap.
        shapes = [mean(month, 1, amplitude, peak) for month in months]
        fit = sum(y * np.log(shape) for y, shape in zip(cases, shapes, strict=True))
        fit = fit + cases.sum() * np.log(level) - level * sum(shapes)
        return lognormal(level, 2, 1) + normal(amplitude, 0, 1) + fit

    axes = {"level": logarithmic(4, 25), "amplitude": from_zero(2), "peak": bounded(0, 12)}
    return Problem(
        {"month": months, "cases": cases}, integrate(log_density, cells, **axes).marginals()
    )


@posterior_of("season.epi", "season_phase.stan")
def season_clear(rng: Generator) -> Problem:
    return season(rng, 0.6, 7, 64)


@posterior_of("season_faint.epi")
def season_faint(rng: Generator) -> Problem:
    return season(rng, 0.1, 6, 100)


@posterior_of("season_new_year.epi")
def season_new_year(rng: Generator) -> Problem:
    """The peak falls at the turn of the year, so its posterior lies at both ends of its range."""
    return season(rng, 0.35, 0, 200)


@posterior_of("equal_modes.stan")
def equal_modes(rng: Generator) -> Problem:
    y = rng.normal(4, 1, 10)

    def log_density(root: Array) -> Array:
        return normal(root, 0, 3) + sum(normal(v, root**2, 1) for v in y)

    return Problem({"y": y}, integrate(log_density, root=Axis(-4, 4)).marginals())


@posterior_of("conflict_modes.epi")
def conflict_modes(rng: Generator) -> Problem:
    """A heavy-tailed prior and one heavy-tailed value disagree, and a shallow valley parts them."""
    y = rng.normal(9, 0.1, 1)

    def log_density(mu: Array) -> Array:
        return student_t(mu, 4, 0, 1) + student_t(y[0], 4, mu, 0.8)

    return Problem({"day": [1], "y": y}, integrate(log_density, mu=Axis(-60, 70)).marginals())


def two_normals(share: float, means: list[float], sds: list[float]) -> Problem:
    """The coordinates are alike within each mode, and the second mode holds `share`."""
    x = mixture(np.array([1 - share, share]), stats.norm, np.array(means), np.array(sds))
    return Problem({}, {"x[1]": x, "x[2]": x})


@posterior_of("minor_mode.stan")
def minor_mode(_: Generator) -> Problem:
    return two_normals(0.1, [0, 5], [0.5, 0.4])


@posterior_of("negligible_mode.stan")
def negligible_mode(_: Generator) -> Problem:
    return two_normals(0.001, [0, 5], [0.5, 0.05])


@posterior_of("low_broad_mode.stan")
def low_broad_mode(_: Generator) -> Problem:
    return two_normals(0.3, [0.5, 25], [0.5, 10])


@posterior_of("ordered_mixture.stan")
def ordered_mixture(rng: Generator) -> Problem:
    """The ordering of the means leaves one of the two labellings."""
    y = rng.normal(np.where(rng.random(40) < 0.6, 0, 4), 1)

    def log_density(low: Array, high: Array, share: Array) -> Array:
        parts = [(np.exp(normal(v, low, 1)), np.exp(normal(v, high, 1))) for v in y]
        fit = sum(np.log(share * first + (1 - share) * second) for first, second in parts)
        prior = normal(low, 2, 3) + normal(high, 2, 3) + stats.beta.logpdf(share, 2, 2)
        return np.where(low < high, prior + fit, -np.inf)

    grid = integrate(log_density, low=Axis(-4, 4), high=Axis(0, 8), share=bounded(0, 1))
    names = {"mu[1]": "low", "mu[2]": "high", "share": "share"}
    return Problem({"y": y}, {name: grid.marginal(axis) for name, axis in names.items()})
