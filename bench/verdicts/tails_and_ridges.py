"""Posteriors with heavy tails, ridges or a funnel."""

from dataclasses import replace

import numpy as np
from densities import lognormal, normal, poisson, student_t
from marginal import Array, closed_form, mixture
from numpy.random import Generator
from problem import Problem, posterior_of
from quadrature import Axis, integrate, logarithmic
from scipy import special, stats


@posterior_of("few_values.stan")
def few_values(rng: Generator) -> Problem:
    """With the reference prior, five values give a t distribution with four degrees of freedom."""
    y = rng.normal(3, 1, 5)
    mu = stats.t(4, y.mean(), y.std(ddof=1) / np.sqrt(5))
    variance = stats.invgamma(2, scale=2 * y.var(ddof=1))
    return Problem({"y": y}, {"mu": closed_form(mu), "sigma2": closed_form(variance)})


@posterior_of("outliers.epi")
def outliers(rng: Generator) -> Problem:
    y = 2 + rng.standard_t(2, 20)

    def log_density(mu: Array, sigma: Array) -> Array:
        fit = sum(student_t(v, 3, mu, sigma) for v in y)
        return normal(mu, 0, 10) + student_t(sigma, 1, 0, 2) + fit

    grid = integrate(log_density, mu=Axis(-6, 10), sigma=logarithmic(0.05, 20))
    return Problem({"day": np.arange(1, 21), "y": y}, grid.marginals())


@posterior_of("separation.stan")
def separation(rng: Generator) -> Problem:
    """Everyone exposed falls ill, so the log odds keep the tail of their Cauchy prior."""
    ill = rng.binomial(1, 0.9999, 8)

    def log_density(log_odds: Array) -> Array:
        fit = sum(special.log_expit((2 * y - 1) * log_odds) for y in ill)
        return student_t(log_odds, 1, 0, 2.5) + fit

    found = integrate(log_density, log_odds=Axis(-5, 20, np.sinh)).marginal("log_odds")
    return Problem({"ill": ill}, {"log_odds": replace(found, sd=None)})


@posterior_of("rate_ratio.stan")
def rate_ratio(rng: Generator) -> Problem:
    """The ratio of two independent gamma variables has a beta prime distribution."""
    cases = rng.poisson([9, 3])
    shapes = cases + 1
    rate = stats.gamma(shapes[1], scale=1 / 1.1)
    found = {"rate[2]": closed_form(rate), "ratio": closed_form(stats.betaprime(*shapes))}
    return Problem({"cases": cases}, found)


@posterior_of("heavy_shoulders.stan")
def heavy_shoulders(_: Generator) -> Problem:
    return Problem({}, {"x": mixture(np.array([0.85, 0.15]), stats.norm, 0, np.array([1, 12]))})


@posterior_of("product_ridge.epi")
def product_ridge(rng: Generator) -> Problem:
    """The data fix only the product of the infections and the share that is reported."""
    cases = rng.poisson(30, 8)

    def log_density(infections: Array, reported: Array) -> Array:
        prior = lognormal(infections, 4.5, 0.7) + stats.beta.logpdf(reported, 3, 5)
        return prior + sum(poisson(y, infections * reported) for y in cases)

    share = Axis(-8, 8, special.expit)
    grid = integrate(log_density, 400, infections=logarithmic(10, 5000), reported=share)
    return Problem({"day": np.arange(1, 9), "cases": cases}, grid.marginals())


@posterior_of("calendar_ridge.stan")
def calendar_ridge(rng: Generator) -> Problem:
    """A trend in years that are not centred ties the intercept to the trend."""
    years = np.arange(2005, 2020)
    y = rng.normal(10 + 0.3 * (years - 2012), 1)
    x = np.c_[np.ones(len(years)), years]
    covariance = np.linalg.inv(x.T @ x + np.diag([1e-6, 1]))
    mean, sd = covariance @ x.T @ y, np.sqrt(np.diag(covariance))
    found = {name: closed_form(stats.norm(mean[k], sd[k])) for k, name in enumerate("ab")}
    return Problem({"year": years, "y": y}, found)


@posterior_of("curved_ridge.stan")
def curved_ridge(rng: Generator) -> Problem:
    y = rng.normal(0.3, 1, 10)

    def log_density(a: Array, b: Array) -> Array:
        return normal(a, 0, 1) + normal(b, 0, 1) + sum(normal(v, a + b**2, 1) for v in y)

    return Problem({"y": y}, integrate(log_density, 300, a=Axis(-7, 7), b=Axis(-4, 4)).marginals())


@posterior_of("funnel.stan")
def funnel(_: Generator) -> Problem:
    grid = integrate(lambda v: normal(v, 0, 2), 400, v=Axis(-14, 14))
    x = mixture(grid.weights, stats.norm, 0, np.exp(grid.points["v"] / 2))
    return Problem({}, {"v": closed_form(stats.norm(0, 2)), "x[1]": x})
