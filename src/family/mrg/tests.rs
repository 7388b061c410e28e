use crate::family::dice::RandomName;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[
    |dice| {
        let m = dice.modulus(64);
        let most = [3, 3, 9, 64][dice.below(4) as usize];
        format!("mrg:m={m},a={}", dice.residues(m, most))
    },
    |dice| {
        let bits = [32, 64][dice.below(2) as usize];
        let m1 = dice.modulus(bits);
        let m2 = dice.modulus(bits);
        format!("cmrg:m={m1}/{m2},a={},b={}", dice.residues(m1, 9), dice.residues(m2, 3))
    },
    // L'Ecuyer's shape, with coefficients up to and past the edge of exact doubles.
    |dice| {
        let m1 = dice.modulus(32) | 1;
        let m2 = u128::from(dice.residue(m1)) | 1;
        let [a2, a3, b1, b3] = [(); 4].map(|()| dice.below(1 << 22) as i64 - (1 << 21));
        format!("cmrg:m={m1}/{m2},a=0/{a2}/{a3},b={b1}/0/{b3}")
    },
];
