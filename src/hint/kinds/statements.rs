//! Mistakes in which statements there are, and where they stand.

use super::{Facts, Kind, PlacedEdit, is_name, is_number, kind, prints, reads};
use crate::c::syntax::{Stmt, StmtKind};
use crate::hint::change::Position;
use crate::hint::group::are_a_move;

/// Changes of more tokens than this, in several places or over old code, are not one slip.
const LARGEST_SLIP: usize = 24;

fn is_loop(statement: &Stmt) -> bool {
    matches!(statement.kind, StmtKind::For { .. } | StmtKind::While { .. } | StmtKind::DoWhile { .. })
}

fn loops_around(change: &PlacedEdit) -> usize {
    change.statements.iter().filter(|statement| is_loop(statement) && statement.span != change.span).count()
}

/// What the innermost `if` or loop around a change is called.
fn owner(change: &PlacedEdit) -> &'static str {
    let compound = change.statements.iter().rev().find(|it| is_loop(it) || matches!(it.kind, StmtKind::If { .. }));
    if compound.is_some_and(|compound| is_loop(compound)) { "loop" } else { "`if`" }
}

pub fn missing_function(facts: &Facts) -> Option<Kind> {
    facts
        .changes
        .iter()
        .find(|change| change.position == Position::File && change.old.is_empty() && change.adds("{"))?;
    kind(
        "missing-function",
        "A part of the work is missing",
        "A whole step of the task is not done yet. It is enough work for a function of its own.",
    )
}

/// The other changes then only put what is read to use.
pub fn unread_input(facts: &Facts) -> Option<Kind> {
    let adds_read = |change: &&PlacedEdit| change.old.is_empty() && change.new.iter().any(|word| reads(word));
    let keeps_reads: bool = facts.changes.iter().all(|change| !change.old.iter().any(|word| reads(word)));
    let only_uses = |change: &&PlacedEdit| adds_read(change) || change.old.len().max(change.new.len()) <= 2;
    (facts.changes.iter().any(adds_read) && keeps_reads && facts.changes.iter().all(only_uses)).then_some(())?;
    missing_input()
}

fn missing_input() -> Option<Kind> {
    kind(
        "missing-input",
        "Something is not read",
        "The input has a part that your program does not read at this point.",
    )
}

pub fn misplaced(facts: &Facts) -> Option<Kind> {
    let mut pairs = facts.changes.iter().flat_map(|from| facts.changes.iter().map(move |to| (from, to)));
    let (from, to) = pairs.find(|(from, to)| are_a_move(facts.file, from, to))?;
    let code = facts.code(from.span, "a statement here");
    let when = match loops_around(from).cmp(&loops_around(to)) {
        std::cmp::Ordering::Greater => "runs more often than it should",
        std::cmp::Ordering::Less => "does not run as often as it should",
        std::cmp::Ordering::Equal => "does not run at the right moment",
    };
    kind(
        "misplaced-statement",
        "A statement is in the wrong place",
        format!("{code} is right in itself, but it {when}."),
    )
}

pub fn stray_semicolon(facts: &Facts) -> Option<Kind> {
    let is_body = |change: &&&PlacedEdit| {
        change.old == [";"] && change.statements.last().is_some_and(|it| matches!(it.kind, StmtKind::Empty))
    };
    let change = facts.changes.iter().find(is_body).filter(|_| facts.only_touch(&[";", "{", "}"]))?;
    let text =
        format!("As C reads it, this {} has an empty body, so the code below is not under its control.", owner(change));
    kind("stray-semicolon", "A body is empty by accident", text)
}

pub fn braces(facts: &Facts) -> Option<Kind> {
    facts.only_touch(&["{", "}"]).then_some(())?;
    let first = facts.changes[0];
    if first.is(&[], &["{"]) {
        let text = format!(
            "C pays no attention to indentation: this {} controls only the one statement after it.",
            owner(first)
        );
        return kind("missing-braces", "A body ends too early", text);
    }
    kind(
        "block-extent",
        "A block holds the wrong statements",
        "Check which statements are inside the block here and which come after it.",
    )
}

/// Whether the changes are too many and too mixed to be one slip.
pub fn is_rework(changes: &[&PlacedEdit]) -> bool {
    let size: usize = changes.iter().map(|change| change.old.len().max(change.new.len())).sum();
    let is_plain = changes.iter().all(|change| change.new.is_empty())
        || (changes.iter().all(|change| change.old.is_empty()) && changes.len() <= 2)
        || changes.iter().all(|change| change.old.len().max(change.new.len()) == 1)
        || changes.iter().all(|change| change.site == changes[0].site && change.position != Position::Between);
    size > LARGEST_SLIP && !is_plain
}

pub fn rework(facts: &Facts) -> Option<Kind> {
    is_rework(facts.changes).then(|| wrong_code(facts))
}

pub fn wrong_code(facts: &Facts) -> Kind {
    let gains = |words: &[&str]| {
        let count = |list: &mut dyn Iterator<Item = &str>| list.filter(|word| words.contains(word)).count();
        let changes = facts.changes.iter();
        count(&mut changes.clone().flat_map(|it| &it.new).map(String::as_str))
            > count(&mut changes.flat_map(|it| &it.old).copied())
    };
    let found = match (gains(&["for", "while"]), gains(&["if"])) {
        (true, _) => missing_loop(),
        (false, true) => missing_case(),
        _ => None,
    };
    if let Some(kind) = found {
        return kind;
    }
    let text = "No single word is at fault: this part does not do what the task needs. Follow it by hand on the failing input.";
    Kind { name: "wrong-logic", title: "This part needs another look", text: text.into() }
}

pub fn branch_for_loop(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let text = match change.swap()? {
        ("if", "while") => "This happens at most once, but once is not always enough.",
        ("while", "if") => "This repeats, but it should happen at most once.",
        ("break" | "continue" | "return", "break" | "continue" | "return") => {
            return kind(
                "wrong-jump",
                "A jump goes to the wrong place",
                "After this statement the program does not go on where it should.",
            );
        }
        _ => return None,
    };
    kind("repetition", "Code runs the wrong number of times", text)
}

pub fn missing_terminator(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let stores_end = change.old.is_empty()
        && change.adds("[")
        && change
            .new
            .windows(3)
            .any(|it| it[0] == "=" && (it[1] == "'\\0'" || it[1] == "0" && facts.fault_is("unterminated-string")));
    (stores_end && change.new.len() < 12).then_some(())?;
    kind(
        "missing-terminator",
        "A string has no end",
        "C finds the end of a string by a mark stored after its last character. This one does not get it there.",
    )
}

pub fn missing_reset(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let [name, equals, value, _] = &change.new[..] else { return None };
    facts.is_students(name).then_some(())?;
    let body = change.statements.iter().rev().nth(1).filter(|parent| is_loop(parent)).and(change.statements.last())?;
    let has_inner_loop = body.children().iter().any(|child| is_loop(child));
    (change.old.is_empty() && equals == "=" && is_number(value) && has_inner_loop).then_some(())?;
    let text =
        format!("When a new round of the outer loop begins, `{name}` still holds what the last round left in it.");
    kind("missing-reset", "A variable keeps an old value", text)
}

fn missing_loop() -> Option<Kind> {
    kind(
        "missing-loop",
        "Something must be repeated",
        "There is work here that has to be done again and again, and is not.",
    )
}

fn missing_case() -> Option<Kind> {
    kind(
        "missing-case",
        "A case is not handled",
        "There is a situation that needs its own treatment here, and does not get it.",
    )
}

pub fn added(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    if change.position == Position::Between && change.adds("if") && change.adds("else") && change.old.len() <= 3 {
        return missing_case();
    }
    let is_new = change.old.iter().all(|word| matches!(*word, "{" | "}" | ";"));
    (is_new && change.position == Position::Between).then_some(())?;
    let words: Vec<&str> =
        change.new.iter().map(String::as_str).skip_while(|word| matches!(*word, "{" | "}" | ";")).collect();
    let in_switch = change
        .statements
        .iter()
        .rev()
        .find(|it| is_loop(it) || matches!(it.kind, StmtKind::Switch { .. }))
        .is_some_and(|it| !is_loop(it));
    let wraps = matches!(words.last(), Some(&")" | &"{"));
    match words[..] {
        ["else"] | ["else", "{"] => kind(
            "missing-else",
            "Cases that exclude each other can both run",
            "This code runs even when the case before it has already been handled.",
        ),
        ["if", ..] | ["else", "if", ..] if wraps => kind(
            "missing-guard",
            "Code runs when it should not",
            "The code here is right in some cases, but it runs in others too.",
        ),
        ["if" | "else" | "case" | "default", ..] => missing_case(),
        ["for" | "while" | "do", ..] => missing_loop(),
        ["break", ..] if in_switch => kind(
            "missing-break",
            "One case runs into the next",
            "A `switch` does not stop at the end of a case: it goes on into the next one.",
        ),
        ["break" | "continue", ..] => kind(
            "late-exit",
            "The program goes on when it is done",
            "At this point the loop has done what it needs to, yet it carries on.",
        ),
        ["return", ..] if facts.fault_is("missing-return") => kind(
            "missing-return",
            "A function ends without a result",
            "There is a way through this function on which it gives its caller nothing.",
        ),
        ["return", ..] => kind(
            "late-exit",
            "The program goes on when it is done",
            "At this point the function has done what it needs to, yet it carries on.",
        ),
        [name, "(", ..] if prints(name) => kind(
            "missing-output",
            "Something is not printed",
            "The expected output has a part that your program does not print at this point.",
        ),
        _ if words.iter().any(|word| reads(word)) => missing_input(),
        [name, "(", ..] if is_name(name) => {
            kind("missing-statement", "A step is missing", "Something has to be done at this point, and is not.")
        }
        ["int" | "long" | "float" | "double" | "char", ..] => kind(
            "missing-variable",
            "Something must be remembered",
            "The program needs to keep track of one more thing than it does.",
        ),
        _ if words.contains(&";") && words.iter().any(|word| word.ends_with('=') || matches!(*word, "++" | "--")) => {
            kind(
                "missing-update",
                "A variable is not updated",
                "A variable should get a new value at this point, and keeps its old one.",
            )
        }
        _ => None,
    }
}

pub fn removed(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::Between && change.new.iter().all(|word| matches!(&**word, "{" | "}" | ";")))
        .then_some(())?;
    let words: Vec<&str> = change.old.iter().copied().skip_while(|word| matches!(*word, "{" | "}" | ";")).collect();
    let only_asks = || {
        facts
            .file
            .tokens
            .iter()
            .find(|it| it.span.start >= change.span.end && is_name(it.text))
            .is_some_and(|next| reads(next.text))
    };
    match words[..] {
        [name, "(", ..] if prints(name) => {
            let why = if only_asks() { "A prompt counts as output too." } else { "All that is printed counts." };
            kind(
                "extra-output",
                "Something extra is printed",
                format!("The output must be exactly what the task asks for. {why}"),
            )
        }
        ["break" | "continue" | "return" | "exit", ..]
        | ["else", "break" | "continue" | "return", ..]
        | ["else", "{", "break" | "continue" | "return", ..] => {
            kind("early-exit", "The program leaves too early", "This skips work that is still to be done.")
        }
        ["else"] | ["if" | "else", .., ")" | "{"] => kind(
            "needless-guard",
            "Code is skipped when it is needed",
            "The code here runs only in some cases, but it is needed in others too.",
        ),
        [name, "(", ..] if reads(name) => kind(
            "extra-input",
            "Too much is read",
            "This takes a part of the input that is not there, or that later code needs.",
        ),
        [_, ..] => kind(
            "extra-statement",
            "A step does harm",
            format!(
                "{} undoes or disturbs what the rest of the program gets right.",
                facts.code(change.span, "the code here")
            ),
        ),
        [] => None,
    }
}
