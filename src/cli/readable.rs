//! An answer as text for a person.

use c::{SourceFile, joined};
use similar::TextDiff;
use task::report::{FailingInput, Mistake, Places, Repair, Report, printable};

use crate::selection::Selection;
use crate::tutor::patch;

/// How much of an input or an output is shown.
const SHOWN_LINES: usize = 12;
const SHOWN_CHARACTERS: usize = 200;

pub fn answer(report: &Report, files: &Selection, text: &str) -> String {
    let (places, lines): (Places, Vec<&str>) = (Places::of(text), patch::lines(text));
    // As compilers write it, for an editor to jump to.
    let place = |line: u32, column: u32| {
        let (name, line): (Option<&str>, u32) = places.locate(line);
        format!("{}:{line}:{column}: ", files.file(name).display())
    };
    let start_of = |&line: &u32| {
        let code: &str = lines.get((line as usize).wrapping_sub(1)).copied().unwrap_or_default();
        place(line, 1 + code.chars().take_while(|it| it.is_whitespace()).count() as u32)
    };
    let mut parts = vec![format!("{}: {}. {}", files.path().display(), report.verdict, report.summary)];
    parts.extend(report.diagnostics.iter().map(|it| place(it.line, it.column) + it.rendered.trim_end()));
    parts.extend(report.counterexample.iter().map(|failing| failing_input(failing, &places)));
    parts.extend(report.tests.filter(|_| report.counterexample.is_some()).map(|tests| tests.to_string()));
    parts.extend(section("Goals:", report.goals.iter()));
    parts.extend(section("Function by function:", report.functions.iter().map(|function| &function.text)));
    parts.extend(report.hints.iter().zip(1..).filter_map(|(hint, number)| {
        Some(hint.location.as_ref()?.lines.first().map(start_of).unwrap_or_default() + &mistake(hint, number)?)
    }));
    parts.extend(report.repair.iter().filter_map(|repair| fix("The fix, proved", repair, text)));
    let standing =
        if report.bounded.is_some() { "The fix, proved for small inputs" } else { "A suggestion, not proved" };
    parts.extend(report.suggestion.iter().filter_map(|repair| fix(standing, repair, text)));
    parts.extend(report.withheld.map(|why| why.to_string()));
    parts.extend(report.proof.iter().map(|proof| format!("Proof: {proof}.")));
    parts.extend(report.limits_in_a_sentence());
    parts.extend(report.advice.iter().map(|remark| format!("{}advice: {}", start_of(&remark.line), remark.text)));
    printable(&parts.join("\n\n")) + "\n"
}

fn section<'a>(title: &str, items: impl Iterator<Item = &'a String>) -> Option<String> {
    let items: String = items.map(|item| format!("\n  - {item}")).collect();
    (!items.is_empty()).then(|| format!("{title}{items}"))
}

fn failing_input(failing: &FailingInput, places: &Places) -> String {
    let title = failing.test.as_ref().map_or("Failing input".into(), |test| format!("Failing input (test {test})"));
    let mut lines = vec![format!("{title}:")];
    lines.extend(block("input", failing.input.trim_end_matches('\n'), 0, |line| line.trim_end_matches('\n').into()));
    let pairs = failing.expected.lines().zip(failing.actual.lines());
    let skipped = pairs.take_while(|(expected, actual)| expected == actual).count().saturating_sub(SHOWN_LINES / 2);
    // Quoted, so that a stray space or a missing newline can be seen.
    lines.extend(block("expected", &failing.expected, skipped, |line| format!("{line:?}")));
    lines.extend(block("yours", &failing.actual, skipped, |line| format!("{line:?}")));
    lines.extend((failing.expected_cut || failing.actual_cut).then(|| "  (an output is cut short here)".into()));
    lines.extend(
        failing
            .fault
            .iter()
            .map(|fault| format!("  {:<9} {}", format!("line {}", places.name(fault.line)), fault.message)),
    );
    lines.join("\n")
}

fn block(label: &str, text: &str, skipped: usize, show: impl Fn(&str) -> String) -> Vec<String> {
    let all: Vec<&str> = text.split_inclusive('\n').collect();
    let mut lines: Vec<String> =
        (skipped > 0).then(|| format!("({skipped} lines, the same in both)")).into_iter().collect();
    lines.extend(all.iter().skip(skipped).take(SHOWN_LINES).map(
        |line| match line.char_indices().nth(SHOWN_CHARACTERS) {
            Some((cut, _)) => show(&line[..cut]) + "...",
            None => show(line),
        },
    ));
    match all.len().saturating_sub(skipped + SHOWN_LINES) {
        0 if lines.is_empty() => lines.push("(nothing)".into()),
        0 => {}
        more => lines.push(format!("(and {more} more)")),
    }
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("  {label:<10}{line}")).collect()
}

fn mistake(mistake: &Mistake, number: u32) -> Option<String> {
    let place = &mistake.location.as_ref()?.text;
    let explanation = mistake.explanation.as_ref().map_or(String::new(), |why| format!("\n  {}", why.text));
    let local = mistake.fix.as_ref().filter(|_| mistake.is_local);
    let local: String =
        local.map_or(String::new(), |fix| format!("\n  To mend this one alone (not proved): {}", fix.text));
    Some(format!("Mistake {number}: {place}{explanation}{local}"))
}

fn fix(title: &str, repair: &Repair, text: &str) -> Option<String> {
    let hunks = |(old, new): (SourceFile, SourceFile)| {
        let diff = TextDiff::from_lines(&old.text, &new.text);
        let hunks: String = diff.unified_diff().context_radius(2).missing_newline_hint(false).to_string();
        if old.name.is_empty() || hunks.is_empty() { hunks } else { format!("in {}\n{hunks}", old.name) }
    };
    let hunks: String =
        joined::split(text).into_iter().zip(joined::split(repair.source.as_deref()?)).map(hunks).collect();
    Some(format!("{title}:\n{}", hunks.trim_end()))
}
