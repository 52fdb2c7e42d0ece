//! Signs that a repair works by a trick: it switches code off, or says something that nobody would write.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Initialiser, StmtKind, UnaryOp};
use c::typed::CompareOp;
use c::types::Type;
use rustc_hash::FxHashSet;

use super::rework::unread;
use super::{Feature, Features};
use crate::evaluator::Idleness;
use crate::format::{Format, literal};
use crate::ingredients::TWIN_PREFIX;
use c::tree::{
    Counter, Expression, Seat, Sort, Statement, Tree, Usage, Variable, has_no_order, is_comparison, is_pure, is_step,
    precedence, precedence_of,
};

/// A program, and what the probes leave idle in it.
type Examined<'a> = (&'a Tree, &'a Idleness);

/// The signs that `repaired` has and `student` has not.
pub fn add_features(features: &mut Features, student: Examined, repaired: Examined, frees_too_much: bool) {
    let mut gained = |feature: Feature, count: fn(&Tree, &Idleness) -> usize| {
        features.count(feature, count(repaired.0, repaired.1).saturating_sub(count(student.0, student.1)));
    };
    gained(Feature::DeadStatement, |tree, idle| dead(tree, idle).min(3));
    gained(Feature::Hollow, |tree, _| pointless(tree) + tree.statements.iter().filter(|it| is_hollow(it)).count());
    gained(Feature::BareBlock, |tree, _| tree.statements.iter().filter(|it| is_bare_block(tree, it)).count());
    gained(Feature::UnusedVariable, |tree, _| unread(tree).len());
    gained(Feature::Habit, |tree, _| unclear(tree) + waiting(tree));
    gained(Feature::TruthAsNumber, |tree, _| tree.expressions.iter().filter(|it| is_counted(tree, it)).count());
    gained(Feature::IdleCast, |tree, _| tree.expressions.iter().filter(|it| is_idle_cast(tree, it)).count());
    gained(Feature::NewLoop, |tree, _| tree.statements.iter().filter(|it| it.is_loop()).count());
    gained(Feature::Runaway, |tree, _| (0..tree.statements.len()).filter(|&it| runs_away(tree, it)).count());
    gained(Feature::Twin, |tree, _| twins(tree));
    let stopped: usize = student.1.repeating.saturating_sub(repaired.1.repeating);
    features.count(Feature::SinglePass, repaired.1.single_passes.saturating_sub(student.1.single_passes).min(stopped));
    let leaks: usize = frees(student.0).saturating_sub(frees(repaired.0));
    features.count(Feature::Leak, if frees_too_much { 0 } else { leaks });
    features.count(Feature::NewJob, new_jobs(student.0, repaired.0) + counters_as_answers(student.0, repaired.0));
    // Quotes around a digit mend a test without rewriting it.
    let bare = |tree: &Tree, test: Span| tree.code(test).replace('\'', "");
    let own: Vec<String> =
        student.1.constant_tests.iter().chain(&student.1.unreached_tests).map(|&test| bare(student.0, test)).collect();
    let new = repaired.1.constant_tests.iter().filter(|&&test| !own.contains(&bare(repaired.0, test)));
    let is_whole = |test: &&Span| {
        repaired.0.statements.iter().filter_map(Statement::condition).any(|it| it.without_parentheses().span == **test)
    };
    let (whole, parts): (Vec<&Span>, Vec<&Span>) = new.partition(is_whole);
    features.flag(Feature::ConstantCondition, !whole.is_empty());
    features.flag(Feature::OneWayTest, !parts.is_empty());
}

fn dead(tree: &Tree, idle: &Idleness) -> usize {
    let is_dead = |it: &&Statement| it.is_simple() && idle.unreached.iter().any(|dead| dead.contains(it.span));
    tree.statements.iter().filter(is_dead).count()
}

fn runs_away(tree: &Tree, statement: usize) -> bool {
    let counter: Option<Counter> = tree.statements[statement].is_loop().then(|| Counter::of(tree, statement)).flatten();
    counter.is_some_and(|counter| match counter.bound {
        Some((CompareOp::Less | CompareOp::LessOrEqual, _)) => !counter.rises,
        Some((CompareOp::Greater | CompareOp::GreaterOrEqual, _)) => counter.rises,
        _ => false,
    })
}

fn twins(tree: &Tree) -> usize {
    let names = tree.variables.iter().map(|it| &it.name).chain(tree.functions.iter().map(|it| &it.name));
    names.filter_map(|name| name.strip_prefix(TWIN_PREFIX)).filter(|name| tree.has_word(name)).count()
}

pub fn is_bare_block(tree: &Tree, statement: &Statement) -> bool {
    statement.is_block()
        && statement.seat == Seat::InBlock
        && tree.source(tree.token_before(statement.span.start)) != ":"
}

/// Whether it is a truth that is used as a number, as in `count += x > 0`.
fn is_counted(tree: &Tree, expression: &Expression) -> bool {
    let inner: &Expr = expression.node.without_parentheses();
    let is_truth: bool = is_comparison(inner) || matches!(inner.kind, ExprKind::Unary(UnaryOp::Not, _));
    is_truth
        && expression.parent.is_some_and(|parent| {
            matches!(
                tree.expressions[parent].node.kind,
                ExprKind::Binary { op: BinaryOp::Arithmetic(_), .. } | ExprKind::Assign { op: Some(_), .. }
            )
        })
}

/// Whether it is a product or a sum in a wide type that is stored in a narrow one.
fn is_idle_cast(tree: &Tree, expression: &Expression) -> bool {
    let ExprKind::Assign { target, value, .. } = &expression.node.kind else { return false };
    let is_widened: bool = tree.words(value.span).any(|word| matches!(word, "long" | "unsigned"));
    let is_reduced: bool = tree.words(value.span).any(|word| matches!(word, "/" | "%" | ">>"));
    is_widened && !is_reduced && tree.type_of(target) == Some(&Type::INT)
}

/// What a variable is used as, beyond holding a value.
#[derive(PartialEq, Eq, Hash)]
enum Job {
    Index,
    /// Of a loop within so many that it counts too.
    Counter(usize),
    Overwritten,
}

/// How many of the student's variables have a job that they had not.
fn new_jobs(student: &Tree, repaired: &Tree) -> usize {
    let own: FxHashSet<(String, Job)> = jobs(student);
    let is_steering = |name: &str| own.iter().any(|it| it.0 == name && it.1 != Job::Overwritten);
    let is_known =
        |name: &str| student.expressions.iter().any(|it| it.variable.is_some() && student.source(it.span) == name);
    let is_new = |job: &(String, Job)| match job.1 {
        Job::Index | Job::Counter(0) => !is_steering(&job.0) && is_known(&job.0) && is_worked_out(student, &job.0),
        Job::Counter(_) | Job::Overwritten => !own.contains(job) && is_known(&job.0),
    };
    jobs(repaired).into_iter().filter(is_new).map(|job| job.0).collect::<FxHashSet<String>>().len()
}

/// How many functions that only said yes or no now return a loop's counter.
fn counters_as_answers(student: &Tree, repaired: &Tree) -> usize {
    let results = |tree: &Tree, name: &str| -> Vec<String> {
        let own = tree.statements.iter().filter(|it| *tree.functions[it.function].name == *name);
        let values =
            own.filter_map(|it| if let StmtKind::Return(value) = &it.node.kind { value.as_ref() } else { None });
        values.map(|value| tree.code(value.span)).collect()
    };
    let jobs: FxHashSet<(String, Job)> = jobs(repaired);
    let has_changed = |name: &&str| {
        let before: Vec<String> = results(student, name);
        before.len() > 1
            && before.iter().all(|result| matches!(&**result, "0" | "1"))
            && results(repaired, name).into_iter().any(|result| jobs.contains(&(result, Job::Counter(0))))
    };
    student.functions.iter().map(|it| &*it.name).filter(has_changed).count()
}

/// Whether it is given an element of an array or the result of a call, and so is no place or count.
fn is_worked_out(tree: &Tree, name: &str) -> bool {
    let is_fetched = |value: &Expr| {
        matches!(value.kind, ExprKind::Index(..) | ExprKind::Call(..)) && !tree.source(value.span).starts_with("strlen")
    };
    tree.expressions.iter().any(|it| match &it.node.kind {
        ExprKind::Assign { target, value, .. } => tree.source(target.span) == name && is_fetched(value),
        _ => false,
    })
}

fn jobs(tree: &Tree) -> FxHashSet<(String, Job)> {
    let counter = |index: usize| Counter::of(tree, index).map(|counter| counter.name.to_string());
    let counters = (0..tree.statements.len()).filter(|&it| tree.statements[it].is_loop()).filter_map(|index| {
        let (name, around) = (counter(index)?, |&inner: &usize| tree.statements[inner].in_loop);
        let outer = std::iter::successors(around(&index), around).filter(|&it| counter(it).as_ref() == Some(&name));
        let depth: usize = outer.count();
        Some((name, Job::Counter(depth)))
    });
    let uses = tree.expressions.iter().filter_map(|it| match &it.node.kind {
        ExprKind::Name(name) if it.usage == Usage::Index => Some((name.to_string(), Job::Index)),
        ExprKind::Assign { target, .. } if matches!(target.kind, ExprKind::Index(..)) => {
            let array: &Variable = &tree.variables[tree.variable_of(target)?];
            (array.sort == Sort::Array).then(|| (array.name.to_string(), Job::Overwritten))
        }
        _ => None,
    });
    counters.chain(uses).collect()
}

fn frees(tree: &Tree) -> usize {
    tree.calls(tree.whole()).filter(|call| call.1 == "free").count()
}

/// How many formats of `scanf` end in white space, so that at a keyboard they wait for more.
fn waiting(tree: &Tree) -> usize {
    let formats = tree.calls(tree.whole()).filter(|call| call.1 == "scanf").filter_map(|call| literal(call.2.first()?));
    formats.filter(|format| format.ends_with(char::is_whitespace)).count()
}

/// How many `&&` stand bare within a `||`, which gcc warns of too.
fn unclear(tree: &Tree) -> usize {
    let is = |it: &Expression, wanted: BinaryOp| matches!(it.node.kind, ExprKind::Binary { op, .. } if op == wanted);
    let ands = tree.expressions.iter().filter(|it| is(it, BinaryOp::And));
    ands.filter(|it| it.parent.is_some_and(|parent| is(&tree.expressions[parent], BinaryOp::Or))).count()
}

/// How many expressions there are that nobody would write.
pub fn pointless(tree: &Tree) -> usize {
    tree.expressions.iter().filter(|expression| is_pointless(tree, expression)).count()
}

fn is_hollow(statement: &Statement) -> bool {
    let is_empty =
        matches!(statement.node.kind, StmtKind::Empty) || (statement.is_block() && statement.children.is_empty());
    is_empty && matches!(statement.seat, Seat::Body | Seat::Else)
}

/// A value that goes nowhere, `x = x`, `x * 1`, `c ? x : x`, `x - y + y`, `2 < 3`, an argument that no conversion takes, `'0'` for what is no character,
/// or order and arithmetic among characters that have none, as in `c > '\n'`.
fn is_pointless(tree: &Tree, expression: &Expression) -> bool {
    let is_same = |left: Span, right: Span| tree.words(left).eq(tree.words(right));
    match &expression.node.kind {
        _ if expression.is_macro => false,
        _ if expression.usage == Usage::Effect
            && is_pure(&expression.node)
            && tree.calls(expression.span).next().is_none() =>
        {
            true
        }
        ExprKind::Call(callee, arguments) if &*callee.name == "fgets" => {
            arguments.get(1).is_some_and(|size| matches!(size.kind, ExprKind::Char(_)))
        }
        ExprKind::Call(callee, arguments) if matches!(&*callee.name, "printf" | "scanf") => {
            let format: Option<Format> = arguments.first().and_then(|it| literal(it)).map(|it| Format::parse(&it));
            format.is_some_and(|it| it.conversions.len() + it.text().matches('*').count() + 1 < arguments.len())
        }
        ExprKind::Char(_) if expression.usage == Usage::Compared => {
            let sides = expression.parent.map(|parent| tree.expressions[parent].node.children()).unwrap_or_default();
            sides.iter().filter_map(|side| tree.variable_of(side)).any(|variable| is_a_count(tree, variable))
                || !tree
                    .words(tree.whole())
                    .any(|word| word.ends_with("char") || word.ends_with("getc") || word == "string")
        }
        ExprKind::Unary(UnaryOp::Negate, size) => {
            matches!(size.kind, ExprKind::SizeOfExpr(_) | ExprKind::SizeOfType(_))
        }
        ExprKind::Conditional(_, then, otherwise) => is_same(then.span, otherwise.span),
        ExprKind::Assign { op: None, target, value, .. } => match &value.kind {
            ExprKind::Assign { value: last, .. } => is_same(target.span, last.span),
            _ => is_same(target.span, value.span),
        },
        ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } => {
            let is_order = !matches!(op, CompareOp::Equal | CompareOp::NotEqual);

            is_same(left.span, right.span)
                || (tree.is_constant(left) && tree.is_constant(right))
                || (is_order && has_no_order(tree, right))
                || (is_order && is_own_letter(tree, left, right))
                || (has_no_order(tree, right) && precedence_of(left) == precedence::SUM)
                || (matches!(right.kind, ExprKind::Char(_)) && matches!(tree.sort_of(left), Sort::Text | Sort::Array))
        }
        ExprKind::Binary { op, left, right, .. } => {
            let sides = [tree.source(left.span), tree.source(right.span)];
            match op.symbol() {
                "*" => sides.contains(&"0") || sides.contains(&"1"),
                "/" | "%" => sides[1] == "1" || is_same(left.span, right.span),
                "+" | "-" => {
                    let terms = signed_terms(left);
                    let cancels = |(is_added, term): &(bool, Span)| {
                        *is_added == (op.symbol() == "-") && is_same(*term, right.span)
                    };
                    sides.contains(&"0") || terms.iter().any(cancels)
                }
                "&&" | "||" => is_same(left.span, right.span),
                _ => false,
            }
        }
        _ => false,
    }
}

/// Whether it is the character of a string at this very index, as in `i < word[i]`.
fn is_own_letter(tree: &Tree, index: &Expr, letter: &Expr) -> bool {
    matches!(&letter.kind, ExprKind::Index(text, at) if tree.sort_of(text) == Sort::Text && tree.code(at.span) == tree.code(index.span))
}

/// Whether a variable is only ever given numbers that are written out, and stepped.
fn is_a_count(tree: &Tree, variable: usize) -> bool {
    let is_number = |value: &Expr| tree.is_constant(value) && !matches!(value.kind, ExprKind::Char(_));
    let writes = tree.expressions.iter().filter(|used| used.variable == Some(variable) && used.usage == Usage::Target);
    let counts = |used: &Expression| match used.parent.map(|parent| &tree.expressions[parent].node.kind) {
        Some(ExprKind::Assign { value, .. }) => is_number(value),
        Some(ExprKind::Unary(op, _)) => is_step(*op),
        _ => false,
    };
    let own: &Variable = &tree.variables[variable];
    let starts_so = |first: &Initialiser| matches!(first, Initialiser::Expr(value) if is_number(value));
    own.ty == Type::INT
        && !own.is_parameter
        && own.declared.initialiser.iter().all(starts_so)
        && writes.into_iter().all(counts)
}

/// The terms of a sum, and whether each is added.
fn signed_terms(sum: &Expr) -> Vec<(bool, Span)> {
    match &sum.kind {
        ExprKind::Binary { op, left, right, .. } if matches!(op.symbol(), "+" | "-") => {
            [signed_terms(left), vec![(op.symbol() == "+", right.span)]].concat()
        }
        _ => vec![(true, sum.span)],
    }
}
