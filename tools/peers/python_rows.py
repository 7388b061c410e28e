"""Our Python calls against NumPy's own, on one thread."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy

import leapstream
from measure import Measure, Ratio, best_of, call

AGENTS = 200_000
CALLS = 1000


def scattered_agents() -> Iterator[Ratio]:
    rng = numpy.random.default_rng(1)
    agents, steps = rng.integers(10**9, size=AGENTS), rng.integers(10**6, size=AGENTS)
    means, shapes = numpy.geomspace(0.01, 300, AGENTS), numpy.geomspace(0.1, 100, AGENTS)
    rng.shuffle(means)
    rng.shuffle(shapes)
    trials, chances = rng.integers(1, 1000, size=AGENTS), rng.random(AGENTS)
    at = partial(leapstream.at, "philox", agents, steps, threads=1)
    rows: list[tuple[str, Callable[[], object], str, Callable[[], object]]] = [
        ("uniforms", lambda: at(emit="f64"), "random", lambda: rng.random(AGENTS)),
        ("normals", lambda: at(dist="normal"), "normal", lambda: rng.normal(size=AGENTS)),
        (
            "Poisson, means of 0.01 to 300",
            lambda: at(dist="poisson", mean=means),
            "poisson",
            lambda: rng.poisson(means),
        ),
        (
            "binomial, n to 1000",
            lambda: at(dist="binomial", n=trials, p=chances),
            "binomial",
            lambda: rng.binomial(trials, chances),
        ),
        ("gamma, shapes of 0.1 to 100", lambda: at(dist="gamma", shape=shapes), "gamma", lambda: rng.gamma(shapes)),
    ]
    for work, ours, method, peer in rows:
        yield Ratio(
            f"`at`: {work}", best_of(3, call(ours, AGENTS)), f"NumPy's `{method}`", best_of(3, call(peer, AGENTS))
        )


def small_calls() -> Iterator[Ratio]:
    """Times are for a call, and each of ours is on another stream."""
    rng = numpy.random.default_rng(1)
    streams = rng.integers(10**9, size=CALLS).tolist()

    def timed(draw: Callable[[int], object]) -> Measure:
        return best_of(3, call(lambda: all(draw(stream) is not None for stream in streams), CALLS))

    def rows(name: str) -> Iterator[Ratio]:
        generate = leapstream.generate
        ten = timed(lambda k: generate(name, size=10, stream=k, dist="normal"))
        yield Ratio(f"`{name}`: 10 normals", ten, "NumPy", timed(lambda _: rng.normal(size=10)))
        normals = timed(lambda k: generate(name, size=1000, stream=k, dist="normal"))
        yield Ratio(f"`{name}`: 1000 normals", normals, "NumPy", timed(lambda _: rng.normal(size=1000)))
        gammas = timed(lambda k: generate(name, size=1000, stream=k, dist="gamma", shape=2))
        yield Ratio(f"`{name}`: 1000 gammas", gammas, "NumPy", timed(lambda _: rng.gamma(2, size=1000)))

    yield from rows("mrg32k3a")
    yield from rows("philox")
