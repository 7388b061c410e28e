// Cells of one item, which may start at any word.

alias Stored = u32;
alias Cell = array<u32, ITEM_WORDS>;

fn cell_of(trip: Words, i: u32) -> Cell {
    var words = trip;
    var cell: Cell;
    for (var word = 0u; word < ITEM_WORDS; word++) {
        cell[word] = words[i * ITEM_WORDS + word];
    }
    return cell;
}

fn store(index: u32, cell: Cell) {
    var words = cell;
    for (var word = 0u; word < ITEM_WORDS; word++) {
        out[walk.first + index * ITEM_WORDS + word] = words[word];
    }
}
