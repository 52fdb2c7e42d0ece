//! Which branches and statements of a program some inputs have taken.

use c::Span;
use c::library::Library;
use c::typed::{CompareOp, Expr, ExprKind, FunctionId, Program, Stmt, StmtKind, UnaryOp};
use c::types::Type;
use c::walk::{children, expressions, initial_values, subexpressions, substatements, unconverted};
use exec::{Code, Machine, Options};

/// One way out of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub test: Span,
    pub outcome: bool,
}

/// The parts of a program that inputs should reach.
#[derive(Clone, Default)]
pub struct Census {
    /// The functions in its own file that `main` can come to.
    live: Vec<Span>,
    asserts: Vec<Span>,
    /// The tests of whether memory or a file could be had, and the code for when it could not.
    emergencies: Vec<Span>,
}

/// For each statement and branch of one program, whether any of some runs took it.
#[derive(Clone, Default)]
pub struct Taken {
    statements: Vec<(Span, bool)>,
    branches: Vec<(Branch, bool)>,
}

impl Taken {
    /// Each input comes with the steps that its run may take.
    pub fn by<'a>(code: &Code, inputs: impl IntoIterator<Item = (&'a [u8], u64)>) -> Self {
        let (mut taken, mut machine) = (Self::default(), Machine::new());
        for (input, most_steps) in inputs {
            taken
                .add(&machine.run(code, input, &Options { coverage: true, most_steps, ..Options::default() }).coverage);
        }
        taken
    }

    pub fn add(&mut self, run: &exec::Coverage) {
        let both = |test: &exec::Branch| {
            [(true, test.times_true), (false, test.times_false)]
                .map(|(outcome, times)| (Branch { test: test.span, outcome }, times > 0))
        };
        self.join(&Self {
            statements: run.statements.iter().map(|&(span, times)| (span, times > 0)).collect(),
            branches: run.branches.iter().flat_map(both).collect(),
        });
    }

    pub fn join(&mut self, other: &Self) {
        if self.statements.is_empty() {
            return self.clone_from(other);
        }
        self.statements.iter_mut().zip(&other.statements).for_each(|(own, other)| own.1 |= other.1);
        self.branches.iter_mut().zip(&other.branches).for_each(|(own, other)| own.1 |= other.1);
    }

    pub fn has_reached(&self, statement: Span) -> bool {
        self.statements.contains(&(statement, true))
    }
}

impl Census {
    pub fn of(program: &Program) -> Self {
        let mut census = Self::default();
        for function in live_functions(program).into_iter().map(|id| program.function(id)) {
            census.live.extend(program.is_own(function.span).then_some(function.span));
            census.note_block(function.body.iter());
            for statement in function.body.iter().flat_map(substatements) {
                census.note_block(children(statement).into_iter());
                census
                    .asserts
                    .extend(expressions(statement).filter(|expr| calls(expr, &[Library::Assert])).map(|it| it.span));
            }
        }
        census
    }

    /// From 0 to 1. A program with no branch has them all taken, once it has been run.
    pub fn share(&self, taken: &Taken) -> f64 {
        let (count, missed) = (self.count(taken), self.untaken(taken).len());
        if missed == 0 { f64::from(!taken.statements.is_empty()) } else { count as f64 / (count + missed) as f64 }
    }

    /// How many branches were taken.
    pub fn count(&self, taken: &Taken) -> usize {
        taken.branches.iter().filter(|(branch, is_taken)| *is_taken && self.counts(branch.test)).count()
    }

    pub fn untaken(&self, taken: &Taken) -> Vec<Branch> {
        let missed = taken.branches.iter().filter(|(branch, is_taken)| !is_taken && self.is_wanted(branch.test));
        missed.map(|(branch, _)| *branch).collect()
    }

    pub fn unreached(&self, taken: &Taken) -> Vec<Span> {
        let missed = taken.statements.iter().filter(|(span, is_reached)| !is_reached && self.is_wanted(*span));
        missed.map(|(span, _)| *span).collect()
    }

    /// How often one run came to each `assert`.
    pub fn assertions(&self, run: &exec::Coverage) -> Vec<u64> {
        let times = |assert: &Span| {
            let tests = run.branches.iter().filter(|test| assert.contains(test.span));
            tests.map(|test| u64::from(test.times_true) + u64::from(test.times_false)).reduce(u64::max)
        };
        self.asserts.iter().filter_map(times).collect()
    }

    fn counts(&self, span: Span) -> bool {
        let holds = |spans: &[Span]| spans.iter().any(|outer| outer.contains(span));
        holds(&self.live) && !holds(&self.asserts)
    }

    fn is_wanted(&self, span: Span) -> bool {
        self.counts(span) && !self.emergencies.iter().any(|outer| outer.contains(span))
    }

    fn note_block<'a>(&mut self, statements: impl Iterator<Item = &'a Stmt>) {
        use Library::{Abort, Calloc, Fopen, Malloc, Realloc, Strdup};
        let mut has_asked: bool = false;
        for statement in statements {
            let asks: bool = expressions(statement).any(|expr| calls(expr, &[Malloc, Calloc, Realloc, Strdup, Fopen]));
            if let StmtKind::If { condition, then, otherwise } = &statement.kind {
                let aborts: bool = substatements(then).flat_map(expressions).any(|expr| calls(expr, &[Abort]));
                let failure: Option<bool> = truth_when_null(condition).filter(|_| has_asked || asks);
                if let Some(is_then) = failure.or(aborts.then_some(true)) {
                    let arm: Option<&Stmt> = if is_then { Some(then) } else { otherwise.as_deref() };
                    self.emergencies.extend(arm.map(|arm| arm.span).into_iter().chain([condition.span]));
                    continue;
                }
            }
            has_asked = asks;
        }
    }
}

fn calls(expr: &Expr, functions: &[Library]) -> bool {
    matches!(&expr.kind, ExprKind::Library(function, _) if functions.contains(function))
}

/// What a condition on nothing but pointers comes to if they are null.
fn truth_when_null(condition: &Expr) -> Option<bool> {
    let is_null = |expr: &Expr| matches!(unconverted(expr).kind, ExprKind::Null | ExprKind::Int(0));
    match &condition.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => truth_when_null(operand).map(|truth| !truth),
        ExprKind::And(left, right) | ExprKind::Or(left, right) => {
            truth_when_null(left).filter(|&truth| truth_when_null(right) == Some(truth))
        }
        ExprKind::Compare(op, left, right)
            if matches!(left.ty, Type::Pointer(_)) && (is_null(left) || is_null(right)) =>
        {
            Some(*op == CompareOp::Equal)
        }
        _ => matches!(condition.ty, Type::Pointer(_)).then_some(false),
    }
}

fn live_functions(program: &Program) -> Vec<FunctionId> {
    let named = |expr: &Expr| match expr.kind {
        ExprKind::Call(function, _) | ExprKind::Library(Library::AddressOf(function), _) => Some(function),
        _ => None,
    };
    let in_tables = program.statics.iter().flat_map(initial_values).flat_map(subexpressions).filter_map(named);
    let mut pending: Vec<FunctionId> = in_tables.chain(program.function_named("main")).collect();
    let mut live: Vec<FunctionId> = Vec::new();
    while let Some(function) = pending.pop() {
        if !live.contains(&function) {
            live.push(function);
            let body = program.function(function).body.iter().flat_map(substatements);
            pending.extend(body.flat_map(expressions).filter_map(named));
        }
    }
    live
}
