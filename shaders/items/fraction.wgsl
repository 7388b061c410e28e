// A value x in [0, R) as a binary fraction of R, which is RANGE. Words and f32s are its top bits.

// floor(x 2^32 / R), for R up to 2^32 and no power of two. 2^32 / R is SCALE_WHOLE and the 64 binary places of
// SCALE_PLACES, rounded up. Times x, that errs by less than 1 / R.
fn scaled32(x: u32) -> u32 {
    if RANGE.mersenne && RANGE.shift <= 16 {
        // The digits of x / (2^k - 1) are those of x, over and over.
        return (x << RANGE.shift) | (x >> ((32 - 2 * RANGE.shift) & 31));
    }
    return x * SCALE_WHOLE + halves(plus(product(x, SCALE_PLACES.y), high_half(product(x, SCALE_PLACES.x)))).y;
}

// floor(x 2^64 / R). A compiler drops the low word where it is not used.
fn fraction(x: U64) -> U64 {
    if RANGE.power_of_two {
        return shl64(x, RANGE.shift + select(32u, 0u, WIDE_RANGE));
    }
    if !WIDE_RANGE {
        let high = scaled32(x.x);
        return U64(scaled32(0 - high * RANGE.value.x), high);
    }
    if RANGE.mersenne {
        return shl64(x, RANGE.shift) | shr64(x, (64 - 2 * RANGE.shift) & 63);
    }
    return divide64(U128(U64(), x), RANGE).quotient;
}

// The BITS bits that a value adds to packed words.
fn packed_bits(x: U64) -> U64 {
    if RANGE.power_of_two || (RANGE.mersenne && BITS + RANGE.shift == select(32u, 64u, WIDE_RANGE)) {
        return x;
    }
    return shr64(fraction(x), 64 - BITS);
}

// The bits of the f32 n / 2^24, for n below 2^24. That is exact on every device.
fn exact_single(n: u32) -> U64 {
    return U64(bitcast<u32>(f32(n) * 0x1p-24f), 0);
}
