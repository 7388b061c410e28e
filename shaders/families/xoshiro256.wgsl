// Blackman and Vigna, "Scrambled linear pseudorandom number generators" (2021). Each of the four words has
// its low half first.

const WEYL = 0u;

fn shifted(r: Register) -> Register {
    let s0 = U64(r[0], r[1]);
    let s1 = U64(r[2], r[3]);
    let even = s0 ^ U64(r[4], r[5]);
    let odd = s1 ^ U64(r[6], r[7]);
    let low = vec4(s0 ^ odd, s1 ^ even);
    let high = vec4(even ^ shl64(s1, 17), rotl64(odd, 45));
    return Register(low.x, low.y, low.z, low.w, high.x, high.y, high.z, high.w);
}

fn output(r: Register) -> U64 {
    if PLUS_PLUS {
        let s0 = U64(r[0], r[1]);
        return add64(rotl64(add64(s0, U64(r[6], r[7])), 23), s0);
    }
    let s1 = U64(r[2], r[3]);
    let turned = rotl64(add64(shl64(s1, 2), s1), 7);
    return add64(shl64(turned, 3), turned);
}
