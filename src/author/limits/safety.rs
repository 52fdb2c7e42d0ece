//! Limits that keep the reference itself from going wrong, and that are no narrower than that takes.

use anyhow::Result;
use exec::FaultKind;
use task::assignment::Assignment;
use task::inputs::{Breach, Suite, Tier};

use super::numbers::{self, Assertion};
use super::proposal::Proposal;
use super::{Study, observe, ruled_out};
use crate::author::soundness;

const MOST_ROUNDS: usize = 12;
const WHY: &str = "beyond that the reference goes wrong";

impl Study {
    /// With tests, only sizes are limited so: any other input that is like them is the reference's own mistake.
    pub fn keep_reference_safe(&self, proposal: &mut Proposal) -> Result<()> {
        let is_untested: bool = self.assignment.tests.is_empty();
        for _ in 0..MOST_ROUNDS {
            let limited: Assignment = self.with(proposal)?;
            let program = limited.reference.compile(&limited.brief)?;
            let mut suite = Suite::new(&limited, &program)?;
            let odd = soundness::not_a_number(&program, &mut suite, Tier::Limits).filter(|_| is_untested);
            let is_about_size = |kind: &FaultKind| matches!(kind.name(), "overflow" | "out-of-range");
            let mut mend = |Breach { input, fault, limits }: Breach| {
                let top: Option<i128> = limits.first().map(|limit| limit.highest);
                let is_overflow: bool = fault.kind.name() == "overflow";
                is_untested && !is_overflow && self.raise_floor(proposal, &input)
                    || is_about_size(&fault.kind)
                        && (self.cap(proposal, &input, top) || self.narrow(proposal, &input, WHY))
            };
            if !suite.breaches().into_iter().any(&mut mend)
                && !odd.is_some_and(|case| self.raise_floor(proposal, &case.input))
            {
                break;
            }
        }
        Ok(())
    }

    /// The least and the most that each site reads on an input, if it reads a number.
    fn extents(&self, input: &[u8]) -> Vec<Option<[f64; 2]>> {
        let reads = observe::reads_on(&exec::compile(&self.tree.program), input);
        let extent = |site: &observe::Site| {
            let own = reads.iter().filter(|read| site.spans.contains(&read.span));
            let numbers: Vec<f64> = own.filter_map(|read| observe::number(&read.value)).collect();
            (!numbers.is_empty()).then(|| numbers::extent(&numbers))
        };
        self.observed.sites.iter().map(extent).collect()
    }

    /// Gives a site a range, or a narrower one, if that rules the input out and no test.
    fn limit(&self, proposal: &mut Proposal, input: &[u8], site: usize, [low, high]: [f64; 2], why: &str) -> bool {
        let mut changed: Proposal = proposal.clone();
        let old = changed.assertions.extract_if(.., |it| it.range.is_some_and(|range| range.0 == site)).next();
        let [least, most]: [f64; 2] = old.as_ref().and_then(|it| it.range).map_or([f64::MIN, f64::MAX], |it| it.1);
        let seen =
            old.iter().filter(|_| !self.assignment.tests.is_empty()).filter_map(|it| it.reason.split(';').next());
        let reason: String = seen.chain([why]).collect::<Vec<&str>>().join("; ");
        changed.assertions.push(Assertion::within(&self.observed, site, [low.max(least), high.min(most)], reason));
        let is_refused = |limited: Assignment| {
            ruled_out(&limited, [input].into_iter(), true).is_some_and(|mut it| it.next().is_some())
        };
        let holds: bool = self.with(&changed).is_ok_and(is_refused) && self.keeps_the_tests(&changed);
        if holds {
            *proposal = changed;
        }
        holds
    }

    /// For a reference that cannot take a zero or a negative number, such as an array of no elements.
    fn raise_floor(&self, proposal: &mut Proposal, input: &[u8]) -> bool {
        let lone =
            |site: &usize| self.observed.sites[*site].once().is_some() && self.observed.sites[*site].anchor.is_some();
        let lows = self
            .extents(input)
            .into_iter()
            .enumerate()
            .filter(|it| lone(&it.0))
            .filter_map(|(site, it)| Some((site, it?[0])));
        let mut lows: Vec<(usize, f64)> = lows.filter(|it| it.1 <= 0.0).collect();
        lows.sort_by_key(|it| !numbers::is_count(&self.observed, it.0));
        lows.into_iter().any(|(site, low)| {
            self.limit(proposal, input, site, [f64::from(low == 0.0), f64::MAX], "below that the reference goes wrong")
        })
    }

    /// Holds every site that goes past `top` to that.
    fn cap(&self, proposal: &mut Proposal, input: &[u8], top: Option<i128>) -> bool {
        let Some(top) = top.map(|top| top as f64) else { return false };
        let is_past = |it: &(usize, Option<[f64; 2]>)| it.1.is_some_and(|[low, high]| high.max(-low) > top);
        let past = self.extents(input).into_iter().enumerate().filter(is_past);
        past.filter(|it| self.limit(proposal, input, it.0, [-top, top], WHY)).count() > 0
    }

    /// Rules an input out by moving the limit that it lies furthest beyond the tests in, if there is one.
    pub fn narrow(&self, proposal: &mut Proposal, input: &[u8], why: &str) -> bool {
        let extents: Vec<Option<[f64; 2]>> = self.extents(input);
        let narrower = |(place, assertion): (usize, &Assertion)| {
            let (site, [low, high]) = assertion.range?;
            let [least, most] = numbers::extent(&self.observed.sites[site].numbers());
            let [lowest, highest] = extents[site].filter(|_| !self.assignment.tests.is_empty())?;
            let below = |limit: f64, floor: f64| {
                (1..60)
                    .map(|halvings| numbers::rounded_up(limit / 1.5_f64.powi(halvings)))
                    .find(|&it| it < limit)
                    .filter(|&it| it >= floor)
                    .unwrap_or(floor)
            };
            match (highest > most, lowest < least) {
                (true, _) => Some((highest / most.max(1.0), place, site, [low, below(highest, most)])),
                (_, true) if lowest < 0.0 && least < 0.0 => {
                    Some((lowest / least, place, site, [-below(-lowest, -least), high]))
                }
                (_, true) => Some((1.0, place, site, [(lowest.floor() + 1.0).max(0.0).min(least), high])),
                _ => None,
            }
        };
        let Some((_, place, site, range)) =
            proposal.assertions.iter().enumerate().filter_map(narrower).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return false;
        };
        let seen: String = proposal.assertions[place].reason.split(';').next().unwrap_or_default().into();
        proposal.assertions[place] = Assertion::within(&self.observed, site, range, format!("{seen}; {why}"));
        true
    }
}
