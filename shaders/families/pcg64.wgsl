// O'Neill's XSL-RR, or DXSM, of an LCG mod 2^128. A jump is another such LCG's step.
// State: the x of the next value. Jump: its a and c. Each takes two words, the low one first.

var<private> x: U128;
var<private> hop_a: U128;
var<private> hop_c: U128;

fn number_at(at: u32) -> U128 {
    return U128(table[at], table[at + 1]);
}

fn affine(a: U128, c: U128) {
    let crossed = add64(mul64(a.low, x.high), mul64(a.high, x.low));
    x = add128(mul128(a.low, x.low), U128(c.low, add64(c.high, crossed)));
}

fn start() {
    x = number_at(0);
    hop_a = number_at(HOP);
    hop_c = number_at(HOP + 2);
}

fn jump(entry: u32) {
    affine(number_at(entry), number_at(entry + 2));
}

fn next(turn: u32) -> U64 {
    let now = x;
    affine(hop_a, hop_c);
    if DXSM {
        let mixed = mul64(now.high ^ shr64(now.high, 32), U64(0xe4dd58b5u, 0xda942042u));
        return mul64(mixed ^ shr64(mixed, 48), now.low | ONE64);
    }
    let right = now.high.y >> 26;
    return rotl64(now.high ^ now.low, (64 - right) & 63);
}
