/* leapstream.h, as C and as C++. The numbers are those of RngStreams and of C++'s mt19937. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "leapstream.h"

#define OK(call) CHECK((call) == LEAPSTREAM_OK)
#define REFUSED(call, words) CHECK((call) == LEAPSTREAM_BAD_REQUEST && strstr(leapstream_error(), words))

static int failures, notices;

static void count_failure(leapstream_status status, const char *cause) {
    failures += status == LEAPSTREAM_BAD_REQUEST && strcmp(cause, leapstream_error()) == 0;
}

static void count_notice(const char *notice) { notices += strstr(notice, "so 1 is taken") != NULL; }

static leapstream_stream *open_stream(const char *generator, uint64_t number) {
    leapstream_streams *streams;
    leapstream_stream *stream;
    OK(leapstream_streams_new(generator, NULL, NULL, NULL, &streams));
    OK(leapstream_open(streams, number, &stream));
    leapstream_streams_free(streams);
    return stream;
}

static void moves(void) {
    leapstream_stream *stream = open_stream("mrg32k3a", 0);
    char *position;
    double next[2];
    CHECK(leapstream_next_f64(stream) == 0.12701112204657714);
    OK(leapstream_fill_f64(stream, "f64", next, 2));
    CHECK(next[1] == 0.3091860155832701 && leapstream_next_uniform(stream) == 0.8258468629271136);
    OK(leapstream_next_substream(stream));
    CHECK(leapstream_next_value(stream) == 341016048);
    OK(leapstream_position(stream, &position));
    CHECK(strcmp(position, "75557863725914323419137") == 0);
    OK(leapstream_reset_substream(stream));
    CHECK(leapstream_next_value(stream) == 341016048);
    OK(leapstream_set_substream(stream, 0));
    OK(leapstream_advance(stream, "2"));
    OK(leapstream_advance(stream, "-1"));
    OK(leapstream_set_antithetic(stream, true));
    CHECK(leapstream_next_f64(stream) == 1 - 0.3185275653967945);
    leapstream_text_free(position);
    leapstream_free(stream);
}

static void copies(void) {
    leapstream_stream *stream = open_stream("mt19937", 0), *clone, *restored;
    char *saved;
    CHECK(leapstream_next_u32(stream) == 3499211612u);
    OK(leapstream_clone(stream, &clone));
    OK(leapstream_save(stream, &saved));
    leapstream_free(stream);
    OK(leapstream_restore(saved, &restored));
    CHECK(leapstream_next_u64(clone) == ((uint64_t)581869302 << 32 | 3890346734u));
    CHECK(leapstream_next_u32(restored) == 581869302);
    leapstream_text_free(saved);
    leapstream_free(clone);
    leapstream_free(restored);
}

static void the_end_of_a_stream(void) {
    leapstream_stream *stream = open_stream("lcgrand", 0);
    uint32_t words[2];
    OK(leapstream_advance(stream, "99999"));
    REFUSED(leapstream_fill_u32(stream, "raw", words, 2), "values left");
    CHECK(leapstream_next_value(stream) == 281629770 && !leapstream_overran(stream));
    CHECK(failures == 0 && leapstream_next_value(stream) == 0 && isnan(leapstream_next_uniform(stream)) && failures == 2);
    REFUSED(leapstream_try_u32(stream, words), "values left");
    CHECK(failures == 2 && !leapstream_overran(stream));
    leapstream_free(stream);
}

static void running_on(bool is_numbered) {
    leapstream_streams *streams;
    leapstream_stream *stream;
    OK(leapstream_streams_new("lcgrand", NULL, NULL, NULL, &streams));
    OK(leapstream_streams_allow_overlap(streams, is_numbered));
    OK(is_numbered ? leapstream_open(streams, 0, &stream) : leapstream_open_sequence(streams, &stream));
    OK(leapstream_advance(stream, "100000"));
    CHECK(leapstream_next_value(stream) == 405335025 && leapstream_overran(stream));
    leapstream_free(stream);
    leapstream_streams_free(streams);
}

static void related_streams_and_changed_seeds(void) {
    leapstream_streams *streams;
    leapstream_stream *stream;
    OK(leapstream_streams_new("pcg32", NULL, NULL, NULL, &streams));
    REFUSED(leapstream_open(streams, 1 << 18, &stream), "related");
    leapstream_streams_free(streams);
    CHECK(leapstream_set_notice_handler(count_notice) == NULL);
    OK(leapstream_streams_new("lfsr113", "0", NULL, NULL, &streams));
    CHECK(notices == 1);
    leapstream_streams_free(streams);
}

/* These are SciPy's quantiles of the uniforms of stream 1. */
static void variates(void) {
    leapstream_stream *stream = open_stream("mrg32k3a", 1);
    leapstream_dist *gamma, *poisson, *normal, *die, *wrong;
    double service;
    uint64_t arrivals;
    float noise;
    int64_t eyes;
    OK(leapstream_dist_new("gamma:shape=2.5,scale=3", &gamma));
    OK(leapstream_dist_new("poisson:mean=2.5", &poisson));
    OK(leapstream_dist_new("normal:type=f32", &normal));
    OK(leapstream_dist_new("integer:low=1,high=6", &die));
    CHECK(fabs(leapstream_sample(stream, gamma) - 10.115398422763374) < 1e-10);
    CHECK(leapstream_sample(stream, poisson) == 6);
    OK(leapstream_fill_variates_f64(stream, gamma, &service, 1));
    OK(leapstream_fill_variates_u64(stream, poisson, &arrivals, 1));
    OK(leapstream_fill_variates_f32(stream, normal, &noise, 1));
    OK(leapstream_fill_variates_i64(stream, die, &eyes, 1));
    CHECK(fabs(service - 8.868179827136125) < 1e-10 && arrivals == 1 && fabs(noise + 1.284809) < 1e-5 && eyes == 4);

    REFUSED(leapstream_dist_new("gamma:shape=-1", &wrong), "gamma needs shape");
    REFUSED(leapstream_fill_variates_f64(stream, poisson, &service, 1), "the items are u64");
    CHECK(wrong == NULL && isnan(leapstream_sample(stream, NULL)) && strstr(leapstream_error(), "dist is NULL"));
    leapstream_dist_free(gamma);
    leapstream_dist_free(poisson);
    leapstream_dist_free(normal);
    leapstream_dist_free(die);
    leapstream_dist_free(NULL);
    leapstream_free(stream);
}

static void wrong_calls(void) {
    leapstream_streams *streams;
    leapstream_stream *stream = open_stream("minstd", 0), *other = stream;
    double unit;
    REFUSED(leapstream_streams_new("mrg32k3b", NULL, NULL, NULL, &streams), "mrg32k3a");
    CHECK(streams == NULL);
    REFUSED(leapstream_streams_new("\xff", NULL, NULL, NULL, &streams), "not UTF-8");
    REFUSED(leapstream_streams_new("minstd", "1", "1", NULL, &streams), "not both");
    REFUSED(leapstream_streams_new("minstd", "one", NULL, NULL, &streams), "not a number");
    REFUSED(leapstream_streams_new("minstd", NULL, NULL, "0", &streams), "spacing");
    REFUSED(leapstream_streams_new("minstd", NULL, NULL, NULL, NULL), "out is NULL");
    REFUSED(leapstream_open(NULL, 0, &other), "streams is NULL");
    CHECK(other == NULL);
    OK(leapstream_streams_new("lcgrand", NULL, NULL, NULL, &streams));
    REFUSED(leapstream_open(streams, UINT64_MAX, &other), "has no stream");
    REFUSED(leapstream_restore("{}", &other), "saved: ");
    REFUSED(leapstream_next_substream(stream), "no substreams");
    REFUSED(leapstream_advance(stream, NULL), "values is NULL");
    REFUSED(leapstream_fill_f64(stream, "raw", &unit, 1), "the items are u32");
    REFUSED(leapstream_fill_f64(stream, "f64", NULL, 1), "out is NULL");
    REFUSED(leapstream_fill_f64(stream, "f64", &unit, SIZE_MAX), "cannot be an aligned array");
    OK(leapstream_fill_f64(stream, "f64", NULL, 0));
    CHECK(isnan(leapstream_next_f64(NULL)) && !leapstream_overran(NULL));
    CHECK(leapstream_next_value(stream) == 16807);
    leapstream_free(stream);
    leapstream_free(NULL);
    leapstream_streams_free(streams);
    leapstream_streams_free(NULL);
    leapstream_text_free(NULL);
}

int main(void) {
    CHECK(*leapstream_version() != '\0' && *leapstream_error() == '\0');
    CHECK(leapstream_set_error_handler(count_failure) == NULL);
    moves();
    copies();
    the_end_of_a_stream();
    running_on(false);
    running_on(true);
    related_streams_and_changed_seeds();
    variates();
    wrong_calls();
    return 0;
}
