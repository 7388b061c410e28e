"""Compares every shader's output with the CPU's, and prints a table of a card's rates. It goes on after a row fails,
and then ends with status 1."""

import argparse
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import cuda_rates
import exactness
import header_check
from program import Failure, Program, output_of

# What `bench` and `generate` take for each row.
OURS = [
    "minstd --emit scaled",
    "minstd --emit packed",
    "philox4x32",
    "philox4x32 --dist normal:type=f32",
    "mrg32k3a --emit scaled",
    "mrg32k3a --emit scaled --streams 4096",
    "mrg32k3a --emit f64",
    "mrg32k3a --dist normal:type=f32",
    "xorwow",
    "xorwow --dist normal:type=f32",
    "xoshiro256pp --emit raw",
    "pcg64 --emit raw",
    "eicg --emit scaled",
]
CUDA_LABELS = {name: f"cuRAND's {name}" for name in cuda_rates.GENERATORS} | {
    name: f"`{preset}` by our header" for name, preset in cuda_rates.OURS.items()
}
QUICK_ROWS = "^minstd --emit packed|--streams"
HEAD = "| GB/s | On the device | Read back | Into a file | Host's µs for 256 MiB |\n|---|--:|--:|--:|--:|"
# The lines of a page between which `--write` puts the report.
MARKS = re.compile(r"(?<=<!-- compare-gpu -->\n).*?(?=<!-- end -->)", re.DOTALL)


@dataclass
class Rates:
    """Bytes a second."""

    on_device: float | None = None
    read_back: float | None = None
    into_file: float | None = None
    host: float | None = None

    def cells(self) -> list[str]:
        rates = [self.on_device, self.read_back, self.into_file]
        host = None if self.host is None else (256 << 20) / self.host * 1e6
        return [*(figure(rate and rate / 1e9) for rate in rates), figure(host)]


def figure(number: float | None) -> str:
    return "" if number is None else f"{number:.0f}" if number >= 100 else f"{number:.3g}"


class Comparison:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.program = Program(options.program, options.device)
        self.size: int = (options.mebibytes or (4 if options.quick else 2048)) << 20
        self.lines: list[str] = []
        self.failures: list[str] = []
        self.fastest_constant = Rates()

    def say(self, text: str) -> None:
        print(text, flush=True)
        self.lines.append(text)

    def fail(self, line: str) -> None:
        print(f"FAILED: {line}", file=sys.stderr, flush=True)
        self.failures.append(line)

    def row(self, label: str, measure: Callable[[], Rates]) -> None:
        try:
            cells = measure().cells()
        except Failure as failure:
            self.fail(f"{label}: {failure}")
            cells = ["failed", "", "", ""]
        self.say(f"| {label} | {' | '.join(cells)} |")

    def ours(self, request: str, tuning: str, with_file: bool) -> Rates:
        environment = {"LEAPSTREAM_TUNING": tuning}
        effort = ["--repeats", "1", "--time", "1"] if self.options.quick else ["--repeats", "3", "--time", "100"]
        kept, read = self.program.bench([*request.split(), "--size", str(self.size), *effort], environment)["rows"]
        constant = self.fastest_constant
        # A row whose repeats never agreed has no figures, and one that passed its limit has no share of it.
        if kept["share_of_limit"]:
            constant.on_device = max(constant.on_device or 0, kept["bytes_per_second"] / kept["share_of_limit"])
        if read["share_of_limit"]:
            constant.read_back = max(constant.read_back or 0, read["bytes_per_second"] / read["share_of_limit"])
        into_file = self.into_file(request, environment) if with_file else None
        return Rates(kept["bytes_per_second"], read["bytes_per_second"], into_file, kept["host_bytes_per_second"])

    def into_file(self, request: str, environment: dict[str, str]) -> float:
        """A whole run of the program, with its start, as far as the page cache."""
        with tempfile.TemporaryDirectory(dir=self.options.dir) as folder:
            generate = ["generate", *request.split(), "--layout", "interleaved", "--allow-overlap"]
            start = time.monotonic()
            self.program.run([*generate, "--size", str(self.size), "-o", f"{folder}/out.bin"], environment)
            return self.size / (time.monotonic() - start)

    def our_rows(self) -> Iterator[tuple[str, Callable[[], Rates]]]:
        only = self.options.only or (QUICK_ROWS if self.options.quick else "")
        for request in filter(partial(re.search, only), OURS):
            yield f"`{request}`", partial(self.ours, request, "", True)
            for tuning in self.options.tuning:
                yield f"`{request}` with `{tuning}`", partial(self.ours, request, tuning, False)
        yield "a shader that stores a constant", lambda: self.fastest_constant

    def on_cuda(self, *arguments: str) -> float:
        """Each figure has a process of its own, since CUDA does not recover from a fault."""
        return float(output_of([sys.executable, cuda_rates.__file__, *arguments, str(self.size)], {}))

    def cuda_rows(self) -> Iterator[tuple[str, Callable[[], Rates]]]:
        def of_kernels(name: str, kind: str) -> Rates:
            return Rates(self.on_cuda(kind, name))

        yield "CUDA's fill, and its copy to pinned memory", lambda: Rates(self.on_cuda("fill"), self.on_cuda("copy"))
        for name, label in CUDA_LABELS.items():
            for kind in cuda_rates.KINDS:
                yield f"{label}, {kind}", partial(of_kernels, name, kind)

    def header_on_cuda(self) -> None:
        try:
            output_of([sys.executable, header_check.__file__, self.options.program, "cuda"], {})
            self.say("In a CUDA kernel, `leapstream_kernel.h` gives the program's numbers.")
        except Failure as failure:
            self.fail(f"leapstream_kernel.h in a CUDA kernel: {failure}")

    def openings(self) -> None:
        times = []
        for name, label in CUDA_LABELS.items():
            try:
                times.append(f"{figure(self.on_cuda('open', name) * 1e3)} ms for {label}")
            except Failure as failure:
                self.fail(f"opening streams of {label}: {failure}")
                times.append(f"an unknown time for {label}")
        self.say(f"\nTo open 2^18 streams takes {', '.join(times)}.")

    def heading(self) -> bool:
        """Names the hardware, and says whether the adapter is software."""
        machine = self.program.bench(["vax", "--size", "1MiB", "--repeats", "1", "--time", "1"], {})["machine"]
        adapter = machine["adapters"][0]
        remark = ", a software adapter" if adapter["software"] else ""
        self.say(
            f"{adapter['name']}{remark}, on {adapter['api']} ({adapter['driver']}), "
            f"with {machine['threads']} threads of {machine['cpu']}. Each rate is of {self.size >> 20} MiB."
        )
        return bool(adapter["software"])

    def run(self) -> None:
        is_software = self.heading()
        if not self.options.rates_only:
            summary, failures = exactness.compare(self.program, self.size, self.options.quick)
            for failure in failures:
                self.fail(failure)
            self.say(summary)
        absence = "the adapter is software" if is_software else cuda_rates.absence()
        self.say(f"\n{HEAD}")
        for label, measure in [*self.our_rows(), *([] if absence else self.cuda_rows())]:
            self.row(label, measure)
        if absence:
            self.say(f"\ncuRAND was not measured: {absence}.")
        else:
            self.openings()
            self.header_on_cuda()


def parsed_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/compare-gpu", description=__doc__)
    add = parser.add_argument
    add("program", help="the path of a leapstream, best built with --release")
    add("--device", default="0", help="as `leapstream devices` lists it; CUDA_VISIBLE_DEVICES picks CUDA's")
    add("--tuning", action="append", default=[], help="measure with this LEAPSTREAM_TUNING too; may be repeated")
    add("--only", metavar="REGEX", help="measure only those of our rows that match")
    add("--rates-only", action="store_true", help="leave out the comparison with the CPU")
    add("--mebibytes", type=int, help="of each measurement [default: 2048]")
    add("--dir", help="the folder for files [default: the temporary one]")
    add("--quick", action="store_true", help="a few small runs, to test this tool")
    add("--write", metavar="PAGE", type=Path, help="put the report into this page, such as docs/gpu.md")
    options = parser.parse_args()
    if options.write and not (options.write.is_file() and MARKS.search(options.write.read_text(encoding="utf-8"))):
        parser.error(f"{options.write} has no lines <!-- compare-gpu --> and <!-- end -->")
    return options


def main() -> None:
    options = parsed_options()
    comparison = Comparison(options)
    try:
        comparison.run()
    except (Failure, OSError) as failure:
        sys.exit(f"{options.program} does not run on adapter {options.device}: {failure}")
    if options.write:
        report = "\n".join(["", *comparison.lines, "", ""])
        page = options.write.read_text(encoding="utf-8")
        options.write.write_text(MARKS.sub(lambda _: report, page), encoding="utf-8")
    if comparison.failures:
        sys.exit(f"{len(comparison.failures)} failed:\n" + "\n".join(comparison.failures))


if __name__ == "__main__":
    main()
