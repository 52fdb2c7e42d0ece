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
use super::trace::Trace;
use super::watcher::Content;

/// It frees the middle one of three nodes, and so loses the last.
pub const LIST: &str = "#include <stdlib.h>
struct node { int key; struct node *next; };

struct node *push(struct node *rest, int key)
{
    struct node *first = malloc(sizeof *first);
    first->key = key;
    first->next = rest;
    return first;
}

int main(void)
{
    struct node *head = push(NULL, 30);
    head = push(head, 20);
    head = push(head, 10);
    struct node *gone = head->next;
    free(gone);
    return 0;
}
";

/// Of a whole program that reads nothing, and should print this.
pub fn trace_of(text: &str, expected: &str) -> Trace {
    Trace::record(text, &Brief { driver: None, ..brief() }, (&failing("", expected, "")).into()).unwrap()
}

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
        mistake(one.clone(), "A missing case", ["divisor? */", "", "\n    if (§)\n        return 0;", "n == 1"]),
    ];
    report.repair = Some(Repair { source: None, edits: Vec::new(), tokens_changed: 12, size: 0.3 });
    report.automaton = automaton(DEMO);
    let edges = &mut report.automaton.edges;
    let example = Some(Example { input: two.input.clone(), earlier_visits: 0 });
    let early = Edge { to: 4, name: "return early".into(), student: EdgeLabel::default(), ..edges[0].clone() };
    edges.push(Edge { state: EdgeState::Inserted, failing_input: Some(one), ..early });
    (edges[0].state, edges[0].failing_input, edges[0].example) = (EdgeState::Failing, Some(two.clone()), example);
    (edges[1].state, edges[1].reference) =
        (EdgeState::Proved, Some(EdgeLabel { guard: "candidate < n".into(), ..EdgeLabel::default() }));
    report.automaton.variables = vec![VariablePair { student: Some("d".into()), reference: Some("candidate".into()) }];
    report.automaton.runs = vec![Route { input: two.input.clone(), edges: vec![0, 1, 3] }];
    report.counterexample = Some(two);
    report
}

/// Of a text with a `main` or with the demo's function.
pub fn automaton(text: &str) -> Automaton {
    let program = c::compile(text, None).or_else(|_| c::compile(text, brief().surroundings())).unwrap().program;
    prove::align::followed(prove::align::Side { program: &program, text }, []).0
}
