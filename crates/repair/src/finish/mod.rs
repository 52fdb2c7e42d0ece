//! From a program that passes the probes to a repair: needless edits are taken back, and the rest is laid out,
//! parsed afresh, run on every input and proved.

mod difference;
mod habits;
mod layout;
mod needless;
mod script;
mod size;
mod weigh;

use rustc_hash::{FxHashMap, FxHashSet};

pub use size::SizeMetric;

use crate::change::{Change, Swap};
use c::Surroundings;
use c::typed::Program;
use exec::Code;
use prove::{BoundedProof, Effort, Open, Proof, Prover, Reach};
use task::inputs::{Suite, Tier};
use task::report::{Edit, Repair};

use super::evaluator::{Candidate, Evaluator};
use super::ingredients::Ingredients;
use super::patch::{Patch, Splice, spellings};
use super::rank::{Feature, Features, Group, MODEL, signs};
use super::{Found, Listener, Task};
use crate::tuning::TUNING;
use c::tree::{Tree, header_of};
use difference::{Difference, Grain, Words};
use script::{Hunk, Script};
use weigh::Baseline;

pub struct Finisher<'a, 'p> {
    pub task: Task<'a>,
    pub evaluator: Evaluator,
    pub metric: SizeMetric<'a>,
    pub suite: &'a mut Suite,
    pub prover: &'a mut Prover<'p>,
    /// The student's own text, for trying a repair without some of its edits.
    original: Candidate,
    /// What the prover said of each program's tokens, with the most effort so far.
    proofs: FxHashMap<String, (Effort, Option<Proof>)>,
    baseline: Baseline<'a>,
}

pub enum Verdict {
    Proved(Proof),
    Unproved,
    /// It fails on an input, which is now a probe.
    Refuted,
}

/// A program as edits to the student's text.
pub struct Finished {
    pub tree: Tree,
    pub size: usize,
    /// By its size, or as the textbook fixes of known mistakes and at most a slip more.
    pub is_small: bool,
    pub features: Features,
    pub weight: f32,
    edits: Vec<Edit>,
    /// Edits that only indent a line.
    indents: Vec<Edit>,
    pub bounded: Option<BoundedProof>,
}

impl Finished {
    pub fn lines(&self) -> FxHashSet<u32> {
        self.edits.iter().filter(|edit| !edit.replacement.contains("#include")).map(|edit| edit.line).collect()
    }

    pub fn is_like(&self, other: &Finished) -> bool {
        self.lines() == other.lines()
    }

    pub fn is_same(&self, other: &Finished) -> bool {
        self.size == other.size && self.tree.words(self.tree.whole()).eq(other.tree.words(other.tree.whole()))
    }
}

impl<'a, 'p> Finisher<'a, 'p> {
    pub fn new(
        task: Task<'a>,
        mut evaluator: Evaluator,
        suite: &'a mut Suite,
        prover: &'a mut Prover<'p>,
        metric: SizeMetric<'a>,
        original: Candidate,
        ingredients: &Ingredients,
    ) -> Self {
        let baseline = Baseline::new(task, metric.student, &ingredients.trees(), &mut evaluator);
        Self { task, evaluator, metric, suite, prover, original, proofs: FxHashMap::default(), baseline }
    }

    pub fn parse(&mut self, text: &str) -> Option<Tree> {
        self.evaluator.spent += TUNING.units_per_parse + text.len() as u64;
        Tree::parse(text, self.task.surroundings)
    }

    /// What the edits that make this version cost.
    pub fn cost_of(&self, version: &Tree) -> usize {
        let difference = Difference::new(self.metric.student, version, Grain::Smallest);
        let cost: usize = joined(&difference, &difference.script().hunks).cost(self.task.student);
        if self.is_textbook(version) { cost.min(Feature::Textbook.prior() as usize) } else { cost }
    }

    /// Whether it says something that nobody would write, and that the student did not.
    pub fn is_contrived(&self, tree: &Tree) -> bool {
        signs::pointless(tree) > signs::pointless(self.metric.student)
    }

    pub fn passes(&mut self, tree: &Tree) -> bool {
        self.evaluator.passes(&exec::compile(&tree.program))
    }

    /// Whether no input of the suite, up to a tier, shows it wrong. One that does becomes a probe.
    pub fn survives(&mut self, code: &Code, deepest: Tier) -> bool {
        self.evaluator.spent += TUNING.units_per_suite;
        self.suite.obstacle(code, deepest).map(|case| self.evaluator.add_probe(case)).is_none()
    }

    pub fn add_failing_probes(&mut self, program: &Program, count: usize) {
        self.evaluator.add_failing(&exec::compile(program), self.suite.cases(Tier::Standard), count);
    }

    /// gcc lets a call go without its header, with a warning. A fix that brings in the call keeps the header.
    fn lacks_header(&self, patch: &Patch) -> bool {
        let (student, texts) = (self.metric.student, || patch.changes().iter().map(|change| change.text.as_str()));
        let is_lacking = |word: &str, header: &str| {
            !student.has_word(word) && !texts().chain([&*student.text]).any(|text| text.contains(header))
        };
        texts().flat_map(spellings).any(|word| header_of(word).is_some_and(|header| is_lacking(word, header)))
    }

    fn is_right(&mut self, patch: &Patch) -> bool {
        if self.lacks_header(patch) {
            return false;
        }
        let code = self.evaluator.build(&mut self.original, patch);
        code.is_some_and(|code| self.evaluator.passes(&code) && self.survives(&code, Tier::Tailored))
    }

    /// Whether it is the student's program with the textbook fixes made, and no others.
    fn is_textbook(&self, repaired: &Tree) -> bool {
        self.task
            .mended
            .is_some_and(|mended| mended.is_textbook && spellings(&mended.text) == spellings(&repaired.text))
    }

    /// Takes back every edit that no input needs.
    pub fn trim(&mut self, repaired: &Tree) -> Option<Finished> {
        let (mut coarse, size): (Option<Tree>, usize) = (None, self.metric.size(&repaired.text));
        if size > TUNING.fine_size && !self.is_textbook(repaired) {
            let difference = Difference::new(self.metric.student, repaired, Grain::Statements);
            let needed = take_back(&difference, &difference.script(), true, &mut |patch| self.is_right(patch));
            // To whole statements, one that only changed block is deleted and added. Taking back half of that copies it.
            let text: String = self.original.patched_text(&joined(&difference, &needed));
            coarse = if self.metric.size(&text) <= size { self.parse(&text) } else { None };
            coarse.take_if(|coarse| self.is_contrived(coarse));
        }
        let difference = Difference::new(self.metric.student, coarse.as_ref().unwrap_or(repaired), Grain::Smallest);
        let script = difference.script();
        let needed = take_back(&difference, &script, true, &mut |patch| self.is_right(patch));
        // Whoever has taken one digit for its character has done so with the others.
        let quotes_a_digit = |hunk: &Hunk| {
            let change = Change::of(&difference.old.texts[hunk.old.clone()], &difference.new.texts[hunk.new.clone()]);
            matches!(change, Change::Swap(Swap::Quoting { is_added: true, .. }))
        };
        let needed: Vec<Hunk> = match needed.iter().any(quotes_a_digit) {
            true => script.hunks.iter().filter(|hunk| needed.contains(hunk) || quotes_a_digit(hunk)).cloned().collect(),
            false => needed,
        };
        let trimmed = self.finish(&difference, &needed)?;
        // Taking back half of a deletion can leave the rest dead, and half of a move leaves a copy.
        let moves = || joined(&difference, &script.hunks).features(self.task.student).has(Feature::Moved);
        let may_be_worse: bool = needed.len() < script.hunks.len()
            && (MODEL.part(&trimmed.features, Group::Trick) > 0.0 || trimmed.features.has(Feature::Code) && moves());
        let whole = may_be_worse.then(|| self.finish(&difference, &script.hunks)).flatten();
        let standing = |fix: &Finished| (!MODEL.believes(&fix.features), fix.weight);
        Some(whole.filter(|whole| standing(whole) < standing(&trimmed)).unwrap_or(trimmed))
    }

    /// Takes back edits of a proved program for as long as it stays proved.
    pub fn trim_proved(&mut self, repaired: &Tree) -> Option<Finished> {
        let difference = Difference::new(self.metric.student, repaired, Grain::Statements);
        let mut proofs = 0;
        let needed = take_back(&difference, &difference.script(), false, &mut |patch| {
            if proofs == TUNING.most_proved_reversals || !self.is_right(patch) {
                return false;
            }
            proofs += 1;
            let tree = self.parse(&self.original.patched_text(patch));
            tree.is_some_and(|tree| matches!(self.prove(&tree, Effort::Glance), Verdict::Proved(_)))
        });
        let trimmed = self.parse(&self.original.patched_text(&joined(&difference, &needed)))?;
        self.as_it_stands(&trimmed)
    }

    /// The program with all its edits. Those that no input needs are labelled as the proof's.
    pub fn as_it_stands(&mut self, repaired: &Tree) -> Option<Finished> {
        let difference = Difference::new(self.metric.student, repaired, Grain::Smallest);
        let script = difference.script();
        let needed = take_back(&difference, &script, true, &mut |patch| self.is_right(patch));
        let mut finished = self.finish(&difference, &script.hunks)?;
        for (edit, hunk) in finished.edits.iter_mut().zip(merged(&script.hunks)) {
            edit.proof_only =
                !needed.iter().any(|kept| hunk.old.start <= kept.old.start && kept.old.end <= hunk.old.end);
        }
        Some(finished)
    }

    /// The repair without one of its largest edits, for the search to find a smaller edit in its place.
    pub fn partial_repairs(&self, repaired: &Tree) -> Vec<String> {
        let difference = Difference::new(self.metric.student, repaired, Grain::Statements);
        let hunks = difference.script().hunks;
        let mut largest: Vec<_> = hunks.iter().filter(|hunk| hunk.cost() >= 4 && hunks.len() > 1).collect();
        largest.sort_by_key(|hunk| std::cmp::Reverse(hunk.cost()));
        let without = |left_out: &Hunk| {
            hunks.iter().filter(|hunk| *hunk != left_out).map(|hunk| difference.patch(hunk)).collect()
        };
        largest.into_iter().take(3).map(|hunk| self.original.patched_text(&without(hunk))).collect()
    }

    fn finish(&mut self, difference: &Difference, hunks: &[Hunk]) -> Option<Finished> {
        let rough = self.parse(&self.original.patched_text(&joined(difference, hunks)))?;
        let [changes, indents] = layout::lay_out(difference, &merged(hunks), &rough)?;
        let patch: Patch =
            changes.iter().chain(&indents).map(|change| Patch::replace(change.span, &change.text)).collect();
        let tree = self.parse(&patch.apply(self.task.student))?;
        let [edits, indents]: [Vec<Edit>; 2] = [changes, indents]
            .map(|changes| changes.into_iter().map(|change| as_edit(self.metric.student, change)).collect());
        let size: usize = self.metric.size(&tree.text);
        let changes: Patch = edits.iter().map(|edit| Patch::replace(edit.span, &edit.replacement)).collect();
        let is_small_beyond = |rest: Patch| self.metric.is_slip(self.metric.size(&self.original.patched_text(&rest)));
        let is_small: bool = self.metric.is_small(size)
            || self.is_textbook(&tree)
            || self.beyond_the_textbook(&changes).is_some_and(is_small_beyond);
        let features: Features = self.features(&changes, &tree, &edits);
        Some(Finished {
            size,
            is_small,
            weight: MODEL.weight(&features),
            features,
            tree,
            edits,
            indents,
            bounded: None,
        })
    }

    /// A quick proof. The deep tests, which a suggestion needs if that fails, run on another core meanwhile.
    pub fn prove_beside_tests(&mut self, fix: &Finished) -> Verdict {
        let code: Code = exec::compile(&fix.tree.program);
        if !self.survives(&code, Tier::Limits) {
            return Verdict::Refuted;
        }
        if fix.is_small {
            self.suite.search_ahead(&code);
        }
        self.prove(&fix.tree, Effort::Quick)
    }

    pub fn prove(&mut self, tree: &Tree, effort: Effort) -> Verdict {
        let code: Code = exec::compile(&tree.program);
        if !self.survives(&code, Tier::Limits) {
            return Verdict::Refuted;
        }
        let key = Words::of(tree).texts.join("\n");
        match self.proofs.get(&key) {
            Some((_, Some(proof))) => return Verdict::Proved(proof.clone()),
            Some((tried, None)) if *tried >= effort => return Verdict::Unproved,
            _ if self.suite.unsettled_test(&code).is_some() => return Verdict::Unproved,
            _ => {}
        }
        let answer = self.prover.prove(&tree.program, effort, self.suite);
        if let Err(open) = &answer {
            tracing::info!("no proof: {}", open.for_log(&tree.text));
        }
        self.proofs.insert(key, (effort, answer.as_ref().ok().cloned()));
        answer.map_or_else(|open| self.try_suspects(&code, &open), Verdict::Proved)
    }

    /// For a fix that has passed the deep tests: gives it a bounded proof if it can. That may turn out to be a whole one, or to find a failing input.
    pub fn bound(&mut self, fix: &mut Finished, effort: Effort, listener: &mut dyn Listener) -> Verdict {
        let code = exec::compile(&fix.tree.program);
        match self.prover.prove_bounded(&fix.tree.program, effort, self.suite, &mut |size| listener.level(size)) {
            Ok(Reach::Whole(proof)) if self.suite.unsettled_test(&code).is_none() => return Verdict::Proved(proof),
            Ok(Reach::Whole(_)) => {}
            Ok(Reach::Bounded(proof)) => fix.bounded = Some(proof),
            Err(open) => return self.try_suspects(&code, &open),
        }
        Verdict::Unproved
    }

    fn try_suspects(&mut self, code: &Code, open: &Open) -> Verdict {
        open.suspects.iter().for_each(|input| drop(self.suite.admit(input)));
        if self.survives(code, Tier::Quick) { Verdict::Unproved } else { Verdict::Refuted }
    }

    pub fn report(&mut self, finished: &Finished, proof: Option<Proof>, listener: &mut dyn Listener) {
        let mut edits: Vec<Edit> = [&finished.edits[..], &finished.indents].concat();
        edits.sort_by_key(|edit| edit.span);
        let repair = Repair {
            source: Some(finished.tree.text.clone()),
            edits,
            tokens_changed: finished.size as u32,
            size: self.metric.share(finished.size),
        };
        listener.found(Found { repair, proof, bounded: finished.bounded.clone() }, self.suite, self.prover);
    }
}

/// A patch of the student's text as edits in their own style, in order.
pub fn laid_out(student: &Tree, patch: &Patch, surroundings: Surroundings) -> Option<Vec<Edit>> {
    let patched: Tree = Tree::parse(&patch.clone().padded(&student.text).apply(&student.text), surroundings)?;
    let difference = Difference::new(student, &patched, Grain::Smallest);
    let hunks: Vec<Hunk> = difference.script().hunks;
    // The difference may keep braces that the patch took away.
    let rough: String = joined(&difference, &hunks).padded(&student.text).apply(&student.text);
    let changes: [Vec<Splice>; 2] = layout::lay_out(&difference, &merged(&hunks), &Tree::parse(&rough, surroundings)?)?;
    let mut edits: Vec<Edit> = changes.concat().into_iter().map(|change| as_edit(student, change)).collect();
    edits.sort_by_key(|edit| edit.span);
    Some(edits)
}

fn as_edit(student: &Tree, Splice { span, text }: Splice) -> Edit {
    Edit { span, line: student.line(span), replacement: text, proof_only: false }
}

fn joined(difference: &Difference, hunks: &[Hunk]) -> Patch {
    hunks.iter().map(|hunk| difference.patch(hunk)).collect()
}

/// Joins hunks that touch. Only the length of each `new` still means anything.
fn merged(hunks: &[Hunk]) -> Vec<Hunk> {
    let mut found: Vec<Hunk> = Vec::new();
    for hunk in hunks {
        match found.last_mut().filter(|last| last.old.end == hunk.old.start) {
            Some(last) => (last.old.end, last.new.end) = (hunk.old.end, last.new.end + hunk.new.len()),
            None => found.push(hunk.clone()),
        }
    }
    found
}

/// The hunks that are left once every group, hunk and pair whose absence `is_harmless` is gone, the largest first.
fn take_back(
    difference: &Difference,
    script: &Script,
    pairs: bool,
    is_harmless: &mut dyn FnMut(&Patch) -> bool,
) -> Vec<Hunk> {
    let hunks = &script.hunks;
    let spelt = |hunk: &Hunk| (&difference.old.texts[hunk.old.clone()], &difference.new.texts[hunk.new.clone()]);
    let twins = |index: usize| (0..hunks.len()).filter(|&other| spelt(&hunks[other]) == spelt(&hunks[index])).collect();
    let mut sets: Vec<Vec<usize>> =
        script.groups.iter().cloned().chain((0..hunks.len()).flat_map(|index| [twins(index), vec![index]])).collect();
    sets.sort_by_key(|set| std::cmp::Reverse(set.iter().map(|&index| hunks[index].cost()).sum::<usize>()));
    let mut kept: Vec<usize> = (0..hunks.len()).collect();
    let mut tried = FxHashSet::default();
    loop {
        let count = kept.len();
        let couples = kept.iter().flat_map(|&a| kept.iter().filter(move |&&b| a < b).map(move |&b| vec![a, b]));
        let couples: Vec<_> = couples.filter(|_| pairs && count <= TUNING.most_hunks_for_pairs).collect();
        for set in sets.iter().chain(&couples) {
            let rest: Vec<_> = kept.iter().copied().filter(|index| !set.contains(index)).collect();
            let patch = || rest.iter().map(|&index| difference.patch(&hunks[index])).collect();
            if !rest.is_empty() && rest.len() < kept.len() && tried.insert(rest.clone()) && is_harmless(&patch()) {
                kept = rest;
            }
        }
        if kept.len() == count {
            return kept.into_iter().map(|index| hunks[index].clone()).collect();
        }
    }
}
