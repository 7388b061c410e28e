//! Variates of type f32, against those of type f64, which are checked against mpmath.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::{WIDE, reals, sampler};
use crate::encode::dist::single::CUBICS;
use crate::simd::Level;

/// Words of every size from either end, on and beside each seam between cubics, in order.
fn hard_words() -> Vec<u32> {
    let mut rng = SmallRng::seed_from_u64(1);
    let mut words: Vec<u32> = (0..200_000).map(|index| rng.random::<u32>() >> (index % 32)).collect();
    for seam in (0..29).flat_map(|binade| (8..16u32).map(move |eighths| eighths << binade)) {
        words.extend(seam.saturating_sub(130)..seam + 130);
    }
    words.extend(words.clone().iter().map(|word| !word));
    words.sort();
    words
}

fn singles(dist: &str, words: &[u32]) -> Vec<f64> {
    let run = |level| {
        let mut items = words.to_vec();
        sampler(dist, WIDE, level).transform(bytemuck::cast_slice_mut(&mut items));
        items
    };
    let expected = run(None);
    for &level in Level::available() {
        assert!(run(Some(level)) == expected, "{dist} on {level:?}");
    }
    expected.into_iter().map(|bits| f32::from_bits(bits).into()).collect()
}

#[test]
fn they_are_within_a_millionth_of_the_quantile() {
    let words = hard_words();
    let uniforms: Vec<_> = words.iter().map(|&word| (f64::from(word) + 0.5) / 2f64.powi(32)).collect();
    for (dist, mean, scale) in [
        ("normal:sd=1", 0.0, 1.0),
        ("normal:mean=-7,sd=0.3", -7.0, 0.3),
        ("normal:sd=1e-25", 0.0, 1e-25),
        ("normal:mean=1e25,sd=1e25", 1e25, 1e25),
        ("normal:mean=-1e25,sd=1e-25", -1e25, 1e-25),
        ("exponential:rate=1", 0.0, 1.0),
        ("exponential:rate=1e25", 0.0, 1e-25),
        ("exponential:rate=1e-25", 0.0, 1e25),
    ] {
        let singles = singles(&format!("{dist},type=f32"), &words);
        for ((got, want), word) in singles.iter().zip(reals(dist, WIDE, &uniforms)).zip(&words) {
            let rounding = f64::abs(mean) * f64::from(f32::EPSILON);
            let allowed = 1e-6 * f64::max(scale, (want - mean).abs()) + rounding;
            assert!((got - want).abs() <= allowed, "{dist} of {word}: {got} for {want}");
            assert!(mean != 0.0 || got * want > 0.0, "{dist} of {word}: {got}");
        }
    }
}

#[test]
fn the_normal_of_a_words_complement_is_its_negative() {
    let variates = singles("normal:type=f32", &hard_words());
    assert!(variates.iter().zip(variates.iter().rev()).all(|(&first, &last)| first == -last));
}

#[test]
fn the_shaders_cubics_are_ours() {
    let mut fresh = String::from(
        "// The cubics of `variates.wgsl`, eight for each doubling of a tail's area. They are in variables, since naga\n\
         // copies a constant array at every index. The test `the_shaders_cubics_are_ours` writes this file.\n",
    );
    for (name, cubics) in [("exponential", &CUBICS.exponential[..8]), ("normal", &CUBICS.normal)] {
        fresh += &format!(
            "\nfn leapstream_{name}_piece(piece: u32) -> vec4<i32> {{\n    return leapstream_{name}_cubics[piece];\n}}\n\
             \nvar<private> leapstream_{name}_cubics = array<vec4<i32>, {}>(\n",
            cubics.len()
        );
        for pair in cubics.chunks(2) {
            let vectors = pair.iter().map(|[c0, c1, c2, c3]| format!(" vec4({c0}, {c1}, {c2}, {c3}),"));
            fresh += &format!("   {}\n", String::from_iter(vectors));
        }
        fresh += ");\n";
    }
    if std::env::var_os("UPDATE_SHADERS").is_some() {
        std::fs::write("shaders/cubics.wgsl", &fresh).unwrap();
    }
    let stored = include_str!("../../../../shaders/cubics.wgsl");
    assert!(stored == fresh, "shaders/cubics.wgsl is stale; run again with UPDATE_SHADERS=1");
}

#[test]
fn the_headers_cubics_are_ours() {
    let stored = crate::inline::C_HEADER;
    let (before, rest) = stored.split_once("LEAPSTREAM_PRIVATE_TABLE = {\n").unwrap();
    let (_, after) = rest.split_once("};").unwrap();
    let cubics = [&CUBICS.normal, &CUBICS.exponential[..8]].concat();
    let line = |cubics: &[[i32; 4]]| {
        let braced = cubics.iter().map(|[c0, c1, c2, c3]| format!(" {{{c0}, {c1}, {c2}, {c3}}},"));
        format!("   {}\n", String::from_iter(braced))
    };
    let fresh = format!(
        "{before}LEAPSTREAM_PRIVATE_TABLE = {{\n{}}};{after}",
        String::from_iter(cubics.chunks(3).map(line))
    );
    if std::env::var_os("UPDATE_SHADERS").is_some() {
        std::fs::write("include/leapstream_kernel.h", &fresh).unwrap();
    }
    assert!(stored == fresh, "include/leapstream_kernel.h is stale; run again with UPDATE_SHADERS=1");
}
