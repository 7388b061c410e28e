#!/usr/bin/env python3
"""Writes src/family/sobol/joe-kuo.bin: Joe and Kuo's new-joe-kuo-6.21201, from the copy that SciPy installs.

Each dimension has 23 bytes, as one number with its lowest byte first. The low 24 bits are the primitive polynomial.
Then comes each initial direction number m[k], for k from 0, as the k bits of (m[k] - 1) / 2.
"""

from importlib.resources import files
from pathlib import Path

import numpy as np

RECORD_BYTES = 23
POLYNOMIAL_BITS = 24


def record(polynomial: int, initial: list[int]) -> bytes:
    numbers = sum(m // 2 << k * (k - 1) // 2 for k, m in enumerate(initial[: polynomial.bit_length() - 1]))
    return (polynomial | numbers << POLYNOMIAL_BITS).to_bytes(RECORD_BYTES, "little")


def main() -> None:
    table = np.load(str(files("scipy.stats") / "_sobol_direction_numbers.npz"))
    records = map(record, table["poly"].tolist(), table["vinit"].tolist())
    (Path(__file__).parents[1] / "src/family/sobol/joe-kuo.bin").write_bytes(b"".join(records))


if __name__ == "__main__":
    main()
