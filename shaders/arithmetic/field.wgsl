// Inverses modulo a prime.

// Fermat's x^(m - 2), for x other than 0. Unlike Euclid's algorithm it never divides, and every
// invocation takes the same path.
//
// Most moduli lie just below a power of two, so the exponent starts with a long run of ones. With n of
// them done, n squarings and one product make 2 n. That nearly halves the work.
fn invert(x: Residue, m: Modulus) -> Residue {
    let exponent = sub64(m.value, U64(2, 0));
    let bits = bit_length(exponent);
    let run = 64 - bit_length(~shl64(exponent, (64 - bits) % 64));
    var power = x;
    var done = 1u;
    while done < bits {
        // Doubling leads to the run's length from the numbers that its binary digits begin with.
        let doubles = done < run && done == run >> (countLeadingZeros(done) - countLeadingZeros(run));
        let factor = select(x, power, doubles);
        let goal = done + select(1, done, doubles);
        loop {
            power = mul_mod(power, power, m);
            continuing {
                done++;
                break if done == goal;
            }
        }
        if (shr64(exponent, bits - done).x & 1) != 0 {
            power = mul_mod(power, factor, m);
        }
    }
    return power;
}
