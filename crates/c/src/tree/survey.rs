//! Fills a tree's lists from its syntax tree.

use std::sync::Arc;

use crate::syntax::{
    BaseType, BinaryOp, Declared, Derived, Expr, ExprKind, Initialiser, Item, Stmt, StmtKind, UnaryOp,
};
use crate::typed::VarId;
use crate::types::Type;
use crate::{Span, syntax};

use super::{Expression, Function, Seat, Sort, Statement, Tree, Usage, Variable, is_step, precedence};

impl Tree {
    pub(super) fn survey(&mut self) {
        let whole = self.whole();
        for item in self.unit.items.clone() {
            match item {
                Item::Function(function) if whole.contains(function.span) => self.add_function(function),
                Item::Declaration(declaration) if whole.contains(declaration.span) => {
                    for declared in &declaration.declared {
                        self.add_variable(declaration.specifiers.span, declared, whole.end, None);
                    }
                }
                _ => {}
            }
        }
        self.hide_idle_arguments();
    }

    /// In a program that ignores its arguments, their count would pass for the constant 1.
    fn hide_idle_arguments(&mut self) {
        let parameters: Vec<usize> =
            self.function_named("main").map(|it| self.functions[it].parameters.clone()).unwrap_or_default();
        if !self.expressions.iter().any(|used| used.variable.is_some_and(|it| parameters.contains(&it))) {
            parameters.into_iter().for_each(|it| self.variables[it].scope = Span::default());
        }
    }

    fn add_function(&mut self, node: Arc<syntax::Function>) {
        let Some(name) = node.declarator.name.as_ref().map(|name| name.name.clone()) else { return };
        let (index, first) = (self.functions.len(), self.variables.len());
        if let Some(Derived::Function(parameters)) = node.declarator.derived.first() {
            for parameter in &parameters.list {
                let declarator = parameter.declarator.clone();
                let declared = Declared { span: declarator.span, declarator, initialiser: None };
                self.add_variable(parameter.specifiers.span, &declared, node.span.end, None);
            }
        }
        for variable in &mut self.variables[first..] {
            (variable.function, variable.is_parameter) = (Some(index), true);
        }
        let (returns, body) = (self.returned_by(&name), self.statements.len());
        let parameters = (first..self.variables.len()).collect();
        self.functions.push(Function { name, node: node.clone(), body, returns, parameters });
        self.add_statement(&node.body, None, Seat::FunctionBody);
    }

    fn add_variable(&mut self, specifiers: Span, declared: &Declared, end: u32, statement: Option<usize>) {
        let Some(name) = &declared.declarator.name else { return };
        let typed = &self.program.variables;
        let function = statement.map(|statement| self.statements[statement].function);
        // An old-style parameter is typed by a later declaration, so the nearest one of its name is taken.
        let later = |index: &usize| typed[*index].name == name.name && typed[*index].span.start >= name.span.start;
        let Some(id) = (0..typed.len()).filter(later).min_by_key(|&index| typed[index].span) else { return };
        self.variables.push(Variable {
            name: name.name.clone(),
            id: VarId(id as u32),
            ty: typed[id].ty.clone(),
            sort: Sort::of(&typed[id].ty),
            scope: Span { start: name.span.end, end },
            function,
            specifiers,
            declared: declared.clone(),
            statement,
            is_parameter: false,
        });
    }

    fn add_statement(&mut self, node: &Arc<Stmt>, parent: Option<usize>, seat: Seat) {
        if node.origin.is_partial || matches!(node.kind, StmtKind::Function(_)) {
            return;
        }
        let (index, function) = (self.statements.len(), self.functions.len() - 1);
        let in_loop = parent.and_then(|parent| match &self.statements[parent] {
            around if around.is_loop() && seat != Seat::ForFirst => Some(parent),
            around => around.in_loop,
        });
        let children = Vec::new();
        self.statements.push(Statement {
            node: node.clone(),
            span: node.span,
            seat,
            parent,
            children,
            function,
            in_loop,
        });
        if let Some(parent) = parent {
            self.statements[parent].children.push(index);
        }
        self.add_parts(node, index);
    }

    fn add_parts(&mut self, node: &Stmt, index: usize) {
        let full = |tree: &mut Self, expr: &Arc<Expr>, usage| tree.add_expression(expr, index, None, usage, 0);
        let parent = Some(index);
        match &node.kind {
            StmtKind::Expr(expr) => full(self, expr, Usage::Effect),
            StmtKind::Return(Some(value)) | StmtKind::Case { low: value, .. } => full(self, value, Usage::Value),
            StmtKind::Declaration(declaration) => self.add_declaration(declaration, index),
            StmtKind::Block(inner) => inner.iter().for_each(|node| self.add_statement(node, parent, Seat::InBlock)),
            StmtKind::If { condition, then, otherwise } => {
                full(self, condition, Usage::Condition);
                self.add_statement(then, parent, Seat::Body);
                otherwise.iter().for_each(|node| self.add_statement(node, parent, Seat::Else));
            }
            StmtKind::While { condition, body } | StmtKind::DoWhile { body, condition } => {
                full(self, condition, Usage::Condition);
                self.add_statement(body, parent, Seat::Body);
            }
            StmtKind::For { first, condition, step, body } => {
                self.add_statement(first, parent, Seat::ForFirst);
                condition.iter().for_each(|condition| full(self, condition, Usage::Condition));
                step.iter().for_each(|step| full(self, step, Usage::Effect));
                self.add_statement(body, parent, Seat::Body);
            }
            StmtKind::Switch { value, body } => {
                full(self, value, Usage::Value);
                self.add_statement(body, parent, Seat::Body);
            }
            _ => {}
        }
    }

    fn add_declaration(&mut self, declaration: &syntax::Declaration, index: usize) {
        let end = self.statements[self.statements[index].parent.unwrap_or(index)].span.end;
        for declared in &declaration.declared {
            for derived in &declared.declarator.derived {
                if let Derived::Array(Some(length)) = derived {
                    self.add_expression(length, index, None, Usage::Length, precedence::ASSIGNMENT);
                }
            }
            self.add_variable(declaration.specifiers.span, declared, end, Some(index));
            if let Some(Initialiser::Expr(value)) = &declared.initialiser {
                self.add_expression(value, index, None, Usage::Value, precedence::ASSIGNMENT);
            }
        }
    }

    fn add_expression(&mut self, node: &Arc<Expr>, statement: usize, parent: Option<usize>, usage: Usage, binding: u8) {
        let (index, span) = (self.expressions.len(), node.span);
        let is_macro = node.children().iter().any(|child| child.origin.is_partial || child.span == span);
        let is_written = !node.origin.is_partial && parent.is_none_or(|parent| self.expressions[parent].span != span);
        if is_written {
            let variable = if matches!(node.kind, ExprKind::Name(_)) { self.variable_of(node) } else { None };
            let (node, sort) = (node.clone(), self.sort_of(node));
            self.expressions.push(Expression {
                node,
                span,
                usage,
                sort,
                parent,
                statement,
                variable,
                binding,
                is_macro,
            });
        }
        for (position, child) in node.children().into_iter().enumerate() {
            let (usage, binding) = seat_of_operand(node, position, usage);
            self.add_expression(child, statement, if is_written { Some(index) } else { parent }, usage, binding);
        }
    }

    fn returned_by(&self, name: &str) -> Sort {
        match self.program.function_named(name) {
            Some(id) => Sort::of(&self.program.function(id).returns),
            None if name.starts_with("sqrt") || matches!(name, "pow" | "fabs" | "floor" | "ceil") => Sort::Real,
            None if name.ends_with("alloc") => Sort::Array,
            None => Sort::Whole,
        }
    }

    pub fn type_of(&self, expr: &Expr) -> Option<&Type> {
        match &expr.without_parentheses().kind {
            ExprKind::Name(name) => self.resolve(name, expr.span.start).map(|index| &self.variables[index].ty),
            ExprKind::Index(base, _) | ExprKind::Unary(UnaryOp::Deref, base) => self.type_of(base)?.element(),
            ExprKind::Member { field, .. } => {
                let mut fields = self.program.structs.iter().flat_map(|structure| &structure.fields);
                fields.find(|known| known.name == field.name).map(|known| &known.ty)
            }
            _ => None,
        }
    }

    pub fn sort_of(&self, expr: &Expr) -> Sort {
        let widest = |a: &Expr, b: &Expr| match self.sort_of(a) {
            Sort::Whole => self.sort_of(b),
            other => other,
        };
        match &expr.kind {
            ExprKind::Float(..) => Sort::Real,
            ExprKind::String(_) => Sort::Text,
            ExprKind::Unary(UnaryOp::Address, _) => Sort::Array,
            ExprKind::Unary(UnaryOp::Not, _) => Sort::Whole,
            ExprKind::Unary(op, inner) if *op != UnaryOp::Deref => self.sort_of(inner),
            ExprKind::Parenthesised(inner) | ExprKind::Assign { target: inner, .. } => self.sort_of(inner),
            ExprKind::Binary { op: BinaryOp::Arithmetic(_), left, right, .. } => widest(left, right),
            ExprKind::Conditional(_, then, otherwise) => widest(then, otherwise),
            ExprKind::Call(callee, _) => self.returned_by(&callee.name),
            ExprKind::Cast(name, _) if !name.declarator.derived.is_empty() => Sort::Array,
            ExprKind::Cast(name, _) if matches!(name.specifiers.base, BaseType::Float(_)) => Sort::Real,
            _ => self.type_of(expr).map_or(Sort::Whole, Sort::of),
        }
    }
}

/// The usage and the binding of an operand of `parent`, whose own usage is `usage`.
fn seat_of_operand(parent: &Expr, position: usize, usage: Usage) -> (Usage, u8) {
    match (&parent.kind, position) {
        (ExprKind::Parenthesised(_), _) => (usage, 0),
        (ExprKind::Unary(UnaryOp::Not, _), _) => (Usage::Condition, precedence::UNARY),
        (ExprKind::Unary(UnaryOp::PostIncrement | UnaryOp::PostDecrement, _), _) => {
            (Usage::Target, precedence::PRIMARY)
        }
        (ExprKind::Unary(op, _), _) if is_step(*op) || *op == UnaryOp::Address => (Usage::Target, precedence::UNARY),
        (ExprKind::Binary { op, .. }, _) => {
            let usage = match op {
                BinaryOp::And | BinaryOp::Or => Usage::Condition,
                BinaryOp::Compare(_) => Usage::Compared,
                BinaryOp::Comma if position == 0 => Usage::Effect,
                BinaryOp::Comma => usage,
                BinaryOp::Arithmetic(_) => Usage::Operand,
            };
            (usage, op.precedence() + position as u8)
        }
        (ExprKind::Assign { .. }, 0) => (Usage::Target, precedence::UNARY),
        (ExprKind::Assign { .. } | ExprKind::Call(..), _) => (Usage::Value, precedence::ASSIGNMENT),
        (ExprKind::Conditional(..), 0) => (Usage::Condition, precedence::OR),
        (ExprKind::Conditional(..), _) => (Usage::Value, precedence::CONDITIONAL),
        (ExprKind::Index(..), 1) => (Usage::Index, 0),
        (ExprKind::Index(..) | ExprKind::Member { .. }, _) => (Usage::Operand, precedence::PRIMARY),
        _ => (Usage::Operand, precedence::UNARY),
    }
}
