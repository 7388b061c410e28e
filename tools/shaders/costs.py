"""Makes the table of tools/shader-costs."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

# Each request, and the most instructions that its native shader may spend on a word.
BOUNDS: dict[str, float | None] = {
    "vax": None,
    "minstd --emit scaled": 16,
    "minstd --emit packed": 24,
    "minstd --emit f53": None,
    "lc53 --emit scaled": None,
    "mmix --emit raw": None,
    "wichmann-hill --emit scaled": None,
    "pcg32": None,
    "pcg64 --emit raw": None,
    "pcg64dxsm --emit raw": None,
    "splitmix64 --emit raw": None,
    "philox4x32": 32,
    "philox4x32 --emit f64": None,
    "philox4x32 --dist normal:type=f32": 70,
    "mrg32k3a --emit scaled": 70,
    "mrg32k3a --emit scaled --streams 4096 --layout interleaved": 60,
    "mrg32k3a --emit f64": None,
    "mrg31k3p --emit scaled": None,
    "extended-congruential --emit scaled": None,
    "eicg --emit scaled": None,
    "eicg61 --emit raw": None,
    "hellekalek1995 --emit scaled": None,
    "xorshift32": None,
    "xorshift64 --emit raw": None,
    "xorshift128": None,
    "xorwow": None,
    "taus88": None,
    "lfsr113": None,
    "xoshiro256pp --emit raw": None,
    "xoshiro256ss --emit raw": None,
}
# The driver then compiles for an RDNA 2 card that is not there.
RADEON = {"VK_ICD_FILENAMES": "/usr/share/vulkan/icd.d/radeon_icd.x86_64.json", "RADV_FORCE_FAMILY": "navi21"}
VECTOR = re.compile(r"v_|ds_|buffer_|global_")
STORE = re.compile(r"(?:buffer|global)_store_dword(?:x(\d))?")


@dataclass
class Loop:
    """The vector instructions and stored words of a loop, without those of the loops inside it."""

    instructions: int = 0
    words: int = 0
    inner: list["Loop"] = field(default_factory=list)

    def per_word(self, batch_trips: int | None) -> float | None:
        """Of the last loop that stores, unless it has loops inside, whose trips the code does not tell."""
        steady = [loop for loop in self.inner if loop.stores()][-1]
        if not steady.words:
            return steady.per_word(batch_trips)
        if steady.inner:
            return None
        if batch_trips is None:
            return steady.instructions / steady.words
        # Each loop beside it runs once for every trip, but for the inversion, which has a loop inside.
        each_trip = sum(loop.instructions for loop in self.inner if not loop.inner)
        return (each_trip + self.instructions / batch_trips) / steady.words

    def stores(self) -> bool:
        return self.words > 0 or any(loop.stores() for loop in self.inner)


def loops_of(assembly: str) -> Loop:
    lines = [line.strip() for line in assembly.splitlines()]
    starts = {line.removesuffix(":"): place for place, line in enumerate(lines) if line.endswith(":")}
    # A loop runs from a label to the last branch back to it.
    last_of_first = {}
    for place, line in enumerate(lines):
        if line.startswith(("s_branch", "s_cbranch")) and starts.get(line.split()[1], place) < place:
            last_of_first[starts[line.split()[1]]] = place
    whole = Loop()
    open_loops = [(whole, len(lines))]
    for place, line in enumerate(lines):
        while place > open_loops[-1][1]:
            open_loops.pop()
        if place in last_of_first:
            open_loops[-1][0].inner.append(Loop())
            open_loops.append((open_loops[-1][0].inner[-1], last_of_first[place]))
        loop = open_loops[-1][0]
        loop.instructions += bool(VECTOR.match(line))
        if store := STORE.match(line):
            loop.words += int(store[1] or 1)
    return whole


@dataclass(frozen=True)
class Code:
    per_word: float | None
    registers: int
    spilled_bytes: int

    def __str__(self) -> str:
        return "" if self.per_word is None else f"{self.per_word:.0f}"


def code_of(shader: Path, batch_trips: int | None, is_written_out: bool) -> Code:
    command = [shader.with_name("disassemble"), shader]
    assembly = subprocess.run(command, env=os.environ | RADEON, stdout=subprocess.PIPE, text=True, check=True).stdout
    shader.with_suffix(".s").write_text(assembly)
    statistics = {name: int(number) for name, number in re.findall(r"^(.+) = (\d+)$", assembly, re.MULTILINE)}
    per_word = loops_of(assembly).per_word(batch_trips) if is_written_out else None
    return Code(per_word, statistics["Pre-Sched VGPRs"], statistics["Scratch size"])


def main() -> None:
    folder = Path(sys.argv[1])
    requests = sys.argv[2:] or list(BOUNDS)
    (folder / "requests.txt").write_text("\n".join(requests))
    step = "cargo test --quiet --locked --release --lib -- --ignored --exact engine::gpu::tests::costs::write_out"
    subprocess.run(step.split(), env=os.environ | {"SHADER_FOLDER": str(folder)}, stdout=sys.stderr, check=True)

    print("| Request | Native | Portable | Registers | Host's µs a chunk |\n|---|--:|--:|--:|--:|")
    faults = []
    for number, row in enumerate(json.loads((folder / "index.json").read_text())):
        request = requests[number]
        native, portable = (
            code_of(folder / f"{number}-{way}.spv", row["batch_trips"], row["written_out"][way])
            for way in ("native", "portable")
        )
        print(f"| `{request}` | {native} | {portable} | {native.registers} | {row['chunk_microseconds']:.0f} |")
        if native.spilled_bytes or portable.spilled_bytes:
            faults.append(f"{request} spills registers")
        if (bound := BOUNDS.get(request)) and (native.per_word is None or native.per_word > bound):
            faults.append(f"{request} takes more than {bound} instructions a word")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
