// The generator `philox` by address, for your own shader. It binds nothing, and needs only 32-bit integers.
//
//     let u = leapstream_philox_f32(seed, vec2(agent, 0), vec2(step, 0));
//
// is item `step` of `leapstream generate philox --seed SEED --stream AGENT --emit f32`. A number of 64 bits is a
// vec2<u32>, with its low word first.

// The values at the positions from 4 block to 4 block + 3 of a stream, for the price of one.
fn leapstream_philox_block(seed: vec2<u32>, stream: vec2<u32>, block: vec2<u32>) -> vec4<u32> {
    var x = vec4(block, stream);
    var key = seed;
    for (var i = 0; i < 10; i++) {
        let factors = vec2(0xcd9e8d57u, 0xd2511f53u);
        let low = factors * x.zx;
        let high = leapstream_high_words(factors, x.zx) ^ x.yw ^ key;
        x = vec4(high.x, low.x, high.y, low.y);
        key += vec2(0x9e3779b9u, 0xbb67ae85u);
    }
    return x;
}

// The value at a position of a stream.
fn leapstream_philox_u32(seed: vec2<u32>, stream: vec2<u32>, position: vec2<u32>) -> u32 {
    let x = leapstream_philox_block(seed, stream, vec2((position.x >> 2) | (position.y << 30), position.y >> 2));
    let pair = select(x.xy, x.zw, (position.x & 2) != 0);
    return select(pair.x, pair.y, (position.x & 1) != 0);
}

fn leapstream_philox_f32(seed: vec2<u32>, stream: vec2<u32>, position: vec2<u32>) -> f32 {
    return leapstream_uniform(leapstream_philox_u32(seed, stream, position));
}

// The top 24 bits of a scaled word over 2^24: `--emit f32`.
fn leapstream_uniform(word: u32) -> f32 {
    return f32(word >> 8) * 0x1p-24f;
}

// The high words of two products. It is private to this file.
fn leapstream_high_words(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    let half = vec2(16u);
    let mask = vec2(0xffffu);
    let middle = (a >> half) * (b & mask) + (((a & mask) * (b & mask)) >> half);
    let crossed = (a & mask) * (b >> half) + (middle & mask);
    return (a >> half) * (b >> half) + (middle >> half) + (crossed >> half);
}
