//! One run for many edits. Whenever it comes to a site, it works out what each alternative there would do. Those that do
//! as its own stay with it, and the others fork off, in classes that did the same.
//!
//! ```text
//!                   i = 0      i = 1      i = 2, n = 2
//! i < n   (leader)  true       true       false
//! i != n            true       true       false          stays, and so has the leader's outcome
//! i <= n            true       true       true     ─┐
//! i < n + 1         true       true       true     ─┴─▶  one class, for another run
//! ```
//!
//! No verdict rests on this: an edit that passes is compiled by itself, and run again.

use std::hash::{BuildHasher, Hash, Hasher};

use c::Alternative;
use c::library::Library;
use foldhash::fast::FixedState;

use crate::cell::Cell;
use crate::code::{Code, Instruction, Op, SlowOp};
use crate::inner::{Clock, Pause, Tally, advance};
use crate::input::Input;
use crate::machine::Run;
use crate::selection::Site;
use crate::{FaultKind, Machine, Options, Outcome};

/// An alternative that takes more steps than this is run by itself, and so are those that outlast so many visits.
const MOST_STEPS: u64 = 48;
const MOST_VISITS: u32 = 24;
static HASHING: FixedState = FixedState::with_seed(0);

/// The alternatives that are in step with a run.
#[derive(Debug, Default)]
pub struct Company {
    /// By site, with how often the run has been there.
    members: Vec<(Vec<Alternative>, u32)>,
    forked: Vec<Vec<Alternative>>,
    steps: u64,
    tally: Tally,
    registers: Vec<Cell>,
}

pub struct SharedRun {
    /// It is that of the leader, and of every alternative that has not forked off.
    pub outcome: Outcome,
    pub forked: Vec<Vec<Alternative>>,
    /// What it took to compare them.
    pub steps: u64,
}

impl Machine {
    /// Runs the `leader`, or else the unedited program, for the `others` too. With a leader, they are of its site.
    pub fn run_shared(
        &mut self,
        code: &mut Code,
        (leader, others): (Option<Alternative>, &[Alternative]),
        input: &[u8],
        options: &Options,
    ) -> SharedRun {
        self.company.members.iter_mut().for_each(|(members, visits)| (_, *visits) = (members.clear(), 0));
        self.company.members.resize(code.selection.sites.len(), Default::default());
        self.company.tally.watch_single_steps(code);
        for &alternative in leader.iter().chain(others) {
            let Some(site) = code.selection.site(alternative.site) else { continue };
            let entry: u32 = leader.and_then(|leader| code.selection.entry(leader)).unwrap_or(site.unedited);
            code.instructions[site.at as usize].op = Op::Slow(SlowOp::Fork { site: alternative.site, entry });
            self.company.members[alternative.site as usize]
                .0
                .extend(Some(alternative).filter(|it| Some(*it) != leader));
        }
        let outcome: Outcome = self.run_any(code, Input::fixed(input), options, None).0;
        code.close_sites();
        let Company { members, forked, steps, .. } = &mut self.company;
        // A loop may be seen to be endless long before another test would have ended it.
        if outcome.fault().is_some_and(|fault| matches!(fault.kind, FaultKind::EndlessLoop { .. })) {
            forked.extend(members.iter().flat_map(|site| &site.0).map(|&alone| vec![alone]));
        }
        SharedRun { outcome, forked: std::mem::take(forked), steps: std::mem::take(steps) }
    }
}

impl Run<'_> {
    /// The run has come to a site, and goes on at `entry`.
    pub(crate) fn fork(&mut self, number: u32, entry: u32) {
        let site: Option<Site> = self.code.selection.site(number).filter(|_| !self.rehearsing);
        if let Some(site) = site.filter(|_| !self.company.members[number as usize].0.is_empty()) {
            let (mut members, visits) = std::mem::take(&mut self.company.members[number as usize]);
            let own: Option<u64> = (visits < MOST_VISITS).then(|| self.effect(site, entry)).flatten();
            let (first, mut effects): (usize, Vec<Option<u64>>) = (self.company.forked.len(), Vec::new());
            members.retain(|&member| {
                let entry: Option<u32> = self.code.selection.entry(member).filter(|_| visits < MOST_VISITS);
                let effect: Option<u64> = entry.and_then(|entry| self.effect(site, entry));
                match effects.iter().position(|known| *known == effect && effect.is_some()) {
                    _ if effect == own && own.is_some() => return true,
                    Some(class) => self.company.forked[first + class].push(member),
                    None => {
                        effects.push(effect);
                        self.company.forked.push(vec![member]);
                    }
                }
                false
            });
            self.company.members[number as usize] = (members, visits + 1);
        }
        self.state.next = entry;
    }

    /// A hash of what the code at `entry` would do, up to the end of its site. `None` where only running it can tell.
    fn effect(&mut self, site: Site, entry: u32) -> Option<u64> {
        let variables = self.state.base as usize..(self.state.base + site.lasting) as usize;
        let flags = (self.state.is_inconclusive, self.state.has_cut_address, self.state.bad_conversion);
        let clock: Clock = std::mem::replace(&mut self.clock, Clock { steps: 0, alarm: u64::MAX, limit: MOST_STEPS });
        self.company.registers.clear();
        self.company.registers.extend_from_slice(&self.state.registers[variables.clone()]);
        (self.state.next, self.rehearsing) = (entry, true);
        let effect: Option<u64> = self.rehearse(site).map(|mut hasher| {
            self.state.next.hash(&mut hasher);
            self.state.registers[variables.clone()].hash(&mut hasher);
            hasher.finish()
        });
        self.state.registers[variables].copy_from_slice(&self.company.registers);
        (self.state.is_inconclusive, self.state.has_cut_address, self.state.bad_conversion) = flags;
        self.company.steps += std::mem::replace(&mut self.clock, clock).steps;
        self.rehearsing = false;
        effect
    }

    /// Stores are hashed and not made, so nothing may be loaded after one. In `FxHasher`, two changes of sign would cancel.
    fn rehearse(&mut self, site: Site) -> Option<impl Hasher + use<>> {
        let (mut hasher, mut has_stored) = (HASHING.build_hasher(), false);
        while (site.at + 1..site.end).contains(&self.state.next) {
            let Instruction { op, left, right, .. } = self.code.instructions[self.state.next as usize];
            match op {
                _ if self.clock.steps > MOST_STEPS => return None,
                Op::Load { .. } | Op::LoadElement { .. } | Op::Slow(SlowOp::Library(_)) if has_stored => return None,
                Op::Store { scalar, offset } => {
                    (self.state.get(left), offset, scalar as u8, self.state.get(right)).hash(&mut hasher);
                    (self.state.next, has_stored) = (self.state.next + 1, true);
                }
                Op::Note { declared, .. } => {
                    (declared, self.state.get(left)).hash(&mut hasher);
                    self.state.next += 1;
                }
                Op::Slow(SlowOp::Fork { entry, .. }) => self.state.next = entry,
                Op::Slow(op) if !self.is_pure(op) => return None,
                _ => {
                    let pause =
                        advance::<true>(self.code, self.state, &mut self.clock, &mut self.company.tally).ok()?;
                    if let Pause::Slow(op, instruction) = pause {
                        self.perform(op, instruction).ok()?;
                    }
                }
            }
        }
        Some(hasher)
    }

    fn is_pure(&self, op: SlowOp) -> bool {
        use Library::{Abs, Is, Math, Strcmp, Strlen, Tolower, Toupper};
        let SlowOp::Library(call) = op else { return false };
        matches!(self.code.calls[call as usize].function, Is(_) | Tolower | Toupper | Abs | Math(_) | Strlen | Strcmp)
            && self.code.errno.is_none()
    }
}
