"""A numbered stream under `numpy.random.Generator`."""

import copy
import dataclasses
import enum
import json
import logging
import operator
from collections.abc import Mapping
from typing import Any, Self, Unpack, overload

import numpy as np
from numpy.random.mtrand import set_bit_generator
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._global import SeededState, may_reseed, new_seed
from ._items import Parameters, Real, dtype_of, items_of
from ._opening import jumped_share, open_share, open_stream, reseeded_share
from ._options import DEFAULT_GENERATOR, Number, State, is_recording, text
from ._out import Size, array_over, filled, shape_of
from ._seeds import Seed, fresh_seed, seeded_streams
from ._share import Share

_NAME = "leapstream"
_VERSION = 1


class _Unnamed(str):
    """The name of a generator that the caller has not chosen."""


class _Absent(enum.Enum):
    """The seed that a caller has left out, which is not the same as None."""

    SEED = enum.auto()


_DEFAULT = _Unnamed(DEFAULT_GENERATOR)


class BitGenerator(np.random.BitGenerator):
    """Stream number `stream` of a generator, one substream of it, or with neither the generator's one sequence.

    The keywords are the options of `leapstream generate`. A draw past the end of a stream is a ValueError.

    A named generator or stream has a fixed default seed. `BitGenerator()` and `seed=None` take entropy, as
    NumPy's bit generators do, unless a stream is named. A seed may stand in place of the generator's name, and
    then seeds mrg32k3a.

    `Generator.random` gives `f64` items for combined MRGs, compounds and generators of over 53 bits,
    and else `f53` items. Integers are made of `packed` words, and `random_raw` gives the values.

    >>> np.random.Generator(BitGenerator("mrg32k3a", stream=0)).random()
    0.12701112204657714
    """

    # Stored pickles name the class by its module, so that must be the public one.
    __module__ = "leapstream"

    def __init__(
        self,
        generator: str | Seed | None = _DEFAULT,
        *,
        seed: Seed | None | _Absent = _Absent.SEED,
        state: State | None = None,
        stream: Number | None = None,
        substream: Number | None = None,
        spacing: Number | None = None,
        allow_overlap: bool = False,
        antithetic: bool = False,
    ) -> None:
        if hasattr(self, "_stream"):
            raise TypeError("a BitGenerator is initialised once, as NumPy keeps its address")
        is_placed = any(option is not None for option in (state, stream, substream))
        has_options = is_placed or spacing is not None or allow_overlap
        is_bare_seed = not isinstance(generator, str | Share) and not has_options
        if not isinstance(generator, str):
            if seed is not None and seed is not _Absent.SEED:
                raise ValueError(f"with seed=, the generator is a name such as 'mrg32k3a', not {generator!r}")
            # As a warning it shows by default: without it the run cannot be repeated.
            seed = fresh_seed(logging.WARNING) if generator is None else generator
            generator = _DEFAULT
        elif seed is None or seed is _Absent.SEED:
            wants_entropy = (seed is None or generator is _DEFAULT) and not (is_placed or is_recording(generator))
            seed = fresh_seed(logging.INFO) if wants_entropy else None
        if isinstance(seed, Share):
            if generator is not _DEFAULT or has_options:
                raise ValueError("a share of a leapstream stream has its generator and its place, and takes no others")
            share = dataclasses.replace(seed)
            native = open_share(share)
        else:
            streams = seeded_streams(generator, seed, state, spacing)
            native, share = open_stream(streams.allow_overlap() if allow_overlap else streams, stream, substream)
        super().__init__(share)  # type: ignore[arg-type]  # NumPy takes any ISeedSequence.
        self._stream: _native.Stream = native
        self._lock = _native.Lock(native)
        self._share: Share = share
        # The shares that it has had before a state was assigned, which know of their children.
        self._earlier_shares: dict[str, Share] = {}
        self._bare_seed = seed if is_bare_seed else None
        share.bind(native, self.lock)
        native.attach(self.capsule)
        if antithetic:
            self.antithetic = True

    @property
    def lock(self) -> Any:  # type: ignore[override]
        """The lock that NumPy holds while it draws. Its release raises the error of a draw that has failed."""
        return self._lock

    def random_raw(self, size: Any = None, output: bool = True) -> Any:
        """Draw a value of the generator, or an array of them."""
        if size is None and output:
            return self._lock.next_value()
        with self._lock:
            return super().random_raw(size, output)  # type: ignore[call-overload]

    def _position(self) -> int:
        return int(self._stream.position, 16)

    @property
    def position(self) -> int:
        """How many values lie between the start of the stream and the next to be drawn."""
        with self.lock:
            return self._position()

    @property
    def overran(self) -> bool:
        """Whether a draw has read a value of another stream, substream or spawned generator, as overlap allows."""
        with self.lock:
            return self._stream.overran

    @property
    def antithetic(self) -> bool:
        """Whether each uniform u comes as 1 - u, so that `sample` gives the opposite quantiles. It can be assigned."""
        with self.lock:
            return self._stream.antithetic

    @antithetic.setter
    def antithetic(self, antithetic: bool) -> None:
        with self.lock:
            self._stream.antithetic = bool(antithetic)
            # Children and neighbours are opened from the share.
            self._share.origin = json.dumps(json.loads(self._share.origin) | {"antithetic": bool(antithetic)})
            self._bare_seed = None

    @property
    def substream(self) -> int:
        """The number of its substream. Assigning one goes to the start of that, which becomes its share."""
        with self.lock:
            return self._stream.substream

    @substream.setter
    def substream(self, number: Number) -> None:
        with self.lock:
            moved = _native.Stream.restore(self._stream.save())
            if not self._share.is_whole():
                raise ValueError("a spawned generator has only a part of a stream, and so no substreams of its own")
            moved.set_substream(text(number))
            start, end = (int(bound, 16) for bound in moved.extent)
            self._assign(moved, self._with_past(Share(moved.save(), start, end)))

    def next_substream(self) -> Self:
        """Go to the start of the next substream, as for the next replication, and return self."""
        with self.lock:
            self.substream += 1
        return self

    def reset_substream(self) -> Self:
        """Go back to the start of its substream, or of whatever else is its share, and return self."""
        with self.lock:
            return self.advance(self._share.start - self._position())

    @overload
    def sample(
        self, dist: str, size: None = None, *, dtype: DTypeLike | None = None, **parameters: Unpack[Parameters[Real]]
    ) -> float: ...
    @overload
    def sample(
        self,
        dist: str,
        size: Size | None = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        **parameters: Unpack[Parameters[Real]],
    ) -> NDArray[Any]: ...
    def sample(
        self,
        dist: str,
        size: Size | None = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        **parameters: Unpack[Parameters[Real]],
    ) -> Any:
        """Draw a variate of `dist`, or an array of them. The variates and the keywords are those of `generate`.

        It is a ValueError, and nothing is drawn, if they do not all lie in this generator's share.

        >>> BitGenerator("mrg32k3a", stream=1).sample("poisson", mean=2.5)
        4
        """
        memory = None if out is None else array_over(out)
        if dtype is None and memory is not None:
            dtype = memory.dtype
        items = items_of(None, text(dist), dtype, parameters)
        assert items and items.item_type, "a distribution has a type of its own"
        item_type = items.item_type
        array_type = dtype_of(item_type, True, dtype)
        with self.lock:
            if size is not None:
                shape = shape_of(size)
            elif memory is not None:
                shape = memory.shape
            else:
                return self._stream.sample(items)
            array = filled(shape, array_type, memory, lambda array: self._stream.fill(items, item_type, array))
            return array if out is None else out

    def advance(self, delta: Number) -> Self:
        """Move by `delta` values, backwards too where the generator can, and return self."""
        with self.lock:
            # The stream forgets at a move what it has drawn from its own extent.
            has_strayed = self._share.owner_has_strayed()
            self._stream.advance(text(delta))
            self._share.is_spent = has_strayed and not self._stream.overran
        return self

    def spawn(self, n_children: int) -> list[Self]:
        """Make generators that meet neither this one, nor each other, nor any other stream.

        They lie in the second half of this one's share of its stream. It is a ValueError if a child
        would get fewer than 2^25 values, or if this one has left its first half.
        """
        return [type(self)(share) for share in self._share.spawn(n_children)]

    def jumped(self, jumps: int = 1) -> Self:
        """Make a generator that stands `jumps` streams on, at the same position and with the same share.

        A sequence then ends where stream 0 does. It is a ValueError if `jumps` is negative, or if there is no such stream.
        """
        if operator.index(jumps) < 0:
            raise ValueError(f"the number of jumps must be 0 or more, not {jumps}")
        if jumps == 0:
            return copy.copy(self)
        with self.lock:
            share = dataclasses.replace(self._share)
            distance = self._position() - share.start
        neighbour = type(self)(jumped_share(share, operator.index(jumps))).advance(distance)
        with self.lock:
            self._stream.set_extent(text(self._share.start), text(self._share.own_end))
        return neighbour

    @property
    def state(self) -> dict[str, Any]:
        """All of this generator as plain data, fit for JSON. Assigning it restores that, but no child
        that has been spawned is spawned again.
        """
        with self.lock:
            share = self._share
            state: dict[str, Any] = {
                "bit_generator": _NAME,
                "version": _VERSION,
                "state": json.loads(self._stream.save()),
                "share": {"start": text(share.start), "end": text(share.end)},
                "children": share.n_children_spawned,
            }
            # Further on, the position itself forbids spawning.
            if share.is_spent and self._position() <= share.middle:
                state["spent"] = True
            is_unused = self._position() == 0 and not (share.n_children_spawned or share.is_spent)
        if self._bare_seed is not None and is_unused and may_reseed(self):
            return SeededState(state, self._bare_seed)
        return state

    @state.setter
    def state(self, value: Mapping[str, Any]) -> None:
        seed = new_seed(self, value)
        if seed is None:
            share = _share_of(value)
            restored = _native.Stream.restore(share.origin)
            self._assign(restored, self._with_past(share))
        else:
            share = reseeded_share(self._share, seed)
            self._assign(open_share(share), share)
            # NumPy would keep a spare normal from before the seed. This drops it.
            set_bit_generator(self)

    def _with_past(self, share: Share) -> Share:
        """The share, told of all that this generator has spawned from it."""
        with self.lock:
            if self._share.n_children_spawned:
                self._earlier_shares[self._share.key()] = dataclasses.replace(self._share)
            earlier = self._earlier_shares.get(share.key(), share) if self._earlier_shares else share
        return dataclasses.replace(share, n_children_spawned=max(share.n_children_spawned, earlier.n_children_spawned))

    def _assign(self, restored: _native.Stream, share: Share) -> None:
        share.confine(restored)
        with self.lock:
            self._stream.assign(restored)
            # In place, as NumPy holds it as the seed sequence.
            for field in dataclasses.fields(share):
                setattr(self._share, field.name, getattr(share, field.name))
            self._bare_seed = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(_DEFAULT),), self.state

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self.state = state

    def __repr__(self) -> str:
        with self.lock:
            name = self._stream.generator
            number = text(int(self._stream.number, 16))
            return f"<leapstream.BitGenerator {name!r}, stream {number}, position {text(self._position())}>"


def _share_of(state: Mapping[str, Any]) -> Share:
    try:
        if (state["bit_generator"], state["version"]) != (_NAME, _VERSION):
            raise ValueError(f"it is version {state['version']} of {state['bit_generator']}")
        start, end = (int(state["share"][key], 0) for key in ("start", "end"))
        children = state["children"]
        if not (isinstance(children, int) and children >= 0 and 0 <= start <= end):
            raise ValueError("its share is damaged")
        return Share(json.dumps(state["state"]), start, end, children, bool(state.get("spent")))
    except (KeyError, TypeError, ValueError) as cause:
        message = f"this is not a state of a leapstream.BitGenerator, version {_VERSION}: {cause!r}"
        raise ValueError(message) from cause
