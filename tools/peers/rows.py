"""What is compared with what."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy
from numpy.typing import NDArray

from measure import Measure, Ratio, Server, best_of, call, command, fastest, peak_memory, scaled, shell, values_an_item
from python_rows import scattered_agents, small_calls
from variates import COUNT, VARIATES

GIB = 2**30
# What each side fills, as in benches/probe.rs.
BUFFER_BYTES = 256 << 10
NS_PER_MS = 10**6
NS_PER_SECOND = 10**9
# Rows of the catalogue that have a peer of their own.
JUDGED_ELSEWHERE = {
    *("mt19937", "philox", "philox4x32", "hellekalek1995", "r250", "ranmar", "taus88", "coveyou", "glibc-random"),
    *(
        "python",
        "r-mt",
        "sfmt19937",
        "lfsr113",
        "xoshiro256pp",
        "ranlux24",
        "ranlux48",
        "eicg",
        "torch",
        "jax",
        "sobol",
    ),
}
MCG59 = "lcg:m=2^59,a=302875106592253,c=0"


Section = tuple[str, str, Iterator[Ratio]]


@dataclass
class Cost:
    work: str
    measure: Measure


@dataclass
class Bench:
    probe: Server
    peers: Server
    backend: str
    folder: Path

    def ours(self, what: str, generator: str = "mrg32k3a", **options: object) -> Measure:
        settings = {"generator": generator, "backend": self.backend} | options
        words = [f"{key}={value}" for key, value in settings.items()]
        return self.probe.asked(" ".join([what, *words]))

    def fill(self, generator: str, **options: object) -> Measure:
        return self.ours("fill", generator, **options)

    def generate(self, args: str, items: int) -> Measure:
        return command(f"leapstream generate -q --backend {self.backend} {args}", self.folder, items)

    def sections_of_each_backend(self) -> Iterator[Section]:
        yield "Against other libraries", "ns", self.libraries()
        yield "Against each generator's own program", "ns", self.own_programs()
        yield "Variates", "ns", self.variates()
        yield "One draw at a time", "ns", self.draws()
        yield "Forms and layouts", "ns", self.forms()
        yield "Many streams", "ns", self.many_streams()
        yield "Arrays in memory", "ns", self.arrays()

    def other_sections(self) -> Iterator[Section]:
        yield "One draw in C++ and NumPy", "ns", self.bound_draws()
        yield "By address", "ns", self.addresses()
        yield "Small calls in Python", "ns", small_calls()
        yield "Threads", "ns", self.threads()
        yield "The rest of the catalogue", "ns", self.catalogue()
        yield "Files and pipes", "ns/byte", self.files()
        yield "Statistical tests", "ms", self.statistics()
        yield "Whole calls and commands", "ns", self.habits()

    def libraries(self) -> Iterator[Ratio]:
        peer = self.peers.asked
        minstd = ("`minstd`, an LCG mod 2^31-1", self.fill("minstd"))
        mrg32k3a = ("`mrg32k3a`", self.fill("mrg32k3a"))
        points = self.fill("sobol:scramble=no", emit="f64", streams=32, layout="interleaved", count="2^32")
        twister = ("`mt19937`", self.fill("mt19937"))
        for row in [
            ("`vax`, an LCG mod 2^32", self.fill("vax"), "`memset`", peer("memset")),
            (*minstd, "MKL MCG31", peer("mkl-mcg31")),
            (*minstd, "GSL", peer("gsl-minstd")),
            ("`minstd` as f64", self.fill("minstd", emit="f64"), "MKL MCG31", peer("mkl-mcg31-f64")),
            ("`mmix`, an LCG mod 2^64", self.fill("mmix"), "MKL MCG59", peer("mkl-mcg59")),
            ("MCG59, an LCG mod 2^59, as f64", self.fill(MCG59, emit="f64"), "MKL MCG59", peer("mkl-mcg59-f64")),
            (*mrg32k3a, "MKL", peer("mkl-mrg32k3a")),
            (*mrg32k3a, "rand's `StdRng`", self.ours("rand-std")),
            (*mrg32k3a, "rand's `SmallRng`", self.ours("rand-small")),
            ("`mrg32k3a` as f64", self.fill("mrg32k3a", emit="f64"), "MKL", peer("mkl-mrg32k3a-f64")),
            ("`eicg`", self.fill("eicg"), "extended Euclid", peer("euclid")),
            ("`hellekalek1995`", self.fill("hellekalek1995"), "Boost", peer("boost-hellekalek")),
            (*twister, "MKL", peer("mkl-mt19937")),
            (*twister, "GSL", peer("gsl-mt19937")),
            ("`philox4x32`", self.fill("philox4x32"), "MKL", peer("mkl-philox")),
            ("`wichmann-hill` as f64", self.fill("wichmann-hill", emit="f64"), "MKL WH", peer("mkl-wh-f64")),
            ("`sobol:scramble=no`, 32 dimensions as f64", points, "MKL", peer("mkl-sobol-f64")),
            ("`r250`", self.fill("r250"), "GSL", peer("gsl-r250")),
            ("`ranmar`", self.fill("ranmar"), "GSL", peer("gsl-ranmar")),
            ("`taus88`", self.fill("taus88"), "GSL", peer("gsl-taus")),
            ("`coveyou`", self.fill("coveyou"), "GSL", peer("gsl-coveyou")),
            ("`glibc-random`", self.fill("glibc-random"), "glibc `random_r`", peer("glibc-random")),
            ("a jump of 10^15 in `mt19937`", self.ours("skip", "mt19937"), "MKL", peer("mkl-mt19937-skip")),
            ("opening stream 10^15", self.ours("open"), "MKL's skip", peer("mkl-mrg32k3a-skip")),
            ("opening the next stream", self.ours("open-next"), "MKL's skip", peer("mkl-mrg32k3a-skip")),
        ]:
            yield Ratio(*row)

    def own_programs(self) -> Iterator[Ratio]:
        out = numpy.empty(BUFFER_BYTES // 8)

        def numpy_random(bits: numpy.random.BitGenerator) -> Measure:
            rng = numpy.random.Generator(bits)
            return best_of(50, call(lambda: rng.random(out=out), out.size))

        for name, bits in [
            ("numpy", numpy.random.PCG64(1)),
            ("pcg64dxsm", numpy.random.PCG64DXSM(1)),
            ("python", numpy.random.MT19937(1)),
        ]:
            against = f"NumPy's `{type(bits).__name__}`, `random(out=)`"
            yield Ratio(f"`{name}` as native", self.fill(name, emit="native"), against, numpy_random(bits))
        for name, against, peer in [
            ("sfmt19937", "MKL", self.peers.asked("mkl-sfmt19937")),
            ("sfmt19937", "our `mt19937`", self.fill("mt19937")),
            ("xoshiro256pp", "rand_xoshiro's `fill_bytes`", self.ours("rand-xoshiro")),
            ("lfsr113", "GSL", self.peers.asked("gsl-taus113")),
            ("ranlux24", "libstdc++", self.peers.asked("cpp-std-ranlux24")),
            ("ranlux48", "libstdc++", self.peers.asked("cpp-std-ranlux48")),
        ]:
            yield Ratio(f"`{name}`", self.fill(name), against, peer)

    def variates(self) -> Iterator[Ratio]:
        rng = numpy.random.default_rng(1)
        for variate in VARIATES:
            work = f"`{variate.dist}`"
            ours = self.fill("mrg32k3a", dist=variate.dist)
            yield Ratio(work, ours, "NumPy", best_of(10, call(partial(variate.by_numpy, rng), COUNT)))
            if variate.in_mkl:
                yield Ratio(work, ours, "MKL", self.peers.asked(f"mkl-{variate.name}"))
        for name in ["normal", "exponential"]:
            ours = self.fill("mrg32k3a", dist=f"{name}:type=f32")
            yield Ratio(f"`{name}:type=f32`", ours, "MKL", self.peers.asked(f"mkl-{name}-f32"))

    def draws(self) -> Iterator[Ratio]:
        uniform = ("`mrg32k3a`: `next_uniform`", self.ours("draw", kind="uniform"))
        yield Ratio(*uniform, "L'Ecuyer's method", self.peers.asked("plain-mrg32k3a"))
        for name, work, kind in [
            ("mrg32k3a", "`next_uniform`", "uniform"),
            ("mrg32k3a", "`next_u64`", "u64"),
            ("mrg32k3a", "`StandardNormal`", "normal"),
            ("mrg32k3a", "a uniform and a word in turn", "mixed"),
            ("minstd", "`next_u64`", "u64"),
            ("philox4x32", "`next_u64`", "u64"),
            ("mt19937", "`next_u64`", "u64"),
            ("pcg32", "`next_u64`", "u64"),
        ]:
            ours = self.ours("draw", name, kind=kind)
            yield Ratio(f"`{name}`: {work}", ours, "rand's `Pcg64`", self.ours("draw-pcg64", kind=kind))
        for dist in ["gamma:shape=2.5", "poisson:mean=30", "weibull:shape=2.5", "lognormal"]:
            peer = self.ours("sample-rand", dist=dist)
            yield Ratio(f"`sample` of `{dist}`", self.ours("sample", dist=dist), "rand_distr on `Pcg64`", peer)

    def bound_draws(self) -> Iterator[Ratio]:
        ours = self.peers.asked("cpp-leapstream-mt19937")
        yield Ratio("`mt19937` in C++", ours, "`std::mt19937`", self.peers.asked("cpp-std-mt19937"))
        yield from self.numpy_draws()

    def numpy_draws(self) -> Iterator[Ratio]:
        import leapstream

        count = 2**15
        methods: dict[str, Callable[[numpy.random.Generator], object]] = {
            "random": lambda rng: rng.random(count),
            "standard_normal": lambda rng: rng.standard_normal(count),
            "integers": lambda rng: rng.integers(1000, size=count),
        }

        def timed(method: str, bits: numpy.random.BitGenerator) -> Measure:
            rng = numpy.random.Generator(bits)
            return best_of(50, call(lambda: methods[method](rng), count))

        for name in ["mrg32k3a", "philox"]:
            for method in methods:
                ours = timed(method, leapstream.BitGenerator(name))
                peer = timed(method, numpy.random.PCG64(1))
                yield Ratio(f"`{name}` under NumPy: `{method}`", ours, "its `PCG64`", peer)

    def addresses(self) -> Iterator[Ratio]:
        block = self.peers.asked("header-philox")
        yield Ratio("a block of `philox`, from the header", block, "Random123", self.peers.asked("random123-philox"))
        yield from scattered_agents()

    def forms(self) -> Iterator[Ratio]:
        for name in ["vax", "minstd", "mrg32k3a", "eicg"]:
            yield Ratio(f"`{name}` scaled", self.fill(name, emit="scaled"), "raw", self.fill(name))
        yield from self.packings()
        dice = self.fill("mmix", dist="integer:low=1,high=6")
        yield Ratio("`mmix` as integers", dice, "raw", self.fill("mmix"))
        yield from self.layouts()

    def packing(self, work: str, generator: str, form: str) -> Ratio:
        """Times are for one value."""
        ours = scaled(self.fill(generator, emit=form), 1 / values_an_item(generator, form))
        return Ratio(work, ours, "raw", self.fill(generator))

    def packings(self) -> Iterator[Ratio]:
        for name in ["msvc", "ranmar", "minstd", "wichmann-hill", "drand48", "eicg61", "mmix"]:
            yield self.packing(f"`{name}` packed", name, "packed")
        for kind, short_by in [("an odd", 1), ("a binary", 0)]:
            work = f"an LCG of {kind} modulus packed, worst of 15 to 64 bits"
            for bits in range(15, 65):
                row = self.packing(work, f"lcg:m={2**bits - short_by},a=16381,c=1", "packed")
                yield replace(row, most_rounds=7)
        for name in ["minstd", "mrg32k3a", "mt19937"]:
            yield self.packing(f"`{name}` as f53", name, "f53")

    def layouts(self) -> Iterator[Ratio]:
        for streams in (2, 3, 5, 7):
            few = self.fill("mrg32k3a", streams=streams, layout="interleaved")
            yield Ratio(f"{streams} streams, interleaved", few, "one stream", self.fill("mrg32k3a"))
        for layout in ["blocks", "interleaved"]:
            many = self.fill("mrg32k3a", streams=4096, count=4096, layout=layout)
            yield Ratio(f"4096 streams of 4096, {layout}", many, "one stream", self.fill("mrg32k3a"))
        blocks, interleaved = (
            self.ours("whole", "mt19937", streams=20000, count=1000, layout=layout)
            for layout in ("blocks", "interleaved")
        )
        yield Ratio("20,000 twisters of 1,000, interleaved", interleaved, "in blocks", blocks, most_rounds=2)

    def many_streams(self) -> Iterator[Ratio]:
        for name in ["mrg32k3a", "philox", "philox4x32", "pcg64dxsm", "xoshiro256pp", "eicg61"]:
            doubles = partial(self.ours, "whole", name, emit="f64")
            one = doubles(count="20M")
            interleaved = doubles(streams=150_000, count=500, layout="interleaved")
            yield Ratio(f"`{name}`: 150,000 streams of 500", interleaved, "one stream", one, most_rounds=3)
            firsts = doubles(streams="20M", count=1)
            yield Ratio(f"`{name}`: 20 million streams of 1", firsts, "one stream", one, most_rounds=3)
        skip = self.peers.asked("mkl-mt19937-skip")
        yield Ratio("opening the next stream of `mt19937`", self.ours("open-next", "mt19937"), "MKL's skip", skip, 3)

    def arrays(self) -> Iterator[Ratio]:
        def array(name: str, threads: int) -> Measure:
            return self.ours("array", name, count="2^29", threads=threads)

        for name in ["philox", "mt19937"]:
            memset = self.ours("memset", threads=2)
            yield Ratio(f"`{name}` on two threads", array(name, 2), "`memset` on two", memset, most_rounds=2)
            mkl = self.peers.asked(f"mkl-{name}-array")
            yield Ratio(f"`{name}` on one thread", array(name, 1), "MKL", mkl, most_rounds=2)

    def threads(self) -> Iterator[Ratio]:
        one = self.ours("discard", count="2^27", threads=1)
        two = self.ours("discard", count="2^27", threads=2)
        yield Ratio("`mrg32k3a` on two threads, in order, bytes dropped", two, "one thread", one, most_rounds=10)

        def in_cache(threads: int) -> Measure:
            bench = f"leapstream bench mrg32k3a --backend {self.backend} --to cache --threads {threads} --json"
            # The comparison does its own repeating.
            bench += " --repeats 1 --time 100"

            def measure() -> float:
                record = json.loads(shell(bench, self.folder))
                return NS_PER_SECOND / float(record["rows"][0]["values_per_second"])

            return measure

        work = "`mrg32k3a` on two threads, a buffer each"
        yield Ratio(work, in_cache(2), "one thread", in_cache(1), most_rounds=15)

    def catalogue(self) -> Iterator[Ratio]:
        rows = json.loads(shell("leapstream list --json", self.folder))["generators"]
        families = [row for row in rows if row["example"] and row["name"] not in JUDGED_ELSEWHERE]
        linear_jumps = {row["jump"] for row in rows if row["name"] in ("lcg", "mrg")}
        for row in families:
            name = row["name"]
            example = row["example"]
            # The presets of LCGs and MRGs share their families' kernels, but for these.
            is_linear_preset = row["jump"] in linear_jumps and example == name
            if is_linear_preset and name != "wichmann-hill" and not name.startswith("pcg"):
                continue
            scalar = self.fill(example, backend="scalar")
            yield Ratio(f"`{name}`", self.fill(example), "its scalar loop", scalar, most_rounds=3)

    def files(self) -> Iterator[Ratio]:
        yield from self.large_files(4 * GIB)
        yield from self.pipes(4 * GIB)
        yield from self.texts()

    def large_files(self, size: int) -> Iterator[Ratio]:
        ways = (f"constant {way} {threads} {size} out" for way in ("write", "mmap") for threads in (1, 2))
        constant = fastest(*(command(way, self.folder, size) for way in ways))
        # Ours gets as many tries as the four ways have: the first after a pause is often slow.
        for name in ["vax", "mrg32k3a", "minstd --emit packed"]:
            ours = best_of(4, self.generate(f"{name} --size {size} -o out", size))
            yield Ratio(f"a 4 GiB file of `{name}`", ours, "constant bytes", constant, most_rounds=2)
        for name in ["eicg61", "wichmann-hill"]:
            one = self.generate(f"{name} --size {size} --threads 1 -o out", size)
            two = self.generate(f"{name} --size {size} --threads 2 -o out", size)
            yield Ratio(f"4 GiB of `{name}` on two threads", two, "one thread", one, most_rounds=2)

    def pipes(self, size: int) -> Iterator[Ratio]:
        reader = "| cat > /dev/null"
        ways = (f"constant pipe {chunk_kib << 10} {size} {reader}" for chunk_kib in (64, 256, 1024))
        constant = fastest(*(command(way, self.folder, size) for way in ways))
        for name in ["vax", "mrg32k3a"]:
            ours = self.generate(f"{name} --size {size} {reader}", size)
            yield Ratio(f"`{name}` into a pipe", ours, "constant bytes", constant, most_rounds=2)

    def texts(self) -> Iterator[Ratio]:
        text = "mrg32k3a --count 50M --format text --threads 1"
        text_bytes = int(shell(f"leapstream generate -q {text} | wc -c", self.folder))
        ours = self.generate(f"{text} -o /dev/null", text_bytes)
        # As many lines, of 11 bytes each.
        counting = command("seq 1000000000 1049999999 > /dev/null", self.folder, 550_000_000)
        yield Ratio("`text` on one thread", ours, "`seq`", counting, most_rounds=3)

        words = self.text_file("5M")
        ours = command(f"leapstream convert -q {words} -o out", self.folder, words.stat().st_size)
        loadtxt = call(lambda: numpy.loadtxt(words, dtype=numpy.uint32), words.stat().st_size)
        yield Ratio("`convert` from text", ours, "`numpy.loadtxt`", loadtxt, most_rounds=5)

    def statistics(self) -> Iterator[Ratio]:
        screen = "leapstream screen -q mrand --streams 10000 > /dev/null"
        fast = command(screen, self.folder, NS_PER_MS)
        plain = command(f"{screen} --backend scalar --threads 1", self.folder, NS_PER_MS)
        yield Ratio("`screen` of 10000 streams, all cores", fast, "a plain scalar loop", plain, most_rounds=1)

    def habits(self) -> Iterator[Ratio]:
        import leapstream

        count = 2**25
        out = numpy.ones(count)
        default = numpy.random.default_rng(1)

        def python(out: NDArray[numpy.float64] | None = None) -> Measure:
            return call(lambda: leapstream.generate("mrg32k3a", count=count, emit="f64", threads=1, out=out), count)

        # After a pause, a virtual machine must get its pages back from the host, and the first call pays for that.
        fresh = best_of(3, call(lambda: default.random(count), count))
        yield Ratio("Python, 2^25 doubles", best_of(3, python()), "NumPy `random`", fresh, most_rounds=7)
        into = call(lambda: default.random(out=out), count)
        yield Ratio("Python, into `out=`", python(out), "NumPy `random`", into, most_rounds=7)
        script = 'RNGkind("L\'Ecuyer-CMRG"); cat(system.time(for (i in 1:300) runif(32768))[[3]] * 1e9 / 300 / 32768)'
        (self.folder / "runif.R").write_text(script)

        def runif() -> float:
            return float(shell("Rscript runif.R", self.folder))

        yield Ratio("`r-lecuyer` as f64", self.fill("r-lecuyer", emit="f64"), "R `runif`", runif, most_rounds=3)
        ours = self.generate("mt19937 --count 10M --format dieharder -o out", 10**7)
        theirs = command("dieharder -g mt19937 -o -t 10000000 -f out > /dev/null", self.folder, 10**7)
        yield Ratio("a `dieharder` file of 10^7 words", ours, "`dieharder -o`", theirs, most_rounds=3)

    def text_file(self, count: str) -> Path:
        path = self.folder / f"{count}.txt"
        shell(f"leapstream generate -q mrg32k3a --count {count} --format text -o {path.name}", self.folder)
        return path

    def costs(self) -> Iterator[Cost]:
        for size in (4, 40):
            peak = peak_memory(f"leapstream generate -q mrg32k3a --size {size}GiB -o out", self.folder)
            yield Cost(f"peak MiB for a file of {size} GiB", peak)
        for dist in ["gamma:shape=2.5", "beta:a=0.3,b=0.6", "t:df=1.5", "poisson:mean=1e6"]:
            yield Cost(f"ms to make `{dist}`", scaled(self.ours("make", dist=dist), 1 / NS_PER_MS))
        yield Cost("MB for a million open streams, each drawn from", self.ours("held-bytes"))

        def growth(small: str, large: str) -> float:
            small_time = best_of(3, command(small, self.folder, 1))()
            large_time = best_of(3, command(large, self.folder, 1))()
            return large_time / small_time

        def convert(count: str) -> str:
            return f"leapstream convert -q {self.text_file(count).name} -o out"

        yield Cost("time of `convert` on ten times the text", lambda: growth(convert("5M"), convert("50M")))
        diehard = command("leapstream test -q mt19937 --tests diehard > /dev/null", self.folder, NS_PER_SECOND)
        yield Cost("seconds for Diehard, all cores", best_of(5, diehard))
