//! The reference's code in the student's names.

use rustc_hash::FxHashMap;

use super::sketch::{Borrowed, TextEdit};
use super::text::{self, insertion};
use crate::align::{AlignedAutomaton, operator_span, opposite};
use crate::base::Span;
use crate::c::library::Library;
use crate::c::typed::{Expr, ExprKind, Function, FunctionId, Stmt, StmtKind, UnaryOp, VarId};
use crate::c::types::{FloatType, IntType, Type};
use crate::c::walk::{place_of, root, subexpressions, unconverted};

/// Borrowed code, written out.
#[derive(Clone, Default)]
pub struct Phrase {
    pub text: String,
    /// The student's variables in it.
    pub uses: Vec<VarId>,
    /// The reference's variables in it that the student has none for.
    pub fresh: Vec<VarId>,
}

impl Phrase {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn joined(parts: impl IntoIterator<Item = Phrase>) -> Self {
        parts.into_iter().fold(Self::default(), |whole, part| Self {
            text: whole.text + &part.text,
            uses: [whole.uses, part.uses].concat(),
            fresh: [whole.fresh, part.fresh].concat(),
        })
    }
}

pub struct Names<'a> {
    pub aligned: &'a AlignedAutomaton<'a>,
    /// Where each of the student's locals can be used.
    scopes: FxHashMap<VarId, Span>,
}

impl<'a> Names<'a> {
    pub fn new(aligned: &'a AlignedAutomaton<'a>) -> Self {
        let mut scopes = FxHashMap::default();
        for function in &aligned.student.side.program.functions {
            scopes.extend(function.parameters.iter().map(|&parameter| (parameter, function.span)));
            find_scopes(&function.body, function.span.end, &mut scopes);
        }
        Self { aligned, scopes }
    }

    pub fn in_scope(&self, variable: VarId, at: u32) -> bool {
        let declared = self.aligned.student.side.program.variable(variable).span;
        declared.end <= at && self.scopes.get(&variable).is_none_or(|scope| at <= scope.end)
    }

    pub fn fits(&self, phrase: &Phrase, at: u32) -> bool {
        let is_at_home =
            |&fresh: &VarId| self.home(fresh).is_some_and(|function| function.span.range().contains(&(at as usize)));
        phrase.uses.iter().all(|&variable| self.in_scope(variable, at)) && phrase.fresh.iter().all(is_at_home)
    }

    /// The student's function that a fresh variable would belong to.
    fn home(&self, reference: VarId) -> Option<&'a Function> {
        let theirs = self.aligned.reference.side.program;
        let owner = theirs
            .variable(reference)
            .function
            .filter(|&owner| !theirs.function(owner).parameters.contains(&reference))?;
        Some(self.aligned.student.side.program.function(self.aligned.student_function(owner)?))
    }

    /// The student's variable for the reference's, if it holds the same kind of number.
    pub fn partner(&self, reference: VarId) -> Option<VarId> {
        let student = self.aligned.student_variable(reference)?;
        let theirs = &self.aligned.reference.side.program.variable(reference).ty;
        (is_float(&self.aligned.student.side.program.variable(student).ty) == is_float(theirs)).then_some(student)
    }

    pub fn variable(&self, reference: VarId) -> Option<Phrase> {
        if self.aligned.student_variable(reference).is_some() {
            let student = self.partner(reference)?;
            let name = &self.aligned.student.side.program.variable(student).name;
            return Some(Phrase { uses: vec![student], ..Phrase::plain(&**name) });
        }
        self.fresh_declaration(reference)?;
        Some(Phrase {
            fresh: vec![reference],
            ..Phrase::plain(&*self.aligned.reference.side.program.variable(reference).name)
        })
    }

    /// Declares a fresh variable at the top of the student's function. Only a local number with a free name can be.
    pub fn fresh_declaration(&self, reference: VarId) -> Option<TextEdit> {
        let (student, function) = (self.aligned.student.side, self.home(reference)?);
        let variable = self.aligned.reference.side.program.variable(reference);
        if student.program.variables.iter().any(|taken| taken.name == variable.name) {
            return None;
        }
        let ty = match variable.ty {
            Type::Int(IntType::I8) => "char",
            Type::Int(IntType::I32) => "int",
            Type::Int(IntType::I64) => "long",
            Type::Float(FloatType::Float) => "float",
            Type::Float(FloatType::Double) => "double",
            _ => return None,
        };
        let inside = function.span.start + student.text_of(function.span).find('{')? as u32 + 1;
        let first = inside
            + crate::c::lexer::tokens(student.text.get(inside as usize..function.span.end as usize)?)
                .first()?
                .span
                .start;
        Some(insertion(first, format!("{ty} {};{}", variable.name, text::separator(student.text, first))))
    }

    /// `None` where it cannot be said in the student's program.
    pub fn expression(&self, expr: &Expr) -> Option<Phrase> {
        self.rewrite(expr, Vec::new())
    }

    /// The phrase and its precedence.
    pub fn borrowed(&self, Borrowed { expr, negated }: Borrowed) -> Option<(Phrase, u8)> {
        let precedence = text::precedence(expr);
        match &expr.kind {
            _ if !negated => Some((self.expression(expr)?, precedence)),
            ExprKind::Compare(operator, left, right) => {
                let at = operator_span(self.aligned.reference.side.text, left.span, right.span)?;
                Some((self.rewrite(expr, vec![(at, Phrase::plain(opposite(*operator)))])?, precedence))
            }
            ExprKind::Unary(UnaryOp::Not, inner) => Some((self.expression(inner)?, text::precedence(inner))),
            _ => {
                let [open, close] = if precedence < text::UNARY { ["!(", ")"] } else { ["!", ""] }.map(Phrase::plain);
                Some((Phrase::joined([open, self.expression(expr)?, close]), text::UNARY))
            }
        }
    }

    fn rewrite(&self, expr: &Expr, mut renamed: Vec<(Span, Phrase)>) -> Option<Phrase> {
        let reference = self.aligned.reference.side;
        for part in subexpressions(expr) {
            let written = reference.text_of(text::bare(reference.text, part.span));
            let is_macro = is_name(written) && written != "EOF";
            match &part.kind {
                ExprKind::Library(Library::Assert, _) => return None,
                ExprKind::Int(_) | ExprKind::Float(_)
                    if !is_macro && written.starts_with('-') && is_name(&written[1..]) =>
                {
                    return None;
                }
                ExprKind::Int(value) if is_macro => renamed.push((part.span, Phrase::plain(value.to_string()))),
                ExprKind::Float(value) if is_macro => renamed.push((part.span, Phrase::plain(format!("{value:?}")))),
                ExprKind::Call(callee, _) => renamed.push(self.callee(*callee, part.span)?),
                _ => {
                    if let Some((variable, span)) = place_of(part).and_then(root) {
                        renamed.push((span, self.variable(variable)?));
                    }
                }
            }
        }
        renamed.sort_by_key(|(span, _)| *span);
        let whole = text::bare(reference.text, expr.span);
        let (mut parts, mut from) = (Vec::new(), whole.start);
        for (span, phrase) in renamed {
            let span = text::bare(reference.text, span);
            parts.extend([Phrase::plain(reference.text.get(from as usize..span.start as usize)?), phrase]);
            from = span.end;
        }
        parts.push(Phrase::plain(reference.text.get(from as usize..whole.end as usize)?));
        let phrase = Phrase::joined(parts);
        (!phrase.text.contains("//") && !phrase.text.contains("/*"))
            .then(|| Phrase { text: phrase.text.lines().map(str::trim).collect::<Vec<_>>().join(" "), ..phrase })
    }

    fn callee(&self, callee: FunctionId, call: Span) -> Option<(Span, Phrase)> {
        let theirs = &self.aligned.reference.side.program.function(callee).name;
        let start = call.start + self.aligned.reference.side.text_of(call).find(&**theirs)? as u32;
        let ours = &self.aligned.student.side.program.function(self.aligned.student_function(callee)?).name;
        Some((Span { start, end: start + theirs.len() as u32 }, Phrase::plain(&**ours)))
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|character| character.is_alphanumeric() || character == '_')
}

pub fn is_float(ty: &Type) -> bool {
    ty.element().map_or(matches!(ty, Type::Float(_)), is_float)
}

/// Whether an expression is true or false by its form.
pub fn is_test(expr: &Expr) -> bool {
    let kind = &unconverted(expr).kind;
    matches!(kind, ExprKind::Compare(..) | ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Unary(UnaryOp::Not, _))
}

fn find_scopes(statements: &[Stmt], end: u32, scopes: &mut FxHashMap<VarId, Span>) {
    for statement in statements {
        let inner: Vec<&Stmt> = match &statement.kind {
            StmtKind::Declare(declaration) => {
                scopes.insert(declaration.variable, Span { start: statement.span.start, end });
                continue;
            }
            StmtKind::Block(inner) => {
                find_scopes(inner, statement.span.end - 1, scopes);
                continue;
            }
            StmtKind::If { then, otherwise, .. } => std::iter::once(&**then).chain(otherwise.as_deref()).collect(),
            StmtKind::Loop(repeat) => vec![&repeat.body],
            StmtKind::Switch(switch) => vec![&switch.body],
            _ => continue,
        };
        inner.into_iter().for_each(|inner| find_scopes(std::slice::from_ref(inner), end, scopes));
    }
}
