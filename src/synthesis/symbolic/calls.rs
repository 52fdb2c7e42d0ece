//! Calls of the program's own functions and of the library's.
//!
//! A function that has a partner is verified by its own edges, so here it is only some function that both programs
//! share. One without a partner is inlined, if it has no loop.

use super::expression::to_sort;
use super::memory::{Location, probe, sort_of};
use super::trace::Atom;
use super::{Role, Run, Value};
use crate::base::Math;
use crate::c::library::{CharClass, Library};
use crate::c::typed::{Expr, ExprKind, FunctionId};
use crate::c::types::Type;
use crate::c::walk::{place_of, root, subexpressions};
use crate::report::NodeKind;
use crate::smt::{Function, Sort, Term};

const DEEPEST_INLINING: usize = 3;

/// What a function and those that it calls can touch besides their arguments.
#[derive(Default)]
struct Reach {
    streams: bool,
    statics: bool,
}

impl<'a> Run<'a, '_> {
    pub(super) fn call(&mut self, callee: FunctionId, arguments: &'a [Expr]) -> Option<Value> {
        let values: Vec<Value> = arguments.iter().map(|argument| self.value(argument)).collect::<Option<_>>()?;
        let (function, reach) = (self.program().function(callee), self.reach(callee));
        let Some(name) = self.shared_name(callee).filter(|_| !reach.statics) else {
            return self.inline(callee, values);
        };
        let sort = sort_of(&function.returns).map(|(sort, _)| sort).filter(|sort| !sort.is_array());
        let numbers: Option<Vec<Term>> = values.iter().map(Value::number).collect();
        if let Some((numbers, sort)) = numbers.zip(sort).filter(|_| !reach.streams) {
            let kinds: String =
                numbers.iter().map(|number| if number.sort() == Sort::Real { "." } else { "" }).collect();
            return Some(Value::Number(Term::variable(&format!("{name}({kinds})"), sort.array()).select(&numbers)));
        }
        if reach.streams {
            self.output.push(self.active, [Atom::Item(name.into(), Vec::new())]);
        }
        let result = self.opaque_call(name, &values, true, sort.unwrap_or(Sort::Int))?;
        Some(if function.returns == Type::Void { Value::Nothing } else { Value::Number(result) })
    }

    /// The reference's name for a function that has a partner with parameters of the same sorts.
    fn shared_name(&self, callee: FunctionId) -> Option<&'a str> {
        let aligned = self.names.aligned;
        let (ours, theirs) = match self.author {
            Role::Student => (callee, FunctionId(aligned.functions.reference_of(callee.0 as usize)? as u32)),
            Role::Reference => (aligned.student_function(callee)?, callee),
        };
        let (ours, theirs) =
            (aligned.student.side.program.function(ours), aligned.reference.side.program.function(theirs));
        let is_paired = |(&own, &other)| self.names.partner(other).is_none_or(|partner| partner == own);
        let alike =
            ours.parameters.len() == theirs.parameters.len() && sort_of(&ours.returns) == sort_of(&theirs.returns);
        (alike && ours.parameters.iter().zip(&theirs.parameters).all(is_paired)).then_some(&*theirs.name)
    }

    fn reach(&self, callee: FunctionId) -> Reach {
        let (automaton, mut reach, mut functions, mut next) = (self.automaton(), Reach::default(), vec![callee], 0);
        while let Some(&function) = functions.get(next) {
            next += 1;
            let Some(entry) = automaton.nodes.iter().find(|node| node.function == function) else { continue };
            let points = &automaton.points[entry.start..automaton.nodes[entry.twin].start];
            for expr in points.iter().flat_map(|point| point.step.expressions()).flat_map(subexpressions) {
                match expr.kind {
                    ExprKind::Call(inner, _) if !functions.contains(&inner) => functions.push(inner),
                    ExprKind::Library(Library::Math(_) | Library::Abs | Library::Assert | Library::Strlen, _) => {}
                    ExprKind::Library(Library::Is(_) | Library::Tolower | Library::Toupper, _) => {}
                    ExprKind::Library(..) => reach.streams = true,
                    _ => {
                        reach.statics |=
                            place_of(expr).and_then(root).is_some_and(|(id, _)| self.program().variable(id).is_static)
                    }
                }
            }
        }
        reach
    }

    fn inline(&mut self, callee: FunctionId, values: Vec<Value>) -> Option<Value> {
        let (nodes, function) = (&self.automaton().nodes, self.program().function(callee));
        let entry = nodes.iter().position(|node| node.function == callee)?;
        let is_simple = nodes[entry + 1].kind == NodeKind::FunctionExit && function.parameters.len() == values.len();
        if !is_simple || self.inlined == DEEPEST_INLINING || self.author != self.role {
            return None;
        }
        for (&parameter, value) in function.parameters.iter().zip(values) {
            match value {
                Value::Pointer(location) => _ = self.pointers.insert(parameter, location),
                value => self.overwrite(self.slot(parameter), value.number()?)?,
            }
        }
        let outer = self.returned.take();
        self.inlined += 1;
        self.leave(entry);
        self.inlined -= 1;
        Some(std::mem::replace(&mut self.returned, outer).map_or(Value::Nothing, Value::Number))
    }

    /// Adds a call to the effects. Its result, and what it leaves in its arguments, depend only on its place there.
    pub(super) fn opaque_call(&mut self, name: &str, values: &[Value], writes: bool, sort: Sort) -> Option<Term> {
        let mut arguments = Vec::new();
        for value in values {
            arguments.extend(self.observed(value)?);
        }
        let serial = (writes && values.iter().any(|value| matches!(value, Value::Pointer(_)))).then(|| self.serial());
        let time = self.effect(name, arguments.into_iter().chain(serial).collect());
        for (position, value) in values.iter().enumerate() {
            let (Value::Pointer(location), Some(serial)) = (value, serial) else { continue };
            let after = Term::variable(&format!("({name} {serial}.{position})"), self.shape(location.slot)?.0);
            self.overwrite(location.slot, after)?;
        }
        Some(Term::variable(&format!("({name})"), sort.array()).select(&[time]))
    }

    /// Names the array that an effect leaves. As one of its arguments, it is the same in runs that agree.
    pub(super) fn serial(&mut self) -> Term {
        let serial = Term::int(self.writers);
        self.writers += i128::from(self.author == self.role);
        serial
    }

    pub(super) fn effect(&mut self, name: &str, arguments: Vec<Term>) -> Term {
        self.effects.push(self.active, [Atom::Item(name.into(), arguments)]);
        let time = self.clock;
        self.clock = self.active.ite(time.plus(1), time);
        time
    }

    /// Numbers that are equal in two runs only if a callee cannot tell the values apart.
    pub(super) fn observed(&self, value: &Value) -> Option<Vec<Term>> {
        let Value::Pointer(Location { slot, indices }) = value else { return Some(vec![value.number()?]) };
        Some(indices.iter().copied().chain([probe(self.contents(*slot)?, self.shape(*slot)?.1)]).collect())
    }

    pub(super) fn library(&mut self, function: Library, arguments: &'a [Expr]) -> Option<Value> {
        let within = |value: Term, class: CharClass| {
            Term::any(class.ranges().iter().map(|&(low, high)| value.within(low.into(), high.into())))
        };
        let result = match (function, arguments) {
            (Library::Assert, [condition]) => {
                let holds = self.test(condition)?;
                self.fault_if(!holds);
                return Some(Value::Nothing);
            }
            (Library::Abs, [value]) => self.number(value)?.absolute(),
            (Library::Is(class), [value]) => {
                within(self.number(value)?, class).ite(Term::int(class.bit().into()), Term::int(0))
            }
            (Library::Tolower, [value]) => {
                self.number(value).map(|value| within(value, CharClass::Upper).ite(value.plus(32), value))?
            }
            (Library::Toupper, [value]) => {
                self.number(value).map(|value| within(value, CharClass::Lower).ite(value.plus(-32), value))?
            }
            (Library::Math(function), _) => {
                let values = arguments.iter().map(|argument| Some(to_sort(self.number(argument)?, Sort::Real)));
                math(function, &values.collect::<Option<Vec<Term>>>()?)?
            }
            (Library::Strlen | Library::Strcmp | Library::Strcpy | Library::Strcat, _) => {
                let values: Vec<Value> =
                    arguments.iter().map(|argument| self.value(argument)).collect::<Option<_>>()?;
                let writes = matches!(function, Library::Strcpy | Library::Strcat);
                let result = self.opaque_call(&format!("{function:?}").to_lowercase(), &values, writes, Sort::Int)?;
                self.assume(Term::bool(function == Library::Strlen).implies(result.within(0, i32::MAX.into())));
                result
            }
            _ => return self.stream(function, arguments),
        };
        Some(Value::Number(result))
    }
}

fn math(function: Math, values: &[Term]) -> Option<Term> {
    Some(match (function, values) {
        (Math::Sqrt, [value]) => value.sqrt(),
        (Math::Fabs, [value]) => value.absolute(),
        (Math::Floor, [value]) => value.floor().to_real(),
        (Math::Ceil, &[value]) => -(-value).floor().to_real(),
        (Math::Pow, &[base, exponent]) => {
            let small = exponent.whole().and_then(Term::as_int).filter(|count| (1..=4).contains(count));
            small.map_or_else(
                || Term::apply(Function::Math(function), values),
                |count| (1..count).fold(base, |power, _| power * base),
            )
        }
        (_, []) => return None,
        _ => Term::apply(Function::Math(function), values),
    })
}
