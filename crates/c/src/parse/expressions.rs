//! Shapes to expressions.

use std::sync::Arc;

use super::Parser;
use super::shape::Shape;
use crate::lexer::TokenKind;
use crate::literal;
use crate::problem::{Problem, Result};
use crate::syntax::{BinaryOp, Expr, ExprKind, Identifier, UnaryOp};

impl Parser<'_> {
    pub(super) fn expression(&self, shape: &Shape) -> Result<Arc<Expr>> {
        let kind = match &*shape.kind {
            "number_literal" => self.leaf(shape),
            "parenthesized_expression" => self.operand(shape, 0).map(ExprKind::Parenthesised),
            "binary_expression" | "comma_expression" => self.binary(shape),
            "conditional_expression" => self.conditional(shape),
            "unary_expression" | "pointer_expression" => self.prefix(shape),
            "field_expression" => self.postfix(shape),
            "subscript_expression" => self.index(shape),
            "call_expression" => self.call(shape),
            "cast_expression" | "alignof_expression" => self.with_type(shape),
            "compound_literal_expression" => self.compound(shape),
            _ => Err(self.not_an_expression(shape)),
        }?;
        let (span, origin) = self.place(shape);
        Ok(Arc::new(Expr { kind, span, origin }))
    }

    fn operand(&self, shape: &Shape, index: usize) -> Result<Arc<Expr>> {
        self.expression(self.child(shape, index)?)
    }

    fn not_an_expression(&self, shape: &Shape) -> Problem {
        match &*shape.kind {
            "compound_statement" => Problem::unsupported(self.place(shape).0, "statements inside an expression"),
            _ => self.unexpected(shape.first),
        }
    }

    fn leaf(&self, shape: &Shape) -> Result<ExprKind> {
        let piece = &self.pieces[shape.first];
        let tokens = &self.tokens[piece.start..piece.end];
        let first = &tokens[0];
        match first.kind {
            TokenKind::Number => literal::number(&first.text, first.span),
            TokenKind::Char => literal::character(&first.text, first.span),
            TokenKind::String => {
                let parts = tokens.iter().map(|token| literal::contents(&token.text, token.span));
                Ok(ExprKind::String(parts.collect::<Result<Vec<_>>>()?.concat().into()))
            }
            _ => Ok(ExprKind::Name(first.text.clone())),
        }
    }

    fn binary(&self, shape: &Shape) -> Result<ExprKind> {
        let piece = self.child(shape, 0)?.last + 1;
        let op = BinaryOp::from_symbol(self.spelling(piece)).ok_or_else(|| self.unexpected(piece))?;
        let (left, right) = (self.operand(shape, 0)?, self.operand(shape, 1)?);
        Ok(ExprKind::Binary { op, operator: self.piece_span(piece), left, right })
    }

    fn conditional(&self, shape: &Shape) -> Result<ExprKind> {
        let piece = self.child(shape, 0)?.last + 1;
        let operator = self.piece_span(piece);
        let (first, second) = (self.operand(shape, 0)?, self.operand(shape, 1)?);
        if let Some(symbol) = self.spelling(piece).strip_suffix('=') {
            let op = match BinaryOp::from_symbol(symbol) {
                Some(BinaryOp::Arithmetic(op)) => Some(op),
                _ => None,
            };
            return Ok(ExprKind::Assign { op, operator, target: first, value: second });
        }
        if shape.children.len() < 3 {
            return Err(Problem::unsupported(operator, "`?:` without a middle operand"));
        }
        let third = self.operand(shape, 2)?;
        if let ExprKind::Assign { operator, .. } = third.kind {
            return Err(Problem::error(operator, "this assigns to the whole `? :` before it")
                .advise("put the assignment in parentheses, or use `if` and `else`"));
        }
        Ok(ExprKind::Conditional(first, second, third))
    }

    fn prefix(&self, shape: &Shape) -> Result<ExprKind> {
        let operand = self.operand(shape, 0)?;
        let op = match self.spelling(shape.first) {
            "sizeof" if matches!(operand.kind, ExprKind::Cast(..)) => return Err(self.unexpected(shape.first)),
            "sizeof" => return Ok(ExprKind::SizeOfExpr(operand)),
            "+" => UnaryOp::Plus,
            "-" => UnaryOp::Negate,
            "~" => UnaryOp::Complement,
            "*" => UnaryOp::Deref,
            "&" => UnaryOp::Address,
            "++" => UnaryOp::PreIncrement,
            "--" => UnaryOp::PreDecrement,
            "!" => UnaryOp::Not,
            // tree-sitter reads `&&` as two `&` where an operand should start.
            _ => return Err(self.unexpected(shape.first)),
        };
        Ok(ExprKind::Unary(op, operand))
    }

    fn postfix(&self, shape: &Shape) -> Result<ExprKind> {
        let base = self.operand(shape, 0)?;
        Ok(match self.spelling(self.child(shape, 0)?.last + 1) {
            "++" => ExprKind::Unary(UnaryOp::PostIncrement, base),
            "--" => ExprKind::Unary(UnaryOp::PostDecrement, base),
            symbol => {
                let field = self.identifier(self.child(shape, 1)?)?;
                ExprKind::Member { base, field, through_pointer: symbol == "->" }
            }
        })
    }

    fn index(&self, shape: &Shape) -> Result<ExprKind> {
        let index = match self.pieces[shape.last].text {
            ")]" => self.operand(self.child(shape, 1)?, 0),
            _ => self.operand(shape, 1),
        };
        Ok(ExprKind::Index(self.operand(shape, 0)?, index?))
    }

    fn call(&self, shape: &Shape) -> Result<ExprKind> {
        let (callee, list) = (self.operand(shape, 0)?, self.child(shape, 1)?);
        match &callee.without_parentheses().kind {
            ExprKind::Name(_) | ExprKind::Unary(UnaryOp::Deref, _) | ExprKind::Member { .. } | ExprKind::Index(..) => {}
            ExprKind::Call(..) | ExprKind::CallThrough(..) | ExprKind::Cast(..) | ExprKind::Conditional(..) => {}
            _ => return Err(self.not_callable(list.first)),
        }
        let arguments = list.children.iter().map(|argument| match &*argument.kind {
            "compound_statement" => Err(self.unexpected(argument.first)),
            _ => self.expression(argument),
        });
        let arguments: Vec<Arc<Expr>> = arguments.collect::<Result<_>>()?;
        Ok(match &callee.kind {
            ExprKind::Name(name) => ExprKind::Call(Identifier { name: name.clone(), span: callee.span }, arguments),
            _ => ExprKind::CallThrough(callee, arguments),
        })
    }

    fn compound(&self, shape: &Shape) -> Result<ExprKind> {
        let ty = Arc::new(self.type_name(self.child(shape, 0)?)?);
        Ok(ExprKind::Compound(ty, self.initialiser(self.child(shape, 1)?)?))
    }

    fn with_type(&self, shape: &Shape) -> Result<ExprKind> {
        let ty = Arc::new(self.type_name(self.child(shape, 0)?)?);
        Ok(match shape.children.get(1) {
            Some(operand) => ExprKind::Cast(ty, self.expression(operand)?),
            None => ExprKind::SizeOfType(ty),
        })
    }
}
