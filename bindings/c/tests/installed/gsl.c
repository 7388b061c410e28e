/* leapstream_gsl.h, against GSL's own generators. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include <gsl/gsl_randist.h>
#include <leapstream_gsl.h>

#include "../check.h"

static char last_reason[500];

static void note_error(const char *reason, const char *file, int line, int code) {
    (void)file, (void)line, (void)code;
    snprintf(last_reason, sizeof last_reason, "%s", reason);
}

static int was_reported(const char *words) {
    int found = strstr(last_reason, words) != NULL;
    last_reason[0] = '\0';
    return found;
}

static gsl_rng *seeded(const gsl_rng_type *type, unsigned long seed) {
    gsl_rng *rng = gsl_rng_alloc(type);
    gsl_rng_set(rng, seed);
    return rng;
}

/* Frees both. */
static void check_same_draws(gsl_rng *first, gsl_rng *second) {
    CHECK(gsl_rng_min(first) == gsl_rng_min(second) && gsl_rng_max(first) == gsl_rng_max(second));
    for (int round = 0; round < 500; round++) {
        CHECK(gsl_rng_get(first) == gsl_rng_get(second));
        CHECK(gsl_rng_uniform(first) == gsl_rng_uniform(second));
        CHECK(gsl_rng_uniform_int(first, 1000) == gsl_rng_uniform_int(second, 1000));
        CHECK(gsl_ran_gaussian_ziggurat(first, 1) == gsl_ran_gaussian_ziggurat(second, 1));
    }
    gsl_rng_free(first);
    gsl_rng_free(second);
}

static void the_numbers_are_gsls(void) {
    const unsigned long seeds[] = {1, 42, 5489, 2147483646, 2147483649, 4294967295};
    for (size_t index = 0; index < sizeof seeds / sizeof *seeds; index++) {
        check_same_draws(seeded(leapstream_gsl("mt19937"), seeds[index]), seeded(gsl_rng_mt19937, seeds[index]));
        check_same_draws(seeded(leapstream_gsl("minstd"), seeds[index]), seeded(gsl_rng_minstd, seeds[index]));
    }
    check_same_draws(gsl_rng_alloc(leapstream_gsl("minstd")), gsl_rng_alloc(gsl_rng_minstd));
    /* The defaults of mt19937 differ. */
    check_same_draws(gsl_rng_alloc(leapstream_gsl("mt19937")), seeded(gsl_rng_mt19937, 5489));
    check_same_draws(seeded(leapstream_gsl("mt19937"), 4357), gsl_rng_alloc(gsl_rng_mt19937));
}

static void check_bounds(const char *generator, unsigned long min, unsigned long max) {
    const gsl_rng_type *type = leapstream_gsl(generator);
    CHECK(type->min == min && type->max == max && strcmp(type->name, generator) == 0);
    CHECK(type == leapstream_gsl(generator));
}

static void bounds(void) {
    check_bounds("mrg32k3a", 1, 4294967087);
    check_bounds("xorshift32", 1, 4294967295);
    check_bounds("vax", 0, 4294967295);
    check_bounds("msvc", 0, 32767);
    check_bounds("eicg", 0, 2147483646);
    check_bounds("mmix", 0, ULONG_MAX);
}

static void copies_are_independent(void) {
    gsl_rng *original = seeded(leapstream_gsl("mrg32k3a"), 7);
    gsl_rng *copied = gsl_rng_alloc(original->type);
    gsl_rng *read = gsl_rng_alloc(original->type);
    FILE *file = tmpfile();
    leapstream_gsl_set_stream(original, 3);
    gsl_rng_get(original);

    gsl_rng *cloned = gsl_rng_clone(original);
    gsl_rng_memcpy(copied, original);
    gsl_rng_fwrite(file, original);
    check_same_draws(original, cloned);
    rewind(file);
    gsl_rng_fread(file, read);
    check_same_draws(copied, read);

    gsl_rng *other = gsl_rng_alloc(leapstream_gsl("minstd"));
    rewind(file);
    gsl_rng_fread(file, other);
    CHECK(isnan(gsl_rng_uniform(other)) && was_reported("not one of minstd"));
    gsl_rng_free(other);
    fclose(file);
}

/* More of them take turns than a thread keeps live streams. */
static void many_at_once(void) {
    enum { COUNT = 300 };
    gsl_rng *ours[COUNT], *theirs[COUNT];
    for (int index = 0; index < COUNT; index++) {
        ours[index] = seeded(leapstream_gsl("minstd"), index);
        theirs[index] = seeded(gsl_rng_minstd, index);
    }
    for (int draw = 0; draw < COUNT * 600; draw++) {
        CHECK(gsl_rng_get(ours[draw % COUNT]) == gsl_rng_get(theirs[draw % COUNT]));
    }
    for (int index = 0; index < COUNT; index++) {
        gsl_rng_free(ours[index]);
        gsl_rng_free(theirs[index]);
    }
}

static void streams(void) {
    gsl_rng *stream_first = gsl_rng_alloc(leapstream_gsl("lcgrand"));
    gsl_rng *seed_first = seeded(stream_first->type, 9);
    leapstream_gsl_set_stream(stream_first, 5);
    gsl_rng_set(stream_first, 9);
    leapstream_gsl_set_stream(seed_first, 5);
    CHECK(leapstream_gsl_set_stream(seed_first, 30000) == GSL_EINVAL && was_reported("has no stream"));
    check_same_draws(stream_first, seed_first);

    gsl_rng *rng = gsl_rng_alloc(leapstream_gsl("lcgrand"));
    for (int draw = 0; draw < 100000; draw++) {
        gsl_rng_get(rng);
    }
    CHECK(!leapstream_gsl_overran(rng));
    CHECK(gsl_rng_get(rng) == 405335025 && leapstream_gsl_overran(rng));

    leapstream_gsl_set_stream(rng, 0);
    for (int draw = 0; draw < 100000; draw++) {
        gsl_rng_get(rng);
    }
    CHECK(last_reason[0] == '\0' && isnan(gsl_rng_uniform(rng)) && was_reported("values left"));
    leapstream_gsl_allow_overlap(rng);
    CHECK(gsl_rng_get(rng) == 405335025 && leapstream_gsl_overran(rng));
    gsl_rng_free(rng);
}

/* A release wrote each file with gsl_rng_fwrite, after three draws. The values are those that it gave 300 draws later. */
static void stored_states_go_on(const char *folder) {
    const struct { const char *generator; unsigned long value; } stored[] = {
        {"mrg32k3a", 4100269368}, {"ns3", 3141985974}, {"eicg", 618089423}};
    for (size_t index = 0; index < sizeof stored / sizeof *stored; index++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/%s.gsl", folder, stored[index].generator);
        FILE *file = fopen(path, "rb");
        gsl_rng *rng = gsl_rng_alloc(leapstream_gsl(stored[index].generator));
        CHECK(file != NULL && gsl_rng_fread(file, rng) == GSL_SUCCESS && fclose(file) == 0);
        for (int draw = 0; draw < 300; draw++) {
            gsl_rng_get(rng);
        }
        CHECK(gsl_rng_get(rng) == stored[index].value);
        gsl_rng_free(rng);
    }
}

static void a_recording_ends(void) {
    const uint32_t words[] = {11, 22};
    FILE *file = fopen("two words.bin", "wb");
    CHECK(fwrite(words, sizeof words, 1, file) == 1 && fclose(file) == 0);
    gsl_rng *rng = gsl_rng_alloc(leapstream_gsl("file:two words.bin"));
    CHECK(gsl_rng_get(rng) == 11 && gsl_rng_get(rng) == 22 && last_reason[0] == '\0');
    CHECK(isnan(gsl_rng_uniform(rng)) && was_reported("holds 2 words"));
    gsl_rng_free(rng);
}

static void wrong_calls(void) {
    gsl_rng *foreign = gsl_rng_alloc(gsl_rng_taus);
    CHECK(leapstream_gsl_set_stream(foreign, 1) == GSL_EINVAL && was_reported("not from leapstream_gsl"));
    gsl_rng_free(foreign);
    CHECK(leapstream_gsl("mrg32k3b") == NULL && was_reported("mrg32k3a"));
    CHECK(leapstream_gsl(NULL) == NULL && was_reported("generator is NULL"));

    char name[40];
    int multiplier = 2;
    do {
        CHECK(multiplier < 100);
        snprintf(name, sizeof name, "lcg:m=101,a=%d,c=0", multiplier++);
    } while (leapstream_gsl(name) != NULL);
    CHECK(was_reported("at most 64") && leapstream_gsl("minstd") != NULL);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    gsl_set_error_handler(note_error);
    the_numbers_are_gsls();
    bounds();
    copies_are_independent();
    many_at_once();
    streams();
    stored_states_go_on(argv[1]);
    a_recording_ends();
    wrong_calls();
    CHECK(last_reason[0] == '\0');
    return 0;
}
