/* ends GENERATOR SPACING STREAM SUBSTREAM SKIP: after SKIP values, the stream has two more. "" leaves one out. */
#include "check.h"
#include "krand.h"
#include "leapstream.h"

static void by_leapstream_h(char **argv, const char *spacing) {
    leapstream_streams *streams;
    leapstream_stream *stream;
    double three[3];

    CHECK(leapstream_streams_new(argv[1], NULL, NULL, spacing, &streams) == LEAPSTREAM_OK);
    CHECK(leapstream_open(streams, strtoull(argv[3], NULL, 10), &stream) == LEAPSTREAM_OK);
    if (*argv[4]) CHECK(leapstream_set_substream(stream, strtoull(argv[4], NULL, 10)) == LEAPSTREAM_OK);
    CHECK(leapstream_advance(stream, argv[5]) == LEAPSTREAM_OK);
    CHECK(leapstream_fill_f64(stream, "f64", three, 3) == LEAPSTREAM_BAD_REQUEST);
    CHECK(leapstream_fill_f64(stream, "f64", three, 2) == LEAPSTREAM_OK && !leapstream_overran(stream));
    CHECK(leapstream_try_f64(stream, three) == LEAPSTREAM_BAD_REQUEST && !leapstream_overran(stream));
    leapstream_free(stream);
    leapstream_streams_free(streams);
}

/* Setting the stream to where it stands must not move its end. */
static void by_krand_h(char **argv, const char *spacing, double skip) {
    int stream = atoi(argv[3]) + 1;

    CHECK(krand_use(argv[1], NULL, spacing) == 0);
    kinit(stream);
    while (skip-- > 0) krand(stream);
    krandst(krandgt(stream), stream);
    krand(stream);
    krand(stream);
    CHECK(!krand_overran());
    krand(stream);
    CHECK(krand_overran() && krand_status() == 0);
    puts("krand too");
}

int main(int argc, char **argv) {
    CHECK(argc == 6);
    const char *spacing = *argv[2] ? argv[2] : NULL;
    by_leapstream_h(argv, spacing);
    /* krand.h has no substreams, and can only step. */
    if (!*argv[4] && atof(argv[5]) < 1e6) by_krand_h(argv, spacing, atof(argv[5]));
    return 0;
}
