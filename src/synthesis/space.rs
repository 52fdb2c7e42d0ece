//! The implementation space: a hole at each sub-expression of the student's edges, and what may fill it.

use super::borrow::{Names, is_float};
use super::sketch::{Breadth, Change, Choice, Site, Sketch, TextEdit};
use super::stock::{Offer, Part, Stock, part_at, parts_within, refine, written};
use super::text::{self, AND, OR, brackets, insertion, precedence};
use crate::align::{PointId, Step, operator_span};
use crate::base::Span;
use crate::c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind, PlaceKind};
use crate::c::types::Type;
use crate::c::walk::{place_of, root, unconverted};

/// How many of the reference's expressions one hole may take: those that change the fewest tokens.
const MOST_BORROWED: usize = 4;
const MOST_VARIABLES: usize = 3;
/// An operand is replaced only by one that is at most this many tokens away.
const NEAR: usize = 2;

/// An expression of the student's, where it stands.
struct Spot<'a, 's> {
    space: &'s Space<'a, 's>,
    expr: &'a Expr,
    part: Part,
    /// The type that it is converted to.
    wanted: &'a Type,
    /// What stands here needs brackets if its precedence is lower.
    binds: u8,
    /// The whole condition of an `if` or a loop.
    is_guard: bool,
}

/// Gives one kind of choice.
type Kind = for<'a> fn(&Spot<'a, '_>) -> Vec<Choice<'a>>;

const NARROW: &[Kind] = &[comparisons, connectives, constants, line_ends, borrowings];
const WIDE: &[Kind] =
    &[comparisons, connectives, constants, line_ends, arithmetic, variables, borrowings, extra_conditions];

pub struct Space<'a, 's> {
    pub names: &'s Names<'a>,
    pub stock: &'s Stock<'a>,
    pub text: &'a str,
    breadth: Breadth,
    /// The tokens of each of the stock's offers.
    offered: Vec<Vec<&'s str>>,
}

impl<'a, 's> Space<'a, 's> {
    pub fn new(names: &'s Names<'a>, stock: &'s Stock<'a>, breadth: Breadth) -> Self {
        let offered = stock.offers.iter().map(|offer| text::tokens(&offer.phrase.text)).collect();
        Self { names, stock, text: names.aligned.student.side.text, breadth, offered }
    }

    /// `region` is the student's.
    pub fn make_holes(&self, region: &[PointId], sketch: &mut Sketch<'a>) {
        let aligned = self.names.aligned;
        for &id in region {
            let point = &aligned.student.points[id];
            let part = part_at(point.step, |variable| aligned.reference_variable(variable));
            for expr in point.step.expressions() {
                let is_guard = matches!(point.step, Step::Branch(_));
                self.visit(
                    Spot { space: self, expr, part, wanted: &expr.ty, binds: 0, is_guard },
                    Span::default(),
                    sketch,
                );
            }
            sketch.add(Site::Point(id), self.statement_choices(point.step, point.span));
        }
    }

    fn visit(&self, spot: Spot<'a, '_>, outer: Span, sketch: &mut Sketch<'a>) {
        let (whole, expr) = (spot.expr, written(spot.expr));
        // Within a macro every part has the span of the whole, and no text of its own to edit.
        if let Some(part) =
            refine(expr, spot.part).filter(|_| expr.span != outer && self.text.get(expr.span.range()).is_some())
        {
            let spot = Spot { expr, part, wanted: &whole.ty, ..spot };
            let mut choices: Vec<Choice> = Vec::new();
            let kinds = if self.breadth == Breadth::Wide { WIDE } else { NARROW };
            for choice in kinds.iter().flat_map(|kind| kind(&spot)) {
                if choices.iter().all(|earlier| earlier.edits != choice.edits) {
                    choices.push(choice);
                }
            }
            // A replacement is converted as its own type requires, so it takes the place of the unwritten conversion too.
            let is_outer = |choice: &Choice| !std::ptr::eq(expr, whole) && matches!(choice.change, Change::Borrow(_));
            let (outer, inner) = choices.into_iter().partition(is_outer);
            sketch.add(Site::of(whole), outer);
            sketch.add(Site::of(expr), inner);
        }
        if self.is_in_reference(expr) {
            return;
        }
        let own = match expr.kind {
            ExprKind::Convert(_) => text::UNARY,
            _ if precedence(expr) > text::UNARY || precedence(expr) < OR => 0,
            _ => precedence(expr),
        };
        let within = parts_within(expr, |variable| self.names.aligned.reference_variable(variable));
        for (position, (operand, part)) in within.into_iter().enumerate() {
            let binds = own + u8::from(position > 0 && own > AND);
            self.visit(
                Spot { space: self, expr: operand, part, wanted: &operand.ty, binds, is_guard: false },
                expr.span,
                sketch,
            );
        }
    }

    /// A calculation that the reference has word for word is taken to be right inside.
    fn is_in_reference(&self, expr: &Expr) -> bool {
        let written = self.text.get(text::bare(self.text, expr.span).range()).unwrap_or_default();
        matches!(expr.kind, ExprKind::Arithmetic(..) | ExprKind::Compare(..))
            && self.offered.contains(&text::tokens(written))
    }

    /// Deleting an action, or initialising a variable.
    fn statement_choices(&self, step: Step<'a>, span: Span) -> Vec<Choice<'a>> {
        let Some(written) = self.text.get(span.range()) else { return Vec::new() };
        match step {
            Step::Evaluate(expr) if self.breadth == Breadth::Decisions && place_of(expr).is_some() => Vec::new(),
            Step::Evaluate(_) if written.ends_with(';') => {
                vec![Choice::new(
                    Change::Delete,
                    vec![text::remove_statement(self.text, span)],
                    text::tokens(written).len(),
                )]
            }
            Step::Declare(declaration) if declaration.initialiser.is_none() => {
                let variable = self.names.aligned.student.side.program.variable(declaration.variable);
                let part = self.names.aligned.reference_variable(declaration.variable).map(Part::Assigned);
                let is_constant = |offer: &&Offer| offer.phrase.uses.is_empty() && offer.phrase.fresh.is_empty();
                let offers =
                    self.stock.offers.iter().filter(|offer| Some(offer.part) == part && variable.ty.is_scalar());
                let initialise = |offer: &Offer<'a>| {
                    let edit = insertion(variable.span.end, format!(" = {}", offer.phrase.text));
                    Choice::new(
                        Change::Initialise(offer.borrowed),
                        vec![edit],
                        1 + text::tokens(&offer.phrase.text).len(),
                    )
                };
                offers.filter(is_constant).map(initialise).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Spot<'_, '_> {
    fn text(&self) -> &str {
        &self.space.text[self.span().range()]
    }

    fn span(&self) -> Span {
        text::bare(self.space.text, self.expr.span)
    }

    /// Another operator between the operands, with the brackets that keep the tree as it is.
    fn operator(&self, left: &Expr, right: &Expr, (spelling, binds): (&str, u8)) -> Option<Vec<TextEdit>> {
        let text = self.space.text;
        let mut edits = vec![(operator_span(text, left.span, right.span)?, spelling.to_string())];
        let loose =
            [(self.expr, binds < self.binds), (left, precedence(left) < binds), (right, precedence(right) < binds)];
        edits.extend(loose.iter().filter(|(_, needs)| *needs).flat_map(|(expr, _)| brackets(text, expr.span)));
        Some(edits)
    }
}

fn edit_of_operator<'a>(change: Change<'a>, edits: Vec<TextEdit>) -> Choice<'a> {
    let tokens = edits.len();
    Choice::new(change, edits, tokens)
}

fn comparisons<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    use CompareOp::*;
    let ExprKind::Compare(own, left, right) = &spot.expr.kind else { return Vec::new() };
    let others = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual].into_iter().filter(|other| other != own);
    let choice =
        |other| Some(edit_of_operator(Change::Compare(other), spot.operator(left, right, text::comparison(other))?));
    others.filter_map(choice).collect()
}

fn arithmetic<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    use ArithmeticOp::*;
    let ExprKind::Arithmetic(own, left, right) = &spot.expr.kind else { return Vec::new() };
    let others: &[ArithmeticOp] = match own {
        Add => &[Subtract],
        Subtract => &[Add],
        Multiply => &[Divide],
        Divide if is_float(&spot.expr.ty) => &[Multiply],
        Divide => &[Multiply, Remainder],
        Remainder => &[Divide],
        _ => &[],
    };
    let choice = |&other| {
        Some(edit_of_operator(Change::Arithmetic(other), spot.operator(left, right, text::arithmetic(other))?))
    };
    others.iter().filter(|other| spot.space.stock.operators.contains(other)).filter_map(choice).collect()
}

fn connectives<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    let (left, right, other) = match &spot.expr.kind {
        ExprKind::And(left, right) => (left, right, ("||", OR)),
        ExprKind::Or(left, right) => (left, right, ("&&", AND)),
        _ => return Vec::new(),
    };
    let Some(edits) = spot.operator(left, right, other) else { return Vec::new() };
    let (text, whole, operator) = (spot.space.text, spot.span(), edits[0].0);
    let first_end = text[..operator.start as usize].trim_end().len() as u32;
    let second_start = (text.len() - text[operator.end as usize..].trim_start().len()) as u32;
    let keep = |operand: &'a Expr, dropped: Span| {
        Choice::new(
            Change::Operand(operand),
            vec![(dropped, String::new())],
            text::tokens(&text[dropped.range()]).len(),
        )
    };
    vec![
        edit_of_operator(Change::Connective, edits),
        keep(left, Span { start: first_end, ..whole }),
        keep(right, Span { end: second_start, ..whole }),
    ]
}

fn constants<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    let ExprKind::Int(value) = spot.expr.kind else { return Vec::new() };
    let choice = |other: i128| Choice::new(Change::Constant(other), vec![(spot.span(), other.to_string())], 1);
    let is_number = spot.text().starts_with(|first: char| first.is_ascii_digit());
    [value - 1, value + 1].into_iter().filter(|&other| is_number && other >= 0).map(choice).collect()
}

/// A string with a line break added at its end, or taken away.
fn line_ends<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    let ExprKind::Decay(place) = &spot.expr.kind else { return Vec::new() };
    let (PlaceKind::String(string), Some(open)) = (&place.kind, spot.text().strip_suffix('"')) else {
        return Vec::new();
    };
    let bytes = spot.space.names.aligned.student.side.program.string(*string);
    let (bytes, written) = match bytes.strip_suffix(b"\n").zip(open.strip_suffix("\\n")) {
        Some((bytes, open)) => (bytes.into(), format!("{open}\"")),
        None => ([bytes, b"\n"].concat().into(), format!("{open}\\n\"")),
    };
    vec![Choice::new(Change::Text(bytes), vec![(spot.span(), written)], 1)]
}

fn variables<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    let ExprKind::Load(place) = &spot.expr.kind else { return Vec::new() };
    let Some((own, span)) = root(place).filter(|_| matches!(place.kind, PlaceKind::Variable(_))) else {
        return Vec::new();
    };
    let (names, program) = (spot.space.names, spot.space.names.aligned.student.side.program);
    let fits =
        |&&other: &&_| other != own && program.variable(other).ty == place.ty && names.in_scope(other, span.start);
    let choice =
        |&other| Choice::new(Change::Variable(other), vec![(span, program.variable(other).name.to_string())], 1);
    spot.space.stock.variables.iter().filter(fits).take(MOST_VARIABLES).map(choice).collect()
}

/// The reference's nearest expressions that play the same part.
fn borrowings<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    let (space, own) = (spot.space, text::tokens(spot.text()));
    let mut near = Vec::new();
    for (offer, tokens) in space.stock.offers.iter().zip(&space.offered) {
        let Some(furthest) = furthest(spot, offer) else { continue };
        if own.len().abs_diff(tokens.len()) <= furthest && space.names.fits(&offer.phrase, spot.span().start) {
            let distance = text::distance(&own, tokens);
            near.extend((1..=furthest).contains(&distance).then_some((distance, offer)));
        }
    }
    near.sort_by_key(|&(distance, offer)| match spot.part {
        Part::Text => strsim::levenshtein(spot.text(), &offer.phrase.text),
        _ => distance,
    });
    let choice = |(distance, offer): (usize, &Offer<'a>)| {
        let bracket = offer.precedence < spot.binds && !text::is_bracketed(space.text, spot.span());
        let new = if bracket { format!("({})", offer.phrase.text) } else { offer.phrase.text.clone() };
        let edit = text::narrowed(space.text, spot.span(), &new);
        Choice::new(Change::Borrow(offer.borrowed), vec![edit], distance).needing(&offer.phrase.fresh)
    };
    near.into_iter()
        .take(if space.breadth == Breadth::Wide { MOST_BORROWED } else { MOST_BORROWED / 2 })
        .map(choice)
        .collect()
}

/// How many tokens an offer may change at a spot; `None` if it does not belong there.
fn furthest(spot: &Spot, offer: &Offer) -> Option<usize> {
    let (own, other) = (unconverted(spot.expr), unconverted(offer.borrowed.expr));
    let is_number = |part| matches!(part, Part::Assigned(_) | Part::Result | Part::Operand);
    let is_literal = |expr: &Expr| matches!(expr.kind, ExprKind::Int(_) | ExprKind::Float(_));
    match spot.part {
        Part::Test | Part::Text => (offer.part == spot.part).then_some(usize::MAX),
        _ if spot.space.breadth == Breadth::Decisions => None,
        Part::Action => (offer.part == Part::Action).then(|| text::tokens(spot.text()).len() / 2),
        Part::Assigned(_) if offer.part == spot.part => Some(usize::MAX),
        // Elsewhere the operator or the format around it would change its meaning with the type.
        _ if [&spot.expr.ty, spot.wanted].iter().all(|ty| is_float(ty) != is_float(&offer.borrowed.expr.ty)) => None,
        Part::Result if offer.part == Part::Result => Some(usize::MAX),
        _ if is_literal(own) != is_literal(other) && !matches!(own.kind, ExprKind::Int(_)) => None,
        _ if matches!((&own.kind, &other.kind), (ExprKind::Load(_), ExprKind::Load(_))) => None,
        _ if spot.space.breadth != Breadth::Wide && !is_literal(own) => None,
        part => (is_number(part) && is_number(offer.part)).then_some(NEAR),
    }
}

/// A guard made stricter or looser by one of the reference's tests that the student's lacks.
fn extra_conditions<'a>(spot: &Spot<'a, '_>) -> Vec<Choice<'a>> {
    let (space, span, own) = (spot.space, spot.span(), text::tokens(spot.text()));
    let is_missing = |(offer, tokens): &(&Offer, &Vec<&str>)| {
        let is_simple = spot.is_guard && offer.part == Part::Test && offer.precedence > AND;
        is_simple
            && space.names.fits(&offer.phrase, span.start)
            && !own.windows(tokens.len().max(1)).any(|part| part == *tokens)
    };
    let mut choices = Vec::new();
    for (offer, tokens) in space.stock.offers.iter().zip(&space.offered).filter(is_missing).take(2 * MOST_BORROWED) {
        for (change, spelling, binds) in
            [(Change::And(offer.borrowed), "&&", AND), (Change::Or(offer.borrowed), "||", OR)]
        {
            let [open, close] = if precedence(spot.expr) < binds { ["(", ")"] } else { ["", ""] };
            let mut edits = vec![insertion(span.end, format!("{close} {spelling} {}", offer.phrase.text))];
            edits.extend((!open.is_empty()).then(|| insertion(span.start, open)));
            choices.push(Choice::new(change, edits, tokens.len() + 1).needing(&offer.phrase.fresh));
        }
    }
    choices
}
