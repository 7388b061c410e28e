// The functions of `portable.wgsl`, for adapters that have 64-bit integers.

const NATIVE = true;

alias Wide = u64;

fn wide(a: u32) -> Wide {
    return u64(a);
}

fn product(a: u32, b: u32) -> Wide {
    return u64(a) * u64(b);
}

fn plus(a: Wide, b: Wide) -> Wide {
    return a + b;
}

fn high_half(a: Wide) -> Wide {
    return a >> 32;
}

fn halves(a: Wide) -> U64 {
    return U64(u32(a), u32(a >> 32));
}
