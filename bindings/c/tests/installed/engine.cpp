// leapstream.hpp, against the standard library's engines and against leapstream.h.
#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <sstream>
#include <thread>
#include <vector>

#include <leapstream.hpp>

#include "../check.h"

using leapstream::engine;
using leapstream::streams;

static_assert(std::uniform_random_bit_generator<engine> && std::regular<engine>);
static_assert(std::is_nothrow_move_constructible_v<engine> && std::is_nothrow_move_assignable_v<engine>);

template <class Action>
static bool refused(const char *words, Action action) {
    try {
        action();
    } catch (const leapstream::error &error) {
        return error.status() == LEAPSTREAM_BAD_REQUEST && std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

// One that has read words in place, of which the library knows nothing yet.
static engine unsettled(const char *generator) {
    engine drawn = streams(generator).open(0);
    for (int word = 0; word < 100; word++) {
        drawn();
    }
    return drawn;
}

static void it_is_the_standards_mt19937() {
    engine ours = streams("mt19937", 5489).open(0);
    std::mt19937 theirs(5489);
    for (unsigned long long gap : {0, 1, 7, 623, 5000, 1000003}) {
        ours.discard(gap);
        theirs.discard(gap);
        for (int word = 0; word < 10000; word++) {
            CHECK(ours() == theirs());
        }
    }

    std::normal_distribution<double> our_normal, their_normal;
    for (int variate = 0; variate < 1000; variate++) {
        CHECK(our_normal(ours) == their_normal(theirs));
    }

    std::vector<int> our_cards(52);
    std::iota(our_cards.begin(), our_cards.end(), 0);
    std::vector<int> their_cards = our_cards;
    std::shuffle(our_cards.begin(), our_cards.end(), ours);
    std::shuffle(their_cards.begin(), their_cards.end(), theirs);
    CHECK(our_cards == their_cards);
}

// The C functions, which read nothing in place, say what should come.
static void mixed_draws_read_the_one_sequence(const char *generator) {
    engine mixed = streams(generator).open(0);
    leapstream_stream *plain;
    CHECK(leapstream_restore(mixed.save().c_str(), &plain) == LEAPSTREAM_OK);
    std::minstd_rand choices;
    for (int step = 0; step < 600; step++) {
        for (auto words = choices() % (step % 2 ? 4 : 200); words > 0; words--) {
            CHECK(mixed() == leapstream_next_u32(plain));
        }
        std::array<double, 5> filled, expected;
        switch (choices() % 10) {
        case 0: CHECK(mixed.next_uniform() == leapstream_next_uniform(plain)); break;
        case 1: CHECK(mixed.next_f64() == leapstream_next_f64(plain)); break;
        case 2: CHECK(mixed.next_value() == leapstream_next_value(plain)); break;
        case 3: CHECK(mixed.next_u64() == leapstream_next_u64(plain)); break;
        case 4:
            mixed.fill("f53", filled);
            leapstream_fill_f64(plain, "f53", expected.data(), expected.size());
            CHECK(filled == expected);
            break;
        case 5:
            mixed.discard(step * 10);
            for (int word = 0; word < step * 10; word++) {
                leapstream_next_u32(plain);
            }
            break;
        case 6:
            mixed.advance(3);
            leapstream_advance(plain, "3");
            break;
        case 7:
            mixed.set_antithetic(step % 3 == 0);
            leapstream_set_antithetic(plain, step % 3 == 0);
            break;
        case 8: mixed = engine(mixed); break;
        default: mixed = engine::restore(mixed.save());
        }
    }
    leapstream_free(plain);
}

static void threads_may_copy_one_engine() {
    const engine shared = unsettled("mt19937");
    std::mt19937 standard;
    standard.discard(100);
    const auto next = standard();
    std::vector<std::jthread> threads;
    for (int thread = 0; thread < 3; thread++) {
        threads.emplace_back([&] {
            for (int copy = 0; copy < 200; copy++) {
                CHECK(engine(shared)() == next && shared.position() == "100");
            }
        });
    }
}

static void a_move_takes_the_place_along() {
    engine first = unsettled("mt19937");
    engine second = std::move(first);
    CHECK(second.position() == "100");
    CHECK(refused("moved from", [&] { first(); }));
    CHECK(refused("moved from", [&] { engine(first).next_uniform(); }));
    first = second;
    CHECK(first() == second());
}

static void equal_engines_give_equal_draws(const char *generator) {
    engine first = unsettled(generator);
    engine second = streams(generator).open(0);
    second.discard(99);
    CHECK(first != second);
    second();
    CHECK(first == second);
    second.set_antithetic(true);
    CHECK(first != second && streams(generator).open(0) != streams(generator, 7).open(0));

    std::stringstream text;
    text << first << ' ' << second << " nonsense";
    engine first_read, second_read;
    CHECK(text >> first_read >> second_read && first_read == first && second_read == second);
    CHECK(!(text >> first_read) && first_read() == first());
}

// The numbers are those of RngStreams.
static void substreams() {
    engine usual;
    CHECK(usual.next_uniform() == 0.12701112204657714);
    usual.next_substream();
    CHECK(usual.next_value() == 341016048);
    usual.reset_substream();
    CHECK(usual.position() == "75557863725914323419136");
    usual = engine();
    usual.advance("2^76");
    CHECK(usual.next_value() == 341016048);
}

static void errors() {
    CHECK(refused("mrg32k3a", [] { streams("mrg32k3b"); }));
    CHECK(refused("NUL", [] { streams(std::string("minstd\0x", 8)); }));
    CHECK(refused("has no stream", [] { streams("lcgrand").open(30000); }));
    CHECK(refused("saved", [] { engine::restore("{}"); }));

    engine brief = streams("mt19937", {.spacing = "100"}).open(0);
    std::vector<std::uint32_t> words(101);
    CHECK(refused("values left", [&] { brief.fill("packed", words); }));
    brief.discard(100);
    CHECK(refused("values left", [&] { brief(); }) && refused("values left", [&] { brief.next_uniform(); }));
    CHECK(refused("values left", [&] { leapstream::distribution("normal")(brief); }));
    CHECK(refused("shape", [] { leapstream::distribution("gamma:shape=-1"); }));
    CHECK(refused("values left", [&] { std::normal_distribution<double>()(brief); }) && !brief.overran());

    const streams overlapping("mt19937", {.spacing = "100", .allow_overlap = true});
    for (engine endless : {overlapping.open(0), streams("mt19937", {.spacing = "100"}).sequence()}) {
        endless.discard(100);
        CHECK(endless() == overlapping.open(1)() && endless.overran());
    }
}

template <class Standard>
static void a_negative_seed_is_the_standards(const char *generator) {
    CHECK(streams(generator, -1).sequence().next_value() == Standard(-1)());
}

int main() {
    it_is_the_standards_mt19937();
    // A value gives one word, part of one, or more than one.
    for (const char *generator : {"mrg32k3a", "pcg32", "drand48", "lcg:m=2^48,a=25214903917,c=11,bits=33..47"}) {
        mixed_draws_read_the_one_sequence(generator);
    }
    threads_may_copy_one_engine();
    a_move_takes_the_place_along();
    for (const char *generator : {"mt19937", "minstd", "mmix"}) {
        equal_engines_give_equal_draws(generator);
    }
    substreams();
    errors();
    a_negative_seed_is_the_standards<std::minstd_rand0>("minstd");
    a_negative_seed_is_the_standards<std::ranlux24>("ranlux24");
    a_negative_seed_is_the_standards<std::ranlux48>("ranlux48");
}
