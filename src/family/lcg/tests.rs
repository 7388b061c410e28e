use crate::family::dice::RandomName;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[
    |dice| {
        let m = dice.modulus(64);
        format!("lcg:m={m},a={},c={}", dice.residue(m), dice.residue(m) * dice.below(2))
    },
    |dice| {
        let bits = dice.below(64) + 1;
        let m = 1 << bits;
        let high = dice.below(bits.into());
        let low = dice.below((high + 1).into());
        format!("lcg:m={m},a={},c={},bits={low}..{high}", dice.residue(m) | 1, dice.residue(m))
    },
];
