// Shifts and 128-bit integers, on top of `portable.wgsl` or `native.wgsl`.

struct U128 {
    low: U64,
    high: U64,
}

const ONE64 = U64(1, 0);

// Here and below n < 64. WGSL takes a shift count mod 32, so a shift by 32 - n is made of two.
fn shl64(a: U64, n: u32) -> U64 {
    let within = n & 31;
    let shifted = U64(a.x << within, (a.y << within) | ((a.x >> 1) >> (31 - within)));
    return select(shifted, U64(0, shifted.x), n >= 32);
}

fn shr64(a: U64, n: u32) -> U64 {
    let within = n & 31;
    let shifted = U64((a.x >> within) | ((a.y << 1) << (31 - within)), a.y >> within);
    return select(shifted, U64(shifted.y, 0), n >= 32);
}

fn rotl64(a: U64, n: u32) -> U64 {
    let within = n & 31;
    let turned = (a << vec2(within)) | ((a.yx >> vec2(1u)) >> vec2(31 - within));
    return select(turned, turned.yx, n >= 32);
}

fn bit_length(a: U64) -> u32 {
    return select(64 - countLeadingZeros(a.y), 32 - countLeadingZeros(a.x), a.y == 0);
}

fn add128(a: U128, b: U128) -> U128 {
    let low = add64(a.low, b.low);
    return U128(low, add64(add64(a.high, b.high), U64(u32(less64(low, a.low)), 0)));
}

fn mul128(a: U64, b: U64) -> U128 {
    let low = mul_wide(a.x, b.x);
    let middle = add64(mul_wide(a.y, b.x), U64(low.y, 0));
    let crossed = add64(mul_wide(a.x, b.y), U64(middle.x, 0));
    let high = add64(add64(mul_wide(a.y, b.y), U64(middle.y, 0)), U64(crossed.y, 0));
    return U128(U64(low.x, crossed.x), high);
}
