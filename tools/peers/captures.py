"""How fast `convert` reads what hardware sources leave behind, on one thread."""

import sys
from pathlib import Path

from measure import command, peak_memory, shell

LEAST_MB_PER_SECOND = 50
MOST_GROWTH = 11
MOST_MIB = 32
ROUNDS = 9
# The values in the smaller of the two files.
COUNT = 1_000_000

NOISE = "leapstream generate -q pcg32 --count {count}"
TEXT = f"{NOISE} --format text"
DICE = f"{TEXT} --dist integer:low=1,high=6"
BYTES = f"{TEXT} --dist integer:low=0,high=255"
# The name of each file, the command that makes it, and the options that read it.
CAPTURES = [
    ("`od`", f"{NOISE} | od", ""),
    ("`od -tu4`", f"{NOISE} | od -tu4", ""),
    ("`od -An -tx1`", f"{NOISE} | od -An -tx1", ""),
    ("`xxd`", f"{NOISE} | xxd", ""),
    ("`xxd -p`", f"{NOISE} | xxd -p", ""),
    ("`hexdump -C`", f"{NOISE} | hexdump -C", ""),
    ("base64", f"{NOISE} | base64", ""),
    ("a JSON list of words", f"echo [; {TEXT} | paste -sd,; echo ]", ""),
    ("a JSON list of bytes", f"echo [; {BYTES} | paste -sd,; echo ]", "--bits 8"),
    ("a log of bytes with a counter", f"{BYTES} | nl -w1 -s,", "--bits 8"),
    ("a log of hex bytes", f"{NOISE} | xxd -p -c1", ""),
    ("a log of 64-bit numbers", f"{NOISE} | od -An -td8 -w8", "--bits 64"),
    ("dice, one a line", DICE, "--range 1..6"),
    ("dice in runs of digits", f"{DICE} | tr -d '\\n'", "--range 1..6"),
    ("bytes, of which one bit is picked", NOISE, "--from u8 --bits 1"),
]


def main() -> None:
    folder = Path(sys.argv[1])
    print("| File | MB/s | Time for ten times as much | Peak MiB |\n|---|--:|--:|--:|")
    misses = []
    for name, maker, options in CAPTURES:
        for file, count in [("small", COUNT), ("large", 10 * COUNT)]:
            shell(f"({maker.format(count=count)}) > {file}", folder)
        small, large = (f"leapstream convert -q {file} {options} -o /dev/null" for file in ["small", "large"])
        # The two take turns, so that a busy spell of the machine slows both.
        rounds = [(command(small, folder, 1)(), command(large, folder, 1)()) for _ in range(ROUNDS)]
        small_time, large_time = map(min, zip(*rounds, strict=True))
        rate = 1000 * (folder / "large").stat().st_size / large_time
        growth = large_time / small_time
        memory = peak_memory(large, folder)()
        print(f"| {name} | {rate:.0f} | {growth:.1f} | {memory:.0f} |", flush=True)
        if rate < LEAST_MB_PER_SECOND or growth > MOST_GROWTH or memory > MOST_MIB:
            misses.append(name)
    shell("rm small large", folder)
    if misses:
        sys.exit(f"out of bounds: {'; '.join(misses)}")


if __name__ == "__main__":
    main()
