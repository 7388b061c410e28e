// For a generator whose state is a counter of 64 bits. Jump: what it adds.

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
