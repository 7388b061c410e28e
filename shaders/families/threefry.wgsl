// Threefry-2x32-20 of Salmon, Moraes, Dror and Shaw (2011), as JAX uses it. The position is the state of
// `counter.wgsl`, and the key follows it.

fn mixed(x: vec2<u32>, rotation: u32) -> vec2<u32> {
    let sum = x.x + x.y;
    return vec2(sum, ((x.y << rotation) | (x.y >> (32 - rotation))) ^ sum);
}

fn four_rounds(x: vec2<u32>, rotations: vec4<u32>) -> vec2<u32> {
    return mixed(mixed(mixed(mixed(x, rotations.x), rotations.y), rotations.z), rotations.w);
}

fn next(i: u32) -> U64 {
    const FIRST = vec4(13u, 15u, 26u, 6u);
    const SECOND = vec4(17u, 29u, 16u, 24u);
    let key = table[walk.chunk_words + 1];
    let keys = vec3(key, key.x ^ key.y ^ 0x1bd11bdau);
    var x = state_of(0, i).yx + keys.xy;
    x = four_rounds(x, FIRST) + (keys.yz + vec2(0, 1));
    x = four_rounds(x, SECOND) + (keys.zx + vec2(0, 2));
    x = four_rounds(x, FIRST) + (keys.xy + vec2(0, 3));
    x = four_rounds(x, SECOND) + (keys.yz + vec2(0, 4));
    x = four_rounds(x, FIRST) + (keys.zx + vec2(0, 5));
    return U64(x.x ^ x.y, 0);
}
