//! How much of the stack a call takes in the build of `gcc -O0`.
//!
//! The exact size is gcc's own business, so there are two bounds. A run overflows when even the least is too much, and
//! is safe when even the most is not. One that falls between is neither right nor wrong.

use c::typed::{Expr, ExprKind, Function, FunctionId, Program, Stmt, StmtKind, VarId};
use c::types::Type;

use super::layout::size_of;

/// The stack that Linux gives a program.
pub const STACK_BYTES: u64 = 8 << 20;
/// What the program's own frames can count on. The rest is for the environment, the start-up code and the library.
pub const USABLE_STACK_BYTES: u64 = STACK_BYTES - (256 << 10);
/// The most that a variable-length array takes beyond its elements.
pub const ARRAY_PADDING: u64 = 32;

/// The return address and the frame pointer.
const LINKAGE: u64 = 16;
/// The five registers that a function must preserve, and the padding after them.
const SAVED_REGISTERS: u64 = 48;
const ALIGNMENT: u64 = 16;
const WORD: u64 = 8;
/// An expression that holds no more values than this at once finds registers for all of them.
const FREE_REGISTERS: u64 = 4;

/// An upper bound on one call's frame, with the arguments that it pushes for its own calls. A variable-length array
/// takes its size and `ARRAY_PADDING` on top of this.
pub fn most_frame_bytes(program: &Program, id: FunctionId) -> u64 {
    let function: &Function = program.function(id);
    let parameters: u64 = function.parameters.iter().map(|&id| slot(program, &program.variable(id).ty)).sum();
    let body: u64 = function.body.iter().map(|statement| most_for(program, statement)).sum();
    let result: u64 = if matches!(function.returns, Type::Struct(_)) { ALIGNMENT } else { 0 };
    LINKAGE + SAVED_REGISTERS + (parameters + body + result).next_multiple_of(ALIGNMENT)
}

/// A lower bound. Blocks that are never open together may share their room.
pub(super) fn least_frame_bytes(program: &Program, function: &Function) -> u64 {
    let parameters: u64 = function.parameters.iter().map(|&id| size_of_variable(program, id)).sum();
    LINKAGE + (parameters + least_for(program, &function.body)).next_multiple_of(ALIGNMENT)
}

fn size_of_variable(program: &Program, id: VarId) -> u64 {
    size_of(program, &program.variable(id).ty).map_or(0, u64::from)
}

fn least_for(program: &Program, statements: &[Stmt]) -> u64 {
    let (mut own, mut inner): (u64, u64) = (0, 0);
    for statement in statements {
        match &statement.kind {
            StmtKind::Declare(declaration) => own += size_of_variable(program, declaration.variable),
            StmtKind::Block(statements) => inner = inner.max(least_for(program, statements)),
            _ => statement
                .for_each_child(&mut |child| inner = inner.max(least_for(program, std::slice::from_ref(child)))),
        }
    }
    own + inner
}

/// Room for a value, with the padding that may come before it.
fn slot(program: &Program, ty: &Type) -> u64 {
    match size_of(program, ty).map(u64::from) {
        // A pointer to it, its bounds and the old top of the stack.
        None => 4 * WORD + ty.element().map_or(0, |element| slot(program, element).min(16 * WORD)),
        Some(size) if size <= WORD => WORD,
        Some(size) => size.next_multiple_of(ALIGNMENT) + WORD,
    }
}

fn most_for(program: &Program, statement: &Stmt) -> u64 {
    let mut bytes: u64 = match &statement.kind {
        StmtKind::Declare(declaration) => slot(program, &program.variable(declaration.variable).ty),
        _ => 0,
    };
    statement.for_each_expression(&mut |expr| _ = spills(program, expr, 0, &mut bytes));
    statement.for_each_child(&mut |child| bytes += most_for(program, child));
    bytes
}

/// Adds the slots for values that may not find a register, while `held` others are waiting. Without optimisation gcc
/// shares no such slot. Returns whether the expression holds a call.
fn spills(program: &Program, expr: &Expr, held: u64, bytes: &mut u64) -> bool {
    let mut count: u64 = 0;
    expr.for_each_operand(&mut |_| count += 1);
    let is_in_turn: bool =
        matches!(expr.kind, ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Comma(..) | ExprKind::Conditional(..));
    let (mut waiting, mut has_call): (u64, bool) = (held, false);
    expr.for_each_operand(&mut |operand| {
        has_call |= spills(program, operand, waiting, bytes);
        waiting += u64::from(!is_in_turn);
    });
    let is_call: bool = matches!(expr.kind, ExprKind::Call(..) | ExprKind::Library(..));
    if has_call && !is_in_turn {
        *bytes += WORD * count;
    }
    if held > FREE_REGISTERS || (is_call && matches!(expr.ty, Type::Float(_))) {
        *bytes += 2 * WORD;
    }
    if matches!(expr.ty, Type::Struct(_)) {
        *bytes += 2 * slot(program, &expr.ty);
    }
    is_call || has_call
}
