// For generators that jump as cheaply as they step. Each value of a trip is one jump from the trip's first
// state, and so is the next trip. No value then waits for another, and the cells may lie anywhere.
//
// A generator has PARTS components, most often one. Its family defines the types State and Jump, which
// `state_at` and `jump_at` read from the table; `jumped`; and `next`, which gives the trip's i-th value.
//
// The chunk's words are its first state, the jump to the next trip, and the jump to each later value of a trip.

const PART_JUMP_WORDS = JUMP_WORDS / PARTS;
// In a loop that is not written out, an array of jumps could not stay in registers.
const HELD_JUMPS = select(1u, TRIP_VALUES, VALUES_WRITTEN_OUT);

var<private> first_state: array<State, PARTS>;
var<private> held_jumps: array<array<Jump, HELD_JUMPS>, PARTS>;

fn chunk_jump_at(part: u32, i: u32) -> u32 {
    return walk.chunk_words + STATE_WORDS + i * JUMP_WORDS + part * PART_JUMP_WORDS;
}

fn move_by(streams: u32, values: u32) {
    let is_past_value = PACKED && spent_bits >= BITS;
    spent_bits -= select(0, BITS, is_past_value);
    var distance = vec2(values + u32(is_past_value), streams);
    for (var part = 0u; part < PARTS; part++) {
        first_state[part] = state_at(walk.chunk_words + part * (STATE_WORDS / PARTS));
    }
    while any(distance != vec2(0)) {
        let entry = take_digit(&distance);
        for (var part = 0u; part < PARTS; part++) {
            first_state[part] = jumped(part, first_state[part], jump_at(entry + part * PART_JUMP_WORDS));
        }
    }
}

// This is outside every branch, so that a compiler sees that all invocations have the same jumps.
fn start_trips() {
    for (var part = 0u; part < PARTS; part++) {
        held_jumps[part][0] = jump_at(chunk_jump_at(part, 0));
        for (var i = 0u; i < LATER_HELD_JUMPS; i++) {
            held_jumps[part][i + 1] = jump_at(chunk_jump_at(part, i + 1));
        }
    }
}

// The jump from a trip's first value to its i-th, or for i = 0 to the next trip.
fn jump_in_trip(part: u32, i: u32) -> Jump {
    var by = held_jumps[part][i % HELD_JUMPS];
    if !VALUES_WRITTEN_OUT {
        by = jump_at(chunk_jump_at(part, i));
    }
    return by;
}

// The state of the i-th value of the trip that starts at `first`.
fn state_in_trip(part: u32, first: State, i: u32) -> State {
    if i == 0 {
        return first;
    }
    return jumped(part, first, jump_in_trip(part, i));
}

fn state_of(part: u32, i: u32) -> State {
    return state_in_trip(part, first_state[part], i);
}

fn jump_to_next_trip() {
    for (var part = 0u; part < PARTS; part++) {
        first_state[part] = jumped(part, first_state[part], held_jumps[part][0]);
    }
}
