// The rows of draws.h, by CUDA or HIP.

#include "draws.h"

// Without a toolkit's headers, clang does not know this word.
#if defined(__clang__) && !defined(__global__)
#define __global__ __attribute__((global))
#endif

extern "C" __global__ void draws(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 skip, double *out) {
    draw_rows(seed, stream, skip, out);
}
