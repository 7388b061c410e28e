"""NumPy's kinds of seed, as seeds that a generator's own rule takes."""

import json
import math
import secrets
from typing import TypeAlias

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from . import _native
from ._options import Number, State, Words, check_name, log, streams_of

Seed: TypeAlias = Words | ISeedSequence

_OFFERS_OF_EACH_SIZE = 4
# Their rule is the SeedSequence itself, with a pool of so many words.
_NUMPYS_OWN = ("numpy", "pcg64", "pcg64dxsm")
_POOL_SIZE = 4


def fresh_seed() -> int:
    """Entropy from the system, too long for any rule, so that it suits every generator."""
    seed = secrets.randbits(128) | 1 << 128
    # As a warning it shows by default: without it the run cannot be repeated.
    log.warning("the seed is %d", seed)
    return seed


def own_seed(generator: str, seed: Seed | None) -> Words | None:
    """The seed itself, or the number that a seed sequence gives this generator.

    Rules take seeds of different sizes, so ever shorter words of the sequence are offered, until one
    draws no notice. A generator that always has notices gets the first word with the fewest.
    """
    if not isinstance(seed, ISeedSequence):
        return seed
    check_name(generator)
    is_numpys_own = generator.strip().lower() in _NUMPYS_OWN
    if is_numpys_own and isinstance(seed, np.random.SeedSequence) and seed.pool_size == _POOL_SIZE:
        return _assembled(seed)
    notice_counts = {}
    for index, word in enumerate(seed.generate_state(64 * _OFFERS_OF_EACH_SIZE, np.uint64)):
        offer = int(word) >> (index // _OFFERS_OF_EACH_SIZE)
        try:
            notices = _native.Streams(generator, str(offer), None).notices
        except ValueError:
            continue
        if not notices:
            return offer
        notice_counts[offer] = len(notices)
    # Where all were refused, the caller hears why from the last.
    return min(notice_counts, key=notice_counts.__getitem__, default=offer)


def _assembled(sequence: np.random.SeedSequence) -> list[int]:
    """The entropy, filled up to the pool, and then the spawn key. As a seed, they make the same sequence."""
    numbers = [int(number) for number in np.asarray(sequence.entropy, dtype=object).ravel()]
    words = sum(max(1, math.ceil(number.bit_length() / 32)) for number in numbers)
    return [*numbers, *[0] * (_POOL_SIZE - words), *sequence.spawn_key]


def seeded_streams(generator: str, seed: Seed | None, state: State | None, spacing: Number | None) -> _native.Streams:
    """As `streams_of`, but entropy that the generator's rule refuses goes through a SeedSequence."""
    try:
        return streams_of(generator, own_seed(generator, seed), state, spacing)
    except ValueError:
        entropy = _entropy(seed)
        if entropy is None:
            raise
    streams = streams_of(generator, own_seed(generator, np.random.SeedSequence(entropy)), state, spacing)
    if len(entropy) > 1 and len(entropy) == _state_length(streams):
        log.warning("the %d numbers of the seed went through a SeedSequence; state= takes raw words", len(entropy))
    return streams


def _entropy(seed: object) -> list[int] | None:
    """The numbers of a seed that NumPy takes, unless it is just one of 64 bits or fewer."""
    items = np.asarray(seed, dtype=object).ravel()
    if not all(isinstance(item, int | np.integer) and item >= 0 for item in items):
        return None
    numbers = [int(item) for item in items]
    return numbers if len(numbers) > 1 or any(number >= 2**64 for number in numbers) else None


def _state_length(streams: _native.Streams) -> int:
    return len(json.loads(_native.Stream(streams, "0", None).save())["start"])
