//! The limits that a reference states with `assert`.

use c::library::Library;
use c::typed::{
    CompareOp, Declaration, Expr, ExprKind, Initialiser, Place, PlaceKind, Program, Stmt, StmtKind, UnaryOp, VarId,
};
use c::types::Type;
use c::walk::{all_statements, expressions, unconverted};
use c::whole_constant_of;

use crate::report::with_commas;

/// `low <= high`, or `low < high`.
#[derive(Clone, Copy)]
pub struct Inequality<'a> {
    pub low: &'a Expr,
    pub high: &'a Expr,
    pub is_strict: bool,
}

/// The parts of a statement's `assert` that `&&` joins. `None` stands for a part that is no inequality.
pub fn asserted(statement: &Stmt) -> Vec<Option<Inequality<'_>>> {
    let mut parts: Vec<Option<Inequality>> = Vec::new();
    if let StmtKind::Expr(Expr { kind: ExprKind::Library(Library::Assert, arguments), .. }) = &statement.kind {
        arguments.iter().for_each(|condition| split(condition, &mut parts));
    }
    parts
}

fn split<'a>(condition: &'a Expr, parts: &mut Vec<Option<Inequality<'a>>>) {
    match &condition.kind {
        ExprKind::And(left, right) => [left, right].into_iter().for_each(|part| split(part, parts)),
        // That a pointer is not null says nothing of the input.
        ExprKind::Compare(_, left, _) if matches!(left.ty, Type::Pointer(_)) => {}
        _ if matches!(condition.ty, Type::Pointer(_)) => {}
        ExprKind::Compare(op, left, right) if !matches!(op, CompareOp::Equal | CompareOp::NotEqual) => {
            let (low, high) =
                if matches!(op, CompareOp::Less | CompareOp::LessOrEqual) { (left, right) } else { (right, left) };
            parts.push(Some(Inequality { low, high, is_strict: matches!(op, CompareOp::Less | CompareOp::Greater) }));
        }
        _ => parts.push(None),
    }
}

/// What is stated of one value.
struct Range {
    subject: String,
    /// The subject as a student reads it.
    shown: String,
    lowest: Option<End>,
    highest: Option<End>,
}

struct End {
    value: String,
    is_excluded: bool,
}

/// Whether a name of the reference's may be said.
type IsKnown<'a> = &'a dyn Fn(&str) -> bool;

/// The limits in a student's words, such as "n is 1 to 99". They hold no name that is not a word of a `public` text.
pub fn in_words(reference: &Program, public: &[&str]) -> Vec<String> {
    let words = || public.iter().flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && it != '_'));
    let is_known = |name: &str| words().any(|word| word == name);
    let is_written = |statement: &&Stmt| reference.is_own(statement.span) || statement.span.file() > 0;
    let (mut ranges, mut has_others): (Vec<Range>, bool) = (Vec::new(), false);
    for part in all_statements(reference).filter(is_written).flat_map(asserted) {
        has_others |= part.and_then(|inequality| add(reference, inequality, &is_known, &mut ranges)).is_none();
    }
    let mut sentences: Vec<String> = ranges.iter().map(Range::sentence).collect();
    sentences.extend(has_others.then(|| "the input meets the task's other conditions".to_owned()));
    sentences
}

/// A constant limits the other side. Of two values, the lower is limited, unless it is the one that came first.
fn add(program: &Program, inequality: Inequality, is_known: IsKnown, ranges: &mut Vec<Range>) -> Option<()> {
    let Inequality { low, high, is_strict } = inequality;
    let [lower, higher]: [Option<String>; 2] = [low, high].map(|side| subject(program, side, &|_| true));
    let is_closed = |name: &String| ranges.iter().any(|range| range.subject == *name && range.highest.is_some());
    let is_upper: bool = lower.as_ref().is_some_and(|name| higher.is_none() || !is_closed(name));
    let (name, limited, other) = if is_upper { (lower?, low, high) } else { (higher?, high, low) };
    let other_name: Option<String> = subject(program, other, is_known);
    let end: End = match (whole_constant_of(other).filter(|_| matches!(other.ty, Type::Int(_))), other_name) {
        (Some(value), _) => {
            let inward: i128 = i128::from(is_strict) * if is_upper { -1 } else { 1 };
            End { value: whole(value + inward), is_excluded: false }
        }
        (None, Some(value)) if value != name => End { value, is_excluded: is_strict },
        (None, _) => {
            let value: f64 = decimal(other)?;
            End {
                value: if value.fract() == 0.0 { whole(value as i128) } else { value.to_string() },
                is_excluded: is_strict,
            }
        }
    };
    let has_room =
        |range: &Range| range.subject == name && if is_upper { &range.highest } else { &range.lowest }.is_none();
    let at: usize = ranges.iter().position(has_room).unwrap_or_else(|| {
        let shown: String = subject(program, limited, is_known).unwrap_or_else(|| nameless(limited).into());
        ranges.push(Range { subject: name.clone(), shown, lowest: None, highest: None });
        ranges.len() - 1
    });
    *if is_upper { &mut ranges[at].highest } else { &mut ranges[at].lowest } = Some(end);
    Some(())
}

fn whole(value: i128) -> String {
    let sign: &str = if value < 0 { "-" } else { "" };
    if value.abs() < 10_000 { value.to_string() } else { format!("{sign}{}", with_commas(value.unsigned_abs() as u64)) }
}

fn decimal(expr: &Expr) -> Option<f64> {
    match &unconverted(expr).kind {
        ExprKind::Float(value) => {
            Some(if expr.ty == Type::DOUBLE { *value } else { (*value as f32).to_string().parse().ok()? })
        }
        ExprKind::Unary(UnaryOp::Negate, operand) => decimal(operand).map(|value| -value),
        _ => whole_constant_of(unconverted(expr)).map(|value| value as f64),
    }
}

fn nameless(expr: &Expr) -> &'static str {
    match &unconverted(expr).kind {
        ExprKind::Library(..) => "the length of a string",
        ExprKind::Load(place) if matches!(place.kind, PlaceKind::Index(..) | PlaceKind::Deref(_)) => {
            "each element of a list"
        }
        _ => "one of the values",
    }
}

fn subject(program: &Program, expr: &Expr, is_known: IsKnown) -> Option<String> {
    match &unconverted(expr).kind {
        ExprKind::Load(place) | ExprKind::Decay(place) => name_of(program, place, is_known),
        ExprKind::Library(Library::Strlen, arguments) => {
            Some(format!("the length of {}", subject(program, arguments.first()?, is_known)?))
        }
        _ => None,
    }
}

fn name_of(program: &Program, place: &Place, is_known: IsKnown) -> Option<String> {
    let said = |name: &str| is_known(name).then(|| name.to_owned());
    let each = |whole: String| if whole.starts_with("each") { whole } else { format!("each element of {whole}") };
    match &place.kind {
        PlaceKind::Variable(variable) if is_counter(program, *variable) => None,
        PlaceKind::Variable(variable) => said(&program.variable(*variable).name),
        PlaceKind::Index(array, _) => name_of(program, array, is_known).map(each),
        PlaceKind::Deref(Expr { kind: ExprKind::Offset(pointer, _), .. }) => {
            subject(program, pointer, is_known).map(each)
        }
        PlaceKind::Deref(pointer) => subject(program, pointer, is_known),
        PlaceKind::Field(whole, number) => {
            let Type::Struct(id) = whole.ty else { return None };
            let field: String = said(&program.structure(id).fields[*number as usize].name)?;
            Some(format!("the {field} of {}", name_of(program, whole, is_known)?))
        }
        PlaceKind::String(_) | PlaceKind::Temporary(..) => None,
    }
}

/// A variable that the reference counts in holds no part of the input, and its limit says little to a student.
fn is_counter(program: &Program, variable: VarId) -> bool {
    let starts_as_a_constant = |statement: &Stmt| match &statement.kind {
        StmtKind::Declare(Declaration { variable: declared, initialiser: Some(Initialiser::Value(value)) }) => {
            *declared == variable && whole_constant_of(value).is_some()
        }
        _ => false,
    };
    let steps = |expr: &Expr| matches!(&expr.kind, ExprKind::Update { place, .. } if place.kind == PlaceKind::Variable(variable));
    !program.variable(variable).address_taken
        && (program.variable(variable).is_static || all_statements(program).any(starts_as_a_constant))
        && all_statements(program).flat_map(expressions).any(steps)
}

impl Range {
    fn sentence(&self) -> String {
        let side = |end: &End, words: [&str; 2]| format!("{} {}", words[usize::from(end.is_excluded)], end.value);
        let range: String = match (&self.lowest, &self.highest) {
            (Some(lowest), Some(highest)) if !lowest.is_excluded && !highest.is_excluded => {
                format!("{} to {}", lowest.value, highest.value)
            }
            (lowest, highest) => {
                let lowest = lowest.iter().map(|end| side(end, ["at least", "above"]));
                lowest
                    .chain(highest.iter().map(|end| side(end, ["at most", "below"])))
                    .collect::<Vec<_>>()
                    .join(" and ")
            }
        };
        format!("{} is {range}", self.shown)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(body: &str) -> Vec<String> {
        let text = format!(
            "#include <assert.h>\n#include <string.h>\n\
             int main(void) {{ int n = 1, k = 1, a[9], *p = a; double x = 0; char s[9]; int hid = 1, den[2]; {body} }}"
        );
        in_words(&c::compile(&text, None).unwrap().program, &["Read n, k and x.", "a[] s"])
    }

    #[test]
    fn a_name_that_only_the_reference_has_is_not_said() {
        assert_eq!(
            words("assert(0 <= hid && hid <= 30 && den[k] < 5 && n <= hid);"),
            [
                "one of the values is 0 to 30",
                "each element of a list is at most 4",
                "the input meets the task's other conditions"
            ]
        );
    }

    #[test]
    fn limits_are_put_in_a_students_words() {
        assert_eq!(words("assert(0 < n && n < 100); assert(1 <= k && k <= n);"), ["n is 1 to 99", "k is 1 to n"]);
        assert_eq!(words("assert(a[k] >= -1000000 && p != 0);"), ["each element of a is at least -1,000,000"]);
        assert_eq!(words("assert(x > 0 && x <= 2.5);"), ["x is above 0 and at most 2.5"]);
        assert_eq!(
            words("assert(strlen(s) <= 8); assert(n % 2 == 0);"),
            ["the length of s is at most 8", "the input meets the task's other conditions"]
        );
    }
}
