// x' = a x + c mod m. A jump is another such map, so a hop costs the same as a step.
// State: the next x. Jump: its a and c.

struct Lcg {
    x: Residue,
    hop_a: Residue,
    hop_c: Residue,
}

var<private> lcg: array<Lcg, PARTS>;

fn affine(part: u32, a: Residue, c: Residue) {
    lcg[part].x = reduce_product(product(a, lcg[part].x, c, MODULI[part]), MODULI[part]);
}

fn start_part(part: u32, state: u32, hop: u32) {
    lcg[part] = Lcg(residue_at(state), residue_at(hop), residue_at(hop + 1));
}

fn jump_part(part: u32, entry: u32) {
    affine(part, residue_at(entry), residue_at(entry + 1));
}

fn next_part(part: u32, turn: u32) -> U64 {
    let x = widen(lcg[part].x);
    affine(part, lcg[part].hop_a, lcg[part].hop_c);
    if PARTS == 1 && RANGE.power_of_two {
        return shr64(x, LOWEST_BIT) & sub64(RANGE.value, ONE64);
    }
    return x;
}
