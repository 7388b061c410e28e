// O'Neill's XSH-RR of an LCG mod 2^64, which `lcg.wgsl` runs.

fn next(i: u32) -> U64 {
    let x = state_of(0, i);
    let word = shr64(shr64(x, 18) ^ x, 27).x;
    let rotation = x.y >> 27;
    return U64((word >> rotation) | (word << ((32 - rotation) & 31)), 0);
}
