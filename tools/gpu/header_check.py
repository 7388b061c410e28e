"""Runs every draw of leapstream_kernel.h under other makers' compilers, and compares the numbers with the program's.

header_check.py PROGRAM COMPILER..

gcc, g++, clang, clang++, opencl and cuda run the draws; the last needs a card. nvrtc and hip only compile them.
"""

import subprocess
import sys
import tempfile
from array import array
from collections.abc import Callable, Iterator
from ctypes import c_size_t, c_uint64, create_string_buffer
from pathlib import Path

from cuda_calls import HEADER_FOLDER, Card, compiled

SOURCES = Path(__file__).with_name("header")
# As in draws.h.
COUNT, ROWS = 4096, 14
BYTES = 8 * COUNT * ROWS
# A seed, a stream and a position. The second crosses 2^32 and 2^34, and the third has every top bit.
PLACES = [(0, 0, 0), (42, 2**32 + 7, 2**34 - 1001), (2**64 - 1, 2**64 - 1, 2**64 - 1 - COUNT)]
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror", f"-I{HEADER_FOLDER}"]
OPTIMISATIONS = [["-O0"], ["-O3", "-march=native", "-ffast-math", "-ffp-contract=fast"]]

Place = tuple[int, int, int]
Draws = Callable[[Place], bytes]


def output(*command: object) -> bytes:
    return subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, check=True).stdout


def check_rows(program: str, place: Place, made: bytes, folder: Path, maker: str) -> None:
    seed, stream, skip = place
    found = array("d", made)
    rows = [found[row * COUNT : (row + 1) * COUNT].tolist() for row in range(ROWS)]
    far_words = array("I", map(int, rows[11]))
    (folder / "far.bin").write_bytes(far_words)

    def items(code: str, generator: str, options: str) -> list[float]:
        return list(array(code, output(program, "generate", "-q", generator, "--count", COUNT, *options.split())))

    philox = f"--seed {seed} --stream {stream} --allow-overlap --skip"
    mrg32k3a = f"--seed {seed} --stream {stream >> 1} --substream {skip >> 14} --skip {skip}"
    recording = f"file:{folder / 'far.bin'},from=binary"
    doubles = items("d", "mrg32k3a", f"{mrg32k3a} --emit f64")
    expected = [
        items("I", "philox", f"{philox} {skip}"),
        items("I", "philox", f"{philox} {skip}"),
        items("f", "philox", f"{philox} {skip} --emit f32"),
        items("d", "philox", f"{philox} {skip} --emit f64"),
        items("d", "philox", f"{philox} {2 * skip} --emit f53"),
        items("I", "mrg32k3a", f"{mrg32k3a} --emit raw"),
        items("I", "mrg32k3a", f"{mrg32k3a} --emit scaled"),
        items("f", "mrg32k3a", f"{mrg32k3a} --emit f32"),
        doubles,
        [double - 0.5 for double in doubles],
        items("I", "mrg32k3a", "--emit raw"),
        rows[11],
        items("f", recording, "--dist normal:type=f32"),
        items("f", recording, "--dist exponential:type=f32"),
    ]
    if wrong := [row for row in range(ROWS) if rows[row] != expected[row]]:
        sys.exit(f"{maker}: the rows {wrong} of draws.h are not the program's, at {place}")


def on_cpu(compiler: str, folder: Path) -> Iterator[Draws]:
    language = ["-x", "c++", "-std=c++11"] if "++" in compiler else ["-std=c99"]
    for flags in OPTIMISATIONS:
        output(compiler, *language, *STRICT, *flags, SOURCES / "on_cpu.c", "-o", folder / "draws")
        yield lambda place: output(folder / "draws", BYTES, *place)


def on_opencl(folder: Path) -> Iterator[Draws]:
    output("cc", *STRICT, SOURCES / "on_opencl.c", "-lOpenCL", "-o", folder / "draws")
    options = f"-I {HEADER_FOLDER} -I {SOURCES} -cl-fast-relaxed-math -Werror"
    yield lambda place: output(folder / "draws", options, BYTES, *place)


def on_cuda() -> Iterator[Draws]:
    card = Card()
    module, out = card.module(SOURCES / "on_card.cu"), card.memory(BYTES)

    def draws(place: Place) -> bytes:
        card.kernel(module, "draws", 1, 1, *map(c_uint64, place), out)()
        rows = create_string_buffer(BYTES)
        card.call("cuMemcpyDtoH_v2", rows, out, c_size_t(BYTES))
        return rows.raw

    yield draws


def check(program: str, compiler: str, folder: Path) -> str:
    if compiler == "nvrtc":
        if b".text.draws\0" not in compiled(SOURCES / "on_card.cu", 90):
            sys.exit("NVRTC left out the kernel")
        return "NVRTC compiles the header for sm_90"
    if compiler == "hip":
        target = ["--offload-arch=gfx90a", "--cuda-device-only", "-nogpuinc", "-nogpulib", "-O2", "-S"]
        output("clang++", "-x", "hip", *target, *STRICT, SOURCES / "on_card.cu", "-o", folder / "draws.s")
        return "clang compiles the header as HIP for gfx90a"
    builds = (
        on_cuda() if compiler == "cuda" else on_opencl(folder) if compiler == "opencl" else on_cpu(compiler, folder)
    )
    for draws in builds:
        for place in PLACES:
            check_rows(program, place, draws(place), folder, compiler)
    return f"under {compiler}, the header gives the program's numbers"


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for compiler in sys.argv[2:]:
            print(check(sys.argv[1], compiler, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
