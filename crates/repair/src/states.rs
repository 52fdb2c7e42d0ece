//! How the student's variables keep step with their partners in the reference. Half a fix shows here before it shows in
//! the output, and the first value that parts from its partner's is near the mistake.

use std::hash::BuildHasher;

use c::Span;
use c::tree::{Tree, Variable};
use c::typed::{Name, Program, VarId};
use c::types::Type;
use exec::{Code, Machine, Note, Options, Value};
use prove::align::Alignment;
use rustc_hash::FxBuildHasher;
use task::inputs::Case;

use crate::likeness::overlap;

/// Only the start of a run is compared.
const MOST_STEPS: u64 = 6000;
/// Two variables are trusted to mean the same by their likeness, or else by this many runs on which both programs agree.
const LEAST_RIGHT_RUNS: usize = 2;
const LEAST_TRUST: f32 = 0.35;
/// They must have taken this many values in step before a difference between them tells anything.
const LEAST_SHARED: usize = 2;

/// A variable, by its function's name and its own, which stay the same from one version of a program to the next.
type Key = (Option<Name>, Name);
/// A symbol for each value that a variable takes in turn.
type History = Vec<u8>;

struct Pair {
    ours: Key,
    theirs: Key,
    trust: f32,
}

#[derive(Default)]
pub struct States {
    pairs: Vec<Pair>,
    reference: Code,
    theirs: Binding,
    /// For each probe, the reference's history for each pair.
    wanted: Vec<Vec<History>>,
}

/// Where the paired variables are declared in one version, each with the number of its pair.
#[derive(Clone, Default)]
pub struct Binding(Vec<(u32, usize)>);

/// A statement of the student's, and the value that it gives a variable.
pub struct Parting {
    pub span: Span,
    pub name: Name,
    pub value: Value,
}

fn key(program: &Program, id: VarId) -> Key {
    let variable = program.variable(id);
    (variable.function.map(|it| program.function(it).name.clone()), variable.name.clone())
}

fn symbol(value: f64) -> u8 {
    (FxBuildHasher.hash_one((value as f32).to_bits()) % 251) as u8
}

fn noted(machine: &mut Machine, code: &Code, case: &Case) -> Vec<Note> {
    machine.run(code, &case.input, &Options { most_steps: MOST_STEPS, ..Options::default() }).notes
}

impl Binding {
    fn new<'k>(program: &Program, keys: impl Iterator<Item = &'k Key> + Clone) -> Self {
        let pair = |(id, variable): (VarId, &c::typed::Variable)| {
            let own: Key = key(program, id);
            Some((variable.span.start, keys.clone().position(|key| *key == own)?))
        };
        let named = (0..).map(VarId).zip(&program.variables).filter(|it| !it.1.name.is_empty());
        Self(named.filter_map(pair).collect())
    }

    fn pair_of(&self, note: &Note) -> Option<usize> {
        self.0.iter().find(|it| it.0 == note.declared).map(|it| it.1)
    }

    fn histories(&self, notes: &[Note], count: usize) -> Vec<History> {
        let mut histories: Vec<History> = vec![Vec::new(); count];
        for (pair, note) in notes.iter().filter_map(|note| Some((self.pair_of(note)?, note))) {
            histories[pair].push(symbol(note.value));
        }
        histories.iter_mut().for_each(Vec::dedup);
        histories
    }
}

impl States {
    /// The partners are the alignment's. Each is trusted as far as it keeps step on the `cases` that the student passes.
    pub fn new(student: &Tree, reference: &Tree, alignment: &Alignment, cases: &[Case]) -> Self {
        let mut pairs: Vec<Pair> = Vec::new();
        for (ours, theirs) in
            student.variables.iter().filter_map(|it| Some((it.id, alignment.reference_variable(it.id)?)))
        {
            let trust: f32 = alignment.likeness(theirs, ours) as f32;
            let (ours, theirs): (Key, Key) = (key(&student.program, ours), key(&reference.program, theirs));
            if pairs.iter().all(|known| known.ours != ours && known.theirs != theirs) {
                pairs.push(Pair { ours, theirs, trust });
            }
        }
        let mut states: States = States::of_pairs(pairs, reference);
        let (code, mut machine, binding) =
            (exec::compile_noting(&student.program), Machine::new(), states.bind(&student.program));
        let mut right: Vec<Vec<f32>> = vec![Vec::new(); states.pairs.len()];
        for (probe, case) in cases.iter().enumerate() {
            states.learn(&mut machine, case);
            let outcome = machine.run(&code, &case.input, &Options { most_steps: MOST_STEPS, ..case.options() });
            let histories = binding.histories(&outcome.notes, right.len()).into_iter().zip(&states.wanted[probe]);
            for (runs, (ours, theirs)) in right.iter_mut().zip(histories).filter(|_| case.passed_by(&outcome)) {
                runs.extend((theirs.len() >= LEAST_SHARED).then(|| overlap(&ours, theirs)));
            }
        }
        for (pair, runs) in states.pairs.iter_mut().zip(right).filter(|it| it.1.len() >= LEAST_RIGHT_RUNS) {
            pair.trust = (runs.iter().sum::<f32>() / runs.len() as f32).powi(4);
        }
        States::of_pairs(states.pairs.into_iter().filter(|pair| pair.trust >= LEAST_TRUST).collect(), reference)
    }

    fn of_pairs(pairs: Vec<Pair>, reference: &Tree) -> Self {
        let theirs = Binding::new(&reference.program, pairs.iter().map(|pair| &pair.theirs));
        Self { pairs, reference: exec::compile_noting(&reference.program), theirs, wanted: Vec::new() }
    }

    pub fn bind(&self, program: &Program) -> Binding {
        Binding::new(program, self.pairs.iter().map(|pair| &pair.ours))
    }

    /// Takes in the next probe.
    pub fn learn(&mut self, machine: &mut Machine, case: &Case) {
        let notes: Vec<Note> = if self.pairs.is_empty() { Vec::new() } else { noted(machine, &self.reference, case) };
        self.wanted.push(self.theirs.histories(&notes, self.pairs.len()));
    }

    /// From 0, where every paired variable takes just the values of its partner, to 1.
    pub fn distance(&self, probe: usize, binding: &Binding, notes: &[Note]) -> f32 {
        let (mut apart, mut whole): (f32, f32) = (0.0, 0.0);
        let histories = binding.histories(notes, self.pairs.len()).into_iter().zip(&self.wanted[probe]);
        for (pair, (ours, theirs)) in self.pairs.iter().zip(histories).filter(|(_, (_, theirs))| !theirs.is_empty()) {
            (apart, whole) = (apart + pair.trust * (1.0 - overlap(&ours, theirs)), whole + pair.trust);
        }
        if whole > 0.0 { apart / whole } else { 0.0 }
    }

    /// The first value that a variable takes and its partner does not, after they have kept step for a while.
    pub fn parting(&self, tree: &Tree, case: &Case) -> Option<Parting> {
        let (mut machine, binding) = (Machine::new(), self.bind(&tree.program));
        let wanted: Vec<History> = self.theirs.histories(&noted(&mut machine, &self.reference, case), self.pairs.len());
        let mut shared: Vec<Option<usize>> = vec![Some(0); wanted.len()];
        let note: Note = noted(&mut machine, &exec::compile_noting(&tree.program), case).into_iter().find(|note| {
            let Some((pair, at)) = binding.pair_of(note).and_then(|pair| Some((pair, shared[pair]?))) else {
                return false;
            };
            let is_at = |at: Option<usize>| at.and_then(|at| wanted[pair].get(at)) == Some(&symbol(note.value));
            if !is_at(at.checked_sub(1)) {
                shared[pair] = is_at(Some(at)).then_some(at + 1);
            }
            shared[pair].is_none() && (LEAST_SHARED..wanted[pair].len()).contains(&at)
        })?;
        let variable: &Variable =
            tree.variables.iter().find(|it| tree.program.variable(it.id).span.start == note.declared)?;
        let value: Value = match variable.ty {
            Type::CHAR => Value::Char(note.value as i64 as u8),
            Type::Float(_) => Value::Float(note.value),
            _ => Value::Int(note.value as i128),
        };
        let span: Span = tree.statements.iter().rfind(|it| it.span.contains(note.span))?.span;
        Some(Parting { span, name: variable.name.clone(), value })
    }
}
