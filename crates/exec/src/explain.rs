//! Faults and limits in a beginner's words. A message says what happened, and never how to mend it.

use c::typed::{ArithmeticOp, Program, Question, VarId};
use c::types::{IntType, Type};
use serde::{Deserialize, Serialize};

use super::layout::innermost;
use super::naming;
use super::{Blame, Fault, FaultKind, Owner, Part, Value};
use c::format::Item;

/// Undefined behaviour or an endless loop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FaultSummary {
    /// Such as `uninitialised` or `endless-loop`.
    pub kind: String,
    pub line: u32,
    /// In a beginner's words, with the values.
    pub message: String,
}

/// Longer code is not quoted.
const LONGEST_QUOTE: usize = 48;
const UNQUOTED: &str = "this code";

impl Fault {
    pub fn summary(&self, program: &Program, text: &str) -> FaultSummary {
        // A fault in a generated driver lies past the end of the text.
        let before = text.trim_end().bytes().take(self.span.start as usize);
        let line = before.filter(|&byte| byte == b'\n').count() as u32 + 1;
        FaultSummary { kind: self.kind.name().into(), line, message: self.message(program, text) }
    }

    /// In a beginner's words, with the values. `text` is the program's source.
    pub fn message(&self, program: &Program, text: &str) -> String {
        let source = text.get(self.span.range()).filter(|code| !code.is_empty());
        let source = source.filter(|code| code.len() <= LONGEST_QUOTE && !code.contains('\n'));
        let code: String = match self.blame {
            Blame::After(_) => "the assignment's code, after this line,".into(),
            _ => source.map_or(UNQUOTED.into(), |code| format!("`{code}`")),
        };
        let mut message: String = match (&self.kind, self.blame) {
            (FaultKind::EndlessLoop { .. }, Blame::Inside(_) | Blame::After(_)) => {
                format!("{code} goes round a loop that never ends.")
            }
            (FaultKind::AssertFailed, Blame::Inside(_) | Blame::After(_)) => format!("{code} fails one of its checks."),
            (FaultKind::Leak { blocks }, Blame::After(_)) => format!(
                "when the program ends, {} that the assignment's code allocated and handed to yours {} still not freed.",
                counted(*blocks as u64, "block"),
                if *blocks == 1 { "is" } else { "are" }
            ),
            _ if self.follows_null(program) => {
                format!("{code} follows a pointer that is `NULL`, and so points at nothing.")
            }
            (kind, _) => Words { program, code }.of(kind),
        };
        if let Some(first) = message.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        message
    }
}

struct Words<'a> {
    program: &'a Program,
    /// The code at fault, quoted.
    code: String,
}

impl Words<'_> {
    fn of(&self, kind: &FaultKind) -> String {
        let code = &self.code;
        let name = |owner: &Owner| naming::owner(self.program, *owner);
        match kind {
            FaultKind::Uninitialised { owner, offset } => self.uninitialised(*owner, *offset),
            FaultKind::MissingReturn(function) => {
                format!(
                    "`{}` ended without returning a value, but its result is used.",
                    self.program.function(*function).name
                )
            }
            FaultKind::Unterminated { owner, length: 0 } => {
                format!("{} is used as a string before anything has been stored in it.", name(owner))
            }
            FaultKind::Unterminated { owner, length } => format!(
                "{} is used as a string, but no '\\0' follows its {}, so nothing marks where it ends.",
                name(owner),
                counted(u64::from(*length), "character")
            ),
            FaultKind::IndexOutOfRange { index, length } => self.out_of_range(*index, *length, &self.indexed()),
            FaultKind::OutsideObject { owner, offset, bytes, size } => self.outside(*owner, *offset, *bytes, *size),
            FaultKind::BufferTooSmall { owner, needed, room, part } => {
                let part: &str = part.map_or("", |part| if part == Part::Field { "a field of " } else { "a row of " });
                format!(
                    "{} must be stored in {part}{}, which has room for {room}.",
                    counted(*needed, "byte"),
                    name(owner)
                )
            }
            FaultKind::Overlap => {
                format!("{code} copies between places that overlap, so it may overwrite what it reads.")
            }
            FaultKind::OpenChoice(Question::Order) => {
                format!(
                    "C leaves open the order in which the parts of {code} are evaluated, and the result depends on it."
                )
            }
            FaultKind::OpenChoice(Question::BuiltIn(_)) => {
                format!(
                    "For {code}, the compiler may use the library's function of that name, and the result depends on it."
                )
            }
            FaultKind::DivisionByZero { dividend } => format!("{code} divides {dividend} by zero."),
            FaultKind::Overflow { op, left, right, ty } => self.overflow(*op, *left, *right, *ty),
            FaultKind::BadShift { value, count, ty } => self.bad_shift(*value, *count, *ty),
            FaultKind::BadLength(length) => format!("An array is declared with length {length}; it needs at least 1."),
            FaultKind::NullPointer | FaultKind::WildPointer { .. } => {
                format!("{code} follows a pointer that does not point at any variable or array.")
            }
            FaultKind::WriteToConstant(Owner::Literal(_)) => {
                format!("{code} changes a string in double quotes, which is read-only.")
            }
            FaultKind::WriteToConstant(owner) => {
                format!("{code} changes {}, which is `const` and read-only.", name(owner))
            }
            FaultKind::FreedPromptedString => {
                format!("{code} frees a string from `get_string`, which the library frees again when the program ends.")
            }
            FaultKind::UseAfterFree => format!("{code} uses memory that has already been freed."),
            FaultKind::UseAfterReturn => {
                format!("{code} uses a local variable of a function that has already returned.")
            }
            FaultKind::UseAfterBlock(owner) => {
                format!("{code} uses {} after the block that declares it has ended.", name(owner))
            }
            FaultKind::BadFree => {
                format!("{code} frees memory that is already free, or that did not come from `malloc`.")
            }
            FaultKind::MissingAmpersand => {
                format!("`scanf` needs an address at which to store what it reads, but {code} is a plain value.")
            }
            FaultKind::FormatMismatch { conversion, wanted, given, reading } => {
                self.mismatch(conversion, *wanted, given, *reading)
            }
            FaultKind::MissingArgument { conversion } => {
                format!("The format has `{conversion}`, but no argument is left for it.")
            }
            FaultKind::StackOverflow { function, depth } => {
                stack_overflow(&self.program.function(*function).name, *depth)
            }
            FaultKind::EndlessLoop { input_ended: true, .. } => {
                "This loop never ends: the input has run out, and it keeps trying to read more.".into()
            }
            FaultKind::EndlessLoop { locals, .. } => self.endless(locals),
            FaultKind::Leak { blocks: 1 } => format!("The memory that {code} allocates is never freed."),
            FaultKind::Leak { blocks } => {
                format!("Memory that {code} allocates is never freed: {blocks} blocks are left at the end.")
            }
            FaultKind::NoArgumentLeft => format!("{code} takes another argument, but the call gave no more."),
            FaultKind::ClosedFile => format!("{code} uses a file that has already been closed."),
            FaultKind::BadJump => format!("{code} jumps to a place that no running call has marked with `setjmp`."),
            FaultKind::AssertFailed => format!("{code} fails."),
            FaultKind::Aborted => "The program calls `abort`.".into(),
        }
    }

    fn uninitialised(&self, owner: Owner, offset: u32) -> String {
        let name = match owner {
            Owner::Variable(variable) => format!("`{}`", naming::part(self.program, variable, u64::from(offset), None)),
            _ => format!("part of {}", naming::owner(self.program, owner)),
        };
        if name == self.code || self.code == UNQUOTED {
            format!("{name} was never given a starting value, so what is used here is junk.")
        } else {
            format!("{name} was never given a starting value, so {} depends on junk.", self.code)
        }
    }

    fn endless(&self, locals: &[(VarId, u64)]) -> String {
        if self.code == UNQUOTED {
            return "This loop never ends: nothing in it changes that could make it stop.".into();
        }
        let mut values: Vec<String> = Vec::new();
        for word in self.code.split(|letter: char| !letter.is_alphanumeric() && letter != '_') {
            let named =
                locals.iter().map(|&(id, bits)| (self.program.variable(id), bits)).find(|(it, _)| &*it.name == word);
            let value = named.map(|(variable, bits)| format!("{word} = {}", Value::of_number(&variable.ty, bits)));
            values.extend(value.filter(|value| !values.contains(value)));
        }
        let with = if values.is_empty() { String::new() } else { format!(" with {}", values.join(" and ")) };
        format!("This loop never ends: it keeps coming back to {}{with}, and never gets any further.", self.code)
    }

    /// The array in code such as `a[i]`.
    fn indexed(&self) -> String {
        let code = self.code.trim_start_matches(['`', '&']);
        match code.split_once('[') {
            Some((name, _)) if code.contains("][") => format!("that dimension of `{}`", name.trim()),
            Some((name, _)) => format!("`{}`", name.trim()),
            None => "the array".into(),
        }
    }

    fn out_of_range(&self, index: i64, length: u64, array: &str) -> String {
        let range = if length > 1 { format!(", numbered 0 to {}", length - 1) } else { String::new() };
        format!("{} uses index {index}, but {array} has {}{range}.", self.code, counted(length, "element"))
    }

    fn outside(&self, owner: Owner, offset: i64, bytes: u32, size: u32) -> String {
        // A function's own name for an array that it was given is the one in the code.
        let is_given: bool = owner == Owner::Heap(None) && self.code.contains('[');
        let name: String = if is_given { self.indexed() } else { naming::owner(self.program, owner) };
        let is_whole_element: bool = is_given && self.code.ends_with("]`");
        let stride = naming::element_size(self.program, owner).or(is_whole_element.then_some(bytes));
        let is_counted = |&stride: &u32| stride == bytes || stride > bytes && matches!(owner, Owner::Heap(_));
        match stride.filter(|&stride| stride > 0 && size.is_multiple_of(stride)).filter(is_counted) {
            Some(stride) => self.out_of_range(offset.div_euclid(i64::from(stride)), u64::from(size / stride), &name),
            None if offset < 0 => format!("{} reaches before the start of {name}.", self.code),
            None => {
                format!("{} reaches past the end of {name}, which has {}.", self.code, counted(u64::from(size), "byte"))
            }
        }
    }

    fn overflow(&self, op: ArithmeticOp, left: i64, right: i64, ty: IntType) -> String {
        let (left, right) = (i128::from(left), i128::from(right));
        let (sum, result) = match op {
            ArithmeticOp::Add => (format!("{left} + {right}"), left + right),
            ArithmeticOp::Subtract if left == 0 => (format!("-({right})"), -right),
            ArithmeticOp::Subtract => (format!("{left} - {right}"), left - right),
            ArithmeticOp::Multiply => (format!("{left} * {right}"), left * right),
            _ => (format!("{left} / {right}"), -left),
        };
        let bound = if result < 0 { format!("down to {}", ty.lowest()) } else { format!("up to {}", ty.highest()) };
        format!("{} overflows: {sum} is {result}, but {} only goes {bound}.", self.code, Type::Int(ty).with_article())
    }

    fn bad_shift(&self, value: i64, count: i64, ty: IntType) -> String {
        let (bits, code, name) = (i64::from(ty.bytes() * 8), &self.code, Type::Int(ty).with_article());
        if !(0..bits).contains(&count) {
            format!("{code} shifts by {count} places, but {name} can only be shifted by 0 to {}.", bits - 1)
        } else if value < 0 {
            format!("{code} shifts the negative number {value} to the left, which C leaves undefined.")
        } else {
            format!("{code} overflows: {value} shifted left by {count} does not fit in {name}.")
        }
    }

    fn mismatch(&self, conversion: &str, wanted: Item, given: &Type, reading: bool) -> String {
        let wanted = match wanted {
            Item::Float(_) if !reading && !matches!(given, Type::Float(_)) => "a `float` or a `double`".into(),
            Item::Float(float) => Type::Float(float).with_article(),
            Item::Int(int) | Item::Count(int) => Type::Int(int).with_article(),
            Item::Char => "one character".into(),
            Item::String => "a string".into(),
            Item::Pointer => "an address".into(),
        };
        match given {
            Type::Pointer(target) if reading => {
                format!(
                    "`{conversion}` reads {wanted}, but {} is the address of {}.",
                    self.code,
                    innermost(target).with_article()
                )
            }
            // A `float` has become a `double` by the time that it is an argument.
            Type::Float(_) if !wanted.contains("double") => {
                format!("`{conversion}` prints {wanted}, but {} is a floating-point number.", self.code)
            }
            _ => format!("`{conversion}` prints {wanted}, but {} is {}.", self.code, given.with_article()),
        }
    }
}

fn stack_overflow(function: &str, depth: u32) -> String {
    if depth < 8 {
        format!("The local arrays of `{function}` need more than the 8 MB of stack that a program gets.")
    } else {
        format!("`{function}` keeps being called without returning: after {depth} nested calls the stack is full.")
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
