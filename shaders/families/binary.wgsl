// What the generators that are linear over GF(2) share. Each defines `shifted`, `output` and WEYL,
// the step of a counter that is added to the output. The output is that of the state after the step if
// STEPS_FIRST, and else of the one before.
//
// State: the register's 32-bit words, then the counter. A jump by n: n mod 2^32, and whether n is so
// small that steps are quicker; then for each four bits of the register, what each of their 16 values
// becomes.

alias Register = array<u32, REGISTER_WORDS>;

// The table's words hold two of a register's.
const IMAGE_WORDS = (REGISTER_WORDS + 1) / 2;

var<private> bits: Register;
var<private> weyl: u32;

fn start() {
    for (var i = 0u; i < REGISTER_WORDS; i++) {
        bits[i] = start_word(i).x;
    }
    weyl = start_word(REGISTER_WORDS).x;
}

fn save() {
    for (var i = 0u; i < REGISTER_WORDS; i++) {
        save_word(i, U64(bits[i], 0));
    }
    save_word(REGISTER_WORDS, U64(weyl, 0));
}

fn jump(entry: u32) {
    weyl += table[entry].x * WEYL;
    if table[entry].y != 0 {
        for (var left = table[entry].x; left > 0; left--) {
            bits = shifted(bits);
        }
        return;
    }
    var sum = Register();
    for (var nibble = 0u; nibble < 8; nibble++) {
        for (var word = 0u; word < REGISTER_WORDS; word++) {
            let value = (bits[word] >> (4 * nibble)) & 15;
            let image = entry + 1 + (16 * (8 * word + nibble) + value) * IMAGE_WORDS;
            for (var i = 0u; i < REGISTER_WORDS; i++) {
                sum[i] ^= table[image + i / 2][i % 2];
            }
        }
    }
    bits = sum;
}

fn next(turn: u32) -> U64 {
    let before = output(bits);
    bits = shifted(bits);
    weyl += WEYL;
    let value = select(before, output(bits), STEPS_FIRST) + U64(weyl, 0);
    if LEAPFROG {
        jump(HOP);
    }
    return value;
}
