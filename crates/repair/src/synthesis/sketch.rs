//! A sketch: the student's program with many edits made at once, each under a selector of its own. It is C, so it is
//! lowered as any other program is.
//!
//! ```text
//! while (d < n)   ->   while ((h0 ? (d <= n) : h1 ? (d > n) : (d < (h2 ? (n - 1) : (n)))))
//! ```

use std::collections::BTreeMap;

use c::Span;
use c::syntax::{BinaryOp, ExprKind};

use crate::cost::COSTS;
use crate::edit::Insert;
use crate::evaluator::Fitness;
use crate::mutations::EditSpace;
use crate::patch::Patch;
use crate::tuning::TUNING;
use c::tree::{Expression, Tree, Usage, reads_input};

/// A student's program has no name that starts so, as C keeps them for itself.
const SELECTOR: &str = "__hole";
const NUMBER: &str = "__number";

pub struct Sketch {
    pub text: String,
    pub choices: Vec<Choice>,
}

pub struct Choice {
    pub change: Alternative,
    pub cost: usize,
    /// The expression that it is a choice for, or else where its statement goes.
    site: Site,
}

pub enum Alternative {
    Known(Patch),
    /// Another whole number in place of this one, which is the solver's to find.
    Number(Span),
}

enum Site {
    Expression(usize),
    /// With the statement, and its place in the order in which insertions nest.
    Point(usize, String),
}

pub fn selector(choice: usize) -> String {
    format!("{SELECTOR}{choice}")
}

pub fn number(choice: usize) -> String {
    format!("{NUMBER}{choice}")
}

/// The smallest expression around a span that a conditional one can stand for.
fn site_of(tree: &Tree, span: Span) -> Option<usize> {
    let fits = |it: &Expression| match it.usage {
        Usage::Effect => true,
        Usage::Target | Usage::Length => false,
        _ => it.sort.is_number(),
    };
    let around = tree.expressions.iter().enumerate().filter(|(_, it)| it.span.contains(span) && !it.is_macro);
    let (innermost, _) = around.min_by_key(|(_, it)| it.span.range().len())?;
    let outwards = || std::iter::successors(Some(innermost), |&inner| tree.expressions[inner].parent);
    let must_be_constant: bool = outwards().any(|it| tree.expressions[it].usage == Usage::Length) || {
        let statement = &tree.statements[tree.expressions[innermost].statement];
        statement.is_label() || tree.words(statement.span).next() == Some("static")
    };
    // How the input is split is settled once for the whole sketch.
    let is_read: bool = tree.calls(tree.whole()).any(|call| reads_input(call.1) && call.0.span.contains(span));
    outwards().find(|&it| fits(&tree.expressions[it])).filter(|_| !must_be_constant && !is_read)
}

impl Sketch {
    /// Only code that a failing run reaches gets holes. `compiles` says whether a patch does.
    pub fn new(space: &EditSpace, fitness: &Fitness, compiles: &mut dyn FnMut(&Patch) -> bool) -> Self {
        let tree: &Tree = space.tree;
        let known =
            |patch: Patch, site: Site| Choice { cost: patch.cost(&tree.text), change: Alternative::Known(patch), site };
        let in_expression = |patch: Patch| {
            let span: Span = patch.changes().iter().map(|change| change.span).reduce(Span::to)?;
            Some(known(patch, Site::Expression(site_of(tree, span)?)))
        };
        let mut kinds: Vec<Vec<Choice>> =
            space.decisions().into_iter().map(|kind| kind.into_iter().filter_map(in_expression).collect()).collect();
        let numbers = tree.expressions.iter().filter(|it| matches!(it.node.kind, ExprKind::Int(..)));
        let numbers = numbers.filter_map(|it| {
            let site: usize = site_of(tree, it.span).filter(|&site| tree.expressions[site].span == it.span)?;
            Some(Choice { change: Alternative::Number(it.span), cost: COSTS.operator, site: Site::Expression(site) })
        });
        kinds.push(numbers.collect());
        let mut points = tree.points();
        points.sort_by_key(|point| (point.offset, std::cmp::Reverse(point.beside)));
        let mut additions: Vec<Choice> = Vec::new();
        for (order, point) in points.iter().enumerate() {
            let statements = space.statements_for(point).into_iter();
            additions.extend(statements.map(|code| known(point.insert(&code).render(tree), Site::Point(order, code))));
        }
        additions.sort_by_key(|choice| choice.cost);
        kinds.push(additions);

        // Each kind gets its cheapest choices before any gets its dearest.
        let mut ranked: Vec<(usize, Choice)> =
            kinds.into_iter().flat_map(|kind| kind.into_iter().enumerate()).collect();
        ranked.sort_by_key(|it| it.0);
        let is_usable = |choice: &Choice| match &choice.change {
            Alternative::Known(patch) => choice.cost > 0 && fitness.suspects(patch) && compiles(patch),
            Alternative::Number(span) => fitness.suspects(&Patch::delete(*span)),
        };
        let choices: Vec<Choice> =
            ranked.into_iter().map(|it| it.1).filter(is_usable).take(TUNING.most_choices).collect();

        let mut added: BTreeMap<usize, String> = BTreeMap::new();
        for (index, choice) in choices.iter().enumerate() {
            if let Site::Point(order, code) = &choice.site {
                *added.entry(*order).or_default() += &format!("if ({}) {{ {code} }} ", selector(index));
            }
        }
        let insertions = added.iter().map(|(&order, code)| points[order].insert(code).render(tree));
        let writer = Writer { tree, choices: &choices };
        let holes =
            writer.outermost(tree.whole(), None).map(|it| Patch::replace(tree.expressions[it].span, writer.hole(it)));
        let body: String = insertions.chain(holes).collect::<Patch>().padded(&tree.text).apply(&tree.text);
        let names: String = (0..choices.len()).map(|it| format!("int {}, {};", selector(it), number(it))).collect();
        Self { text: format!("{names}\n{}", body.trim_start_matches('\u{feff}')), choices }
    }

    /// The edits of the chosen choices, each with its number if it takes one.
    pub fn patch(&self, chosen: &[(usize, i128)]) -> Patch {
        let patch = |&(choice, value): &(usize, i128)| match &self.choices[choice].change {
            Alternative::Known(patch) => patch.clone(),
            Alternative::Number(span) => Patch::replace(*span, value.to_string()),
        };
        chosen.iter().map(patch).collect()
    }
}

struct Writer<'a> {
    tree: &'a Tree,
    choices: &'a [Choice],
}

impl Writer<'_> {
    fn choices_at(&self, site: usize) -> impl Iterator<Item = (usize, &Choice)> {
        self.choices.iter().enumerate().filter(move |it| matches!(it.1.site, Site::Expression(own) if own == site))
    }

    /// The holes within a span and below an expression, without those inside them.
    fn outermost(&self, span: Span, below: Option<usize>) -> impl Iterator<Item = usize> {
        let (all, has_choices) = (&self.tree.expressions, |&it: &usize| self.choices_at(it).next().is_some());
        let hole_around =
            move |it: usize| std::iter::successors(all[it].parent, |&it| all[it].parent).find(has_choices);
        (0..all.len()).filter(move |&it| span.contains(all[it].span) && has_choices(&it) && hole_around(it) == below)
    }

    /// An expression's text with a patch made.
    fn patched(&self, site: usize, patch: Patch) -> String {
        let (span, text) = (self.tree.expressions[site].span, &self.tree.text);
        let outside = Patch::delete(Span { start: 0, end: span.start });
        let outside: Patch = outside.and(Patch::delete(Span::new(span.end as usize, text.len())));
        outside.and(patch.padded(text)).apply(text)
    }

    fn hole(&self, site: usize) -> String {
        let expression: &Expression = &self.tree.expressions[site];
        let inner = self.outermost(expression.span, Some(site));
        let inner: Patch = inner.map(|it| Patch::replace(self.tree.expressions[it].span, self.hole(it))).collect();
        let cast: &str = if expression.usage == Usage::Effect { "(void)" } else { "" };
        // Copying the inner holes into every choice would double the text at each level.
        let joins: bool = matches!(expression.node.kind, ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. });
        let choice = |(index, choice): (usize, &Choice)| {
            let code: String = match &choice.change {
                Alternative::Known(patch) if joins && !patch.clashes(&inner) => {
                    self.patched(site, patch.clone().and(inner.clone()))
                }
                Alternative::Known(patch) => self.patched(site, patch.clone()),
                Alternative::Number(_) => number(index),
            };
            format!("{} ? {cast}({code}) : ", selector(index))
        };
        let choices: String = self.choices_at(site).map(choice).collect();
        format!("({choices}{cast}({}))", self.patched(site, inner))
    }
}
