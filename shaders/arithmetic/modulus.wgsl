// Quotients and remainders by multiplication: Möller and Granlund, "Improved division by invariant
// integers" (2011). It serves even moduli too. Every modulus is a constant of the shader, and one
// just below a power of two has a tiny reciprocal, so the compiler drops most of its products.

// Prepared for words of w = 32 or w = 64 bits.
struct Modulus {
    // m mod 2^64.
    value: U64,
    // A power of two uses neither `reciprocal` nor the functions that divide.
    power_of_two: bool,
    // Whether m is 2^k - 1, for a k below w.
    mersenne: bool,
    // `m << shift` has bit w - 1 set; for a power of two it is 2^w.
    shift: u32,
    // floor((2^(2 w) - 1) / (m << shift)) - 2^w.
    reciprocal: U64,
}

struct Division64 {
    quotient: U64,
    remainder: U64,
}

// For x < m 2^32.
fn remainder32(x: U64, m: Modulus) -> u32 {
    let dividend = shl64(x, m.shift);
    let divisor = m.value.x << m.shift;
    let estimate = add64(mul_wide(m.reciprocal.x, dividend.y), dividend);
    var rest = dividend.x - (estimate.y + 1) * divisor;
    rest += select(0, divisor, rest > estimate.x);
    return min(rest, rest - divisor) >> m.shift;
}

// For x < m 2^64.
fn divide64(x: U128, m: Modulus) -> Division64 {
    let spilled = shr64(shr64(x.low, 1), 63 - m.shift);
    let dividend = U128(shl64(x.low, m.shift), shl64(x.high, m.shift) | spilled);
    let divisor = shl64(m.value, m.shift);
    let estimate = add128(mul128(m.reciprocal, dividend.high), dividend);
    var quotient = add64(estimate.high, ONE64);
    var rest = sub64(dividend.low, mul64(quotient, divisor));
    let too_large = less64(estimate.low, rest);
    quotient = select(quotient, estimate.high, too_large);
    rest = add64(rest, select(U64(), divisor, too_large));
    let too_small = !less64(rest, divisor);
    return Division64(
        add64(quotient, U64(u32(too_small), 0)),
        shr64(sub64(rest, select(U64(), divisor, too_small)), m.shift),
    );
}

// For a < m and b <= m.
fn sub_mod64(a: U64, b: U64, m: Modulus) -> U64 {
    return add64(sub64(a, b), select(U64(), m.value, less64(a, b)));
}

fn add_mod64(a: U64, b: U64, m: Modulus) -> U64 {
    return sub_mod64(a, sub64(m.value, b), m);
}
