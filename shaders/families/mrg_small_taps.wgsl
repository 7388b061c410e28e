// The step of `mrg.wgsl` for a modulus below 2^32 and small coefficients of either sign, as the well-known
// generators have. TAPS holds each component's ak .. a1. Their sizes add up to under 2^31, so the products
// add up in 64 bits.

fn following(part: u32) -> Residue {
    let m = MODULI[part];
    var sum = Wide();
    var sizes = 0u;
    for (var i = 0u; i < ORDER; i++) {
        let a = TAPS[part * ORDER + i];
        if a != 0 {
            let x = history[part][i];
            sum = plus(sum, product(u32(abs(a)), select(x, m.value.x - x, a < 0)));
            sizes += u32(abs(a));
        }
    }
    if sizes < m.value.x / gap(m) {
        return fold(halves(sum), m);
    }
    return reduce(halves(sum), m);
}
