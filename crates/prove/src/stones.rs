//! Proofs through another right program: the student's behaves as that one does, and that one as the reference. The second
//! step is never worth more than the other program's own `Standing`.

use std::rc::Rc;

use c::typed::Program;
use task::class::{Neighbour, Standing, Warrant};
use task::inputs::{Suite, Tier};
use task::report::{Assumption, Bound};

use crate::prover::Argument;
use crate::{Effort, Open, Prover};

#[derive(Clone)]
pub struct Stone {
    number: usize,
    program: Rc<Program>,
    /// `None` for a solution under `references/`, whose standing is found when it is first needed.
    standing: Option<Standing>,
}

impl Stone {
    /// `None` for one that no proof can rest on, and for a classmate who is no nearer than the reference. A proof that
    /// assumes `no-overflow` leaves out inputs of the classmate's choosing, on which the student may not overflow at all.
    fn new(neighbour: &Neighbour) -> Option<Self> {
        let standing: Option<Standing> = match neighbour.warrant {
            Warrant::Adopted => None,
            Warrant::Classmate(standing) if *standing == Standing::Tested || !neighbour.is_nearer => return None,
            Warrant::Classmate(standing) if standing.assumptions().contains(&Assumption::NoOverflow) => return None,
            Warrant::Classmate(standing) => Some(standing.clone()),
        };
        let program: Program = c::check(&c::parse(neighbour.text, neighbour.surroundings).ok()?).ok()?;
        Some(Self { number: neighbour.number, program: program.into(), standing })
    }
}

impl Prover<'_> {
    /// The programs that later proofs may go through, the nearest first.
    pub fn step_on(&mut self, neighbours: &[Neighbour]) {
        self.stones = neighbours.iter().filter_map(Stone::new).collect();
    }

    pub fn has_stones(&self) -> bool {
        !self.stones.is_empty()
    }

    /// `open` is why there is no proof against the reference.
    pub(crate) fn through_stones(
        &mut self,
        student: &Program,
        effort: Effort,
        mut open: Open,
        suite: &mut Suite,
    ) -> Result<Argument, Open> {
        // A near program is proved with little effort or not at all.
        let (effort, most): (Effort, usize) = match effort {
            Effort::Glance => (Effort::Glance, 1),
            Effort::Quick => (Effort::Glance, usize::MAX),
            _ => (Effort::Quick, usize::MAX),
        };
        let whole = self.stones.iter().filter(|stone| stone.standing.as_ref().is_none_or(Standing::is_whole));
        for stone in whole.take(most).cloned().collect::<Vec<Stone>>() {
            let Ok(argument) = self.formulas.prove(student, Some(&stone.program), effort) else { continue };
            match stone
                .standing
                .as_ref()
                .map_or_else(|| self.vouch_for(&stone, suite), |it| Ok(it.assumptions().into()))
            {
                Ok(more) => return Ok(resting_on(argument, &more)),
                // The student's program equals that solution, and so fails where it does.
                Err(failing) => open.suspects.insert(0, failing),
            }
        }
        Err(open)
    }

    /// The bound has the assumptions of both steps.
    pub(crate) fn through_bounded_stones(&mut self, student: &Program) -> Option<(Bound, Argument)> {
        self.stones.clone().into_iter().find_map(|stone| {
            let Some(Standing::Bounded(bound)) = stone.standing else { return None };
            let argument: Argument = self.formulas.prove(student, Some(&stone.program), Effort::Glance).ok()?;
            let argument: Argument = resting_on(argument, &bound.assumptions);
            Some((Bound { assumptions: argument.summary.assumptions.clone(), ..bound }, argument))
        })
    }

    /// A solution is trusted only once it has stood up to all that a student's program has to.
    fn vouch_for(&mut self, stone: &Stone, suite: &mut Suite) -> Result<Vec<Assumption>, Vec<u8>> {
        if !self.vouched.contains_key(&stone.number) {
            let (other, stones): (&Program, Vec<Stone>) = (&stone.program, std::mem::take(&mut self.stones));
            let standing = self.against_reference(other, Effort::Thorough).map(|it| it.summary.assumptions);
            let standing = standing.or_else(|open| {
                let refuted: Option<Open> = self.prove_bounded(other, Effort::Quick, suite, &mut drop).err();
                let suspects: Vec<Vec<u8>> = [open].into_iter().chain(refuted).flat_map(|it| it.suspects).collect();
                let code = exec::compile(other);
                let failing = suite.hunt(&code, &suspects, &[]).or_else(|| suite.obstacle(&code, Tier::Deep));
                failing.map_or(Ok(vec![Assumption::TrustedReference]), |case| Err(case.input))
            });
            self.vouched.insert(stone.number, standing);
            self.stones = stones;
        }
        self.vouched[&stone.number].clone()
    }
}

fn resting_on(mut argument: Argument, more: &[Assumption]) -> Argument {
    let assumptions: &mut Vec<Assumption> = &mut argument.summary.assumptions;
    assumptions.extend(more);
    assumptions.sort_unstable();
    assumptions.dedup();
    Argument { hunts: vec![Tier::Dense, Tier::Long], ..argument }
}
