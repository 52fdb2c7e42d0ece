//! The known mistakes of a first course, and the diagnosis that mends them one after another.
//!
//! ```text
//! failing runs ─▶ rules ─▶ signs ─▶ each textbook fix, run ─▶ a finding ─▶ a hint
//!      ▲                                                          │
//!      └──────────────────── the mended program ◀─────────────────┘
//! ```
//!
//! Each mistake is one file under `rules/`: how it is seen, its fix, its words, and an example that is both its test and
//! its entry in `docs/mistakes.md`. The search proposes the same fixes, and the hints for a whole fix use the same words.

mod attempt;
mod diagnosis;
mod evident;
#[cfg(test)]
mod forms;
mod functions;
mod history;
mod memory;
mod output;
mod rounds;
mod rules;
mod shapes;
mod standing;
#[cfg(test)]
pub(crate) mod tests;

use c::Span;
use c::tree::{Expression, Tree};
use task::inputs::Case;

use crate::edit::Edit;
use crate::words;
pub(crate) use attempt::Attempt;
pub use diagnosis::{Diagnosis, Mended, diagnose};
pub use evident::Evident;
pub(crate) use history::History;
pub(crate) use rounds::Finding;

/// How many failing runs the rules look at for each version that the search works on.
const RUNS_FOR_THE_SEARCH: usize = 3;

pub(crate) struct Rule {
    /// The `kind` of its hints.
    pub name: &'static str,
    pub title: &'static str,
    find: Find,
    /// Whether all the places that have it are one thing to learn, and so one hint.
    is_habit: bool,
}

/// What a rule is asked about.
#[derive(Clone, Copy)]
enum Find {
    Expression(fn(Attempt, &Expression) -> Option<Sign>),
    /// By its index in the tree.
    Statement(fn(Attempt, usize) -> Option<Sign>),
    Run(fn(Attempt) -> Option<Sign>),
}

/// One place where a rule sees its mistake.
pub(crate) struct Sign {
    /// The code to look at first.
    pub span: Span,
    /// Other code that the mistake lies in.
    also: Vec<Span>,
    /// A whole fix that is about this mistake changes something in one of these places.
    pub reach: Vec<Span>,
    /// And it brings in one of these words, if there are any.
    pub brings: Vec<String>,
    /// Whether a whole fix that changes none of them works round the mistake.
    is_binding: bool,
    pub evidence: Evidence,
    /// Whether it is the cause of the run's fault, which then needs no other.
    explains_fault: bool,
    /// What C does with the code as it is written. It holds nothing of the fix.
    pub text: String,
    /// Whether the text says all that there is to say of the failing run.
    pub tells_of_the_run: bool,
    /// The ways to mend it, the most usual first.
    fixes: Vec<Edit>,
    standing: FixStanding,
}

/// What it takes for a sign to be named where there is no whole fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// Right programs have such code too. Its fix must make an input pass, and none worse.
    Possible,
    /// Its fix must take the fault away or keep the run right for longer.
    Plausible,
    /// Right programs seldom have such code. Its fix, if it has one, must do the same.
    Likely,
    /// The run's fault goes back to it, or it is wrong whenever it runs.
    Certain,
}

/// When a sign's fix may be shown. A fix that is not shown still lets the diagnosis go on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FixStanding {
    Textbook,
    /// Any value would take the fault away, so the output must gain too.
    Guess,
    /// It only gets the run past the mistake.
    StandIn,
}

pub(crate) struct Seen {
    pub rule: &'static Rule,
    pub sign: Sign,
}

impl Rule {
    const fn new(name: &'static str, title: &'static str, find: Find) -> Rule {
        Rule { name, title, find, is_habit: true }
    }

    /// Each place that has it gets a hint of its own.
    const fn apart(self) -> Rule {
        Rule { is_habit: false, ..self }
    }
}

impl Sign {
    fn new(span: Span, text: impl Into<String>) -> Sign {
        Sign {
            span,
            also: Vec::new(),
            reach: vec![span],
            brings: Vec::new(),
            is_binding: true,
            evidence: Evidence::Likely,
            explains_fault: false,
            text: words::capitalised(text.into()),
            tells_of_the_run: false,
            fixes: Vec::new(),
            standing: FixStanding::Textbook,
        }
    }

    fn fixed_by(self, fixes: impl IntoIterator<Item = Edit>) -> Sign {
        Sign { fixes: fixes.into_iter().filter(|fix| !fix.is_nothing()).collect(), ..self }
    }

    fn shown_as(self, standing: FixStanding) -> Sign {
        Sign { standing, ..self }
    }

    fn also(mut self, span: impl Into<Option<Span>>) -> Sign {
        self.also.extend(span.into());
        self
    }

    fn bringing(self, words: &[&str]) -> Sign {
        Sign { brings: words.iter().map(|&word| word.into()).collect(), ..self }
    }

    fn reaching(self, reach: impl IntoIterator<Item = Span>) -> Sign {
        Sign { reach: reach.into_iter().collect(), ..self }
    }

    /// For a mistake of which the edits of a whole fix tell more than the rule does.
    fn without_reach(self) -> Sign {
        self.reaching([]).open_to_any_fix()
    }

    /// For a mistake that a right fix may also mend somewhere else.
    fn open_to_any_fix(self) -> Sign {
        Sign { is_binding: false, ..self }
    }

    fn telling_of_the_run(self) -> Sign {
        Sign { tells_of_the_run: true, ..self }
    }

    fn plausible(self) -> Sign {
        Sign { evidence: Evidence::Plausible, ..self }
    }

    fn likely_if(self, is_likely: bool) -> Sign {
        Sign { evidence: if is_likely { Evidence::Likely } else { Evidence::Possible }, ..self }
    }

    fn certain_if(self, is_certain: bool) -> Sign {
        Sign { evidence: if is_certain { Evidence::Certain } else { self.evidence }, ..self }
    }

    fn certain(self) -> Sign {
        self.certain_if(true)
    }

    fn cause_of_fault_if(self, is_cause: bool) -> Sign {
        Sign { explains_fault: is_cause, ..self.certain_if(is_cause) }
    }

    fn cause_of_fault(self) -> Sign {
        self.cause_of_fault_if(true)
    }

    /// Whether it is so plain that a whole fix can be held to mending it.
    pub fn stands_alone(&self) -> bool {
        self.evidence >= Evidence::Likely && self.is_binding
    }
}

/// In the order of the rules.
pub(crate) fn signs(attempt: Attempt) -> impl Iterator<Item = Seen> {
    let tree: &Tree = attempt.tree;
    rules::ALL.iter().flat_map(move |&rule| {
        let signs: Vec<Sign> = match rule.find {
            Find::Expression(find) => {
                tree.expressions.iter().filter(|it| !it.is_macro).filter_map(|it| find(attempt, it)).collect()
            }
            Find::Statement(find) => (0..tree.statements.len()).filter_map(|index| find(attempt, index)).collect(),
            Find::Run(find) => Vec::from_iter(find(attempt)),
        };
        signs.into_iter().map(move |sign| Seen { rule, sign })
    })
}

/// The textbook fixes for a program that fails some of the `cases`: each alone, and those of each rule together.
pub(crate) fn fixes(tree: &Tree, cases: &[Case]) -> Vec<Edit> {
    let mut seen: Vec<Seen> = standing::signs_in(tree, cases, RUNS_FOR_THE_SEARCH);
    seen.retain(|seen| seen.sign.standing != FixStanding::StandIn);
    let mut edits: Vec<Edit> = Vec::new();
    for alike in seen.chunk_by(|one, other| std::ptr::eq(one.rule, other.rule)) {
        edits.extend(alike.iter().flat_map(|seen| seen.sign.fixes.clone()));
        for least in [Evidence::Plausible, Evidence::Possible] {
            let chosen = alike.iter().filter(|seen| seen.sign.evidence >= least);
            edits.push(chosen.filter_map(|seen| seen.sign.fixes.first().cloned()).collect());
        }
    }
    edits
}
