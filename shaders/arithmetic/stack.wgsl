// A stack of residues whose top is element 0. An array with an index that varies is kept in memory. Here
// all elements move, so that each index is a constant and they stay in registers. Where a loop is written out,
// a compiler joins its moves into one. Only the first `depth` elements are kept.
//
// Each function copies its argument to a variable, once. naga would copy it for each index that is no literal, and
// NVIDIA's compiler can need over 40 s to undo so many copies.

alias Stack = array<Residue, DEPTH>;

fn pushed(stack: Stack, top: Residue, depth: u32) -> Stack {
    var before = stack;
    var moved: Stack;
    for (var i = 0u; i < DEPTH; i++) {
        moved[i] = before[max(min(i, depth - 1), 1) - 1];
    }
    moved[0] = top;
    return moved;
}

fn popped(stack: Stack, depth: u32) -> Stack {
    var before = stack;
    var moved: Stack;
    for (var i = 0u; i < DEPTH; i++) {
        moved[i] = before[min(i + 1, depth - 1)];
    }
    return moved;
}
