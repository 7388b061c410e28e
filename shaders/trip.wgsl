// One trip of an invocation's loop makes TRIP_VALUES values, and of them the words of TRIP_CELLS cells.
//
// If PACKED, each value gives BITS bits. The values then come in RUNS runs of RUN_VALUES that are consecutive
// in a stream, and RUN_WORDS words are cut from each run, after its first `spent_bits` bits.

const RUN_BITS = 32 * RUN_WORDS;

alias Words = array<u32, TRIP_WORDS>;

// If CARRIES, an invocation packs a stretch of one stream, and this is the value that it has begun to spend.
var<private> carried: U64;

// All words move, so that each index is a constant even in a loop that is not written out.
fn appended(words: Words, last: u32) -> Words {
    var moved = words;
    for (var i = 0u; i < TRIP_WORDS; i++) {
        moved[i] = moved[min(i + 1, TRIP_WORDS - 1)];
    }
    moved[TRIP_WORDS - 1] = last;
    return moved;
}

fn make_trip() -> Words {
    start_trip();
    var words: Words;
    if PACKED {
        for (var run = 0u; run < RUNS; run++) {
            words = with_run(words, run * RUN_VALUES);
        }
        if FIRST_BITS < 32 {
            words = as_f53(words);
        }
    } else {
        for (var i = 0u; i < UNPACKED_VALUES; i++) {
            let item = encode(next(i));
            words = appended(words, item.x);
            if ITEM_WORDS == 2 {
                words = appended(words, item.y);
            }
        }
    }
    end_trip();
    return words;
}

// What the i-th value of a run adds to its w-th word, before the spent bits are dropped.
fn share_of_word(bits: U64, i: u32, w: u32) -> u32 {
    let word_end = 32 * (w + 1);
    let value_end = BITS * (i + 1);
    if word_end >= value_end {
        return select(0, bits.x << ((word_end - value_end) & 31), word_end - value_end < 32);
    }
    return select(0, shr64(bits, (value_end - word_end) & 63).x, value_end - word_end < BITS);
}

// Appends the words of the run that starts with the trip's value number `first`.
fn with_run(before: Words, first: u32) -> Words {
    var window: array<u32, WINDOW_WORDS>;
    var bits = carried;
    for (var i = 0u; i < RUN_VALUES; i++) {
        // A value that is carried on must be the one in which the next run starts.
        if !CARRIES || (i > 0 && (i * BITS <= RUN_BITS || i * BITS <= RUN_BITS + spent_bits)) {
            bits = packed_bits(next(first + i));
        }
        for (var w = 0u; w < WINDOW_WORDS; w++) {
            window[w] |= share_of_word(bits, i, w);
        }
    }

    var words = before;
    let shift = select(0, spent_bits & 31, MOST_SPENT_BITS != 0 && BITS % 32 != 0);
    for (var w = 0u; w < RUN_WORDS; w++) {
        var pair = U64(window[w + 1], window[w]);
        if MOST_SPENT_BITS >= 32 {
            pair = select(pair, U64(window[w + 2], pair.x), spent_bits >= 32);
        }
        words = appended(words, shl64(pair, shift).y);
    }
    if CARRIES {
        carried = bits;
        let spent = spent_bits + RUN_BITS % BITS;
        spent_bits = min(spent, spent - BITS);
    }
    return words;
}

// Each two packed words become a double, which takes FIRST_BITS from the first and the rest from the second.
fn as_f53(packed: Words) -> Words {
    const SECOND_BITS = 53 - FIRST_BITS;
    var words = packed;
    for (var i = 0u; i < WORD_PAIRS; i++) {
        let high = shl64(U64(words[2 * i] >> (32 - FIRST_BITS), 0), SECOND_BITS);
        let double = exact_double(high | U64(words[2 * i + 1] >> (32 - SECOND_BITS), 0), -53);
        words[2 * i] = double.x;
        words[2 * i + 1] = double.y;
    }
    return words;
}
