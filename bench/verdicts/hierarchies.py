"""Hierarchies and random walks, whose lower level is integrated out."""

import numpy as np
from densities import lognormal, normal, poisson, student_t
from marginal import Array, mixture
from numpy.random import Generator
from problem import Problem, posterior_of
from quadrature import Axis, integrate, latent_normal, logarithmic
from scipy import special, stats


def site_keys(count: int) -> dict[str, Array]:
    """An observed table needs a time, so all sites are seen on day 1."""
    return {"day": np.ones(count, int), "site": np.arange(1, count + 1)}


def sites(rng: Generator, errors: Array, true_tau: float) -> Problem:
    """Each site has one estimate with a known standard error. The last latent element is mu."""
    count = len(errors)
    y = rng.normal(rng.normal(2, true_tau, count), errors)
    own = np.diag(np.r_[np.ones(count), 0])
    found = latent_normal(
        y,
        lambda tau: (25 + tau**2 * own, np.diag(errors**2)),
        lambda tau: student_t(tau, 1, 0, 2.5),
        {"theta[1]": 0, "mu": count},
        tau=logarithmic(1e-7, 500),
    )
    return Problem(site_keys(count) | {"y": y, "se": errors}, found)


@posterior_of("sites_weak.epi", "sites_weak_centred.stan", "sites_weak_noncentred.stan")
def sites_weak(rng: Generator) -> Problem:
    return sites(rng, rng.uniform(3, 6, 8), 1.5)


@posterior_of("sites_strong.epi", "sites_strong_centred.stan")
def sites_strong(rng: Generator) -> Problem:
    return sites(rng, rng.uniform(0.3, 0.8, 10), 3)


@posterior_of("district_counts.epi", "district_counts_multiplier.stan")
def district_counts(rng: Generator) -> Problem:
    cases = rng.poisson(np.exp(rng.normal(1.8, 0.3, 10)))
    z = np.linspace(-7, 7, 281)

    def log_density(mu: Array, tau: Array) -> Array:
        rates = np.exp(mu[..., None] + tau[..., None] * z)
        fit = sum(special.logsumexp(poisson(y, rates) - z**2 / 2, axis=-1) for y in cases)
        return normal(mu, 1, 2) + normal(tau, 0, 0.5) + fit

    grid = integrate(log_density, 80, mu=Axis(-1, 4.5), tau=Axis(0, 1.8, np.square, (0,)))
    return Problem(site_keys(10) | {"cases": cases}, grid.marginals())


@posterior_of("ward_risks.epi")
def ward_risks(rng: Generator) -> Problem:
    ill = rng.binomial(60, rng.beta(4, 12, 8))

    def log_density(average: Array, size: Array) -> Array:
        a, b = average * size, (1 - average) * size
        fit = sum(special.betaln(a + y, b + 60 - y) - special.betaln(a, b) for y in ill)
        return stats.beta.logpdf(average, 2, 4) + lognormal(size, 3, 1) + fit

    grid = integrate(log_density, 70, average=Axis(0.01, 0.9), size=logarithmic(0.2, 2e4))
    average, size = grid.points.values()
    a, b = average * size + ill[0], (1 - average) * size + 60 - ill[0]
    found = grid.marginals() | {"risk[1]": mixture(grid.weights, stats.beta, a, b)}
    return Problem(site_keys(8) | {"ill": ill}, found)


WEEKS = np.arange(1, 16)
SHARED_STEPS = np.minimum.outer(WEEKS, WEEKS) - 1
WALK_LATENTS = {"x[1]": 0, "x[15]": 14}


def walk(rng: Generator, true_step_sd: float, noise_sd: float) -> Problem:
    y = rng.normal(rng.normal(0, true_step_sd, len(WEEKS)).cumsum(), noise_sd)
    found = latent_normal(
        y,
        lambda step_sd: (1 + step_sd**2 * SHARED_STEPS, noise_sd**2 * np.eye(len(y))),
        lambda step_sd: normal(step_sd, 0, 0.5),
        WALK_LATENTS,
        step_sd=logarithmic(1e-8, 5),
    )
    return Problem({"week": WEEKS, "y": y}, found)


@posterior_of("walk_weak.epi", "walk_weak_noncentred.stan")
def walk_weak(rng: Generator) -> Problem:
    return walk(rng, 0.1, 0.5)


@posterior_of("walk_strong.epi")
def walk_strong(rng: Generator) -> Problem:
    return walk(rng, 0.5, 0.1)


@posterior_of("walk_and_noise.epi")
def walk_and_noise(rng: Generator) -> Problem:
    y = rng.normal(rng.normal(0, 0.3, len(WEEKS)).cumsum(), 0.3)
    found = latent_normal(
        y,
        lambda step_sd, noise_sd: (1 + step_sd**2 * SHARED_STEPS, noise_sd**2 * np.eye(len(y))),
        lambda step_sd, noise_sd: normal(step_sd, 0, 0.5) + lognormal(noise_sd, -1.2, 0.5),
        WALK_LATENTS,
        step_sd=Axis(0, 1.7, np.square, (0,)),
        noise_sd=logarithmic(0.01, 4),
    )
    return Problem({"week": WEEKS, "y": y}, found)


@posterior_of("autoregression.stan")
def autoregression(rng: Generator) -> Problem:
    lags = np.abs(np.subtract.outer(WEEKS, WEEKS))
    path = np.linalg.cholesky(0.7**lags) @ rng.normal(size=len(WEEKS))
    y = rng.normal(path, 0.3)
    found = latent_normal(
        y,
        lambda rho, sigma: (sigma**2 * rho**lags / (1 - rho**2), 0.09 * np.eye(len(y))),
        lambda rho, sigma: normal(rho, 0, 0.5) + normal(sigma, 0, 1),
        WALK_LATENTS,
        rho=Axis(-1, 1, bounds=(-1, 1)),
        sigma=Axis(0, 2.2, np.square, (0,)),
    )
    return Problem({"y": y}, found)
