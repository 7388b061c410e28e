// Residues for moduli up to 2^32. `residue64.wgsl` is its twin. Operands are below the modulus, which is a
// constant, so a compiler keeps one branch of each function.

alias Residue = u32;
// A sum of products that is not yet reduced. Its high word is below the modulus.
alias Sum = U64;

const ONE = 1u;
const RESIDUE_WORDS = 1u;

fn to_residue(x: U64) -> Residue {
    return x.x;
}

fn widen(x: Residue) -> U64 {
    return U64(x, 0);
}

// For a batch that shares an inversion, which one zero would wipe out.
fn or_one(x: Residue) -> Residue {
    return max(x, 1);
}

// 2^k - m, where m has k bits.
fn gap(m: Modulus) -> u32 {
    return (0 - (m.value.x << m.shift)) >> m.shift;
}

// For x < 2 m <= 2^32. Below m the difference wraps round, and is the larger.
fn reduce_once(x: u32, m: Modulus) -> Residue {
    return min(x, x - m.value.x);
}

fn sub_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    if m.shift > 0 {
        return min(a - b, a - b + m.value.x);
    }
    return a - b + select(0, m.value.x, a < b);
}

fn add_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    if m.shift > 0 {
        return reduce_once(a + b, m);
    }
    return sub_mod(a, m.value.x - b, m);
}

// Modulo 2^k less a gap, each 2^k counts as the gap. This is for a sum with under m / gap - 1 of them.
fn fold(sum: Sum, m: Modulus) -> Residue {
    if m.shift > 0 {
        return reduce_once(shr64(sum, 32 - m.shift).x * gap(m) + (sum.x & (0xffffffffu >> m.shift)), m);
    }
    // With one more gap, the sum carries just where it reaches m.
    let raised = sum.x + (sum.y * gap(m) + gap(m));
    return select(raised - gap(m), raised, raised < sum.x);
}

fn reduce(sum: Sum, m: Modulus) -> Residue {
    if m.power_of_two {
        return sum.x & (m.value.x - 1);
    }
    if m.shift == 0 && gap(m) < 0x8000 {
        return fold(halves(plus(product(sum.y, gap(m)), wide(sum.x))), m);
    }
    return remainder32(sum, m);
}

// If one factor is the same in all invocations, it is best as `a`.
fn mul_mod(a: Residue, b: Residue, m: Modulus) -> Residue {
    if m.power_of_two {
        return (a * b) & (m.value.x - 1);
    }
    if m.shift >= 16 {
        return a * b % max(m.value.x, 1);
    }
    if m.mersenne {
        // Shifted so, the product has its bits from k up in the high word. They count as those from 0 up.
        let shifted = mul_wide(a << m.shift, b);
        return reduce_once(shifted.y + (shifted.x >> m.shift), m);
    }
    return reduce(mul_wide(a, b), m);
}

// a b + c.
fn mul_add_mod(a: Residue, b: Residue, c: Residue, m: Modulus) -> Residue {
    if m.power_of_two {
        return (a * b + c) & (m.value.x - 1);
    }
    return add_mod(mul_mod(a, b, m), c, m);
}

fn add_product(sum: Sum, a: Residue, b: Residue, m: Modulus) -> Sum {
    if m.power_of_two {
        return Sum(sum.x + a * b, 0);
    }
    let total = halves(plus(product(a, b), wide(sum.x)));
    return Sum(total.x, add_mod(sum.y, total.y, m));
}

// a b + c d.
fn dot_mod(a: Residue, b: Residue, c: Residue, d: Residue, m: Modulus) -> Residue {
    if m.mersenne || m.shift >= 16 {
        return add_mod(mul_mod(a, b, m), mul_mod(c, d, m), m);
    }
    return reduce(add_product(mul_wide(a, b), c, d, m), m);
}
