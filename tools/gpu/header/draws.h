/* Every draw of leapstream_kernel.h, in the language that all its compilers share. header_check.py lists the rows. */

#include "leapstream_kernel.h"

#ifndef GLOBAL
#define GLOBAL
#endif

#define COUNT 4096

/* Each row has COUNT items from that place of that stream, as doubles, which hold them all exactly. */
LEAPSTREAM_INLINE void draw_rows(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 skip, GLOBAL double *out) {
    leapstream_mrg32k3a seeded = leapstream_mrg32k3a_stream(leapstream_mrg32k3a_seed(seed), stream >> 1);
    leapstream_mrg32k3a raw = leapstream_mrg32k3a_jump(leapstream_mrg32k3a_substream(seeded, skip >> 14), skip);
    leapstream_mrg32k3a words = raw, singles = raw, doubles = raw, halves = raw, unseeded = leapstream_mrg32k3a_default();
    leapstream_u32 i;
    for (i = 0; i < COUNT; i++, out++) {
        leapstream_u32 word = leapstream_philox_u32(seed, stream, skip + i);
        /* Words of every size, from either end, reach every piece of the tables. */
        leapstream_u32 far_word = (word >> i % 32) ^ (i & 32 ? 0xffffffffu : 0) ^ (i & 64 ? 0x80000000u : 0);
        out[0 * COUNT] = word;
        out[1 * COUNT] = leapstream_philox_block(seed, stream, (skip + i) / 4).word[(skip + i) % 4];
        out[2 * COUNT] = leapstream_philox_f32(seed, stream, skip + i);
        out[3 * COUNT] = leapstream_philox_f64(seed, stream, skip + i);
        out[4 * COUNT] = leapstream_philox_f53(seed, stream, skip + i);
        out[5 * COUNT] = leapstream_mrg32k3a_raw(&raw);
        out[6 * COUNT] = leapstream_mrg32k3a_u32(&words);
        out[7 * COUNT] = leapstream_mrg32k3a_f32(&singles);
        out[8 * COUNT] = leapstream_mrg32k3a_f64(&doubles);
        /* A compiler that fused this difference with the draw would leave out the draw's rounding. */
        out[9 * COUNT] = leapstream_mrg32k3a_f64(&halves) - 0.5;
        out[10 * COUNT] = leapstream_mrg32k3a_raw(&unseeded);
        out[11 * COUNT] = far_word;
        out[12 * COUNT] = leapstream_normal_f32(far_word);
        out[13 * COUNT] = leapstream_exponential_f32(far_word);
    }
}
