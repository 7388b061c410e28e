// y' = a inv(y) + b mod m. With y = p / q this is the matrix [[b, a], [1, 0]] acting on (p, q), except
// that the generator goes from 0 straight to b, where the matrix goes through infinity. So a jump
// that passes 0 takes one more step. One inversion serves the q of DEPTH values.
//
// State: the next y; its place in the cycle that runs from b to 0; b; a.
// Jump: the matrix, row after row; the distance; the cycle's length less the distance.

struct Icg {
    p: Residue,
    q: Residue,
    place: U64,
}

struct IcgJump {
    matrix: array<Residue, 4>,
    distance: U64,
    room: U64,
}

var<private> icg: array<Icg, PARTS>;
var<private> hops: array<IcgJump, PARTS>;
var<private> batch: array<Stack, PARTS>;

fn jump_at(at: u32) -> IcgJump {
    let matrix = array(residue_at(at), residue_at(at + 1), residue_at(at + 2), residue_at(at + 3));
    return IcgJump(matrix, table[at + 4], table[at + 5]);
}

fn combine(a: Residue, b: Residue, point: Icg, m: Modulus) -> Residue {
    return reduce(add_product(product(a, point.p, Residue(), m), b, point.q, m), m);
}

fn advance(part: u32, by: IcgJump) {
    let m = MODULI[part];
    let now = icg[part];
    let p = combine(by.matrix[0], by.matrix[1], now, m);
    let q = combine(by.matrix[2], by.matrix[3], now, m);
    icg[part] = Icg(p, q, add64(now.place, by.distance));
    if !less64(now.place, by.room) {
        let stepped = combine(residue_at(4 * part + 2), residue_at(4 * part + 3), icg[part], m);
        icg[part] = Icg(stepped, p, sub64(now.place, by.room));
    }
}

fn start_part(part: u32, state: u32, hop: u32) {
    icg[part] = Icg(residue_at(state), ONE, table[state + 1]);
    hops[part] = jump_at(hop);
}

fn jump_part(part: u32, entry: u32) {
    advance(part, jump_at(entry));
}

fn start_part_block(part: u32, turn: u32) {
    let m = MODULI[part];
    var numerators: Stack;
    var denominators: Stack;
    var total = ONE;
    for (var left = DEPTH; left > 0; left--) {
        numerators = pushed(numerators, mul_mod(icg[part].p, total, m));
        // A batch may run past the stretch in which the host has looked for 0, and so meet infinity.
        let q = or_one(icg[part].q);
        denominators = pushed(denominators, q);
        total = mul_mod(total, q, m);
        advance(part, hops[part]);
    }
    var inverse = invert(total, m);
    for (var left = DEPTH; left > 0; left--) {
        batch[part] = pushed(batch[part], mul_mod(numerators[0], inverse, m));
        inverse = mul_mod(inverse, denominators[0], m);
        numerators = popped(numerators);
        denominators = popped(denominators);
    }
}

fn next_part(part: u32, turn: u32) -> U64 {
    let value = batch[part][0];
    batch[part] = popped(batch[part]);
    return widen(value);
}
