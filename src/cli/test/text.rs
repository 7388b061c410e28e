//! The reports of `leapstream test`, as text.

use crate::cli::layout;
use crate::quality::{self, Report, Skipped, Test, Verdict};

/// Past this many p-values, a report has a row for each test instead of each p-value.
const MOST_ROWS: usize = 40;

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

fn row_for_each_test(report: &Report) -> String {
    let titles = ["test", "judged", "failed", "most extreme", "statistic", "p", "verdict"];
    let mut rows = vec![layout::heading(&titles)];
    for outcomes in report.by_test() {
        let counted = outcomes.iter().filter(|outcome| outcome.in_verdict);
        let worst = counted.clone().min_by(|a, b| a.nearer_tail().total_cmp(&b.nearer_tail()));
        let worst = worst.expect("every test enters the verdict");
        rows.push(vec![
            worst.test.to_string(),
            counted.count().to_string(),
            failures(outcomes).to_string(),
            worst.label.clone(),
            figure(worst.statistic),
            p_value(worst),
            verdict(!worst.failed).to_owned(),
        ]);
    }
    layout::table(&rows, &[1, 2, 4, 5]) + "--long shows every p-value.\n"
}

/// The report on the data of that name. `long` shows every p-value.
pub fn of_report(name: &str, report: &Report, long: bool) -> String {
    let Report { items, alpha, threshold, paper_rules: rules, results, .. } = report;
    let table = if long || results.len() <= MOST_ROWS { row_for_each_p_value } else { row_for_each_test };
    let judged = results.iter().filter(|outcome| outcome.in_verdict).count();
    let cells = match rules.p_values {
        ..20 => String::new(),
        _ => format!(
            "; their chi-square in 20 cells is {:.1} (p = {:.4})",
            rules.chi_square, rules.chi_square_p
        ),
    };
    format!(
        "{name}, on its first {items} items\n\n{}{}\n\
         For information: {} of all {} p-values lie in [0.025, 0.975]{cells}.\n\
         {} at alpha {alpha}: {} of the {judged} judged lie within {threshold:.1e} of 0 or 1.\n",
        table(report),
        left_out(&report.skipped),
        rules.central,
        rules.p_values,
        match report.verdict {
            Verdict::Passed => "PASSED",
            Verdict::TooLittleData => "NO VERDICT, too little data,",
            _ => "FAILED",
        },
        failures(results),
    )
}

/// A line for each reason. Tests that share one share the line.
fn left_out(skipped: &[Skipped]) -> String {
    let cause = |skipped: &Skipped| skipped.reason.replacen(skipped.test.name(), "", 1);
    let mut text = String::new();
    for alike in skipped.chunk_by(|a, b| cause(a) == cause(b)) {
        let names: Vec<&str> = alike.iter().map(|skipped| skipped.test.name()).collect();
        text += &match alike {
            [only] => format!("Left out: {}.\n", only.reason),
            _ => format!("Left out: {}; each{}.\n", names.join(", "), cause(&alike[0])),
        };
    }
    text
}

/// A column for each generator.
fn pass_table(reports: &[(String, Report)]) -> String {
    let mut titles = vec!["test"];
    titles.extend(reports.iter().map(|(name, _)| name.as_str()));
    let mut rows = vec![layout::heading(&titles)];

    let row = |label: &str, cell: &dyn Fn(&Report) -> String| {
        let mut row = vec![label.to_owned()];
        row.extend(reports.iter().map(|(_, report)| cell(report)));
        row
    };
    for test in Test::all() {
        if reports.iter().any(|(_, report)| passes(report, test).is_some()) {
            rows.push(row(test.name(), &|report| passes(report, test).map_or("-", verdict).to_owned()));
        }
    }
    rows.push(Vec::new());
    rows.push(row("p in [0.025, 0.975]", &|report| {
        format!("{}/{}", report.paper_rules.central, report.paper_rules.p_values)
    }));
    rows.push(row("p of 20 cells", &|report| format!("{:.4}", report.paper_rules.chi_square_p)));
    rows.push(row("verdict", &|report| match report.verdict {
        Verdict::TooLittleData => "too little data".to_owned(),
        _ => verdict(report.passed).to_owned(),
    }));
    layout::table(&rows, &[])
}

/// `None` if the test was not run.
fn passes(report: &Report, test: Test) -> Option<bool> {
    let outcomes = report.by_test().find(|outcomes| outcomes[0].test == test)?;
    Some(failures(outcomes) == 0)
}
