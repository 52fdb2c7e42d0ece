//! How a program goes about its task, in a few words.

use std::collections::BTreeSet;

use c::lexer::{self, Token, TokenKind};

use crate::report::{NodeKind, Report};

/// Every program reads and prints, so these say nothing of its approach.
const UNTELLING: [&str; 15] = [
    "if", "for", "while", "switch", "return", "sizeof", "else", "do", "assert", "scanf", "printf", "puts", "putchar",
    "exit", "fflush",
];

/// Such as "2 loops nested 2 deep, arrays, `sqrt`". Names, layout and the choice of `for` or `while` make no difference.
pub fn outline(text: &str, report: &Report) -> String {
    let tokens = lexer::tokens(text);
    let loops = report.automaton.nodes.iter().filter(|node| node.kind == NodeKind::LoopEntry);
    let depths: BTreeSet<u32> = loops.clone().map(|node| node.depth).collect();
    let mut traits = vec![match (loops.count(), depths.len()) {
        _ if report.automaton.nodes.is_empty() => "loops not counted".into(),
        (0, _) => "no loop".into(),
        (1, _) => "1 loop".into(),
        (count, 1) => format!("{count} loops"),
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
