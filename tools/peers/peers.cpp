// The peers' side of tools/compare-peers. It answers each name on standard input with the
// nanoseconds for one item or one operation, by the same method as benches/probe.rs.

#include <Random123/philox.h>
#include <gsl/gsl_rng.h>
#include <leapstream.hpp>
#include <leapstream_kernel.h>
#include <mkl_vsl.h>

#include <algorithm>
#include <boost/random/inversive_congruential.hpp>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <iostream>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

// On AMD, MKL picks slow generic code, which would flatter us. Linked with -rdynamic, this makes it
// choose by instruction set alone.
static int yes() { return 1; }
extern "C" int (*mkl_serv_get_cpu_true())() { return yes; }

namespace {

constexpr int BYTES = 256 << 10, WORDS = BYTES / 4, DOUBLES = BYTES / 8;
alignas(64) union {
    unsigned words[WORDS];
    double doubles[DOUBLES];
} buffer;

void keep(const void *data) { asm volatile("" : : "r"(data) : "memory"); }

template <class Work>
double best(int each, Work work) {
    using Clock = std::chrono::steady_clock;
    double least = 1e300;
    for (int batch = 0; batch < 5; batch++) {
        auto start = Clock::now();
        long calls = 0;
        for (; Clock::now() - start < std::chrono::milliseconds(4); calls++) work(), keep(&buffer);
        least = std::min(least, std::chrono::duration<double, std::nano>(Clock::now() - start).count() / calls / each);
    }
    return least;
}

template <class Next>
double words(Next next) {
    return best(WORDS, [&] { std::generate_n(buffer.words, WORDS, std::ref(next)); });
}

// The draws are summed, as a simulation would use them.
template <class Engine>
double draws(Engine engine) {
    return best(WORDS, [&] {
        unsigned sum = 0;
        for (int draw = 0; draw < WORDS; draw++) sum += engine();
        buffer.words[0] = sum;
    });
}

void must(int status) {
    if (status != VSL_STATUS_OK) std::cerr << "MKL status " << status << "\n", std::exit(1);
}

template <class Call>
double mkl(int generator, int each, Call call) {
    VSLStreamStatePtr stream;
    must(vslNewStream(&stream, generator, 1));
    double time = best(each, [&] { must(call(stream)); });
    vslDeleteStream(&stream);
    return time;
}

// MCG59 gives two words for each value.
double mkl_bits(int generator, int count = WORDS) {
    return mkl(generator, count, [=](auto s) { return viRngUniformBits(VSL_RNG_METHOD_UNIFORMBITS_STD, s, count, buffer.words); });
}

// The best of three fills of 2 GiB that are already mapped.
double mkl_array(int generator) {
    std::vector<unsigned> array(1 << 29, 1);
    VSLStreamStatePtr stream;
    must(vslNewStream(&stream, generator, 1));
    double least = 1e300;
    for (int fill = 0; fill < 3; fill++) {
        auto start = std::chrono::steady_clock::now();
        must(viRngUniformBits(VSL_RNG_METHOD_UNIFORMBITS_STD, stream, array.size(), array.data()));
        least = std::min(least, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
    }
    vslDeleteStream(&stream);
    return least / array.size();
}

double mkl_doubles(int generator) {
    return mkl(generator, DOUBLES, [](auto s) { return vdRngUniform(VSL_RNG_METHOD_UNIFORM_STD, s, DOUBLES, buffer.doubles, 0, 1); });
}

// A quasi-random stream takes its dimensions in place of a seed.
double mkl_sobol() {
    VSLStreamStatePtr stream;
    must(vslNewStream(&stream, VSL_BRNG_SOBOL, 32));
    double time = best(DOUBLES, [&] { must(vdRngUniform(VSL_RNG_METHOD_UNIFORM_STD, stream, DOUBLES, buffer.doubles, 0, 1)); });
    vslDeleteStream(&stream);
    return time;
}

// Variates of MRG32k3a, by one of MKL's functions.
template <class Item, class... Declared, class... Given>
std::function<double()> mkl_variates(int (*make)(MKL_INT, VSLStreamStatePtr, MKL_INT, Item *, Declared...), int method, Given... parameters) {
    constexpr int count = BYTES / sizeof(Item);
    return [=] { return mkl(VSL_BRNG_MRG32K3A, count, [=](auto s) { return make(method, s, count, reinterpret_cast<Item *>(&buffer), parameters...); }); };
}

double mkl_skip(int generator) {
    return mkl(generator, 1, [](auto s) { return vslSkipAheadStream(s, 1000000000000000LL); });
}

double gsl(const gsl_rng_type *type) {
    gsl_rng *rng = gsl_rng_alloc(type);
    double time = words([=] { return gsl_rng_get(rng); });
    gsl_rng_free(rng);
    return time;
}

// The inverse mod 2^31 - 1 by the extended Euclidean algorithm.
unsigned euclid(unsigned x) {
    constexpr int m = 2147483647;
    unsigned r0 = m, r1 = x;
    int t0 = 0, t1 = 1;
    while (r1 > 1) {
        unsigned q = r0 / r1;
        r0 = std::exchange(r1, r0 - q * r1);
        t0 = std::exchange(t1, t0 - int(q) * t1);
    }
    return t1 < 0 ? t1 + m : t1;
}

// MRG32k3a a value a call, as L'Ecuyer computes it: in doubles (1999), or in 64-bit integers.
template <class Number>
struct PlainMrg {
    // Volatile, or the compiler moves the words as vectors, which then stall the next call's loads.
    volatile Number x[3] = {12345, 12345, 12345}, y[3] = {12345, 12345, 12345};

    static Number step(volatile Number *state, Number sum, Number m) {
        sum -= long(sum / m) * m;
        sum += sum < 0 ? m : 0;
        state[0] = state[1];
        state[1] = state[2];
        state[2] = sum;
        return sum;
    }

    double next() {
        constexpr Number m1 = 4294967087, m2 = 4294944443;
        Number difference = step(x, 1403580 * x[1] - 810728 * x[0], m1) - step(y, 527612 * y[2] - 1370589 * y[0], m2);
        return (difference + m1 * (difference <= 0)) * (1.0 / (m1 + 1));
    }

    double time() {
        return best(10000, [&] { for (int i = 0; i < 10000; i++) buffer.doubles[0] = next(), keep(&buffer); });
    }
};

// A block for each of many scattered agents, at a step and a seed that the compiler cannot know.
template <class Block>
double blocks(Block block) {
    static volatile uint64_t unknown = 12345;
    std::vector<uint64_t> agents(WORDS / 4);
    std::generate(agents.begin(), agents.end(), std::mt19937_64());
    return best(agents.size(), [&] {
        const uint64_t seed = unknown, step = unknown;
        for (size_t i = 0; i < agents.size(); i++) {
            const auto words = block(seed, agents[i], step);
            std::memcpy(&buffer.words[4 * i], &words, sizeof words);
        }
    });
}

const std::map<std::string, std::function<double()>> PEERS = {
    {"memset", [] { return best(WORDS, [] { std::memset(&buffer, 0x5a, BYTES); }); }},
    {"mkl-mcg31", [] { return mkl_bits(VSL_BRNG_MCG31); }},
    {"mkl-mcg59", [] { return mkl_bits(VSL_BRNG_MCG59, DOUBLES); }},
    {"mkl-mrg32k3a", [] { return mkl_bits(VSL_BRNG_MRG32K3A); }},
    {"mkl-mt19937", [] { return mkl_bits(VSL_BRNG_MT19937); }},
    {"mkl-sfmt19937", [] { return mkl_bits(VSL_BRNG_SFMT19937); }},
    {"mkl-philox", [] { return mkl_bits(VSL_BRNG_PHILOX4X32X10); }},
    {"mkl-philox-array", [] { return mkl_array(VSL_BRNG_PHILOX4X32X10); }},
    {"mkl-mt19937-array", [] { return mkl_array(VSL_BRNG_MT19937); }},
    {"mkl-mcg31-f64", [] { return mkl_doubles(VSL_BRNG_MCG31); }},
    {"mkl-mcg59-f64", [] { return mkl_doubles(VSL_BRNG_MCG59); }},
    {"mkl-mrg32k3a-f64", [] { return mkl_doubles(VSL_BRNG_MRG32K3A); }},
    {"mkl-sobol-f64", mkl_sobol},
    {"mkl-wh-f64", [] { return mkl_doubles(VSL_BRNG_WH); }},
    {"mkl-normal", mkl_variates(vdRngGaussian, VSL_RNG_METHOD_GAUSSIAN_ICDF, 0, 1)},
    {"mkl-exponential", mkl_variates(vdRngExponential, VSL_RNG_METHOD_EXPONENTIAL_ICDF, 0, 1)},
    {"mkl-gamma", mkl_variates(vdRngGamma, VSL_RNG_METHOD_GAMMA_GNORM, 2.5, 0, 1)},
    {"mkl-weibull", mkl_variates(vdRngWeibull, VSL_RNG_METHOD_WEIBULL_ICDF, 2.5, 0, 1)},
    {"mkl-lognormal", mkl_variates(vdRngLognormal, VSL_RNG_METHOD_LOGNORMAL_ICDF, 0, 1, 0, 1)},
    {"mkl-gumbel", mkl_variates(vdRngGumbel, VSL_RNG_METHOD_GUMBEL_ICDF, 0, 1)},
    {"mkl-laplace", mkl_variates(vdRngLaplace, VSL_RNG_METHOD_LAPLACE_ICDF, 0, 1)},
    {"mkl-cauchy", mkl_variates(vdRngCauchy, VSL_RNG_METHOD_CAUCHY_ICDF, 0, 1)},
    {"mkl-rayleigh", mkl_variates(vdRngRayleigh, VSL_RNG_METHOD_RAYLEIGH_ICDF, 0, 1)},
    {"mkl-chi-square", mkl_variates(vdRngChiSquare, VSL_RNG_METHOD_CHISQUARE_CHI2GAMMA, 5)},
    {"mkl-beta", mkl_variates(vdRngBeta, VSL_RNG_METHOD_BETA_CJA, 2.5, 4, 0, 1)},
    {"mkl-normal-f32", mkl_variates(vsRngGaussian, VSL_RNG_METHOD_GAUSSIAN_ICDF, 0, 1)},
    {"mkl-exponential-f32", mkl_variates(vsRngExponential, VSL_RNG_METHOD_EXPONENTIAL_ICDF, 0, 1)},
    {"mkl-bernoulli", mkl_variates(viRngBernoulli, VSL_RNG_METHOD_BERNOULLI_ICDF, 0.3)},
    {"mkl-geometric", mkl_variates(viRngGeometric, VSL_RNG_METHOD_GEOMETRIC_ICDF, 0.05)},
    {"mkl-poisson", mkl_variates(viRngPoisson, VSL_RNG_METHOD_POISSON_PTPE, 30)},
    {"mkl-negative-binomial", mkl_variates(viRngNegbinomial, VSL_RNG_METHOD_NEGBINOMIAL_NBAR, 2.5, 0.2)},
    {"mkl-hypergeometric", mkl_variates(viRngHypergeometric, VSL_RNG_METHOD_HYPERGEOMETRIC_H2PE, 170, 30, 100)},
    {"mkl-mrg32k3a-skip", [] { return mkl_skip(VSL_BRNG_MRG32K3A); }},
    {"mkl-mt19937-skip", [] { return mkl_skip(VSL_BRNG_MT19937); }},
    {"gsl-r250", [] { return gsl(gsl_rng_r250); }},
    {"gsl-ranmar", [] { return gsl(gsl_rng_ranmar); }},
    {"gsl-taus", [] { return gsl(gsl_rng_taus); }},
    {"gsl-coveyou", [] { return gsl(gsl_rng_coveyou); }},
    {"gsl-mt19937", [] { return gsl(gsl_rng_mt19937); }},
    {"gsl-minstd", [] { return gsl(gsl_rng_minstd); }},
    {"glibc-random", [] {
         char table[128];
         random_data state{};
         initstate_r(1, table, sizeof table, &state);
         return words([&] { int32_t value; return random_r(&state, &value), value; });
     }},
    {"header-philox", [] { return blocks([](uint64_t seed, uint64_t agent, uint64_t step) { return leapstream_philox_block(seed, agent, step); }); }},
    {"random123-philox", [] {
         return blocks([](uint64_t seed, uint64_t agent, uint64_t step) {
             return r123::Philox4x32()({{uint32_t(step), uint32_t(step >> 32), uint32_t(agent), uint32_t(agent >> 32)}}, {{uint32_t(seed), uint32_t(seed >> 32)}});
         });
     }},
    {"boost-hellekalek", [] { return words(boost::random::hellekalek1995()); }},
    {"cpp-leapstream-mt19937", [] { return draws(leapstream::streams("mt19937").sequence()); }},
    {"cpp-std-mt19937", [] { return draws(std::mt19937()); }},
    {"cpp-std-ranlux24", [] { return draws(std::ranlux24()); }},
    {"cpp-std-ranlux48", [] { return draws(std::ranlux48()); }},
    {"gsl-taus113", [] { return gsl(gsl_rng_taus113); }},
    {"euclid", [] { return words([n = 1000000000u]() mutable { return euclid(n++); }); }},
    {"plain-mrg32k3a", [] { return std::min(PlainMrg<double>().time(), PlainMrg<int64_t>().time()); }},
};

}  // namespace

int main() {
    for (std::string name; std::getline(std::cin, name);) std::cout << PEERS.at(name)() << std::endl;
}
