//! How well two runs on one input line up, step by step.

use std::cell::OnceCell;
use std::ops::Range;

use exec::{Compare, Space, is_space};

use super::{Lag, Move, Sides};
use crate::cfa::{Automaton, Piece, Text, Trace, World};

/// Both programs' runs on one valid input.
pub struct Sample<'a> {
    pub world: &'a World,
    pub traces: [&'a Trace; 2],
    compare: Compare,
    steps: [Vec<Step>; 2],
    /// The offset just after each byte of the output that the comparison keeps, and first 0.
    kept: [Vec<usize>; 2],
    /// The numbers printed before any loop, and where. They depend on the input alone, so a lag may hold them.
    opening: [Vec<(Range<usize>, Piece)>; 2],
    /// The least cost from each pair of visits to the end.
    outlook: OnceCell<Vec<f32>>,
}

/// A visit and the edge taken from it.
#[derive(Clone, Copy)]
struct Step {
    /// Bytes printed so far that the comparison keeps, and how many of those end in a computed one.
    kept: usize,
    last_computed: usize,
    read: i128,
    heading: Heading,
    prints: bool,
    reads: bool,
    touched: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    Again,
    Inward,
    Outward,
    Onward,
    End,
}

fn kept_offsets(output: &[u8], space: Space) -> Vec<usize> {
    let is_text = |byte: &u8| !is_space(*byte);
    let text = output
        .iter()
        .position(is_text)
        .zip(output.iter().rposition(is_text))
        .map_or(0..0, |(first, last)| first..last + 1);
    let ends_line = |at: usize| {
        output[at] != b'\n' && output[at..].iter().find(|&&byte| byte == b'\n' || !is_space(byte)) == Some(&b'\n')
    };
    let is_kept = |&at: &usize| match space {
        Space::Exact => true,
        Space::Trim => text.contains(&at),
        Space::TrimLines => text.contains(&at) && !ends_line(at),
        Space::Ignored => is_text(&output[at]),
    };
    [0].into_iter().chain((0..output.len()).filter(is_kept).map(|at| at + 1)).collect()
}

fn opening_numbers(automaton: &Automaton, trace: &Trace) -> Vec<(Range<usize>, Piece)> {
    let edge =
        automaton.nodes[0].edges.iter().find(|edge| Some(edge.to) == trace.visits.get(1).map(|visit| visit.node));
    let (mut text, mut numbers) = (edge.map(|edge| &*edge.text), Vec::new());
    while let Some(Text::After(before, piece)) = text {
        numbers.extend(matches!(piece, Piece::Number(..)).then_some(*piece));
        text = Some(before);
    }
    let is_straight = matches!(text, Some(Text::Nothing));
    trace
        .numbers
        .iter()
        .cloned()
        .zip(numbers.into_iter().rev())
        .filter(|it| is_straight && !it.1.value().is_constant())
        .collect()
}

impl<'a> Sample<'a> {
    pub fn new(sides: Sides, world: &'a World, traces: [&'a Trace; 2], compare: Compare) -> Self {
        let kept = traces.map(|trace| kept_offsets(&trace.output, compare.space));
        let opening = [0, 1].map(|side| opening_numbers(sides[side], traces[side]));
        let steps = [0, 1].map(|side| {
            let (automaton, trace, kept) = (sides[side], traces[side], &kept[side]);
            let computed = (1..kept.len()).scan(0, |last, count| {
                *last = if trace.is_literal[kept[count] - 1]
                    || opening[side].iter().any(|it| it.0.contains(&(kept[count] - 1)))
                {
                    *last
                } else {
                    count
                };
                Some(*last)
            });
            let computed: Vec<usize> = [0].into_iter().chain(computed).collect();
            let step = |(place, visit): (usize, &crate::cfa::Visit)| {
                let next = trace.visits.get(place + 1).unwrap_or(visit);
                let heading = match (visit.node, next.node) {
                    (_, to) if to == automaton.exit() => Heading::End,
                    (from, to) if from == to => Heading::Again,
                    (from, to) if automaton.is_within(to, from) => Heading::Inward,
                    (from, to) if to < from => Heading::Outward,
                    _ => Heading::Onward,
                };
                let kept = kept.partition_point(|&end| end <= visit.printed) - 1;
                let (prints, reads) = (next.printed > visit.printed, next.read != visit.read);
                Step {
                    kept,
                    last_computed: computed[kept],
                    read: visit.read,
                    heading,
                    prints,
                    reads,
                    touched: visit.touched,
                }
            };
            trace.visits.iter().enumerate().map(step).collect()
        });
        Sample { world, traces, compare, steps, kept, opening, outlook: OnceCell::new() }
    }

    /// Whether the programs start with different white space, which the comparison trims.
    pub fn starts_apart(&self) -> bool {
        let [student, reference] =
            [0, 1].map(|side| self.kept[side].get(1).map(|&end| &self.traces[side].output[..end]));
        self.compare.space != Space::Ignored && student != reference
    }

    pub fn lag(&self, at: [usize; 2], minds_start: bool) -> Lag {
        let shared = self.steps[0][at[0]].kept.min(self.steps[1][at[1]].kept);
        let at_start = minds_start && shared == 0;
        let mut ahead = [0, 1].map(|side| {
            let output = &self.traces[side].output;
            let text = (self.kept[side][shared]..self.traces[side].visits[at[side]].printed)
                .skip_while(|&at| at_start && is_space(output[at]));
            let text = text.filter(|&at| self.compare.space != Space::Ignored || !is_space(output[at]));
            text.map(|at| (at, if self.compare.ignore_case { output[at].to_ascii_lowercase() } else { output[at] }))
                .collect::<Vec<_>>()
        });
        let common = ahead[0].iter().zip(&ahead[1]).take_while(|(own, other)| own.1 == other.1).count();
        let ahead = [0, 1].map(|side| {
            let piece = |(at, byte): (usize, u8)| match self.opening[side].iter().find(|number| number.0.contains(&at))
            {
                Some((bytes, number)) => (bytes.end == at + 1).then_some(*number),
                None => Some(Piece::byte(byte)),
            };
            ahead[side].drain(common..).filter_map(piece).collect()
        });
        Lag { ahead, at_start }
    }

    pub fn length(&self) -> usize {
        self.steps[0].len() + self.steps[1].len()
    }

    /// Where a move leads, and what it costs to make it and to stand there.
    pub fn advance(&self, at: [usize; 2], step: Move) -> Option<([usize; 2], f32)> {
        let next = [0, 1].map(|side| at[side] + usize::from(step.moves(side)));
        let (student, reference) = (self.steps[0].get(next[0])?, self.steps[1].get(next[1])?);
        let moving = if step == Move::Both { 2.0 - likeness(self.steps[0][at[0]], self.steps[1][at[1]]) } else { 1.0 };
        Some((next, moving + strain(student, reference)))
    }

    pub fn outlook(&self, at: [usize; 2]) -> f32 {
        let width = self.steps[1].len();
        let table = self.outlook.get_or_init(|| {
            let mut table = vec![0.0; self.steps[0].len() * width];
            for place in (0..table.len() - 1).rev() {
                let options =
                    Move::ALL.into_iter().filter_map(|step| self.advance([place / width, place % width], step));
                table[place] =
                    options.map(|(next, cost)| cost + table[next[0] * width + next[1]]).fold(f32::MAX, f32::min);
            }
            table
        });
        table[at[0] * width + at[1]]
    }
}

/// What is gained by taking two edges together.
fn likeness(one: Step, other: Step) -> f32 {
    let shape = match (one.heading, other.heading) {
        (Heading::End, Heading::End) => 1.5,
        (own, others) if own == others => 0.5,
        (Heading::Again | Heading::End, _) | (_, Heading::Again | Heading::End) => -0.2,
        _ => 0.2,
    };
    let in_loops = one.heading == Heading::Again && other.heading == Heading::Again;
    let both = |own: bool, others: bool| match (own, others) {
        (true, true) => 0.5,
        _ if own != others && in_loops => -0.3,
        _ => 0.0,
    };
    let shared =
        (one.touched & other.touched).count_ones() as f32 / (one.touched | other.touched).count_ones().max(1) as f32;
    let is_unrelated = in_loops && one.touched != 0 && other.touched != 0 && shared == 0.0;
    let values = if is_unrelated { -0.4 } else { 1.5 * shared };
    shape + both(one.prints, other.prints) + both(one.reads, other.reads) + values
}

/// How hard it is to relate the programs while they stand here.
fn strain(one: &Step, other: &Step) -> f32 {
    let (behind, ahead) = if one.kept < other.kept { (one, other) } else { (other, one) };
    let lag = ahead.kept - behind.kept;
    // A lag must be a constant, so it should hold nothing that was computed.
    let output = match lag {
        0 => 0.0,
        _ if ahead.last_computed > behind.kept => 3.0,
        _ => 0.25,
    };
    output + 0.1 * lag.min(30) as f32 + if one.read == other.read { 0.0 } else { 0.1 }
}
