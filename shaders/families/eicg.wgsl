// inv(u) for u = a n + b mod m. Montgomery's trick shares one inversion among a batch of values: each is
// the inverse of the product of the u from its own on, times the product of those after its own.
//
// A batch is DEPTH blocks of DEPTH values. Only one product is kept for each block, and the others are
// made again when the block is reached: a fourth product a value buys a quarter of the registers.
//
// State: the next u. Jump: what it adds to u; that for a block of such jumps; and for a batch.

const BATCH = DEPTH * DEPTH;

struct Eicg {
    u: Residue,
    hop: Residue,
    block_hop: Residue,
    batch_hop: Residue,
    // Of the product of the batch's u that are still to come.
    inverse: Residue,
}

var<private> eicg: array<Eicg, PARTS>;
// For each u of this block, and for each later block, the product of the batch's u after it.
var<private> after_value: array<Stack, PARTS>;
var<private> after_block: array<Stack, PARTS>;

fn start_part(part: u32, state: u32, hop: u32) {
    eicg[part] = Eicg(residue_at(state), residue_at(hop), residue_at(hop + 1), residue_at(hop + 2), ONE);
}

fn jump_part(part: u32, entry: u32) {
    eicg[part].u = add_mod(eicg[part].u, residue_at(entry), MODULI[part]);
}

// Goes backwards over this block, or over the whole batch if the block is its first.
fn start_part_block(part: u32, turn: u32) {
    let is_first = turn % BATCH == 0;
    let m = MODULI[part];
    var u = add_mod(eicg[part].u, select(eicg[part].block_hop, eicg[part].batch_hop, is_first), m);
    var total = select(after_block[part][0], ONE, is_first);
    after_block[part] = popped(after_block[part]);
    for (var left = select(DEPTH, BATCH, is_first); left > 0; left--) {
        if left % DEPTH == 0 && left > DEPTH {
            after_block[part] = pushed(after_block[part], total);
        }
        u = sub_mod(u, eicg[part].hop, m);
        after_value[part] = pushed(after_value[part], total);
        total = mul_mod(total, or_one(u), m);
    }
    if is_first {
        eicg[part].inverse = invert(total, m);
    }
}

fn next_part(part: u32, turn: u32) -> U64 {
    let m = MODULI[part];
    let now = eicg[part];
    let value = mul_mod(now.inverse, after_value[part][0], m);
    after_value[part] = popped(after_value[part]);
    eicg[part].inverse = mul_mod(now.inverse, or_one(now.u), m);
    eicg[part].u = add_mod(now.u, now.hop, m);
    return widen(select(value, Residue(), all(now.u == Residue())));
}
