use crate::Generator;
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

#[test]
fn a_multiplicative_period_is_explained_by_the_theorem_for_its_modulus() {
    let reasons = |name| Generator::new(name).unwrap().period().reasons.join("; ");
    assert_eq!(reasons("minstd"), "m is prime, and a is a primitive root of it: yes");
    assert!(reasons("randu").contains("Carmichael's function of m, 536870912"));
}
