//! Finding limits that the reference needs and does not state.

use exec::FaultKind;
use task::assignment::{Argument, Assignment};
use task::inputs::{Breach, Limit, Oddity, Subject, Suite, Tier, Usual};

use super::quoted;
use super::review::Finding;

pub fn review(assignment: &Assignment, reference: &Subject, suite: &mut Suite) -> Vec<Finding> {
    let tiers = [Tier::Quick, Tier::Standard, Tier::Limits, Tier::Deep];
    let made: usize =
        tiers.into_iter().map(|tier| suite.cases(tier).iter().filter(|case| case.test.is_none()).count()).sum();
    let mut findings: Vec<_> =
        suite.breaches().iter().map(|breach| Finding::Problem(describe(assignment, reference, breach))).collect();
    if made == 0 && assignment.tests.is_empty() {
        let advice = "Look for asserts that contradict each other or `input`, or add a test to start from.";
        findings.push(Finding::Problem(format!("no valid input could be made. {advice}")));
    } else if findings.is_empty() {
        findings.push(Finding::Good(format!("reference.c runs cleanly on {made} more inputs, made up to its limits")));
    }
    findings
}

/// The simplest valid inputs that are unlike every test, one for each way of being so.
pub fn oddest(assignment: &Assignment, suite: &mut Suite) -> Option<Finding> {
    let (usual, mut cases) = (Usual::of(assignment), suite.cases(Tier::Quick).to_vec());
    cases.extend([suite.cases(Tier::Standard).to_vec(), suite.cases(Tier::Limits).to_vec()].concat());
    let reads_text: bool =
        assignment.input.is_some() || cases.iter().any(|case| case.input.iter().any(u8::is_ascii_alphabetic));
    let line = |oddity: Oddity| {
        let case = cases.iter().find(|case| case.test.is_none() && usual.oddities(&case.input).contains(&oddity))?;
        Some(format!("    {:<21}{}", oddity.name(), quoted(&assignment.brief.show_input(&case.input))))
    };
    let matters = |oddity: &Oddity| {
        *oddity != Oddity::Tiny && (*oddity != Oddity::NoFinalNewline || reads_text && assignment.parts.is_none())
    };
    let lines: Vec<String> = Oddity::ALL.into_iter().filter(matters).filter_map(line).collect();
    (!lines.is_empty()).then(|| {
        let advice = "If one is not meant, forbid it; `verifix assignment limits` proposes how.";
        Finding::Note(format!(
            "students will be held to inputs that are unlike the tests:\n{}\n{advice}",
            lines.join("\n")
        ))
    })
}

fn describe(assignment: &Assignment, reference: &Subject, breach: &Breach) -> String {
    let fault = breach.fault.summary(reference.program, reference.text);
    let asserts: Vec<_> = breach.limits.iter().map(|limit| assertion(assignment, reference.text, limit)).collect();
    let advice = match breach.fault.kind {
        FaultKind::BufferTooSmall { room, .. } if asserts.is_empty() && assignment.brief.driver.is_none() => format!(
            "Limit the length of the text in assignment.toml, such as\n    input = '[a-z]{{1,{}}}\\n?'",
            room.saturating_sub(1)
        ),
        _ if asserts.is_empty() => "Mend reference.c, or forbid such input with an assert.".into(),
        _ => format!("State the limits before the values are used, such as\n    {}", asserts.join("\n    ")),
    };
    format!(
        "nothing forbids the input {}, and reference.c goes wrong on it.\nLine {}: {}\n{advice}",
        quoted(&assignment.brief.show_input(&breach.input)),
        fault.line,
        fault.message
    )
}

fn assertion(assignment: &Assignment, text: &str, Limit { read, lowest, highest }: &Limit) -> String {
    let given = |file: &c::SourceFile| file.text.get(read.in_file(0).range()).map(String::from);
    let pointer =
        text.get(read.range()).map(String::from).or_else(|| given(assignment.brief.surroundings().file_of(*read)?));
    let value: String = match (pointer, assignment.brief.driver.as_ref().and_then(|it| it.argument_at(text, *read))) {
        (_, Some(Argument { name, is_number: false, .. })) => {
            return format!("ranges.{name} = [{lowest}, {highest}]   in assignment.toml");
        }
        (_, Some(Argument { name, .. })) => name.into(),
        (Some(pointer), _) => pointer.strip_prefix('&').map_or_else(|| format!("*({pointer})"), String::from),
        (None, None) => "value".into(),
    };
    format!("assert({lowest} <= {value} && {value} <= {highest});")
}
