//! The sweep has a line for every number that the program itself says that it takes.

use super::lines;
use crate::sandbox::run;

/// The help's names for values that are no numbers. A value of any other name needs a line.
const WORDS: [&str; 15] = [
    "<BACKEND>",
    "<BATTERY>",
    "<DIR>",
    "<FILE>",
    "<FORMAT>",
    "<GENERATOR>",
    "<IO>",
    "<FORM>",
    "<LAYOUT>",
    "<MEANING>",
    "<NAME,..>",
    "<PATH>",
    "<PROGRAM>",
    "<REGEX>",
    "<CHOICE>",
];

/// The parameters whose values are no numbers.
const WORD_PARAMETERS: [&str; 3] = ["op", "method", "type"];

fn commands() -> Vec<String> {
    let help = run("--help").ok();
    let listed = help.text().lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}

fn numeric_options(command: &str) -> Vec<String> {
    let is_short_option = |word: &&str| word.len() == "-n,".len() && word.starts_with('-');
    let option_of = |line: &str| {
        let mut words = line.split_whitespace().skip_while(is_short_option);
        let option = words.next().filter(|word| word.starts_with("--"))?;
        let value = words.next().filter(|word| word.starts_with('<') || word.starts_with("[<"))?;
        let is_word = WORDS.iter().any(|word| value.contains(word))
            || (command == "bench" && ["--to", "--dist"].contains(&option));
        (!is_word).then(|| option.to_owned())
    };
    run(&format!("{command} --help")).ok().text().lines().filter_map(option_of).collect()
}

#[test]
fn every_numeric_option_has_a_line() {
    let lines = lines::all();
    let mut found = 0;
    for command in commands() {
        for option in numeric_options(&command) {
            let varies_it = |line: &lines::CommandLine| {
                let words: Vec<_> = line.template.split(' ').collect();
                words[0] == command && words.windows(2).any(|pair| pair[0] == option && pair[1].contains('{'))
            };
            assert!(lines.iter().any(varies_it), "the sweep lacks `{command} {option}`");
            found += 1;
        }
    }
    assert!(found >= 90, "the help shows only {found} numeric options");
}

#[test]
fn every_parameter_of_a_generator_or_a_distribution_has_a_line() {
    let catalogue = run("list --json").ok().json();
    let rows = ["generators", "distributions"].iter().flat_map(|key| catalogue[key].as_array().unwrap());
    let usages: Vec<_> = rows.map(|row| row["usage"].as_str().unwrap().replace(['[', ']'], "")).collect();

    let lines = lines::all();
    let swept =
        || lines.iter().flat_map(|line| line.template.split(' ')).filter_map(|word| word.split_once(':'));
    let mut found = 0;
    for (name, parameters) in usages.iter().filter_map(|usage| usage.split_once(':')) {
        for (key, _) in parameters.split(',').filter_map(|parameter| parameter.split_once('=')) {
            if WORD_PARAMETERS.contains(&key) {
                continue;
            }
            let varies_it =
                |parameter: &str| parameter.starts_with(&format!("{key}=")) && parameter.contains('{');
            let has_line =
                swept().any(|(own, parameters)| own == name && parameters.split(',').any(varies_it));
            assert!(has_line, "the sweep lacks {key} of {name}");
            found += 1;
        }
    }
    assert!(found >= 75, "only {found} parameters are shown");
}
