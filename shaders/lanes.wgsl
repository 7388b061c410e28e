// What every family's shader shares: where an invocation starts, and how a value becomes an item.
//
// A chunk is a grid, stored row after row, in which one row down and one column across are each a
// fixed distance in the sequence. It is cut into lines, and an invocation makes every `pitch`-th item
// of a stretch of one line. The distance between those items is the hop.
//
// A family defines `start`, which loads the state of the grid's first item; `jump`, which applies an
// entry of the table; and `next`, which gives a value and hops. One whose jumps are costly also has
// `anchors.wgsl`, and defines `save`. One that makes values in blocks defines BLOCK and `start_block`.

struct Walk {
    columns: u32,
    lines: u32,
    line_items: u32,
    line_lanes: u32,
    pitch: u32,
    // The most items that one invocation makes.
    turns: u32,
    // Where the chunk starts in `out`.
    first_word: u32,
    // How many lanes have an anchor, or 0 if the chunk uses none.
    anchors: u32,
    // Not 0 in the pass that makes no items, and saves each lane's start as its anchor.
    saving: u32,
}

@group(0) @binding(0) var<uniform> walk: Walk;
// The first state; the hop; then the jumps by d 16^level columns, and the same for rows. In the place of
// the jump by no columns is the one from the anchors to the chunk. The cubics of a variate come last.
@group(0) @binding(1) var<storage, read> table: array<U64>;
@group(0) @binding(2) var<storage, read_write> out: array<u32>;

const HOP = STATE_WORDS;
const COLUMN_JUMPS = HOP + JUMP_WORDS;
const ROW_JUMPS = COLUMN_JUMPS + LEVELS * 16 * JUMP_WORDS;

var<private> own_lane: u32;

fn is_anchored() -> bool {
    return walk.anchors != 0 && walk.saving == 0;
}

// An invocation's first item, and how many it makes.
struct Span {
    first: u32,
    items: u32,
}

// Moves this invocation to its first item: by one jump from its anchor, or else by one for each
// hexadecimal digit of its column and row.
fn take_place(lane: u32) -> Span {
    let line = lane / walk.line_lanes;
    if line >= walk.lines {
        return Span();
    }
    let in_line = lane % walk.line_lanes;
    let in_pitch = in_line % walk.pitch;
    let first = line * walk.line_items + (in_line - in_pitch) * walk.turns + in_pitch;
    own_lane = lane;
    start();

    // Both ways share the loop, so that a compiler meets the code of a jump once.
    var column = select(first % walk.columns, 1, is_anchored());
    var row = select(first / walk.columns, 0, is_anchored());
    while (column | row) != 0 {
        let across = column != 0;
        let digits = select(row, column, across);
        let shift = firstTrailingBit(digits) & 28;
        let digit = (digits >> shift) & 15;
        let entry = select(ROW_JUMPS, COLUMN_JUMPS, across) + (4 * shift + digit) * JUMP_WORDS;
        jump(select(entry, COLUMN_JUMPS, is_anchored()));
        column -= select(0, digit << shift, across);
        row -= select(digit << shift, 0, across);
    }
    if walk.saving != 0 {
        save();
    }
    let end = max(first, (line + 1) * walk.line_items);
    return Span(first, min((end - first + walk.pitch - 1) / walk.pitch, walk.turns));
}

// floor(x 2^64 / R). Where R <= 2^32 only the high word is made.
fn fraction(x: U64) -> U64 {
    if RANGE.power_of_two {
        return shl64(x, RANGE.shift + select(32u, 0u, WIDE_RANGE));
    }
    if WIDE_RANGE {
        return divide64(U128(U64(), x), RANGE).quotient;
    }
    return U64(0, divide32(U64(0, x.x), RANGE).quotient);
}

const RAW = 0u;
const FRACTION = 1u;
const FLOAT = 2u;
const VARIATE = 3u;

// The item's ITEM_WORDS words.
fn encode(x: U64) -> U64 {
    if FORM == RAW {
        return x;
    }
    let scaled = fraction(x);
    if FORM == FLOAT {
        // 24 bits times a power of two: exact on every device.
        return U64(bitcast<u32>(f32(scaled.y >> 8) * 0x1p-24f), 0);
    }
    if FORM == VARIATE {
        return U64(variate(scaled.y), 0);
    }
    return select(scaled, scaled.yx, ITEM_WORDS == 1);
}
