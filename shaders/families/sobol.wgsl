// Sobol's points. State: the point, and in the high word the dimension. Jump: what it adds.
//
// From OWN_TABLE on, each dimension has its 32 direction numbers, and then the four keys of its scrambling.

alias State = U64;
alias Jump = U64;

// The values of a trip take turns at four places, each of which keeps its last coordinate. The next one there is most
// often of the same dimension, at a Gray code that differs in a bit or two.
var<private> last_dimensions: vec4<u32>;
var<private> last_codes: vec4<u32>;
var<private> last_coordinates: vec4<u32>;

fn state_at(at: u32) -> State {
    return table[at];
}

fn jump_at(at: u32) -> Jump {
    return table[at];
}

fn jumped(part: u32, now: State, by: Jump) -> State {
    let sum = add64(now, by);
    return U64(sum.x, min(sum.y, sum.y - DIMENSIONS));
}

// Owen's scrambling, as src/family/sobol/scramble.rs explains it.
fn scrambled(coordinate: u32, keys: vec4<u32>) -> u32 {
    var x = reverseBits(coordinate) + keys.x;
    x ^= x * 0x6a09e666u;
    x *= keys.y | 1;
    x ^= x * 0xbb67ae84u;
    x += keys.z;
    x ^= x * 0x3c6ef372u;
    return reverseBits(x + keys.w);
}

fn next(i: u32) -> U64 {
    let now = state_of(0, i);
    let numbers = OWN_TABLE + now.y * DIMENSION_WORDS;
    let code = now.x ^ (now.x >> 1);
    let is_near = last_dimensions.x == now.y;
    var coordinate = select(0, last_coordinates.x, is_near);
    for (var changed = code ^ select(0, last_codes.x, is_near); changed != 0; changed &= changed - 1) {
        let bit = firstTrailingBit(changed);
        let pair = table[numbers + (bit >> 1)];
        coordinate ^= select(pair.x, pair.y, (bit & 1) != 0);
    }
    last_dimensions = vec4(last_dimensions.yzw, now.y);
    last_codes = vec4(last_codes.yzw, code);
    last_coordinates = vec4(last_coordinates.yzw, coordinate);
    if IS_SCRAMBLED {
        coordinate = scrambled(coordinate, vec4(table[numbers + 16], table[numbers + 17]));
    }
    return U64(coordinate, 0);
}
