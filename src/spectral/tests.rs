use proptest::prelude::*;

use super::*;

const P: u128 = (1 << 31) - 1;

fn lcg(m: u128, a: u64, c: u64) -> Lattice {
    Lattice::of_recurrences(&[Linear::Affine { m, a, c, shift: 0 }]).unwrap()
}

fn mrg32k3a() -> Lattice {
    let first = Linear::Recursive { m: 4294967087, a: vec![0, 1403580, 4294967087 - 810728] };
    let second = Linear::Recursive { m: 4294944443, a: vec![527612, 0, 4294944443 - 1370589] };
    Lattice::of_recurrences(&[first, second]).unwrap()
}

fn squared_lengths(lattice: &Lattice, dimensions: RangeInclusive<usize>) -> Vec<u128> {
    lattice
        .figures(dimensions)
        .unwrap()
        .iter()
        .map(|figure| (&figure.nu_squared).try_into().unwrap())
        .collect()
}

fn small(vector: &[BigInt]) -> Vec<i64> {
    vector.iter().map(|h| h.try_into().unwrap()).collect()
}

#[test]
fn lengths_are_those_that_pari_finds() {
    let minstd = lcg(P, 16807, 0);
    assert_eq!(squared_lengths(&minstd, 2..=8), [282475250, 408197, 21682, 4439, 895, 274, 160]);
    assert_eq!(squared_lengths(&minstd.every(&77u8.into()), 2..=4), [10672285, 1719461, 17483]);
    assert_eq!(squared_lengths(&mrg32k3a(), 7..=8), [32256522887659772, 276201076094058]);
}

#[test]
fn randus_triples_lie_on_fifteen_planes() {
    let figure = lcg(1 << 31, 65539, 0).figures(3..=3).unwrap().remove(0);
    assert_eq!(small(&figure.vector), [9, -6, 1]);
    assert_eq!(figure.planes, 15u8.into());
    assert!((figure.distance - 118f64.sqrt().recip()).abs() < 1e-15);
}

#[test]
fn merits_are_the_published_ones() {
    // Fishman and Moore (1986) for their best multiplier, and L'Ecuyer (1999) for MRG32k3a.
    let figures = lcg(P, 950706376, 0).figures(2..=6).unwrap();
    for (figure, merit) in figures.iter().zip([0.8574, 0.8985, 0.8692, 0.8337, 0.8274]) {
        assert!((figure.merit - merit).abs() < 1e-4, "{figure:?}");
    }
    let merits: Vec<f64> = mrg32k3a().figures(2..=8).unwrap().iter().map(|figure| figure.merit).collect();
    assert!(merits[..2].iter().all(|merit| (merit - 1.0).abs() < 1e-12), "all triples occur: {merits:?}");
    assert!((merits.into_iter().fold(1.0, f64::min) - 0.68561).abs() < 1e-5);
}

#[test]
fn a_compound_is_the_lcg_of_its_product() {
    // Zeisel's form of Wichmann and Hill's generator.
    let parts =
        [(30269, 171), (30307, 172), (30323, 170)].map(|(m, a)| Linear::Affine { m, a, c: 0, shift: 0 });
    let compound = Lattice::of_recurrences(&parts).unwrap();
    assert_eq!(
        compound.figures(2..=12).unwrap(),
        lcg(27817185604309, 16555425264690, 0).figures(2..=12).unwrap()
    );
}

#[test]
fn bits_above_the_value_do_not_count() {
    let msvc = Lattice::of(&Generator::new("msvc").unwrap()).unwrap();
    assert_eq!(msvc.figures(2..=8).unwrap(), lcg(1 << 31, 214013, 1).figures(2..=8).unwrap());
}

#[test]
fn an_mwcs_values_lie_beside_its_planes() {
    let a = [1941, 1860];
    let base = 1 << 16;
    let mut values = vec![12345i64, 678];
    let mut carry = 9;
    for n in 2..2000 {
        let sum = a[0] * values[n - 1] + a[1] * values[n - 2] + carry;
        values.push(sum % base);
        carry = sum / base;
    }
    let lattice =
        Lattice::of_recurrences(&[Linear::WithCarry { a: a.map(|a| a as u64).into(), bits: 16 }]).unwrap();
    for figure in lattice.every(&3u8.into()).figures(4..=8).unwrap() {
        let h = small(&figure.vector);
        // Each value is short of its fraction by less than 1 / base.
        let slack: i64 = h.iter().map(|h| h.abs()).sum();
        assert!(slack < base / 8);
        for tuple in values[10..].windows(3 * h.len()) {
            let sum: i64 = h.iter().zip(tuple.iter().step_by(3)).map(|(h, x)| h * x).sum();
            assert!((sum + slack).rem_euclid(base) <= 2 * slack, "{h:?}");
        }
    }
}

proptest! {
    #[test]
    fn an_mrgs_values_lie_on_its_planes(m in 2..1000i64, a in prop::array::uniform3(0..1000i64), distance in 0..20usize) {
        let a = a.map(|a| a % m);
        let mut values = vec![0, 0, 1];
        for n in 3..200 {
            values.push((a[0] * values[n - 1] + a[1] * values[n - 2] + a[2] * values[n - 3]) % m);
        }
        let model = Linear::Recursive { m: m as u128, a: a.map(|a| a as u64).into() };
        for figure in Lattice::of_recurrences(&[model]).unwrap().every(&distance.into()).figures(2..=8).unwrap() {
            prop_assert!(figure.merit > 0.0 && figure.merit < 1.0 + 1e-12);
            for start in 0..10 {
                let terms = small(&figure.vector).into_iter().enumerate().map(|(j, h)| h * values[start + j * distance]);
                prop_assert_eq!(terms.sum::<i64>() % m, 0);
            }
        }
    }
}

#[test]
fn the_smallest_moduli_have_figures() {
    for (m, a, c) in [(2, 1, 0), (2, 1, 1), (3, 0, 1), (4, 3, 0), (8, 5, 0)] {
        let figures = lcg(m, a, c).every(&5u8.into()).figures(2..=32).unwrap();
        assert!(figures.iter().all(|figure| figure.merit > 0.0 && figure.merit <= 1.0), "{m} {a} {c}");
    }
}

#[test]
fn only_a_ruinous_distance_draws_a_warning() {
    let minstd = lcg(P, 16807, 0);
    assert!(minstd.leapfrog_warning(&77u8.into()).unwrap().contains("from 0.34 to 0.07, in 2 dimensions"));
    assert!((1..=16u8).all(|leapfrog| minstd.leapfrog_warning(&leapfrog.into()).is_none()));
    assert_eq!(lcg(1 << 31, 65539, 0).leapfrog_warning(&1024u16.into()), None, "it was never good");

    // A third of the period apart, any three values sum to a multiple of m; two show nothing.
    let third = BigUint::from((P - 1) / 3);
    assert_eq!(minstd.ruin_across_streams(&third).unwrap().0, 3);
}

#[test]
fn work_past_the_limits_is_refused() {
    let refusal = |model| Lattice::of_recurrences(&[model]).unwrap_err().to_string();
    assert!(refusal(Linear::Recursive { m: P, a: vec![1; 33] }).contains("order 32"));
    assert!(refusal(Linear::WithCarry { a: vec![1; 32], bits: 33 }).contains("1024 bits"));
    assert!(Lattice::of_recurrences(&[]).unwrap_err().to_string().contains("LCGs"));
    for (lowest, highest) in [(1, 8), (2, 33), (5, 4)] {
        assert!(lcg(P, 16807, 0).figures(lowest..=highest).unwrap_err().to_string().contains("2 to 32"));
    }
}
