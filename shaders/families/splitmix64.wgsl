// Steele, Lea and Flood's SplitMix64, with Stafford's mixer. State: the next counter. Jump: what it adds.

var<private> counter: U64;
var<private> hop: U64;

fn start() {
    counter = table[0];
    hop = table[HOP];
}

fn jump(entry: u32) {
    counter = add64(counter, table[entry]);
}

fn next(turn: u32) -> U64 {
    var z = counter;
    counter = add64(counter, hop);
    z = mul64(z ^ shr64(z, 30), U64(0x1ce4e5b9u, 0xbf58476du));
    z = mul64(z ^ shr64(z, 27), U64(0x133111ebu, 0x94d049bbu));
    return z ^ shr64(z, 31);
}
