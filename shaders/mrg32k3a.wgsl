// MRG32k3a for your own shader: paste this file before your code. It binds nothing, needs only 32-bit
// integers, and all its names start with `mrg32k3a` in one case or another.
//
//     var stream = mrg32k3a_stream(MRG32K3A_DEFAULT_SEED, id.x);
//     let u = mrg32k3a_f32(&stream);
//
// draws what `leapstream generate mrg32k3a --stream K --emit f32` writes.

// The last three values of each component, oldest first, as `--state` takes them.
struct Mrg32k3a {
    x: vec3<u32>,
    y: vec3<u32>,
}

const MRG32K3A_DEFAULT_SEED = Mrg32k3a(vec3(12345), vec3(12345));

// The state of `--seed SEED`. A number of 64 bits is a vec2<u32>, with its low word first.
fn mrg32k3a_seed(seed: vec2<u32>) -> Mrg32k3a {
    return Mrg32k3a(mrg32k3a_seed_words(seed, 1, MRG32K3A_GAP_X), mrg32k3a_seed_words(seed, 4, MRG32K3A_GAP_Y));
}

// Stream k starts k 2^127 values after the seed.
fn mrg32k3a_stream(seed: Mrg32k3a, k: u32) -> Mrg32k3a {
    return mrg32k3a_stream64(seed, vec2(k, 0));
}

fn mrg32k3a_stream64(seed: Mrg32k3a, k: vec2<u32>) -> Mrg32k3a {
    return mrg32k3a_moved(seed, MRG32K3A_STREAM_X, MRG32K3A_STREAM_Y, k);
}

// Substream j starts j 2^76 values after the start of its stream.
fn mrg32k3a_substream(stream: Mrg32k3a, j: u32) -> Mrg32k3a {
    return mrg32k3a_substream64(stream, vec2(j, 0));
}

fn mrg32k3a_substream64(stream: Mrg32k3a, j: vec2<u32>) -> Mrg32k3a {
    return mrg32k3a_moved(stream, MRG32K3A_SUBSTREAM_X, MRG32K3A_SUBSTREAM_Y, j);
}

// The state so many values on.
fn mrg32k3a_jump(state: Mrg32k3a, values: vec2<u32>) -> Mrg32k3a {
    return mrg32k3a_moved(state, MRG32K3A_STEP_X, MRG32K3A_STEP_Y, values);
}

// The next value, from 1 to 4294967087: `--emit raw`.
fn mrg32k3a_raw(state: ptr<function, Mrg32k3a>) -> u32 {
    let old = *state;
    let x = mrg32k3a_sub(
        mrg32k3a_mul(1403580, old.x[1], MRG32K3A_GAP_X),
        mrg32k3a_mul(810728, old.x[0], MRG32K3A_GAP_X),
        MRG32K3A_GAP_X,
    );
    let y = mrg32k3a_sub(
        mrg32k3a_mul(527612, old.y[2], MRG32K3A_GAP_Y),
        mrg32k3a_mul(1370589, old.y[0], MRG32K3A_GAP_Y),
        MRG32K3A_GAP_Y,
    );
    *state = Mrg32k3a(vec3(old.x.yz, x), vec3(old.y.yz, y));
    return x - y - select(0, MRG32K3A_GAP_X, x <= y);
}

// The next value, spread over all 32 bits: `--emit scaled`.
fn mrg32k3a_u32(state: ptr<function, Mrg32k3a>) -> u32 {
    // With R = 2^32 - 208, floor(z 2^32 / R) is z + floor(208 z / R).
    let z = mrg32k3a_raw(state);
    let excess = mrg32k3a_mul_wide(z, 208);
    let rest = excess.x + excess.y * 208;
    return z + excess.y + u32(rest < excess.x || rest >= 0xffffff30u);
}

// The next value as a multiple of 2^-24 in [0, 1): `--emit f32`.
fn mrg32k3a_f32(state: ptr<function, Mrg32k3a>) -> f32 {
    return f32(mrg32k3a_u32(state) >> 8) * 0x1p-24f;
}

// The rest is private to this file. Each modulus is 2^32 less its gap.

const MRG32K3A_GAP_X = 209u;
const MRG32K3A_GAP_Y = 22853u;

// The rows of a power of a component's matrix.
alias Mrg32k3aJump = array<vec3<u32>, 3>;

const MRG32K3A_STEP_X = Mrg32k3aJump(vec3(0, 1, 0), vec3(0, 0, 1), vec3(4294156359, 1403580, 0));
const MRG32K3A_STEP_Y = Mrg32k3aJump(vec3(0, 1, 0), vec3(0, 0, 1), vec3(4293573854, 0, 527612));
const MRG32K3A_STREAM_X = Mrg32k3aJump(
    vec3(2427906178, 3580155704, 949770784),
    vec3(226153695, 1230515664, 3580155704),
    vec3(1988835001, 986791581, 1230515664),
);
const MRG32K3A_STREAM_Y = Mrg32k3aJump(
    vec3(1464411153, 277697599, 1610723613),
    vec3(32183930, 1464411153, 1022607788),
    vec3(2824425944, 32183930, 2093834863),
);
const MRG32K3A_SUBSTREAM_X = Mrg32k3aJump(
    vec3(82758667, 1871391091, 4127413238),
    vec3(3672831523, 69195019, 1871391091),
    vec3(3672091415, 3528743235, 69195019),
);
const MRG32K3A_SUBSTREAM_Y = Mrg32k3aJump(
    vec3(1511326704, 3759209742, 1610795712),
    vec3(4292754251, 1511326704, 3889917532),
    vec3(3859662829, 4292754251, 3708466080),
);

// The low word of a b, then the high word.
fn mrg32k3a_mul_wide(a: u32, b: u32) -> vec2<u32> {
    let middle = (a >> 16) * (b & 0xffff) + (((a & 0xffff) * (b & 0xffff)) >> 16);
    let crossed = (a & 0xffff) * (b >> 16) + (middle & 0xffff);
    return vec2(a * b, (a >> 16) * (b >> 16) + (middle >> 16) + (crossed >> 16));
}

// 2^32 is the gap mod m, so a high word folds into the low one. The second high word is at most the
// gap, whose square is below 2^30.
fn mrg32k3a_mul(a: u32, b: u32, gap: u32) -> u32 {
    let product = mrg32k3a_mul_wide(a, b);
    let folded = mrg32k3a_mul_wide(product.y, gap);
    let low = folded.x + product.x;
    let sum = low + (folded.y + u32(low < product.x)) * gap;
    return sum + select(0, gap, sum < low || sum >= 0 - gap);
}

// For a < m and b <= m.
fn mrg32k3a_sub(a: u32, b: u32, gap: u32) -> u32 {
    return a - b - select(0, gap, a < b);
}

fn mrg32k3a_dot(a: vec3<u32>, b: vec3<u32>, gap: u32) -> u32 {
    var sum = 0u;
    for (var i = 0; i < 3; i++) {
        sum = mrg32k3a_sub(sum, 0 - gap - mrg32k3a_mul(a[i], b[i], gap), gap);
    }
    return sum;
}

fn mrg32k3a_apply(rows: Mrg32k3aJump, x: vec3<u32>, gap: u32) -> vec3<u32> {
    return vec3(mrg32k3a_dot(rows[0], x, gap), mrg32k3a_dot(rows[1], x, gap), mrg32k3a_dot(rows[2], x, gap));
}

// a b + c, mod 2^64.
fn mrg32k3a_mul_add64(a: vec2<u32>, b: vec2<u32>, c: vec2<u32>) -> vec2<u32> {
    let product = mrg32k3a_mul_wide(a.x, b.x);
    let low = product.x + c.x;
    return vec2(low, product.y + a.x * b.y + a.y * b.x + c.y + u32(low < c.x));
}

fn mrg32k3a_xorshift64(z: vec2<u32>, places: u32) -> vec2<u32> {
    return z ^ vec2((z.x >> places) | (z.y << (32 - places)), z.y >> places);
}

// Three outputs of SplitMix64 from number `first` on, each mod m.
fn mrg32k3a_seed_words(seed: vec2<u32>, first: u32, gap: u32) -> vec3<u32> {
    var words = vec3(0u);
    for (var i = 0u; i < 3; i++) {
        var z = mrg32k3a_mul_add64(vec2(0x7f4a7c15u, 0x9e3779b9u), vec2(first + i, 0), seed);
        z = mrg32k3a_mul_add64(mrg32k3a_xorshift64(z, 30), vec2(0x1ce4e5b9u, 0xbf58476du), vec2(0u));
        z = mrg32k3a_mul_add64(mrg32k3a_xorshift64(z, 27), vec2(0x133111ebu, 0x94d049bbu), vec2(0u));
        words = vec3(words.yz, mrg32k3a_dot(vec3(mrg32k3a_xorshift64(z, 31), 0), vec3(1, gap, 0), gap));
    }
    return words;
}

fn mrg32k3a_moved(state: Mrg32k3a, x: Mrg32k3aJump, y: Mrg32k3aJump, times: vec2<u32>) -> Mrg32k3a {
    return Mrg32k3a(mrg32k3a_power(state.x, x, times, MRG32K3A_GAP_X), mrg32k3a_power(state.y, y, times, MRG32K3A_GAP_Y));
}

fn mrg32k3a_power(state: vec3<u32>, unit: Mrg32k3aJump, times: vec2<u32>, gap: u32) -> vec3<u32> {
    var x = state;
    var power = unit;
    for (var left = times; (left.x | left.y) != 0; left = vec2((left.x >> 1) | (left.y << 31), left.y >> 1)) {
        if (left.x & 1) != 0 {
            x = mrg32k3a_apply(power, x, gap);
        }
        let columns = Mrg32k3aJump(
            vec3(power[0].x, power[1].x, power[2].x),
            vec3(power[0].y, power[1].y, power[2].y),
            vec3(power[0].z, power[1].z, power[2].z),
        );
        for (var row = 0; row < 3; row++) {
            power[row] = mrg32k3a_apply(columns, power[row], gap);
        }
    }
    return x;
}
