//! Code that no valid input reaches, as far as every input tried and the solver can tell.

use c::Span;
use c::syntax::StmtKind;
use c::tree::{Statement, Tree, reads_input};
use exec::{Code, End, Machine, Options};
use task::inputs::{Case, Census, Taken};
use task::report::{Remark, RemarkKind, with_commas};

const BUDGET: u64 = 20_000_000;
const LONGEST_QUOTE: usize = 40;

pub struct Unreached<'a> {
    tree: &'a Tree,
    code: &'a Code,
    taken: Taken,
    steps_left: u64,
    inputs: u64,
    /// In the order of the text. Empty once a run has been stopped, as it might have gone on to any of them.
    statements: Vec<Span>,
}

impl<'a> Unreached<'a> {
    pub fn of(tree: &'a Tree, code: &'a Code) -> Self {
        Self { tree, code, taken: Taken::default(), steps_left: BUDGET, inputs: 0, statements: Vec::new() }
    }

    /// Says whether any statement is still unreached.
    pub fn remain_after(&mut self, cases: &[&Case]) -> bool {
        let (mut machine, census) = (Machine::new(), Census::of(&self.tree.program));
        self.inputs = cases.len() as u64;
        for (number, case) in (1_usize..).zip(cases) {
            let options = Options { coverage: true, most_steps: self.steps_left, ..Options::default() };
            let outcome = machine.run(self.code, &case.input, &options);
            self.steps_left = self.steps_left.saturating_sub(outcome.steps);
            self.taken.add(&outcome.coverage);
            if outcome.end != End::Finished {
                self.statements.clear();
                return false;
            } else if number.is_power_of_two() || number == cases.len() {
                self.statements = census.unreached(&self.taken);
                self.statements.retain(|&span| !is_good_practice(self.tree, span));
                if self.statements.is_empty() {
                    return false;
                }
            }
        }
        !self.statements.is_empty()
    }

    pub fn remark(&self) -> Option<Remark> {
        let span: Span = *self.statements.iter().min()?;
        let (line, code): (u32, &str) = (self.tree.line(span), self.tree.source(span).trim_end_matches(';'));
        let is_brief: bool = code.len() <= LONGEST_QUOTE && !code.contains(['\n', '\r', '`']);
        let what: String = if is_brief { format!("`{code}`") } else { "the code".into() };
        let text: String = format!(
            "None of {} valid inputs reaches {what} on line {line}. If no other can, your program is simpler without it.",
            with_commas(self.inputs)
        );
        Some(Remark { kind: RemarkKind::Unreached, line, text })
    }
}

/// The check of a read or of the arguments, a `default`, a `break` after a `return`, and the `return` that ends a function.
fn is_good_practice(tree: &Tree, span: Span) -> bool {
    let Some(index) = tree.statements.iter().rposition(|it| it.span.contains(span)) else { return true };
    let statement: &Statement = &tree.statements[index];
    let checks_input = |outer: &Statement| {
        let is_of_main = |it: &c::tree::Expression| {
            it.variable
                .is_some_and(|at| tree.variables[at].is_parameter && &*tree.functions[outer.function].name == "main")
        };
        matches!(outer.node.kind, StmtKind::If { .. })
            && outer.condition().is_some_and(|test| {
                tree.calls(test.span).any(|call| reads_input(call.1)) || tree.within(test.span).any(is_of_main)
            })
    };
    let is_under_default = |&inner: &usize| {
        let before = tree.statements[inner].parent.into_iter().flat_map(|it| &tree.statements[it].children);
        let label = before.take_while(|&&it| it != inner).map(|&it| &tree.statements[it]).filter(|it| it.is_label());
        label.last().is_some_and(|label| matches!(label.node.kind, StmtKind::Default))
    };
    let mut around = std::iter::successors(Some(index), |&inner| tree.statements[inner].parent);
    let is_last: bool = tree.statements[tree.functions[statement.function].body].children.last() == Some(&index);
    matches!(statement.node.kind, StmtKind::Break)
        || (is_last && statement.is_jump())
        || around.any(|outer| checks_input(&tree.statements[outer]) || is_under_default(&outer))
}
