//! What the program says of a generator is true of those very parameters and that seed.

use crate::sandbox::run;

#[test]
fn other_parameters_do_not_inherit_a_presets_reputation() {
    let claims = |generator: &str| {
        let report = run(&format!("info {generator} --json")).ok().json();
        ["matches", "weaknesses"].map(|key| report[key].as_str().unwrap().to_owned())
    };
    for (generator, weaknesses) in [
        ("mrg32k3a:a=0/1/1", "close to one MRG mod m1 m2, so to a lattice"),
        ("r-lecuyer:b=1/0/1", "close to one MRG mod m1 m2, so to a lattice"),
        ("minstd:a=2", "tuples lie on a lattice"),
        ("drand48:bits=17..47", "tuples lie on a lattice"),
        ("eicg61:m=101", "never repeats a value within its period, which long samples show"),
        ("mrg:m=101,a=2/3", "tuples lie on a lattice, a coarse one if few coefficients are large"),
    ] {
        let [matches, said] = claims(generator);
        assert_eq!(said, weaknesses, "{generator}");
        assert_eq!(matches, "", "{generator}");
    }
    assert_eq!(claims("minstd:a=16807")[0], "C++'s minstd_rand0");
    assert_eq!(claims("lcg:m=101,a=2,c=0")[0], "C++'s linear_congruential_engine");
}

#[test]
fn a_table_with_idle_bits_is_refused() {
    for (poor, sound, words) in [
        ("lfg:r=5,s=2,op=add --state 2,4,6,8,10", "lfg:r=5,s=2,op=add --state 2,4,6,8,11", "is even"),
        ("glibc-random --state 2", "glibc-random --state 3", "is even"),
        ("lfg:r=5,s=2,op=mul --state 7", "lfg:r=5,s=2,op=mul --state 3", "1 or 7 mod 8"),
        ("r250 --state 0xffffffff", "r250 --seed 0xffffffff", "linearly dependent"),
    ] {
        run(&format!("generate {poor} -n 1")).refused(words);
        run(&format!("generate {sound} -n 1")).ok();
    }
}

#[test]
fn a_seed_that_shortens_the_period_draws_a_notice() {
    for (poor, sound, words) in [
        ("randu --seed 24", "randu --seed 25", "share the factor 8"),
        ("mrg:m=2^16,a=3/5 --state 2,6", "mrg:m=2^16,a=3/5 --state 2,7", "share the factor 2"),
    ] {
        run(&format!("generate {poor} -n 1")).ok().says(words);
        run(&format!("generate {sound} -n 1")).ok().never_says(words);
    }
}

#[test]
fn a_default_that_is_not_the_programs_own_is_named() {
    let advice = run("generate pcg32 --seed 7 -n 1").ok().says("pcg32_srandom(7, 54)").stderr;
    let (_, from_seed_on) = advice.split_once("--seed ").unwrap();
    let seed = from_seed_on.lines().next().unwrap();
    // The first value of pcg-cpp's `pcg32(7)`.
    assert_eq!(run(&format!("generate pcg32 --seed {seed} -n 1 --format text")).ok().text(), "1273465047\n");
}

#[test]
fn a_wide_combined_mrg_rounds_its_factor_once() {
    let request = "generate cmrg:m=100000000000000003/2^61-1,a=3^30/5^20,b=7^20/11^15 -n 100 --format text";
    // Python's float(Fraction(1, 10**17 + 4)); 1 / float(10**17 + 4) is its neighbour.
    let factor = 9.999999999999999e-18;
    let values = run(&format!("{request} --emit raw")).ok();
    let expected: Vec<_> = values.text().lines().map(|x| x.parse::<u64>().unwrap() as f64 * factor).collect();
    assert_eq!(expected.len(), 100);
    for backend in ["scalar", "auto"] {
        let doubles = run(&format!("{request} --emit f64 --backend {backend}")).ok();
        let uniforms: Vec<f64> = doubles.text().lines().map(|u| u.parse().unwrap()).collect();
        assert_eq!(uniforms, expected, "{backend}");
    }
}
