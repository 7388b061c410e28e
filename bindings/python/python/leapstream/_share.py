"""The rule by which `spawn` divides a stream."""

import operator
from dataclasses import dataclass
from typing import NoReturn

from numpy.random.bit_generator import ISpawnableSeedSequence

LEAST_CHILD = 2**25
"""The values in a child's share, so that it keeps 2^24 even when it has children of its own."""


@dataclass
class Share(ISpawnableSeedSequence):
    """The positions of one stream that belong to a BitGenerator and its descendants.

    A parent keeps the first half. Of the other half, of length h, child i takes the part from
    h // (i + 2) to h // (i + 1). Those parts never meet however many there are, and shrink only with
    the square of i.

    It stands where NumPy has a SeedSequence, since libraries such as SciPy spawn through that.
    """

    origin: str
    """The stream, saved at any position."""
    start: int
    end: int
    n_children_spawned: int = 0

    @property
    def middle(self) -> int:
        return self.end - (self.end - self.start) // 2

    @property
    def own_end(self) -> int:
        """Where the owner's own draws must stop."""
        return self.middle if self.n_children_spawned else self.end

    def spawn(self, n_children: int) -> list["Share"]:
        count = operator.index(n_children)
        first = self.n_children_spawned
        if count < 0:
            raise ValueError(f"the number of children must be 0 or more, not {count}")
        half = self.end - self.middle
        if count and half // ((first + count) * (first + count + 1)) < LEAST_CHILD:
            raise ValueError(
                f"there is no room to spawn: child {first + count - 1} would get fewer than 2^25 values; "
                "number the streams yourself, or choose a wider spacing or a longer period"
            )
        self.n_children_spawned += count
        return [
            Share(self.origin, self.middle + half // (i + 2), self.middle + half // (i + 1))
            for i in range(first, first + count)
        ]

    def generate_state(self, n_words: int, dtype: object = None) -> NoReturn:
        raise ValueError("a share of a leapstream stream cannot seed another kind of generator")
