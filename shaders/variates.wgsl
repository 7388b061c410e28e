// Normal and exponential variates of type f32, for your own shader: paste this file and `cubics.wgsl` before
// your code. They bind nothing, and all their names start with `leapstream` in one case or another.
//
//     let z = leapstream_normal(mrg32k3a_u32(&stream));
//
// draws what `leapstream generate mrg32k3a --stream K --dist normal:type=f32` writes, to the last bit. Any
// generator's `--emit scaled` word will do. All steps are on integers, which every GPU computes alike.

// The standard normal variate of a word.
fn leapstream_normal(word: u32) -> f32 {
    let size = leapstream_normal_size(leapstream_area(min(word, ~word)));
    return leapstream_float(size, word < 0x80000000u, -24);
}

// The exponential variate of a word, of rate 1.
fn leapstream_exponential(word: u32) -> f32 {
    return leapstream_float(leapstream_exponential_size(leapstream_area(~word)), false, -24);
}

// The rest is private to these files. Sizes are in units of 2^-24.

fn leapstream_normal_size(tail_area: u32) -> u32 {
    let area = min(tail_area, (256u << 20) - 1);
    return leapstream_cubic(leapstream_normal_piece(area >> 20), area);
}

// Each doubling of the area takes ln 2 off.
fn leapstream_exponential_size(tail_area: u32) -> u32 {
    let area = min(tail_area, (264u << 20) - 1);
    let lowering = vec4(i32(area >> 23) * 11629080, 0, 0, 0);
    return leapstream_cubic(leapstream_exponential_piece((area >> 20) & 7) - lowering, area);
}

// The bits of f32(n) + 0.5, less those of 0.5. From 2^24 on, the half is lost.
fn leapstream_area(n: u32) -> u32 {
    let is_small = n < 0x1000000u;
    return leapstream_rounded(select(n, 2 * n + 1, is_small)) - (select(126u, 127u, is_small) << 23);
}

// The low 20 bits of the area run from -1/2 to 1/2. Each product keeps only the bits that count.
fn leapstream_cubic(c: vec4<i32>, area: u32) -> u32 {
    let t = i32(area & 0xfffff) - 0x80000;
    let quadratic = c.z + ((c.w * (t >> 4)) >> 16);
    let slope = c.y + ((quadratic * (t >> 6)) >> 14);
    let rise = (slope * (t >> 10) + ((slope * (t & 1023)) >> 10)) >> 10;
    return u32(max(c.x + rise, 1));
}

// The bits of the f32 nearest n, which is not 0. A tie goes to the even one.
fn leapstream_rounded(n: u32) -> u32 {
    let highest = firstLeadingBit(n);
    let at_top = n << ((31 - highest) & 31);
    // The constant takes off the leading one, and adds just under half of the last place that is kept.
    let places = (at_top + 0x8000007fu + ((at_top >> 8) & 1)) >> 8;
    return ((127 + highest) << 23) + places;
}

// size 2^exponent, which is a normal f32.
fn leapstream_float(size: u32, is_negative: bool, exponent: i32) -> f32 {
    return bitcast<f32>(leapstream_rounded(size) + (bitcast<u32>(exponent) << 23) + (u32(is_negative) << 31));
}
