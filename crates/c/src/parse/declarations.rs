//! Shapes to declarations and functions.

use std::sync::Arc;

use super::Parser;
use super::shape::Shape;
use crate::problem::{Problem, Result};
use crate::syntax::{
    BaseType, Declaration, Declarator, Declared, Derived, Designator, Element, Function, Initialiser, Item, Parameters,
    Specifiers, TypeName,
};
use crate::{Span, limits};

impl Parser<'_> {
    pub(super) fn items(&self, root: &Shape) -> Result<Vec<Item>> {
        let written = root.children.iter().filter(|shape| self.pieces[shape.first].text != ";");
        let items = written.map(|shape| match &*shape.kind {
            "function_definition" => Ok(Item::Function(Arc::new(self.function(shape)?))),
            "declaration" => Ok(Item::Declaration(Arc::new(self.declaration(shape)?))),
            _ => Err(self.outside_function(shape.first)),
        });
        items.collect()
    }

    pub(super) fn function(&self, shape: &Shape) -> Result<Function> {
        let [ty, declarator, old_style @ .., body] = &shape.children[..] else {
            return Err(self.unexpected(shape.first));
        };
        let (specifiers, declarator) = (self.specifiers_of(ty)?, self.declarator(declarator)?);
        if declarator.name.is_none() || !matches!(declarator.derived.first(), Some(Derived::Function(_))) {
            return Err(Problem::error(declarator.span, "a function's name needs parentheses after it")
                .advise("for example `int main(void)`; if this declares a variable, it needs a `;`"));
        }
        let old_style = old_style.iter().map(|shape| self.declaration(shape)).collect::<Result<_>>()?;
        Ok(Function { specifiers, declarator, old_style, body: self.statement(body)?, span: self.place(shape).0 })
    }

    pub(super) fn declaration(&self, shape: &Shape) -> Result<Declaration> {
        let specifiers = self.specifiers_of(self.child(shape, 0)?)?;
        let mut declared = Vec::with_capacity(shape.children.len() - 1);
        for child in shape.children[1..].iter().filter(|child| !self.spelling(child.first).is_empty()) {
            let (declarator, initialiser) = match &child.children[..] {
                [declarator, value] if &*child.kind == "init_declarator" => (declarator, Some(value)),
                _ => (child, None),
            };
            declared.push(Declared {
                declarator: self.declarator(declarator)?,
                initialiser: initialiser.map(|value| self.initialiser(value)).transpose()?,
                span: self.place(child).0,
            });
        }
        Ok(Declaration { specifiers, declared, span: self.place(shape).0 })
    }

    fn specifiers_of(&self, shape: &Shape) -> Result<Specifiers> {
        match &self.pieces[shape.first] {
            piece if piece.text == "x" => Err(self.unknown_type(shape.first)),
            piece => piece.specifiers.clone().ok_or_else(|| self.unexpected(shape.first)),
        }
    }

    pub(super) fn type_name(&self, shape: &Shape) -> Result<TypeName> {
        let specifiers = self.specifiers_of(self.child(shape, 0)?)?;
        let span = self.place(shape).0;
        let declarator = match shape.children.get(1) {
            Some(declarator) => self.declarator(declarator)?,
            None => Declarator { span: Span { start: span.end, end: span.end }, ..Declarator::default() },
        };
        Ok(TypeName { specifiers, declarator, span })
    }

    fn declarator(&self, whole: &Shape) -> Result<Declarator> {
        let mut declarator = Declarator { span: self.place(whole).0, ..Declarator::default() };
        let mut next = Some(whole);
        while let Some(shape) = next {
            let is_declarator = |child: &&Shape| &*child.kind == "identifier" || child.kind.ends_with("declarator");
            next = shape.children.first().filter(is_declarator);
            let rest = &shape.children[usize::from(next.is_some())..];
            match (shape.kind.trim_start_matches("abstract_"), rest) {
                ("identifier", _) => declarator.name = Some(self.identifier(shape)?),
                ("parenthesized_declarator", []) => {}
                ("pointer_declarator", []) => {
                    let piece = &self.pieces[shape.first];
                    let is_const = self.tokens[piece.start..piece.end].iter().any(|token| token.is("const"));
                    declarator.derived.push(Derived::Pointer { is_const });
                }
                ("array_declarator", _) if self.pieces[shape.last].text == ")]" => {
                    return Err(Problem::error(self.place(shape).0, "the size of an array cannot have a comma")
                        .advise("each dimension has its own brackets, as in `a[3][4]`"));
                }
                ("array_declarator", [] | [_]) => {
                    declarator
                        .derived
                        .push(Derived::Array(rest.first().map(|size| self.expression(size)).transpose()?));
                }
                ("function_declarator", [list]) => {
                    declarator.derived.push(Derived::Function(Arc::new(self.parameters(list)?)));
                }
                _ => return Err(self.unexpected(rest.get(1).unwrap_or(shape).first)),
            }
        }
        limits::TYPE_NESTING.allow(declarator.derived.len(), declarator.span)?;
        declarator.derived.reverse();
        Ok(declarator)
    }

    fn parameters(&self, shape: &Shape) -> Result<Parameters> {
        let is_bare = |child: &Shape| child.first == child.last && self.pieces[child.first].text == "x";
        let is_prototype = !shape.children.iter().all(is_bare);
        let mut parameters =
            Parameters { list: Vec::new(), is_prototype, is_variadic: false, span: self.place(shape).0 };
        for child in &shape.children {
            let span = self.place(child).0;
            match &*child.kind {
                _ if !is_prototype => {
                    let declarator = Declarator { name: Some(self.identifier(child)?), derived: Vec::new(), span };
                    let specifiers = Specifiers::implicit(Span { end: span.start, ..span });
                    parameters.list.push(TypeName { specifiers, declarator, span });
                }
                _ if is_bare(child) => {
                    let message = format!("the parameter `{}` has no type", self.spelling(child.first));
                    return Err(Problem::error(span, message).advise("each one needs its own, as in `(int a, int b)`"));
                }
                "parameter_declaration" if !parameters.is_variadic => parameters.list.push(self.type_name(child)?),
                "variadic_parameter" if !parameters.list.is_empty() => parameters.is_variadic = true,
                _ => return Err(self.unexpected(child.first)),
            }
        }
        if let [TypeName { specifiers: Specifiers { base: BaseType::Void, .. }, declarator, .. }] = &parameters.list[..]
            && declarator.name.is_none()
            && declarator.derived.is_empty()
        {
            parameters.list.clear();
        }
        Ok(parameters)
    }

    pub(super) fn initialiser(&self, shape: &Shape) -> Result<Initialiser> {
        if &*shape.kind != "initializer_list" {
            return self.expression(shape).map(Initialiser::Expr);
        }
        if shape.children.is_empty() && shape.last > shape.first + 1 {
            return Err(self.unexpected(shape.first + 1));
        }
        let elements = shape.children.iter().map(|child| match child.children.split_last() {
            Some((value, designators)) if &*child.kind == "initializer_pair" => Ok(Element {
                designators: designators.iter().map(|shape| self.designator(shape)).collect::<Result<_>>()?,
                value: self.initialiser(value)?,
            }),
            _ => Ok(Element { designators: Vec::new(), value: self.initialiser(child)? }),
        });
        Ok(Initialiser::List(elements.collect::<Result<_>>()?, self.place(shape).0))
    }

    fn designator(&self, shape: &Shape) -> Result<Designator> {
        match &*shape.kind {
            "subscript_designator" => self.expression(self.child(shape, 0)?).map(Designator::Index),
            "field_designator" => self.identifier(self.child(shape, 0)?).map(Designator::Field),
            _ => Err(Problem::unsupported(self.place(shape).0, "this form of designator")),
        }
    }
}
