//! Which of the student's variables stands for each of the reference's, so that none is given a new job.

use c::Span;
use c::tree::{Counter, Tree};
use c::typed::VarId;

use super::Translator;

/// A variable that is less alike than this does another job, whichever it is paired with.
pub const LEAST_LIKENESS: f64 = 0.2;

impl Translator<'_> {
    /// The student's variable that does the job of the reference's, if there is one.
    pub fn partner(&self, theirs: usize) -> Option<usize> {
        let id: VarId = self.ingredients.tree.variables[theirs].id;
        let paired =
            self.alignment.student_variable(id).filter(|&ours| self.alignment.likeness(id, ours) >= LEAST_LIKENESS);
        let paired: Option<usize> = paired.and_then(|ours| self.student.variables.iter().position(|it| it.id == ours));
        self.counters().into_iter().find(|pair| pair.0 == theirs).map(|pair| pair.1).or(paired)
    }

    /// The counters of aligned loops, the reference's first.
    fn counters(&self) -> Vec<(usize, usize)> {
        let counter = |tree: &Tree, index: usize| {
            let counter: Counter = Counter::of(tree, index)?;
            tree.resolve(&counter.name, counter.step.start)
        };
        let loops = (0..self.student.statements.len()).filter_map(|ours| Some((self.their_loop(ours)?, ours)));
        loops
            .filter_map(|(theirs, ours)| counter(&self.ingredients.tree, theirs).zip(counter(self.student, ours)))
            .collect()
    }

    /// The reference's loop that goes with this statement of the student's.
    pub fn their_loop(&self, ours: usize) -> Option<usize> {
        let own = Some(&self.student.statements[ours]).filter(|it| it.is_loop())?;
        let span: Span = self.alignment.counterpart(own.span)?;
        self.ingredients.tree.statements.iter().position(|it| it.is_loop() && it.span == span)
    }

    pub fn their_function(&self, ours: usize) -> Option<usize> {
        let span: Span = self.alignment.counterpart(self.student.functions[ours].node.span)?;
        self.ingredients.tree.functions.iter().position(|it| it.node.span == span)
    }
}
