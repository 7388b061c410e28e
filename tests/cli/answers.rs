//! The numbers of other programs, on every backend of this CPU.

use leapstream::Backend;

use crate::cases::check_all;
use crate::sandbox::run;

fn on_every_backend(cases: &str) {
    for backend in Backend::on_this_cpu() {
        check_all(cases, &format!("--backend {backend}"));
    }
}

#[test]
fn linear_and_explicit_inversive_generators() {
    on_every_backend(include_str!("../data/core.jsonl"));
}

#[test]
fn the_other_families() {
    on_every_backend(include_str!("../data/families.jsonl"));
}

#[test]
fn todays_generators_and_their_programs_own_doubles() {
    on_every_backend(include_str!("../data/modern.jsonl"));
}

#[test]
fn the_frameworks_and_sobol() {
    on_every_backend(include_str!("../data/frameworks.jsonl"));
}

#[test]
fn formats_and_distributions() {
    on_every_backend(include_str!("../data/formats.jsonl"));
}

/// The hashes are of our own output, taken once it had been checked against mpmath. They show any change, on any
/// system. The generator starts with the least and the largest uniforms in turn.
#[test]
fn variates_keep_their_bits() {
    for backend in Backend::on_this_cpu() {
        for line in include_str!("../data/pinned-variates.txt").lines() {
            let (dist, pinned) = line.split_once(' ').unwrap();
            let request =
                format!("generate lcg:m=2^64,a=-3,c=0 --count 20k --dist {dist} --backend {backend}");
            assert_eq!(&blake3::hash(&run(&request).ok().stdout).to_hex()[..16], pinned, "{request}");
        }
    }
}
