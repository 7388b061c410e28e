// The value of a lone component, or the sum of a compound's. WEIGHTS holds R / m for each.

fn next(i: u32) -> U64 {
    if PARTS == 1 {
        return next_part(0, i);
    }
    var sum = U64();
    for (var part = 0u; part < PARTS; part++) {
        let term = mul64(next_part(part, i), WEIGHTS[part]);
        if WIDE_RANGE {
            sum = add_mod64(sum, term, RANGE);
        } else {
            let room = RANGE.value.x - term.x;
            sum.x = sum.x - room + select(0, RANGE.value.x, sum.x < room);
        }
    }
    return sum;
}
