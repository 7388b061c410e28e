//! The spectral test in `info`, and the warning that `generate` draws from it.

use serde_json::{Value, json};

use crate::cases::check_all;
use crate::sandbox::run;

fn report(args: &str) -> Value {
    run(&format!("info {args} --json")).ok().json()
}

fn column(rows: &Value, key: &str) -> Vec<Value> {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn shortest_vectors_are_those_that_pari_finds() {
    check_all(include_str!("../data/spectral.jsonl"), "");
}

#[test]
fn randus_triples_lie_on_fifteen_planes() {
    let triples = &report("randu")["spectral"][1];
    assert_eq!(triples["planes"], "15");
    assert_eq!(triples["vector"], json!(["9", "-6", "1"]));
    let table = run("info randu").ok();
    let row = ["3", "0.0119", "118", "9.21e-2", "15", "9", "-6", "1"];
    assert!(table.text().lines().any(|line| line.split_whitespace().eq(row)), "{}", table.text());
}

#[test]
fn the_dual_vector_holds_for_the_values_across_streams() {
    let streams = "extended-congruential --spacing 1000003";
    let modulus = 4_294_967_291;
    let row = &report(&format!("{streams} --dimensions 5..5"))["spectral"][0];
    let entries = row["vector"].as_array().unwrap();
    let vector: Vec<i128> = entries.iter().map(|h| h.as_str().unwrap().parse().unwrap()).collect();
    assert_eq!(vector.len(), 5);
    assert!(vector.iter().any(|h| h % modulus != 0), "{vector:?} holds for any values");

    let output = run(&format!(
        "generate {streams} --streams 5 --count 9 --layout interleaved --emit raw --format text"
    ));
    let values: Vec<i128> = output.ok().text().lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values.len(), 5 * 9);
    for tuple in values.chunks(5) {
        let product: i128 = tuple.iter().zip(&vector).map(|(x, h)| x * h).sum();
        assert_eq!(product % modulus, 0, "{tuple:?}");
    }
}

#[test]
fn a_leapfrog_with_a_spacing_gives_both_tables() {
    let both = report("minstd --leapfrog 77 --spacing 1");
    assert_eq!(both["spectral"], report("minstd")["spectral"]);
    assert_eq!(both["spectral_within_stream"], report("minstd --leapfrog 77")["spectral"]);
}

#[test]
fn every_kind_of_linear_generator_has_a_table_and_no_other() {
    for name in ["mwc32", "mother", "wichmann-hill", "mrg31k3p", "java"] {
        let rows = &report(&format!("{name} --dimensions 12"))["spectral"];
        assert_eq!(column(rows, "dimension"), (2..=12).collect::<Vec<_>>(), "{name}");
    }
    assert_eq!(report("eicg")["spectral"], Value::Null);
    run("info eicg --leapfrog 3").ok().says("not judged");
    run("info eicg --dimensions 8").refused("is for LCGs");
    run("info minstd --dimensions 33").refused("from 2 to 32");
    run("info minstd --leapfrog 0").refused("1 or more");
}

#[test]
fn generate_warns_of_a_ruined_lattice() {
    let generate = |options: &str| run(&format!("generate minstd --count 1 {options}")).ok();
    generate("--leapfrog 77").says("a leapfrog of 77 ruins the lattice").says("from 0.34 to 0.07");
    for streams in ["--streams 3", "--stream 2"] {
        run(&format!("generate minstd --count 1 {streams} --spacing 715827882"))
            .refused("ruins the lattice across");
    }
    for harmless in
        ["--leapfrog 5", "--streams 8", "--streams 4 --spacing 1 --leapfrog 4", "--spacing 715827882"]
    {
        generate(harmless).never_says("warning");
    }
}
