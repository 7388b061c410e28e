// Residues for moduli up to 2^32. `residue64.wgsl` is its twin. Operands are below the modulus.

alias Residue = u32;
// A sum of products that is not yet reduced. Its high word is below the modulus.
alias Sum = U64;

const ONE = 1u;

fn to_residue(x: U64) -> Residue {
    return x.x;
}

fn widen(x: Residue) -> U64 {
    return U64(x, 0);
}

fn sub_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    return a - b + select(0, m.value.x, a < b);
}

fn add_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    return sub_mod(a, m.value.x - b, m);
}

// a b + c.
fn product(a: Residue, b: Residue, c: Residue, m: Modulus) -> Sum {
    if m.power_of_two || m.shift >= 16 {
        return Sum(a * b + c, 0);
    }
    return add64(mul_wide(a, b), U64(c, 0));
}

fn add_product(sum: Sum, a: Residue, b: Residue, m: Modulus) -> Sum {
    let part = product(a, b, 0, m);
    let total = add64(part, U64(sum.x, 0));
    return Sum(total.x, add_mod(sum.y, total.y, m));
}

fn reduce(sum: Sum, m: Modulus) -> Residue {
    if m.power_of_two {
        return sum.x & (m.value.x - 1);
    }
    return divide32(sum, m).remainder;
}

// For a sum below m^2. Modulo 2^k - 1, the bits from k up count as those from 0 up.
fn reduce_product(sum: Sum, m: Modulus) -> Residue {
    if m.mersenne {
        return add_mod(shr64(sum, 32 - m.shift).x, sum.x & m.value.x, m);
    }
    return reduce(sum, m);
}
