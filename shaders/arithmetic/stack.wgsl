// A stack of residues whose top is element 0. An array with an index that varies is kept in memory. Here
// all elements move, so that each index is a constant and they stay in registers. Where a loop is written out,
// a compiler joins its moves into one. Only the first `depth` elements are kept.

alias Stack = array<Residue, DEPTH>;

fn pushed(stack: Stack, top: Residue, depth: u32) -> Stack {
    var moved: Stack;
    for (var i = 0u; i < DEPTH; i++) {
        moved[i] = stack[max(min(i, depth - 1), 1) - 1];
    }
    moved[0] = top;
    return moved;
}

fn popped(stack: Stack, depth: u32) -> Stack {
    var moved: Stack;
    for (var i = 0u; i < DEPTH; i++) {
        moved[i] = stack[min(i + 1, depth - 1)];
    }
    return moved;
}
