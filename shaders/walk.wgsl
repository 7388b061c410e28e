// Where an invocation starts. All shaders of the engine share this.
//
// A cell is what one store writes: CELL_ITEMS adjacent items. A chunk is a grid of cells, stored row after
// row, in which a row is a stream, or if INTERLEAVED a column is. The grid is cut into lines, and an
// invocation makes every `pitch`-th cell of a stretch of one line.
//
// `jumping.wgsl` or `stepping.wgsl` defines `move_by`, which gives an invocation the state that lies so many
// streams and values from the chunk's corner.

struct Walk {
    columns: u32,
    lines: u32,
    line_cells: u32,
    line_invocations: u32,
    pitch: u32,
    // The most cells that one invocation makes.
    cells: u32,
    // The index in `out` at which the chunk starts.
    first: u32,
    // How many bits of each stream's first value belong to items before the chunk.
    spent_bits: u32,
    // The indexes in `table` of the jumps by streams, and of the chunk's own words.
    stream_jumps: u32,
    chunk_words: u32,
    // How many invocations have an anchor, and whether this chunk is the one that saves them.
    anchors: u32,
    saves_anchors: u32,
}

@group(0) @binding(0) var<uniform> walk: Walk;
// The jump over the values that a leapfrog leaves out; the cubics of a variate; the family's own words; the jumps
// by d 16^n values, at index 16 n + d; the same by streams; and the words of each chunk of the submission.
@group(0) @binding(1) var<storage, read> table: array<U64>;
@group(0) @binding(2) var<storage, read_write> out: array<Stored>;
// Counts the workgroups that made all their cells. Metal reports no failed work, so the host checks this.
@group(0) @binding(3) var<storage, read_write> finished: atomic<u32>;

// An invocation's first cell, and how many it makes.
struct Span {
    first: u32,
    cells: u32,
}

var<private> invocation: u32;
// How many bits of its first value belong to earlier items.
var<private> spent_bits: u32;

// Finds the invocation's cells, and moves its state to the first.
fn take_place(number: u32) -> Span {
    invocation = number;
    let line = number / walk.line_invocations;
    let in_line = number - line * walk.line_invocations;
    let in_pitch = in_line % walk.pitch;
    let before = (in_line - in_pitch) * walk.cells + in_pitch;
    if line >= walk.lines || before >= walk.line_cells || !can_encode() {
        return Span();
    }
    let first = line * walk.line_cells + before;
    let row = first / walk.columns;
    let column = (first - row * walk.columns) * CELL_ITEMS;
    let item = select(column, row, INTERLEAVED);
    var values = item;
    if PACKED {
        // 32 values make BITS words. Counting all bits could pass 2^32.
        let words = item * ITEM_WORDS;
        let bits = words % BITS * 32;
        values = words / BITS * 32 + bits / BITS;
        spent_bits = bits % BITS + walk.spent_bits;
    }
    move_by(select(row, column, INTERLEAVED), values);
    return Span(first, min((walk.line_cells - before - 1) / walk.pitch + 1, walk.cells));
}

// The entry for the lowest hexadecimal digit that is not 0 in a distance of x values and y streams. The
// digit is taken off the distance.
fn take_digit(distance: ptr<function, vec2<u32>>) -> u32 {
    let of_values = (*distance).x != 0;
    let digits = select((*distance).y, (*distance).x, of_values);
    let shift = firstTrailingBit(digits) & 28;
    let digit = (digits >> shift) & 15;
    *distance -= select(vec2(0, digit << shift), vec2(digit << shift, 0), of_values);
    return select(walk.stream_jumps, VALUE_JUMPS, of_values) + (4 * shift + digit) * JUMP_WORDS;
}

// Every invocation of a workgroup calls this last. A device that cuts loops short leaves `is_done` false.
fn leave_mark(in_group: u32, is_done: bool) {
    workgroupBarrier();
    if in_group == 0 && is_done {
        atomicAdd(&finished, 1u);
    }
}
