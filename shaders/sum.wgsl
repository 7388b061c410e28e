// The value of a lone component, or the sum of a compound's. WEIGHTS holds R / m for each.

fn next(turn: u32) -> U64 {
    if PARTS == 1 {
        return next_part(0, turn);
    }
    var sum = U64();
    for (var part = 0u; part < PARTS; part++) {
        sum = add_mod64(sum, mul64(next_part(part, turn), WEIGHTS[part]), RANGE);
    }
    return sum;
}
