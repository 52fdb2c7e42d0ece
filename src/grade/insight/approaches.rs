//! The `unproven` programs, grouped by how they go about the task. One of a group, adopted as a second solution, is
//! likely to get the others proved.

use std::collections::{BTreeMap, BTreeSet};

use c::lexer;
use c::lexer::{Token, TokenKind};
use task::report::{NodeKind, Report, Verdict};

use crate::grade::class::{Class, Row};
use crate::grade::words::counted;

/// Every program reads and prints, so these say nothing of its approach.
const UNTELLING: [&str; 15] = [
    "if", "for", "while", "switch", "return", "sizeof", "else", "do", "assert", "scanf", "printf", "puts", "putchar",
    "exit", "fflush",
];

pub struct Approach {
    /// For its file.
    pub name: String,
    /// Such as "2 loops nested 2 deep, arrays, `sqrt`".
    pub description: String,
    /// As indices of the class's rows.
    pub rows: Vec<usize>,
    /// The shortest of them, which is the quickest to check by eye.
    pub example: usize,
}

impl Approach {
    pub const PREFIX: &str = "approach-";
}

/// The largest group first. Only programs that pass every test are taken.
pub fn group(class: &Class) -> Vec<Approach> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, row) in class.rows.iter().enumerate().filter(|(_, row)| row.tests_passed() == Some(class.tests)) {
        if let Some(report) = row.report().filter(|report| report.verdict == Verdict::Unproven) {
            groups.entry(describe(row, report)).or_default().push(index);
        }
    }
    let mut groups: Vec<(String, Vec<usize>)> = groups.into_iter().collect();
    groups.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
    let length = |row: &usize| lexer::tokens(class.rows[*row].source().text()).len();
    let approach = |((description, rows), number): ((String, Vec<usize>), usize)| {
        let example = rows.iter().copied().min_by_key(length)?;
        Some(Approach { name: format!("{}{number}", Approach::PREFIX), description, rows, example })
    };
    groups.into_iter().zip(1..).filter_map(approach).collect()
}

/// Names, layout and the choice of `for` or `while` make no difference to it.
fn describe(row: &Row, report: &Report) -> String {
    let source = row.source();
    let tokens = lexer::tokens(source.text());
    let loops = report.automaton.nodes.iter().filter(|node| node.kind == NodeKind::LoopEntry);
    let depths: BTreeSet<u32> = loops.clone().map(|node| node.depth).collect();
    let mut traits = vec![match (loops.count(), depths.len()) {
        _ if report.automaton.nodes.is_empty() => "loops not counted".into(),
        (0, _) => "no loop".into(),
        (count, 1) => counted(count, "loop"),
        (count, depth) => format!("{count} loops nested {depth} deep"),
    }];
    let calls = calls(&tokens);
    traits.extend(calls.iter().any(|(caller, called)| Some(called) == caller.as_ref()).then(|| "recursion".into()));
    traits.extend(tokens.iter().any(|token| token.text == "[").then(|| "arrays".into()));
    let is_own = |name: &str| calls.iter().any(|(caller, called)| caller.is_none() && *called == name);
    let library: BTreeSet<&str> = calls.iter().map(|(_, called)| *called).filter(|name| !is_own(name)).collect();
    traits.extend(library.iter().map(|name| format!("`{name}`")));
    traits.join(", ")
}

/// Each name that a bracket follows, with the function that it stands in. Outside them all, it is being declared.
fn calls<'a>(tokens: &[Token<'a>]) -> BTreeSet<(Option<&'a str>, &'a str)> {
    let (mut found, mut depth, mut function) = (BTreeSet::new(), 0, "");
    for pair in tokens.windows(2) {
        let word = pair[0].text;
        depth += i32::from(word == "{") - i32::from(word == "}");
        if pair[0].kind == TokenKind::Word && pair[1].text == "(" && !UNTELLING.contains(&word) {
            function = if depth == 0 { word } else { function };
            found.insert(((depth > 0).then_some(function), word));
        }
    }
    found
}
