//! The run goes past the end of a block from `malloc`, whose size leaves out the count, the size of an element, or the
//! end of a string.
//!
//! ```diff
//! -int *squares = malloc(sizeof(int));
//! +int *squares = malloc(n * sizeof(int));
//!  for (int i = 0; i < n; i++) squares[i] = i * i;
//!  printf("%d\n", squares[n - 1]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("allocation-size", "A block is too small", Find::Run(find)).apart();

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, block): (&Tree, Allocation) = (attempt.tree, attempt.faulty_allocation()?);
    let size: Option<u32> = match attempt.fault()?.kind {
        FaultKind::OutsideObject { size, offset: 0.., .. } => Some(size),
        FaultKind::BufferTooSmall { .. } => None,
        _ => return None,
    };
    let (one, written) =
        (size_of_one(tree, block.element, &block.pointer), tree.operand(block.size, precedence::PRODUCT));
    let has_size: bool = block.bytes == 1 || tree.words(block.call.span).any(|word| word == "sizeof");
    let mut sizes: Vec<String> = Vec::from_iter((!has_size).then(|| format!("{written} * {one}")));
    sizes.extend(tree.calls(block.size.span).any(|call| call.1 == "strlen").then(|| format!("{written} + 1")));
    sizes.push(one.clone());
    sizes.extend(attempt.counts(block.call.span).iter().map(|count| format!("{count} * {one}")));

    let element: String = type_name(tree, block.element).map_or("element".into(), |name| format!("`{name}`"));
    let room: String = match size {
        Some(size) if size < block.bytes => format!("{size} bytes, and one {element} takes {}", block.bytes),
        Some(size) => format!("room for only {} {element}", size / block.bytes),
        None => "less room than the text needs, with the `\\0` that ends it".into(),
    };
    let text: String = format!(
        "on the failing input, this `{}` asks for {room}.{}",
        block.callee,
        attempt
            .fault_line()
            .map_or(String::new(), |line| format!(" Line {line} then goes past the end of that memory."))
    );
    let is_counted = |part: &Expression| {
        part.variable.is_some() && !attempt.holders(part).any(|it| matches!(it.node.kind, ExprKind::SizeOfExpr(_)))
    };
    // With a count in it, the size may be right, and the index wrong.
    let is_fixed: bool = block.callee == "malloc"
        && tree.words(block.size.span).next() == Some("sizeof")
        && !tree.within(block.size.span).any(is_counted);
    let is_sure: bool = !has_size && size.is_some_and(|size| size % block.bytes != 0)
        || is_fixed && size.is_some_and(|size| size <= 8.max(block.bytes));
    // `calloc` has a place of its own for the count.
    let fixes: Vec<Edit> = match block.call.node.children()[..] {
        [count, size] if block.callee == "calloc" && tree.words(size.span).next() == Some("sizeof") => {
            let counts = attempt.counts(block.call.span).into_iter().map(|it| Edit::Expression(count.span, it));
            counts.chain([Edit::Expression(size.span, one)]).collect()
        }
        _ => sizes.into_iter().map(|size| Edit::Expression(block.size.span, size)).collect(),
    };
    Some(Sign::new(block.call.span, text).fixed_by(fixes).telling_of_the_run().plausible().cause_of_fault_if(is_sure))
}
