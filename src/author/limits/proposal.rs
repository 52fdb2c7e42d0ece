//! A set of limits, and the assignment as it would be with them.

use std::collections::BTreeMap;

use c::line_end;
use c::tree::{Seat, Tree};

use super::numbers::Assertion;
use super::observe::Anchor;

/// A key of `assignment.toml`, and the pattern for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub key: Key,
    pub pattern: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    Input,
    Arguments,
    File(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Proposal {
    pub assertions: Vec<Assertion>,
    pub shapes: Vec<Shape>,
}

impl Shape {
    pub fn line(&self) -> String {
        match &self.key {
            Key::Input => format!("input = '{}'", self.pattern),
            Key::Arguments => format!("arguments = '{}'", self.pattern),
            Key::File(name) => format!("files.{} = '{}'", toml::Value::from(name.as_str()), self.pattern),
        }
    }
}

impl Proposal {
    /// The keys go first, so that none falls under a table's heading.
    pub fn settings(&self, written: &str) -> String {
        let ranges = self.assertions.iter().filter(|it| it.anchor.is_none()).map(|it| it.code.clone());
        let lines = self.shapes.iter().map(Shape::line).chain(ranges).map(|line| line + line_end(written));
        lines.chain([written.into()]).collect()
    }

    pub fn reference(&self, tree: &Tree) -> String {
        let mut anchored: BTreeMap<Anchor, Vec<&str>> = BTreeMap::new();
        for (anchor, code) in self.assertions.iter().filter_map(|it| Some((it.anchor?, &it.code))) {
            anchored.entry(anchor).or_default().push(code);
        }
        let mut insertions: Vec<(u32, String)> =
            anchored.into_iter().flat_map(|(anchor, codes)| placed(tree, anchor, &codes)).collect();
        for (header, word) in [("assert.h", "assert("), ("string.h", "strlen(")] {
            for file in c::joined::parts(&tree.text).into_iter().map(|part| part.span) {
                let text: &str = tree.source(file);
                if !text.contains(header)
                    && insertions.iter().any(|it| file.range().contains(&(it.0 as usize)) && it.1.contains(word))
                {
                    let first: usize =
                        text.find("#include").filter(|&at| at == 0 || text[..at].ends_with('\n')).unwrap_or(0);
                    insertions.push((file.start + first as u32, format!("#include <{header}>\n")));
                }
            }
        }
        insertions.sort_by_key(|insertion| insertion.0);
        let mut text: String = tree.text.clone();
        for (offset, code) in insertions.iter().rev() {
            text.insert_str(*offset as usize, &code.replace('\n', line_end(&tree.text)));
        }
        text
    }
}

fn indentation(tree: &Tree, offset: u32) -> &str {
    let line: &str = tree.text[..offset as usize].rsplit('\n').next().unwrap_or_default();
    &line[..line.len() - line.trim_start().len()]
}

fn placed(tree: &Tree, anchor: Anchor, codes: &[&str]) -> Vec<(u32, String)> {
    let statement = &tree.statements[anchor.statement()];
    let lines = |indent: &str| codes.iter().map(|code| format!("\n{indent}{code}")).collect::<String>();
    let own: &str = indentation(tree, statement.span.start);
    let head: u32 = tree.token_before(statement.span.start).end;
    let closing = || format!("\n{}}}", indentation(tree, head));
    match anchor {
        Anchor::Within(_) if statement.is_block() => {
            let first = statement.children.first().map(|&child| indentation(tree, tree.statements[child].span.start));
            vec![(statement.span.start + 1, lines(first.unwrap_or(own)))]
        }
        Anchor::Within(_) => vec![(head, format!(" {{{}", lines(own))), (statement.span.end, closing())],
        Anchor::After(_) if statement.seat == Seat::InBlock => {
            vec![(after_comment(tree, statement.span.end), lines(own))]
        }
        Anchor::After(_) => {
            vec![(head, " {".into()), (after_comment(tree, statement.span.end), lines(own) + &closing())]
        }
    }
}

/// The end of the line, if only a `//` comment stands before it.
fn after_comment(tree: &Tree, offset: u32) -> u32 {
    let rest: &str = tree.text[offset as usize..].lines().next().unwrap_or_default();
    if rest.trim_start().starts_with("//") { offset + rest.len() as u32 } else { offset }
}
