// O'Neill's XSL-RR, or DXSM, of an LCG mod 2^128. A jump is another such LCG's step.
// State: the x of the next value. Jump: its a and c. Each takes two words, the low one first.

alias State = U128;

struct Jump {
    a: U128,
    c: U128,
}

fn state_at(at: u32) -> State {
    return U128(table[at], table[at + 1]);
}

fn jump_at(at: u32) -> Jump {
    return Jump(state_at(at), state_at(at + 2));
}

fn jumped(part: u32, x: State, by: Jump) -> State {
    let crossed = add64(mul64(by.a.low, x.high), mul64(by.a.high, x.low));
    let sum = mul_add128(by.a.low, x.low, by.c.low);
    return U128(sum.low, add64(sum.high, add64(by.c.high, crossed)));
}

fn next(i: u32) -> U64 {
    let x = state_of(0, i);
    if DXSM {
        let mixed = mul64(x.high ^ shr64(x.high, 32), U64(0xe4dd58b5u, 0xda942042u));
        return mul64(mixed ^ shr64(mixed, 48), x.low | ONE64);
    }
    let right = x.high.y >> 26;
    return rotl64(x.high ^ x.low, (64 - right) & 63);
}
