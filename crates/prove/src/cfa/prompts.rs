//! Takes the prompts out of a graph, where they are ignored.
//!
//! The interpreter takes a prompt back when the read after it comes, and a formula cannot take text back. So each print is
//! guessed to be a part of a prompt or not, and those that are go. `Tail` then follows every path to check the guess. Where
//! a path could show it wrong, a cell follows the `Tail` in each run, with an obligation that it is never `Lost`.

use c::format::Item;
use c::format::print::Amount;
use smt::Term;

use super::Piece;
use super::graph::{Block, Exit, Graph, Hazard, Instruction};

/// What a printed character is, as far as a prompt goes.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// `:`, `?` or `>`.
    Question,
    LineEnd,
    Blank,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum Event {
    Kept(Sign),
    Dropped(Sign),
    Read,
    /// The run ends, or prints what nothing here describes.
    End,
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Empty,
    Blank,
    Text,
}

/// How the interpreter's output ends. Where `asks` is true without cause, a proof is lost and no more.
#[derive(Clone, Copy, PartialEq)]
enum Tail {
    /// Before the first read, which takes everything back.
    Unread { has_kept: bool, has_dropped: bool },
    /// The model has all of it. `is_new` says that something was printed since the last read.
    Level { line: Line, asks: bool, is_new: bool },
    /// The model lacks the last line.
    Prompt { asks: bool, has_ended: bool },
    /// The guess was wrong.
    Lost,
}

/// A set of small numbers.
type Set = u32;

impl Sign {
    /// What a piece may be, each with its condition.
    fn of(piece: Piece) -> Vec<(Sign, Term)> {
        let Piece::Char(value) = piece else { return vec![(Sign::Other, Term::bool(true))] };
        let byte: Term = value.wrapped(0, 255);
        let is_one_of = |bytes: &[u8]| Term::any(bytes.iter().map(|&it| byte.equals(Term::int(it.into()))));
        let [question, line_end, blank]: [Term; 3] = [&b":?>"[..], b"\n", b" \t\r\x0B\x0C"].map(is_one_of);
        let other: Term = !(question | line_end | blank);
        let all = [(Sign::Question, question), (Sign::LineEnd, line_end), (Sign::Blank, blank), (Sign::Other, other)];
        all.into_iter().filter(|it| !it.1.is_false()).collect()
    }

    /// What it is taken for in a guess.
    fn likely(piece: Piece) -> Sign {
        if let [(only, _)] = Sign::of(piece)[..] { only } else { Sign::Other }
    }
}

impl Event {
    /// What an instruction may do, each with its condition. Most do nothing.
    fn of(instruction: &Instruction, is_dropped: bool) -> Vec<(Event, Term)> {
        let only = |event: Event| vec![(event, Term::bool(true))];
        match *instruction {
            Instruction::Read => only(Event::Read),
            Instruction::Print(Piece::Status { .. }) => only(Event::End),
            Instruction::Print(Piece::Filed(..)) => Vec::new(),
            // `%.0d` prints nothing for 0.
            Instruction::Print(Piece::Number(form, _))
                if form.precision == Some(Amount::Fixed(0)) && !matches!(form.item(), Some(Item::Float(_))) =>
            {
                only(Event::Unknown)
            }
            Instruction::Print(piece) => {
                let event = if is_dropped { Event::Dropped } else { Event::Kept };
                Sign::of(piece).into_iter().map(|(sign, condition)| (event(sign), condition)).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Tail {
    /// The first is how a run starts.
    fn all() -> Vec<Tail> {
        let pairs = [(false, false), (false, true), (true, false), (true, true)];
        let unread = pairs.map(|(has_kept, has_dropped)| Tail::Unread { has_kept, has_dropped });
        let level = [Line::Empty, Line::Blank, Line::Text]
            .map(|line| pairs.map(|(asks, is_new)| Tail::Level { line, asks, is_new }));
        let prompts = pairs.map(|(asks, has_ended)| Tail::Prompt { asks, has_ended });
        [&unread[..], level.as_flattened(), &prompts, &[Tail::Lost]].concat()
    }

    fn after(self, event: Event) -> Tail {
        use Event::{Dropped, End, Kept, Read};
        use Tail::{Level, Lost, Prompt, Unread};
        match (self, event) {
            (Unread { has_dropped, .. }, Kept(_)) => Unread { has_kept: true, has_dropped },
            (Unread { has_kept, .. }, Dropped(_)) => Unread { has_kept, has_dropped: true },
            (Unread { has_kept: false, .. }, Read) => Level { line: Line::Empty, asks: false, is_new: false },
            (Unread { has_dropped: false, .. } | Level { .. }, End) => self,
            (Level { line, asks, .. }, Kept(sign)) => {
                let (line, asks): (Line, bool) = match sign {
                    Sign::Question | Sign::Other => (Line::Text, sign == Sign::Question),
                    Sign::LineEnd => (Line::Empty, asks && line == Line::Text),
                    Sign::Blank => (if line == Line::Text { line } else { Line::Blank }, asks),
                };
                Level { line, asks, is_new: true }
            }
            (Level { line: Line::Empty, .. }, Dropped(_)) => Prompt { asks: false, has_ended: false }.after(event),
            (Level { line, asks, is_new }, Read) if !(asks && is_new) => Level { line, asks, is_new: false },
            (Prompt { .. }, Dropped(Sign::Blank)) => self,
            (Prompt { asks: true, has_ended: false }, Dropped(Sign::LineEnd)) => Prompt { asks: true, has_ended: true },
            (Prompt { has_ended: false, .. }, Dropped(sign @ (Sign::Question | Sign::Other))) => {
                Prompt { asks: sign == Sign::Question, has_ended: false }
            }
            // The line before the prompt is the last again, and may be a question too.
            (Prompt { asks: true, .. }, Read) => Level { line: Line::Empty, asks: true, is_new: false },
            _ => Lost,
        }
    }
}

fn targets(block: &Block) -> Vec<usize> {
    match block.exit {
        Exit::Branch(condition, then, _) if condition.is_true() => vec![then],
        Exit::Branch(condition, _, otherwise) if condition.is_false() => vec![otherwise],
        exit => exit.targets(),
    }
}

/// For each block, the set at each place between its instructions. `step` is given an instruction's block and number.
fn forwards(graph: &Graph, first: Set, step: impl Fn(Set, usize, usize) -> Set) -> Vec<Vec<Set>> {
    let mut sets: Vec<Vec<Set>> = graph.blocks.iter().map(|block| vec![0; block.instructions.len() + 1]).collect();
    let mut pending: Vec<(usize, Set)> = vec![(0, first)];
    while let Some((block, mut set)) = pending.pop() {
        if set & !sets[block][0] == 0 {
            continue;
        }
        set |= sets[block][0];
        sets[block][0] = set;
        for at in 0..graph.blocks[block].instructions.len() {
            set = step(set, block, at);
            sets[block][at + 1] = set;
        }
        pending.extend(targets(&graph.blocks[block]).into_iter().map(|target| (target, set)));
    }
    sets
}

/// What may lie between a place and a read: anything, only blanks, blanks and one line end, or the rest of a question.
const ANYTHING: Set = 1;
const BLANKS: Set = 2;
const ENDED_BLANKS: Set = 4;
const QUESTION: Set = 8;

fn before_a_read(graph: &Graph) -> Vec<Vec<Set>> {
    let step = |after: Set, instruction: &Instruction| {
        let when = |any: Set, then: Set| if after & any == 0 { 0 } else { then };
        match *instruction {
            Instruction::Read => ANYTHING | BLANKS,
            Instruction::Print(Piece::Filed(..)) => after,
            Instruction::Print(piece) => match Sign::likely(piece) {
                Sign::Blank => after,
                Sign::LineEnd => after & ANYTHING | when(BLANKS, ENDED_BLANKS),
                Sign::Question => after & ANYTHING | when(!ANYTHING, QUESTION),
                Sign::Other => after & (ANYTHING | QUESTION),
            },
            _ => after,
        }
    };
    let mut sets: Vec<Vec<Set>> = graph.blocks.iter().map(|block| vec![0; block.instructions.len() + 1]).collect();
    let mut has_changed: bool = true;
    while std::mem::take(&mut has_changed) {
        for (number, block) in graph.blocks.iter().enumerate().rev() {
            let mut set: Set = targets(block).into_iter().fold(0, |set, target| set | sets[target][0]);
            for (at, instruction) in block.instructions.iter().enumerate().rev() {
                (sets[number][at + 1], set) = (set, step(set, instruction));
            }
            has_changed |= std::mem::replace(&mut sets[number][0], set) != set;
        }
    }
    sets
}

/// For each instruction, whether it seems to print a part of a prompt.
fn guess(graph: &Graph) -> Vec<Vec<bool>> {
    const UNREAD: Set = 1;
    const READ: Set = 2;
    const IN_PROMPT: Set = 4;
    let ahead: Vec<Vec<Set>> = before_a_read(graph);
    let is_prompt = |behind: Set, block: usize, at: usize| match graph.blocks[block].instructions[at] {
        Instruction::Print(Piece::Filed(..)) => false,
        Instruction::Print(_) if behind & READ == 0 => ahead[block][at + 1] != 0,
        Instruction::Print(piece) => {
            let trails: bool = matches!(Sign::likely(piece), Sign::Blank | Sign::LineEnd)
                && behind & IN_PROMPT != 0
                && ahead[block][at] & (BLANKS | ENDED_BLANKS) != 0;
            trails || ahead[block][at] & QUESTION != 0
        }
        _ => false,
    };
    let behind = forwards(graph, UNREAD, |set, block, at| match graph.blocks[block].instructions[at] {
        Instruction::Read => READ,
        Instruction::Print(_) if is_prompt(set, block, at) => set | IN_PROMPT,
        Instruction::Print(_) => set & !IN_PROMPT,
        _ => set,
    });
    let labels =
        |block: usize| (0..behind[block].len() - 1).map(|at| is_prompt(behind[block][at], block, at)).collect();
    (0..graph.blocks.len()).map(labels).collect()
}

/// The code for a `Tail` in a cell is its place among all.
struct Follower {
    all: Vec<Tail>,
    cell: Term,
}

impl Follower {
    fn code(&self, tail: Tail) -> usize {
        self.all.iter().position(|&other| other == tail).unwrap_or_default()
    }

    fn members(&self, set: Set) -> Vec<Tail> {
        (0..).zip(&self.all).filter(|it| set >> it.0 & 1 == 1).map(|it| *it.1).collect()
    }

    fn after(&self, set: Set, events: &[(Event, Term)]) -> Set {
        let next = self.members(set).into_iter().flat_map(|tail| events.iter().map(move |it| tail.after(it.0)));
        if events.is_empty() { set } else { next.fold(0, |set, tail| set | 1 << self.code(tail)) }
    }

    /// Moves the cell on from one of `set`, by `events` and then by one of `last`.
    fn instructions(&self, set: Set, events: &[Event], last: &[(Event, Term)], span: c::Span) -> [Instruction; 2] {
        let code = |tail: Tail| Term::int(self.code(tail) as i128);
        let choice = |ways: Vec<(Term, Term)>| ways.into_iter().reduce(|rest, it| (it.0, it.0.ite(it.1, rest.1)));
        let from = |start: Tail| {
            let tail: Tail = events.iter().fold(start, |tail, &event| tail.after(event));
            let ways = last.iter().map(|&(event, condition)| (condition, code(tail.after(event))));
            (self.cell.equals(code(start)), choice(ways.collect()).map_or(code(tail), |it| it.1))
        };
        let starts = self.members(set).into_iter().filter(|&tail| tail != Tail::Lost);
        let next: Term = choice(starts.map(from).collect()).map_or(code(Tail::Lost), |it| it.1);
        let is_right: Term = !self.cell.equals(code(Tail::Lost));
        [Instruction::Assign(vec![(self.cell, next)]), Instruction::Require(is_right, Hazard::Unmodelled, span)]
    }
}

/// `cell` is an integer that nothing else uses.
pub fn drop_prompts(graph: &mut Graph, cell: Term) {
    let (is_dropped, follower): (Vec<Vec<bool>>, Follower) = (guess(graph), Follower { all: Tail::all(), cell });
    let events = |(block, labels): (&Block, &Vec<bool>)| -> Vec<Vec<(Event, Term)>> {
        let end = matches!(block.exit, Exit::Finish).then_some((Event::End, Term::bool(true)));
        block.instructions.iter().zip(labels).map(|it| Event::of(it.0, *it.1)).chain([Vec::from_iter(end)]).collect()
    };
    let events: Vec<Vec<Vec<(Event, Term)>>> = graph.blocks.iter().zip(&is_dropped).map(events).collect();
    let sets: Vec<Vec<Set>> = forwards(graph, 1, |set, block, at| follower.after(set, &events[block][at]));
    let mut places = sets.iter().flatten().zip(events.iter().flatten());
    let is_in_doubt: bool =
        places.any(|(&set, events)| follower.members(follower.after(set, events)).contains(&Tail::Lost));
    for (number, block) in graph.blocks.iter_mut().enumerate() {
        let old = std::mem::take(&mut block.instructions).into_iter().zip(&is_dropped[number]).map(Some).chain([None]);
        let (mut start, mut certain): (usize, Vec<Event>) = (0, Vec::new());
        for (at, (instruction, own)) in old.zip(&events[number]).enumerate() {
            certain.extend(own.iter().map(|it| it.0).filter(|_| own.len() == 1));
            if is_in_doubt && (own.len() > 1 || instruction.is_none() && !certain.is_empty()) {
                let last: &[(Event, Term)] = if own.len() > 1 { own } else { &[] };
                block.instructions.extend(follower.instructions(sets[number][start], &certain, last, block.span));
                (start, certain) = (at + 1, Vec::new());
            }
            block.instructions.extend(instruction.filter(|it| !it.1).map(|it| it.0));
        }
    }
}
