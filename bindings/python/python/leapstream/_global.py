"""Keeping the chosen generator through `numpy.random.seed`.

NumPy reseeds its global bit generator by assigning it `type(bit_generator)(seed).state`. That state is
one of the default generator, whichever was chosen, so it carries its seed along for the receiver.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random.mtrand import get_bit_generator

from ._seeds import Seed


class SeededState(dict[str, Any]):
    """The state of a `BitGenerator(seed)` that has not been used."""

    def __init__(self, state: Mapping[str, Any], seed: Seed) -> None:
        super().__init__(state)
        self.seed = seed

    def __reduce__(self) -> tuple[Any, ...]:
        """It is stored as plain data."""
        return dict, (dict(self),)


def may_reseed(giver: np.random.BitGenerator) -> bool:
    """Whether `numpy.random.seed` may have made this bit generator."""
    receiver = get_bit_generator()
    return type(receiver) is type(giver) and receiver is not giver


def new_seed(receiver: np.random.BitGenerator, state: Mapping[str, Any]) -> Seed | None:
    """The seed, if assigning this state is what `numpy.random.seed` does."""
    # RandomState adds this key to the states that it saves.
    if isinstance(state, SeededState) and "has_gauss" not in state and receiver is get_bit_generator():
        return state.seed
    return None
