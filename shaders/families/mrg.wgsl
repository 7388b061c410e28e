// x[n] = a1 x[n-1] + .. + ak x[n-k] mod m. A file of taps defines `following`, which gives the next x.
// State: the last k values, oldest first. Anchor: k coefficients, the constant first. Jump: a k by k matrix, row
// after row.

var<private> history: array<array<Residue, ORDER>, PARTS>;

fn load_anchor() {
    for (var part = 0u; part < PARTS; part++) {
        for (var i = 0u; i < ORDER; i++) {
            let at = (part * ORDER + i) * RESIDUE_WORDS;
            var coefficient = U64(anchor_word(at, u32(i == 0)), 0);
            if RESIDUE_WORDS == 2 {
                coefficient.y = anchor_word(at + 1, 0);
            }
            history[part][i] = to_residue(coefficient);
        }
    }
}

fn save_anchor() {
    for (var part = 0u; part < PARTS; part++) {
        for (var i = 0u; i < ORDER; i++) {
            let at = (part * ORDER + i) * RESIDUE_WORDS;
            save_anchor_word(at, widen(history[part][i]).x);
            if RESIDUE_WORDS == 2 {
                save_anchor_word(at + 1, widen(history[part][i]).y);
            }
        }
    }
}

fn jump(entry: u32) {
    for (var part = 0u; part < PARTS; part++) {
        jump_part(part, entry);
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
                    let a = to_residue(table[entry + (part * ORDER + row) * ORDER + i]);
                    sum = add_product(sum, a, history[part][i], m);
                }
            }
        }
        // All rows move, so that no index varies.
        for (var i = 0u; i < MOVED_ROWS; i++) {
            moved[i] = moved[i + 1];
        }
        moved[select(row, ORDER - 1, MOVED_ROWS > 0)] = reduce(sum, m);
    }
    history[part] = moved;
}

fn next_part(part: u32, unused: u32) -> U64 {
    let x = following(part);
    for (var i = 0u; i < ORDER; i++) {
        history[part][i] = history[part][min(i + 1, ORDER - 1)];
    }
    history[part][ORDER - 1] = x;
    if LEAPFROG {
        jump_part(part, LEAPFROG_JUMP);
    }
    return widen(x);
}
