// Products of two words, and their sums, for adapters that have only 32-bit integers. `native.wgsl` is its twin.
//
// A Wide is never made of two words. WGSL has no cast for that, and Mesa spends more on the shifts than a carry costs.

const NATIVE = false;

alias Wide = U64;

fn wide(a: u32) -> Wide {
    return U64(a, 0);
}

// WGSL has no high product, so this takes four of 16 bits. No sum below can pass 2^32 - 1.
fn product(a: u32, b: u32) -> Wide {
    let low = (a & 0xffff) * (b & 0xffff);
    let middle = (a >> 16) * (b & 0xffff) + (low >> 16);
    let crossed = (a & 0xffff) * (b >> 16) + (middle & 0xffff);
    let high = (a >> 16) * (b >> 16) + (middle >> 16) + (crossed >> 16);
    return U64((crossed << 16) | (low & 0xffff), high);
}

fn plus(a: Wide, b: Wide) -> Wide {
    return add64(a, b);
}

fn high_half(a: Wide) -> Wide {
    return U64(a.y, 0);
}

fn halves(a: Wide) -> U64 {
    return a;
}
