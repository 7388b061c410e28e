/* krand.h against the recurrence itself, and against numbers from Law and Kelton's code and RngStreams. */
#include "krand.h"

#include "check.h"

static long step(long z) { return (long)(z * 630360016LL % 2147483647); }

static double unit(long z) { return (double)(z >> 7 | 1) / 16777216; }

static void known_answers(void) {
    kinit(21474);
    CHECK(krandgt(1) == 1973272912 && krandgt(2) == 281629770 && krandgt(3) == 20006270);
    CHECK(krand(1) == 0.4005278944969177 && krand(1) == 0.6135854125022888);
    CHECK(krandgt(1) == 1317664762);
    CHECK(krand(21474) == unit(219654624));
    CHECK(krandnt() == 3);
}

static void a_stream_runs_on_into_the_next_and_says_so(void) {
    long z = 1973272912;
    kinit(2);
    for (int i = 0; i < 100000; i++) CHECK(krand(1) == unit(z = step(z)));
    CHECK(!krand_overran() && krandgt(1) == krandgt(2));
    CHECK(krand(1) == unit(step(z)) && krand_overran());
    CHECK(krandnt() == 100001);
    kinit(2);
    CHECK(!krand_overran() && krandnt() == 0);
}

static void seeds_are_states(void) {
    kinit(2);
    krandst(12345, 2);
    CHECK(krandgt(2) == 12345 && krand(2) == unit(step(12345)) && krandgt(2) == step(12345));
    CHECK(krandgt(1) == 1973272912);
}

static void draws_can_be_had_again(const char *generator) {
    CHECK(krand_use(generator, NULL, NULL) == 0);
    kinit(3);
    krand(1);
    krand_save_streams();
    long place = krandgt(1);
    double first = krand(1), second = krand(2);
    CHECK(first != second && first > 0 && first < 1);
    krandst(place, 3);
    CHECK(krand(3) == first);
    for (int round = 0; round < 2; round++) {
        krand_restore_streams();
        CHECK(krand(2) == second && krand(1) == first);
    }
    CHECK(krandnt() == 8 && krand_status() == 0);
}

static void other_generators(void) {
    CHECK(krand_use("mrg32k3a", NULL, NULL) == 0);
    kinit(2);
    CHECK(krand(1) == 0.12701112204657714 && krand(2) == 0.7595818622487196);

    CHECK(krand_use("mt19937", "1", NULL) == 0);
    kinit(1);
    CHECK(krand(1) == 1791095845 / 4294967296.0);
    krandst(5489, 1);
    CHECK(krand(1) == 3499211612 / 4294967296.0);

    /* Its first value is 0. */
    CHECK(krand_use("eicg:m=2^31-1,a=1,b=0", NULL, NULL) == 0);
    kinit(1);
    CHECK(krand(1) == 0.5 / 2147483647);
}

int main(void) {
    const char *generators[] = {"lcgrand", "mrg32k3a", "mt19937", "eicg61", "drand48", "mmix"};
    known_answers();
    a_stream_runs_on_into_the_next_and_says_so();
    seeds_are_states();
    other_generators();
    for (int i = 0; i < 6; i++) draws_can_be_had_again(generators[i]);
    return 0;
}
