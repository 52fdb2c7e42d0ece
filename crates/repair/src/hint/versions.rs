//! The student's program with some of the edits made. Every version keeps the spans of the student's own text.

use std::rc::Rc;

use c::Patcher;
use c::syntax::Unit;
use c::typed::Program;
use exec::{Code, End, Machine, Outcome};
use rustc_hash::FxHashMap;
use task::inputs::{Case, Subject, runaway};
use task::report::Edit;

use super::Failing;
use super::change::PlacedEdit;
use crate::trace::Trace;

pub(super) struct Version {
    pub program: Program,
    pub code: Code,
}

pub(super) struct Versions<'a> {
    text: &'a str,
    patcher: Patcher,
    edits: &'a [&'a Edit],
    /// By which edits are made; `None` where that does not compile.
    built: FxHashMap<Vec<bool>, Option<Rc<Version>>>,
    pub machine: Machine,
}

impl<'a> Versions<'a> {
    pub fn new(failing: Failing<'a>, edits: &'a [&'a Edit]) -> Option<Self> {
        let patcher = Patcher::new(failing.student.text, failing.brief.surroundings()).ok()?;
        Some(Self { text: failing.student.text, patcher, edits, built: FxHashMap::default(), machine: Machine::new() })
    }

    pub fn unit(&self) -> &Unit {
        self.patcher.unit()
    }

    /// With these changes made and no others.
    pub fn with(&mut self, changes: &[&PlacedEdit]) -> Option<Rc<Version>> {
        self.build(changes, true)
    }

    /// With all the other changes made.
    pub fn without(&mut self, changes: &[&PlacedEdit]) -> Option<Rc<Version>> {
        self.build(changes, false)
    }

    fn build(&mut self, changes: &[&PlacedEdit], are_made: bool) -> Option<Rc<Version>> {
        let mut made = vec![!are_made; self.edits.len()];
        changes.iter().for_each(|change| made[change.index] = are_made);
        let version = self.built.entry(made).or_insert_with_key(|made| {
            let chosen = self.edits.iter().zip(made).filter(|(_, is_made)| **is_made);
            let edits: Vec<_> = chosen.map(|(edit, _)| (edit.span, edit.replacement.as_str())).collect();
            let program = c::check(&self.patcher.apply(&edits)?).ok()?;
            Some(Rc::new(Version { code: exec::compile(&program), program }))
        });
        version.clone()
    }

    pub fn passes(&mut self, code: &Code, case: &Case) -> bool {
        case.passed_by(&self.machine.run(code, &case.input, &case.options()))
    }

    /// A loop that runs away from its end fails too, though a run of it looks only slow.
    pub fn fails(&mut self, version: &Version, case: &Case) -> bool {
        let outcome: Outcome = self.machine.run(&version.code, &case.input, &case.options());
        let subject: Option<Subject> = matches!(outcome.end, End::Limit(..)).then(|| version.subject(self.text));
        case.is_failed_by(&outcome) || subject.is_some_and(|it| runaway(&mut self.machine, &it, &case.input).is_some())
    }

    pub fn trace(&mut self, version: &Version, case: &Case) -> Trace {
        Trace::of(&mut self.machine, &version.subject(self.text), case)
    }
}

impl Version {
    pub fn subject<'v>(&'v self, text: &'v str) -> Subject<'v> {
        Subject { text, program: &self.program, code: self.code.clone() }
    }
}
