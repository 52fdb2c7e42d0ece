//! What the rules about memory share: a call of `malloc` with the pointer that takes its result, and sizes as code.

use c::Span;
use c::syntax::Expr;
use c::tree::{Counter, Expression, Sort, Tree, precedence, shifted};
use c::typed::CompareOp;
use c::types::Type;
use exec::{FaultKind, Owner};

use super::Attempt;
use super::shapes::{call, plain_assignment};
use crate::format;
use crate::ingredients::push_new;

const MOST_COUNTS: usize = 4;

pub struct Allocation<'a> {
    pub call: &'a Expression,
    pub callee: &'a str,
    /// Its last argument.
    pub size: &'a Expr,
    /// The code of the pointer that takes the block.
    pub pointer: String,
    /// What that pointer points at, and its size.
    pub element: &'a Type,
    pub bytes: u32,
}

impl<'a> Attempt<'a> {
    pub(super) fn allocation(self, it: &'a Expression) -> Option<Allocation<'a>> {
        let tree: &Tree = self.tree;
        let (callee, arguments) = call(&it.node).filter(|call| matches!(call.0, "malloc" | "calloc" | "realloc"))?;
        let (pointer, ty): (String, &Type) = match self.holders(it).next() {
            Some(holder) => {
                let (target, _) = plain_assignment(&holder.node)?;
                (tree.operand(target, precedence::PRIMARY), tree.value_type(target)?)
            }
            None => {
                let declared = tree.variables.iter().find(|variable| variable.declared.span.contains(it.span))?;
                (declared.name.to_string(), &declared.ty)
            }
        };
        let element: &Type = ty.element().filter(|element| **element != Type::Void)?;
        let bytes: u32 = exec::size_of(&tree.program, element).filter(|&bytes| bytes > 0)?;
        Some(Allocation { call: it, callee, size: arguments.last()?, pointer, element, bytes })
    }

    /// The call that made the block which the run's fault is about.
    pub(super) fn faulty_allocation(self) -> Option<Allocation<'a>> {
        let (FaultKind::OutsideObject { owner, .. }
        | FaultKind::BufferTooSmall { owner, part: None, .. }
        | FaultKind::Uninitialised { owner, .. }) = self.fault()?.kind
        else {
            return None;
        };
        let Owner::Heap(Some(site)) = owner else { return None };
        self.tree.expressions.iter().filter(|it| it.span.start == site).find_map(|it| self.allocation(it))
    }

    /// Code for how many elements a block at `place` may need: the bounds of the loops after it, and the parameters.
    pub(super) fn counts(self, place: Span) -> Vec<String> {
        let (tree, mut counts): (&Tree, Vec<String>) = (self.tree, Vec::new());
        let function: Option<&str> = tree.function_at(place);
        for (index, repeated) in tree.statements.iter().enumerate() {
            let is_later: bool = repeated.span.start > place.start && tree.function_at(repeated.span) == function;
            if is_later
                && repeated.is_loop()
                && let Some(Counter { bound: Some((op, bound)), rises: true, .. }) = Counter::of(tree, index)
            {
                let count: String = shifted(tree, &bound, i64::from(op == CompareOp::LessOrEqual));
                push_new(&mut counts, if count.contains(' ') { format!("({count})") } else { count });
            }
        }
        let parameters = tree.in_scope(place.start).filter(|(_, it)| it.is_parameter && it.sort == Sort::Whole);
        parameters.for_each(|(_, parameter)| push_new(&mut counts, parameter.name.to_string()));
        counts.truncate(MOST_COUNTS);
        counts
    }

    /// Whether the run's fault is that it goes past the end of something.
    pub(super) fn is_overrun(self) -> bool {
        self.fault().is_some_and(|fault| fault.kind.name() == "out-of-range")
    }

    /// Where the run uses freed memory: the last `free` that it made, as a statement, and what that was given.
    pub(super) fn last_free(self) -> Option<(usize, &'a Expr)> {
        self.fault().filter(|fault| fault.kind == FaultKind::UseAfterFree && self.trace.is_whole)?;
        let frees = || self.tree.calls(self.tree.whole()).filter(|call| call.1 == "free");
        let mut steps = self.trace.snapshots.iter().rev();
        let (free, _, arguments) = steps.find_map(|step| frees().find(|call| step.span.contains(call.0.span)))?;
        Some((free.statement, arguments.first()?))
    }
}

/// The size of one element, by its type where that has a plain name, and else through the `pointer`.
pub fn size_of_one(tree: &Tree, element: &Type, pointer: &str) -> String {
    format!("sizeof({})", type_name(tree, element).unwrap_or_else(|| format!("*{pointer}")))
}

pub fn type_name(tree: &Tree, ty: &Type) -> Option<String> {
    match ty {
        Type::Struct(id) => {
            let own = Some(tree.program.structure(*id)).filter(|own| own.has_tag && !own.is_union)?;
            Some(if own.name.starts_with("struct ") { own.name.to_string() } else { format!("struct {}", own.name) })
        }
        _ => format::declaration(ty, "").map(|(specifiers, rest)| format!("{specifiers} {rest}").trim_end().into()),
    }
}
