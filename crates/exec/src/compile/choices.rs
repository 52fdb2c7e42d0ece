//! Where gcc has a choice that may change the result, the program is compiled once for each way of making it.

use c::effects::unordered_operands;
use c::library::Library;
use c::typed::{ArithmeticOp, Choice, Expr, ExprKind, PlaceKind, Program, Question};
use c::walk::unconverted;

use super::{Compiler, compile_with};
use crate::code::{Code, Register, Variant};

/// Up to this many choices are made in every combination. Past that, each is turned alone, and then all together.
const MOST_COMBINED: usize = 3;
const MOST_TURNED_ALONE: usize = 8;

/// The program with its choices made in the other ways. Those that turn one choice come first.
pub fn variants(program: &Program) -> Vec<Variant> {
    let choices: &[Choice] = &program.choices;
    let mut turnings: Vec<Vec<Choice>> = if choices.len() <= MOST_COMBINED {
        let subset = |bits: usize| (0..choices.len()).filter(|at| bits >> at & 1 == 1).map(|at| choices[at]).collect();
        (1..1 << choices.len()).map(subset).collect()
    } else {
        choices.iter().take(MOST_TURNED_ALONE).map(|&choice| vec![choice]).chain([choices.to_vec()]).collect()
    };
    turnings.sort_by_key(Vec::len);
    let variant = |turned: Vec<Choice>| {
        let code: Code = compile_with(Compiler { turned: &turned, ..Compiler::new(program) });
        Variant { choice: turned[0], code }
    };
    turnings.into_iter().map(variant).collect()
}

impl Compiler<'_> {
    /// The function of the library that stands in for this call, in this variant.
    pub fn built_in(&self, call: &Expr) -> Option<Library> {
        self.turned.iter().find_map(|choice| match choice.question {
            Question::BuiltIn(function) if choice.span == call.span => Some(function),
            _ => None,
        })
    }

    /// The register that holds an operand which `settle_order` has evaluated.
    pub fn evaluated(&self, operand: &Expr) -> Option<Register> {
        self.evaluated.iter().rfind(|(known, _)| std::ptr::eq(*known, operand)).map(|(_, register)| *register)
    }

    /// If the order of this expression's operands is a choice, evaluates them now, in this variant's order.
    pub fn settle_order(&mut self, expr: &Expr) {
        let choice = Choice { span: expr.span, question: Question::Order };
        if !self.program.choices.contains(&choice) {
            return;
        }
        let mut operands: Vec<&Expr> = unordered_operands(expr);
        if is_usually_backwards(expr) != self.turned.contains(&choice) {
            operands.reverse();
        } else if matches!(expr.kind, ExprKind::Update { .. }) {
            // The place is read before the right side is evaluated, as the left operand of the inner operation.
            operands.pop();
        }
        for operand in operands {
            if self.evaluated(operand).is_none() {
                let (kept, value): (Register, Register) = (self.temporary(), self.value(operand));
                let value: Register = self.kept(value, &operand.ty, operand.span);
                self.move_to(kept, value, operand.span);
                self.evaluated.push((operand, kept));
            }
        }
    }
}

/// It only decides which of the runs a student is shown.
fn is_usually_backwards(expr: &Expr) -> bool {
    let is_variable =
        |it: &Expr| matches!(&it.kind, ExprKind::Load(place) if matches!(place.kind, PlaceKind::Variable(_)));
    match &expr.kind {
        ExprKind::Call(..) | ExprKind::Library(..) | ExprKind::Update { .. } => true,
        ExprKind::Assign(_, value) => !matches!(value.kind, ExprKind::Call(..) | ExprKind::Library(..)),
        // The operation inside an `Update` goes the same way as that does.
        ExprKind::Arithmetic(_, left, _) | ExprKind::Offset(left, _) if unconverted(left).kind == ExprKind::Current => {
            true
        }
        ExprKind::Arithmetic(ArithmeticOp::Add | ArithmeticOp::Multiply, left, _) | ExprKind::Compare(_, left, _) => {
            is_variable(left)
        }
        _ => false,
    }
}
