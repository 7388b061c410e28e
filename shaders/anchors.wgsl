// A lane's anchor is the state at which it would start in a chunk at the corner of the whole output.
// Any later chunk of that shape is one jump from there, the same for all lanes. No chunk writes the
// anchors, so none waits for another.
//
// A word of the state takes ANCHOR_WORDS words here. Neighbouring lanes have theirs side by side.

@group(0) @binding(3) var<storage, read> anchors: array<u32>;

fn anchor_at(index: u32) -> u32 {
    return index * ANCHOR_WORDS * walk.anchors + own_lane;
}

// A word of the state from which this lane jumps.
fn start_word(index: u32) -> U64 {
    if !is_anchored() {
        return table[index];
    }
    if ANCHOR_WORDS == 1 {
        return U64(anchors[anchor_at(index)], 0);
    }
    return U64(anchors[anchor_at(index)], anchors[anchor_at(index) + walk.anchors]);
}

fn save_word(index: u32, word: U64) {
    out[anchor_at(index)] = word.x;
    if ANCHOR_WORDS == 2 {
        out[anchor_at(index) + walk.anchors] = word.y;
    }
}
