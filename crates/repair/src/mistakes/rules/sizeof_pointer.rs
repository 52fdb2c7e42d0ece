//! `sizeof` is given a pointer, where the size of what it points at is wanted.
//!
//! ```diff
//! -int *squares = malloc(sizeof(squares));
//! +int *squares = malloc(n * sizeof(int));
//!  for (int i = 0; i < n; i++) squares[i] = i * i;
//!  printf("%d\n", squares[n - 1]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("sizeof-pointer", "`sizeof` measures a pointer", Find::Expression(find));

const POINTER_BYTES: u32 = 8;

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let is_pointer: bool = match &it.node.kind {
        ExprKind::SizeOfExpr(inner) => matches!(tree.type_of(inner)?, Type::Pointer(_)),
        ExprKind::SizeOfType(name) => matches!(name.declarator.derived.first()?, Derived::Pointer { .. }),
        _ => false,
    };
    only_if(is_pointer)?;
    let measures: String = format!(
        "{} is the size of an address: {POINTER_BYTES} bytes, however much there is at that address.",
        attempt.code(it.span)
    );
    let Some(block) = attempt.holders(it).find_map(|holder| attempt.allocation(holder)) else {
        let ExprKind::SizeOfExpr(inner) = &it.node.kind else { return None };
        let mut calls = tree.calls(tree.statements[it.statement].span);
        let is_plain: bool =
            named(tree, inner).is_some() && !calls.any(|call| call.1.ends_with("alloc") || call.1 == "qsort");
        let is_count = |holder: &&Expression| arithmetic(&holder.node, ArithmeticOp::Divide).is_some();
        let whole: Span = attempt.holders(it).next().filter(is_count).unwrap_or(it).span;
        let counts = attempt
            .function_of(it)
            .parameters
            .iter()
            .map(|&it| &tree.variables[it])
            .filter(|it| it.sort == Sort::Whole);
        let fixes = counts.map(|count| Edit::Expression(whole, count.name.to_string()));
        return Some(Sign::new(it.span, measures).fixed_by(fixes).likely_if(is_plain));
    };
    only_if(!matches!(block.element, Type::Pointer(_)))?;
    let one: String = size_of_one(tree, block.element, &block.pointer);
    let counts: Vec<String> = if block.size.span == it.span { attempt.counts(it.span) } else { Vec::new() };
    let sizes = [one.clone()].into_iter().chain(counts.iter().map(|count| format!("{count} * {one}")));
    let is_cause: bool =
        attempt.faulty_allocation().is_some_and(|faulty| faulty.call.span == block.call.span) && attempt.is_overrun();
    let text: String = format!("{measures} So this asks for too little room.");
    // A block that is allocated too large does no harm.
    only_if(is_cause || block.bytes > POINTER_BYTES)?;
    Some(
        Sign::new(it.span, text)
            .fixed_by(sizes.map(|size| Edit::Expression(it.span, size)))
            .certain()
            .cause_of_fault_if(is_cause),
    )
}
