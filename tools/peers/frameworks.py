"""Our `torch`, `jax` and `sobol` beside the real programs. tools/check-frameworks starts it."""

import importlib
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

import leapstream
from measure import best_of, call

COUNT = 10**8
TIMED = 2**22
SEED = 2027

# They are not there when the project's types are checked.
jax, torch, qmc = map(importlib.import_module, ["jax", "torch", "scipy.stats.qmc"])


def check(what: str, ours: Any, theirs: Any) -> None:
    theirs = np.asarray(theirs)
    if ours.dtype != theirs.dtype or not np.array_equal(ours, theirs):
        sys.exit(f"{what}: we differ")
    print(f"{what}: the same {theirs.size} numbers", flush=True)


def check_torch() -> None:
    torch.manual_seed(SEED)
    check("torch.rand", leapstream.generate("torch", COUNT, seed=SEED, emit="native"), torch.rand(COUNT))
    for drawn in (0, 1, 623, 624, 1000):
        torch.manual_seed(SEED)
        torch.rand(drawn)
        ours = leapstream.generate("torch", 2000, state=torch.get_rng_state(), emit="native")
        check(f"its state after {drawn} draws", ours, torch.rand(2000))
    torch.set_printoptions(threshold=10**4)
    ours = leapstream.generate("torch", 2000, state=str(torch.get_rng_state()), emit="native")
    check("its state as printed", ours, torch.rand(2000))
    into_tensor = leapstream.generate("torch", seed=SEED, emit="native", out=torch.empty(40, 50))
    check("a tensor as out", np.asarray(into_tensor), torch.rand(40, 50, generator=torch.manual_seed(SEED)))


def check_jax() -> None:
    key = jax.random.key(SEED)
    ours = leapstream.generate("jax", COUNT, seed=SEED, emit="native")
    check("jax.random.uniform", ours, jax.random.uniform(key, (COUNT,)))
    folded = jax.random.fold_in(key, 5)
    for state in (folded, repr(folded), jax.random.key_data(folded), repr(jax.random.key_data(folded))):
        ours = leapstream.generate("jax", size=(40, 50), state=state)
        check(f"a folded key as {type(state).__name__}", ours, jax.random.bits(folded, (40, 50)))


def compare(work: str, ours: Callable[[], object], against: str, theirs: Callable[[], object]) -> None:
    times = np.min([[best_of(3, call(side, TIMED))() for side in (ours, theirs)] for _ in range(5)], axis=0)
    print(f"| {work} | {against} | {times[0]:.3g} | {times[1] / times[0]:.3g} |", flush=True)


def compare_times() -> None:
    print("\n| Work | Against | ns | Ratio |\n|---|---|--:|--:|")
    singles, tensor = np.empty(TIMED, np.float32), torch.empty(TIMED)
    compare(
        "`torch` as native",
        lambda: leapstream.generate("torch", emit="native", out=singles),
        "`torch.rand(out=)`",
        lambda: torch.rand(TIMED, out=tensor),
    )
    key, uniform = jax.random.key(SEED), jax.jit(lambda key: jax.random.uniform(key, (TIMED,)))
    compare(
        "`jax` as native",
        lambda: leapstream.generate("jax", TIMED, emit="native"),
        "`jax.random.uniform`, compiled",
        lambda: uniform(key).block_until_ready(),
    )
    points = {"size": TIMED // 32, "streams": 32, "layout": "interleaved"}
    sobol, normals = qmc.Sobol(32, rng=1), qmc.MultivariateNormalQMC(np.zeros(32), rng=1)
    generate: Any = leapstream.generate
    compare(
        "`sobol`, 32 dimensions",
        lambda: generate("sobol", emit="f64", **points),
        "SciPy's scrambled `Sobol`",
        lambda: sobol.reset().random(TIMED // 32),
    )
    compare(
        "its normals",
        lambda: generate("sobol", dist="normal", **points),
        "SciPy's `MultivariateNormalQMC`",
        lambda: normals.random(TIMED // 32),
    )


if __name__ == "__main__":
    check_torch()
    check_jax()
    compare_times()
