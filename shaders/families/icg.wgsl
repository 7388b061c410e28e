// y' = a inv(y) + b mod m. With y = p / q this is the matrix [[b, a], [1, 0]] acting on (p, q), except
// that the generator goes from 0 straight to b, where the matrix goes through infinity. So a jump
// that passes 0 takes one more step. One inversion serves the q of a whole batch.
//
// State: the next y; its place in the cycle that runs from b to 0; b; a.
// Jump: the matrix, row after row; the distance; the cycle's length less the distance.

struct State {
    p: Residue,
    q: Residue,
    place: Residue,
}

struct Jump {
    matrix: array<Residue, 4>,
    distance: Residue,
    room: Residue,
}

const BATCH_VALUES = BATCH_TRIPS * TRIP_VALUES;

var<private> batch: array<Stack, PARTS>;

fn residue_at(at: u32) -> Residue {
    return to_residue(table[at]);
}

fn state_at(at: u32) -> State {
    return State(residue_at(at), ONE, residue_at(at + 1));
}

fn jump_at(at: u32) -> Jump {
    let matrix = array(residue_at(at), residue_at(at + 1), residue_at(at + 2), residue_at(at + 3));
    return Jump(matrix, residue_at(at + 4), residue_at(at + 5));
}

fn jumped(part: u32, now: State, by: Jump) -> State {
    let m = MODULI[part];
    let p = dot_mod(by.matrix[0], now.p, by.matrix[1], now.q, m);
    let q = dot_mod(by.matrix[2], now.p, by.matrix[3], now.q, m);
    if less64(widen(now.place), widen(by.room)) {
        return State(p, q, to_residue(add64(widen(now.place), widen(by.distance))));
    }
    let b_at = walk.chunk_words + 4 * part + 2;
    let stepped = dot_mod(residue_at(b_at), p, residue_at(b_at + 1), q, m);
    return State(stepped, p, to_residue(sub64(widen(now.place), widen(by.room))));
}

fn start_batch() {
    for (var part = 0u; part < PARTS; part++) {
        let m = MODULI[part];
        var numerators: Stack;
        var denominators: Stack;
        var total = ONE;
        for (var left = BATCH_TRIPS; left > 0; left--) {
            for (var i = 0u; i < TRIP_VALUES; i++) {
                let now = state_of(part, i);
                numerators = pushed(numerators, mul_mod(total, now.p, m), BATCH_VALUES);
                // A batch may run past the stretch in which the host has looked for 0, and so meet infinity.
                denominators = pushed(denominators, or_one(now.q), BATCH_VALUES);
                total = mul_mod(total, or_one(now.q), m);
            }
            first_state[part] = jumped(part, first_state[part], held_jumps[part][0]);
        }
        var inverse = invert(total, m);
        for (var left = BATCH_TRIPS; left > 0; left--) {
            for (var i = 0u; i < TRIP_VALUES; i++) {
                batch[part] = pushed(batch[part], mul_mod(inverse, numerators[0], m), BATCH_VALUES);
                inverse = mul_mod(inverse, denominators[0], m);
                numerators = popped(numerators, BATCH_VALUES);
                denominators = popped(denominators, BATCH_VALUES);
            }
        }
    }
}

fn start_trip() {}

fn next_part(part: u32, i: u32) -> U64 {
    let value = batch[part][0];
    batch[part] = popped(batch[part], BATCH_VALUES);
    return widen(value);
}

fn end_trip() {}
