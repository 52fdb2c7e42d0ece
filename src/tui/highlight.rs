//! Syntax highlighting, on a thread of its own so that loading the grammar never delays a frame or a key.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

use super::theme::Role;

/// Waiting this long for the colours spares the student a flash of plain code.
const PATIENCE: Duration = Duration::from_millis(15);
const TEXTS_KEPT: usize = 8;
/// The grammar's regular expressions are slow on longer lines.
const LONGEST_LINE: usize = 400;
const MOST_LINES: usize = 3000;

/// The first prefix that fits a scope decides.
const SCOPES: [(&str, Role); 10] = [
    ("comment", Role::Comment),
    ("string", Role::String),
    ("constant", Role::Number),
    ("keyword.operator.word", Role::Keyword),
    ("keyword.operator", Role::Text),
    ("keyword", Role::Keyword),
    ("storage", Role::Type),
    ("support.type", Role::Type),
    ("entity.name.function", Role::Function),
    ("support.function", Role::Function),
];

/// The role of each byte of a text. It is short or empty where highlighting is not ready.
pub type Roles = Rc<[Role]>;

pub struct Highlighter {
    requests: Sender<String>,
    answers: Receiver<(String, Vec<Role>)>,
    known: RefCell<VecDeque<(String, Roles)>>,
}

impl Highlighter {
    /// `ready` is called when asking again would give more.
    pub fn start(ready: impl Fn() + Send + 'static) -> Self {
        let (requests, texts) = mpsc::channel::<String>();
        let (answer, answers) = mpsc::channel();
        thread::spawn(move || {
            let mut syntaxes = None;
            for text in texts {
                let roles = classify(syntaxes.get_or_insert_with(SyntaxSet::load_defaults_newlines), &text);
                answer.send((text, roles)).ok();
                ready();
            }
        });
        Self { requests, answers, known: RefCell::default() }
    }

    /// One that leaves all code plain.
    #[cfg(test)]
    pub fn off() -> Self {
        Self { requests: mpsc::channel().0, answers: mpsc::channel().1, known: RefCell::default() }
    }

    pub fn roles(&self, text: &str) -> Roles {
        let mut known = self.known.borrow_mut();
        let mut awaited = None;
        if !known.iter().any(|(other, _)| other == text) {
            known.truncate(TEXTS_KEPT);
            known.push_front((text.to_owned(), Roles::default()));
            self.requests.send(text.to_owned()).ok();
            awaited = self.answers.recv_timeout(PATIENCE).ok();
        }
        for (answered, roles) in awaited.into_iter().chain(self.answers.try_iter()) {
            if let Some(entry) = known.iter_mut().find(|(other, _)| *other == answered) {
                entry.1 = roles.into();
            }
        }
        known.iter().find(|(other, _)| other == text).map(|(_, roles)| roles.clone()).unwrap_or_default()
    }
}

fn classify(syntaxes: &SyntaxSet, text: &str) -> Vec<Role> {
    let Some(syntax) = syntaxes.find_syntax_by_name("C") else { return Vec::new() };
    let prefixes: Vec<_> = SCOPES.iter().filter_map(|&(name, role)| Some((Scope::new(name).ok()?, role))).collect();
    let role_of = |stack: &ScopeStack| {
        let role = |scope: &Scope| prefixes.iter().find(|(prefix, _)| prefix.is_prefix_of(*scope));
        stack.as_slice().iter().rev().find_map(role).map_or(Role::Text, |&(_, role)| role)
    };
    let (mut state, mut stack) = (ParseState::new(syntax), ScopeStack::new());
    let mut roles = Vec::with_capacity(text.len());
    for line in text.split_inclusive('\n').take(MOST_LINES) {
        let start = roles.len();
        if line.len() <= LONGEST_LINE {
            for (offset, operation) in state.parse_line(line, syntaxes).unwrap_or_default() {
                roles.resize(start + offset, role_of(&stack));
                stack.apply(&operation).ok();
            }
        }
        roles.resize(start + line.len(), role_of(&stack));
    }
    roles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_token_gets_its_role() {
        let text = "int f() { /* a\nb */ return 42 + *\"s\"; }\n";
        let roles = classify(&SyntaxSet::load_defaults_newlines(), text);
        let found = ["int", "f(", "b */", "return", "42", "+", "s\""].map(|token| roles[text.find(token).unwrap()]);
        let expected =
            [Role::Type, Role::Function, Role::Comment, Role::Keyword, Role::Number, Role::Text, Role::String];
        assert_eq!(found, expected);
    }
}
