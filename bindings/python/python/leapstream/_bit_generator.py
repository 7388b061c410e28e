"""A numbered stream under `numpy.random.Generator`."""

import dataclasses
import json
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from . import _native
from ._options import Number, Words, log, optional, streams_of, text
from ._share import Share

_NAME = "leapstream"
_VERSION = 1


class BitGenerator(np.random.BitGenerator):
    """Stream number `stream` of a generator, or one substream of it.

    The keywords are the options of `leapstream generate`. Without a seed or a state it has the
    generator's fixed default, not entropy.

    `Generator.random` gives `f64` items for combined MRGs, compounds and generators of over 53 bits,
    and else `f53` items. Integers are made of `packed` words, and `random_raw` gives the values.

    >>> np.random.Generator(BitGenerator("mrg32k3a", stream=0)).random()
    0.12701112204657714
    """

    def __init__(
        self,
        generator: str | Share = "mrg32k3a",
        *,
        seed: Words | None = None,
        state: Words | None = None,
        stream: Number = 0,
        substream: Number | None = None,
        spacing: Number | None = None,
    ) -> None:
        if hasattr(self, "_stream"):
            raise TypeError("a BitGenerator is initialised once, as NumPy keeps its address")
        if isinstance(generator, Share):
            native = _native.Stream.restore(generator.origin)
            share = dataclasses.replace(generator)
            if distance := share.start - int(native.position, 16):
                native.advance(text(distance))
        else:
            streams = streams_of(generator, seed, state, spacing)
            for notice in streams.notices:
                log.info("%s", notice)
            native = _native.Stream(streams, text(stream), optional(substream))
            start, end = (int(bound, 16) for bound in native.extent)
            share = Share(native.save(), start, end)
        super().__init__(share)  # type: ignore[arg-type]  # NumPy takes any ISeedSequence.
        self._stream: _native.Stream = native
        self._share = share
        native.attach(self.capsule)

    def _position(self) -> int:
        return int(self._stream.position, 16)

    def _confined(self) -> _native.Stream:
        """The stream, told of its share. SciPy spawns through the share, so that may have shrunk at any time."""
        self._stream.set_extent(text(self._share.start), text(self._share.own_end))
        return self._stream

    @property
    def position(self) -> int:
        """How many values lie between the start of the stream and the next to be drawn."""
        with self.lock:
            return self._position()

    @property
    def overran(self) -> bool:
        """Whether a draw has read a value of another stream, substream or spawned generator."""
        with self.lock:
            return self._confined().overran

    def advance(self, delta: Number) -> Self:
        """Move by `delta` values, backwards too where the generator can, and return self."""
        with self.lock:
            self._confined().advance(text(delta))
        return self

    def spawn(self, n_children: int) -> list[Self]:
        """Make generators that meet neither this one, nor each other, nor any other stream.

        They lie in the second half of this one's share of its stream. It is a ValueError if a child
        would get fewer than 2^25 values, or if this one has left its first half.
        """
        with self.lock:
            if self._confined().overran or not self._share.start <= self._position() <= self._share.middle:
                raise ValueError("there is no room to spawn: this generator has left its first half")
            shares = self._share.spawn(n_children)
        return [type(self)(share) for share in shares]

    @property
    def state(self) -> dict[str, Any]:
        """All of this generator as plain data, fit for JSON. Assigning it restores that."""
        with self.lock:
            share = self._share
            return {
                "bit_generator": _NAME,
                "version": _VERSION,
                "state": json.loads(self._confined().save()),
                "share": {"start": text(share.start), "end": text(share.end)},
                "children": share.n_children_spawned,
            }

    @state.setter
    def state(self, value: Mapping[str, Any]) -> None:
        share = _share_of(value)
        restored = _native.Stream.restore(share.origin)
        restored.set_extent(text(share.start), text(share.own_end))
        with self.lock:
            self._stream.assign(restored)
            # In place, as NumPy holds it as the seed sequence.
            vars(self._share).update(vars(share))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), self.state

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
        return Share(json.dumps(state["state"]), start, end, children)
    except (KeyError, TypeError, ValueError) as cause:
        message = f"this is not a state of a leapstream.BitGenerator, version {_VERSION}: {cause!r}"
        raise ValueError(message) from cause
