// What the generators that are linear over GF(2) share. Each defines `shifted`, `output` and WEYL,
// the step of a counter that is added to the output. The output is that of the state after the step if
// STEPS_FIRST, and else of the one before.
//
// State: the register's 32-bit words, and the counter. Anchor: a polynomial in the register's place, and what the
// counter has gained. Jump: what the counter gains, and one more than the steps if they are quicker, or else 0;
// then for each four bits of the register, what each of their 16 values becomes.

alias Register = array<u32, REGISTER_WORDS>;

// The table's words hold two of a register's.
const IMAGE_WORDS = (REGISTER_WORDS + 1) / 2;

var<private> bits: Register;
var<private> weyl: u32;

fn load_anchor() {
    for (var i = 0u; i < REGISTER_WORDS; i++) {
        bits[i] = anchor_word(i, u32(i == 0));
    }
    if WEYL != 0 {
        weyl = anchor_word(REGISTER_WORDS, 0);
    }
}

fn save_anchor() {
    for (var i = 0u; i < REGISTER_WORDS; i++) {
        save_anchor_word(i, bits[i]);
    }
    if WEYL != 0 {
        save_anchor_word(REGISTER_WORDS, weyl);
    }
}

fn jump(entry: u32) {
    if WEYL != 0 {
        weyl += table[entry].x;
    }
    if LEAPFROG && table[entry].y != 0 {
        for (var left = table[entry].y; left > 1; left--) {
            bits = shifted(bits);
        }
        return;
    }
    // Where `Words` has the same length, naga would define the zero of both in HLSL, under one name.
    var sum: Register;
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

fn next(unused: u32) -> U64 {
    let before = output(bits);
    bits = shifted(bits);
    weyl += WEYL;
    let value = select(before, output(bits), STEPS_FIRST) + U64(weyl, 0);
    if LEAPFROG {
        jump(LEAPFROG_JUMP);
    }
    return value;
}
