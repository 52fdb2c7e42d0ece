//! How much lies behind each pointer that a compared function takes, going by how the reference uses it.

use c::library::Library;
use c::typed::{
    ArithmeticOp, CompareOp, Declaration, Expr, ExprKind, Function, Initialiser, PlaceKind, Program, StmtKind, VarId,
};
use c::types::Type;
use c::walk::{all_statements, expressions, operands, place_of, subexpressions, substatements, unconverted};
use c::whole_constant_of;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::assignment::limits::{Inequality, asserted};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Extent {
    /// This many elements.
    Fixed(usize),
    /// As many as the parameter at this position says.
    Parameter(usize),
}

impl Extent {
    pub fn parameter(self) -> Option<usize> {
        if let Self::Parameter(position) = self { Some(position) } else { None }
    }
}

/// Of the pointer that a function returns, going by what it allocates. `counts` are its parameters that point to an `int`.
pub fn of_result(function: &Function, counts: &[usize]) -> Option<Extent> {
    let size = |expr: &Expr| match &expr.kind {
        ExprKind::Library(Library::Malloc | Library::Calloc | Library::Realloc, arguments) => Some(arguments.clone()),
        _ => None,
    };
    let sizes: Vec<Expr> =
        function.body.iter().flat_map(substatements).flat_map(expressions).filter_map(size).flatten().collect();
    let mut factors: Vec<VarId> = sizes.iter().flat_map(variables).collect();
    factors.dedup();
    let is_sum = |expr: &Expr| matches!(&expr.kind, ExprKind::Arithmetic(op, ..) if *op != ArithmeticOp::Multiply);
    match (&factors[..], counts) {
        ([], _) if sizes.is_empty() || matches!(function.returns.element(), Some(Type::Struct(_))) => {
            Some(Extent::Fixed(1))
        }
        (_, [count]) => Some(Extent::Parameter(*count)),
        ([factor], _) if !sizes.iter().flat_map(subexpressions).any(is_sum) => {
            function.parameters.iter().position(|parameter| parameter == factor).map(Extent::Parameter)
        }
        _ => None,
    }
}

/// What the variables of a program have to do with one another, whatever the order of its statements.
pub struct Usage<'a> {
    program: &'a Program,
    /// Pairs that are copied, compared or computed from one another.
    links: Vec<[VarId; 2]>,
    /// Each pointer that is moved, with the constant that it is moved by, if it is one.
    moves: Vec<(VarId, Option<i128>)>,
    /// The numbers that a loop's test reads.
    counting: FxHashSet<VarId>,
    /// Those that something other than a constant has to stay below.
    ceilings: FxHashSet<VarId>,
}

impl<'a> Usage<'a> {
    pub fn of(program: &'a Program) -> Self {
        let (counting, ceilings) = Default::default();
        let mut usage = Self { program, links: Vec::new(), moves: Vec::new(), counting, ceilings };
        for statement in all_statements(program).filter(|statement| asserted(statement).is_empty()) {
            match &statement.kind {
                StmtKind::Declare(Declaration { variable, initialiser: Some(Initialiser::Value(value)) }) => {
                    usage.link([*variable].into_iter().chain(variables(value)).collect());
                }
                StmtKind::Loop(repeated) => usage.counting.extend(repeated.condition.iter().flat_map(variables)),
                _ => {}
            }
            expressions(statement).for_each(|expr| usage.note(expr));
        }
        usage
    }

    /// The extent of a pointer parameter, and whether that was a guess among several numbers, or with none to go by.
    pub fn extent(&self, function: &Function, position: usize) -> (Extent, bool) {
        let family: FxHashSet<VarId> = self.linked_to(function.parameters[position], |ty| ty.element().is_some());
        let mut moves = self.moves.iter().filter(|(pointer, _)| family.contains(pointer));
        let furthest: Option<i128> =
            moves.try_fold(0, |furthest, (_, by)| Some(by.filter(|&by| by >= 0)?.max(furthest)));
        if let Some(furthest) = furthest.and_then(|furthest| usize::try_from(furthest).ok()) {
            return (Extent::Fixed(furthest + 1), false);
        }
        let (numbers, candidates) = (self.nearest_first(function, position), self.candidates(function, position));
        let is_ceiling = |at: &&usize| self.ceilings.contains(&function.parameters[**at]);
        match candidates.iter().find(is_ceiling).or(candidates.first()).or(numbers.first()) {
            Some(&length) => (Extent::Parameter(length), candidates.len() != 1),
            None => (Extent::Fixed(1), true),
        }
    }

    /// Whether some other parameter may be the length of this one.
    pub fn has_a_length(&self, function: &Function, position: usize) -> bool {
        !self.candidates(function, position).is_empty()
    }

    fn candidates(&self, function: &Function, position: usize) -> Vec<usize> {
        let involved: FxHashSet<VarId> = self.linked_to(function.parameters[position], |_| true);
        let matters =
            |at: &usize| [&involved, &self.counting].iter().any(|set| set.contains(&function.parameters[*at]));
        self.nearest_first(function, position).into_iter().filter(matters).collect()
    }

    /// The most that an `assert` at the top of a function allows for a parameter, or for the length of a string.
    pub fn stated_most(&self, function: &Function, parameter: VarId) -> Option<i128> {
        let is_its_size = |expr: &Expr| match &unconverted(expr).kind {
            ExprKind::Library(Library::Strlen, arguments) => arguments.first().and_then(loaded) == Some(parameter),
            _ => loaded(expr) == Some(parameter),
        };
        let is_copy = |expr: &Expr| {
            function.body.iter().flat_map(substatements).any(|statement| {
                matches!(&statement.kind, StmtKind::Declare(Declaration { variable, initialiser: Some(Initialiser::Value(value)) })
                    if Some(*variable) == loaded(expr) && is_its_size(value))
            })
        };
        let most = |Inequality { low, high, is_strict }: Inequality| {
            (is_its_size(low) || is_copy(low)).then(|| Some(whole_constant_of(high)? - i128::from(is_strict)))?
        };
        function.body.iter().flat_map(asserted).flatten().filter_map(most).min()
    }

    /// A length follows its array, unless the function starts with a number and an array.
    fn nearest_first(&self, function: &Function, position: usize) -> Vec<usize> {
        let is_length = |ty: &Type| matches!(ty, Type::Int(int) if int.bytes() >= 4);
        let ty = |at: usize| function.parameters.get(at).map(|&id| &self.program.variable(id).ty);
        let lengths_come_first: bool = ty(0).is_some_and(is_length) && ty(1).and_then(Type::element).is_some();
        let mut numbers: Vec<usize> =
            (0..function.parameters.len()).filter(|&at| ty(at).is_some_and(is_length)).collect();
        numbers.sort_by_key(|&at| ((at < position) != lengths_come_first, at.abs_diff(position)));
        numbers
    }

    fn linked_to(&self, start: VarId, may_pass: fn(&Type) -> bool) -> FxHashSet<VarId> {
        let (mut found, mut pending): (FxHashSet<VarId>, Vec<VarId>) = (FxHashSet::default(), vec![start]);
        while let Some(variable) = pending.pop() {
            if may_pass(&self.program.variable(variable).ty) && found.insert(variable) {
                pending.extend(self.links.iter().filter(|pair| pair.contains(&variable)).flatten());
            }
        }
        found
    }

    fn link(&mut self, variables: Vec<VarId>) {
        let pairs = variables.iter().flat_map(|&one| variables.iter().map(move |&other| [one, other]));
        self.links.extend(pairs.filter(|[one, other]| one < other));
    }

    fn note(&mut self, expr: &Expr) {
        let all = || operands(expr).into_iter().flat_map(variables);
        let is_pointer = |variable: &VarId| self.program.variable(*variable).ty.element().is_some();
        match &expr.kind {
            ExprKind::Assign(place, value) | ExprKind::Update { place, value, .. } => {
                if let PlaceKind::Variable(variable) = place.kind {
                    let steps: bool = subexpressions(value).any(|part| matches!(part.kind, ExprKind::Offset(..)));
                    self.moves.extend((steps && is_pointer(&variable)).then_some((variable, None)));
                    self.link([variable].into_iter().chain(variables(value)).collect());
                }
            }
            ExprKind::Compare(op, left, right) => {
                let (low, high) =
                    if matches!(op, CompareOp::Less | CompareOp::LessOrEqual) { (left, right) } else { (right, left) };
                if !matches!(op, CompareOp::Equal | CompareOp::NotEqual) && !variables(low).is_empty() {
                    self.ceilings.extend(variables(high));
                }
                self.link(all().collect());
            }
            ExprKind::Offset(pointer, count) => {
                let moved = variables(pointer).into_iter().filter(is_pointer);
                self.moves.extend(moved.map(|pointer| (pointer, whole_constant_of(count))).collect::<Vec<_>>());
                self.link(all().collect());
            }
            ExprKind::Call(function, arguments) => {
                for (&parameter, argument) in self.program.function(*function).parameters.iter().zip(arguments) {
                    // A pointer that is passed on with a distance added may be passed on again.
                    let moved =
                        variables(argument).into_iter().filter(|it| is_pointer(it) && loaded(argument).is_none());
                    self.moves.extend(moved.map(|pointer| (pointer, None)).collect::<Vec<_>>());
                    self.link([parameter].into_iter().chain(variables(argument)).collect());
                }
            }
            ExprKind::Library(Library::Memset | Library::Memcpy | Library::Memmove | Library::Memcmp, _) => {
                self.moves.extend(all().filter(is_pointer).map(|pointer| (pointer, None)).collect::<Vec<_>>());
                self.link(all().collect());
            }
            _ => {}
        }
    }
}

fn loaded(expr: &Expr) -> Option<VarId> {
    match &unconverted(expr).kind {
        ExprKind::Load(place) => {
            if let PlaceKind::Variable(variable) = place.kind {
                Some(variable)
            } else {
                None
            }
        }
        _ => None,
    }
}

/// The variables that a value is computed from. An element, and a call's result, say nothing of any.
fn variables(expr: &Expr) -> Vec<VarId> {
    match (&expr.kind, place_of(expr).map(|place| &place.kind)) {
        (_, Some(PlaceKind::Variable(variable))) => vec![*variable],
        (ExprKind::Load(_) | ExprKind::Call(..), _) => Vec::new(),
        _ => operands(expr).into_iter().flat_map(variables).collect(),
    }
}
