//! Edits with a hole for a condition, and the conditions that may fill it.

use c::Span;
use c::syntax::{BinaryOp, ExprKind, StmtKind};
use c::tree::{Counter, shifted};
use c::typed::CompareOp;

use super::EditSpace;
use super::statements::{jumps_at, likely_statements};
use super::vocabulary::{Purpose, elements, purpose};
use crate::edit::{Edit, Insert};
use crate::ingredients::push_new;
use crate::patch::Patch;
use c::tree::{Seat, Sort, Usage, is_pure, negated, parenthesised, precedence, precedence_of};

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
        let is_operand: bool = self.patch.changes().iter().any(|it| it.text.contains(HOLE) && it.text.contains("||"));
        let both: String = match self.trial {
            "1" if is_operand => format!("({condition} && {HOLE})"),
            "1" => format!("{condition} && {HOLE}"),
            _ => format!("({condition} || {HOLE})"),
        };
        Self { patch: self.fill(&both), ..*self }
    }
}

fn prints(statement: &str) -> bool {
    crate::patch::spellings(statement).first().is_some_and(|callee| c::tree::writes_output(callee))
}

pub fn templates(space: &EditSpace) -> Vec<Template> {
    let tree = space.tree;
    let mut found = Vec::new();
    for (index, statement) in tree.statements.iter().enumerate() {
        let mut adjust = |edit: Edit, offset, trial| {
            let patch: Patch = edit.render(tree);
            found.push(Template { patch, offset, function: statement.function, trial, is_adjustment: true });
        };
        let choices = tree.within(statement.span).filter(|it| it.statement == index && !it.is_macro);
        let choices =
            choices.filter(|it| matches!(it.node.kind, ExprKind::Conditional(..))).map(|it| it.node.children()[0]);
        for condition in statement.condition().into_iter().chain(choices) {
            let end = condition.span.end;
            let grouped = if precedence_of(condition) < precedence::AND {
                Edit::Parenthesise(condition.span)
            } else {
                Edit::default()
            };
            if space.faults.iter().any(|fault| condition.span.contains(fault.span)) {
                adjust(Edit::Prepend(condition.span, "&&", HOLE.into()).and(grouped.clone()), end, "0");
            }
            adjust(grouped.and(Edit::Append(condition.span, "&&", HOLE.into())), end, "0");
            if !statement.is_loop() {
                // A test that breaks must not be reached, so the new one goes first.
                let goes_first: bool = space.faults.iter().any(|fault| condition.span.contains(fault.span));
                let widened = match goes_first {
                    true => Edit::Prepend(condition.span, "||", HOLE.into()),
                    false => Edit::Append(condition.span, "||", HOLE.into()),
                };
                let is_and: bool = precedence_of(condition) == precedence::AND;
                let set_off: Edit = is_and.then_some(Edit::Parenthesise(condition.span)).into_iter().collect();
                adjust(if goes_first { widened.and(set_off) } else { set_off.and(widened) }, end, "1");
                adjust(Edit::Expression(condition.span, HOLE.into()), end, "1");
            }
        }
        let is_plain = statement.is_simple() && statement.seat == Seat::InBlock;
        let is_last_else = statement.seat == Seat::Else && !matches!(statement.node.kind, StmtKind::If { .. });
        let acts_outside = crate::ingredients::Traits::of(tree, index).prints || statement.in_loop.is_some();
        if (is_plain && acts_outside) || is_last_else {
            adjust(Edit::Guard(index, HOLE.into()), statement.span.start, "0");
        }
    }
    let likely: Vec<_> = (0..tree.functions.len()).map(|function| likely_statements(space, function)).collect();
    for (index, ours) in tree.statements.iter().enumerate() {
        // A new case, ahead of one that should not have been taken.
        let is_case = ours.seat == Seat::Else || matches!(ours.node.kind, StmtKind::If { .. });
        if is_case || (ours.is_simple() && crate::ingredients::Traits::of(tree, index).prints) {
            found.extend(likely[ours.function].iter().filter(|code| prints(code)).map(|code| Template {
                patch: Edit::Statements(ours.span.before(), format!("if ({HOLE}) {code} else")).render(tree),
                offset: ours.span.start,
                function: ours.function,
                trial: "1",
                is_adjustment: false,
            }));
        }
    }
    for point in tree.points() {
        let beside = &tree.statements[point.beside];
        let reads = || tree.words(beside.span).any(c::tree::reads_input);
        if point.is_after && beside.is_simple() && !point.ends_block && !reads() {
            continue;
        }
        let own = &likely[beside.function];
        let exits = own.iter().filter(|code| {
            prints(code) && beside.in_loop.is_none() && &*tree.functions[beside.function].name == "main"
        });
        let codes = own
            .iter()
            .cloned()
            .chain(jumps_at(tree, &point))
            .chain(exits.map(|code| format!("{{ {code} return 0; }}")));
        found.extend(codes.map(|code| Template {
            patch: point.insert(&format!("if ({HOLE}) {code}")).render(tree),
            offset: point.offset,
            function: beside.function,
            trial: "1",
            is_adjustment: false,
        }));
    }
    found
}

impl EditSpace<'_> {
    /// Conditions for a template's hole, the likeliest first. None has a top-level `||`.
    pub fn conditions(&self, template: &Template) -> Vec<String> {
        let (tree, offset) = (self.tree, template.offset);
        let numbers = tree.in_scope(offset).filter(|(_, variable)| variable.sort.is_number());
        let numbers: Vec<_> = numbers.map(|(index, variable)| (index, variable, purpose(tree, index))).collect();
        let has_null: bool = [tree, &self.ingredients.tree].iter().any(|it| it.has_word("NULL"));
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
        for (_, pointer) in tree.in_scope(offset).filter(|it| matches!(it.1.ty, c::types::Type::Pointer(_))) {
            found.extend(
                ["==", "!="].map(|symbol| format!("{} {symbol} NULL", pointer.name)).into_iter().filter(|_| has_null),
            );
        }
        self.own_conditions(template).into_iter().for_each(|code| push_new(&mut found, code));
        let place = Span { start: offset, end: offset };
        for theirs in self.ingredients.expressions.iter().filter(|theirs| theirs.usage == Usage::Condition) {
            let ways = self.translator().translate(&theirs.fragment, template.function, place, 2).into_iter();
            for said in ways.filter(|said| {
                said.support.is_nothing() && ![" = ", "++", "--"].iter().any(|it| said.code.contains(it))
            }) {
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
        let elements: Vec<String> = elements(tree, tree.functions[template.function].node.span);
        for (position, first) in elements.iter().enumerate() {
            ["==", "!=", ">"].iter().for_each(|symbol| push_new(&mut found, format!("{first} {symbol} 0")));
            for second in &elements[position + 1..] {
                ["==", "!=", "<", ">"]
                    .iter()
                    .for_each(|symbol| push_new(&mut found, format!("{first} {symbol} {second}")));
            }
        }
        found
    }

    /// The function's own comparisons, their opposites, and whether a loop is on its last pass.
    fn own_conditions(&self, template: &Template) -> Vec<String> {
        let tree = self.tree;
        let span = tree.functions[template.function].node.span;
        let mut found = Vec::new();
        for test in tree.within(span).filter(|test| is_pure(&test.node) && test.sort == Sort::Whole) {
            if let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &test.node.kind {
                let said = |op| {
                    format!("{} {} {}", tree.code(left.span), BinaryOp::Compare(op).symbol(), tree.code(right.span))
                };
                found.extend([said(*op), said(negated(*op)), said(CompareOp::Equal)]);
            }
        }
        let loops = (0..tree.statements.len())
            .filter(|&index| tree.statements[index].is_loop() && span.contains(tree.statements[index].span));
        for counter in loops.filter_map(|index| Counter::of(tree, index)) {
            let Some((_, bound)) = &counter.bound else { continue };
            for by in [0, if counter.rises { -1 } else { 1 }] {
                found.extend(
                    ["==", "!="].map(|symbol| format!("{} {symbol} {}", counter.name, shifted(tree, bound, by))),
                );
            }
        }
        found
    }
}
