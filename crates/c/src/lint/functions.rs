//! What only a whole function shows: a missing `return`, and variables that are not set, not used or soon gone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Span;
use crate::check::reach::runs_off_its_end;
use crate::problem::Problem;
use crate::syntax::ExprKind as Written;
use crate::tree::{Expression, Tree, Usage, Variable};
use crate::typed::{Expr, ExprKind, Function, Program, REPLACED_MAIN, Stmt, StmtKind, VarId};
use crate::types::Type;
use crate::walk::{all_statements, expressions, place_of, root, subexpressions, substatements, unconverted};

pub(super) fn slips(tree: &Tree) -> Vec<Problem> {
    let program: &Program = &tree.program;
    let of = |function: &Function| {
        let statements: Vec<&Stmt> = function.body.iter().flat_map(substatements).collect();
        let escapes = statements.iter().filter_map(|statement| returned_local(program, statement));
        [unset_reads(program, &statements), escapes.chain(missing_return(function)).collect()].concat()
    };
    program.functions.iter().filter(|function| program.is_own(function.span)).flat_map(of).collect()
}

fn missing_return(function: &Function) -> Option<Problem> {
    let needs_one: bool = function.returns != Type::Void && !["main", REPLACED_MAIN].contains(&&*function.name);
    (needs_one && runs_off_its_end(function)).then(|| {
        let brace = Span { start: function.span.end.saturating_sub(1), ..function.span };
        Problem::warning(brace, format!("`{}` has a way to its end with no `return`", function.name))
            .advise("every way through it must return a value")
    })
}

fn returned_local(program: &Program, statement: &Stmt) -> Option<Problem> {
    let StmtKind::Return(Some(value @ Expr { ty: Type::Pointer(_), .. })) = &statement.kind else { return None };
    let (ExprKind::Address(place) | ExprKind::Decay(place)) = &unconverted(value).kind else { return None };
    let local = Some(program.variable(root(place)?.0)).filter(|it| !it.is_static && !it.name.is_empty())?;
    let message: String = format!("`{}` is gone once the function returns, so its address is of no use", local.name);
    Some(Problem::warning(value.span, message).advise("let the caller pass the room in, or ask `malloc` for it"))
}

fn variable_in(expr: &Expr) -> Option<VarId> {
    Some(root(place_of(expr)?)?.0)
}

fn is_read(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Load(_) | ExprKind::Update { .. })
}

/// The first read of each variable that nothing can have set: no assignment or `&` stands before it, or in a loop around it.
fn unset_reads(program: &Program, statements: &[&Stmt]) -> Vec<Problem> {
    if statements.iter().any(|statement| matches!(statement.kind, StmtKind::Goto(_))) {
        return Vec::new();
    }
    let loops: Vec<Span> =
        statements.iter().filter(|it| matches!(it.kind, StmtKind::Loop(_))).map(|it| it.span).collect();
    let mut uses: FxHashMap<VarId, Vec<&Expr>> = FxHashMap::default();
    for expr in statements.iter().copied().flat_map(expressions) {
        variable_in(expr).into_iter().for_each(|id| uses.entry(id).or_default().push(expr));
    }
    let first_read = |statement: &&Stmt| {
        let StmtKind::Declare(declaration) = &statement.kind else { return None };
        let (id, variable) = (declaration.variable, program.variable(declaration.variable));
        let is_plain: bool = variable.ty.is_scalar() && !variable.is_static;
        let uses: &[&Expr] = uses.get(&id).filter(|_| is_plain && declaration.initialiser.is_none())?;
        let read: Span = uses.iter().filter(|it| is_read(it)).map(|it| it.span).min()?;
        let around: Option<&Span> = loops.iter().find(|span| span.contains(read) && !span.contains(variable.span));
        let sets_it = |expr: &&Expr| {
            let reads_it = |value: &Expr| subexpressions(value).any(|it| is_read(it) && variable_in(it) == Some(id));
            let may_set: bool = match &expr.kind {
                ExprKind::Assign(_, value) => !reads_it(value),
                kind => matches!(kind, ExprKind::Address(_)),
            };
            may_set && expr.span.start < around.map_or(read.start, |span| span.end)
        };
        (!uses.iter().any(sets_it)).then(|| {
            Problem::warning(read, format!("`{}` is used before it has a value", variable.name))
                .advise("give it one where it is declared, or before this line")
        })
    };
    statements.iter().filter_map(first_read).collect()
}

pub(super) fn unused_variables(tree: &Tree) -> Vec<Problem> {
    let program: &Program = &tree.program;
    let is_assigned = |name: &Expression| {
        let parent: Option<&Written> = name.parent.map(|parent| &tree.expressions[parent].node.kind);
        name.usage == Usage::Target && matches!(parent, Some(Written::Assign { op: None, .. }))
    };
    // A use in `sizeof` leaves no trace in the typed tree, and one in a macro none in the text.
    let named = || tree.expressions.iter().filter_map(|it| Some((tree.variables[it.variable?].id, is_assigned(it))));
    let typed = all_statements(program).flat_map(expressions).filter(|it| !matches!(it.kind, ExprKind::Assign(..)));
    let read: FxHashSet<VarId> =
        named().filter(|it| !it.1).map(|it| it.0).chain(typed.filter_map(variable_in)).collect();
    let assigned: FxHashSet<VarId> = named().map(|it| it.0).collect();
    let locals = tree.variables.iter().filter(|it| it.function.is_some() && !it.is_parameter);
    let warning = |it: &Variable| {
        let what: &str =
            if assigned.contains(&it.id) { "is given a value that is never used" } else { "is never used" };
        Problem::warning(program.variable(it.id).span, format!("`{}` {what}", it.name))
            .advise("remove it, unless you meant to use it")
    };
    locals.filter(|it| !read.contains(&it.id)).map(warning).collect()
}
