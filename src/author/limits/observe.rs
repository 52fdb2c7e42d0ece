//! What the reference reads on the tests, place by place.

use std::collections::BTreeMap;

use c::Span;
use c::syntax::{ExprKind, StmtKind, UnaryOp};
use c::tree::{Expression, Tree, Usage, is_pure};
use exec::{Machine, Options, Read, Value};
use task::assignment::{Argument, Assignment};

const MOST_STEPS: u64 = 20_000_000;

/// One place where the reference reads a number or a word.
pub struct Site {
    /// Only a parameter that holds several numbers has more than one.
    pub spans: Vec<Span>,
    /// The code that names what was read, such as `marks[i]`.
    pub name: String,
    pub variable: Option<usize>,
    /// Its array and its index, for an element.
    pub element: Option<(String, String)>,
    /// Where an assert about it goes. `None` for a parameter that is limited under `ranges`.
    pub anchor: Option<Anchor>,
    /// For an array that a function takes: the start of its body, and the array's length.
    pub array: Option<(Anchor, String)>,
    /// For each test, what it read in turn.
    pub values: Vec<Vec<Value>>,
    /// The same numbers, with a new list after each value that is read only once, as a second count is.
    pub lists: Vec<Vec<f64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    After(usize),
    /// At the start of a loop's or a function's body.
    Within(usize),
}

impl Anchor {
    pub fn statement(self) -> usize {
        let (Self::After(statement) | Self::Within(statement)) = self;
        statement
    }
}

pub struct Observed {
    pub sites: Vec<Site>,
    /// Whether anything but numbers was read.
    pub reads_text: bool,
    /// Whether white space was read, and not only skipped.
    pub reads_space: bool,
    pub reads_characters: bool,
}

pub fn number(value: &Value) -> Option<f64> {
    match *value {
        Value::Int(number) => Some(number as f64),
        Value::Float(number) => Some(number),
        _ => None,
    }
}

impl Site {
    pub fn numbers(&self) -> Vec<f64> {
        self.values.iter().flatten().filter_map(number).collect()
    }

    /// Its value in each test, if it is read just once in each.
    pub fn once(&self) -> Option<Vec<&Value>> {
        self.values.iter().map(|values| if let [only] = &values[..] { Some(only) } else { None }).collect()
    }

    pub fn is_real(&self) -> bool {
        self.values.iter().flatten().any(|value| matches!(value, Value::Float(_)))
    }

    fn at(tree: &Tree, assignment: &Assignment, span: Span) -> Option<Site> {
        let (spans, values): (Vec<Span>, Vec<Vec<Value>>) = (vec![span], Vec::new());
        if let Some(driver) = &assignment.brief.driver {
            let Argument { function, name, is_number, length } = driver.argument_at(&tree.text, span)?;
            let function = &tree.functions[tree.function_named(function)?];
            let variable: Option<usize> =
                function.parameters.iter().copied().find(|&it| *tree.variables[it].name == *name);
            let (anchor, name): (Anchor, String) = (Anchor::Within(function.body), name.into());
            let array: Option<(Anchor, String)> = length.map(|length| (anchor, length.into()));
            return Some(Site {
                spans,
                name,
                variable,
                element: None,
                anchor: is_number.then_some(anchor),
                array,
                values,
                lists: Vec::new(),
            });
        }
        let read: &Expression = tree.expressions.iter().find(|it| it.span == span)?;
        let parent = read.parent.map(|parent| &tree.expressions[parent].node.kind);
        let target = match (&read.node.kind, parent) {
            (ExprKind::Unary(UnaryOp::Address, inner), _) => Some(&**inner),
            (ExprKind::Call(..), Some(ExprKind::Assign { op: None, target, .. })) => Some(&**target),
            (ExprKind::Call(..), _) => None,
            _ => Some(&*read.node),
        };
        let declared = || tree.variables.iter().position(|it| it.declared.span.contains(span) && read.parent.is_none());
        let (name, variable): (String, Option<usize>) = match target {
            Some(target) if !is_pure(target) => return None,
            Some(target) => (tree.source(target.span).into(), tree.variable_of(target)),
            None => declared().map(|it| (tree.variables[it].name.to_string(), Some(it)))?,
        };
        let element = target.and_then(|target| match &target.kind {
            ExprKind::Index(array, index) | ExprKind::Binary { left: array, right: index, .. }
                if matches!(index.kind, ExprKind::Name(_)) =>
            {
                Some((tree.source(array.span).into(), tree.source(index.span).into()))
            }
            _ => None,
        });
        let statement = &tree.statements[read.statement];
        let is_test: bool =
            tree.within(statement.span).any(|it| it.usage == Usage::Condition && it.span.contains(span));
        let anchor: Anchor = match (&statement.node.kind, tree.body(read.statement)) {
            (StmtKind::While { .. } | StmtKind::For { .. }, Some(body)) if is_test => Anchor::Within(body),
            (StmtKind::Expr(_) | StmtKind::Declaration(_) | StmtKind::If { .. }, _)
                if statement.seat != c::tree::Seat::ForFirst =>
            {
                Anchor::After(read.statement)
            }
            _ => return None,
        };
        Some(Site { spans, name, variable, element, anchor: Some(anchor), array: None, values, lists: Vec::new() })
    }
}

/// The reads of one run of the reference.
pub fn reads_on(code: &exec::Code, input: &[u8]) -> Vec<Read> {
    let options = Options { record: true, most_steps: MOST_STEPS, ..Options::default() };
    Machine::new().run(code, input, &options).reads.into_iter().filter(|read| read.span != Span::default()).collect()
}

/// `inputs` are the tests, or stand in for them.
pub fn observe(tree: &Tree, assignment: &Assignment, inputs: &[Vec<u8>]) -> Observed {
    let (code, mut observed) = (
        exec::compile(&tree.program),
        Observed { sites: Vec::new(), reads_text: false, reads_space: false, reads_characters: false },
    );
    for (test, input) in inputs.iter().enumerate() {
        let reads: Vec<Read> = reads_on(&code, input);
        let mut counts: BTreeMap<Span, usize> = BTreeMap::new();
        reads.iter().for_each(|read| *counts.entry(read.span).or_default() += 1);
        let mut in_a_list: Vec<Span> = Vec::new();
        for Read { span, input: range, value, .. } in reads.into_iter().filter(|read| !read.input.is_empty()) {
            in_a_list.retain(|_| counts[&span] > 1);
            let text: &[u8] = input.get(range).unwrap_or_default();
            let is_character: bool =
                matches!(value, Value::Char(_)) || matches!(value, Value::Int(code) if text == [code as u8]);
            observed.reads_text |= is_character || number(&value).is_none();
            observed.reads_characters |= is_character;
            observed.reads_space |= text.contains(&b' ');
            if !is_character && observed.sites.iter().all(|site| !site.spans.contains(&span)) {
                let Some(new) = Site::at(tree, assignment, span) else { continue };
                match observed
                    .sites
                    .iter_mut()
                    .find(|it| it.anchor.is_none() && new.anchor.is_none() && it.name == new.name)
                {
                    Some(site) => site.spans.push(span),
                    None => observed.sites.push(Site { values: vec![Vec::new(); inputs.len()], ..new }),
                }
            }
            if let Some(site) = observed.sites.iter_mut().find(|site| site.spans.contains(&span) && !is_character) {
                if !in_a_list.contains(&span) {
                    in_a_list.push(span);
                    site.lists.push(Vec::new());
                }
                site.lists.last_mut().into_iter().for_each(|list| list.extend(number(&value)));
                site.values[test].push(value);
            }
        }
    }
    if let Some(driver) = &assignment.brief.driver {
        // The calls of other functions say nothing of this one's parameters.
        let called = |input: &Vec<u8>| assignment.brief.show_input(input).split('(').next().map(String::from);
        for site in &mut observed.sites {
            let is_own = |input: &Vec<u8>| {
                site.spans
                    .iter()
                    .any(|&it| driver.argument_at(&tree.text, it).map(|it| it.function.into()) == called(input))
            };
            site.values = site.values.iter().zip(inputs).filter(|it| is_own(it.1)).map(|it| it.0.clone()).collect();
        }
        return observed;
    }
    // A pointer such as `list + i` names where the number is.
    for site in observed.sites.iter_mut().filter(|site| !site.numbers().is_empty()) {
        if tree.source(site.spans[0]) == site.name {
            site.name = format!("*({})", site.name);
            site.element.take_if(|_| site.name.contains('['));
        }
    }
    observed
}
