"""NumPy's kinds of seed, as the streams of any generator."""

import json
import math
import secrets
from typing import TypeAlias

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from . import _native
from ._options import Number, State, Words, check_name, log, streams_of, text

Seed: TypeAlias = Words | ISeedSequence

# More than the 624 words of the twister. A longer state uses them again.
_ENTROPY_WORDS = 640
# Their rule is the SeedSequence itself, with a pool of so many words.
_NUMPYS_OWN = ("numpy", "pcg64", "pcg64dxsm")
_POOL_SIZE = 4


def fresh_seed(level: int) -> int:
    """Entropy from the system, too long for any rule, so that it suits every generator. It is logged at `level`."""
    seed = secrets.randbits(128) | 1 << 128
    log.log(level, "the seed is %d", seed)
    return seed


def streams_of_seed(
    generator: str, seed: Seed | None, state: State | None, spacing: Number | None = None
) -> _native.Streams:
    """As `streams_of`, but a seed sequence fills the whole state, of which a generator's own rule may seed little."""
    if seed is None or type(seed) is int or not isinstance(seed, ISeedSequence):
        return streams_of(generator, seed, state, spacing)
    check_name(generator)
    is_numpys_own = generator.strip().lower() in _NUMPYS_OWN
    if is_numpys_own and isinstance(seed, np.random.SeedSequence) and seed.pool_size == _POOL_SIZE:
        return streams_of(generator, _assembled(seed), state, spacing)
    if state is not None:
        raise ValueError("give a seed or a state, not both")
    streams = _native.Streams.of_entropy(generator, seed.generate_state(_ENTROPY_WORDS, np.uint64).tolist())
    return streams if spacing is None else streams.with_spacing(text(spacing))


def _assembled(sequence: np.random.SeedSequence) -> list[int]:
    """The entropy, filled up to the pool, and then the spawn key. As a seed, they make the same sequence."""
    numbers = [int(number) for number in np.asarray(sequence.entropy, dtype=object).ravel()]
    words = sum(max(1, math.ceil(number.bit_length() / 32)) for number in numbers)
    return [*numbers, *[0] * (_POOL_SIZE - words), *sequence.spawn_key]


def seeded_streams(generator: str, seed: Seed | None, state: State | None, spacing: Number | None) -> _native.Streams:
    """As `streams_of_seed`, but entropy that the generator's rule refuses goes through a SeedSequence."""
    try:
        return streams_of_seed(generator, seed, state, spacing)
    except ValueError:
        entropy = _entropy(seed)
        if entropy is None:
            raise
    streams = streams_of_seed(generator, np.random.SeedSequence(entropy), state, spacing)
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
    return len(json.loads(_native.Stream(streams, None, None).save())["start"])
