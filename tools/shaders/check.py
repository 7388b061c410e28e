"""Runs the checks of tools/check-shaders on the shaders that are written out in a folder."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

# For the start of a preset or of a small MRG.
LONGEST_START = 10.0
# The other checks have the costliest shaders that parameters can ask for, and two of them also compute.
LONGEST_OTHER = 20.0

ALL_ON_DEVICE = {"LEAPSTREAM_TUNING": "doubles=device"}
SWIFTSHADER = {"VK_ICD_FILENAMES": "/usr/lib/chromium/vk_swiftshader_icd.json"}
# Wine has a compiler of its own under the name of FXC.
MICROSOFT = {"WINEDLLOVERRIDES": "d3dcompiler_47=n"}
VALIDATION = {
    "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
    "VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
    "VK_LOADER_DEBUG": "layer",
    "MESA_SHADER_CACHE_DISABLE": "true",
}

Timed = Iterator[tuple[str, float]]


@dataclass(frozen=True)
class Case:
    """A request, and the stems of the files of its shaders that no earlier request has."""

    request: str
    native: bool
    stems: list[str]

    def __str__(self) -> str:
        return f"{'native  ' if self.native else 'portable'} {self.request}"


def run(command: list[str], environment: dict[str, str], folder: Path) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(
        command, env=os.environ | environment, cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done


class Checks:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.cases = [Case(**case) for case in json.loads((folder / "sources/index.json").read_text())]
        self.portable = [case for case in self.cases if not case.native]

    def against_cpu(self, request: str, environment: dict[str, str]) -> tuple[float, str]:
        """The seconds of the whole run on the GPU, and all that it printed."""
        generate = ["leapstream", "generate", *request.split()]
        start = time.monotonic()
        done = run([*generate, "--backend", "gpu", "-o", "gpu.bin"], environment | ALL_ON_DEVICE, self.folder)
        seconds = time.monotonic() - start
        run([*generate, "-o", "cpu.bin"], {}, self.folder)
        if (self.folder / "gpu.bin").read_bytes() != (self.folder / "cpu.bin").read_bytes():
            sys.exit(f"{request}: the GPU's bytes are not the CPU's")
        return seconds, done.stdout + done.stderr

    def validation(self) -> Timed:
        for case in self.cases:
            integers = {"LEAPSTREAM_SHADERS": "native" if case.native else "portable"}
            seconds, said = self.against_cpu(case.request, VALIDATION | integers)
            if 'Insert instance layer "VK_LAYER_KHRONOS_validation"' not in said:
                sys.exit(f"the validation layer was not loaded:\n{said}")
            if "Validation Error" in said or "Validation Warning" in said:
                sys.exit(f"{case}:\n{said}")
            yield str(case), seconds

    def on_swiftshader(self, request: str) -> float:
        seconds, said = self.against_cpu(request, SWIFTSHADER)
        if "SwiftShader" not in said:
            sys.exit(f"another adapter ran {request}:\n{said}")
        return seconds

    def swiftshader(self) -> Timed:
        """It has no 64-bit integers."""
        for case in self.portable:
            yield str(case), self.on_swiftshader(case.request)

    def starts(self) -> Timed:
        """Every preset, and MRGs up to order 8, on SwiftShader."""
        rows = json.loads(run(["leapstream", "list", "--json"], {}, self.folder).stdout)["generators"]
        names = [row["example"] for row in rows if "gpu" in row["backends"]]
        for order in range(1, 9):
            taps = "/".join(str(1_000_003 * tap + 7) for tap in range(1, order + 1))
            names += [f"mrg:m=2^31-1,a={taps}", f"mrg:m=2^63-25,a={taps}", f"cmrg:m=2^31-1/2^31-19,a={taps},b={taps}"]
        for name in names:
            yield name, self.on_swiftshader(f"{name} --count 1000 --allow-overlap")

    def compiled(self, cases: list[Case], command: list[str], extension: str, environment: dict[str, str]) -> Timed:
        for case in cases:
            for stem in case.stems:
                done = run([*command, f"sources/{stem}.{extension}"], environment, self.folder)
                yield f"{case} ({stem})", float(done.stdout)

    def fxc(self) -> Timed:
        """It has no 64-bit integers."""
        return self.compiled(self.portable, ["wine", "hlsl.exe", "fxc"], "hlsl", MICROSOFT)

    def dxc(self) -> Timed:
        return self.compiled(self.cases, ["wine", "hlsl.exe", "dxc"], "hlsl", MICROSOFT)

    def dawn(self) -> Timed:
        """64-bit integers are wgpu's addition to WGSL. Dawn refuses lavapipe."""
        return self.compiled(self.portable, ["node", "dawn.mjs"], "wgsl", SWIFTSHADER)


def main() -> None:
    checks = Checks(Path(sys.argv[1]))
    all_checks = [checks.validation, checks.swiftshader, checks.starts, checks.fxc, checks.dxc, checks.dawn]
    by_name: dict[str, Callable[[], Timed]] = {check.__name__: check for check in all_checks}
    summary = []
    too_slow = []
    for name in sys.argv[2:] or by_name:
        times = []
        for what, seconds in by_name[name]():
            print(f"{name:12}{seconds:6.1f} s  {what}", flush=True)
            times.append(seconds)
        times.sort()
        summary.append(
            f"{name}: {len(times)} shaders, median {times[len(times) // 2]:.1f} s, longest {times[-1]:.1f} s"
        )
        limit = LONGEST_START if name == "starts" else LONGEST_OTHER
        if times[-1] > limit:
            too_slow.append(f"{name}: a shader took over {limit:.0f} s")
    print("\n".join(summary))
    if too_slow:
        sys.exit("\n".join(too_slow))


if __name__ == "__main__":
    main()
