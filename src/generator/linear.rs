//! A generator's parameters as plain data, for shaders and for the spectral test.

/// One linear recurrence, x[n] = a[0] x[n-1] + .. + a[k-1] x[n-k] mod m, with every a below m.
/// Its state is its last k values, oldest first.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub m: u128,
    pub a: Vec<u64>,
}

/// What a family is, with the meaning of its state words.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only shaders read the inversive parameters"))]
pub(crate) enum Model {
    /// State `[x]`; x' = a x + c mod m, and the value is `(x' >> shift) % range`.
    Lcg { m: u128, a: u64, c: u64, shift: u32 },
    /// The value is the new x.
    Mrg(Linear),
    /// The two states in a row; the value is (x - y) mod m1, with m1 in place of 0.
    Cmrg([Linear; 2]),
    /// The last digits, oldest first, then the carry c. With t = a[0] x[n-1] + a[1] x[n-2] + .. + c,
    /// the value is x[n] = t mod 2^bits, and c' = t >> bits.
    Mwc { a: Vec<u64>, bits: u32 },
    /// State `[n]`; the value is inv(a n + b) mod m, and then n' = n + 1 mod m.
    Eicg { m: u64, a: u64, b: u64 },
    /// State `[y, steps, kind, ..]`; the value is y' = a inv(y) + b mod m. If `kind` is 0, y becomes 0
    /// after so many steps. Otherwise no value that a plan reads is 0.
    Icg { m: u64, a: u64, b: u64 },
    /// Components of one kind (`Lcg`, `Eicg` or `Icg`), with their states in a row and all of one
    /// length. The value is the sum of x[j] R / m[j] mod R, where R is the product of the moduli.
    Compound(Vec<Model>),
    /// State `[x, increment]`, the increment odd; the value is the XSH-RR of x before the step.
    Pcg32,
    /// State `[key, counter low, counter high, word index]`; the value is that word, 0 to 3, of the
    /// counter's block.
    Philox,
    /// State `[x]`.
    Xorshift32,
    /// State `[x]`.
    Xorshift64,
    /// State: the last four values, oldest first.
    Xorshift128,
    /// State: the last five words, oldest first, then the Weyl counter d.
    Xorwow,
    /// State: a word for each of the three components. The value is the xor of the new words.
    Taus88,
    /// Nothing but the family's own code knows the recurrence.
    Opaque,
}
