// The step of `mrg.wgsl` for any coefficients. TAPS holds each component's ak .. a1.

fn following(part: u32) -> Residue {
    var sum = Sum();
    for (var i = 0u; i < ORDER; i++) {
        let a = TAPS[part * ORDER + i];
        if any(a != U64()) {
            sum = add_product(sum, to_residue(a), history[part][i], MODULI[part]);
        }
    }
    return reduce(sum, MODULI[part]);
}
