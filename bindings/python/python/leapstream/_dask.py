"""What Dask looks for in a bit generator's package, which it takes to be a library of arrays."""

from types import SimpleNamespace

import numpy as np

from ._bit_generator import BitGenerator
from ._share import Share


def _default_rng(source: BitGenerator | Share | None = None) -> np.random.Generator:
    """A chunk comes as a bit generator or as its share. Dask gives neither when it only wants a dtype."""
    if isinstance(source, Share):
        source = BitGenerator(source)
    return np.random.default_rng(source)


arange = np.arange
random = SimpleNamespace(default_rng=_default_rng)
