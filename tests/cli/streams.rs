//! `streams`: start states, in each format and for each program.

use crate::sandbox::{Sandbox, run};

#[test]
fn a_table_has_the_seeds_of_rngstreams() {
    let expected = "\
stream  state
     0  12345,12345,12345,12345,12345,12345
     1  3692455944,1366884236,2968912127,335948734,4161675175,475798818
";
    for options in ["", "--for rngstreams"] {
        assert_eq!(run(&format!("streams mrg32k3a --streams 2 {options}")).ok().text(), expected);
    }
}

#[test]
fn csv_has_law_and_keltons_table() {
    let csv = run("streams lcgrand --streams 3 --format csv").ok();
    assert_eq!(csv.text(), "stream,s1\n0,1973272912\n1,281629770\n2,20006270\n");
}

#[test]
fn each_state_starts_its_stream() {
    for (generator, place) in [
        ("mrg31k3p", "--substream 2 --skip 5"),
        ("mt19937", "--skip 1"),
        ("eicg61", ""),
        ("pcg32", "--spacing 1000003"),
        ("kiss99", ""),
        ("sfmt19937", "--skip 1"),
        ("ranlux48", "--skip 3"),
        ("pcg64dxsm", ""),
    ] {
        let report =
            run(&format!("streams {generator} --seed 9 --stream 8 --streams 3 {place} --json")).ok().json();
        let rows = report["streams"].as_array().unwrap();
        assert_eq!(rows.len(), 3);
        for (stream, row) in (8..).zip(rows) {
            assert_eq!(row["stream"], stream.to_string());
            let words: Vec<_> =
                row["state"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
            let items =
                |options: String| run(&format!("generate {generator} --count 9 {options}")).ok().stdout;
            let from_state = items(format!("--state {}", words.join(",")));
            assert_eq!(from_state, items(format!("--seed 9 --stream {stream} {place}")), "{generator}");
        }
    }
}

#[test]
fn r_gets_signed_integers() {
    // By R's seeding and one jump of 2^127, in Python's integers.
    let expected = "\
stream,s1,s2,s3,s4,s5,s6,s7
0,10407,1806547166,-983674937,643431772,1162448557,-959247990,-133913213
1,10407,1801422725,-2057975723,1156894209,1595475487,210384600,-1655729657
";
    assert_eq!(run("streams r-lecuyer --seed 123 --streams 2 --for r --format csv").ok().text(), expected);
    let edges = run("streams mrg32k3a --state 2^31-1,2^31,2^31+1,1,1,1 --for R").ok();
    assert!(edges.text().ends_with(" 10407,2147483647,NA,-2147483647,1,1,1\n"));
    let printed = edges.text().split_whitespace().last().unwrap();
    assert_eq!(run(&format!("streams mrg32k3a --state {printed} --for r")).ok().text(), edges.text());
}

#[test]
fn ns3_gets_its_three_numbers() {
    let request = "streams ns3 --seed 12 --stream 2^63+4 --substream 7 --json";
    let row = &run(&format!("{request} --for ns3")).ok().json()["streams"][0];
    assert_eq!([&row["RngSeed"], &row["RngRun"], &row["SetStream"]], ["12", "7", "4"]);
    assert_eq!(row["state"].as_array().unwrap().len(), 6);
    assert_eq!(row["state"], run(request).ok().json()["streams"][0]["state"]);
}

#[test]
fn what_cannot_be_given_is_refused() {
    for (args, words) in [
        ("minstd --for r", "only MRG32k3a"),
        ("pcg64 --for python", "use python"),
        ("mt19937-64 --for numpy", "use pcg64, pcg64dxsm or mt19937"),
        ("mrg31k3p --for rngstreams", "only MRG32k3a"),
        ("ns3 --for ns3", "--stream 2^63"),
        ("ns3 --stream 2^63 --skip 1 --for ns3", "neither a skip"),
        ("r-lecuyer --stream 2^63 --for ns3", "all six words"),
        ("lcgrand --streams 30000", "21474 whole streams"),
        ("minstd --streams 0", "1 or more"),
    ] {
        run(&format!("streams {args}")).refused(words);
    }
}

#[test]
fn a_long_list_ends_with_its_reader() {
    let first_lines = "stream,s1,s2,s3,s4,s5,s6\n0,12345,12345,12345,12345,12345,12345\n";
    let outcome = Sandbox::new().head("streams mrg32k3a --streams 2^60 --format csv", first_lines.len()).ok();
    assert_eq!(outcome.text(), first_lines);
    assert_eq!(outcome.stderr, "");
}
