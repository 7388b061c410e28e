//! The numbers of other programs, on every backend of this CPU.

use leapstream::Backend;

use crate::cases::check_all;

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
fn formats_and_distributions() {
    on_every_backend(include_str!("../data/formats.jsonl"));
}
