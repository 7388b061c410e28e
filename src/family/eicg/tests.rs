use crate::family::dice::RandomName;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| {
    let m = dice.prime(64);
    format!("eicg:m={m},a={},b={}", dice.residue(m), dice.residue(m))
}];
