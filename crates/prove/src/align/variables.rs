//! How alike a variable of the reference and one of the student's are: by the values that they hold on the same
//! inputs, and by the code around their uses. The repair, the hints and the picture all go by this.

use c::lexer::{Token, TokenKind, tokens};
use c::library::Library;
use c::typed::{Expr, ExprKind, Name, VarId};
use c::types::Type;
use c::walk::{place_of, root, subexpressions};
use exec::{Machine, Options, Recorder, Recording, Value};
use rustc_hash::FxHashSet;
use task::report::NodeKind;

use super::Side;
use super::pairing::{Pairing, best_pairs};
use super::shape::{SAME, feature};
use crate::cfa::flow::{Flow, Step};

/// How much of each run is watched, and of each array.
const MOST_STEPS: u64 = 100_000;
const RECORDER: Recorder = Recorder { most_snapshots: 150, most_elements: 4, ..Recorder::UNLIMITED };

/// What each sign adds to a likeness. They make 1 together.
const FOR_TYPE: f64 = 0.05;
const FOR_VALUES: f64 = 0.4;
const FOR_USES: f64 = 0.35;
const FOR_READING: f64 = 0.15;
const FOR_NAME: f64 = 0.05;
/// What is left of it where only the student's is a floating-point number, and where only the reference's is.
const WIDENED: f64 = 0.7;
const ROUNDED: f64 = 0.4;
/// A variable that is less alike than this is no better than a new one.
pub const UNRELATED: f64 = 0.12;

type Features = FxHashSet<u64>;

struct Profile {
    name: Name,
    ty: Type,
    values: Features,
    uses: Features,
    /// How many variables `scanf` fills before it, in the text.
    read: Option<usize>,
}

/// One for each variable of a program.
pub struct Profiles(Vec<Profile>);

/// A likeness from 0 to 1 for each variable of the reference and each of the student's.
pub struct Relation(Vec<Vec<f64>>);

impl Profiles {
    pub fn of(side: Side, inputs: &[Vec<u8>]) -> Self {
        let profiles = side.program.variables.iter().map(|variable| Profile {
            name: if side.program.is_own(variable.span) { variable.name.clone() } else { "".into() },
            ty: variable.ty.clone(),
            values: Features::default(),
            uses: Features::default(),
            read: None,
        });
        let mut profiles = Self(profiles.collect());
        profiles.watch(side, inputs);
        profiles.read_text(side);
        profiles
    }

    fn watch(&mut self, side: Side, inputs: &[Vec<u8>]) {
        let (code, mut machine) = (exec::compile(side.program), Machine::new());
        for (run, input) in inputs.iter().enumerate() {
            let options = Options { most_steps: MOST_STEPS, ..Options::default() };
            let recording: Recording = RECORDER.record(&mut machine, side.program, &code, input, &options);
            for held in recording.snapshots.iter().flat_map(|snapshot| &snapshot.variables) {
                note(&held.value, run, &mut self.0[held.id.0 as usize].values);
            }
        }
    }

    /// Notes the tokens around each use, with names left out, and the order of reading.
    fn read_text(&mut self, side: Side) {
        let (words, flow): (Vec<Token>, Flow) = (tokens(side.text), Flow::new(side.program));
        let names: FxHashSet<&str> = side.program.variables.iter().map(|variable| &*variable.name).collect();
        let nameless = |index: usize| match words.get(index).filter(|word| word.kind != TokenKind::String) {
            Some(word) if names.contains(word.text) => "",
            word => word.map_or("\"", |word| word.text),
        };
        let (mut depth, mut reads): (usize, usize) = (0, 0);
        let named = |expr: &Expr| place_of(expr).and_then(root).filter(|it| side.program.is_own(it.1));
        for point in flow.points.iter().filter(|point| !side.text_of(point.span).starts_with("assert")) {
            if let Step::Start(node) = point.step {
                depth = flow.nodes[node].depth as usize + usize::from(flow.nodes[node].kind == NodeKind::LoopEntry);
            }
            for expr in point.step.expressions().into_iter().flat_map(subexpressions) {
                if let Some((variable, span)) = named(expr) {
                    let at: usize = words.partition_point(|word| word.span.start < span.start);
                    let (before, after) = (nameless(at.saturating_sub(1)), nameless(at + 1));
                    let around = [feature((0, before)), feature((1, after)), feature((after, nameless(at + 2)))];
                    self.0[variable.0 as usize]
                        .uses
                        .extend(around.into_iter().chain([feature((before, after, depth))]));
                }
                let ExprKind::Library(Library::Scanf, arguments) = &expr.kind else { continue };
                for (variable, _) in arguments.iter().filter_map(|argument| subexpressions(argument).find_map(named)) {
                    let read: &mut Option<usize> = &mut self.0[variable.0 as usize].read;
                    reads += usize::from(*read.get_or_insert(reads) == reads);
                }
            }
        }
    }
}

fn note(value: &Value, run: usize, held: &mut Features) {
    let number: f32 = match value {
        Value::Int(number) => *number as f32,
        Value::Char(byte) => f32::from(*byte as i8),
        Value::Float(number) => *number as f32,
        Value::Array { elements, .. } => return elements.iter().for_each(|element| note(element, run, held)),
        Value::Struct(fields) => return fields.iter().for_each(|(_, field)| note(field, run, held)),
        _ => return,
    };
    held.insert(feature((run, number.to_bits())));
}

fn overlap(a: &Features, b: &Features) -> f64 {
    let shared: usize = a.intersection(b).count();
    shared as f64 / (a.len() + b.len() - shared).max(1) as f64
}

fn likeness(theirs: &Profile, ours: &Profile) -> f64 {
    let kind = |ty: &Type| {
        let dimensions: usize = std::iter::successors(Some(ty), |ty| ty.element()).count();
        (dimensions, matches!(ty, Type::Struct(_)), ty.element() == Some(&Type::CHAR))
    };
    if kind(&theirs.ty) != kind(&ours.ty) || theirs.name.is_empty() || ours.name.is_empty() {
        return 0.0;
    }
    let sum: f64 = FOR_TYPE
        + FOR_VALUES * overlap(&theirs.values, &ours.values)
        + FOR_USES * overlap(&theirs.uses, &ours.uses)
        + FOR_READING * f64::from(theirs.read.is_some() && theirs.read == ours.read)
        + FOR_NAME * f64::from(theirs.name.eq_ignore_ascii_case(&ours.name));
    match (&theirs.ty, &ours.ty) {
        (Type::Float(_), Type::Int(_)) => sum * ROUNDED,
        (Type::Int(_), Type::Float(_)) => sum * WIDENED,
        _ => sum,
    }
}

impl Relation {
    pub fn new(reference: &Profiles, student: &Profiles) -> Self {
        Self(reference.0.iter().map(|theirs| student.0.iter().map(|ours| likeness(theirs, ours)).collect()).collect())
    }

    pub fn likeness(&self, theirs: VarId, ours: VarId) -> f64 {
        self.0[theirs.0 as usize][ours.0 as usize]
    }

    /// The partners that are most alike in all.
    pub(super) fn pairs(&self) -> Pairing {
        let [ours, theirs]: [Vec<usize>; 2] =
            [self.0.first().map_or(0, Vec::len), self.0.len()].map(|it| (0..it).collect());
        let score = |ours: usize, theirs: usize| ((self.0[theirs][ours] - UNRELATED) * SAME as f64) as i64;
        let mut pairing = Pairing::default();
        best_pairs(&ours, &theirs, score).into_iter().for_each(|(ours, theirs)| pairing.insert(ours, theirs));
        pairing
    }
}
