// For generators whose jumps are costly. An invocation jumps once, and then steps along its stream.
//
// They are linear, so the state n steps from x is p(step) x, where the polynomial p is z^n modulo that of the
// recurrence. An invocation's anchor is that polynomial for its distance from the chunk's corner. It is found
// by the table's digits, which here multiply polynomials, and is saved for later chunks of the same shape.
// The chunk's words are the matrix whose columns are its first state and the states that follow. That matrix
// turns any anchor into a state, and costs the host only a step for each column.
//
// A family holds an anchor or a state in the same variables. It defines `load_anchor` and `save_anchor`;
// `jump`, which applies a matrix of the table; and `next`, which gives a value and steps.

// Neighbouring invocations have their words side by side.
@group(0) @binding(4) var<storage, read_write> anchors: array<u32>;

const LEAPFROG_JUMP = 0u;

fn has_anchor() -> bool {
    return walk.anchors != 0 && walk.saves_anchors == 0;
}

// A word of the invocation's anchor or, if it has none yet, of the polynomial 1.
fn anchor_word(index: u32, of_one: u32) -> u32 {
    if has_anchor() {
        return anchors[index * walk.anchors + invocation];
    }
    return of_one;
}

fn save_anchor_word(index: u32, word: u32) {
    anchors[index * walk.anchors + invocation] = word;
}

fn move_by(streams: u32, values: u32) {
    load_anchor();
    var distance = select(vec2(values, streams), vec2(0), has_anchor());
    // The digits and the chunk share one loop, so that a compiler meets the code of a jump once. Its test stands at
    // the top, because SwiftShader spoils what a body has computed for invocations that leave at the bottom.
    var is_at_anchor = false;
    while !is_at_anchor {
        is_at_anchor = all(distance == vec2(0));
        var entry = walk.chunk_words;
        if !is_at_anchor {
            entry = take_digit(&distance);
        } else if walk.saves_anchors != 0 {
            save_anchor();
        }
        jump(entry);
    }
}

fn start_trips() {
    if CARRIES {
        // An anchor cannot allow for the chunk's spent bits, so they may cover the whole first value.
        let first_values = 1 + u32(spent_bits >= BITS);
        for (var drawn = 0u; drawn < first_values; drawn++) {
            carried = packed_bits(next(0));
        }
        spent_bits -= (first_values - 1) * BITS;
    }
}

fn start_batch() {}

fn start_trip() {}

fn end_trip() {}
