//! A claim that is false in any one part gets no words.

use c::tree::Tree;
use exec::Machine;
use task::report::Edit;

use super::*;
use crate::hint::tests::explained;
use crate::hint::versions::Versions;

/// On the input 1, the loop makes no round and `0;` is printed, where one round and `1;` are right.
const BODY: &str = "for (i = 1; i «<¦<=» n; i++)\nsum += i;\nn = sum * 1;\nprintf(\"%d;\", n);";

/// The words of the claim that `make` makes of the step that is written as `code`, if it passes the check.
fn worded(code: &str, make: impl FnOnce(Span, Setting) -> Claim) -> Option<String> {
    explained(BODY, |failing, edits, _| {
        let (text, case) = (failing.student.text, failing.counterexample.case());
        let tree: Tree = Tree::parse(text, None.into()).unwrap();
        let edits: Vec<&Edit> = edits.iter().collect();
        let mut versions: Versions = Versions::new(failing, &edits).unwrap();
        let whole = versions.without(&[]).unwrap();
        let (faulty, mended) = (Trace::of(&mut Machine::new(), failing.student, case), versions.trace(&whole, case));
        let start: usize = text.find(code).unwrap();
        let span: Span = Span::new(start, start + code.len());
        let step: Option<&Snapshot> = faulty.snapshots.iter().find(|it| it.span == span);
        let setting: Setting = step.map(|step| Setting::of(&tree, step, None, &[])).unwrap_or_default();
        let runs: Runs = Runs { tree: &tree, case, faulty: &faulty, mended: Some(&mended) };
        Some(make(span, setting).check(runs)?.clause(&tree))
    })
}

fn at(code: &str, event: Event) -> Option<String> {
    worded(code, |code, setting| Claim::At { code, setting, event })
}

#[test]
fn a_decision_must_be_the_one_made_and_wrong() {
    let decides = |is_true: bool| at("i < n", Event::Decides { is_true, is_wrong: true });
    assert_eq!(decides(false).unwrap(), "with `i` = 1 and `n` = 1, the loop on line 4 stops when it should go on.");
    assert_eq!(decides(true), None);
}

#[test]
fn the_values_must_be_those_at_that_step() {
    let claim = |code: Span, mut setting: Setting| {
        setting.0[0].value = Value::Int(2);
        Claim::At { code, setting, event: Event::Decides { is_true: false, is_wrong: false } }
    };
    assert_eq!(worded("i < n", claim), None);
}

#[test]
fn a_value_must_be_the_one_held_and_the_wanted_one_the_right_run_s() {
    let leaves = |held: i128, wanted: i128| {
        let holding = Holding { name: "n".into(), held: Value::Int(held), wanted: Wanted::Told(Value::Int(wanted)) };
        at("n = sum * 1;", Event::Leaves(holding))
    };
    assert_eq!(leaves(0, 1).unwrap(), "with `sum` = 0, line 6 leaves `n` as 0, where it should be 1.");
    assert_eq!([leaves(5, 1), leaves(0, 5), leaves(0, 0)], [None, None, None]);
}

#[test]
fn output_is_laid_only_to_the_line_that_prints_it() {
    let prints = |code: &str, text: &str, wanted: &str| {
        at(code, Event::Prints { text: text.into(), wanted: Some(wanted.into()) })
    };
    let print: &str = "printf(\"%d;\", n);";
    assert_eq!(prints(print, "0;", "1;").unwrap(), "with `n` = 0, line 7 prints `\"0;\"` where `\"1;\"` is expected.");
    assert_eq!(
        [prints("n = sum * 1;", "0;", "1;"), prints(print, "2;", "1;"), prints(print, "0;", "2;")],
        [None, None, None]
    );
}

#[test]
fn nothing_is_said_of_code_that_does_not_run() {
    assert_eq!(at("sum += i;", Event::Runs), None);
    assert!(at("n = sum * 1;", Event::Runs).is_some());
}

#[test]
fn a_wrong_digit_is_not_a_matter_of_spacing() {
    let gap: Gap = Gap { printed: b" ".into(), wanted: Vec::new(), is_first: true, is_last: false };
    assert_eq!(worded("i < n", |_, _| Claim::Spacing(gap)), None);
    let row = |printed: &str| worded("i < n", |_, _| Claim::Row(Row { printed: printed.into(), wanted: b"1;".into() }));
    assert_eq!(row("0;").unwrap(), "the output has `\"0;\"` where `\"1;\"` is expected.");
    assert_eq!(row("3;"), None);
}
