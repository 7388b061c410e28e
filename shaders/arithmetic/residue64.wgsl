// The functions of `residue32.wgsl`, for moduli up to 2^64.

alias Residue = U64;
alias Sum = U128;

const ONE = ONE64;
const RESIDUE_WORDS = 2u;

fn to_residue(x: U64) -> Residue {
    return x;
}

fn widen(x: Residue) -> U64 {
    return x;
}

fn or_one(x: Residue) -> Residue {
    return U64(x.x | u32(all(x == U64())), x.y);
}

// For x < 2 m <= 2^64. Below m the difference is negative.
fn reduce_once(x: U64, m: Modulus) -> Residue {
    let less = sub64(x, m.value);
    return select(less, x, bitcast<i32>(less.y) < 0);
}

fn sub_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    return sub_mod64(a, b, m);
}

fn add_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    if m.shift > 0 {
        return reduce_once(add64(a, b), m);
    }
    return add_mod64(a, b, m);
}

fn reduce(sum: Sum, m: Modulus) -> Residue {
    if m.power_of_two {
        return sum.low & sub64(m.value, ONE64);
    }
    return divide64(sum, m).remainder;
}

fn mul_mersenne(a: Residue, b: Residue, m: Modulus) -> Residue {
    let shifted = mul128(shl64(a, m.shift), b);
    return reduce_once(add64(shifted.high, shr64(shifted.low, m.shift)), m);
}

fn mul_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    if m.power_of_two {
        return mul64(a, b) & sub64(m.value, ONE64);
    }
    if m.mersenne {
        return mul_mersenne(a, b, m);
    }
    return divide64(mul128(a, b), m).remainder;
}

fn mul_add_mod(a: Residue, b: Residue, c: Residue, m: Modulus) -> Residue {
    if m.power_of_two {
        return add64(mul64(a, b), c) & sub64(m.value, ONE64);
    }
    return add_mod(mul_mod(a, b, m), c, m);
}

fn add_product(sum: Sum, a: Residue, b: Residue, m: Modulus) -> Sum {
    if m.power_of_two {
        return Sum(add64(sum.low, mul64(a, b)), U64());
    }
    let total = mul_add128(a, b, sum.low);
    return Sum(total.low, add_mod(sum.high, total.high, m));
}

fn dot_mod(a: Residue, b: Residue, c: Residue, d: Residue, m: Modulus) -> Residue {
    if m.mersenne {
        return add_mod(mul_mersenne(a, b, m), mul_mersenne(c, d, m), m);
    }
    return reduce(add_product(mul128(a, b), c, d, m), m);
}
