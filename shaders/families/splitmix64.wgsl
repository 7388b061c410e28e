// Steele, Lea and Flood's SplitMix64, with Stafford's mixer. It mixes the state of `counter.wgsl`.

fn next(i: u32) -> U64 {
    var z = state_of(0, i);
    z = mul64(z ^ shr64(z, 30), U64(0x1ce4e5b9u, 0xbf58476du));
    z = mul64(z ^ shr64(z, 27), U64(0x133111ebu, 0x94d049bbu));
    return z ^ shr64(z, 31);
}
