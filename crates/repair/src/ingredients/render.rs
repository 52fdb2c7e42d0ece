//! Turns the reference's tree into pieces.
//!
//! ```text
//! int sum = 0;  scanf("%d", &n);  assert(n < MAX);  for (int i = 0; i < MAX; i++) sum += max(i, n);
//!               scanf("%d", &n);  sum = 0;          for (    i = 0; i < 100; i++) sum += i > n ? i : n;
//! ```

use std::sync::Arc;

use c::Span;
use c::syntax::{BaseType, BinaryOp, Expr, ExprKind, Initialiser, Item, StmtKind, UnaryOp};
use c::typed::Name;

use super::verdicts::joined;
use super::{Fragment, Piece, Traits, is_assert};
use crate::format;
use c::tree::{Tree, Usage, is_pure, negated, precedence, precedence_of};

pub struct Renderer<'a> {
    tree: &'a Tree,
    enum_values: Vec<(Name, u64)>,
    /// The variables that are only names for one formula.
    definitions: Vec<(usize, &'a Arc<Expr>)>,
}

/// Pieces, and the precedence of their outermost operator.
pub type Code = (Vec<Piece>, u8);

/// The arguments that stand for the parameters of a function that is written out in place of its call.
type Bindings<'a> = &'a [(usize, &'a Arc<Expr>)];

fn words(text: &str) -> Vec<Piece> {
    text.split(' ').map(|word| Piece::Word(word.into())).collect()
}

pub fn between(open: &str, inner: Vec<Piece>, close: &str) -> Vec<Piece> {
    [words(open), inner, words(close)].concat()
}

/// The variables that are given one value, a pure formula, outside any loop; in the order of the text.
fn definitions(tree: &Tree) -> Vec<(usize, &Arc<Expr>)> {
    let values = tree.expressions.iter().filter(|value| value.usage == Usage::Value && is_pure(&value.node));
    let defined = values.filter(|value| tree.statements[value.statement].in_loop.is_none()).filter_map(|value| {
        let (variable, writes) = match value.parent.map(|parent| &tree.expressions[parent].node.kind) {
            Some(ExprKind::Assign { op: None, target, .. }) => (tree.variable_of(target)?, 1),
            Some(_) => return None,
            None => (tree.variables.iter().position(|variable| variable.declared.span.contains(value.span))?, 0),
        };
        let written =
            tree.expressions.iter().filter(|used| used.variable == Some(variable) && used.usage == Usage::Target);
        (written.count() == writes && tree.variables[variable].sort.is_number()).then_some((variable, &value.node))
    });
    defined.collect()
}

impl<'a> Renderer<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let global = tree.unit.items.iter().filter_map(|item| match item {
            Item::Declaration(declaration) => Some(declaration),
            Item::Function(_) => None,
        });
        let local = tree.statements.iter().filter_map(|statement| match &statement.node.kind {
            StmtKind::Declaration(declaration) => Some(declaration),
            _ => None,
        });
        let mut enum_values = Vec::new();
        for declaration in global.chain(local) {
            let BaseType::Enum(definition) = &declaration.specifiers.base else { continue };
            let mut next = 0;
            for (name, value) in definition.constants.iter().flatten() {
                if let Some(ExprKind::Int(value, _)) = value.as_ref().map(|value| &value.kind) {
                    next = *value;
                }
                enum_values.push((name.name.clone(), next));
                next = next.wrapping_add(1);
            }
        }
        Self { tree, enum_values, definitions: definitions(tree) }
    }

    /// With each variable that only names a formula replaced by it.
    pub fn written_out(&self, expr: &Expr) -> Code {
        self.bare(expr, &self.definitions)
    }

    pub fn opposite(&self, expr: &Expr) -> Code {
        let side = |side: &Expr| self.operand(side, precedence::SUM, &self.definitions);
        match &expr.without_parentheses().kind {
            ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } => {
                let op = BinaryOp::Compare(negated(*op));
                ([side(left), words(op.symbol()), side(right)].concat(), op.precedence())
            }
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right, .. } => {
                joined(self.opposite(left), if *op == BinaryOp::And { "||" } else { "&&" }, self.opposite(right))
            }
            ExprKind::Unary(UnaryOp::Not, inner) => self.written_out(inner),
            _ => ([words("!"), self.operand(expr, precedence::UNARY, &self.definitions)].concat(), precedence::UNARY),
        }
    }

    pub fn expression(&self, expr: &Expr) -> Code {
        self.bare(expr, &[])
    }

    pub fn loop_header(&self, index: usize) -> Fragment {
        Fragment { pieces: self.header(index), function: self.tree.statements[index].function, ..Fragment::default() }
    }

    /// One fragment for each statement of a block. A constant first value sinks to just before its first use.
    pub fn sequence(&self, sequence: usize) -> Vec<Fragment> {
        let (mut parts, mut sinking) = (Vec::new(), Vec::<Fragment>::new());
        for index in self.tree.contents(sequence).into_iter().filter(|&index| !is_assert(self.tree, index)) {
            let statement = &self.tree.statements[index];
            let (traits, function) = (Traits::of(self.tree, index), statement.function);
            let fragments = if statement.is_declaration() {
                let made = self.first_values(index).into_iter();
                made.map(|(variable, pieces)| Fragment {
                    pieces,
                    defines: vec![variable],
                    traits,
                    function,
                    statement: index,
                })
                .collect()
            } else {
                vec![Fragment {
                    pieces: self.statement(index),
                    defines: self.defined(statement.span),
                    traits,
                    function,
                    statement: index,
                }]
            };
            for fragment in fragments.into_iter().filter(|fragment| !fragment.pieces.is_empty()) {
                let used = fragment.variables();
                parts.extend(sinking.extract_if(.., |first| used.contains(&first.defines[0])));
                let sinks = statement.is_declaration() && used.len() == 1 && !traits.reads;
                let is_plain = !matches!(fragment.pieces[0], Piece::Declaration(..));
                if sinks && is_plain { sinking.push(fragment) } else { parts.push(fragment) }
            }
        }
        parts
    }

    /// The variables that are declared within `span`, or whose first use there is to be given a value.
    fn defined(&self, span: Span) -> Vec<usize> {
        let tree = self.tree;
        let is_set_first = |variable: usize| {
            let Some(first) = tree.within(span).find(|used| used.variable == Some(variable)) else { return false };
            let Some(parent) = first.parent.map(|parent| &tree.expressions[parent]) else { return false };
            match &parent.node.kind {
                ExprKind::Assign { op: None, .. } | ExprKind::Unary(UnaryOp::Address, _) => {
                    first.usage == Usage::Target
                }
                ExprKind::Index(..) => parent.usage == Usage::Target,
                ExprKind::Call(..) => !first.sort.is_number() && Traits::of(tree, first.statement).reads,
                _ => false,
            }
        };
        let is_defined = |index: &usize| span.contains(tree.variables[*index].declared.span) || is_set_first(*index);
        (0..tree.variables.len()).filter(is_defined).collect()
    }

    /// What is left of a declaration once its names are declared elsewhere.
    fn first_values(&self, statement: usize) -> Vec<(usize, Vec<Piece>)> {
        let declared = self.tree.variables.iter().enumerate().filter(|(_, own)| own.statement == Some(statement));
        let rendered = declared.filter_map(|(index, variable)| {
            let stays = format::declaration(&variable.ty, "").is_none();
            let pieces = match &variable.declared.initialiser {
                Some(Initialiser::Expr(value)) if format::fixed_length(&variable.ty).is_none() && !stays => {
                    [vec![Piece::Variable(index)], between("=", self.operand(value, precedence::ASSIGNMENT, &[]), ";")]
                        .concat()
                }
                _ if stays => {
                    let spans = [variable.specifiers, variable.declared.span];
                    let tokens = spans.into_iter().flat_map(|span| self.tree.words(span));
                    let named = tokens.map(|word| self.name(word, variable.scope.start)).chain(words(";"));
                    vec![Piece::Declaration(index, named.collect())]
                }
                _ => return None,
            };
            Some((index, pieces))
        });
        rendered.collect()
    }

    fn header(&self, index: usize) -> Vec<Piece> {
        let statement = &self.tree.statements[index];
        let full = |expr: Option<&Arc<Expr>>| expr.map(|expr| self.bare(expr, &[]).0).unwrap_or_default();
        match &statement.node.kind {
            StmtKind::For { first, condition, step, .. } => {
                let first = match &first.kind {
                    StmtKind::Expr(expr) => full(Some(expr)),
                    StmtKind::Declaration(_) => {
                        let values = self.first_values(statement.children[0]).into_iter();
                        let values: Vec<_> = values.map(|(_, pieces)| pieces[..pieces.len() - 1].to_vec()).collect();
                        values.join(&Piece::Word(",".into()))
                    }
                    _ => Vec::new(),
                };
                [words("for ("), first, between(";", full(condition.as_ref()), ";"), full(step.as_ref()), words(")")]
                    .concat()
            }
            StmtKind::If { condition, .. } => between("if (", full(Some(condition)), ")"),
            StmtKind::Switch { value, .. } => between("switch (", full(Some(value)), ")"),
            _ => between("while (", full(statement.condition()), ")"),
        }
    }

    fn body(&self, sequence: Option<usize>, before_else: bool) -> Vec<Piece> {
        let parts = sequence.map(|sequence| self.sequence(sequence)).unwrap_or_default();
        let pieces: Vec<_> = parts.iter().flat_map(|part| part.pieces.iter().cloned()).collect();
        let could_take_else = before_else && pieces.contains(&Piece::Word("if".into()));
        if parts.len() == 1 && !could_take_else { pieces } else { between("{", pieces, "}") }
    }

    fn statement(&self, index: usize) -> Vec<Piece> {
        let (tree, statement) = (self.tree, &self.tree.statements[index]);
        let otherwise = tree.otherwise(index);
        let body = || self.body(tree.body(index), otherwise.is_some());
        match &statement.node.kind {
            StmtKind::Expr(expr) => [self.bare(expr, &[]).0, words(";")].concat(),
            StmtKind::Return(Some(value)) => between("return", self.bare(value, &[]).0, ";"),
            StmtKind::Case { low, .. } => between("case", self.bare(low, &[]).0, ":"),
            StmtKind::Default if tree.next(index).is_some_and(|next| is_assert(tree, next)) => Vec::new(),
            StmtKind::Block(_) => self.body(Some(index), false),
            StmtKind::DoWhile { .. } => [words("do"), body(), self.header(index), words(";")].concat(),
            _ if otherwise.is_some() => {
                [self.header(index), body(), words("else"), self.body(otherwise, false)].concat()
            }
            _ if tree.body(index).is_some() => [self.header(index), body()].concat(),
            _ => tree.words(statement.span).flat_map(words).collect(),
        }
    }

    fn name(&self, name: &str, offset: u32) -> Piece {
        let value = self.enum_values.iter().find(|(known, _)| **known == *name).map(|(_, value)| value.to_string());
        let defined = self.tree.unit.macros.iter().find(|known| *known.name.name == *name);
        match self.tree.resolve(name, offset) {
            Some(variable) => Piece::Variable(variable),
            None => Piece::Word(value.or(defined.map(|known| self.tree.code(known.body))).unwrap_or(name.into())),
        }
    }

    fn operand(&self, expr: &Expr, binding: u8, bindings: Bindings) -> Vec<Piece> {
        let (pieces, precedence) = self.bare(expr, bindings);
        if precedence < binding { between("(", pieces, ")") } else { pieces }
    }

    /// The value of a function that only returns one pure expression.
    fn formula(&self, function: usize) -> Option<&'a Arc<Expr>> {
        let function = &self.tree.functions[function];
        let [only] = self.tree.contents(function.body)[..] else { return None };
        let StmtKind::Return(Some(value)) = &self.tree.statements[only].node.kind else { return None };
        (is_pure(value) && self.tree.calls(value.span).next().is_none()).then_some(value)
    }

    fn call(&self, callee: &str, arguments: &[Arc<Expr>], bindings: Bindings) -> Code {
        let function = self.tree.function_named(callee);
        if let Some((function, value)) = function.and_then(|function| Some((function, self.formula(function)?)))
            && arguments.iter().all(|argument| is_pure(argument))
        {
            let parameters = self.tree.functions[function].parameters.iter().copied();
            return self.bare(value, &parameters.zip(arguments).collect::<Vec<_>>());
        }
        let rendered: Vec<_> =
            arguments.iter().map(|value| self.operand(value, precedence::ASSIGNMENT, bindings)).collect();
        let name = function.map_or_else(|| Piece::Word(callee.into()), Piece::Function);
        ([vec![name], between("(", rendered.join(&Piece::Word(",".into())), ")")].concat(), precedence::PRIMARY)
    }

    fn bare(&self, expr: &Expr, bindings: Bindings) -> Code {
        let (source, own) = (self.tree.source(expr.span), precedence_of(expr));
        let is_spelt = expr.origin.definition.is_none() && !expr.origin.is_partial && self.tree.length(expr.span) == 1;
        let word = |text: String| vec![Piece::Word(text)];
        let part = |expr: &Expr, binding| self.operand(expr, binding, bindings);
        let pieces = match &expr.kind {
            ExprKind::Name(name) => {
                let piece = self.name(name, expr.span.start);
                match bindings.iter().position(|bound| Piece::Variable(bound.0) == piece) {
                    Some(place) => return self.bare(bindings[place].1, &bindings[..place]),
                    None => vec![piece],
                }
            }
            _ if is_spelt && !self.tree.unit.macros.iter().any(|known| *known.name.name == *source) => {
                return (word(source.into()), precedence::PRIMARY);
            }
            ExprKind::Selected(_) => Vec::new(),
            ExprKind::Int(value, _) => word(value.to_string()),
            ExprKind::Float(value, _) => word(format!("{value:?}")),
            ExprKind::Char(code) => word(format::character(*code as u8)),
            ExprKind::String(bytes) => word(format::quoted(&String::from_utf8_lossy(bytes))),
            ExprKind::Parenthesised(inner) => return self.bare(inner, bindings),
            ExprKind::Unary(op, inner) if own == precedence::PRIMARY => [part(inner, own), words(op.symbol())].concat(),
            ExprKind::Unary(op, inner) => [words(op.symbol()), part(inner, own)].concat(),
            ExprKind::Binary { op, left, right, .. } => {
                // `&&` within `||` keeps its parentheses, as compilers ask.
                let side = |inner: &Expr, binding| match precedence_of(inner.without_parentheses()) {
                    precedence::AND if own == precedence::OR => part(inner, precedence::COMPARISON),
                    _ => part(inner, binding),
                };
                [side(left, own), words(op.symbol()), side(right, own + 1)].concat()
            }
            ExprKind::Assign { op, target, value, .. } => {
                let symbol = op.map_or("", |op| BinaryOp::Arithmetic(op).symbol());
                [part(target, precedence::UNARY), word(format!("{symbol}=")), part(value, own)].concat()
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                [part(condition, own + 1), between("?", part(then, own), ":"), part(otherwise, own)].concat()
            }
            ExprKind::Call(callee, arguments) => return self.call(&callee.name, arguments, bindings),
            ExprKind::CallThrough(callee, arguments) => {
                let arguments: Vec<Vec<Piece>> =
                    arguments.iter().map(|argument| part(argument, precedence::ASSIGNMENT)).collect();
                [part(callee, own), between("(", arguments.join(&words(",")[..]), ")")].concat()
            }
            ExprKind::Index(base, index) => [part(base, own), between("[", part(index, 0), "]")].concat(),
            ExprKind::Member { base, field, through_pointer } => {
                let access = words(if *through_pointer { "->" } else { "." });
                [part(base, own), access, vec![Piece::Field(field.name.clone())]].concat()
            }
            ExprKind::Cast(name, inner) => {
                [between("(", words(&self.tree.code(name.span)), ")"), part(inner, own)].concat()
            }
            ExprKind::SizeOfExpr(inner) => between("sizeof (", part(inner, 0), ")"),
            ExprKind::SizeOfType(name) => between("sizeof (", words(&self.tree.code(name.span)), ")"),
            ExprKind::Compound(name, initialiser) => {
                let ty = between("(", words(&self.tree.code(name.span)), ")");
                let (mut pieces, mut at) = (ty, initialiser.span().start);
                for value in expr.children() {
                    pieces.extend(words(&self.tree.code(Span { start: at, end: value.span.start.max(at) })));
                    pieces.extend(part(value, precedence::ASSIGNMENT));
                    at = value.span.end;
                }
                [pieces, words(&self.tree.code(Span { start: at, end: initialiser.span().end.max(at) }))].concat()
            }
        };
        (pieces, own)
    }
}
