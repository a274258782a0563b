"""Small SIR and SEIR fits, whose equations SciPy solves at every point of a grid."""

from collections.abc import Callable

import numpy as np
from densities import lognormal, neg_binomial, poisson
from marginal import Array
from numpy.random import Generator
from problem import Problem, posterior_of
from quadrature import Axis, integrate, logarithmic
from scipy import special, stats
from scipy.integrate import solve_ivp


def solve(derivatives: Callable[..., list[Array]], initial: list[Array], times: Array) -> Array:
    """Solves for a whole grid at once. The result's axes are the state, the time and the grid's."""
    start = np.array(np.broadcast_arrays(*initial, *derivatives(*initial))[: len(initial)], float)

    def flat(_: float, state: Array) -> Array:
        return np.ravel(derivatives(*state.reshape(start.shape)))

    found = solve_ivp(flat, (0, times[-1]), start.ravel(), "DOP853", times, rtol=1e-9, atol=1e-12)
    return np.moveaxis(found.y.reshape(*start.shape, len(times)), -1, 1)


def prevalence(beta: Array, gamma: Array, size: float, days: Array) -> Array:
    """The number infectious in an SIR epidemic that starts with five cases."""

    def derivatives(s: Array, log_i: Array) -> list[Array]:
        return [-beta * s * np.exp(log_i) / size, beta * s / size - gamma]

    return np.exp(solve(derivatives, [size - 5, np.log(5)], days)[1])


def sir(rng: Generator, size: float, days: Array, cells: int) -> Problem:
    ill = rng.poisson(prevalence(0.9, 0.3, size, days))

    def log_density(beta: Array, gamma: Array) -> Array:
        rows = zip(ill, prevalence(beta, gamma, size, days), strict=True)
        prior = lognormal(beta, 0, 0.5) + lognormal(gamma, -1.2, 0.4)
        return prior + sum(poisson(*row) for row in rows)

    grid = integrate(log_density, cells, beta=logarithmic(0.3, 4), gamma=logarithmic(0.02, 3))
    return Problem({"day": days, "ill": ill}, grid.marginals())


@posterior_of("sir.epi", "sir_ode.stan")
def sir_whole(rng: Generator) -> Problem:
    return sir(rng, 1000, np.arange(2, 21, 2), 80)


@posterior_of("sir_early.epi")
def sir_early(rng: Generator) -> Problem:
    """While the epidemic still grows, the data fix only the difference of the two rates."""
    return sir(rng, 100000, np.arange(1, 6), 240)


@posterior_of("sir_overdispersed.epi")
def sir_overdispersed(rng: Generator) -> Problem:
    days = np.arange(2, 25, 2)
    ill = rng.negative_binomial(10, 10 / (10 + prevalence(0.9, 0.3, 1000, days)))

    def log_density(beta: Array, gamma: Array, phi_inv: Array) -> Array:
        rows = zip(ill, prevalence(beta, gamma, 1000, days), strict=True)
        prior = lognormal(beta, 0, 0.5) + lognormal(gamma, -1.2, 0.4) - 5 * phi_inv
        return prior + sum(neg_binomial(y, mean, 1 / phi_inv) for y, mean in rows)

    grid = integrate(
        log_density,
        150,
        beta=logarithmic(0.2, 5),
        gamma=logarithmic(0.08, 1),
        phi_inv=Axis(0, 1.8, np.square, (0,)),
    )
    return Problem({"day": days, "ill": ill}, grid.marginals())


@posterior_of("seir_weekly.epi")
def seir_weekly(rng: Generator) -> Problem:
    days = np.arange(0, 71, 7)

    def onsets(r0: Array, seed: Array) -> Array:
        def derivatives(s: Array, e: Array, i: Array, _: Array) -> list[Array]:
            infection = r0 / 3 * s * i / 10000
            return [-infection, infection - e / 2, e / 2 - i / 3, e / 2]

        return np.diff(solve(derivatives, [10000 - seed, 0, seed, 0], days)[3], axis=0)

    cases = rng.poisson(0.1 * onsets(2, 10))

    def log_density(r0: Array, seed: Array, reported: Array) -> Array:
        rows = zip(cases, onsets(r0, seed), strict=True)
        prior = lognormal(r0, 0.7, 0.3) + lognormal(seed, 2, 1) + stats.beta.logpdf(reported, 2, 8)
        return prior + sum(poisson(y, reported * mean) for y, mean in rows)

    share = Axis(-3.5, -1, special.expit)
    grid = integrate(log_density, r0=Axis(1.5, 2.6), seed=logarithmic(1, 80), reported=share)
    return Problem({"day": days[1:], "cases": cases}, grid.marginals())


@posterior_of("sir_two_modes.epi")
def sir_two_modes(rng: Generator) -> Problem:
    """One survey fits both a slow epidemic that is rising and a fast one that is falling."""
    days = np.array([25])
    ill = rng.poisson(0.05 * prevalence(0.45, 0.25, 10000, days))

    def log_density(beta: Array) -> Array:
        mean = 0.05 * prevalence(beta, 0.25, 10000, days)[0]
        return lognormal(beta, -0.6, 0.4) + poisson(ill[0], mean)

    grid = integrate(log_density, 3000, beta=logarithmic(0.2, 8))
    return Problem({"day": days, "ill": ill}, grid.marginals())
