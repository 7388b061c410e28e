// L'Ecuyer, "Maximally equidistributed combined Tausworthe generators" (1996). COMPONENTS holds k, q and s
// for each. A jump leaves the bits below a component's top k undefined; the next step does not read them.

const WEYL = 0u;

fn tausworthe(x: u32, k: u32, q: u32, s: u32) -> u32 {
    return ((x & (0xffffffffu << (32 - k))) << s) ^ (((x << q) ^ x) >> (k - s));
}

fn shifted(r: Register) -> Register {
    var moved = r;
    for (var i = 0u; i < REGISTER_WORDS; i++) {
        moved[i] = tausworthe(moved[i], COMPONENTS[i][0], COMPONENTS[i][1], COMPONENTS[i][2]);
    }
    return moved;
}

fn output(r: Register) -> U64 {
    var components = r;
    var value = 0u;
    for (var i = 0u; i < REGISTER_WORDS; i++) {
        value ^= components[i];
    }
    return U64(value, 0);
}
