// The second pass of `packed` and `f53`: an invocation cuts one item from its stream's bits. Each value
// is a fraction of VALUE_WORDS words, and gives its top BITS bits.

// A double takes FIRST_BITS from the top of one word, and these from the next.
const SECOND_BITS = 53 - FIRST_BITS;

struct Packing {
    items: u32,
    columns: u32,
    value_columns: u32,
    // How many bits of each stream's first value belong to the chunk before.
    spent_bits: u32,
    first_word: u32,
}

@group(0) @binding(0) var<uniform> packing: Packing;
@group(0) @binding(1) var<storage, read> values: array<u32>;
@group(0) @binding(2) var<storage, read_write> out: array<u32>;

fn value_at(stream: u32, n: u32) -> U64 {
    let index = select(stream * packing.value_columns + n, n * packing.value_columns + stream, INTERLEAVED);
    if VALUE_WORDS == 2 {
        return U64(values[2 * index], values[2 * index + 1]);
    }
    return U64(0, values[index]);
}

fn word_at(stream: u32, first_bit: u32) -> u32 {
    let first = first_bit / BITS;
    var spent = first_bit % BITS;
    var word = 0u;
    var missing = 32u;
    for (var i = 0u; missing > 0; i++) {
        let taken = min(BITS - spent, missing);
        missing -= taken;
        word |= (shl64(value_at(stream, first + i), spent).y >> (32 - taken)) << missing;
        spent = 0;
    }
    return word;
}

// The bits of the double n / 2^53, for n < 2^53. Many devices have no doubles.
fn to_double(n: U64) -> U64 {
    let width = bit_length(n);
    // The leading one adds the last 1 of the exponent, 1023 + width - 54.
    return select(shl64(n, 53 - width) + U64(0, (968 + width) << 20), U64(), width == 0);
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let index = id.y * groups.x * GROUP + id.x;
    if index >= packing.items {
        return;
    }
    let row = index / packing.columns;
    let column = index % packing.columns;
    let stream = select(row, column, INTERLEAVED);
    let first_bit = packing.spent_bits + select(column, row, INTERLEAVED) * 32 * ITEM_WORDS;
    let at = packing.first_word + index * ITEM_WORDS;
    let word = word_at(stream, first_bit);
    if ITEM_WORDS == 1 {
        out[at] = word;
        return;
    }
    let high = shl64(U64(word >> (32 - FIRST_BITS), 0), SECOND_BITS);
    let double = to_double(high | U64(word_at(stream, first_bit + 32) >> (32 - SECOND_BITS), 0));
    out[at] = double.x;
    out[at + 1] = double.y;
}
