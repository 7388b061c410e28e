// x[n] = a1 x[n-1] + .. + ak x[n-k] mod m. TAPS holds each component's ak .. a1.
// State: the last k values, oldest first. Jump: a k by k matrix, row after row.

var<private> history: array<array<Residue, ORDER>, PARTS>;

fn start_part(part: u32, state: u32, hop: u32) {
    for (var i = 0u; i < ORDER; i++) {
        history[part][i] = to_residue(start_word(state + i));
    }
}

fn save() {
    for (var part = 0u; part < PARTS; part++) {
        for (var i = 0u; i < ORDER; i++) {
            save_word(part * ORDER + i, widen(history[part][i]));
        }
    }
}

// A row's terms are taken TERMS at a time, in ROUNDS. That keeps the largest order within llvmpipe's
// cap on loop trips.
fn jump_part(part: u32, entry: u32) {
    let m = MODULI[part];
    var moved: array<Residue, ORDER>;
    for (var row = 0u; row < ROWS; row++) {
        var sum = Sum();
        for (var round = 0u; round < ROUNDS; round++) {
            for (var term = 0u; term < TERMS; term++) {
                let i = round * TERMS + term;
                if i < ORDER {
                    sum = add_product(sum, residue_at(entry + row * ORDER + i), history[part][i], m);
                }
            }
        }
        moved[row] = reduce(sum, m);
    }
    history[part] = moved;
}

fn next_part(part: u32, turn: u32) -> U64 {
    let m = MODULI[part];
    var sum = Sum();
    for (var i = 0u; i < ORDER; i++) {
        let a = TAPS[part * ORDER + i];
        if any(a != U64()) {
            sum = add_product(sum, to_residue(a), history[part][i], m);
        }
        history[part][i] = history[part][min(i + 1, ORDER - 1)];
    }
    let x = reduce(sum, m);
    history[part][ORDER - 1] = x;
    if LEAPFROG {
        jump_part(part, HOP + part * ORDER * ORDER);
    }
    return widen(x);
}
