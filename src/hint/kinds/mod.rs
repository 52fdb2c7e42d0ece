//! The first half of step 3: what kind of mistake a group of changes mends.
//!
//! A kind is one small function that looks at the changes and their context. The first that answers wins, so the
//! narrow ones come first. Its text may quote the student's code, and never the new code.

mod conditions;
mod declarations;
mod input;
mod output;
mod statements;
mod values;

use super::change::{PlacedEdit, Position};
use super::{File, words};
use crate::base::Span;
use crate::exec::Fault;
pub(super) use statements::is_rework;

pub(super) struct Facts<'a> {
    pub file: &'a File<'a>,
    /// Never empty.
    pub changes: &'a [&'a PlacedEdit<'a>],
    /// What the program does wrong while this mistake alone is left, if it is more than its output.
    pub fault: Option<&'a Fault>,
    /// Whether it then gets only white space wrong.
    pub is_only_spacing: bool,
}

pub(super) struct Kind {
    pub name: &'static str,
    pub title: &'static str,
    pub text: String,
}

type Rule = fn(&Facts) -> Option<Kind>;

/// These explain a whole group.
const OF_GROUPS: &[Rule] = &[
    statements::missing_function,
    statements::misplaced,
    statements::unread_input,
    statements::stray_semicolon,
    statements::braces,
    declarations::variable_type,
    values::precedence,
    conditions::loop_direction,
    values::integer_division,
    output::separator,
    statements::rework,
];

/// These explain one change, and so a group that is about that change.
const OF_CHANGES: &[fn(&Facts, &PlacedEdit) -> Option<Kind>] = &[
    input::missing_ampersand,
    input::format,
    values::comparison_for_assignment,
    statements::branch_for_loop,
    statements::missing_terminator,
    declarations::array_size,
    declarations::missing_initialisation,
    declarations::missing_header,
    statements::missing_reset,
    statements::added,
    statements::removed,
    output::format_arguments,
    output::conversion,
    output::text,
    values::wrong_function,
    conditions::loop_start,
    conditions::loop_step,
    conditions::loop_test,
    values::index,
    conditions::branch_test,
    declarations::initial_value,
    input::target,
    output::printed_value,
    values::returned,
    values::wrong_variable,
    values::operator,
    values::constant,
    values::formula,
];

pub(super) fn classify(facts: &Facts) -> Kind {
    let of_site =
        |site: &[&PlacedEdit]| OF_CHANGES.iter().find_map(|rule| site.iter().find_map(|change| rule(facts, change)));
    let found = OF_GROUPS.iter().find_map(|rule| rule(facts)).or_else(|| {
        let sites = facts.changes.chunk_by(|first, second| first.site == second.site);
        let is_brace = |change: &&PlacedEdit| {
            change.old.len() + change.new.len() == 1
                && ["{", "}"].iter().any(|it| change.adds(it) || change.removes(it))
        };
        let only_declares = |change: &&PlacedEdit| {
            change.position == Position::Declaration
                && change.old.is_empty()
                && change.new.first().is_some_and(|it| it == ",")
        };
        let names: Vec<_> = sites
            .filter(|site| !site.iter().all(|it| is_brace(it) || only_declares(it)))
            .map(|site| of_site(site).map(|kind| kind.name))
            .collect();
        let first = facts.changes[0];
        let is_repeated = facts.changes.iter().all(|change| change.old == first.old && change.new == first.new);
        let mut kind = of_site(facts.changes)?;
        match (names.len(), is_repeated || names.iter().all(|name| *name == Some(kind.name))) {
            (0 | 1, _) => {}
            (_, true) => kind.text += " The same goes for more than one place.",
            (2, false) => kind.text += " Other code must change with it.",
            _ => return None,
        }
        Some(kind)
    });
    found.unwrap_or_else(|| statements::wrong_code(facts))
}

fn kind(name: &'static str, title: &'static str, text: impl Into<String>) -> Option<Kind> {
    Some(Kind { name, title, text: words::capitalised(text.into()) })
}

/// The conversions of a format, such as `%5.2f`.
pub(super) fn conversions(literal: &str) -> Vec<&str> {
    super::blank::parts(literal).into_iter().filter(|part| is_conversion(part)).collect()
}

fn is_conversion(part: &str) -> bool {
    part.starts_with('%') && part.len() > 1 && part != "%%"
}

fn prints(name: &str) -> bool {
    matches!(name, "printf" | "puts" | "putchar" | "fprintf" | "fputs" | "putc" | "fputc")
}

fn reads(name: &str) -> bool {
    matches!(name, "scanf" | "getchar" | "gets" | "fgets" | "fscanf" | "getc" | "fgetc")
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || first == '\'') || (word.starts_with('.') && word.len() > 1)
}

impl Facts<'_> {
    /// The student's code at `span`, or `otherwise` where it is too long to quote.
    fn code(&self, span: Span, otherwise: &str) -> String {
        words::code(self.file.source(span)).unwrap_or_else(|| otherwise.to_owned())
    }

    /// The whole expression that holds a change.
    fn whole(&self, change: &PlacedEdit, otherwise: &str) -> String {
        change.expressions.first().map_or_else(|| otherwise.to_owned(), |whole| self.code(whole.span, otherwise))
    }

    /// A name that only the fix has may be the reference's, and is not to be quoted.
    fn is_students(&self, name: &str) -> bool {
        self.file.tokens.iter().any(|token| token.text == name)
    }

    fn fault_is(&self, name: &str) -> bool {
        self.fault.is_some_and(|fault| fault.kind.name() == name)
    }

    /// Whether these words are all that the changes add or remove.
    fn only_touch(&self, words: &[&str]) -> bool {
        self.changes
            .iter()
            .all(|it| it.old.iter().copied().chain(it.new.iter().map(String::as_str)).all(|word| words.contains(&word)))
    }
}
