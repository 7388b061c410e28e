"""Prints one figure of CUDA's for tools/compare-gpu.

cuda_rates.py fill|copy BYTES                 bytes a second
cuda_rates.py words|normals GENERATOR BYTES   the same, by our header, or the faster of cuRAND's library and device API
cuda_rates.py open GENERATOR BYTES            seconds
cuda_rates.py compile                         builds the kernels for an H100, which need not be there
"""

import sys
from collections.abc import Callable
from ctypes import byref, c_float, c_size_t, c_uint64, c_void_p
from pathlib import Path

from cuda_calls import Card, Missing, compiled, curand, driver, nvrtc

KERNELS = Path(__file__).with_name("curand.cu")
# With their numbers in curand.h.
GENERATORS = {"Philox": 161, "MRG32k3a": 121, "XORWOW": 101}
# Those of leapstream_kernel.h, by their names in curand.cu.
OURS = {"OurPhilox": "philox", "OurMRG32k3a": "mrg32k3a"}
KINDS = ["words", "normals"]
# CURAND_ORDERING_PSEUDO_DYNAMIC lets the library fit its threads to the card.
DYNAMIC_ORDERING = 104
STREAMS = 1 << 18
BLOCK = 256
# No generator's state is larger, as curand.cu asserts.
STATE_BYTES = 128


def absence() -> str | None:
    """Why CUDA cannot be measured here."""
    try:
        for part in (driver, nvrtc, curand):
            part()
    except Missing as missing:
        return str(missing)
    return None


def fill(card: Card, size: int) -> float:
    out = card.memory(size)
    return size / card.seconds(lambda: card.call("cuMemsetD32_v2", out, 0x01020304, c_size_t(size // 4)))


def copy(card: Card, size: int) -> float:
    source, pinned = card.memory(size), c_void_p()
    card.call("cuMemAllocHost_v2", byref(pinned), c_size_t(size))
    return size / card.seconds(lambda: card.call("cuMemcpyDtoH_v2", pinned, source, c_size_t(size)))


def by_library(name: str, kind: str, out: c_uint64, size: int) -> Callable[[], None]:
    call, generator, count = curand(), c_void_p(), c_size_t(size // 4)
    call("curandCreateGenerator", byref(generator), GENERATORS[name])
    call("curandSetGeneratorOrdering", generator, DYNAMIC_ORDERING)
    if kind == "words":
        return lambda: call("curandGenerate", generator, out, count)
    return lambda: call("curandGenerateNormal", generator, out, count, c_float(0), c_float(1))


def of_kernels(card: Card, name: str, kind: str, size: int) -> float:
    module, states = card.module(KERNELS), card.memory(STREAMS * STATE_BYTES)
    open_streams = card.kernel(module, f"open_{name}", STREAMS // BLOCK, BLOCK, states)
    if kind == "open":
        return card.seconds(open_streams)
    open_streams()
    out = card.memory(size)
    by_kernel = card.kernel(module, f"{kind}_{name}", STREAMS // BLOCK, BLOCK, states, out, c_uint64(size // 16))
    if name in OURS:
        return size / card.seconds(by_kernel)
    return size / min(card.seconds(by_kernel), card.seconds(by_library(name, kind, out, size)))


def check_kernels() -> str:
    code = compiled(KERNELS, 90)
    names = [f"{kind}_{name}" for kind in ["open", *KINDS] for name in [*GENERATORS, *OURS]]
    if lacking := [name for name in names if f".text.{name}\0".encode() not in code]:
        sys.exit(f"{KERNELS.name} lacks {', '.join(lacking)}")
    return f"NVRTC built {len(names)} kernels for sm_90"


def main() -> None:
    match sys.argv[1:]:
        case ["compile"]:
            print(check_kernels())
        case ["fill", size]:
            print(fill(Card(), int(size)))
        case ["copy", size]:
            print(copy(Card(), int(size)))
        case [kind, name, size]:
            print(of_kernels(Card(), name, kind, int(size)))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
