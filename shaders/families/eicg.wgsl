// inv(u) for u = a n + b mod m. Montgomery's trick shares one inversion among a batch of trips: each value is
// the inverse of the product of the u from its own on, times the product of those after its own.
//
// Only one product is kept for each trip, and the others are made again when the trip is reached. That costs
// a fourth product for most values, and saves three registers in four.
//
// State: the next u. Jump: what it adds to u, and what BATCH_TRIPS such jumps add.

alias State = Residue;
alias Jump = Residue;

// Of the product of the batch's u that are still to come.
var<private> inverse: array<Residue, PARTS>;
// For each value of this trip, and for each trip of the batch, the product of the batch's u after it.
var<private> after_value: array<Stack, PARTS>;
var<private> after_trip: array<Stack, PARTS>;

fn state_at(at: u32) -> State {
    return to_residue(table[at]);
}

fn jump_at(at: u32) -> Jump {
    return to_residue(table[at]);
}

fn jumped(part: u32, u: State, by: Jump) -> State {
    return add_mod(u, by, MODULI[part]);
}

fn start_batch() {
    for (var part = 0u; part < PARTS; part++) {
        let m = MODULI[part];
        var first = jumped(part, first_state[part], jump_at(chunk_jump_at(part, 0) + 1));
        var total = ONE;
        for (var left = BATCH_TRIPS; left > 0; left--) {
            first = sub_mod(first, held_jumps[part][0], m);
            after_trip[part] = pushed(after_trip[part], total, BATCH_TRIPS);
            for (var i = 0u; i < TRIP_VALUES; i++) {
                total = mul_mod(or_one(state_in_trip(part, first, i)), total, m);
            }
        }
        inverse[part] = invert(total, m);
    }
}

fn start_trip() {
    for (var part = 0u; part < PARTS; part++) {
        var total = after_trip[part][0];
        after_trip[part] = popped(after_trip[part], BATCH_TRIPS);
        after_value[part] = Stack();
        for (var i = 0u; i < TRIP_VALUES; i++) {
            after_value[part] = pushed(after_value[part], total, TRIP_VALUES);
            total = mul_mod(or_one(state_of(part, TRIP_VALUES - 1 - i)), total, MODULI[part]);
        }
    }
}

fn next_part(part: u32, i: u32) -> U64 {
    let m = MODULI[part];
    let u = state_of(part, i);
    let value = mul_mod(inverse[part], after_value[part][0], m);
    after_value[part] = popped(after_value[part], TRIP_VALUES);
    inverse[part] = mul_mod(inverse[part], or_one(u), m);
    return widen(select(value, Residue(), all(u == Residue())));
}

fn end_trip() {
    jump_to_next_trip();
}
