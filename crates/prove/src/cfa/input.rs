//! The input, as variables that both programs share and neither changes.
//!
//! Where both programs only `scanf` numbers and single characters, the input is a list of *tokens*: one for each
//! directive that the reference tries before the input ends, whether it matches or not. A program that tries the same
//! kinds in the same order meets the same text for each, and after the last there is only white space. Otherwise the
//! input is its characters.

use c::format::scan::Directive;
use c::format::{Item, scan};
use c::library::Library;
use c::typed::{Expr, ExprKind, Function, Program};
use c::types::{FloatType, IntType, Type};
use smt::{Sort, Term};

use super::Frame;
use super::answers::{Answer, Question};

/// Integer and character tokens, or the characters with -1 past the end.
pub fn integers() -> Term {
    Term::fixed("input", Sort::IntArray)
}

pub fn reals() -> Term {
    Term::fixed("input.real", Sort::RealArray)
}

/// The same tokens as codes of floating-point numbers, rounded to a `float` or to a `double`.
pub fn floats(is_single: bool) -> Term {
    Term::fixed(if is_single { "input.float" } else { "input.double" }, Sort::IntArray)
}

/// The `TokenKind::code` of each token.
pub fn kinds() -> Term {
    Term::fixed("input.kind", Sort::IntArray)
}

/// In tokens or characters.
pub fn length() -> Term {
    Term::fixed("input.length", Sort::Int)
}

/// Whether each token is a directive that did not match, such as `%d` at a lone sign.
pub fn misses() -> Term {
    Term::fixed("input.missed", Sort::BoolArray)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Tokens(Tokens),
    Characters {
        /// No character is above 127.
        ascii: bool,
        /// How much white space `scanf` may have to skip at once, where that is little.
        longest_gap: Option<usize>,
        /// Where arguments and files come first.
        frame: Option<Frame>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tokens {
    pub kinds: Kinds,
    /// No integer token is larger in size than this type's numbers.
    pub integer: IntType,
    /// Whether a valid input may hold a token that does not match.
    pub may_miss: bool,
    /// Whether the program's reads may fail. If not, it must be shown to end within the input.
    pub may_fail: bool,
}

impl Tokens {
    /// Beyond 64 bits all numbers are read alike, so the first such one stands for the rest.
    pub fn range(self) -> (i128, i128) {
        match self.integer {
            IntType::U64 => (-(1 << 64), 1 << 64),
            signed => (signed.lowest(), signed.highest()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kinds {
    Only(TokenKind),
    /// Known from the reference's reads, as they happen.
    AsRead,
    /// An array of codes, which both programs must be shown to follow.
    Guessed(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    Integer,
    Real,
    Char { after_space: bool },
    Literal { byte: u8, after_space: bool },
    Answer(Answer),
}

impl TokenKind {
    pub fn code(self) -> i128 {
        match self {
            Self::Integer => 1,
            Self::Real => 2,
            Self::Char { after_space } => 3 + i128::from(after_space),
            Self::Literal { byte, after_space } => 6 + 2 * i128::from(byte) + i128::from(after_space),
            Self::Answer(answer) => -1 - answer as i128,
        }
    }

    pub const WHOLE: [TokenKind; 3] = [Self::Integer, Self::Answer(Answer::Int), Self::Answer(Answer::Long)];

    pub fn is_whole(self) -> bool {
        Self::WHOLE.contains(&self)
    }

    pub fn is_real(self) -> bool {
        matches!(self, Self::Real | Self::Answer(Answer::Float | Answer::Double))
    }

    pub fn from_code(code: i128) -> TokenKind {
        match code {
            -4..=-1 => Self::Answer(Answer::ALL[(-1 - code) as usize]),
            2 => Self::Real,
            3 | 4 => Self::Char { after_space: code == 4 },
            6.. => Self::Literal { byte: ((code - 6) / 2) as u8, after_space: code % 2 == 1 },
            _ => Self::Integer,
        }
    }

    /// A text for a token with this value as an integer and as a real, or with none for one that does not match.
    pub fn spelling(self, value: Option<(i128, f64)>) -> Vec<u8> {
        match (self, value) {
            (Self::Literal { .. }, None) => Vec::new(),
            (Self::Answer(_), _) => {
                let (integer, real): (i128, f64) = value.unwrap_or_default();
                if self.is_whole() { format!("\n{integer}") } else { format!("\n{}", real as f32) }.into_bytes()
            }
            (_, None) => b" -".to_vec(),
            (Self::Integer, Some((integer, _))) => format!(" {integer}").into_bytes(),
            (Self::Real, Some((_, real))) => format!(" {}", real as f32).into_bytes(),
            (Self::Char { after_space }, Some((byte, _))) => {
                [&b" "[..usize::from(after_space)], &[byte as u8]].concat()
            }
            (Self::Literal { byte, .. }, _) => vec![byte],
        }
    }

    pub(super) fn minds_space(self) -> bool {
        matches!(self, Self::Char { after_space: false } | Self::Literal { after_space: false, .. } | Self::Answer(_))
    }
}

/// The tokens that a format reads, each with its conversion. `None` if it reads anything else.
pub fn tokens_of(format: &[u8]) -> Option<Vec<(TokenKind, Option<scan::Conversion<'_>>)>> {
    let (mut tokens, mut after_space) = (Vec::new(), false);
    for (_, directive) in scan::directives(format) {
        match directive {
            Directive::Space => {}
            Directive::Literal(byte) => tokens.push((TokenKind::Literal { byte, after_space }, None)),
            Directive::Conversion(conversion) if conversion.width.is_none() => {
                let kind = match (conversion.item, conversion.letter) {
                    (Item::Int(_), b'd' | b'u') => TokenKind::Integer,
                    (Item::Float(_), _) => TokenKind::Real,
                    (Item::Char, _) => TokenKind::Char { after_space },
                    _ => return None,
                };
                tokens.push((kind, Some(conversion)));
            }
            _ => return None,
        }
        after_space = directive == Directive::Space;
    }
    Some(tokens)
}

pub(super) fn is_stored(conversion: Option<scan::Conversion>) -> bool {
    conversion.is_some_and(|conversion| !conversion.suppressed)
}

/// How a program reads, as far as its text tells.
#[derive(Clone, Debug, Default)]
pub struct Habits {
    pub kinds: Vec<TokenKind>,
    pub integer_types: Vec<IntType>,
    pub float_types: Vec<FloatType>,
    /// It reads something that is no token.
    pub reads_characters: bool,
    /// It calls `getchar` and drops the result.
    pub drops_characters: bool,
    pub tests_results: bool,
    /// It has a floating-point number anywhere, read or not.
    pub has_floats: bool,
    /// A format goes on after the last item that it stores, so a failure there leaves nothing unconverted.
    pub has_optional_tail: bool,
    ends_with_space: bool,
    starts_minding_space: bool,
}

impl Habits {
    pub fn of(program: &Program) -> Habits {
        let mut habits = Habits::default();
        // The library's functions count only where they are called, and a question counts as one read.
        let mut functions: Vec<&Function> = program.functions.iter().filter(|it| !c::is_in_runtime(it.span)).collect();
        let mut done: usize = 0;
        while let Some(&function) = functions.get(done) {
            done += 1;
            if let Some(question) = Question::of(program, function) {
                habits.note_token(TokenKind::Answer(question.answer), Some(question.answer.item()));
                habits.starts_minding_space = true;
                continue;
            }
            super::effects::each_expression(function, &mut |expr, is_used| {
                habits.note(program, expr, is_used);
                if let ExprKind::Call(callee, _) | ExprKind::Library(Library::AddressOf(callee), _) = expr.kind
                    && !functions.iter().any(|known| std::ptr::eq(*known, program.function(callee)))
                {
                    functions.push(program.function(callee));
                }
            });
        }
        habits.reads_characters |= habits.ends_with_space && habits.starts_minding_space || program.rules.has_preamble;
        habits
    }

    /// For the reference: whether one of its directives may fail on a valid input.
    pub fn may_fail(&self) -> bool {
        self.tests_results || self.has_optional_tail
    }

    pub fn reads_only_integers(&self) -> bool {
        !self.reads_characters && !self.drops_characters && self.kinds.iter().all(|&kind| kind == TokenKind::Integer)
    }

    /// Whether this program and `other` split every input into tokens at the same places.
    pub fn splits_like(&self, other: &Habits) -> bool {
        let both = [self, other];
        let is_shifted = both.iter().any(|it| it.ends_with_space) && both.iter().any(|it| it.starts_minding_space);
        !is_shifted && !both.iter().any(|it| it.reads_characters)
    }

    fn note(&mut self, program: &Program, expr: &Expr, is_used: bool) {
        use Library::{Feof, Fgetc, Fgets, Fread, Fscanf, Getchar, Gets, Scanf, Ungetc};
        self.has_floats |= matches!(expr.ty, Type::Float(_));
        let ExprKind::Library(function, args) = &expr.kind else { return };
        match function {
            Getchar | Fgetc if !is_used => self.drops_characters = true,
            Getchar | Fgetc | Fgets | Gets | Ungetc | Feof | Fread => self.reads_characters = true,
            Scanf | Fscanf => {
                self.tests_results |= is_used;
                match args.get(usize::from(*function == Fscanf)).and_then(|format| program.literal(format)) {
                    Some(format) => self.note_format(format),
                    None => self.reads_characters = true,
                }
            }
            _ => {}
        }
    }

    fn note_format(&mut self, format: &[u8]) {
        let tokens = tokens_of(format);
        self.reads_characters |= tokens.is_none();
        let tokens = tokens.unwrap_or_default();
        self.ends_with_space |= format.last().is_some_and(|&byte| exec::is_space(byte));
        self.starts_minding_space |= tokens.first().is_some_and(|token| token.0.minds_space());
        self.has_optional_tail |= tokens.last().is_some_and(|token| !is_stored(token.1));
        for (kind, conversion) in tokens {
            // A number that is not stored need fit no type.
            let unstored = |item: Item| if matches!(item, Item::Int(_)) { Item::Int(IntType::U64) } else { item };
            self.note_token(kind, conversion.map(|it| if it.suppressed { unstored(it.item) } else { it.item }));
        }
    }

    fn note_token(&mut self, kind: TokenKind, item: Option<Item>) {
        if !self.kinds.contains(&kind) {
            self.kinds.push(kind);
        }
        match item {
            Some(Item::Int(ty)) => self.integer_types.push(ty),
            Some(Item::Float(ty)) if !self.float_types.contains(&ty) => self.float_types.push(ty),
            _ => {}
        }
    }
}
