//! Every valid input of a reference that reads a few whole numbers, each within limits that it asserts at once. It asks
//! nothing else of the reference, which may so be one that has no formulas.

use c::library::Library;
use c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, PlaceKind, Program, Stmt, StmtKind, VarId};
use c::types::Type;
use c::walk::{all_statements, children, expressions, place_of, substatements, unconverted};
use c::{Span, whole_constant_of};
use exec::{End, Machine, Options, Request};
use rustc_hash::FxHashMap;
use task::assignment::limits::{Inequality, asserted};

use super::MOST_INPUTS;
use crate::cfa::input::Habits;

/// What listing the inputs may cost, in steps.
const MOST_STEPS: u64 = 20_000_000;
const STEPS_PER_RUN: u64 = 200;
/// In bytes. Each input that waits is a copy of its start.
const LONGEST_INPUT: usize = 400;

/// The least and the most.
type Range = [Option<i128>; 2];

/// With some that are not valid. Their layout cannot matter to a program that only reads integers.
pub fn all_inputs(reference: &Program, habits: &Habits) -> Option<Vec<Vec<u8>>> {
    if !habits.reads_only_integers() || reference.rules.has_preamble {
        return None;
    }
    let ranges: FxHashMap<Span, Range> = Limits::of(reference);
    let (code, mut machine, mut spent) = (exec::compile(reference), Machine::new(), 0);
    let (mut inputs, mut pending): (Vec<Vec<u8>>, Vec<Vec<u8>>) = (Vec::new(), vec![Vec::new()]);
    while let Some(start) = pending.pop() {
        let (mut unsent, mut wanted): (&[u8], Option<Span>) = (&start, None);
        let mut source = |request: &Request, input: &mut Vec<u8>| {
            wanted = wanted.or(unsent.is_empty().then_some(request.target));
            input.extend(std::mem::take(&mut unsent));
        };
        let options = Options { most_steps: MOST_STEPS - spent, stops_at_shortfall: true, ..Options::default() };
        let outcome = machine.run_drawing(&code, &mut source, &options).0;
        spent += outcome.steps + STEPS_PER_RUN;
        if spent >= MOST_STEPS || matches!(outcome.end, End::Limit(..)) || code.has_variants() && wanted.is_some() {
            return None;
        }
        if let Some(read) = wanted {
            let [lowest, highest]: [i128; 2] = ranges.get(&read).and_then(|[low, high]| Some([(*low)?, (*high)?]))?;
            (highest - lowest < (MOST_INPUTS - pending.len().min(MOST_INPUTS)) as i128 && start.len() < LONGEST_INPUT)
                .then_some(())?;
            pending.extend((lowest..=highest).map(|number| [&start, format!("{number}\n").as_bytes()].concat()));
            // A sign alone is taken by a read, which then fails.
            inputs.extend(habits.may_fail().then(|| [&start[..], b"-\n"].concat()));
            if outcome.end == End::Finished
                && outcome.ignored_shortfall.is_none()
                && !leaves_on_failure(reference, read)
            {
                return None;
            }
        }
        inputs.push(start);
    }
    Some(inputs)
}

/// Finds the range of each read that is followed by its asserts, with nothing between that could lead elsewhere.
struct Limits<'a> {
    program: &'a Program,
    /// Of the variables that one read sets, and nothing else does.
    lasting: FxHashMap<VarId, Range>,
    reads: FxHashMap<Span, Range>,
}

impl<'a> Limits<'a> {
    fn of(program: &'a Program) -> FxHashMap<Span, Range> {
        let mut limits = Self { program, lasting: FxHashMap::default(), reads: FxHashMap::default() };
        program.functions.iter().for_each(|function| limits.block(&Vec::from_iter(&function.body)));
        limits.reads
    }

    fn block(&mut self, statements: &[&'a Stmt]) {
        for (at, statement) in statements.iter().enumerate() {
            let following = statements[at + 1..].iter().take_while(|next| is_straight(next));
            let following: Vec<&Stmt> = following.copied().collect();
            let read: Vec<(Span, VarId)> =
                [statement].into_iter().chain(&following).flat_map(|it| targets(it)).collect();
            let stated: Vec<Inequality> = following.iter().flat_map(|next| asserted(next)).flatten().collect();
            let mut ranges: FxHashMap<VarId, Range> = self.lasting.clone();
            ranges.extend(read.iter().map(|&(_, variable)| (variable, [None; 2])));
            // A limit may rest on one that is stated after it.
            for _ in 0..=read.len() {
                stated.iter().for_each(|&inequality| narrow(inequality, &read, &mut ranges));
            }
            let is_read_once = |variable: VarId| read.iter().filter(|other| other.1 == variable).count() == 1;
            for (argument, variable) in
                targets(statement).into_iter().filter(|_| read.iter().all(|it| is_read_once(it.1)))
            {
                self.reads.insert(argument, ranges[&variable]);
                if self.is_set_once(variable) && is_straight(statement) {
                    // Before its read, a static variable is 0.
                    let is_static: bool = self.program.variable(variable).is_static;
                    let [low, high]: Range = ranges[&variable];
                    let range: Range =
                        if is_static { [low.map(|it| it.min(0)), high.map(|it| it.max(0))] } else { [low, high] };
                    self.lasting.insert(variable, range);
                }
            }
            self.block(&children(statement));
        }
    }

    fn is_set_once(&self, variable: VarId) -> bool {
        let may_set = |expr: &&Expr| {
            !matches!(expr.kind, ExprKind::Load(_))
                && place_of(expr).is_some_and(|place| place.kind == PlaceKind::Variable(variable))
        };
        let declarations = all_statements(self.program).filter_map(|statement| match &statement.kind {
            StmtKind::Declare(declaration) => Some(declaration),
            _ => None,
        });
        let mut own = declarations.chain(&self.program.statics).filter(|declaration| declaration.variable == variable);
        own.next().is_some_and(|declaration| declaration.initialiser.is_none())
            && all_statements(self.program).flat_map(expressions).filter(may_set).count() == 1
    }
}

fn narrow(
    Inequality { low, high, is_strict }: Inequality,
    read: &[(Span, VarId)],
    ranges: &mut FxHashMap<VarId, Range>,
) {
    if !matches!(low.ty, Type::Int(int) if int.is_signed()) {
        return;
    }
    let (least, most, gap) = (range_of(low, ranges)[0], range_of(high, ranges)[1], i128::from(is_strict));
    let own = |side: &Expr| loaded(side).filter(|variable| read.iter().any(|it| it.1 == *variable));
    if let Some([_, highest]) = own(low).and_then(|variable| ranges.get_mut(&variable)) {
        *highest = [*highest, most.map(|most| most - gap)].into_iter().flatten().min();
    }
    if let Some([lowest, _]) = own(high).and_then(|variable| ranges.get_mut(&variable)) {
        *lowest = (*lowest).max(least.map(|least| least + gap));
    }
}

fn range_of(expr: &Expr, ranges: &FxHashMap<VarId, Range>) -> Range {
    match (&expr.kind, whole_constant_of(expr)) {
        (_, Some(value)) => [Some(value); 2],
        (ExprKind::Arithmetic(op @ (ArithmeticOp::Add | ArithmeticOp::Subtract), left, right), _) => {
            let ([low, high], [from, to]) = (range_of(left, ranges), range_of(right, ranges));
            let [from, to]: Range =
                if *op == ArithmeticOp::Add { [from, to] } else { [to, from].map(|end| end.map(|it| -it)) };
            [low.zip(from), high.zip(to)].map(|ends| ends.map(|(one, other)| one + other))
        }
        _ => loaded(expr).and_then(|variable| ranges.get(&variable)).copied().unwrap_or_default(),
    }
}

/// A signed variable, perhaps widened.
fn loaded(expr: &Expr) -> Option<VarId> {
    match (&expr.kind, &expr.ty) {
        (ExprKind::Convert(inner), ty) if ty.largest_exact() >= inner.ty.largest_exact() => loaded(inner),
        (ExprKind::Load(place), Type::Int(int)) if int.is_signed() => {
            if let PlaceKind::Variable(variable) = place.kind { Some(variable) } else { None }
        }
        _ => None,
    }
}

/// Whether a statement only asserts, prints constants, declares or reads into variables, and then goes on to the next.
fn is_straight(statement: &Stmt) -> bool {
    let is_harmless = |expr: &Expr| match &expr.kind {
        ExprKind::Library(Library::Scanf, arguments) => arguments[1..].iter().all(|it| target(it).is_some()),
        ExprKind::Library(function, _) => matches!(function, Library::Assert | Library::Printf | Library::Puts),
        kind => !matches!(kind, ExprKind::Assign(..) | ExprKind::Update { .. } | ExprKind::Call(..)),
    };
    matches!(statement.kind, StmtKind::Expr(_) | StmtKind::Declare(_)) && expressions(statement).all(is_harmless)
}

/// The variables that a `scanf` reads into, if it stands alone or as `if (scanf("%d", &n) != 1) return 1;`.
fn targets(statement: &Stmt) -> Vec<(Span, VarId)> {
    let call: Option<&Expr> =
        if let StmtKind::Expr(expr) = &statement.kind { Some(expr) } else { checked_read(statement) };
    match call.map(|call| &unconverted(call).kind) {
        Some(ExprKind::Library(Library::Scanf, arguments)) => arguments[1..].iter().filter_map(target).collect(),
        _ => Vec::new(),
    }
}

fn target(argument: &Expr) -> Option<(Span, VarId)> {
    match &argument.kind {
        ExprKind::Address(place) => {
            if let PlaceKind::Variable(id) = place.kind {
                Some((argument.span, id))
            } else {
                None
            }
        }
        _ => None,
    }
}

fn checked_read(statement: &Stmt) -> Option<&Expr> {
    let StmtKind::If { condition, then, otherwise: None } = &statement.kind else { return None };
    let ExprKind::Compare(CompareOp::NotEqual, call, count) = &condition.kind else { return None };
    let returns: bool = matches!(children(then).last().unwrap_or(&&**then).kind, StmtKind::Return(_));
    let is_single: bool = matches!(&call.kind, ExprKind::Library(Library::Scanf, arguments) if arguments.len() == 2);
    (returns && is_single && whole_constant_of(count) == Some(1)).then_some(call)
}

/// Whether `main` ends, and reads nothing more, if this read fails.
fn leaves_on_failure(program: &Program, read: Span) -> bool {
    let reads =
        |expr: &Expr| matches!(expr.kind, ExprKind::Call(..) | ExprKind::Library(Library::Scanf | Library::Fscanf, _));
    let main = program.function_named("main").into_iter().flat_map(|main| &program.function(main).body);
    main.filter(|statement| checked_read(statement).is_some_and(|call| call.span.contains(read)))
        .any(|statement| !children(statement).into_iter().flat_map(substatements).flat_map(expressions).any(reads))
}
