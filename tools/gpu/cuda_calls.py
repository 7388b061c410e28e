"""CUDA's driver, NVRTC and cuRAND through ctypes. The last two come from a toolkit, or from the packages that PyTorch
and CuPy install."""

import ctypes
import os
import shutil
import sys
import time
from collections.abc import Callable, Collection
from ctypes import byref, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from functools import cache
from pathlib import Path

HEADER_FOLDER = Path(__file__).resolve().parents[2] / "include"
# The attributes of a device, in cuda.h.
COMPUTE_CAPABILITY = (75, 76)
WARM_UP_SECONDS = 0.2
TIMED_SECONDS = 0.3
CALLS_BETWEEN_WAITS = 8
# cuRAND includes two headers that PyTorch does not install. NVRTC has the macros of the first built in.
STAND_INS = {
    "nv/target": "",
    "cuda/std/type_traits": """#pragma once
        namespace cuda::std {
        template <bool, class = void> struct enable_if {};
        template <class T> struct enable_if<true, T> { using type = T; };
        template <class, class> struct is_same { static constexpr bool value = false; };
        template <class T> struct is_same<T, T> { static constexpr bool value = true; };
        }""",
}


class Missing(Exception):
    """A part of CUDA is not installed."""


def roots() -> list[Path]:
    packages = [folder for entry in sys.path for folder in sorted(Path(entry).glob("nvidia/*"))]
    nvcc = shutil.which("nvcc")
    toolkits = [os.environ.get("CUDA_HOME"), nvcc and Path(nvcc).resolve().parents[1], "/usr/local/cuda"]
    return [*packages, *(Path(toolkit) for toolkit in toolkits if toolkit)]


def find(pattern: str) -> Path:
    for root in roots():
        if found := sorted(root.glob(pattern)):
            return found[0]
    raise Missing(f"no toolkit or Python package has {pattern}")


class Library:
    """Each of its functions returns 0, or the number of an error."""

    def __init__(self, path: str | Path) -> None:
        try:
            self.functions = ctypes.CDLL(str(path))
        except OSError as error:
            raise Missing(str(error)) from None

    def __call__(self, name: str, *arguments: object) -> None:
        if status := self.functions[name](*arguments):
            raise RuntimeError(f"{name} returned {status}")


@cache
def nvrtc() -> Library:
    path = find("lib*/libnvrtc.so.*")
    # NVRTC opens this by its bare name, which the loader finds only if it is open already.
    Library(min(path.parent.glob("libnvrtc-builtins.so.*")))
    return Library(path)


def curand() -> Library:
    return Library(find("lib*/libcurand.so.*"))


def strings(texts: Collection[str]) -> ctypes.Array[c_char_p]:
    return (c_char_p * len(texts))(*map(os.fsencode, texts))


def compiled(source: Path, architecture: int) -> bytes:
    """The machine code for such a card, which need not be there."""
    program, size = c_void_p(), c_size_t()
    headers = len(STAND_INS), strings(STAND_INS.values()), strings(STAND_INS)
    nvrtc()("nvrtcCreateProgram", byref(program), source.read_bytes(), source.name.encode(), *headers)
    folders = [find("include/curand_kernel.h").parent, HEADER_FOLDER, source.parent]
    options = [f"--gpu-architecture=sm_{architecture}", *(f"--include-path={folder}" for folder in folders)]
    try:
        nvrtc()("nvrtcCompileProgram", program, len(options), strings(options))
    except RuntimeError as error:
        nvrtc()("nvrtcGetProgramLogSize", program, byref(size))
        log = ctypes.create_string_buffer(size.value)
        nvrtc()("nvrtcGetProgramLog", program, log)
        raise RuntimeError(f"{error}:\n{log.value.decode()}") from None
    nvrtc()("nvrtcGetCUBINSize", program, byref(size))
    code = ctypes.create_string_buffer(size.value)
    nvrtc()("nvrtcGetCUBIN", program, code)
    return code.raw


def driver() -> Library:
    return Library("libcuda.so.1")


class Card:
    """CUDA's first device, in the context that cuRAND's library uses too. The end of the process frees all."""

    def __init__(self) -> None:
        self.call = driver()
        self.device, context = c_int(), c_void_p()
        self.call("cuInit", 0)
        self.call("cuDeviceGet", byref(self.device), 0)
        self.call("cuDevicePrimaryCtxRetain", byref(context), self.device)
        self.call("cuCtxSetCurrent", context)

    def memory(self, size: int) -> c_uint64:
        address = c_uint64()
        self.call("cuMemAlloc_v2", byref(address), c_size_t(size))
        return address

    def module(self, source: Path) -> c_void_p:
        major, minor, module = c_int(), c_int(), c_void_p()
        for number, attribute in zip((major, minor), COMPUTE_CAPABILITY, strict=True):
            self.call("cuDeviceGetAttribute", byref(number), attribute, self.device)
        self.call("cuModuleLoadData", byref(module), compiled(source, 10 * major.value + minor.value))
        return module

    def kernel(self, module: c_void_p, name: str, blocks: int, threads: int, *values: c_uint64) -> Callable[[], None]:
        """A call that launches it."""
        function = c_void_p()
        self.call("cuModuleGetFunction", byref(function), module, name.encode())

        def launch() -> None:
            pointers = (c_void_p * len(values))(*map(ctypes.addressof, values))
            self.call("cuLaunchKernel", function, blocks, 1, 1, threads, 1, 1, 0, None, pointers, None)

        return launch

    def seconds(self, work: Callable[[], None]) -> float:
        """The mean time of `work`, once the card's clock has risen."""

        def mean_over(least: float) -> float:
            calls, start = 0, time.perf_counter()
            while time.perf_counter() - start < least:
                for _ in range(CALLS_BETWEEN_WAITS):
                    work()
                self.call("cuCtxSynchronize")
                calls += CALLS_BETWEEN_WAITS
            return (time.perf_counter() - start) / calls

        mean_over(WARM_UP_SECONDS)
        return mean_over(TIMED_SECONDS)
