// Two components of `mrg.wgsl`: (x - y) mod m1, with m1 in place of 0.

fn next(i: u32) -> U64 {
    let m = MODULI[0];
    let x = to_residue(next_part(0, i));
    var y = to_residue(next_part(1, i));
    if SECOND_IS_LARGER {
        y = reduce(add_product(Sum(), ONE, y, m), m);
    }
    if !WIDE_RANGE {
        let difference = widen(x).x - widen(y).x;
        return U64(select(difference, difference + m.value.x, widen(x).x <= widen(y).x), 0);
    }
    return select(widen(sub_mod(x, y, m)), m.value, all(x == y));
}
