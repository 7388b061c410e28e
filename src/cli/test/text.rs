//! The reports of `leapstream test`, as text.

use crate::cli::layout;
use crate::quality::{self, Ending, Report, Skipped, Test, Verdict};

/// Past this many p-values, a report has a row for each test instead of each p-value.
const MOST_ROWS: usize = 40;
/// So many failures are explained, the surest first.
const MOST_EXPLAINED: usize = 3;

/// A single report in full. Several give a pass table, and are shown in full only if `long`.
pub fn of_reports(reports: &[(String, Report)], long: bool) -> String {
    if let [(name, report)] = reports {
        return of_report(name, report, long);
    }
    let mut text = String::new();
    if long {
        for (name, report) in reports {
            text += &of_report(name, report, long);
            text.push('\n');
        }
    }
    text + &pass_table(reports)
}

fn verdict(passed: bool) -> &'static str {
    if passed { "pass" } else { "FAIL" }
}

fn failures(outcomes: &[quality::Outcome]) -> usize {
    outcomes.iter().filter(|outcome| outcome.failed).count()
}

/// A count in full, and any other figure to six digits.
fn figure(x: f64) -> String {
    let size = x.abs();
    if size >= 1e15 || (size < 1e-5 && size > 0.0) {
        return format!("{x:.5e}");
    }
    if x.fract() == 0.0 {
        return x.to_string();
    }
    let decimals = (5.0 - size.log10().floor()).max(0.0) as usize;
    format!("{x:.decimals$}")
}

/// A p-value, with the digits of its distance from the nearer end.
fn p_value(outcome: &quality::Outcome) -> String {
    match outcome.nearer_tail() {
        1e-4.. => format!("{:.4}", outcome.p),
        0.0 => outcome.p.round().to_string(),
        tail if outcome.p < 0.5 => format!("{tail:.1e}"),
        tail => format!("1 - {tail:.1e}"),
    }
}

fn row_for_each_p_value(report: &Report) -> String {
    let mut rows = vec![layout::heading(&["test", "", "statistic", "p", "verdict"])];
    for outcome in &report.results {
        let related = outcome.related.iter().map(|(name, &value)| format!("{name} {}", figure(value)));
        rows.push(vec![
            outcome.test.to_string(),
            outcome.label.clone(),
            figure(outcome.statistic),
            p_value(outcome),
            if outcome.in_verdict { verdict(!outcome.failed) } else { "-" }.to_owned(),
            related.collect::<Vec<_>>().join(", "),
        ]);
    }
    layout::table(&rows, &[2, 3])
}

fn most_extreme(outcomes: &[quality::Outcome]) -> &quality::Outcome {
    let counted = outcomes.iter().filter(|outcome| outcome.in_verdict);
    counted.min_by(|a, b| a.nearer_tail().total_cmp(&b.nearer_tail())).expect("every test enters the verdict")
}

fn row_for_each_test(report: &Report) -> String {
    let titles = ["test", "judged", "failed", "most extreme p", "verdict"];
    let mut rows = vec![layout::heading(&titles)];
    for outcomes in report.by_test() {
        let worst = most_extreme(outcomes);
        rows.push(vec![
            worst.test.to_string(),
            outcomes.iter().filter(|outcome| outcome.in_verdict).count().to_string(),
            failures(outcomes).to_string(),
            p_value(worst),
            verdict(!worst.failed).to_owned(),
        ]);
    }
    layout::table(&rows, &[1, 2, 3]) + "--long shows every p-value.\n"
}

/// A length of the data, in its own unit.
fn length(report: &Report, bytes: u64) -> String {
    match report.value_bits {
        Some(bits) => format!("{} values", (8 * bytes / bits).min(report.items)),
        None => layout::bytes(bytes),
    }
}

fn headline(name: &str, report: &Report) -> String {
    let read = length(report, report.bytes);
    match (report.verdict, report.failed_at, report.ended_by) {
        (Verdict::TooLittleData, ..) => {
            format!("NO VERDICT: {name} has too little data, {} items.", report.items)
        }
        (Verdict::Failed, Some(bytes), _) => format!("FAILED: {name}, at {}.", length(report, bytes)),
        (Verdict::Failed, ..) => format!("FAILED: {name}."),
        _ if report.items == 0 => format!("PASSED: {name}."),
        (.., Some(Ending::Data)) => format!("PASSED: {name}, on all of its {read}."),
        (.., Some(Ending::Time)) => {
            format!("PASSED: {name}, on its first {read}, which is as far as the time allowed.")
        }
        _ => format!("PASSED: {name}, on its first {read}."),
    }
}

/// The surest failures, each with what it means. Tests of one meaning are explained once.
fn explanations(report: &Report) -> String {
    let mut failed = Vec::from_iter(report.by_test().filter(|outcomes| failures(outcomes) > 0));
    failed.sort_by(|a, b| most_extreme(a).nearer_tail().total_cmp(&most_extreme(b).nearer_tail()));
    let mut meanings = Vec::new();
    let mut text = String::new();
    for outcomes in failed {
        let worst = most_extreme(outcomes);
        if meanings.len() < MOST_EXPLAINED && !meanings.contains(&worst.test.meaning()) {
            meanings.push(worst.test.meaning());
            let place = match worst.test {
                Test::Strides => format!("values {} apart", failed_strides(outcomes)),
                _ => format!("{}: {}", worst.label, figure(worst.statistic)),
            };
            let meaning = layout::wrapped(worst.test.meaning(), "  ");
            text += &format!(
                "\n{} ({}; p = {})\n{meaning}",
                worst.test,
                place.trim_start_matches(": "),
                p_value(worst)
            );
        }
    }
    text
}

fn failed_strides(outcomes: &[quality::Outcome]) -> String {
    let powers = Vec::from_iter(
        outcomes.iter().filter(|outcome| outcome.failed).map(|outcome| outcome.related["power"]),
    );
    let span = |powers: &[f64]| match powers {
        [first, .., last] => format!("2^{first} to 2^{last}"),
        _ => format!("2^{}", powers[0]),
    };
    Vec::from_iter(powers.chunk_by(|a, b| a + 1.0 == *b).map(span)).join(", ")
}

/// The report on the data of that name. `long` shows every p-value.
pub fn of_report(name: &str, report: &Report, long: bool) -> String {
    let Report { alpha, threshold, paper_rules: rules, results, .. } = report;
    let is_short = results.len() <= MOST_ROWS && results.iter().all(|outcome| outcome.test.reads_a_sample());
    let table = if long || is_short { row_for_each_p_value } else { row_for_each_test };
    let judged = results.iter().filter(|outcome| outcome.in_verdict).count();
    let mut text = format!(
        "{}\n{}\n{}{}\
         Ideal numbers fail with a chance of at most {alpha}; {} of the {judged} judged lie beyond {threshold:.1e}.\n",
        headline(name, report),
        explanations(report),
        table(report),
        left_out(&report.skipped, long),
        failures(results),
    );
    if long && rules.p_values > 0 {
        text += &format!(
            "No part of the verdict: {} of the samples' {} p-values lie in [0.025, 0.975]; their chi-square in 20 cells \
             is {:.1} (p = {:.4}).\n",
            rules.central, rules.p_values, rules.chi_square, rules.chi_square_p
        );
    }
    text
}

fn left_out(skipped: &[Skipped], long: bool) -> String {
    match skipped {
        [_, _, ..] if !long => {
            format!(
                "Left out: {} tests that this data does not suffice for; --long names them.\n",
                skipped.len()
            )
        }
        _ => skipped.iter().map(|skipped| format!("Left out: {}.\n", skipped.reason)).collect(),
    }
}

/// A column for each generator.
fn pass_table(reports: &[(String, Report)]) -> String {
    let mut titles = vec![""];
    titles.extend(reports.iter().map(|(name, _)| name.as_str()));
    let mut rows = vec![layout::heading(&titles)];

    let row = |label: &str, cell: &dyn Fn(&Report) -> String| {
        let mut row = vec![label.to_owned()];
        row.extend(reports.iter().map(|(_, report)| cell(report)));
        row
    };
    rows.push(row("verdict", &|report| match report.verdict {
        Verdict::TooLittleData => "too little data".to_owned(),
        _ => verdict(report.passed).to_owned(),
    }));
    rows.push(row("at", &|report| length(report, report.failed_at.unwrap_or(report.bytes))));
    rows.push(Vec::new());
    for test in Test::all() {
        if reports.iter().any(|(_, report)| passes(report, test).is_some()) {
            rows.push(row(test.name(), &|report| passes(report, test).map_or("-", verdict).to_owned()));
        }
    }
    layout::table(&rows, &[])
}

/// `None` if the test was not run.
fn passes(report: &Report, test: Test) -> Option<bool> {
    let outcomes = report.by_test().find(|outcomes| outcomes[0].test == test)?;
    Some(failures(outcomes) == 0)
}
