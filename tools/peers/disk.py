"""Files larger than memory, beside fio. tools/compare-disk starts it."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

GIB = 1 << 30
SIZE = -(-2 * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") // GIB) * GIB
FIO = f"fio --name=big --filename=big --size={SIZE} --direct=1 --ioengine=libaio --bs=1M --iodepth=32"
# Each side reads what it has just written.
COMMANDS = {
    "fio writes": f"{FIO} --rw=write --end_fsync=1",
    "we write": f"leapstream generate philox --size {SIZE} --manifest --sync --quiet -o big",
    "fio reads": f"{FIO} --rw=read",
    "we verify": "leapstream verify big",
}


def run(command: str, folder: Path) -> str:
    return subprocess.run(command.split(), cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def rate(name: str, folder: Path) -> float:
    start = time.perf_counter()
    run(COMMANDS[name], folder)
    measured = SIZE / (time.perf_counter() - start) / 1e9
    print(f"{name}: {measured:.3f} GB/s", file=sys.stderr, flush=True)
    return measured


def main(parent: str, rounds: str) -> None:
    best = dict.fromkeys(COMMANDS, 0.0)
    cached = 0
    with tempfile.TemporaryDirectory(dir=parent) as name:
        folder = Path(name)
        for _ in range(int(rounds)):
            for side in (["fio writes", "fio reads"], ["we write", "we verify"]):
                for step in side:
                    best[step] = max(best[step], rate(step, folder))
                    cached = max(cached, int(run("fincore --bytes --noheadings --output RES big", folder)))
                (folder / "big").unlink()
                os.sync()
    print(f"| Work on {SIZE // GIB} GiB | GB/s | `fio` | Ratio |\n|---|--:|--:|--:|")
    for work, ours, theirs in [
        ("`generate --manifest`", "we write", "fio writes"),
        ("`verify`", "we verify", "fio reads"),
    ]:
        print(f"| {work} | {best[ours]:.3g} | {best[theirs]:.3g} | {best[ours] / best[theirs]:.3g} |")
    print(f"\nAt most {cached} bytes of the file were in the cache after any step.")


if __name__ == "__main__":
    main(*sys.argv[1:])
