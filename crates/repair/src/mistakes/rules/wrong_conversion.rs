//! A conversion in a format is for another type than its argument has.
//!
//! ```diff
//!  double half = n / 2.0;
//! -printf("%d\n", half);
//! +printf("%f\n", half);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("wrong-conversion", "A conversion does not fit its value", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    let FaultKind::FormatMismatch { conversion, given, reading, .. } = &fault.kind else { return None };
    let (_, arguments) = call(&it.node)?;
    let first: usize = arguments.iter().position(|argument| format::literal(argument).is_some())?;
    let place: usize = arguments[first + 1..].iter().position(|argument| argument.span.contains(fault.span))?;
    let written: Format = Format::parse(&format::literal(&arguments[first])?);
    only_if(**written.conversions.get(place)? == **conversion)?;
    let ty: &Type = Some(if *reading { given.element()? } else { given }).filter(|ty| Sort::of(ty).is_number())?;
    let mut fitted: Format = written.with_conversion(place, &format::fitted(conversion, ty, *reading));
    if *reading {
        // Letters and digits straight after it were meant as a part of it.
        fitted.literals[place + 1] = written.literals[place + 1].trim_start_matches(char::is_alphanumeric).into();
    }
    let text: String = format!(
        "`{conversion}` is not for the type of {}, which is `{}`. A format converts nothing: each conversion must fit the type that it is given.",
        attempt.code(fault.span),
        type_name(tree, given)?
    );
    let fix = Edit::Leaf(arguments[first].span, format::quoted(&fitted.text()));
    Some(Sign::new(it.span, text).fixed_by([fix]).shown_as(FixStanding::Guess).without_reach().cause_of_fault())
}
