// The bits of doubles, made with integers. Many devices have no doubles, and the others may round as they like.

// The double significand 2^exponent, for a significand from 2^52 to 2^53. Its leading one adds the last 1 of the
// biased exponent.
fn double_of(significand: U64, exponent: i32) -> U64 {
    return significand + U64(0, u32(exponent + 1074) << 20);
}

// n 2^exponent, for n below 2^53.
fn exact_double(n: U64, exponent: i32) -> U64 {
    let shift = 53 - bit_length(n);
    return select(double_of(shl64(n, shift), exponent - i32(shift)), U64(), all(n == U64()));
}

// n / 2^11, rounded to the nearest, and a tie to the even one. `is_more` says that n was cut from a larger number.
fn rounded_to_53_bits(n: U64, is_more: bool) -> U64 {
    let kept = shr64(n, 11);
    return add64(kept, U64(u32((n.x & 0x7ff) + ((kept.x & 1) | u32(is_more)) > 0x400), 0));
}

// x / R, correctly rounded; for R above 2^53, floor(x 2^53 / R) / 2^53.
fn ratio_double(x: U64) -> U64 {
    if RANGE.power_of_two || bit_length(RANGE.value) > 53 {
        return exact_double(shr64(fraction(x), 11), -53);
    }
    // x is shifted to lie between R / 2 and R, so that the fraction has all its 64 bits. It is never a tie, which
    // would take an odd factor of x with 54 bits.
    let to_length = bit_length(RANGE.value) - bit_length(x);
    let shift = to_length - u32(!less64(shl64(x, to_length), RANGE.value));
    let significand = rounded_to_53_bits(fraction(shl64(x, shift)), true);
    return select(double_of(significand, -53 - i32(shift)), U64(), all(x == U64()));
}
