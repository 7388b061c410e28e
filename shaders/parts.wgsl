// A generator over Z/m has PARTS components, most often one. Its family defines `start_part`,
// `jump_part` and `next_part`; `sum.wgsl` or `cmrg.wgsl` makes the value.

fn residue_at(at: u32) -> Residue {
    return to_residue(table[at]);
}

fn start() {
    for (var part = 0u; part < PARTS; part++) {
        start_part(part, part * (STATE_WORDS / PARTS), HOP + part * (JUMP_WORDS / PARTS));
    }
}

fn jump(entry: u32) {
    for (var part = 0u; part < PARTS; part++) {
        jump_part(part, entry + part * (JUMP_WORDS / PARTS));
    }
}
