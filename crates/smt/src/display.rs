//! Terms as a person would write them.

use std::fmt::{Debug, Display, Formatter, Result};

use super::{Namespace, Op, Term};

/// A term that shares its parts can be far longer written out than it is.
const LONGEST: u32 = 600;

fn joined(terms: &[Term], separator: &str) -> String {
    terms.iter().map(Term::to_string).collect::<Vec<_>>().join(separator)
}

fn side(constant: i128, parts: impl Iterator<Item = (Term, i128)>) -> String {
    let part = |(term, factor): (Term, i128)| if factor == 1 { term.to_string() } else { format!("{factor}*{term}") };
    let mut written: Vec<String> = parts.filter(|part| part.1 > 0).map(part).collect();
    if constant > 0 || written.is_empty() {
        written.push(constant.max(0).to_string());
    }
    written.join(" + ")
}

/// What is added, and what is taken away.
fn sides(term: Term) -> (String, String) {
    let linear = term.linear();
    let negated = linear.parts.iter().map(|&(term, factor)| (term, -factor));
    (side(linear.constant, linear.parts.iter().copied()), side(-linear.constant, negated))
}

fn comparison(term: Term, holds: bool) -> Option<String> {
    let (left, right) = match term.op() {
        Op::AtMostZero | Op::IsZero => sides(term.args()[0]),
        Op::RealAtMost | Op::RealEqual => (term.args()[0].to_string(), term.args()[1].to_string()),
        _ => return None,
    };
    let signs = if matches!(term.op(), Op::IsZero | Op::RealEqual) { ["!=", "=="] } else { [">", "<="] };
    Some(format!("{left} {} {right}", signs[usize::from(holds)]))
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let args = self.args();
        match self.op() {
            _ if self.size() > LONGEST => write!(out, "..."),
            Op::Bool(value) => write!(out, "{value}"),
            Op::Int(value) => write!(out, "{value}"),
            Op::Real(value) => write!(out, "{value}"),
            Op::Variable { name, namespace: Namespace::Instructor } => write!(out, "{name}'"),
            Op::Variable { name, .. } => write!(out, "{name}"),
            Op::Not if *args[0].op() == Op::And => {
                write!(out, "({})", joined(&args[0].args().iter().map(|&arg| !arg).collect::<Vec<_>>(), " || "))
            }
            Op::Not => write!(out, "{}", comparison(args[0], false).unwrap_or_else(|| format!("!{}", args[0]))),
            Op::And => write!(out, "({})", joined(args, " && ")),
            Op::Ite => write!(out, "({} ? {} : {})", args[0], args[1], args[2]),
            Op::Sum(..) => match sides(*self) {
                (added, taken) if taken == "0" => write!(out, "({added})"),
                (added, taken) => write!(out, "({added} - {})", taken.replace(" + ", " - ")),
            },
            Op::AtMostZero | Op::IsZero | Op::RealAtMost | Op::RealEqual => {
                write!(out, "{}", comparison(*self, true).unwrap_or_default())
            }
            Op::Product => write!(out, "{}", joined(args, "*")),
            Op::Reciprocal => write!(out, "(1 / {})", args[0]),
            Op::Quotient => write!(out, "({})", joined(args, " / ")),
            Op::Remainder => write!(out, "({})", joined(args, " % ")),
            Op::FloorQuotient(divisor) => write!(out, "floor({} / {divisor})", args[0]),
            Op::RealSum(coefficients) => {
                let parts = args.iter().zip(&coefficients[1..]).map(|(arg, factor)| format!(" + {factor}*{arg}"));
                let written = format!("({}{})", coefficients[0], parts.collect::<String>());
                write!(out, "{}", written.replace("+ -", "- ").replace(" 1*", " ").replacen("(0 + ", "(", 1))
            }
            Op::ToReal => write!(out, "{}", args[0]),
            Op::Floor => write!(out, "floor({})", args[0]),
            Op::Sqrt => write!(out, "sqrt({})", args[0]),
            Op::Apply(function) => write!(out, "{function:?}({})", joined(args, ", ")),
            Op::Select => write!(out, "{}[{}]", args[0], joined(&args[1..], "][")),
            Op::Store => write!(out, "{}{{{}: {}}}", args[0], joined(&args[2..], ", "), args[1]),
            Op::Fill => write!(out, "{{all: {}}}", args[0]),
            Op::Terminator => write!(out, "end({}, {})", args[0], args[2]),
        }
    }
}

impl Debug for Term {
    fn fmt(&self, out: &mut Formatter) -> Result {
        Display::fmt(self, out)
    }
}
