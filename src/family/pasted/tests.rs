//! The real programs are in `tests/cli/programs.rs`. Here are the edges of the forms.

use crate::{BigUint, Generator};

fn pasted(name: &str, text: &str) -> Result<Vec<BigUint>, String> {
    Generator::parse(name, None, Some(text))
        .map(|generator| generator.state())
        .map_err(|error| error.to_string())
}

fn numbers(words: impl IntoIterator<Item = u32>) -> Result<Vec<BigUint>, String> {
    Ok(words.into_iter().map(BigUint::from).collect())
}

/// 1, 2, .. as a twister's words.
fn words(count: u32) -> String {
    (1..=count).map(|word| word.to_string()).collect::<Vec<_>>().join(", ")
}

#[test]
fn every_spelling_of_a_state_of_r_is_read() {
    for text in [
        "10407,1,NA,-22854,4,5,6",
        "407 1 NA -22854 4 5 6",
        "[1] 10407 1 NA -22854\n[5] 4 5 6\n",
        "c(10407L, 1L, NA_integer_, -22854L, 4L, 5L, \n6L)",
        ".Random.seed <- as.integer(c(10407,1,NA,-22854,4,5,6))",
        "1 2147483648 4294944442 4 5 6",
    ] {
        assert_eq!(pasted("mrg32k3a", text), numbers([1, 1 << 31, 4_294_944_442, 4, 5, 6]), "{text}");
    }
    let all_negative = pasted("r-lecuyer", "10407 -30000 -30000 -30000 -30000 -30000 -30000");
    assert_eq!(all_negative, numbers([4_294_937_296; 6]));
}

#[test]
fn a_raw_state_is_never_taken_for_a_programs() {
    assert_eq!(
        pasted("mrg:m=2^31-1,a=1/2/3/4/5/6/7", "10407,1,2,3,4,5,6"),
        numbers([10407, 1, 2, 3, 4, 5, 6])
    );
    assert_eq!(pasted("minstd", "2^31 - 2"), numbers([(1 << 31) - 2]));
}

#[test]
fn a_twisters_words_are_its_state_once_all_are_given() {
    let words = words(624);
    for text in [
        format!("{words}, 624"),
        format!("(3, ({words}, 624), None)"),
        format!("[3, [{words}, 624], -0.25]"),
        format!("10403, 624, {words}"),
        format!("403, 0, {words}"),
        format!("('MT19937', array([{words}],\n dtype=uint32), 624, 1, 0.5)"),
        format!(r#"{{"state": {{"pos": 624, "key": [{words}]}}, "gauss": 0.0, "bit_generator": "MT19937"}}"#),
    ] {
        assert_eq!(pasted("mt19937", &text), numbers(1..=624), "{text}");
    }
}

#[test]
fn a_pcgs_keys_may_come_in_any_order() {
    let sorted =
        r#"{"bit_generator": "PCG64", "has_uint32": 0, "state": {"inc": 9, "state": 5}, "uinteger": 0}"#;
    assert_eq!(pasted("numpy", sorted), numbers([5, 9]));
}

#[test]
fn a_refusal_names_its_cause() {
    let pcg = |name: &str| format!("{{'bit_generator': '{name}', 'state': {{'state': 5, 'inc': 9}}}}");
    let twister =
        |key: String| format!("{{'bit_generator': 'MT19937', 'state': {{'key': [{key}], 'pos': 1}}}}");
    for (name, text, cause) in [
        ("pcg64dxsm", pcg("PCG64"), "NumPy's PCG64, which is the generator pcg64"),
        ("pcg32", pcg("PCG64DXSM"), "the generator pcg64dxsm"),
        ("pcg64", pcg("SFC64"), "not SFC64"),
        ("pcg64", "{'bit_generator': 'PCG64', 'state': {'state': 5}}".into(), "no 'inc'"),
        ("pcg64", pcg("PCG64").replace('}', ""), "'{' is never closed"),
        ("python", format!("(3, ({}", words(623)), "'(' is never closed"),
        ("python", format!("{}, 624), None)", words(623)), "')' was never opened"),
        ("r-mt", "10407,1,2,3,4,5,6".into(), "the generator r-lecuyer"),
        ("mrg31k3p", "10407,1,2,3,4,5,6".into(), "the generator r-lecuyer"),
        ("r-lecuyer", format!("10403, 624, {}", words(624)), "the generator r-mt"),
        ("sfmt19937", format!("(3, ({}, 1), None)", words(624)), "the generator python"),
        ("r-lecuyer", "10403,1,2,3,4,5,6".into(), "6 words, not 7"),
        ("r-lecuyer", "[1] 10407 1 2\n[5] 4 5 6".into(), "[5] comes after 3 numbers"),
        ("r-lecuyer", "[1] 1.0407e+04 1 2 3 4 5 6".into(), "'1.0407e+04' is not a whole number"),
        ("r-lecuyer", "[]".into(), "no numbers"),
        ("python", format!("{}, 625", words(624)), "from 0 to 624, not 625"),
        ("python", format!("{}, 0", words(624)), "no twister makes it"),
        ("python", twister(words(623)), "624 words, not 623"),
        ("python", twister("1, 2, ..., 624".into()), "left out"),
        ("python", "1 ".repeat(1 << 20), "over 1048576 bytes"),
        ("ranlux48-base", format!("{}, 0, 12", words(12)), "from 0 to 11, not 12"),
    ] {
        let refusal = pasted(name, &text).unwrap_err();
        assert!(refusal.contains(cause), "{name}: {refusal}");
    }
}

#[test]
fn a_state_that_has_lost_a_number_is_refused() {
    let lacking_one = |name: &str, separator: &str, index: &str| {
        let words: Vec<_> = Generator::new(name).unwrap().state().iter().map(BigUint::to_string).collect();
        words[1..].join(separator) + separator + index
    };
    for (name, text) in [
        ("python", lacking_one("python", ", ", "624")),
        ("mt19937-64", lacking_one("mt19937-64", ",", "5")),
        ("mt19937", format!("('MT19937', array([{}]), 624, 0, 0.0)", words(623))),
        ("mt19937", words(624).replace(',', "")),
        ("ranlux48", lacking_one("ranlux48", " ", "0")),
        ("r-lecuyer", lacking_one("r-lecuyer", ",", "").trim_end_matches(',').to_owned()),
    ] {
        let text = if name == "r-lecuyer" { format!("10407,{text}") } else { text };
        assert!(pasted(name, &text).unwrap_err().contains("a number seems to be missing"), "{name}");
    }
    assert!(pasted("python", &lacking_one("python", ",", "0x270")).is_ok());
}
