use bytemuck::{cast_slice, cast_slice_mut};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::Varying;
use crate::encode::dist::{Dist, Sampler};
use crate::simd::Level;

/// The bits of the variates of `uniforms`, which all levels must agree on, and the places that were left undecided.
fn varied(name: &str, parameters: &[(&str, f64)], uniforms: &[f64]) -> (Vec<u64>, Vec<usize>) {
    let lists: Vec<_> = parameters.iter().map(|&(_, value)| vec![value; uniforms.len()]).collect();
    let parameters: Vec<_> =
        parameters.iter().zip(&lists).map(|(&(key, _), list)| (key, &list[..])).collect();
    let varying = Varying::new(name, &parameters, uniforms.len()).unwrap();
    let indices: Vec<_> = (0..uniforms.len()).collect();
    let on_level = |level| {
        let mut items = vec![0u64; uniforms.len()];
        let mut fetch = |_, _: &[usize], out: &mut [u8]| {
            out.copy_from_slice(cast_slice(uniforms));
            Ok(())
        };
        let undecided =
            varying.fill(level, 1 << 64, &indices, &mut fetch, cast_slice_mut(&mut items)).unwrap();
        undecided.iter().for_each(|&place| items[place] = 0);
        (items, undecided)
    };
    let scalar = on_level(None);
    for &level in Level::available() {
        assert!(on_level(Some(level)) == scalar, "{name} on {level:?}");
    }
    scalar
}

fn by_table(dist: &Dist, uniforms: &[f64]) -> Vec<u64> {
    let mut items = cast_slice(uniforms).to_vec();
    Sampler::new(dist, 1 << 64, Level::best()).unwrap().transform(cast_slice_mut(&mut items));
    items
}

/// From both far tails and from the middle.
fn uniforms(rng: &mut SmallRng, count: usize) -> Vec<f64> {
    let uniform = |index: usize| match index % 4 {
        0 => rng.random_range(-45.0..0f64).exp(),
        1 => 1.0 - rng.random_range(-36.0..0f64).exp(),
        _ => rng.random(),
    };
    (0..count).map(uniform).chain([0.0, 1.0]).collect()
}

#[test]
fn a_gamma_variate_is_the_tables_within_the_tolerance() {
    let mut rng = SmallRng::seed_from_u64(1);
    let shapes = (0..90).map(|step| 1e-3 * 1.17f64.powi(step)).chain([1.0, 19.99, 20.0, 1e6, 1e12]);
    for shape in shapes {
        let uniforms = uniforms(&mut rng, 1000);
        let parameters = [("shape", shape), ("scale", 2.5)];
        let (variates, _) = varied("gamma", &parameters, &uniforms);
        let expected = by_table(&Dist::new("gamma", &parameters).unwrap(), &uniforms);
        for ((u, got), want) in
            uniforms.iter().zip(cast_slice::<_, f64>(&variates)).zip(cast_slice::<_, f64>(&expected))
        {
            assert!(
                (got - want).abs() <= 5e-11 * want + 1e-307,
                "shape {shape} at {u:e}: {got:e} for {want:e}"
            );
        }
    }
}

/// Bisection finds steps of the table's CDF. A count that is decided must be the table's at any distance from them.
#[test]
fn a_count_is_the_tables_on_both_sides_of_its_steps() {
    let mut rng = SmallRng::seed_from_u64(2);
    let means = (0..45).map(|step| 0.01 * 1.35f64.powi(step)).chain([0.0, 10.0, 1e-20, 1e8]);
    let mut cases: Vec<_> = means.map(|mean| ("poisson", vec![("mean", mean)])).collect();
    for n in [0.0, 1.0, 2.0, 17.0, 39.0, 40.0, 41.0, 64.0, 111.0, 250.0, 1000.0, 12_345.0, 1e7] {
        for p in [0.0, 1e-6, 0.001, 0.011, 0.1, 0.3, 0.5, 0.6, 0.9, 0.99, 1.0] {
            cases.push(("binomial", vec![("n", n), ("p", p)]));
        }
    }
    let (mut decided, mut all) = (0, 0);
    for (name, parameters) in cases {
        let dist = Dist::new(name, &parameters).unwrap();
        let count_of = |u: f64| by_table(&dist, &[u])[0];
        let mut uniforms = uniforms(&mut rng, 60);
        for u in uniforms.clone() {
            let (mut below, mut above) = (u.to_bits(), 1f64.to_bits());
            while above - below > 1 {
                let middle = below.midpoint(above);
                *(if count_of(f64::from_bits(middle)) == count_of(u) { &mut below } else { &mut above }) =
                    middle;
            }
            let step = f64::from_bits(below);
            for distance in [0.0, 1e-15, 1e-11, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 0.1] {
                uniforms.extend([-1.0, 1.0].map(|side| step + side * distance * step.min(1.0 - step)));
            }
        }
        let (counts, undecided) = varied(name, &parameters, &uniforms);
        let mut expected = by_table(&dist, &uniforms);
        undecided.iter().for_each(|&place| expected[place] = 0);
        let wrong = (0..counts.len()).find(|&place| counts[place] != expected[place]);
        assert_eq!(wrong.map(|place| (uniforms[place], counts[place], expected[place])), None, "{dist}");
        (decided, all) = (decided + counts.len() - undecided.len(), all + counts.len());

        let ordinary: Vec<f64> = (0..500).map(|_| rng.random()).collect();
        assert_eq!(varied(name, &parameters, &ordinary).1, [0; 0], "{dist}");
    }
    assert!(decided > all / 3, "{decided} of {all}");
}
