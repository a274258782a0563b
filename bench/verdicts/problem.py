"""Simulated data with their true posterior, and the register of the models that share them."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from marginal import Array, Marginal


@dataclass
class Problem:
    columns: dict[str, Array]
    """The simulated data. An .epi model gets them as a table, and a Stan program as arrays."""
    posterior: dict[str, Marginal]
    """The variables that are checked, under the names that the fit's summary gives them."""


Maker = Callable[[np.random.Generator], Problem]

MAKERS: dict[str, Maker] = {}


def posterior_of(*files: str) -> Callable[[Maker], Maker]:
    """Registers a function as the source of the data and the answer for these files of models/."""

    def register(maker: Maker) -> Maker:
        MAKERS.update(dict.fromkeys(files, maker))
        return maker

    return register


def make(maker: Maker) -> Problem:
    """The function's name is the seed, so a new problem changes the data of no other."""
    return maker(np.random.default_rng(zlib.crc32(maker.__name__.encode())))
