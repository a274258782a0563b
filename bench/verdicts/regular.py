"""Posteriors that are close to normal, skewed, or pressed against a bound."""

import numpy as np
from densities import binomial, lognormal, neg_binomial, normal, poisson
from marginal import Array, closed_form
from numpy.random import Generator
from problem import Problem, posterior_of
from quadrature import Axis, bounded, from_zero, integrate, logarithmic
from scipy import special, stats


@posterior_of("mean_and_sd.stan")
def mean_and_sd(rng: Generator) -> Problem:
    y = rng.normal(5, 2, 30)

    def log_density(mu: Array, sigma: Array) -> Array:
        return normal(mu, 0, 10) + normal(sigma, 0, 5) + sum(normal(v, mu, sigma) for v in y)

    grid = integrate(log_density, mu=Axis(-5, 15), sigma=logarithmic(0.3, 20))
    return Problem({"y": y}, grid.marginals())


@posterior_of("growth.epi")
def growth(rng: Generator) -> Problem:
    days = np.arange(1, 21)
    cases = rng.poisson(4 * np.exp(0.15 * days))

    def log_density(first: Array, rate: Array) -> Array:
        fit = sum(poisson(y, first * np.exp(rate * t)) for t, y in zip(days, cases, strict=True))
        return lognormal(first, 1, 1) + normal(rate, 0, 0.3) + fit

    grid = integrate(log_density, first=logarithmic(0.5, 30), rate=Axis(0, 0.3))
    return Problem({"day": days, "cases": cases}, grid.marginals())


@posterior_of("regression.stan")
def regression(rng: Generator) -> Problem:
    x = rng.normal(size=(40, 10)) + 0.7 * rng.normal(size=(40, 1))
    y = rng.normal(x @ rng.normal(size=10), 1)
    covariance = np.linalg.inv(x.T @ x + np.eye(10) / 4)
    mean, sd = covariance @ x.T @ y, np.sqrt(np.diag(covariance))
    found = {f"b[{k + 1}]": closed_form(stats.norm(mean[k], sd[k])) for k in (0, 4, 9)}
    return Problem({"x": x, "y": y}, found)


@posterior_of("dose_response.stan")
def dose_response(rng: Generator) -> Problem:
    doses = np.linspace(-1, 1, 5)
    ill = rng.binomial(8, special.expit(0.3 + 2.5 * doses))

    def log_density(a: Array, b: Array) -> Array:
        rows = zip(doses, ill, strict=True)
        fit = sum(binomial(y, 8, special.expit(a + b * x)) for x, y in rows)
        return normal(a, 0, 2.5) + normal(b, 0, 5) + fit

    grid = integrate(log_density, a=Axis(-8, 10), b=Axis(-5, 22))
    return Problem({"dose": doses, "ill": ill}, grid.marginals())


@posterior_of("variant_shares.stan")
def variant_shares(rng: Generator) -> Problem:
    counts = rng.multinomial(60, [0.6, 0.25, 0.1, 0.04, 0.01])
    shapes = counts + 1
    parts = [stats.beta(shape, shapes.sum() - shape) for shape in shapes]
    return Problem({"y": counts}, {f"share[{k + 1}]": closed_form(parts[k]) for k in (0, 2, 4)})


@posterior_of("rare_outcome.epi")
def rare_outcome(rng: Generator) -> Problem:
    deaths = rng.binomial(10, 0.002, 4)
    risk = stats.beta(1 + deaths.sum(), 1 + 40 - deaths.sum())
    return Problem({"day": np.arange(1, 5), "deaths": deaths}, {"risk": closed_form(risk)})


@posterior_of("positive_effect.epi")
def positive_effect(rng: Generator) -> Problem:
    y = rng.normal(0, 1, 6)
    sd = 1 / np.sqrt(len(y) + 1 / 4)
    mean = y.sum() * sd**2
    effect = stats.truncnorm(-mean / sd, np.inf, mean, sd)
    return Problem({"day": np.arange(1, 7), "y": y}, {"effect": closed_form(effect)})


@posterior_of("serosurvey.stan")
def serosurvey(rng: Generator) -> Problem:
    """The test's false positives could account for all of the survey's positives."""
    tested = np.array([1000, 100, 300])
    positive = rng.binomial(tested, [0.015, 0.85, 0.008])

    def log_density(prevalence: Array, sensitivity: Array, false_rate: Array) -> Array:
        apparent = prevalence * sensitivity + (1 - prevalence) * false_rate
        rows = zip(positive, tested, (apparent, sensitivity, false_rate), strict=True)
        return sum(binomial(*row) for row in rows)

    grid = integrate(
        log_density,
        120,
        prevalence=from_zero(0.2),
        sensitivity=bounded(0, 1),
        false_rate=from_zero(0.1),
    )
    return Problem({"tested": tested, "positive": positive}, grid.marginals())


@posterior_of("no_overdispersion.epi")
def no_overdispersion(rng: Generator) -> Problem:
    cases = rng.poisson(12, 25)

    def log_density(level: Array, phi_inv: Array) -> Array:
        fit = sum(neg_binomial(y, level, 1 / phi_inv) for y in cases)
        return lognormal(level, 2, 1) - 5 * phi_inv + fit

    grid = integrate(log_density, level=logarithmic(3, 40), phi_inv=logarithmic(1e-8, 5))
    return Problem({"day": np.arange(1, 26), "cases": cases}, grid.marginals())


@posterior_of("incubation.epi")
def incubation(rng: Generator) -> Problem:
    days = rng.gamma(4, 1 / 0.8, 12)

    def log_density(shape: Array, average: Array) -> Array:
        fit = sum(stats.gamma.logpdf(y, shape, scale=average / shape) for y in days)
        return lognormal(shape, 1, 1) + lognormal(average, 1.5, 1) + fit

    grid = integrate(log_density, shape=logarithmic(0.1, 100), average=logarithmic(0.5, 80))
    return Problem({"day": np.arange(1, 13), "length": days}, grid.marginals())
