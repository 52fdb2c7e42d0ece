//! Mistakes in which statements there are, and where they stand.

use c::syntax::{Stmt, StmtKind};

use super::{Facts, Kind, PlacedEdit, is_name, is_number, kind, prints, reads};
use crate::hint::change::Position;
use crate::hint::group::are_a_move;

fn is_loop(statement: &Stmt) -> bool {
    matches!(statement.kind, StmtKind::For { .. } | StmtKind::While { .. } | StmtKind::DoWhile { .. })
}

pub fn loops_around(change: &PlacedEdit) -> usize {
    change.statements.iter().filter(|statement| is_loop(statement) && statement.span != change.span).count()
}

/// What the innermost `if` or loop around a change is called.
fn owner(change: &PlacedEdit) -> &'static str {
    let compound = change.statements.iter().rev().find(|it| is_loop(it) || matches!(it.kind, StmtKind::If { .. }));
    if compound.is_some_and(|compound| is_loop(compound)) { "loop" } else { "`if`" }
}

/// The other changes then only put what is read to use.
pub fn unread_input(facts: &Facts) -> Option<Kind> {
    let adds_read = |change: &&PlacedEdit| change.old.is_empty() && change.new.iter().any(|word| reads(word));
    let keeps_reads: bool = facts.changes.iter().all(|change| !change.old.iter().any(|word| reads(word)));
    let only_uses = |change: &&PlacedEdit| adds_read(change) || change.old.len().max(change.new.len()) <= 2;
    (facts.changes.iter().any(adds_read) && keeps_reads && facts.changes.iter().all(only_uses)).then_some(())?;
    missing_input()
}

pub fn missing_input() -> Option<Kind> {
    kind(
        "missing-input",
        "Something is not read",
        "The input has a part that your program does not read at this point.",
    )
}

pub fn misplaced(facts: &Facts) -> Option<Kind> {
    let mut pairs = facts.changes.iter().flat_map(|from| facts.changes.iter().map(move |to| (from, to)));
    // A statement may also come back under a new test.
    let comes_back = |from: &PlacedEdit, to: &PlacedEdit| {
        from.new.is_empty()
            && from.old.len() > 3
            && from.old.last() == Some(&";")
            && to.new.windows(from.old.len()).any(|new| *new == *from.old)
    };
    let (from, to) = pairs.find(|(from, to)| are_a_move(facts.tree, from, to) || comes_back(from, to))?;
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

pub fn braces(facts: &Facts) -> Option<Kind> {
    facts.only_touch(&["{", "}"]).then_some(())?;
    let first = facts.changes[0];
    if first.is(&[], &["{"]) {
        let text = format!(
            "C pays no attention to indentation: this {} controls only the one statement after it.",
            if facts.tree.source(first.reach).starts_with("else") { "`else`" } else { owner(first) }
        );
        return kind("missing-braces", "A body ends too early", text);
    }
    kind(
        "block-extent",
        "A block holds the wrong statements",
        "Check which statements are inside the block here and which come after it.",
    )
}

pub fn branch_for_loop(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let count = |text: &str| kind("repetition", "Code runs the wrong number of times", text);
    let jump = |text: &str| kind("wrong-jump", "A jump goes to the wrong place", text);
    match (*change.old.first()?, change.new.first()?.as_str()) {
        ("if", "while") => count("An `if` runs its body at most once, but once is not always enough here."),
        ("while", "if") => count("This repeats, but it should happen at most once."),
        ("break", "continue") => jump("`break` ends the whole loop, though there are rounds still to do."),
        ("break", "return") => {
            jump("`break` leaves only the nearest loop or `switch`, and the code after that still runs.")
        }
        ("continue", "break" | "return") => jump("`continue` skips only the rest of this round, and the loop goes on."),
        ("return", "break" | "continue") => jump("`return` ends the whole function, though it has work left to do."),
        _ => None,
    }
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
    facts.tree.has_word(name).then_some(())?;
    let body = change.statements.iter().rev().nth(1).filter(|parent| is_loop(parent)).and(change.statements.last())?;
    let has_inner_loop = body.children().iter().any(|child| is_loop(child));
    (change.old.is_empty() && equals == "=" && is_number(value) && has_inner_loop).then_some(())?;
    let text =
        format!("When a new round of the outer loop begins, `{name}` still holds what the last round left in it.");
    kind("missing-reset", "A variable keeps an old value", text)
}

pub fn missing_loop() -> Option<Kind> {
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
        "The failing input meets a case that needs its own treatment here, and no test picks it out.",
    )
}

pub fn added(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let branches: bool =
        change.adds("else") || !change.old.is_empty() && change.new.first().is_some_and(|it| it == "if");
    if change.adds("if") && branches && change.old.len() <= 3 && change.swap().is_none() {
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
            let name: &str = words.iter().copied().find(|word| is_name(word))?;
            let text: String = match facts.tree.has_word(name) {
                true if words.contains(&"%") || words.contains(&"%=") => {
                    format!("`{name}` can be larger here than the code that follows is able to deal with.")
                }
                true if facts.fault_is("endless-loop") => {
                    format!(
                        "nothing in this loop changes `{name}` as it should, so the loop never gets nearer to its end."
                    )
                }
                true => format!("`{name}` needs a new value at this point, and keeps its old one."),
                false => "A value that is needed later is lost unless it is kept at this point.".into(),
            };
            kind("missing-update", "A variable is not updated", text)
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
            .tree
            .all_tokens()
            .find(|it| it.span.start >= change.span.end && is_name(it.text))
            .is_some_and(|next| reads(next.text))
    };
    match words[..] {
        [name, "(", ..] | ["else", name, "(", ..] | ["else", "{", name, "(", ..] if prints(name) => {
            let why = if only_asks() && words[0] != "else" && !words.iter().any(|it| it.starts_with("\"%")) {
                " A prompt counts as output too."
            } else {
                ""
            };
            kind(
                "extra-output",
                "Something extra is printed",
                format!("The output must be exactly what the task asks for, and the task does not ask for this.{why}"),
            )
        }
        ["break" | "continue" | "return" | "exit", ..]
        | ["else", "break" | "continue" | "return", ..]
        | ["else", "{", "break" | "continue" | "return", ..] => {
            kind("early-exit", "The program leaves too early", "This skips work that is still to be done.")
        }
        ["while" | "for", .., ")" | "{"] => {
            kind("repetition", "Code runs the wrong number of times", "This repeats, but it should happen just once.")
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
                "{} is not part of what the task needs, and it spoils a result that would otherwise be right.",
                facts.code(change.span, "the code here")
            ),
        ),
        [] => None,
    }
}
