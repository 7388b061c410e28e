// cuRAND's device API at its best: each thread keeps a stream in registers, and neighbours store adjacent vectors.
// The same kernels run on our header.

#include <curand_kernel.h>

#include "leapstream_kernel.h"

using Philox = curandStatePhilox4_32_10_t;
using MRG32k3a = curandStateMRG32k3a_t;
using XORWOW = curandStateXORWOW_t;

template <class State> __device__ uint4 four_words(State* state) {
    return {curand(state), curand(state), curand(state), curand(state)};
}

__device__ uint4 four_words(Philox* state) {
    return curand4(state);
}

template <class State> __device__ float4 four_normals(State* state) {
    float2 first = curand_normal2(state);
    float2 second = curand_normal2(state);
    return {first.x, first.y, second.x, second.y};
}

__device__ float4 four_normals(Philox* state) {
    return curand_normal4(state);
}

__device__ unsigned stream_number() {
    return blockIdx.x * blockDim.x + threadIdx.x;
}

template <class State> __device__ void open_stream(State* state) {
    curand_init(12345, stream_number(), 0, state);
}

struct OurPhilox {
    leapstream_u64 seed, stream, block;
};

using OurMRG32k3a = leapstream_mrg32k3a;

__device__ void open_stream(OurPhilox* state) {
    *state = {12345, stream_number(), 0};
}

__device__ void open_stream(OurMRG32k3a* state) {
    *state = leapstream_mrg32k3a_stream(leapstream_mrg32k3a_seed(12345), stream_number());
}

__device__ uint4 four_words(OurPhilox* state) {
    leapstream_block x = leapstream_philox_block(state->seed, state->stream, state->block++);
    return {x.word[0], x.word[1], x.word[2], x.word[3]};
}

__device__ uint4 four_words(OurMRG32k3a* state) {
    return {leapstream_mrg32k3a_u32(state), leapstream_mrg32k3a_u32(state), leapstream_mrg32k3a_u32(state),
            leapstream_mrg32k3a_u32(state)};
}

__device__ float4 normals_of(uint4 words) {
    return {leapstream_normal_f32(words.x), leapstream_normal_f32(words.y), leapstream_normal_f32(words.z),
            leapstream_normal_f32(words.w)};
}

__device__ float4 four_normals(OurPhilox* state) {
    return normals_of(four_words(state));
}

__device__ float4 four_normals(OurMRG32k3a* state) {
    return normals_of(four_words(state));
}

template <class State, class Vector, Vector draw(State*)>
__device__ void fill(State* states, Vector* out, size_t vectors) {
    static_assert(sizeof(State) <= 128, "cuda_rates.py allows 128 bytes for a state");
    State state = states[stream_number()];
    for (size_t i = stream_number(); i < vectors; i += gridDim.x * blockDim.x) {
        out[i] = draw(&state);
    }
    states[stream_number()] = state;
}

#define KERNELS(State)                                                                       \
    extern "C" __global__ void open_##State(State* states) {                                 \
        State state;                                                                         \
        open_stream(&state);                                                                 \
        states[stream_number()] = state;                                                     \
    }                                                                                        \
    extern "C" __global__ void words_##State(State* states, uint4* out, size_t vectors) {    \
        fill<State, uint4, four_words>(states, out, vectors);                                \
    }                                                                                        \
    extern "C" __global__ void normals_##State(State* states, float4* out, size_t vectors) { \
        fill<State, float4, four_normals>(states, out, vectors);                             \
    }

KERNELS(Philox)
KERNELS(MRG32k3a)
KERNELS(XORWOW)
KERNELS(OurPhilox)
KERNELS(OurMRG32k3a)
