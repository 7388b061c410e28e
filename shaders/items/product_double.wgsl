// The product of the doubles nearest x and 1 / R, correctly rounded, for x above 0. The second of them is
// INVERSE 2^INVERSE_EXPONENT, and INVERSE has 64 bits.
fn product_double(x: U64) -> U64 {
    var shift = 64 - bit_length(x);
    var factor = shl64(x, shift);
    if WIDE_RANGE {
        // Rounding may add a bit, so one is left free.
        factor = shl64(rounded_to_53_bits(factor, false), 10);
        shift -= 1;
    } else {
        factor = U64(0, x.x << (shift & 31));
    }
    let exact = mul128(factor, INVERSE);
    let zeros = countLeadingZeros(exact.high.y) & 3;
    let significand = rounded_to_53_bits(shl64(exact.high, zeros), any(exact.low != U64()));
    return double_of(significand, INVERSE_EXPONENT + 75 - i32(shift) - i32(zeros));
}
