// Cells of four words, which start at multiples of 16 bytes.

alias Stored = vec4<u32>;
alias Cell = vec4<u32>;

fn cell_of(trip: Words, i: u32) -> Cell {
    var words = trip;
    return vec4(words[4 * i], words[4 * i + 1], words[4 * i + 2], words[4 * i + 3]);
}

fn store(index: u32, cell: Cell) {
    out[walk.first + index] = cell;
}
