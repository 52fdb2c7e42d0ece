//! Edits with a hole for a condition, and the conditions that may fill it.

use super::Scene;
use super::statements::{jumps_at, likely_statements};
use super::vocabulary::{Counter, Purpose, purpose, shifted};
use crate::base::Span;
use crate::c::syntax::{BinaryOp, ExprKind, StmtKind};
use crate::c::typed::CompareOp;
use crate::repair::donor::push_new;
use crate::repair::draft::{Role, Seat, Sort, is_pure, negated, parenthesised, precedence, precedence_of};
use crate::repair::patch::Patch;

const HOLE: &str = "\u{1}";

pub struct Template {
    patch: Patch,
    /// The conditions that fit are those in scope here.
    pub offset: u32,
    function: usize,
    /// The constant that shows what the edit does when its condition always has its way.
    pub trial: &'static str,
    /// It narrows or widens the student's own code, which is worth trying even when the trial shows nothing.
    pub is_adjustment: bool,
}

impl Template {
    pub fn fill(&self, condition: &str) -> Patch {
        self.patch.substitute(HOLE, condition)
    }

    /// A narrower edit: `condition` and a new hole must both hold for it to make a difference.
    pub fn narrowed(&self, condition: &str) -> Self {
        let both =
            if self.trial == "1" { format!("{condition} && {HOLE}") } else { format!("({condition} || {HOLE})") };
        Self { patch: self.fill(&both), ..*self }
    }
}

fn prints(statement: &str) -> bool {
    crate::repair::patch::spellings(statement).first().is_some_and(|callee| crate::repair::draft::writes_output(callee))
}

pub fn templates(scene: &Scene) -> Vec<Template> {
    let draft = scene.draft;
    let mut found = Vec::new();
    for (index, statement) in draft.statements.iter().enumerate() {
        let mut adjust = |patch, offset, trial| {
            found.push(Template { patch, offset, function: statement.function, trial, is_adjustment: true });
        };
        if let Some(condition) = statement.condition() {
            let end = condition.span.end;
            let grouped = if precedence_of(condition) < precedence::AND {
                Patch::wrap(condition.span, "(", ")")
            } else {
                Patch::default()
            };
            if scene.faults.iter().any(|fault| condition.span.contains(fault.span)) {
                adjust(Patch::insert(condition.span.start, format!("{HOLE} &&")).and(grouped.clone()), end, "0");
            }
            adjust(grouped.and(Patch::insert(end, format!("&& {HOLE}"))), end, "0");
            if !statement.is_loop() {
                // A test that breaks must not be reached, so the new one goes first.
                let widened = match scene.faults.iter().any(|fault| condition.span.contains(fault.span)) {
                    true => Patch::insert(condition.span.start, format!("{HOLE} ||")),
                    false => Patch::insert(end, format!("|| {HOLE}")),
                };
                adjust(widened, end, "1");
                adjust(Patch::replace(condition.span, HOLE), end, "1");
            }
        }
        let is_plain = statement.is_simple() && statement.seat == Seat::InBlock;
        let is_last_else = statement.seat == Seat::Else && !matches!(statement.node.kind, StmtKind::If { .. });
        let acts_outside = crate::repair::donor::Traits::of(draft, index).prints || statement.in_loop.is_some();
        if (is_plain && acts_outside) || is_last_else {
            adjust(Patch::insert(statement.span.start, format!("if ({HOLE})")), statement.span.start, "0");
        }
    }
    let likely: Vec<_> = (0..draft.functions.len()).map(|function| likely_statements(scene, function)).collect();
    for (index, ours) in draft.statements.iter().enumerate() {
        // A new case, ahead of one that should not have been taken.
        let is_case = ours.seat == Seat::Else || matches!(ours.node.kind, StmtKind::If { .. });
        if is_case || (ours.is_simple() && crate::repair::donor::Traits::of(draft, index).prints) {
            found.extend(likely[ours.function].iter().filter(|code| prints(code)).map(|code| Template {
                patch: Patch::insert(ours.span.start, format!("if ({HOLE}) {code} else")),
                offset: ours.span.start,
                function: ours.function,
                trial: "1",
                is_adjustment: false,
            }));
        }
    }
    for point in draft.points() {
        let beside = &draft.statements[point.beside];
        let reads = || draft.words(beside.span).any(crate::repair::draft::reads_input);
        if point.is_after && beside.is_simple() && !point.ends_block && !reads() {
            continue;
        }
        let own = &likely[beside.function];
        let exits = own.iter().filter(|code| {
            prints(code) && beside.in_loop.is_none() && &*draft.functions[beside.function].name == "main"
        });
        let codes = own
            .iter()
            .cloned()
            .chain(jumps_at(draft, &point))
            .chain(exits.map(|code| format!("{{ {code} return 0; }}")));
        found.extend(codes.map(|code| Template {
            patch: point.insert(&format!("if ({HOLE}) {code}")),
            offset: point.offset,
            function: beside.function,
            trial: "1",
            is_adjustment: false,
        }));
    }
    found
}

impl Scene<'_> {
    /// Conditions for a template's hole, the likeliest first. None has a top-level `||`.
    pub fn conditions(&self, template: &Template) -> Vec<String> {
        let (draft, offset) = (self.draft, template.offset);
        let numbers = draft.in_scope(offset).filter(|(_, variable)| variable.sort.is_number());
        let numbers: Vec<_> = numbers.map(|(index, variable)| (index, variable, purpose(draft, index))).collect();
        let has_null: bool = [draft, &self.donor.draft].iter().any(|it| it.is_name_taken("NULL"));
        let mut found = Vec::new();
        for &(index, variable, purpose) in &numbers {
            let symbols: &[_] = match purpose {
                Purpose::Quantity => &["==", "!=", ">", "<"],
                _ => &["==", "!="],
            };
            let constants = self.constants_for(index);
            let symbols = if purpose == Purpose::State && constants.len() == 2 { &symbols[..1] } else { symbols };
            for constant in constants {
                found.extend(symbols.iter().map(|symbol| format!("{} {symbol} {constant}", variable.name)));
            }
        }
        for (_, pointer) in draft.in_scope(offset).filter(|it| matches!(it.1.ty, crate::c::types::Type::Pointer(_))) {
            found.extend(
                ["==", "!="].map(|symbol| format!("{} {symbol} NULL", pointer.name)).into_iter().filter(|_| has_null),
            );
        }
        self.own_conditions(template).into_iter().for_each(|code| push_new(&mut found, code));
        let place = Span { start: offset, end: offset };
        for theirs in self.donor.expressions.iter().filter(|theirs| theirs.role == Role::Condition) {
            let ways = self.translator().translate(&theirs.fragment, template.function, place, 2).into_iter();
            for said in ways.filter(|said| said.support.changes().is_empty() && !said.code.contains(" = ")) {
                push_new(&mut found, parenthesised(&said.code, theirs.precedence, precedence::AND));
            }
        }
        for (position, (_, first, purpose)) in
            numbers.iter().enumerate().filter(|(_, number)| number.2 != Purpose::State)
        {
            for (_, second, _) in
                numbers[position + 1..].iter().filter(|other| other.2 == *purpose && other.1.sort == first.sort)
            {
                let symbols = ["==", "!=", "<", ">", "<=", ">="];
                symbols
                    .iter()
                    .for_each(|symbol| push_new(&mut found, format!("{} {symbol} {}", first.name, second.name)));
            }
        }
        found
    }

    /// The function's own comparisons, their opposites, and whether a loop is on its last pass.
    fn own_conditions(&self, template: &Template) -> Vec<String> {
        let draft = self.draft;
        let span = draft.functions[template.function].node.span;
        let mut found = Vec::new();
        for test in draft.within(span).filter(|test| is_pure(&test.node) && test.sort == Sort::Whole) {
            if let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &test.node.kind {
                let said = |op| {
                    format!("{} {} {}", draft.code(left.span), BinaryOp::Compare(op).symbol(), draft.code(right.span))
                };
                found.extend([said(*op), said(negated(*op)), said(CompareOp::Equal)]);
            }
        }
        let loops = (0..draft.statements.len())
            .filter(|&index| draft.statements[index].is_loop() && span.contains(draft.statements[index].span));
        for counter in loops.filter_map(|index| Counter::of(draft, index)) {
            let Some((_, bound)) = &counter.bound else { continue };
            for by in [0, if counter.rises { -1 } else { 1 }] {
                found.extend(
                    ["==", "!="].map(|symbol| format!("{} {symbol} {}", counter.name, shifted(draft, bound, by))),
                );
            }
        }
        found
    }
}
