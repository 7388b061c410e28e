// The item of `--dist ..,type=f32`: a size from `variates.wgsl`, moved and scaled in fixed point.

fn variate(word: u32) -> u32 {
    var size: u32;
    if IS_NORMAL {
        size = leapstream_normal_size(word);
    } else {
        size = leapstream_exponential_size(word);
    }
    let scaled = mul_wide(size << 3, FACTOR).y;
    let sum = bitcast<i32>(OFFSET + select(scaled, 0 - scaled, IS_NORMAL && word < 0x80000000u));
    return bitcast<u32>(leapstream_float(u32(abs(sum)), sum < 0, EXPONENT));
}

// Our own shaders have a buffer, and read the cubics of their one distribution from the end of its table.
const CUBICS = ROW_JUMPS + LEVELS * 16 * JUMP_WORDS;

fn leapstream_normal_piece(piece: u32) -> vec4<i32> {
    return bitcast<vec4<i32>>(vec4(table[CUBICS + 2 * piece], table[CUBICS + 2 * piece + 1]));
}

fn leapstream_exponential_piece(piece: u32) -> vec4<i32> {
    return leapstream_normal_piece(piece);
}
