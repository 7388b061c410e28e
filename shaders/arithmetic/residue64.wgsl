// The functions of `residue32.wgsl`, for moduli up to 2^64.

alias Residue = U64;
alias Sum = U128;

const ONE = ONE64;

fn to_residue(x: U64) -> Residue {
    return x;
}

fn widen(x: Residue) -> U64 {
    return x;
}

fn sub_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    return sub_mod64(a, b, m);
}

fn add_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    return add_mod64(a, b, m);
}

fn product(a: Residue, b: Residue, c: Residue, m: Modulus) -> Sum {
    if m.power_of_two {
        return Sum(add64(mul64(a, b), c), U64());
    }
    return add128(mul128(a, b), U128(c, U64()));
}

fn add_product(sum: Sum, a: Residue, b: Residue, m: Modulus) -> Sum {
    let total = add128(product(a, b, U64(), m), U128(sum.low, U64()));
    return Sum(total.low, add_mod64(sum.high, total.high, m));
}

fn reduce(sum: Sum, m: Modulus) -> Residue {
    if m.power_of_two {
        return sum.low & sub64(m.value, ONE64);
    }
    return divide64(sum, m).remainder;
}

fn reduce_product(sum: Sum, m: Modulus) -> Residue {
    if m.mersenne {
        let above = shl64(sum.high, m.shift) | shr64(sum.low, 64 - m.shift);
        return add_mod64(above, sum.low & m.value, m);
    }
    return reduce(sum, m);
}
