// Philox4x32-10: Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011).
// State: the key, the counter's two halves and the word. Jump: the last three of these.

var<private> key: U64;
var<private> counter: U128;
var<private> word: u32;
// The two blocks that the next four values lie in.
var<private> behind: vec4<u32>;
var<private> ahead: vec4<u32>;

fn encrypt() -> vec4<u32> {
    var x = vec4(counter.low, counter.high);
    var round_key = key;
    for (var i = 0u; i < ROUNDS; i++) {
        let first = mul_wide(0xd2511f53u, x.x);
        let second = mul_wide(0xcd9e8d57u, x.z);
        x = vec4(second.y ^ x.y ^ round_key.x, second.x, first.y ^ x.w ^ round_key.y, first.x);
        round_key += U64(0x9e3779b9u, 0xbb67ae85u);
    }
    return x;
}

fn add_words(count: u32) {
    word += count;
    counter = add128(counter, U128(U64(word >> 2, 0), U64()));
    word &= 3;
}

fn start() {
    key = table[0];
    counter = U128(table[1], table[2]);
    word = table[3].x;
}

fn jump(entry: u32) {
    counter = add128(counter, U128(table[entry], table[entry + 1]));
    add_words(table[entry + 2].x);
}

fn pick(block: vec4<u32>, index: u32) -> U64 {
    let pair = select(block.xy, block.zw, (index & 2) != 0);
    return U64(select(pair.x, pair.y, (index & 1) != 0), 0);
}

fn next(turn: u32) -> U64 {
    if LEAPFROG {
        let value = pick(encrypt(), word);
        add_words(1);
        jump(HOP);
        return value;
    }
    // All lanes make a block on the same turns, wherever in one they started.
    if turn == 0 {
        ahead = encrypt();
    }
    if turn % 4 == 0 {
        add_words(4);
        behind = ahead;
        ahead = encrypt();
    }
    let index = word + turn % 4;
    return pick(select(behind, ahead, index >= 4), index);
}
