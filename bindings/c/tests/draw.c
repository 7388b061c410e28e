/* draw GENERATOR SEED STATE SPACING STREAM SUBSTREAM SKIP EMIT COUNT [OVERLAP] prints items. "" leaves one out. */
#include <inttypes.h>
#include <string.h>

#include "check.h"
#include "leapstream.h"

#define MOST 64
#define OK(call) ((call) == LEAPSTREAM_OK ? (void)0 : (fputs(leapstream_error(), stderr), exit(1)))

static const char *optional(const char *text) { return *text ? text : NULL; }

int main(int argc, char **argv) {
    leapstream_streams *streams;
    leapstream_stream *stream;
    uint32_t words[MOST];
    uint64_t longs[MOST];
    float floats[MOST];
    double doubles[MOST];

    CHECK(argc >= 10);
    const char *emit = argv[8];
    size_t count = strtoul(argv[9], NULL, 10);
    CHECK(count <= MOST);
    OK(leapstream_streams_new(argv[1], optional(argv[2]), optional(argv[3]), optional(argv[4]), &streams));
    OK(leapstream_streams_allow_overlap(streams, argc == 11));
    OK(*argv[5] ? leapstream_open(streams, strtoull(argv[5], NULL, 10), &stream) : leapstream_open_sequence(streams, &stream));
    if (*argv[6]) OK(leapstream_set_substream(stream, strtoull(argv[6], NULL, 10)));
    OK(leapstream_advance(stream, argv[7]));

    if (strcmp(emit, "raw") == 0 && strcmp(argv[7], "0") != 0) {
        for (size_t i = 0; i < count; i++) printf("%" PRIu64 "\n", leapstream_next_value(stream));
    } else if (strcmp(emit, "f32") == 0) {
        OK(leapstream_fill_f32(stream, emit, floats, count));
        for (size_t i = 0; i < count; i++) printf("%.9g\n", floats[i]);
    } else if (emit[0] == 'f') {
        OK(leapstream_fill_f64(stream, emit, doubles, count));
        for (size_t i = 0; i < count; i++) printf("%.17g\n", doubles[i]);
    } else if (leapstream_fill_u64(stream, emit, longs, count) == LEAPSTREAM_OK) {
        for (size_t i = 0; i < count; i++) printf("%" PRIu64 "\n", longs[i]);
    } else {
        OK(leapstream_fill_u32(stream, emit, words, count));
        for (size_t i = 0; i < count; i++) printf("%" PRIu32 "\n", words[i]);
    }
    leapstream_free(stream);
    leapstream_streams_free(streams);
    return 0;
}
