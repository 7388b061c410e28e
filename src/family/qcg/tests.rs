use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| {
    let m = if dice.below(3) == 0 { dice.modulus(20) } else { dice.modulus(64).next_power_of_two() };
    format!("qcg:m={m},d={},a={},c={}", dice.residue(m), dice.residue(m), dice.residue(m))
}];

#[test]
fn every_small_map_has_the_period_that_stepping_finds() {
    for m in (2..=12).chain([16, 18, 27]) {
        for (d, a, c) in (0..m * m * m).map(|n| (n % m, n / m % m, n / m / m)) {
            let qcg = Qcg { m: Modulus::new(m.into()), d, a, c, needs_two_mod_four: false };
            let orbit: Vec<_> =
                std::iter::successors(Some(1), |&x| Some((d * x * x + a * x + c) % m)).take(64).collect();
            let length = (1..).find(|length| orbit[32 + length] == orbit[32]).unwrap();
            let period = qcg.period(&[1]);
            let recurrence = qcg.recurrence();
            assert_eq!(period.length, Some(length.into()), "{recurrence}");
            assert_eq!(period.on_cycle, orbit[length] == 1, "{recurrence}");
            assert!(qcg.is_coveyou() || period.full == Some(length as u64 == m), "{recurrence}");
            assert_eq!(qcg.import(&[1u8.into()]).is_err(), length == 1, "{recurrence}");
        }
    }
}

#[test]
fn the_presets_have_full_periods() {
    for (preset, length) in PRESETS.iter().zip([1u128 << 64, 1 << 30]) {
        let period = Generator::new(&preset.example().unwrap()).unwrap().period().clone();
        assert_eq!(period.length, Some(length.into()));
        assert_eq!(period.full, Some(true));
    }
}

#[test]
fn a_far_jump_agrees_with_gsl() {
    let generator = Generator::with_seed("coveyou", [1_588_444_910]).unwrap();
    for position in [99_999_999i128, 99_999_999 + (5 << 100), 99_999_999 - (1 << 30)] {
        let state = generator.state_at(&position.into(), None).unwrap();
        assert_eq!(stepped(&generator, &state, 1), [3_338_535_662]);
    }
}

#[test]
fn other_moduli_only_step() {
    let generator = Generator::new("qcg:m=2^61-1,d=6,a=7,c=1").unwrap();
    assert!(!generator.can_jump());
    assert_eq!(generator.period().length, None);
    let refusal = generator.state_at(&(1u64 << 50).into(), None).unwrap_err();
    assert!(refusal.to_string().contains("can only step"));
}

#[test]
fn refusals_name_their_cause() {
    for (name, seed, cause) in [
        ("coveyou", 5, "2 mod 4"),
        ("qcg:m=2^32,d=1,a=1,c=0", 0, "stuck at 0"),
        ("qcg:m=2^64,d=2,a=2,c=0", 1, "stuck at 0"),
        ("qcg:m=101,d=1,a=0,c=0", 10, "stuck at 1"),
        ("qcg:m=1,d=1,a=1,c=1", 0, "from 2 to 2^64"),
    ] {
        let message = Generator::with_seed(name, [seed]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
