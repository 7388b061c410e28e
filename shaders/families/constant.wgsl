// No generator at all: the yardstick for what the rest of the pipeline costs.

alias State = u32;
alias Jump = u32;

fn state_at(at: u32) -> State {
    return 0;
}

fn jump_at(at: u32) -> Jump {
    return 0;
}

fn jumped(part: u32, x: State, by: Jump) -> State {
    return x;
}

fn next(i: u32) -> U64 {
    return ONE64;
}
