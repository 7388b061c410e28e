// y' = a inv(y) + b mod m. With y = p / q this is the matrix [[b, a], [1, 0]] acting on (p, q), except
// that the generator goes from 0 straight to b, where the matrix goes through infinity. So a jump
// that passes 0 takes one more step. One inversion serves the q of a whole batch.
//
// State: the next y; its place in the cycle that runs from b to 0.
// Jump: the distance; the cycle's length less the distance; the matrix, row after row; the matrix of one more step.
//
// Every call of `jumped` and `dot_mod` is compiled anew, and with wide moduli FXC takes over a second for each
// `dot_mod`. So there are as few calls as can be.

alias Matrix = array<Residue, 4>;

struct State {
    p: Residue,
    q: Residue,
    place: Residue,
}

struct Jump {
    distance: Residue,
    room: Residue,
    matrix: Matrix,
    // Few jumps pass 0, so their matrix stays in the table.
    longer_at: u32,
}

const BATCH_VALUES = BATCH_TRIPS * TRIP_VALUES;

var<private> batch: array<Stack, PARTS>;

fn residue_at(at: u32) -> Residue {
    return to_residue(table[at]);
}

fn state_at(at: u32) -> State {
    return State(residue_at(at), ONE, residue_at(at + 1));
}

fn matrix_at(at: u32) -> Matrix {
    return Matrix(residue_at(at), residue_at(at + 1), residue_at(at + 2), residue_at(at + 3));
}

fn jump_at(at: u32) -> Jump {
    return Jump(residue_at(at), residue_at(at + 1), matrix_at(at + 2), at + 6);
}

fn jumped(part: u32, now: State, by: Jump) -> State {
    var matrix = by.matrix;
    var place = add64(widen(now.place), widen(by.distance));
    if !less64(widen(now.place), widen(by.room)) {
        matrix = matrix_at(by.longer_at);
        place = sub64(widen(now.place), widen(by.room));
    }
    let p = dot_mod(matrix[0], now.p, matrix[1], now.q, MODULI[part]);
    let q = dot_mod(matrix[2], now.p, matrix[3], now.q, MODULI[part]);
    return State(p, q, to_residue(place));
}

fn start_batch() {
    for (var part = 0u; part < PARTS; part++) {
        let m = MODULI[part];
        var numerators: Stack;
        var denominators: Stack;
        var total = ONE;
        for (var left = BATCH_TRIPS; left > 0; left--) {
            var now = first_state[part];
            for (var i = 0u; i < TRIP_VALUES; i++) {
                numerators = pushed(numerators, mul_mod(total, now.p, m), BATCH_VALUES);
                // A batch may run past the stretch in which the host has looked for 0, and so meet infinity.
                denominators = pushed(denominators, or_one(now.q), BATCH_VALUES);
                total = mul_mod(total, or_one(now.q), m);
                now = jumped(part, first_state[part], jump_in_trip(part, (i + 1) % TRIP_VALUES));
            }
            first_state[part] = now;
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
