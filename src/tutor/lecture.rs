//! The method as it ran on one program, in a few steps and in a first year's words.

use task::report::{Automaton, Edge, EdgeState, Edit, Formula, Method, MethodStep, NodeKind, Report, Verdict};

use super::passage::{Piece, count, shortened};
use super::session::Session;

/// What a lecture's check tells besides its answer.
#[derive(Default)]
pub struct Workings {
    pub reference: Automaton,
    /// The student's nodes, each with the reference's.
    pub pairs: Vec<[usize; 2]>,
    /// How often the solver filled the holes, and each of its rounds.
    repair: Option<(usize, Vec<Formula>)>,
    proof: Vec<Formula>,
}

/// What stands above a step's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shows {
    Automaton,
    FailingRun,
    Reference,
    Pairing,
    Parting,
    Fix,
}

pub struct Chapter<'a> {
    pub title: &'static str,
    pub shows: Shows,
    pub words: Vec<Piece>,
    /// One key deeper.
    pub formulas: &'a [Formula],
    /// Of the student's code.
    pub lines: Vec<u32>,
}

impl Workings {
    pub fn take_in(&mut self, step: MethodStep) {
        match step {
            MethodStep::Alignment { reference, pairs } => (self.reference, self.pairs) = (reference, pairs),
            MethodStep::Repair { fillings, formulas } => self.repair = Some((fillings, formulas)),
            MethodStep::Proof(formulas) => self.proof = formulas,
        }
    }
}

impl<'a> Chapter<'a> {
    fn new(title: &'static str, shows: Shows, sentences: impl IntoIterator<Item = String>) -> Self {
        Self {
            title,
            shows,
            words: sentences.into_iter().map(Piece::Prose).collect(),
            formulas: &[],
            lines: Vec::new(),
        }
    }
}

/// None, until the answer has its automaton.
pub fn chapters(session: &Session) -> Vec<Chapter<'_>> {
    let Some(report) = session.report.as_ref().filter(|report| !report.automaton.nodes.is_empty()) else {
        return Vec::new();
    };
    let workings: &Workings = &session.workings;
    let mut chapters: Vec<Chapter> = vec![
        Chapter::new(
            "Draw the program",
            Shows::Automaton,
            [
                "A program is a map. Its places are the start, the end, and each loop and test.".into(),
                "An arrow says when the run goes that way, and what it does there. Such a map is an automaton.".into(),
            ],
        ),
        trying(report),
        Chapter::new(
            "Draw the reference",
            Shows::Reference,
            ["This is the instructor's solution, drawn in the same way. It is what \"right\" means here.".into()],
        ),
        pairing(report, workings),
    ];
    chapters.extend(parting(report));
    chapters.extend(workings.repair.as_ref().map(|(fillings, formulas)| Chapter {
        formulas,
        ..Chapter::new("Let a solver fill gaps", Shows::Parting, [
            "Each test and value on the arrows becomes a gap. A solver fills the gaps, with as few changes as it can.".into(),
            format!("Then it looks for values that are still wrong, and tries again. Here it took {}.", count(*fillings, "round")),
        ])
    }));
    chapters.extend(report.whole_fix().map(|fix| fixing(session, &fix.edits)));
    chapters.push(Chapter { formulas: &workings.proof, ..proving(report) });
    chapters
}

fn trying(report: &Report) -> Chapter<'static> {
    let next: String = "The next step shows the reference.".into();
    let Some(failing) = &report.counterexample else {
        let passed: String = format!(
            "It passes {}. That is no proof: the next one might fail.",
            count(report.inputs_tried as usize, "input")
        );
        return Chapter::new("Try inputs", Shows::Automaton, [passed, next]);
    };
    let [input, expected, actual] = [&failing.input, &failing.expected, &failing.actual].map(|text| quoted(text));
    let what: String = match &failing.fault {
        Some(fault) => format!("On {input} it goes wrong. {}", fault.message),
        None => format!("On {input} it gives {actual}, and should give {expected}."),
    };
    Chapter::new(
        "Find a failing input",
        Shows::FailingRun,
        [what, "The arrows of that run are lit. Where is the mistake?".into(), next],
    )
}

fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let words: String = text.split_whitespace().collect::<Vec<&str>>().join(" ");
    if words.is_empty() { "nothing".into() } else { format!("`{}`", shortened(&words, LONGEST)) }
}

fn pairing(report: &Report, workings: &Workings) -> Chapter<'static> {
    let places: String = format!(
        "Places that play the same part get the same letter: {} of the student's {} here.",
        workings.pairs.len(),
        report.automaton.nodes.len()
    );
    let pairs = report
        .automaton
        .variables
        .iter()
        .filter_map(|it| Some(format!("`{}` with `{}`", it.student.as_ref()?, it.reference.as_ref()?)));
    let pairs: String = pairs.collect::<Vec<String>>().join(", ");
    let variables: Option<String> =
        (!pairs.is_empty()).then(|| format!("So do variables that take the same values: {pairs}."));
    Chapter::new("Pair them up", Shows::Pairing, std::iter::once(places).chain(variables))
}

fn parting(report: &Report) -> Option<Chapter<'static>> {
    let nodes = &report.automaton.nodes;
    let wrong = |edge: &Edge| {
        let (input, from): (String, &str) = (quoted(&edge.failing_input.as_ref()?.input), &nodes[edge.from].name);
        Some(Piece::Bullet(match edge.state {
            EdgeState::Inserted => format!("On {input}, an arrow is missing from \"{from}\"."),
            _ => format!("On {input}, it goes wrong on `{}`.", edge.caption()),
        }))
    };
    let bullets: Vec<Piece> = report.automaton.edges.iter().filter_map(wrong).collect();
    let lead: String = "Follow a failing run beside a right one, to the first arrow after which they differ.".into();
    let chapter = Chapter::new("See where they part", Shows::Parting, [lead]);
    (!bullets.is_empty()).then(|| Chapter { words: [chapter.words.clone(), bullets].concat(), ..chapter })
}

fn fixing(session: &Session, edits: &[Edit]) -> Chapter<'static> {
    let lines: Vec<u32> =
        edits.iter().filter(|edit| !edit.only_indents(session.text())).map(|edit| edit.line).collect();
    let chosen: String = format!(
        "Many small changes are tried. Of those that pass every input, the most natural is kept. It mends {}.",
        count(session.mistakes().len(), "mistake")
    );
    Chapter { lines, ..Chapter::new("Choose the fix", Shows::Fix, [chosen]) }
}

fn proving(report: &Report) -> Chapter<'static> {
    let has_loop: bool = report.automaton.nodes.iter().any(|node| node.kind == NodeKind::LoopEntry);
    let how: &str = match report.proof.as_ref().map(|proof| proof.method) {
        Some(Method::Induction) if has_loop => {
            "Say what is true of the paired variables at each paired place. Then show that no arrow can make it false. So \
             it holds however often a loop goes round."
        }
        Some(Method::Induction | Method::Symbolic) => {
            "Each way through the program becomes a formula. A solver shows that no input makes it differ from the reference's."
        }
        Some(Method::Exhaustive) => "There are few enough valid inputs to run both programs on every one.",
        None if report.bounded.is_some() => {
            "A solver follows both programs on all small inputs at once, and finds no difference."
        }
        None => "No proof was found, so nothing is claimed beyond the inputs that were run.",
    };
    let claim: Option<String> = match (report.verdict, &report.bounded) {
        (Verdict::Repaired, _) => Some("The mended program is right on every valid input.".into()),
        (Verdict::Wrong, Some(bound)) => Some(format!("The mended program is right on {bound}.")),
        (Verdict::Wrong, None) => None,
        _ => Some(report.summary.clone()),
    };
    let assumed = report.proof.iter().filter(|it| report.verdict == Verdict::Repaired && !it.assumptions.is_empty());
    let shows: Shows = if report.whole_fix().is_some() { Shows::Fix } else { Shows::Pairing };
    Chapter::new(
        "Prove it",
        shows,
        std::iter::once(how.into()).chain(claim).chain(assumed.map(|it| format!("It is proved {it}."))),
    )
}
