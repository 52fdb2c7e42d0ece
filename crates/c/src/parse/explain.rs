//! A syntax error in a beginner's words. The parser knows only where C became impossible; the cause is often just
//! before that, and these rules guess it from the pieces around.

use super::{Parser, is_keyword};
use crate::lexer::TokenKind;
use crate::preprocess::Token;
use crate::problem::Problem;
use crate::{Lines, Span, glibc, spelling};

const USUAL_KEYWORDS: [&str; 20] = [
    "int", "float", "double", "char", "long", "short", "unsigned", "void", "return", "else", "while", "for", "switch",
    "case", "break", "continue", "struct", "const", "static", "typedef",
];

/// The pieces around an error.
struct Site<'a> {
    parser: &'a Parser<'a>,
    at: usize,
    here: &'a str,
    before: &'a str,
    follows_operand: bool,
    /// The innermost bracket that is still open.
    open: Option<usize>,
}

impl Parser<'_> {
    pub(super) fn unexpected(&self, at: usize) -> Problem {
        let at = at.min(self.pieces.len());
        let mut open = Vec::new();
        for (index, piece) in self.pieces[..at].iter().enumerate().filter(|(_, piece)| piece.start < piece.end) {
            match piece.text {
                "(" | "[" | "[(" | "{" => open.push(index),
                ")" | "]" | ")]" | "}" => drop(open.pop()),
                _ => {}
            }
        }
        let previous = at.checked_sub(1).map(|index| &self.pieces[index]);
        let site = Site {
            parser: self,
            at,
            here: self.spelling(at),
            before: previous.filter(|it| it.start < it.end).map_or("", |piece| self.text_at(piece.end - 1)),
            follows_operand: previous.is_some_and(|piece| piece.ends_operand),
            open: open.pop(),
        };
        let rules = [Site::stray_else, Site::header, Site::misspelt, Site::at_file_level, Site::bracket, Site::missing];
        rules.iter().find_map(|rule| rule(&site)).unwrap_or_else(|| match site.here {
            "" => Problem::error(site.gap(), "the code ends too early here"),
            here => Problem::error(self.piece_span(at), format!("`{here}` cannot stand here")),
        })
    }

    pub(super) fn unknown_type(&self, piece: usize) -> Problem {
        let word = self.spelling(piece);
        let help = glibc::include_advice(word).or_else(|| spelling::did_you_mean(word, USUAL_KEYWORDS));
        let help =
            if word == "string" { Some("text is kept in a `char` array: `char name[100]`".into()) } else { help };
        Problem::error(self.piece_span(piece), format!("`{word}` is not a type or a keyword")).help(help)
    }

    pub(super) fn outside_function(&self, piece: usize) -> Problem {
        if self.spelling(piece) == "{"
            && piece >= 2
            && (self.spelling(piece - 2), self.spelling(piece - 1)) == (")", ";")
        {
            return Problem::error(self.piece_span(piece - 1), "this `;` cuts the function off from its body")
                .advise("remove it");
        }
        Problem::error(self.piece_span(piece), "this code is outside every function")
            .advise("statements belong between a function's braces: look for a `}` too many above")
    }

    /// `parenthesis` follows something that is not a function.
    pub(super) fn not_callable(&self, parenthesis: usize) -> Problem {
        Problem::error(self.piece_span(parenthesis), "this `(` follows something that is not a function")
            .advise("an operator such as `*`, or a `;`, is missing before it")
    }
}

impl Site<'_> {
    fn span(&self, back: usize) -> Span {
        self.parser.piece_span(self.at.saturating_sub(back))
    }

    fn piece(&self, back: usize) -> &str {
        self.at.checked_sub(back).and_then(|at| self.parser.pieces.get(at)).map_or("", |piece| piece.text)
    }

    /// Just after the piece before the error.
    fn gap(&self) -> Span {
        Span { start: self.span(1).end, end: self.span(1).end }
    }

    fn opener(&self) -> &str {
        self.open.map_or("", |open| self.parser.spelling(open))
    }

    /// The word before the open bracket.
    fn owner(&self) -> &str {
        self.open.and_then(|open| open.checked_sub(1)).map_or("", |owner| self.parser.spelling(owner))
    }

    fn stray_else(&self) -> Option<Problem> {
        if self.here == "{" && self.before == ")" {
            let opening = (0..self.at).rev().take_while(|&at| !matches!(self.parser.spelling(at), ";" | "{" | "}"));
            let word = opening.last().filter(|&first| self.parser.spelling(first + 1) == "(")?;
            let (name, span) = (self.parser.spelling(word), self.parser.piece_span(word));
            let meant = if name == "elseif" || name == "elif" { Some("else if") } else { None };
            return match meant.or_else(|| spelling::nearest(name, ["if", "while", "for", "switch"])) {
                _ if name == "else" => Some(
                    Problem::error(span, "`else` takes no condition").advise("write `else if (...)`, or just `else`"),
                ),
                Some(meant) => Some(
                    Problem::error(span, format!("`{name}` is not a keyword")).help(format!("did you mean `{meant}`?")),
                ),
                None => None,
            };
        }
        // Where `else` cannot stand, tree-sitter reads it as a name, and may go on for a piece or two.
        let back =
            (0..4).take_while(|&back| back == 0 || self.piece(back) != ";").find(|&it| self.piece(it) == "else")?;
        let is_stray = matches!(self.piece(back + 1), ";" | "{" | "}" | "x:") && !self.follows_if(self.at - back);
        is_stray.then(|| {
            Problem::error(self.span(back), "this `else` has no `if` just before it").advise(
                "look for a `;` straight after the `if (...)`, or for several statements under it without `{ }`",
            )
        })
    }

    /// Whether the statement that ends just before the piece `end` starts with an `if`.
    fn follows_if(&self, end: usize) -> bool {
        let mut depth = 0;
        for (at, piece) in self.parser.pieces[..end].iter().enumerate().rev() {
            match piece.text {
                ";" | "}" if depth == 0 && at + 1 < end => return false,
                "else" if depth == 0 => return false,
                "if" if depth == 0 => return true,
                ")" | "}" => depth += 1,
                "(" | "{" if depth == 0 => return false,
                "(" | "{" => depth -= 1,
                _ => {}
            }
        }
        false
    }

    fn header(&self) -> Option<Problem> {
        if matches!(self.before, "if" | "while" | "for" | "switch") && self.here != "(" {
            return Some(Problem::error(self.gap(), format!("`{}` needs parentheses after it", self.before)));
        }
        let open = self.open.filter(|_| self.owner() == "for" && self.opener() == "(")?;
        let semicolons = self.parser.pieces[open..self.at].iter().filter(|piece| piece.text == ";").count();
        let is_miscounted = if semicolons < 2 { self.here == ")" } else { self.here == ";" };
        let is_closed = |at: usize| matches!(self.parser.spelling(at), ")" | "{" | ";");
        let next = (self.at + 1..self.parser.pieces.len()).find(|&at| is_closed(at));
        let is_unclosed = semicolons == 2 && next.is_none_or(|next| self.parser.spelling(next) != ")");
        (is_miscounted && !is_unclosed).then(|| {
            Problem::error(self.span(0), "a `for` needs exactly two `;` between its parentheses")
                .advise("its three parts are `for (start; condition; step)`")
        })
    }

    /// Two names in a row at the start of a statement or a declaration.
    fn misspelt(&self) -> Option<Problem> {
        let is_implicit = self.piece(2) == "int" && self.parser.spelling(self.at - 2).is_empty();
        let starts = is_implicit || matches!(self.piece(2), ";" | "{" | "}" | ")" | "else" | "x:");
        let starts = starts || (self.piece(2) == "(" && self.owner() == "for");
        let previous = self.parser.tokens.get(self.parser.pieces.get(self.at.checked_sub(1)?)?.start)?;
        let is_name = previous.kind == TokenKind::Word && !is_keyword(&previous.text);
        let is_next_line = self.parser.tokens.get(self.parser.pieces.get(self.at)?.start)?.starts_line;
        (starts && is_name && !is_next_line && matches!(self.piece(0), "0" | "x" | "int" | "if"))
            .then(|| self.parser.unknown_type(self.at - 1))
    }

    fn at_file_level(&self) -> Option<Problem> {
        let pieces = &self.parser.pieces[..self.at];
        let start = pieces.iter().rposition(|piece| matches!(piece.text, ";" | "}")).map_or(0, |end| end + 1);
        let is_implicit = pieces.get(start).is_some_and(|piece| piece.text == "int" && piece.start == piece.end);
        let name = self.parser.spelling(start + 1);
        if is_implicit && matches!(name, "include" | "define") {
            return Some(Problem::error(self.parser.piece_span(start + 1), format!("`{name}` needs a `#` before it")));
        }
        let has_body =
            || self.parser.pieces[self.at..].iter().map(|piece| piece.text).find(|it| ["{", ";"].contains(it));
        (is_implicit && !pieces[start..].iter().any(|piece| piece.text == "{") && has_body() != Some("{"))
            .then(|| self.parser.outside_function(start + 1))
    }

    fn bracket(&self) -> Option<Problem> {
        let closer = match self.opener() {
            "(" => ")",
            "[" => "]",
            _ if matches!(self.here, ")" | "]") => {
                return Some(Problem::error(self.span(0), format!("this `{}` closes nothing", self.here)));
            }
            _ => return None,
        };
        let starts_operand = matches!(self.piece(0), "0" | "x" | "int");
        let rest = self.parser.pieces[self.at..].iter().take_while(|piece| !matches!(piece.text, ";" | "{" | "}"));
        let closed_later =
            rest.map(|it| i32::from(it.text == closer) - i32::from(it.text == self.opener())).sum::<i32>();
        if self.owner() == "for" && starts_operand && self.follows_operand {
            Some(Problem::error(self.gap(), "a `;` or an operator is missing here"))
        } else if self.follows_operand && starts_operand && closed_later > 0 {
            Some(Problem::error(self.gap(), format!("a `,` or an operator is missing before `{}`", self.here)))
        } else if self.here == ";" && self.piece(1) != "(" && self.parser.spelling(self.at + 1) == closer {
            Some(Problem::error(self.span(0), format!("this `;` belongs after the `{closer}`")))
        } else if self.follows_operand && self.here != closer {
            Some(
                Problem::error(self.gap(), format!("a `{closer}` is missing here"))
                    .help(format!("each `{}` needs its own `{closer}`", self.opener())),
            )
        } else {
            None
        }
    }

    fn missing(&self) -> Option<Problem> {
        let in_list = matches!(self.opener(), "(" | "[") || (self.opener() == "{" && self.owner() == "=");
        let ends_statement = self.follows_operand || matches!(self.before, "break" | "continue" | ")" | "}");
        let starts_statement =
            is_keyword(self.here) || matches!(self.piece(0), "0" | "x" | "x:" | "}" | "{" | "!" | "");
        let owner = self.open.and_then(|open| self.parser.pieces.get(open.checked_sub(1)?));
        let is_in_call = in_list && owner.is_some_and(|owner| owner.text == "0");
        if let Some(back) = (0..2).find(|&back| self.piece(back) == "int").filter(|_| is_in_call) {
            Some(
                Problem::error(self.span(back), "a type cannot stand here")
                    .advise("to pass a variable to a function, write only its name"),
            )
        } else if self.piece(0) == "int" && self.before == "," {
            Some(Problem::error(self.span(1), "a new declaration needs a `;` before it, not a `,`"))
        } else if self.piece(0) == "int" && !self.follows_operand && matches!(self.before, ")" | "else" | "do") {
            Some(Problem::error(self.span(0), "a declaration cannot stand here without `{ }` around it"))
        } else if ends_statement && starts_statement && !in_list {
            Some(
                Problem::error(self.gap(), format!("a `;` is missing after `{}`", self.before))
                    .advise("every statement and declaration ends with `;`"),
            )
        } else if is_keyword(self.here) && matches!(self.piece(1), "int" | "," | "*") {
            Some(Problem::error(self.span(0), format!("`{}` is a keyword, so it cannot be a name", self.here)))
        } else if !ends_statement && !matches!(self.before, "" | ";" | "{") {
            let wanted = if self.piece(1) == "int" { "a name" } else { "a value" };
            let swapped = format!("{}{}", self.here, self.before);
            let help = matches!(&*swapped, "<=" | ">=" | "!=" | "==").then(|| format!("did you mean `{swapped}`?"));
            let help = help.or((self.here == "%").then(|| "a format such as \"%d\" needs its quotes".to_owned()));
            Some(Problem::error(self.gap(), format!("{wanted} is missing after `{}`", self.before)).help(help))
        } else {
            None
        }
    }
}

/// A brace without a partner. The indentation tells which: the first pair whose two ends do not line up.
pub(super) fn unbalanced_brace(tokens: &[Token], text: &str) -> Option<Problem> {
    let count = |brace: &str| tokens.iter().filter(|token| token.is(brace)).count();
    let is_unclosed = count("{") > count("}");
    if count("{") == count("}") {
        return None;
    }
    let lines = Lines::new(text);
    let indentation = |token: &Token| {
        let line = &text[lines.span(lines.line(token.span.start)).range()];
        let blanks = line.bytes().take(200).take_while(|byte| matches!(byte, b' ' | b'\t'));
        blanks.map(|blank| if blank == b'\t' { 4 } else { 1 }).sum::<usize>()
    };
    let (mut open, mut suspect, mut unpaired) = (Vec::new(), None, None);
    for token in tokens.iter().filter(|token| token.is("{") || token.is("}")) {
        if token.is("{") {
            open.push(token);
        } else if let Some(opening) = open.pop().filter(|_| unpaired.is_none()) {
            match indentation(token).cmp(&indentation(opening)) {
                std::cmp::Ordering::Less if is_unclosed && token.starts_line => suspect = suspect.or(Some(opening)),
                std::cmp::Ordering::Greater if !is_unclosed && token.starts_line => suspect = suspect.or(Some(token)),
                _ => {}
            }
        } else {
            unpaired = unpaired.or(Some(token));
        }
    }
    let span = suspect.or(if is_unclosed { open.pop() } else { unpaired })?.span;
    Some(match is_unclosed {
        true => Problem::error(span, "this `{` seems to have no `}`").advise("add a `}` where the block should end"),
        false => {
            Problem::error(span, "this `}` seems to have no `{`").advise("remove it, or add the `{` that it closes")
        }
    })
}
