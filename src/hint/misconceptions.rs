//! The classic misconceptions of first-year C, recognised in the student's code and its failing run, with or without
//! a repair. Each text says what C does with the code as written, so it is true even where the cause lies elsewhere.

use super::change::PlacedEdit;
use super::kinds::Kind;
use super::words;
use crate::base::Span;
use crate::c::syntax::{BinaryOp, Expr, ExprKind, StmtKind, UnaryOp};
use crate::c::typed::{ArithmeticOp, CompareOp};
use crate::c::types::Type;
use crate::exec::{FaultKind, Outcome};
use crate::repair::tree::{
    Expression, Function, Sort, Tree, Usage, is_comparison, is_step, reads_input, writes_output,
};

/// A program, and its run on a failing input with the reads recorded.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub tree: &'a Tree,
    pub input: &'a [u8],
    pub outcome: &'a Outcome,
}

pub(super) struct Sign {
    /// The code to look at.
    pub span: Span,
    /// A fix that is about this misconception changes something here.
    reach: Span,
    /// Whether it is sure enough to be named without a repair that bears it out.
    pub stands_alone: bool,
    pub kind: Kind,
}

type Rule = fn(Attempt, &Expression) -> Option<Sign>;

/// Those that the run bears out come first.
const RULES: &[Rule] = &[
    read_after_free,
    no_base_case,
    result_thrown_away,
    leftover_newline,
    word_for_line,
    strings_by_address,
    order_as_truth,
    digit_for_character,
    name_in_quotes,
    caret_as_power,
    size_of_a_pointer,
    end_tested_early,
    assignment_as_test,
    chained_comparison,
    step_away_from_the_end,
    hidden_global,
    changed_copy,
];

pub(super) fn signs(attempt: Attempt) -> impl Iterator<Item = Sign> {
    let written = move || attempt.tree.expressions.iter().filter(|expression| !expression.is_macro);
    RULES.iter().flat_map(move |rule| written().filter_map(move |expression| rule(attempt, expression)))
}

impl Sign {
    fn new(span: Span, name: &'static str, title: &'static str, text: String) -> Sign {
        Sign { span, reach: span, stands_alone: true, kind: Kind { name, title, text: words::capitalised(text) } }
    }

    pub fn is_mended_by(&self, group: &[&PlacedEdit]) -> bool {
        group.iter().any(|change| self.reach.start <= change.span.end && change.span.start <= self.reach.end)
    }
}

impl<'a> Attempt<'a> {
    fn code(self, span: Span) -> String {
        words::code(self.tree.source(span)).unwrap_or_else(|| "this".into())
    }

    fn fault_at(self, span: Span) -> Option<FaultKind> {
        self.outcome.fault().filter(|it| span.contains(it.span) || it.span.contains(span)).map(|it| it.kind.clone())
    }

    fn function_of(self, expression: &Expression) -> &'a Function {
        &self.tree.functions[self.tree.statements[expression.statement].function]
    }

    /// The statement that holds an expression, with the one before it.
    fn with_previous(self, expression: &Expression) -> Span {
        let own: Span = self.tree.statements[expression.statement].span;
        let earlier = self.tree.statements.iter().rfind(|it| it.span.end <= own.start && it.is_simple());
        earlier.map_or(own, |previous| previous.span.to(own))
    }
}

fn call(expr: &Expr) -> Option<(&str, &[std::sync::Arc<Expr>])> {
    if let ExprKind::Call(callee, arguments) = &expr.without_parentheses().kind {
        Some((&callee.name, arguments))
    } else {
        None
    }
}

fn comparison(expr: &Expr) -> Option<(CompareOp, &Expr, &Expr)> {
    if let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &expr.kind {
        Some((*op, left, right))
    } else {
        None
    }
}

fn read_after_free(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Member { base, .. } = &it.node.kind else { return None };
    (attempt.fault_at(it.span)? == FaultKind::UseAfterFree).then_some(())?;
    let text = format!(
        "once {} has been freed, nothing in it may be used any more, and that goes for {} too.",
        attempt.code(base.span),
        attempt.code(it.span)
    );
    Some(Sign {
        reach: attempt.with_previous(it),
        ..Sign::new(it.span, "use-after-free", "Memory is used after it is freed", text)
    })
}

fn no_base_case(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (function, fault) = (attempt.function_of(it), attempt.outcome.fault()?);
    let FaultKind::StackOverflow { function: deepest, depth } = fault.kind else { return None };
    (call(&it.node)?.0 == &*function.name && attempt.tree.program.function(deepest).name == function.name)
        .then_some(())?;
    let text = format!(
        "`{}` has called itself {depth} times here. A recursive function needs a case that it answers without another call, and every call must come nearer to it.",
        function.name
    );
    Some(Sign { reach: function.node.span, ..Sign::new(it.span, "no-base-case", "A recursion does not stop", text) })
}

fn result_thrown_away(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let function = attempt.function_of(it);
    (call(&it.node)?.0 == &*function.name && it.usage == Usage::Effect && function.returns != Sort::Void)
        .then_some(())?;
    let text = format!(
        "{} works out a result, and nothing is done with it. An inner call's result does not become the outer call's by itself.",
        attempt.code(it.span)
    );
    let stands_alone: bool =
        attempt.outcome.fault().is_some_and(|fault| matches!(fault.kind, FaultKind::MissingReturn(_)));
    Some(Sign { stands_alone, ..Sign::new(it.span, "result-dropped", "A result is thrown away", text) })
}

fn leftover_newline(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let callee: &str =
        call(&it.node).map(|call| call.0).filter(|callee| matches!(*callee, "fgets" | "gets" | "scanf"))?;
    let is_number =
        |read: &crate::exec::Read| matches!(read.value, crate::exec::Value::Int(_) | crate::exec::Value::Float(_));
    let pair = attempt.outcome.reads.windows(2).find(|pair| {
        let taken: &[u8] = attempt.input.get(pair[1].input.clone()).unwrap_or_default();
        let rest: &[u8] = attempt.input.get(pair[1].input.start..).unwrap_or_default();
        is_number(&pair[0]) && it.span.contains(pair[1].span) && taken.len() <= 1 && rest.len() > 1 && rest[0] == b'\n'
    })?;
    let reader: String = if callee == "scanf" { "`%c`".into() } else { format!("`{callee}`") };
    let text = format!(
        "reading a number leaves the newline after it in the input. {reader} then takes that newline, and not what is on the next line."
    );
    let reach: Span = attempt.with_previous(it).to(pair[0].span);
    Some(Sign { reach, ..Sign::new(it.span, "leftover-newline", "The end of a line is still waiting", text) })
}

fn word_for_line(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let is_cut = |read: &&crate::exec::Read| {
        matches!(read.value, crate::exec::Value::Text(_))
            && it.span.contains(read.span)
            && attempt.input.get(read.input.end) == Some(&b' ')
    };
    let format: &str = attempt.tree.source(call(&it.node).filter(|call| call.0 == "scanf")?.1.first()?.span);
    (attempt.outcome.reads.last().filter(is_cut).is_some() && attempt.outcome.unread_input && format.contains('s'))
        .then_some(())?;
    let text = "`%s` reads one word: it stops at the first space, so the rest of the line is never read.".into();
    Some(Sign::new(it.span, "word-for-line", "Only one word is read", text))
}

fn strings_by_address(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (_, left, right) = comparison(&it.node)?;
    let is_array = |side: &Expr| !matches!(attempt.tree.type_of(side), Some(Type::Pointer(_)));
    ([left, right].iter().all(|side| attempt.tree.sort_of(side) == Sort::Text)
        && [left, right].into_iter().any(is_array))
    .then_some(())?;
    let text =
        format!("{} compares where two strings are kept in memory, not the characters in them.", attempt.code(it.span));
    let stands_alone: bool = [left, right].into_iter().all(is_array) || matches!(right.kind, ExprKind::String(_));
    Some(Sign { stands_alone, ..Sign::new(it.span, "string-comparison", "Strings are compared by address", text) })
}

fn order_as_truth(_: Attempt, it: &Expression) -> Option<Sign> {
    let with_one = comparison(&it.node).filter(|(op, _, right)| {
        matches!(op, CompareOp::Equal | CompareOp::NotEqual) && !matches!(right.kind, ExprKind::Int(0, _))
    });
    let tested: &Expr = with_one.map(|it| it.1).or((it.usage == Usage::Condition).then_some(&it.node))?;
    let callee: &str =
        call(tested).map(|call| call.0).filter(|callee| matches!(*callee, "strcmp" | "strncmp" | "strcasecmp"))?;
    let text = format!(
        "`{callee}` does not answer yes or no. It gives 0 for equal strings, and otherwise some negative or positive number, by which string comes first."
    );
    Some(Sign {
        stands_alone: with_one.is_some(),
        ..Sign::new(it.span, "strcmp-result", "The result of a comparison is misread", text)
    })
}

fn digit_for_character(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (op, left, right)) = (attempt.tree, comparison(&it.node)?);
    let ExprKind::Int(digit @ 0..=9, _) = right.kind else { return None };
    let variable = &tree.variables[tree.variable_of(left)?];
    let is_read: bool = super::trace::is_read_by_character(tree.words(tree.whole()), &variable.name);
    (is_read || tree.type_of(left) == Some(&Type::CHAR)).then_some(())?;
    let text = format!(
        "{} holds a character, and {} compares it with the number {digit}. A digit that is typed is a character too, and its code is not the number that it shows.",
        attempt.code(left.span),
        attempt.code(it.span)
    );
    let stands_alone: bool = digit > 0 || is_read && op == CompareOp::Equal;
    Some(Sign {
        reach: right.span,
        stands_alone,
        ..Sign::new(it.span, "digit-character", "A digit is not its number", text)
    })
}

fn name_in_quotes(attempt: Attempt, it: &Expression) -> Option<Sign> {
    matches!(it.node.kind, ExprKind::String(_) | ExprKind::Char(_)).then_some(())?;
    let name: &str = attempt.tree.source(it.span).trim_matches(['"', '\'']).trim_end_matches("\\n").trim();
    attempt.tree.resolve(name, it.span.start)?;
    call(&attempt.tree.expressions[it.parent?].node).filter(|call| writes_output(call.0))?;
    let text = format!(
        "in quotes, `{name}` is only text. It is printed as it is spelt, and not as the value of your variable."
    );
    Some(Sign {
        stands_alone: name.len() > 1,
        ..Sign::new(it.span, "quoted-variable", "A variable is in quotes", text)
    })
}

fn caret_as_power(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::BitXor), right, .. } = &it.node.kind else {
        return None;
    };
    let text = format!("in C, `^` is not a power: {} combines the bits of its two sides.", attempt.code(it.span));
    let stands_alone: bool = attempt.tree.words(right.span).next().is_some_and(|first| matches!(first, "2" | "3"));
    Some(Sign { stands_alone, ..Sign::new(it.span, "caret-power", "`^` is not a power", text) })
}

fn size_of_a_pointer(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::SizeOfExpr(inner) = &it.node.kind else { return None };
    let ExprKind::Name(name) = &inner.without_parentheses().kind else { return None };
    matches!(attempt.tree.type_of(inner)?, Type::Pointer(_)).then_some(())?;
    let text =
        format!("`{name}` is only an address here, so {} is 8, however much it points to.", attempt.code(it.span));
    Some(Sign::new(it.span, "sizeof-pointer", "`sizeof` measures a pointer", text))
}

fn end_tested_early(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let around = &attempt.tree.statements[it.statement];
    (call(&it.node)?.0 == "feof" && matches!(around.node.kind, StmtKind::While { .. })).then_some(())?;
    let text = "`feof` does not look ahead. It turns true only after a read has failed, so this loop goes round once more with nothing read.".into();
    Some(Sign {
        reach: around.span,
        ..Sign::new(it.span, "feof-loop", "The end of the file is tested too early", text)
    })
}

fn assignment_as_test(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Assign { op: None, target, value, .. } = &it.node.kind else { return None };
    (it.usage == Usage::Condition && !attempt.tree.calls(value.span).any(|call| reads_input(call.1))).then_some(())?;
    let text = format!(
        "{} does not compare two values. It stores one in {}, and then counts as true unless that is 0.",
        attempt.code(it.span),
        attempt.code(target.span)
    );
    let stands_alone: bool = attempt.tree.is_constant(value);
    Some(Sign { stands_alone, ..Sign::new(it.span, "assignment-in-condition", "A condition changes a variable", text) })
}

fn chained_comparison(attempt: Attempt, it: &Expression) -> Option<Sign> {
    comparison(&it.node).filter(|(_, left, _)| is_comparison(left))?;
    let text = format!(
        "{} does not mean what it does in mathematics. C makes one comparison first, and then compares its result, 0 or 1, with the remaining value.",
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, "chained-comparison", "Comparisons cannot be chained", text))
}

fn step_away_from_the_end(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let StmtKind::For { condition: Some(test), step: Some(step), .. } =
        &attempt.tree.statements[it.statement].node.kind
    else {
        return None;
    };
    let (ExprKind::Unary(op, counter), (order, tested, _)) = (&step.kind, comparison(test)?) else { return None };
    let is_same: bool = attempt.tree.source(counter.span) == attempt.tree.source(tested.span);
    let wrong_way: &str = match order {
        CompareOp::Less | CompareOp::LessOrEqual => "--",
        CompareOp::Greater | CompareOp::GreaterOrEqual => "++",
        _ => return None,
    };
    (it.span == step.span && is_same && is_step(*op) && op.symbol() == wrong_way).then_some(())?;
    let text = format!(
        "{} takes the counter away from the point at which {} would turn false.",
        attempt.code(step.span),
        attempt.code(test.span)
    );
    Some(Sign::new(test.span.to(step.span), "loop-direction", "A loop runs the wrong way", text))
}

fn hidden_global(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, local) = (attempt.tree, &attempt.tree.variables[it.variable?]);
    let declaration: Span = tree.statements[local.statement?].span;
    let global: usize =
        tree.resolve(&local.name, declaration.start).filter(|&it| tree.variables[it].function.is_none())?;
    let uses = || tree.expressions.iter().filter(|used| used.variable == Some(global));
    (it.usage == Usage::Target && uses().next().is_some()).then_some(())?;
    let text = format!(
        "this declares a second `{0}`, which hides the global one. What is stored in it never reaches the `{0}` that your other functions see.",
        local.name
    );
    let stands_alone: bool =
        uses().all(|used| used.usage != Usage::Target) && tree.variables[global].declared.initialiser.is_none();
    Some(Sign { stands_alone, ..Sign::new(declaration, "hidden-global", "A local variable hides a global one", text) })
}

fn changed_copy(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, parameter) = (attempt.tree, &attempt.tree.variables[it.variable?]);
    let is_stored: bool = it.usage == Usage::Target
        && !matches!(tree.expressions[it.parent?].node.kind, ExprKind::Unary(UnaryOp::Address, _));
    let statement = &tree.statements[it.statement];
    let is_read_later: bool =
        tree.expressions.iter().any(|used| used.variable == it.variable && used.span.start >= statement.span.end);
    let is_lost: bool =
        statement.in_loop.is_none() && matches!(statement.node.kind, StmtKind::Expr(_)) && !is_read_later;
    (parameter.is_parameter && is_stored && is_lost).then_some(())?;
    let text = format!(
        "`{}` is this function's own copy of what it was given. Changing it does nothing to the caller's variable.",
        parameter.name
    );
    let (reach, stands_alone) = (statement.span, attempt.function_of(it).returns == Sort::Void);
    Some(Sign { reach, stands_alone, ..Sign::new(statement.span, "changed-parameter", "Only a copy is changed", text) })
}
