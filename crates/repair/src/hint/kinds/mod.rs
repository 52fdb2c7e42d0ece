//! The first half of step 3: what kind of mistake a group of changes mends.
//!
//! A kind is one small function that looks at the changes and their context. The first that answers wins, so the
//! narrow ones come first. Its text may quote the student's code, and never the new code.

mod conditions;
mod declarations;
mod input;
mod output;
mod rework;
mod statements;
mod values;

use c::Span;
use c::syntax::{Expr, ExprKind};
use c::tree::Tree;
use exec::Fault;

use super::change::PlacedEdit;
use super::claim::{Checked, Claim, Event};
use crate::change::{Change, Join, Swap, is_name, is_number};
use crate::words;
use c::tree::{precedence, reads_input as reads, writes_output as prints};
pub(super) use declarations::STRING_END;
pub(super) use rework::fault_words;

pub(super) struct Facts<'a> {
    pub tree: &'a Tree,
    /// Never empty.
    pub changes: &'a [&'a PlacedEdit<'a>],
    /// What the program does wrong while this mistake alone is left, if it is more than its output.
    pub fault: Option<&'a Fault>,
    /// Whether a `scanf` then finds nothing to read, unnoticed.
    pub misses_input: bool,
    /// What that run is seen to do. The text of step 3 goes on with it.
    pub evidence: Option<&'a Claim>,
    /// Present where the program then gets only white space wrong, whatever the input.
    pub spacing: Option<&'a Checked>,
    /// Whether it is then right on some inputs.
    pub passes_some: bool,
}

pub(super) struct Kind {
    pub name: &'static str,
    pub title: &'static str,
    pub text: String,
}

type Rule = fn(&Facts) -> Option<Kind>;

/// These explain a whole group.
const OF_GROUPS: &[Rule] = &[
    statements::misplaced,
    statements::unread_input,
    statements::braces,
    declarations::retyping,
    values::precedence,
    conditions::loop_direction,
    conditions::loop_range,
    values::integer_division,
    output::spacing,
    rework::rework,
    values::order,
];

/// These explain one change, and so a group that is about that change.
const OF_CHANGES: &[fn(&Facts, &PlacedEdit) -> Option<Kind>] = &[
    input::format,
    values::digit_value,
    statements::branch_for_loop,
    statements::missing_terminator,
    declarations::variable_type,
    declarations::array_size,
    declarations::allocation_size,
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
    values::whole_array,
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
    OF_GROUPS
        .iter()
        .find_map(|rule| rule(facts))
        .or_else(|| by_site(facts))
        .unwrap_or_else(|| rework::wrong_code(facts))
}

/// The kind of the place that the evidence is about, so that the two halves of step 3 tell of the same thing.
fn by_site(facts: &Facts) -> Option<Kind> {
    let of_site =
        |site: &[&PlacedEdit]| OF_CHANGES.iter().find_map(|rule| site.iter().find_map(|change| rule(facts, change)));
    // A name that another of the changes stores into is only passed on here.
    let follows = |change: &PlacedEdit| {
        let stores = |other: &&PlacedEdit, name: &str| {
            other.site != change.site && other.adds("if") && other.new.last().is_some_and(|it| it == name)
        };
        change.swap().is_some_and(|swap| facts.changes.iter().any(|other| stores(other, swap.1)))
    };
    let sites = facts.changes.chunk_by(|first, second| first.site == second.site);
    let mut sites: Vec<&[&PlacedEdit]> =
        sites.filter(|site| !site.iter().all(|it| it.is_incidental() || follows(it))).collect();
    sites.sort_by_key(|site| match facts.evidence {
        Some(Claim::At { code, .. }) => {
            site[0].site.start.saturating_sub(code.end) * 2 + code.start.saturating_sub(site[0].site.end)
        }
        Some(Claim::Row(_)) => u32::from(!site.iter().flat_map(|it| &it.new).any(|word| prints(word))),
        _ => 0,
    });
    let mut found = sites.iter().filter_map(|site| of_site(site));
    let mut kind: Kind = found.next().or_else(|| of_site(facts.changes))?;
    let alike: usize = found.filter(|other| other.name == kind.name).count();
    match sites.len() {
        0 | 1 => {}
        count if count == alike + 1 => kind.text += " The same goes for more than one place.",
        _ => kind.text += " Other code must change with it.",
    }
    Some(kind)
}

fn kind(name: &'static str, title: &'static str, text: impl Into<String>) -> Option<Kind> {
    Some(Kind { name, title, text: words::capitalised(text.into()) })
}

/// The conversions of a format, such as `%5.2f`.
pub(super) fn conversions(literal: &str) -> Vec<&str> {
    crate::format::parts(literal).into_iter().filter(|part| is_conversion(part)).collect()
}

fn is_conversion(part: &str) -> bool {
    part.starts_with('%') && part.len() > 1 && part != "%%"
}

impl Facts<'_> {
    /// The student's code at `span`, or `otherwise` where it is too long to quote.
    fn code(&self, span: Span, otherwise: &str) -> String {
        words::code(self.tree.source(span)).unwrap_or_else(|| otherwise.to_owned())
    }

    /// The whole expression that holds a change.
    fn whole(&self, change: &PlacedEdit, otherwise: &str) -> String {
        change.expressions.first().map_or_else(|| otherwise.to_owned(), |whole| self.code(whole.span, otherwise))
    }

    /// How the test that the evidence is about goes, where it should go the other way.
    fn decision(&self) -> Option<bool> {
        match self.evidence? {
            Claim::At { event: Event::Decides { is_true, .. }, .. } => Some(*is_true),
            _ => None,
        }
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

/// Whether a change makes a value one larger or one smaller, and does nothing else.
fn is_by_one(facts: &Facts, change: &PlacedEdit) -> bool {
    let is_sole: bool =
        facts.changes.iter().all(|it| it.site != change.site || it.old == change.old && it.new == change.new);
    // A `+ 1` within a product or a quotient moves the whole by more than one.
    let scales = |it: &&Expr| matches!(it.kind, ExprKind::Binary { op, .. } if op.precedence() == precedence::PRODUCT);
    change.kind.is_by_one() && is_sole && !change.expressions.iter().any(scales)
}
