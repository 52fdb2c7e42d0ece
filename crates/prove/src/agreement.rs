//! What the holes of a sketch must be for it to behave as the reference on one input.

use std::rc::Rc;

use c::typed::{Program, VarId};
use exec::{Compare, Space};
use smt::{Cases, Substitution, Term};

use super::bounded::with_string_ends;
use super::formulas::{options, with_tokens};
use super::output::Outputs;
use super::pattern::Pattern;
use super::{Specification, setting, subject};
use crate::align::schedule::Lag;
use crate::cfa;
use crate::cfa::input::{Habits, Reading, Tokens};
use crate::cfa::{Automaton, Graph, Options, Party, Trace, World};

/// An input is only taken if the reference passes no more loop heads than this on it.
const LONGEST_RUN: usize = 24;
/// The sketch's loops may go round this much more often than any of the reference's.
const SPARE_PASSES: usize = 2;

pub struct Agreement {
    sketch: Graph,
    reference: Automaton,
    reading: Reading,
    pattern: Option<Pattern>,
    compare: Compare,
}

impl Agreement {
    pub(super) fn new(specification: Specification, sketch: &Program, holes: &[(VarId, Term)]) -> Option<Self> {
        let pattern: Option<Pattern> = specification.input.and_then(Pattern::new);
        let [own, theirs]: [Habits; 2] = [sketch, specification.reference].map(Habits::of);
        let reading: Reading = setting::choose_reading(&theirs, &[&own], pattern.as_ref(), &[]);
        let failing: Reading = with_tokens(reading, |tokens| Tokens { may_fail: true, ..tokens });
        let of_reference = Options { party: Party::Reference, ..options(reading) };
        Some(Self {
            sketch: cfa::lower_sketch(sketch, options(failing), holes).ok()?,
            reference: subject::automaton(specification.reference, of_reference).ok()?,
            reading,
            pattern,
            compare: specification.compare,
        })
    }

    /// A formula over the holes alone. `None` for an input whose run is too long to write out.
    pub fn on(&self, input: &[u8]) -> Option<Term> {
        let mut world: World = subject::world(input, self.reading, self.pattern.as_ref())?;
        let trace: Trace = Some(cfa::run(&self.reference, &mut world, LONGEST_RUN)).filter(Trace::is_whole)?;
        let visits = |node: usize| trace.visits.iter().filter(|visit| visit.node == node).count();
        let passes: usize = (0..self.reference.exit()).map(visits).max()? + SPARE_PASSES;
        let mut values = Substitution::from_iter(world.constants()?);
        let mut run = |graph: &Graph| Automaton::new(Rc::new(graph.with_values(&mut values)), Some(passes));
        let (ours, theirs): (Automaton, Automaton) = (run(&self.sketch)?, run(&self.reference.graph)?);
        let lag = Lag { at_start: self.compare.space != Space::Exact, ..Lag::default() };
        let mut outputs = Outputs::new(self.compare, &lag);
        let printed = [&ours, &theirs].map(|side| side.nodes[0].edges.first().map(|edge| &edge.text));
        let texts = outputs.after(printed, &mut |term| term);
        let is_safe: Term = Term::all(ours.nodes[0].obligations.iter().map(|it| it.condition));
        Some(Cases::default().split(with_string_ends(outputs.agree(texts) & is_safe)))
    }
}
