// Philox4x32-10: Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011).
// State: the counter's two halves, the word in its block, and the key. Jump: the first three of these.
//
// With a leapfrog each value takes a block. Without one, the four values of a trip are consecutive. If
// WHOLE_BLOCKS they are one block. Otherwise the trips are consecutive too, and each keeps a block for the next.

struct State {
    counter: U128,
    word: u32,
}

alias Jump = State;

var<private> key: U64;
var<private> ahead: vec4<u32>;
var<private> trip_values: vec4<u32>;

fn state_at(at: u32) -> State {
    return State(U128(table[at], table[at + 1]), table[at + 2].x);
}

fn jump_at(at: u32) -> Jump {
    return state_at(at);
}

fn jumped(part: u32, now: State, by: Jump) -> State {
    let counter = add128(now.counter, by.counter);
    if WHOLE_BLOCKS {
        return State(counter, 0);
    }
    let words = now.word + by.word;
    return State(add128(counter, U128(U64(words >> 2, 0), U64())), words & 3);
}

fn encrypt(counter: U128) -> vec4<u32> {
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

// The four words of two blocks that start at `word` of the first.
fn words_from(word: u32, first: vec4<u32>, second: vec4<u32>) -> vec4<u32> {
    let skips_two = (word & 2) != 0;
    let even = select(first, vec4(first.zw, second.xy), skips_two);
    return select(even, vec4(even.yzw, select(second.x, second.z, skips_two)), (word & 1) != 0);
}

fn start_batch() {
    key = table[walk.chunk_words + 3];
    if !LEAPFROG && !WHOLE_BLOCKS {
        ahead = encrypt(first_state[0].counter);
    }
}

fn start_trip() {
    if WHOLE_BLOCKS {
        trip_values = encrypt(first_state[0].counter);
    } else if !LEAPFROG {
        let behind = ahead;
        first_state[0].counter = add128(first_state[0].counter, U128(ONE64, U64()));
        ahead = encrypt(first_state[0].counter);
        trip_values = words_from(first_state[0].word, behind, ahead);
    }
}

fn next(i: u32) -> U64 {
    if LEAPFROG {
        let now = state_of(0, i);
        return U64(words_from(now.word, encrypt(now.counter), vec4(0)).x, 0);
    }
    let value = trip_values.x;
    trip_values = trip_values.yzwx;
    return U64(value, 0);
}

fn end_trip() {
    if LEAPFROG || WHOLE_BLOCKS {
        jump_to_next_trip();
    }
}
