//! The calls of `cs50.h` that ask for a number until a line holds one. Where their prompts are ignored, nothing shows how
//! often they asked, so all the lines that one takes are a single token.

use c::format::{Item, print};
use c::library::Library;
use c::typed::{Expr, ExprKind, Function, Program};
use c::types::{FloatType, IntType, Type};
use c::walk::{expressions, substatements};
use exec::leading_float;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Int,
    Long,
    Float,
    Double,
}

#[derive(Clone, Copy)]
pub struct Question {
    pub answer: Answer,
    pub has_prompt: bool,
}

impl Answer {
    pub const ALL: [Answer; 4] = [Answer::Int, Answer::Long, Answer::Float, Answer::Double];

    pub fn ty(self) -> Type {
        match self.item() {
            Item::Int(ty) => Type::Int(ty),
            Item::Float(ty) => Type::Float(ty),
            _ => Type::Void,
        }
    }

    pub fn item(self) -> Item {
        match self {
            Answer::Int => Item::Int(IntType::I32),
            Answer::Long => Item::Int(IntType::I64),
            Answer::Float => Item::Float(FloatType::Float),
            Answer::Double => Item::Float(FloatType::Double),
        }
    }

    /// The first line that it accepts, and how many bytes there are up to the end of that.
    pub fn accepted_in(self, text: &[u8]) -> Option<(&[u8], usize)> {
        let mut length: usize = 0;
        text.split_inclusive(|&byte| byte == b'\n').find_map(|whole| {
            length += whole.len();
            let line: &[u8] = whole.split(|byte| b"\r\n".contains(byte)).next()?;
            let fits: bool = match self.item() {
                Item::Int(ty) => (ty.lowest()..ty.highest()).contains(&str::from_utf8(line).ok()?.parse().ok()?),
                _ => {
                    let (taken, value) = leading_float(line, self == Answer::Float);
                    let is_plain: bool = line.iter().all(|byte| b"+-.0123456789".contains(byte));
                    is_plain && taken == line.len() && value.is_some_and(f64::is_finite)
                }
            };
            fits.then_some((line, length))
        })
    }
}

/// What a function such as `get_int` gives to `printf`.
pub fn prompt_of(function: &Function) -> Option<&[Expr]> {
    let mut all = function.body.iter().flat_map(substatements).flat_map(expressions);
    all.find_map(|it| if let ExprKind::Library(Library::Printf, shown) = &it.kind { Some(&shown[..]) } else { None })
}

impl Question {
    /// `None` for any other function, and for one whose prompt could be left in the output when it asks again.
    pub fn of(program: &Program, function: &Function) -> Option<Question> {
        (program.rules.ignore_prompts && c::is_in_runtime(function.span) && function.name.starts_with("get_"))
            .then_some(())?;
        let answer: Answer = Answer::ALL.into_iter().find(|answer| answer.ty() == function.returns)?;
        let format: &[u8] = prompt_of(function).map_or(Some(&[][..]), |shown| program.literal(&shown[0]))?;
        let line: &[u8] = format.strip_suffix(b"\n").unwrap_or(format);
        let is_question: bool =
            !line.contains(&b'\n') && line.trim_ascii_end().last().is_some_and(|it| b":?>".contains(it));
        let mut conversions = print::pieces(format).filter(|it| !matches!(it.1, print::Piece::Text(_)));
        let takes_number = |parameter: &c::typed::VarId| {
            let is_plain = |(_, piece): (_, print::Piece)| {
                matches!(piece, print::Piece::Conversion(it) if it.item() == Some(Item::Int(IntType::I32))
                    && it.width.is_none() && it.precision.is_none())
            };
            program.variable(*parameter).ty == Type::INT && conversions.next().is_some_and(is_plain)
        };
        let is_plain: bool = function.parameters.iter().all(takes_number) && conversions.next().is_none();
        (is_plain && (is_question || format.is_empty())).then_some(Question { answer, has_prompt: is_question })
    }
}
