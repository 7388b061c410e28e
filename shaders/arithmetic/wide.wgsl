// Integers of 64 and 128 bits, on top of `portable.wgsl` or `native.wgsl`.

// The low word, then the high word.
alias U64 = vec2<u32>;

struct U128 {
    low: U64,
    high: U64,
}

const ONE64 = U64(1, 0);

fn mul_wide(a: u32, b: u32) -> U64 {
    return halves(product(a, b));
}

fn mul64(a: U64, b: U64) -> U64 {
    return mul_wide(a.x, b.x) + U64(0, a.x * b.y + a.y * b.x);
}

fn add64(a: U64, b: U64) -> U64 {
    let low = a.x + b.x;
    return U64(low, a.y + b.y + u32(low < a.x));
}

fn sub64(a: U64, b: U64) -> U64 {
    return U64(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn less64(a: U64, b: U64) -> bool {
    return select(a.y < b.y, a.x < b.x, a.y == b.y);
}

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
    let carry = u32(select((low.y < a.low.y), (low.y <= a.low.y), (low.x < a.low.x)));
    let third = a.high.x + b.high.x + carry;
    let last_carry = u32(select((third < a.high.x), (third <= a.high.x), carry != 0));
    return U128(low, U64(third, a.high.y + b.high.y + last_carry));
}

// a b + c. No sum of a product and two words can pass 2^64 - 1.
fn mul_add128(a: U64, b: U64, c: U64) -> U128 {
    let low = plus(product(a.x, b.x), wide(c.x));
    let middle = plus(plus(product(a.y, b.x), high_half(low)), wide(c.y));
    let crossed = plus(product(a.x, b.y), wide(halves(middle).x));
    let high = plus(plus(product(a.y, b.y), high_half(middle)), high_half(crossed));
    return U128(U64(halves(low).x, halves(crossed).x), halves(high));
}

fn mul128(a: U64, b: U64) -> U128 {
    return mul_add128(a, b, U64());
}
