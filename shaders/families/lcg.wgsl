// x' = a x + c mod m. A jump is another such map, so it costs the same as a step.
// State: the next x. Jump: its a and c.

alias State = Residue;

struct Jump {
    a: Residue,
    c: Residue,
}

fn state_at(at: u32) -> State {
    return to_residue(table[at]);
}

fn jump_at(at: u32) -> Jump {
    return Jump(to_residue(table[at]), to_residue(table[at + 1]));
}

fn jumped(part: u32, x: State, by: Jump) -> State {
    if HAS_INCREMENT {
        return mul_add_mod(by.a, x, by.c, MODULI[part]);
    }
    return mul_mod(by.a, x, MODULI[part]);
}

fn next_part(part: u32, i: u32) -> U64 {
    let x = widen(state_of(part, i));
    if PARTS == 1 && RANGE.power_of_two {
        return shr64(x, LOWEST_BIT) & sub64(RANGE.value, ONE64);
    }
    return x;
}
