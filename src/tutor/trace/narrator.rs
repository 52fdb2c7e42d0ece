//! What a step does that its memory does not show, in sentences: what each test compared, and what each call returned.

use c::Span;
use c::syntax::BinaryOp;
use c::typed::{Expr, ExprKind, Name, StmtKind, UnaryOp};
use c::types::Type;
use c::walk::{all_statements, expressions, unconverted};
use exec::scene::{Content, Sketcher};
use exec::{Moment, Returned, Tested, Value};
use prove::align::Side;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Step, words};

const MOST_SENTENCES: usize = 8;

pub struct Narrator<'a> {
    side: Side<'a>,
    /// The outermost expression at each span.
    expressions: FxHashMap<Span, &'a Expr>,
    /// The conditions of `if`s and loops, and the values of `switch`es.
    branches: FxHashSet<Span>,
    switches: FxHashSet<Span>,
    /// By the number of its step. A call in a condition comes between its tests.
    outcomes: FxHashMap<u64, Vec<(Span, bool)>>,
}

impl<'a> Narrator<'a> {
    pub fn new(side: Side<'a>) -> Self {
        let (known, branches, switches, outcomes) = Default::default();
        let mut narrator = Self { side, expressions: known, branches, switches, outcomes };
        for statement in all_statements(side.program) {
            expressions(statement).for_each(|expr| _ = narrator.expressions.entry(expr.span).or_insert(expr));
            match &statement.kind {
                StmtKind::If { condition, .. } => narrator.branches.extend([condition.span]),
                StmtKind::Loop(repeated) => narrator.branches.extend(repeated.condition.iter().map(|it| it.span)),
                StmtKind::Switch(switch) => narrator.switches.extend([switch.value.span]),
                _ => {}
            }
        }
        narrator
    }

    /// Gives what happened before this moment to the steps that it belongs to.
    pub fn take_in(&mut self, moment: &Moment, sketcher: &Sketcher, steps: &mut [Step]) {
        self.take_tests(moment, sketcher, steps);
        let (program, Some(step)) = (self.side.program, steps.last_mut()) else { return };
        let gives = |&Returned { function, bits }: &Returned| {
            let function =
                Some(program.function(function)).filter(|it| program.is_own(it.span) && it.returns.is_scalar())?;
            let content: Content =
                bits.map_or(Content::UNSET, |bits| sketcher.operand(moment, &function.returns, bits));
            Some((&function.name, words::value(&step.scene, &content).to_string()))
        };
        let results: Vec<(&Name, String)> = moment.events.returns.iter().filter_map(gives).collect();
        let Some(((name, value), callers)) = results.split_first() else { return };
        step.sentences.push(format!("`{name}` returns {value}."));
        // No statement begins while `return n * f(n - 1)` unwinds, so those calls have no steps of their own.
        let values: Vec<&str> = callers.iter().take(MOST_SENTENCES).map(|caller| &*caller.1).collect();
        let rest: &str = if callers.len() > values.len() { ", and so on" } else { "" };
        step.sentences.extend(match &values[..] {
            [] => None,
            [only] => Some(format!("Then its caller returns {only}.")),
            _ => Some(format!("Then its callers return {}{rest}.", values.join(", "))),
        });
    }

    fn take_tests(&mut self, moment: &Moment, sketcher: &Sketcher, steps: &mut [Step]) {
        for test in &moment.events.tests {
            let last = steps.iter_mut().rfind(|step| step.depth <= test.depth);
            let Some(step) = last.filter(|step| step.depth == test.depth && step.span.contains(test.span)) else {
                continue;
            };
            let sentence: Option<String> = self.sentence(test, step, &|ty, bits| sketcher.operand(moment, ty, bits));
            let is_new =
                |sentence: &String| step.sentences.len() < MOST_SENTENCES && !step.sentences.contains(sentence);
            step.sentences.extend(sentence.filter(is_new));
            let outcomes: &mut Vec<(Span, bool)> = self.outcomes.entry(step.number).or_default();
            outcomes.push((test.span, test.holds));
            let whole: Option<&&Expr> = self.expressions.get(&step.span).filter(|_| self.branches.contains(&step.span));
            let holds = whole.filter(|whole| is_logical(whole)).and_then(|whole| truth(whole, &mut outcomes.iter()));
            step.sentences.extend(holds.map(|holds| format!("So the whole condition is {holds}.")));
        }
    }

    fn sentence(&self, test: &Tested, step: &Step, operand: &dyn Fn(&Type, u64) -> Content) -> Option<String> {
        let expr: &Expr = self.expressions.get(&test.span).filter(|expr| !is_logical(expr))?;
        let code: String = self.side.text_of(test.span).split_whitespace().collect::<Vec<&str>>().join(" ");
        let is_character =
            |expr: &Expr| unconverted(expr).ty == Type::CHAR || self.side.text_of(expr.span).starts_with('\'');
        let show = |expr: &Expr, bits: u64, as_character: bool| match operand(&expr.ty, bits) {
            Content::Plain(Value::Int(code @ 0..128)) if as_character => Value::Char(code as u8).to_string(),
            Content::Plain(Value::Pointer(name)) if name == "(allocated)" => "a new block".into(),
            content => words::value(&step.scene, &content).to_string(),
        };
        let ([first, second], holds): ([u64; 2], bool) = (test.operands, test.holds);
        Some(match &expr.kind {
            _ if self.switches.contains(&test.span) => {
                format!("`{code}` is {}.", show(expr, first, is_character(expr)))
            }
            ExprKind::Compare(_, left, _) if left.ty == Type::LONG_DOUBLE => format!("`{code}` is {holds}."),
            ExprKind::Compare(op, left, right) => {
                let as_character: bool = is_character(left) || is_character(right);
                let (left, right) = (show(left, first, as_character), show(right, second, as_character));
                format!("`{code}` is `{left} {} {right}`: {holds}.", BinaryOp::Compare(*op).symbol())
            }
            _ => format!("`{code}` is {}: {holds}.", show(expr, first, is_character(expr))),
        })
    }
}

fn is_logical(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Unary(UnaryOp::Not, _))
}

/// `None` until the tests so far decide it.
fn truth(condition: &Expr, outcomes: &mut std::slice::Iter<(Span, bool)>) -> Option<bool> {
    Some(match &condition.kind {
        ExprKind::Int(value) => *value != 0,
        ExprKind::Unary(UnaryOp::Not, operand) => !truth(operand, outcomes)?,
        ExprKind::And(left, right) => truth(left, outcomes)? && truth(right, outcomes)?,
        ExprKind::Or(left, right) => truth(left, outcomes)? || truth(right, outcomes)?,
        _ => outcomes.find(|outcome| outcome.0 == condition.span)?.1,
    })
}
