"""Posteriors of up to three unknowns by the midpoint rule, with checks of the grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from marginal import LEVELS, Array, Marginal, mixture
from scipy import interpolate, special, stats

CELLS = {1: 20000, 2: 160, 3: 64}


@dataclass(frozen=True)
class Axis:
    """A range that holds the posterior. Its cells are even in a coordinate that `value` maps."""

    low: float
    high: float
    value: Callable[[Array], Array] = np.positive
    bounds: tuple[float, ...] = ()
    """These ends are the parameter's own bounds, so mass may lie against them."""

    def edges(self, cells: int) -> Array:
        return np.linspace(self.low, self.high, cells + 1)


def bounded(low: float, high: float) -> Axis:
    return Axis(low, high, bounds=(low, high))


def from_zero(high: float) -> Axis:
    return Axis(0, high, bounds=(0,))


def logarithmic(low: float, high: float) -> Axis:
    return Axis(np.log(low), np.log(high), np.exp)


class Grid:
    """The posterior mass of each cell. `points` holds the midpoints, shaped to broadcast."""

    def __init__(
        self, log_density: Callable[..., Array], axes: dict[str, Axis], cells: int
    ) -> None:
        self.axes = axes
        self.cells = cells
        middles, widths = [], []
        for axis in axes.values():
            edges = axis.edges(cells)
            middles.append(axis.value((edges[1:] + edges[:-1]) / 2))
            widths.append(np.diff(axis.value(edges)))
        self.points = dict(zip(axes, np.ix_(*middles), strict=True))
        log_mass = log_density(**self.points) + sum(np.log(each) for each in np.ix_(*widths))
        self.weights = special.softmax(log_mass)

    def masses(self, name: str) -> Array:
        others = tuple(place for place, each in enumerate(self.axes) if each != name)
        return self.weights.sum(axis=others)

    def occupied(self, name: str) -> Axis:
        """The axis without its empty ends."""
        held = np.flatnonzero(self.masses(name) > 1e-7 / self.cells)
        edges = self.axes[name].edges(self.cells)
        low, high = edges[max(held[0] - 1, 0)], edges[min(held[-1] + 2, self.cells)]
        return replace(self.axes[name], low=low, high=high)

    def marginal(self, name: str) -> Marginal:
        axis, masses = self.axes[name], self.masses(name)
        cdf = interpolate.PchipInterpolator(axis.edges(self.cells), np.r_[0, masses.cumsum()])
        fine = axis.edges(20 * self.cells)
        values = self.points[name].ravel()
        sd = np.sqrt((values - values @ masses) ** 2 @ masses)
        return Marginal(axis.value(np.interp(LEVELS, cdf(fine), fine)).tolist(), float(sd))

    def marginals(self) -> dict[str, Marginal]:
        return {name: self.marginal(name) for name in self.axes}


def check(grid: Grid, coarser: Grid) -> None:
    """Refuses a grid that cuts off mass, or whose quantiles depend on the size of its cells."""
    for name, axis in grid.axes.items():
        masses = grid.masses(name)
        for end, mass in ((axis.low, masses[0]), (axis.high, masses[-1])):
            if end not in axis.bounds and not mass < 1e-3 / grid.cells:
                raise ArithmeticError(f"the range of {name} cuts off mass at {axis.value(end):g}")
        levels = np.interp(coarser.marginal(name).quantiles, grid.marginal(name).quantiles, LEVELS)
        # The error is measured in standard errors of a quantile of 4000 independent draws.
        errors = np.abs(levels - LEVELS) / np.sqrt(LEVELS * (1 - LEVELS) / 4000)
        if not errors[(LEVELS > 0.005) & (LEVELS < 0.995)].max() < 0.5:
            raise ArithmeticError(f"the grid of {name} is too coarse")


def integrate(log_density: Callable[..., Array], cells: int = 0, **axes: Axis) -> Grid:
    """Integrates a density of the parameters as declared, which takes them by name."""
    cells = cells or CELLS[len(axes)]
    for _ in range(2):
        coarser = Grid(log_density, axes, cells * 3 // 4)
        axes = {name: coarser.occupied(name) for name in axes}
    grid = Grid(log_density, axes, cells)
    check(grid, Grid(log_density, axes, cells * 3 // 4))
    return grid


def latent_normal(
    observed: Array,
    covariances: Callable[..., tuple[Array, Array]],
    log_prior: Callable[..., Array],
    latents: dict[str, int],
    **axes: Axis,
) -> dict[str, Marginal]:
    """The posterior of a model that is linear and normal once its hyperparameters are given.

    A latent vector has the mean 0, and its first elements are observed with normal noise.
    `covariances` gives the covariance matrices of that vector and of the noise. `latents` names
    the elements whose marginals are wanted, besides those of the hyperparameters.
    """
    count = len(observed)

    def matrices(point: dict[str, Array]) -> tuple[Array, Array]:
        latent, noise = covariances(**{name: x[..., None, None] for name, x in point.items()})
        return latent, latent[..., :count, :count] + noise

    def log_density(**point: Array) -> Array:
        total = matrices(point)[1]
        distance = np.linalg.solve(total, observed) @ observed
        return log_prior(**point) - (np.linalg.slogdet(total)[1] + distance) / 2

    grid = integrate(log_density, 600 if len(axes) == 1 else 140, **axes)
    latent, total = matrices(grid.points)
    found = grid.marginals()
    for name, place in latents.items():
        across = latent[..., :count, place]
        gain = np.linalg.solve(total, across[..., None])[..., 0]
        variance = latent[..., place, place] - (gain * across).sum(axis=-1)
        found[name] = mixture(grid.weights, stats.norm, gain @ observed, np.sqrt(variance))
    return found
