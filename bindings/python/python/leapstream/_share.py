"""The rule by which `spawn` divides a stream."""

import json
import operator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, NoReturn

from numpy.random.bit_generator import ISpawnableSeedSequence

from . import _native
from ._options import text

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
    is_spent: bool = False
    """Whether the owner may have drawn from the second half, wherever it stands."""

    def __post_init__(self) -> None:
        self._owner: _native.Stream | None = None
        self._lock: AbstractContextManager[Any] = nullcontext()

    def bind(self, owner: _native.Stream, lock: AbstractContextManager[Any]) -> None:
        """Tell it of the stream that draws from it, which `spawn` must look at."""
        self._owner = owner
        self._lock = lock

    @property
    def middle(self) -> int:
        return self.end - (self.end - self.start) // 2

    @property
    def own_end(self) -> int:
        """Where the owner's own draws must stop."""
        return self.middle if self.n_children_spawned else self.end

    def owner_has_strayed(self) -> bool:
        """Whether the owner has drawn from outside the first half. The caller holds the lock."""
        if self.is_spent or self._owner is None:
            return self.is_spent
        return self._owner.has_left(text(self.start), text(self.middle))

    def confine(self, stream: _native.Stream) -> None:
        """Make a stream end where the owner's draws must stop. A sequence that has all of its share runs on."""
        if [int(bound, 16) for bound in stream.extent] != [self.start, self.own_end]:
            stream.set_extent(text(self.start), text(self.own_end))

    def is_whole(self) -> bool:
        """Whether it is a stream or a substream, and not a child's part of one."""
        if self.start == 0:
            return True
        stream = _native.Stream.restore(self.origin)
        stream.set_substream(text(stream.substream))
        return [int(bound, 16) for bound in stream.extent] == [self.start, self.end]

    def key(self) -> str:
        """The same for all copies of this share, wherever their owners stand."""
        saved = json.loads(self.origin)
        return repr(
            [*(saved[key] for key in ("generator", "start", "spacing", "stream")), hex(self.start), hex(self.end)]
        )

    def _owner_has_left(self) -> bool:
        position = self.start if self._owner is None else int(self._owner.position, 16)
        return self.owner_has_strayed() or not self.start <= position <= self.middle

    def spawn(self, n_children: int) -> list["Share"]:
        with self._lock:
            if self._owner_has_left():
                raise ValueError("there is no room to spawn: this generator has left its first half")
            children = self._divide(operator.index(n_children))
            if self._owner is not None:
                self.confine(self._owner)
            return children

    def _divide(self, count: int) -> list["Share"]:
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

    def __getstate__(self) -> dict[str, Any]:
        """A copy has no owner, so it only remembers whether that had left."""
        with self._lock:
            fields = {name: getattr(self, name) for name in ("origin", "start", "end", "n_children_spawned")}
            return fields | {"is_spent": True} if self._owner_has_left() else fields

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(vars(Share(**fields)))
