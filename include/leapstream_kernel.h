/* leapstream's draws for your own kernel: C99, C++, CUDA, HIP and OpenCL C. It needs no library.
 *
 *     float z = leapstream_normal_f32(leapstream_philox_u32(seed, agent, step));
 *
 * is item `step` of `leapstream generate philox --seed SEED --stream AGENT --dist normal:type=f32`, to the last bit.
 * No rounding is left to the compiler, so none of its flags changes a result.
 * Names that hold `private` are no part of the interface.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */

#ifndef LEAPSTREAM_KERNEL_H
#define LEAPSTREAM_KERNEL_H

#if defined(__OPENCL_VERSION__) || defined(__OPENCL_C_VERSION__)
#define LEAPSTREAM_PRIVATE_OPENCL
typedef int leapstream_i32;
typedef uint leapstream_u32;
typedef long leapstream_i64;
typedef ulong leapstream_u64;
#elif defined(__CUDACC_RTC__) || defined(__HIPCC_RTC__)
typedef int leapstream_i32;
typedef unsigned leapstream_u32;
typedef long long leapstream_i64;
typedef unsigned long long leapstream_u64;
#else
#include <stdint.h>
typedef int32_t leapstream_i32;
typedef uint32_t leapstream_u32;
typedef int64_t leapstream_i64;
typedef uint64_t leapstream_u64;
#endif

#if defined(__CUDACC_RTC__) || defined(__HIPCC_RTC__)
#define LEAPSTREAM_INLINE static inline __device__
#elif defined(__clang__) && (defined(__CUDA__) || defined(__HIP__))
#define LEAPSTREAM_INLINE static inline __attribute__((host, device))
#elif defined(__CUDACC__)
#define LEAPSTREAM_INLINE static inline __host__ __device__
#else
#define LEAPSTREAM_INLINE static inline
#endif

/* NVIDIA's own compilers have intrinsics that name their rounding, and that no flag changes. */
#if defined(__CUDA_ARCH__) && !defined(__clang__)
#define LEAPSTREAM_PRIVATE_NVIDIA
#endif

#if !defined(LEAPSTREAM_PRIVATE_OPENCL)
#define LEAPSTREAM_PRIVATE_DOUBLES
#elif defined(cl_khr_fp64)
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define LEAPSTREAM_PRIVATE_DOUBLES
#endif

/* ---- Uniforms of any generator's words */

/* The top 24 bits of a scaled word over 2^24, as `--emit f32`. */
LEAPSTREAM_INLINE float leapstream_uniform_f32(leapstream_u32 word) {
    return (float)(leapstream_i32)(word >> 8) * (1.0f / 16777216.0f);
}

#ifdef LEAPSTREAM_PRIVATE_DOUBLES
/* A double of 53 bits from two packed words, as `--emit f53`. */
LEAPSTREAM_INLINE double leapstream_uniform_f53(leapstream_u32 first, leapstream_u32 second) {
    return (double)((leapstream_i64)(first >> 5) << 26 | second >> 6) * (1.0 / 9007199254740992.0);
}
#endif

/* ---- The generator `philox`, by address */

typedef struct {
    leapstream_u32 word[4];
} leapstream_block;

LEAPSTREAM_INLINE leapstream_block leapstream_private_round(leapstream_block x, leapstream_u64 seed, leapstream_u32 round) {
    leapstream_u64 p = (leapstream_u64)0xd2511f53u * x.word[0];
    leapstream_u64 q = (leapstream_u64)0xcd9e8d57u * x.word[2];
    leapstream_block next = {{
        (leapstream_u32)(q >> 32) ^ x.word[1] ^ ((leapstream_u32)seed + round * 0x9e3779b9u),
        (leapstream_u32)q,
        (leapstream_u32)(p >> 32) ^ x.word[3] ^ ((leapstream_u32)(seed >> 32) + round * 0xbb67ae85u),
        (leapstream_u32)p,
    }};
    return next;
}

/* The values at the positions from 4 block to 4 block + 3 of a stream, for the price of one. */
LEAPSTREAM_INLINE leapstream_block leapstream_philox_block(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 block) {
    leapstream_block x = {{
        (leapstream_u32)block, (leapstream_u32)(block >> 32), (leapstream_u32)stream, (leapstream_u32)(stream >> 32),
    }};
    /* Spelt out, since not every compiler unrolls a loop unasked. */
    x = leapstream_private_round(x, seed, 0);
    x = leapstream_private_round(x, seed, 1);
    x = leapstream_private_round(x, seed, 2);
    x = leapstream_private_round(x, seed, 3);
    x = leapstream_private_round(x, seed, 4);
    x = leapstream_private_round(x, seed, 5);
    x = leapstream_private_round(x, seed, 6);
    x = leapstream_private_round(x, seed, 7);
    x = leapstream_private_round(x, seed, 8);
    return leapstream_private_round(x, seed, 9);
}

/* The value at a position of a stream. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_philox_u32(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 position) {
    leapstream_block x = leapstream_philox_block(seed, stream, position >> 2);
    /* An index would move the block from a GPU's registers to its memory. */
    leapstream_u32 even = position & 2 ? x.word[2] : x.word[0];
    leapstream_u32 odd = position & 2 ? x.word[3] : x.word[1];
    return position & 1 ? odd : even;
}

LEAPSTREAM_INLINE float leapstream_philox_f32(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 position) {
    return leapstream_uniform_f32(leapstream_philox_u32(seed, stream, position));
}

#ifdef LEAPSTREAM_PRIVATE_DOUBLES
/* The value over 2^32, as `--emit f64`. */
LEAPSTREAM_INLINE double leapstream_philox_f64(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 position) {
    return (double)leapstream_philox_u32(seed, stream, position) * (1.0 / 4294967296.0);
}

/* That item of `--emit f53`, from the positions 2 item and 2 item + 1. */
LEAPSTREAM_INLINE double leapstream_philox_f53(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 item) {
    leapstream_block x = leapstream_philox_block(seed, stream, item >> 1);
    return leapstream_uniform_f53(item & 1 ? x.word[2] : x.word[0], item & 1 ? x.word[3] : x.word[1]);
}
#endif

/* ---- Rounding in integers */

/* For n above 0. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_private_leading_zeros(leapstream_u32 n) {
#if defined(LEAPSTREAM_PRIVATE_OPENCL)
    return clz(n);
#elif defined(LEAPSTREAM_PRIVATE_NVIDIA)
    return (leapstream_u32)__clz((int)n);
#elif defined(__GNUC__) || defined(__clang__)
    return (leapstream_u32)__builtin_clz(n);
#else
    leapstream_u32 zeros = 0, step;
    for (step = 16; step > 0; step /= 2) {
        zeros += (n << zeros) >> (32 - step) == 0 ? step : 0;
    }
    return zeros;
#endif
}

/* n over 2^places, to the nearest whole number. A tie goes to the even one. `places` is above 0. */
LEAPSTREAM_INLINE leapstream_u64 leapstream_private_rounded(leapstream_u64 n, leapstream_u32 places) {
    return (n + ((leapstream_u64)1 << (places - 1)) - 1 + ((n >> places) & 1)) >> places;
}

/* ---- The generator `mrg32k3a` */

/* The last three values of each component, oldest first, as `--state` takes them. */
typedef struct {
    leapstream_u32 x[3], y[3];
} leapstream_mrg32k3a;

/* Each modulus is 2^32 less its gap. */
#define LEAPSTREAM_PRIVATE_GAP_X 209u
#define LEAPSTREAM_PRIVATE_GAP_Y 22853u

/* A smaller number of the same residue, since 2^32 is the gap. */
LEAPSTREAM_INLINE leapstream_u64 leapstream_private_fold(leapstream_u64 n, leapstream_u32 gap) {
    return (n >> 32) * gap + (leapstream_u32)n;
}

/* For n below 2^63 / gap. With one more gap, the fold carries just where it reaches the modulus. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_private_small_residue(leapstream_u64 n, leapstream_u32 gap) {
    leapstream_u32 low = (leapstream_u32)n;
    leapstream_u32 raised = low + ((leapstream_u32)(n >> 32) * gap + gap);
    return raised < low ? raised : raised - gap;
}

/* The fold leaves less than 2^47. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_private_residue(leapstream_u64 n, leapstream_u32 gap) {
    return leapstream_private_small_residue(leapstream_private_fold(n, gap), gap);
}

LEAPSTREAM_INLINE leapstream_u32 leapstream_private_dot(const leapstream_u32 *row, leapstream_u64 a, leapstream_u64 b,
                                                        leapstream_u64 c, leapstream_u32 gap) {
    leapstream_u64 sum = leapstream_private_fold(row[0] * a, gap) + leapstream_private_fold(row[1] * b, gap);
    return leapstream_private_residue(sum + leapstream_private_fold(row[2] * c, gap), gap);
}

/* Multiplies a component by its matrix `count` times. The matrix is squared in place. */
LEAPSTREAM_INLINE void leapstream_private_move(leapstream_u32 *words, leapstream_u32 (*rows)[3], leapstream_u64 count,
                                               leapstream_u32 gap) {
    leapstream_u32 square[9];
    int i;
    for (; count != 0; count >>= 1) {
        leapstream_u32 a = words[0], b = words[1], c = words[2];
        for (i = 0; i < 3 && (count & 1); i++) {
            words[i] = leapstream_private_dot(rows[i], a, b, c, gap);
        }
        for (i = 0; i < 9; i++) {
            square[i] = leapstream_private_dot(rows[i / 3], rows[0][i % 3], rows[1][i % 3], rows[2][i % 3], gap);
        }
        for (i = 0; i < 9; i++) {
            rows[i / 3][i % 3] = square[i];
        }
    }
}

/* The state without a seed, which is that of RngStreams. */
LEAPSTREAM_INLINE leapstream_mrg32k3a leapstream_mrg32k3a_default(void) {
    leapstream_mrg32k3a state = {{12345, 12345, 12345}, {12345, 12345, 12345}};
    return state;
}

/* That output of SplitMix64, counted from 1. */
LEAPSTREAM_INLINE leapstream_u64 leapstream_private_splitmix(leapstream_u64 seed, leapstream_u32 output) {
    leapstream_u64 z = seed + (leapstream_u64)output * 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

/* The state of `--seed SEED`. */
LEAPSTREAM_INLINE leapstream_mrg32k3a leapstream_mrg32k3a_seed(leapstream_u64 seed) {
    leapstream_mrg32k3a state;
    leapstream_u32 i;
    for (i = 0; i < 3; i++) {
        state.x[i] = leapstream_private_residue(leapstream_private_splitmix(seed, i + 1), LEAPSTREAM_PRIVATE_GAP_X);
        state.y[i] = leapstream_private_residue(leapstream_private_splitmix(seed, i + 4), LEAPSTREAM_PRIVATE_GAP_Y);
    }
    return state;
}

/* The state `count` streams on, of 2^127 values each. */
LEAPSTREAM_INLINE leapstream_mrg32k3a leapstream_mrg32k3a_stream(leapstream_mrg32k3a state, leapstream_u64 count) {
    leapstream_u32 x[3][3] = {
        {2427906178u, 3580155704u, 949770784u},
        {226153695u, 1230515664u, 3580155704u},
        {1988835001u, 986791581u, 1230515664u},
    };
    leapstream_u32 y[3][3] = {
        {1464411153u, 277697599u, 1610723613u},
        {32183930u, 1464411153u, 1022607788u},
        {2824425944u, 32183930u, 2093834863u},
    };
    leapstream_private_move(state.x, x, count, LEAPSTREAM_PRIVATE_GAP_X);
    leapstream_private_move(state.y, y, count, LEAPSTREAM_PRIVATE_GAP_Y);
    return state;
}

/* The state `count` substreams on, of 2^76 values each. */
LEAPSTREAM_INLINE leapstream_mrg32k3a leapstream_mrg32k3a_substream(leapstream_mrg32k3a state, leapstream_u64 count) {
    leapstream_u32 x[3][3] = {
        {82758667u, 1871391091u, 4127413238u},
        {3672831523u, 69195019u, 1871391091u},
        {3672091415u, 3528743235u, 69195019u},
    };
    leapstream_u32 y[3][3] = {
        {1511326704u, 3759209742u, 1610795712u},
        {4292754251u, 1511326704u, 3889917532u},
        {3859662829u, 4292754251u, 3708466080u},
    };
    leapstream_private_move(state.x, x, count, LEAPSTREAM_PRIVATE_GAP_X);
    leapstream_private_move(state.y, y, count, LEAPSTREAM_PRIVATE_GAP_Y);
    return state;
}

/* The state `count` values on. */
LEAPSTREAM_INLINE leapstream_mrg32k3a leapstream_mrg32k3a_jump(leapstream_mrg32k3a state, leapstream_u64 count) {
    leapstream_u32 x[3][3] = {
        {0u, 1u, 0u},
        {0u, 0u, 1u},
        {4294156359u, 1403580u, 0u},
    };
    leapstream_u32 y[3][3] = {
        {0u, 1u, 0u},
        {0u, 0u, 1u},
        {4293573854u, 0u, 527612u},
    };
    leapstream_private_move(state.x, x, count, LEAPSTREAM_PRIVATE_GAP_X);
    leapstream_private_move(state.y, y, count, LEAPSTREAM_PRIVATE_GAP_Y);
    return state;
}

/* The next value, from 1 to 4294967087, as `--emit raw`. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_mrg32k3a_raw(leapstream_mrg32k3a *state) {
    const leapstream_u32 m1 = 0 - LEAPSTREAM_PRIVATE_GAP_X, m2 = 0 - LEAPSTREAM_PRIVATE_GAP_Y;
    leapstream_u64 x_sum = (leapstream_u64)1403580 * state->x[1] + (leapstream_u64)810728 * (m1 - state->x[0]);
    leapstream_u64 y_sum = (leapstream_u64)527612 * state->y[2] + (leapstream_u64)1370589 * (m2 - state->y[0]);
    leapstream_u32 x = leapstream_private_small_residue(x_sum, LEAPSTREAM_PRIVATE_GAP_X);
    leapstream_u32 y = leapstream_private_residue(y_sum, LEAPSTREAM_PRIVATE_GAP_Y);
    leapstream_mrg32k3a next = {{state->x[1], state->x[2], x}, {state->y[1], state->y[2], y}};
    *state = next;
    return x - y + (x <= y ? m1 : 0);
}

/* The next value, spread over all 32 bits, as `--emit scaled`. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_mrg32k3a_u32(leapstream_mrg32k3a *state) {
    /* With R = 2^32 - 208, floor(z 2^32 / R) is z + floor(208 z / R). */
    leapstream_u32 z = leapstream_mrg32k3a_raw(state);
    leapstream_u64 excess = (leapstream_u64)z * 208;
    leapstream_u32 low = (leapstream_u32)excess, high = (leapstream_u32)(excess >> 32);
    return z + high + (low + (high * 208 + 208) < low);
}

LEAPSTREAM_INLINE float leapstream_mrg32k3a_f32(leapstream_mrg32k3a *state) {
    return leapstream_uniform_f32(leapstream_mrg32k3a_u32(state));
}

#ifdef LEAPSTREAM_PRIVATE_DOUBLES
/* The next value times the double nearest 1 / R, which is (2^52 + 0x0d00000b) / 2^84, as `--emit f64`. A compiler
 * could fuse a product of doubles with the caller's next step, and so leave out its rounding. */
LEAPSTREAM_INLINE double leapstream_mrg32k3a_f64(leapstream_mrg32k3a *state) {
    leapstream_u32 z = leapstream_mrg32k3a_raw(state);
    leapstream_u32 zeros = leapstream_private_leading_zeros(z);
    leapstream_u64 top = z << zeros, low = top * 0x0d00000b;
    /* The product over 2^21. Its last bit tells whether anything was dropped. */
    leapstream_u64 product = ((top << 31) + (low >> 21)) | ((low & 0x1fffff) != 0);
    leapstream_u32 places = 10 + (leapstream_u32)(product >> 63);
    double digits = (double)(leapstream_i64)leapstream_private_rounded(product, places);
    return digits * (double)((leapstream_i64)1 << (places + 21 - zeros)) * (1.0 / 4398046511104.0 / 4398046511104.0);
}
#endif

/* ---- Variates of `type=f32`, from any generator's scaled word */

/* OpenCL has tables only outside functions, and CUDA shares one between host and device only inside them. */
#ifdef LEAPSTREAM_PRIVATE_OPENCL
#define LEAPSTREAM_PRIVATE_TABLE __constant leapstream_i32 leapstream_private_cubics[][4]
#else
#ifdef LEAPSTREAM_PRIVATE_NVIDIA
/* A cubic is then one load. */
#define LEAPSTREAM_PRIVATE_TABLE static const __align__(16) leapstream_i32 leapstream_private_cubics[][4]
#else
#define LEAPSTREAM_PRIVATE_TABLE static const leapstream_i32 leapstream_private_cubics[][4]
#endif
LEAPSTREAM_INLINE leapstream_i32 leapstream_private_coefficient(leapstream_u32 piece, int power) {
#endif
/* Eight cubics for each doubling of a tail's area: the normal's 256, and then the exponential's first eight. */
LEAPSTREAM_PRIVATE_TABLE = {
    {106176424, -304618, 17531, -1360}, {105888059, -273262, 14065, -976}, {105627939, -247818, 11536, -724},
    {105390968, -226754, 9635, -552}, {105173322, -209026, 8169, -431}, {104972052, -193897, 7015, -343},
    {104784841, -180833, 6090, -277}, {104609832, -169436, 5337, -227}, {104366966, -309657, 17807, -1381},
    {104073818, -277806, 14287, -991}, {103809361, -251959, 11720, -736}, {103568423, -230560, 9789, -561},
    {103347116, -212548, 8300, -438}, {103142449, -197176, 7128, -348}, {102952067, -183901, 6189, -281},
    {102774083, -172320, 5424, -231}, {102527074, -314952, 18097, -1403}, {102228900, -282582, 14521, -1007},
    {101959886, -256312, 11912, -747}, {101714775, -234561, 9950, -570}, {101489621, -216251, 8437, -445},
    {101281381, -200624, 7246, -354}, {101087663, -187129, 6292, -286}, {100906551, -175355, 5515, -234},
    {100655181, -320524, 18400, -1426}, {100351718, -287609, 14766, -1024}, {100077906, -260894, 12114, -760},
    {99828403, -238774, 10120, -579}, {99599196, -220152, 8582, -452}, {99387193, -204257, 7371, -359},
    {99189961, -190530, 6400, -291}, {99005551, -178553, 5610, -238}, {98749586, -326397, 18720, -1450},
    {98440546, -292910, 15023, -1041}, {98161674, -265728, 12326, -773}, {97907538, -243218, 10298, -589},
    {97674055, -224268, 8733, -460}, {97458080, -208092, 7502, -366}, {97257138, -194120, 6514, -296},
    {97069247, -181929, 5710, -242}, {96808429, -332600, 19056, -1476}, {96493498, -298510, 15294, -1059},
    {96209281, -270836, 12550, -786}, {95950247, -247917, 10486, -600}, {95712243, -228620, 8893, -468},
    {95492068, -212147, 7639, -372}, {95287203, -197918, 6634, -301}, {95095629, -185502, 5816, -247},
    {94829677, -339165, 19410, -1502}, {94508510, -304438, 15581, -1079}, {94218633, -276245, 12786, -801},
    {93954413, -252894, 10684, -611}, {93711620, -233231, 9062, -477}, {93486994, -216445, 7785, -379},
    {93277970, -201944, 6761, -307}, {93082492, -189290, 5928, -251}, {92811095, -346127, 19785, -1531},
    {92483315, -310728, 15883, -1099}, {92187431, -281986, 13036, -816}, {91917705, -258177, 10893, -623},
    {91669827, -238128, 9241, -486}, {91440475, -221010, 7939, -386}, {91227033, -206221, 6896, -312},
    {91027406, -193315, 6046, -256}, {90750223, -353529, 20182, -1560}, {90415409, -317417, 16204, -1121},
    {90113137, -288093, 13300, -832}, {89837553, -263800, 11116, -635}, {89584263, -243341, 9430, -496},
    {89349878, -225871, 8103, -394}, {89131731, -210777, 7038, -319}, {88927685, -197603, 6171, -261},
    {88644335, -361416, 20603, -1592}, {88302025, -324549, 16544, -1144}, {87992939, -294607, 13581, -849},
    {87711107, -269799, 11352, -648}, {87452041, -248904, 9632, -506}, {87212283, -231061, 8277, -402},
    {86989113, -215642, 7190, -325}, {86780346, -202184, 6305, -267}, {86490407, -369846, 21051, -1625},
    {86140084, -332174, 16906, -1168}, {85823712, -301575, 13881, -867}, {85535193, -276219, 11603, -662},
    {85269946, -254860, 9846, -517}, {85024437, -236618, 8462, -411}, {84795886, -220854, 7351, -332},
    {84582062, -207093, 6447, -273}, {84285062, -378882, 21529, -1661}, {83926147, -340352, 17293, -1194},
    {83601959, -309051, 14200, -887}, {83306266, -283110, 11872, -677}, {83034382, -261255, 10075, -528},
    {82782695, -242588, 8660, -420}, {82548363, -226455, 7524, -340}, {82329105, -212369, 6599, -279},
    {82024512, -388599, 22040, -1699}, {81656355, -349151, 17706, -1221}, {81323756, -317099, 14542, -907},
    {81020336, -290532, 12159, -693}, {80741302, -268147, 10321, -541}, {80482958, -249023, 8872, -430},
    {80242393, -232494, 7709, -348}, {80017273, -218061, 6762, -286}, {79704488, -399087, 22588, -1740},
    {79326353, -358654, 18150, -1251}, {78984666, -325796, 14909, -929}, {78672896, -298556, 12468, -710},
    {78386131, -275600, 10584, -554}, {78120584, -255987, 9100, -441}, {77873273, -239032, 7908, -357},
    {77641806, -224226, 6938, -293}, {77320146, -410452, 23178, -1784}, {76931196, -368958, 18628, -1282},
    {76579652, -335232, 15304, -953}, {76258819, -307267, 12801, -728}, {75963659, -283696, 10869, -568},
    {75690286, -263555, 9345, -452}, {75435642, -246140, 8123, -366}, {75197273, -230931, 7127, -300},
    {74865957, -422821, 23815, -1831}, {74465231, -380182, 19145, -1317}, {74102949, -345516, 15732, -979},
    {73772234, -316767, 13161, -747}, {73467915, -292531, 11177, -584}, {73186000, -271817, 9612, -465},
    {72923348, -253905, 8356, -376}, {72677436, -238259, 7332, -309}, {72335563, -436349, 24506, -1882},
    {71921952, -392467, 19705, -1354}, {71547910, -356782, 16196, -1006}, {71206366, -327182, 13553, -769},
    {70892003, -302223, 11511, -601}, {70600715, -280887, 9901, -478}, {70329270, -262434, 8609, -387},
    {70075072, -246312, 7556, -318}, {69721594, -451226, 25259, -1937}, {69293805, -405991, 20316, -1394},
    {68906812, -369195, 16702, -1036}, {68553334, -338666, 13980, -792}, {68227892, -312918, 11876, -619},
    {67926257, -290902, 10218, -493}, {67645099, -271858, 8886, -399}, {67381743, -255216, 7800, -328},
    {67015427, -467690, 26082, -1998}, {66571942, -420972, 20985, -1438}, {66170595, -382960, 17257, -1069},
    {65803876, -351412, 14448, -817}, {65466132, -324798, 12277, -639}, {65153000, -302036, 10565, -509},
    {64861039, -282342, 9190, -412}, {64587490, -265129, 8069, -338}, {64206876, -486037, 26988, -2064},
    {63745886, -437688, 21721, -1486}, {63328514, -398335, 17869, -1105}, {62946997, -365664, 14965, -845},
    {62595490, -338095, 12720, -661}, {62269482, -314510, 10949, -526}, {61965415, -294098, 9526, -426},
    {61680432, -276254, 8366, -350}, {61283761, -506651, 27991, -2136}, {60803092, -456496, 22537, -1538},
    {60367677, -415657, 18547, -1145}, {59969478, -381740, 15538, -876}, {59602440, -353110, 13211, -685},
    {59261884, -328611, 11375, -546}, {58944124, -307401, 9900, -442}, {58646197, -288854, 8696, -363},
    {58231328, -530030, 29108, -2217}, {57728321, -477862, 23448, -1597}, {57272395, -435365, 19304, -1189},
    {56855203, -400057, 16178, -910}, {56470456, -370241, 13761, -712}, {56113294, -344718, 11852, -567},
    {55779884, -322614, 10319, -460}, {55467145, -303279, 9067, -378}, {55031425, -556839, 30361, -2307},
    {54502777, -502410, 24470, -1663}, {54023264, -458049, 20156, -1239}, {53584193, -421175, 16900, -948},
    {53179013, -390023, 14381, -742}, {52802660, -363345, 12391, -592}, {52451137, -340232, 10791, -480},
    {52121234, -320008, 9486, -394}, {51661311, -587987, 31779, -2408}, {51102839, -530998, 25629, -1736},
    {50595826, -484523, 21122, -1294}, {50131194, -445871, 17719, -991}, {49702096, -413201, 15085, -776},
    {49303237, -385209, 13004, -619}, {48930437, -360948, 11330, -502}, {48580336, -339710, 9964, -413},
    {48091876, -624754, 33399, -2522}, {47498148, -564840, 26954, -1820}, {46958540, -515946, 22229, -1357},
    {46463532, -475257, 18659, -1040}, {46005941, -440844, 15894, -814}, {45580210, -411344, 13709, -650},
    {45181950, -385762, 11950, -527}, {44807630, -363356, 10514, -434}, {44284872, -669010, 35266, -2653},
    {43648632, -605720, 28484, -1916}, {43069583, -554030, 23509, -1430}, {42537701, -510983, 19747, -1096},
    {42045418, -474552, 16832, -859}, {41586875, -443301, 14527, -686}, {41157441, -416185, 12670, -557},
    {40753390, -392422, 11154, -458}, {40188393, -723608, 37440, -2805}, {39499586, -656384, 30269, -2027},
    {38871552, -601433, 25003, -1514}, {38293682, -555631, 21019, -1161}, {37757961, -516839, 17930, -911},
    {37258178, -483539, 15484, -728}, {36789423, -454626, 13514, -591}, {36347742, -429273, 11904, -487},
    {35729067, -793163, 39992, -2981}, {34973091, -721320, 32365, -2157}, {34282093, -662536, 26759, -1612},
    {33644781, -613497, 22514, -1238}, {33052615, -571930, 19219, -972}, {32498973, -536223, 16610, -777},
    {31978612, -505198, 14506, -632}, {31487312, -477976, 12785, -520}, {30797456, -885704, 42984, -3190},
    {29951733, -808450, 34818, -2311}, {29175913, -745186, 28809, -1729}, {28457891, -692372, 24254, -1329},
    {27788503, -647580, 20716, -1044}, {27160637, -609084, 17910, -836}, {26568659, -575625, 15646, -680},
    {26008024, -546261, 13793, -561}, {25217880, -1016727, 46380, -3441}, {24244293, -933371, 37566, -2496},
    {23346124, -865125, 31071, -1871}, {22510289, -808183, 26140, -1439}, {21726870, -759930, 22304, -1132},
    {20988158, -718507, 19259, -908}, {20288037, -682554, 16799, -739}, {19621568, -651054, 14781, -611},
    {18676298, -1221009, 49540, -3756}, {17501290, -1132205, 39903, -2734}, {16406397, -1059947, 32777, -2056},
    {15377268, -1000115, 27346, -1589}, {14402979, -949875, 23102, -1257}, {13474999, -907211, 19714, -1013},
    {12586525, -870653, 16958, -831}, {11732027, -839101, 14681, -692}, {10504196, -1598753, 47778, -4325},
    {8949128, -1515109, 36546, -3236}, {7467479, -1451039, 27965, -2529}, {6041976, -1402240, 21127, -2058},
    {4658872, -1365855, 15455, -1743}, {3306774, -1339972, 10557, -1536}, {1975850, -1323341, 6152, -1411},
    {657266, -1315204, 2021, -1352}, {382742520, -1973790, 116307, -9125}, {380876466, -1766022, 93078, -6534},
    {379197346, -1597830, 76174, -4838}, {377671093, -1458888, 63490, -3681}, {376272182, -1342177, 53730, -2866},
    {374980991, -1242757, 46060, -2275}, {373782109, -1157049, 39922, -1836}, {372663213, -1082401, 34934, -1503},
};
#ifdef LEAPSTREAM_PRIVATE_OPENCL
LEAPSTREAM_INLINE leapstream_i32 leapstream_private_coefficient(leapstream_u32 piece, int power) {
#endif
    return leapstream_private_cubics[piece][power];
}

/* The bits of (float)n + 0.5f, less those of 0.5f, and at most `last`. From 2^24 on, the half is lost. */
LEAPSTREAM_INLINE leapstream_u32 leapstream_private_area(leapstream_u32 n, leapstream_u32 last) {
#ifdef LEAPSTREAM_PRIVATE_NVIDIA
    leapstream_u32 area = __float_as_uint(__fadd_rn(__uint2float_rn(n), 0.5f)) - (126u << 23);
#else
    leapstream_u32 is_small = n < 0x1000000u;
    leapstream_u32 halves = is_small ? 2 * n + 1 : n;
    leapstream_u32 zeros = leapstream_private_leading_zeros(halves);
    leapstream_u32 area = ((31 - zeros - is_small) << 23) + (leapstream_u32)leapstream_private_rounded(halves << zeros, 8);
#endif
    return area < last ? area : last;
}

/* The size of a variate: a cubic of the area's low 20 bits, in units of 2^-24, less `lowering`. */
LEAPSTREAM_INLINE float leapstream_private_size(leapstream_u32 piece, leapstream_u32 area, leapstream_i32 lowering) {
    leapstream_i32 t = (leapstream_i32)(area & 0xfffff) - 0x80000;
    leapstream_i32 cubic = leapstream_private_coefficient(piece, 3);
    leapstream_i32 quadratic = leapstream_private_coefficient(piece, 2) + ((cubic * (t >> 4)) >> 16);
    leapstream_i32 slope = leapstream_private_coefficient(piece, 1) + ((quadratic * (t >> 6)) >> 14);
    leapstream_i32 rise = (leapstream_i32)(((leapstream_i64)slope * (t * 4096)) >> 32);
    leapstream_i32 sum = leapstream_private_coefficient(piece, 0) - lowering + rise;
    leapstream_u32 size = sum > 1 ? (leapstream_u32)sum : 1;
#ifdef LEAPSTREAM_PRIVATE_NVIDIA
    return __uint2float_rn(size) * (1.0f / 16777216.0f);
#else
    leapstream_u32 zeros = leapstream_private_leading_zeros(size);
    leapstream_u64 in_24_bits = (leapstream_private_rounded(size << zeros, 8) << 8) >> zeros;
    return (float)(leapstream_i32)in_24_bits * (1.0f / 16777216.0f);
#endif
}

/* The variate of `normal:type=f32`. */
LEAPSTREAM_INLINE float leapstream_normal_f32(leapstream_u32 word) {
    leapstream_u32 area = leapstream_private_area(word >> 31 ? ~word : word, (256u << 20) - 1);
    float size = leapstream_private_size(area >> 20, area, 0);
    return word >> 31 ? size : -size;
}

/* The variate of `exponential:type=f32`. Each doubling of the area takes ln 2 off. */
LEAPSTREAM_INLINE float leapstream_exponential_f32(leapstream_u32 word) {
    leapstream_u32 area = leapstream_private_area(~word, (264u << 20) - 1);
    return leapstream_private_size(256 + ((area >> 20) & 7), area, (leapstream_i32)(area >> 23) * 11629080);
}

#endif
