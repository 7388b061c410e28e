"""Python's `random`, for programs.rs."""

import ast
import csv
import json
import random
from pathlib import Path


def claim(options, source):
    print(f"{options} --emit native", " ".join(repr(source.random()) for _ in range(700)), sep="\t")


for seed in [0, 7, -7, 2**32, 2**70 + 7, 3**20000]:
    claim(f"python --seed {'3^20000' if seed > 2**99 else seed}", random.Random(seed))

source = random.Random(7)
source.getrandbits(32 * 1_000_001)
claim("python --seed 7 --skip 1000001", source)

for words in [0, 1, 623, 624, 625]:
    source = random.Random(7)
    for _ in range(words):
        source.getrandbits(32)
    Path(f"after{words}").write_text(repr(source.getstate()))
    claim(f"python --state @after{words}", source)

# It keeps the second variate in its state.
source.gauss()
Path("spare").write_text(json.dumps(source.getstate(), indent=1))
claim("mt19937 --state @spare", source)

# No word of this block has been given.
version, (*words, _), spare = source.getstate()
source.setstate((version, (*words, 0), spare))
Path("unused").write_text(repr(source.getstate()))
claim("python --state @unused", source)

with Path("csv").open() as table:
    rows = json.loads(Path("json").read_text())["streams"] + list(csv.DictReader(table))
for row in rows:
    source.setstate(ast.literal_eval(row["literal"]))
    claim(f"python --seed 7 --stream {row['stream']}", source)

source = random.Random(7)
print("python --seed 7 --emit raw", " ".join(str(source.getrandbits(32)) for _ in range(700)), sep="\t")
