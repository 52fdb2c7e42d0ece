//! What code does and how it uses its variables, as bags of features that mention no name.

use std::hash::{BuildHasher, Hash};
use std::mem::discriminant;

use rustc_hash::FxBuildHasher;

use super::{Cfa, PointId, Step};
use crate::c::library::Library;
use crate::c::typed::{Expr, ExprKind, PlaceKind, Program, VarId};
use crate::c::walk::{operands, place_of, root, unconverted};

/// The similarity of two equal bags.
pub const SAME: i64 = 1000;

pub type Feature = u64;

pub fn feature(parts: impl Hash) -> Feature {
    FxBuildHasher.hash_one(parts)
}

/// A multiset of features.
#[derive(Clone, Default)]
pub struct Bag(Vec<Feature>);

impl FromIterator<Feature> for Bag {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        let mut features: Vec<Feature> = features.into_iter().collect();
        features.sort_unstable();
        Self(features)
    }
}

impl Bag {
    /// From 0 to `SAME`: the share of the features that both have.
    pub fn similarity(&self, other: &Bag) -> i64 {
        let (mut left, mut right, mut shared) = (0, 0, 0);
        while let (Some(mine), Some(theirs)) = (self.0.get(left), other.0.get(right)) {
            shared += i64::from(mine == theirs);
            left += usize::from(mine <= theirs);
            right += usize::from(theirs <= mine);
        }
        2 * SAME * shared / (self.0.len() + other.0.len()).max(1) as i64
    }
}

#[derive(Default)]
pub struct Usage {
    /// For each point, its operators, constants and calls.
    shapes: Vec<Vec<Feature>>,
    /// For each point, the parts that variables play in it.
    pub roles: Vec<Vec<(VarId, Feature)>>,
    /// The variables that input is read into, in the order of the text.
    pub read: Vec<VarId>,
}

impl Usage {
    pub fn of(automaton: &Cfa) -> Self {
        let mut usage = Self::default();
        for point in &automaton.points {
            let mut reader = Reader { program: automaton.side.program, shapes: Vec::new(), roles: Vec::new() };
            let context = feature(discriminant(&point.step));
            for expr in point.step.expressions() {
                reader.expression(expr, context, &mut usage.read);
                if let Step::Declare(declaration) = point.step {
                    reader.assignment(declaration.variable, expr, &mut usage.read);
                }
            }
            usage.shapes.push(reader.shapes);
            usage.roles.push(reader.roles);
        }
        usage
    }

    pub fn shape(&self, points: impl IntoIterator<Item = PointId>) -> Bag {
        points.into_iter().flat_map(|point| self.shapes[point].iter().copied()).collect()
    }
}

struct Reader<'a> {
    program: &'a Program,
    shapes: Vec<Feature>,
    roles: Vec<(VarId, Feature)>,
}

impl Reader<'_> {
    /// `context` is the part that the expression plays in its parent.
    fn expression(&mut self, expr: &Expr, context: Feature, read: &mut Vec<VarId>) {
        let expr = unconverted(expr);
        let head = self.head(expr);
        self.shapes.push(head);
        match (&expr.kind, named_variable(expr)) {
            (ExprKind::Assign(_, value) | ExprKind::Update { value, .. }, Some(variable)) => {
                self.assignment(variable, value, read);
            }
            (_, Some(variable)) => self.roles.push((variable, context)),
            _ => {}
        }
        for (position, operand) in operands(expr).into_iter().enumerate() {
            if let (ExprKind::Library(Library::Scanf | Library::Gets | Library::Fgets, _), Some(target)) =
                (&expr.kind, named_variable(unconverted(operand)))
            {
                note_read(read, target);
            }
            self.expression(operand, role_in(expr, head, position), read);
        }
    }

    /// `x += y` counts as `x = x + y`, and a declaration's initialiser as an assignment.
    fn assignment(&mut self, variable: VarId, value: &Expr, read: &mut Vec<VarId>) {
        let value = unconverted(value);
        let head = self.head(value);
        self.roles.extend([(variable, feature("assigned")), (variable, feature(("assigned", head)))]);
        for (position, operand) in operands(value).into_iter().enumerate() {
            self.roles.push((variable, feature(("assigned", head, self.head(unconverted(operand))))));
            if matches!(unconverted(operand).kind, ExprKind::Current) {
                self.roles.push((variable, role_in(value, head, position)));
            }
        }
        if matches!(value.kind, ExprKind::Library(Library::Getchar | Library::Fgetc, _)) {
            note_read(read, variable);
        }
    }

    fn head(&self, expr: &Expr) -> Feature {
        match &expr.kind {
            ExprKind::Int(value) => feature((*value as f64).to_bits()),
            ExprKind::Float(value) => feature(value.to_bits()),
            ExprKind::Unary(operator, _) => feature(("unary", operator)),
            ExprKind::Arithmetic(operator, ..) => feature(("arithmetic", operator)),
            ExprKind::Library(function, _) => feature(("library", function)),
            ExprKind::Update { .. } | ExprKind::Assign(..) => feature("assignment"),
            ExprKind::Current | ExprKind::Load(_) => feature("variable"),
            kind => match place_of(expr).map(|place| &place.kind) {
                Some(PlaceKind::String(string)) => feature(self.program.string(*string)),
                _ => feature(discriminant(kind)),
            },
        }
    }
}

/// Comparisons are made to read `<`, so that `i < n` and `n > i` give `i` the same part.
fn role_in(parent: &Expr, head: Feature, position: usize) -> Feature {
    use crate::c::typed::ArithmeticOp::{Add, Multiply};
    use crate::c::typed::CompareOp::{Equal, Greater, GreaterOrEqual, NotEqual};
    match parent.kind {
        ExprKind::Compare(Equal | NotEqual, ..) | ExprKind::Arithmetic(Add | Multiply, ..) => head,
        ExprKind::Compare(Greater | GreaterOrEqual, ..) => feature((head, 1 - position)),
        _ => feature((head, position)),
    }
}

fn named_variable(expr: &Expr) -> Option<VarId> {
    place_of(expr).and_then(root).map(|(variable, _)| variable)
}

fn note_read(read: &mut Vec<VarId>, variable: VarId) {
    if !read.contains(&variable) {
        read.push(variable);
    }
}
