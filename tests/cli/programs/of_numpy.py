"""NumPy's generators, for programs.rs."""

import json
from pathlib import Path

import numpy as np
from numpy.random import MT19937, PCG64, PCG64DXSM, Generator, RandomState, default_rng

COUNT = 700


def claim(options, numbers):
    print(options, " ".join(map(repr, numbers.tolist())), sep="\t")


def claim_native(options, source):
    claim(f"{options} --emit native", source.random(COUNT))


claim_native("numpy --seed 42", default_rng(42))
claim_native("numpy --seed 7,0,0,0,1", default_rng(7).spawn(2)[1])
claim("numpy --seed 7 --dist uniform:low=2,high=5", default_rng(7).uniform(2, 5, COUNT))
claim_native("mt19937 --seed 7", RandomState(7))
claim_native("python --seed 7", RandomState([7]))

for name, kind in [("pcg64", PCG64), ("pcg64dxsm", PCG64DXSM)]:
    for seed in [[0], [7], [2**32], [2**200 + 7], [1, 0, 2**40], list(range(9))]:
        claim(f"{name} --seed {','.join(map(str, seed))} --emit raw", kind(seed).random_raw(COUNT))
    for skip in [1, 10**12, 2**127 + 1, -5]:
        claim_native(f"{name} --seed 7 --skip {skip}", Generator(kind(7).advance(skip)))

for name, kind in [("pcg64", PCG64), ("pcg64dxsm", PCG64DXSM), ("mt19937", MT19937)]:
    drawn = kind(7)
    drawn.random_raw(1001)
    for label, bits in [("fresh", kind(7)), ("drawn", drawn), ("jumped", kind(7).jumped())]:
        Path(f"{name}-{label}").write_text(repr(bits.state))
        claim_native(f"{name} --state @{name}-{label}", Generator(bits))

    bits = kind(7)
    Path(f"{name}.json").write_text(json.dumps(bits.state, default=np.ndarray.tolist, sort_keys=True))
    claim_native(f"{name} --state @{name}.json", Generator(bits))

    for line in Path(name).read_text().splitlines()[1:]:
        stream, literal = line.split(maxsplit=1)
        bits.state = json.loads(literal)
        claim_native(f"{name} --seed 7 --stream {stream}", Generator(bits))

for legacy in [True, False]:
    source = RandomState(7)
    source.standard_normal()
    Path(f"legacy-{legacy}").write_text(str(source.get_state(legacy=legacy)))
    claim_native(f"mt19937 --state @legacy-{legacy}", source)

for line in Path("mt19937").read_text().splitlines()[1:]:
    stream, literal = line.split(maxsplit=1)
    source.set_state(json.loads(literal))
    claim_native(f"mt19937 --seed 7 --stream {stream}", source)

source = RandomState(7)
source.random(500_000)
claim_native("mt19937 --seed 7 --skip 1000000", source)
claim("numpy --seed 7 --emit f64", default_rng(7).random(COUNT))
