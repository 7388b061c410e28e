// The item of `--dist ..,type=f32`: a size from `variates.wgsl`, moved and scaled in fixed point.
//
// It rounds to an f32 twice. The portable shader does that on integers. The native one leaves it to the device,
// which saves a third of its instructions, but only if the device rounds to the nearest even, as the CPU does.
// On any other it makes nothing, so that the check at the start fails and the portable shader takes over.

fn can_encode() -> bool {
    // This is 0, but no compiler can know that, so the device itself does the rounding.
    let zero = walk.lines >> 31;
    let converted = vec4<f32>(vec4(0x1000001u, 0x1000003u, 0x2000003u, 0xffffffffu) + zero);
    let negative = vec2<f32>(vec2(-0x1000001i, -0x1000003i) + i32(zero));
    let summed = vec2<f32>(vec2(0x800000u, 0x800001u) + zero) + 0.5;
    return !NATIVE
        || (all(bitcast<vec4<u32>>(converted) == vec4(0x4b800000u, 0x4b800002u, 0x4c000001u, 0x4f800000u))
            && all(bitcast<vec2<u32>>(negative) == vec2(0xcb800000u, 0xcb800002u))
            && all(bitcast<vec2<u32>>(summed) == vec2(0x4b000000u, 0x4b000002u)));
}

fn tail_area(n: u32) -> u32 {
    if NATIVE {
        return bitcast<u32>(f32(n) + 0.5) - (126u << 23);
    }
    return leapstream_area(n);
}

fn variate(word: u32) -> U64 {
    var size: u32;
    if IS_NORMAL {
        size = leapstream_normal_size(tail_area(min(word, ~word)));
    } else {
        size = leapstream_exponential_size(tail_area(~word));
    }
    let scaled = mul_wide(size << 3, FACTOR).y;
    let sum = bitcast<i32>(OFFSET + select(scaled, 0 - scaled, IS_NORMAL && word < 0x80000000u));
    if NATIVE {
        return U64(bitcast<u32>(f32(sum) * bitcast<f32>(u32(127 + EXPONENT) << 23)), 0);
    }
    return U64(select(bitcast<u32>(leapstream_float(u32(abs(sum)), sum < 0, EXPONENT)), 0, sum == 0), 0);
}

// Our own shaders have a buffer, and read the cubics of their one distribution from it.
fn leapstream_normal_piece(piece: u32) -> vec4<i32> {
    return bitcast<vec4<i32>>(vec4(table[CUBICS + 2 * piece], table[CUBICS + 2 * piece + 1]));
}

fn leapstream_exponential_piece(piece: u32) -> vec4<i32> {
    return leapstream_normal_piece(piece);
}
