//! Answers written out in full, and a session that takes them, so that tests of the views need no engine.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::Result;
use c::{Lines, Span};
use engine::{Cancel, Course, Request, Reveal, Sink, Trial};
use task::assignment::{Assignment, Brief};
use task::report::*;

pub use super::DEMO;
use super::progress::Progress;
use super::session::{Lesson, Session, Update, Work};
use super::watcher::Content;

pub struct Fixture {
    pub session: Session,
    updates: Receiver<Update>,
}

impl Fixture {
    /// With its check under way.
    pub fn checking(text: &str) -> Self {
        let lesson = Lesson {
            course: Arc::new(Scripted),
            assignment: "prime".into(),
            brief: brief(),
            reference: None,
            files: crate::selection::Selection::new(vec!["prime.c".into()]),
            progress: Progress::default(),
            time_limit: Request::TIME_LIMIT,
            is_new: false,
            welcome: None,
        };
        let (sender, updates) = mpsc::channel();
        let deliver = move |update| sender.send(update).unwrap_or_default();
        Self { session: Session::new(lesson, Content::Bytes(text.into()), deliver), updates }
    }

    pub fn answered(text: &str, report: Report) -> Self {
        let mut fixture = Self::checking(text);
        for event in [Event::Answer(Box::new(report)), Event::Done] {
            fixture.session.update(Update::Work { save: 1, result: Work::Check(event) });
        }
        fixture.session.took = Some(Duration::from_millis(80));
        fixture
    }

    pub fn repaired() -> Self {
        Self::answered(DEMO, repaired())
    }

    pub fn finish_work(&mut self) {
        while self.session.check.is_none() && self.session.is_busy() {
            self.session.update(self.updates.recv().unwrap());
        }
    }

    pub fn notice(&self) -> &str {
        self.session.notice.as_ref().map_or("", |notice| &notice.text)
    }
}

/// Its checks never answer, it reveals every step, and every input is wrong by one.
struct Scripted;

impl Course for Scripted {
    fn list(&self) -> Result<Vec<Brief>> {
        Ok(vec![brief()])
    }

    fn brief(&self, _: &str) -> Result<Brief> {
        Ok(brief())
    }

    fn reference(&self, name: &str) -> Result<String> {
        Ok(Assignment::bundled(name)?.reference.text)
    }

    fn check(&self, _: Request, _: Sink) -> Cancel {
        Cancel::default()
    }

    fn reveal(&self, _: &Request, _: &str) -> Result<Reveal> {
        Ok(Reveal::Shown(Box::new(repaired())))
    }

    fn run(&self, _: &Request, _: &str) -> Result<Trial> {
        Ok(Trial { expected: Some("1\n".into()), actual: "0\n".into(), fault: None, fails: true, passes: false })
    }
}

pub fn brief() -> Brief {
    Assignment::bundled("prime").unwrap().brief
}

pub fn failing(input: &str, expected: &str, actual: &str) -> FailingInput {
    FailingInput { input: input.into(), expected: expected.into(), actual: actual.into(), ..FailingInput::default() }
}

/// `old` stands after `context` in the demo, and the `§` in `new` stands for `hidden`.
fn mistake(input: FailingInput, title: &str, [context, old, new, hidden]: [&str; 4]) -> Mistake {
    let start = DEMO.find(context).unwrap() + context.len();
    let (span, line) = (Span::new(start, start + old.len()), Lines::new(DEMO).line(start as u32));
    let change = |text: &str, code| Change {
        lines: Vec::new(),
        text: text.into(),
        edits: vec![Edit { span, line, replacement: new.replace('§', code), proof_only: false }],
    };
    let text = "With `n` = 2 the loop tries `d` = 1, and 1 divides every number.".into();
    Mistake {
        id: title.into(),
        failing_input: Some(input),
        location: Some(Location { lines: vec![line], text: format!("Look at line {line}.") }),
        explanation: Some(Explanation { kind: "example".into(), title: title.into(), text }),
        blanked: Some(change("Fill in the blank.", BLANK)),
        fix: Some(change("This is the fix.", hidden)),
        is_local: false,
    }
}

/// For `DEMO`.
pub fn repaired() -> Report {
    let mut report = Report::new(Verdict::Repaired, "Three mistakes.");
    let (two, one) = (failing("is_prime(2)", "1\n", "0\n"), failing("is_prime(1)", "0\n", "1\n"));
    report.hints = vec![
        mistake(two.clone(), "A wrong first value", ["int d = ", "1", "§", "2"]),
        mistake(failing("is_prime(3)", "1\n", ""), "A missing step", ["0;\n        }", "", "\n        §;", "d++"]),
        mistake(one, "A missing case", ["divisor? */", "", "\n    if (§)\n        return 0;", "n == 1"]),
    ];
    report.repair = Some(Repair { source: None, edits: Vec::new(), tokens_changed: 12, size: 0.3 });
    report.automaton = automaton(
        &[
            ("is_prime", "start", 0),
            ("is_prime", "loop, line 5", 0),
            ("is_prime", "after the loop", 0),
            ("is_prime", "end", 0),
        ],
        &[
            (0, 1, "enter the loop", EdgeState::Failing),
            (0, 3, "return early", EdgeState::Inserted),
            (1, 1, "go round again", EdgeState::Failing),
            (1, 3, "return early", EdgeState::Proved),
            (1, 2, "leave the loop", EdgeState::Proved),
            (2, 3, "return", EdgeState::Open),
        ],
    );
    report.automaton.edges[0].failing_input = Some(two.clone());
    report.counterexample = Some(two);
    report
}

/// Nodes are a function, a name and a depth.
pub fn automaton(nodes: &[(&str, &str, u32)], edges: &[(usize, usize, &str, EdgeState)]) -> Automaton {
    let node = |&(function, name, depth): &(&str, &str, u32)| Node {
        kind: NodeKind::LoopEntry,
        name: name.into(),
        function: function.into(),
        line: 1,
        depth,
        reference: None,
    };
    let label =
        |action: &str, line| EdgeLabel { guard: "n != 0".into(), actions: vec![action.into()], lines: vec![line] };
    let edge = |&(from, to, name, state): &(usize, usize, &str, EdgeState)| Edge {
        from,
        to,
        kind: EdgeKind::Normal,
        name: name.into(),
        state,
        student: label("int d = 1", 4),
        reference: Some(label("int candidate = 2", 8)),
        failing_input: None,
    };
    let variables = vec![VariablePair { student: Some("d".into()), reference: Some("candidate".into()) }];
    Automaton { nodes: nodes.iter().map(node).collect(), edges: edges.iter().map(edge).collect(), variables }
}
