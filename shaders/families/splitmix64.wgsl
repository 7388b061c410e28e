// Steele, Lea and Flood's SplitMix64, with Stafford's mixer. State: the next counter. Jump: what it adds.

alias State = U64;
alias Jump = U64;

fn state_at(at: u32) -> State {
    return table[at];
}

fn jump_at(at: u32) -> Jump {
    return table[at];
}

fn jumped(part: u32, counter: State, by: Jump) -> State {
    return add64(counter, by);
}

fn next(i: u32) -> U64 {
    var z = state_of(0, i);
    z = mul64(z ^ shr64(z, 30), U64(0x1ce4e5b9u, 0xbf58476du));
    z = mul64(z ^ shr64(z, 27), U64(0x133111ebu, 0x94d049bbu));
    return z ^ shr64(z, 31);
}
