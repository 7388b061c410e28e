// A stack of DEPTH residues whose top is element 0. An array with an index that varies is kept in
// memory. Here all elements move, so that each index is a constant and they stay in registers.

alias Stack = array<Residue, DEPTH>;

fn pushed(stack: Stack, top: Residue) -> Stack {
    var moved: Stack;
    for (var i = 0u; i < DEPTH; i++) {
        moved[i] = stack[max(i, 1) - 1];
    }
    moved[0] = top;
    return moved;
}

fn popped(stack: Stack) -> Stack {
    var moved: Stack;
    for (var i = 0u; i < DEPTH; i++) {
        moved[i] = stack[min(i + 1, DEPTH - 1)];
    }
    return moved;
}

// The values of a block are made ready together, a stackful for each component.
const BLOCK = DEPTH;

fn start_block(turn: u32) {
    for (var part = 0u; part < PARTS; part++) {
        start_part_block(part, turn);
    }
}
