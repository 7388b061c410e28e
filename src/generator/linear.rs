//! Linear recurrences as plain data, for the spectral test and for pictures of lattices.

/// One linear recurrence. The uniforms of a generator that is made of several are the sum of theirs
/// mod 1, or very near it.
#[derive(Clone, Debug)]
pub(crate) enum Linear {
    /// x' = a x + c mod m, and the value is x' >> shift. The first word of the state is x, perhaps
    /// with higher bits that never reach the value.
    Affine {
        m: u128,
        a: u64,
        c: u64,
        #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only pictures read it"))]
        shift: u32,
    },
    /// x[n] = a[0] x[n-1] + .. + a[k-1] x[n-k] mod m, with every a below m.
    Recursive { m: u128, a: Vec<u64> },
    /// With t = a[0] x[n-1] + a[1] x[n-2] + .. + c, x[n] = t mod 2^bits and c' = t >> bits.
    WithCarry { a: Vec<u64>, bits: u32 },
}

/// How streams that share no position can still be related.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symmetry {
    /// The state has so many bits, and states 2^k apart share the low k. If `by_numbers`, that is known to show
    /// even in streams whose numbers are 2^k apart.
    LowBits { bits: u64, by_numbers: bool },
    /// Values half a period apart mirror each other.
    HalfPeriod,
    /// Value n is a multiple of inv(index + n), and inv(2 n) is inv(n) / 2.
    Doubling { index: i128 },
}
