//! The typed tree as a `Graph`.

mod arguments;
mod arithmetic;
mod call;
mod characters;
mod expression;
mod files;
mod floats;
mod heap;
mod library;
mod math;
mod operands;
mod parse;
mod place;
mod print;
mod recursion;
mod sort;
mod stack;
mod statement;
mod storage;
mod strings;
mod tails;
mod tokens;
mod value;

use c::Span;
use c::typed::{Expr, Function, Program, VarId};
use c::types::Type;
use rustc_hash::FxHashMap;
use smt::{Namespace, Sort, Term};

use super::Piece;
use super::flow::{Flow, PointId};
use super::graph::{Block, BlockId, Exit, Graph, Hazard, Instruction, Recursive};
use super::input::Reading;
use call::Frame;
use heap::Heap;
use stack::Stack;
use storage::{Storage, StorageId};
use value::Value;

/// Inlining can multiply a program's size.
const MOST_BLOCKS: usize = 6000;
const MOST_CELLS: usize = 6000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Party {
    /// Must be shown to do nothing undefined.
    Student,
    /// Does nothing undefined, or the input would not be valid.
    Reference,
    /// Another solution of the instructor's. It does nothing undefined, but does not say which inputs are valid.
    Solution,
}

/// What a `float` or a `double` is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Floats {
    /// A real number, so that formulas which are equal on paper agree.
    Real,
    /// What the machine computes, so that only the same operations agree.
    Rounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub party: Party,
    pub reading: Reading,
    pub floats: Floats,
    /// Spell out that signed results fit their types. It is only worth saying against a program that wraps.
    pub states_ranges: bool,
    /// Spell out that the reference leaves only white space unread. It helps unrolling, and only burdens an induction.
    pub states_rest: bool,
}

/// Something that the interpreter runs but that proofs do not describe.
#[derive(Clone, Debug)]
pub struct Unmodelled {
    pub what: &'static str,
    pub span: Span,
}

type Lowered<T> = Result<T, Unmodelled>;

struct Lowering<'a> {
    program: &'a Program,
    flow: &'a Flow<'a>,
    /// The one being lowered.
    point: Option<PointId>,
    holes: &'a [(VarId, Term)],
    aims: &'a [Aim],
    options: Options,
    graph: Graph,
    /// The blocks as they were begun.
    order: Vec<BlockId>,
    current: BlockId,
    storages: Vec<Storage>,
    statics: FxHashMap<VarId, StorageId>,
    frames: Vec<Frame>,
    /// Where each string literal starts in the storage that holds them all.
    literal_starts: Vec<i128>,
    /// The values that a cell's type allows.
    ranges: FxHashMap<Term, (i128, i128)>,
    /// For a wrapped value: what was wrapped, and into how many bytes.
    wrapped: FxHashMap<Term, (Term, u32)>,
    position: Term,
    /// The cell for what `main` returns, where that is compared.
    status: Option<Term>,
    stack: Stack,
    heap: Heap,
    files: files::Files,
    argument_list: Option<StorageId>,
    /// Where the call that is being lowered prints.
    sink: print::Sink,
    sorting: Option<sort::Sorting>,
    /// Under which the operand being lowered is evaluated at all, as on the right of `&&`.
    guard: Term,
    /// What `ExprKind::Current` stands for.
    updating: Vec<Value>,
    loop_depth: u32,
    /// The cells of stacks that are empty whenever a caller saves its own.
    finished_stacks: Vec<std::ops::Range<usize>>,
    span: Span,
}

pub fn lower(program: &Program, options: Options) -> Lowered<Graph> {
    lower_sketch(program, options, &[])
}

/// A test, and one of its outcomes.
pub type Aim = (Span, bool);

/// With an obligation never to take these branches, so that an input which breaks one is an input that takes it.
pub fn lower_aiming(program: &Program, options: Options, aims: &[Aim]) -> Lowered<Graph> {
    lower_with(program, options, &[], aims)
}

/// Each of the `holes` is a global `int` that nothing assigns to, and the term that it stands for.
pub fn lower_sketch(program: &Program, options: Options, holes: &[(VarId, Term)]) -> Lowered<Graph> {
    lower_with(program, options, holes, &[])
}

fn lower_with(program: &Program, options: Options, holes: &[(VarId, Term)], aims: &[Aim]) -> Lowered<Graph> {
    let placeholder = Term::bool(true);
    let mut lowering = Lowering {
        program,
        flow: &Flow::new(program),
        point: None,
        holes,
        aims,
        options,
        graph: Graph { blocks: vec![Block::default()], ..Graph::default() },
        order: vec![0],
        current: 0,
        storages: Vec::new(),
        statics: FxHashMap::default(),
        frames: Vec::new(),
        literal_starts: Vec::new(),
        ranges: FxHashMap::default(),
        wrapped: FxHashMap::default(),
        position: placeholder,
        status: None,
        stack: Stack::default(),
        heap: Heap::default(),
        files: files::Files::default(),
        argument_list: None,
        sink: print::Sink::Output,
        guard: Term::bool(true),
        updating: Vec::new(),
        loop_depth: 0,
        sorting: None,
        finished_stacks: Vec::new(),
        span: Span::default(),
    };
    lowering.whole_program()?;
    Ok(lowering.into_graph())
}

impl Lowering<'_> {
    fn whole_program(&mut self) -> Lowered<()> {
        if let Some((what, span)) = self.program.interpreted_only {
            return Err(Unmodelled { what, span });
        }
        self.position = self.cell("@read", Sort::Int);
        self.graph.position = Some(self.position);
        let rules: c::Rules = self.program.rules;
        self.graph.may_hide_text = rules.ignore_error_text;
        self.status = rules.exit_status.then(|| self.cell("@status", Sort::Int));
        let prompt: Option<Term> = rules.ignore_prompts.then(|| self.cell("@prompt", Sort::Int));
        self.allocate_literals();
        self.prepare_heap()?;
        let program = self.program;
        let statics = program.statics.iter().filter(|it| self.hole(it.variable).is_none()).collect::<Vec<_>>();
        for declaration in &statics {
            let variable = program.variable(declaration.variable);
            let (first, storage) = (self.graph.cells.len(), self.allocate(&variable.name, &variable.ty, 0)?);
            self.graph.variables.push((declaration.variable, first..self.graph.cells.len()));
            self.statics.insert(declaration.variable, storage);
            self.reset(storage, true);
        }
        statics.iter().try_for_each(|declaration| self.initialise(declaration))?;
        for declaration in statics.into_iter().filter(|it| program.variable(it.variable).is_read_only) {
            let parts: Vec<StorageId> = self.parts(self.statics[&declaration.variable]);
            parts.into_iter().for_each(|part| self.storages[part].is_read_only = true);
        }
        // One call stands for any in a row of them, if it relies on nothing that an earlier one may have changed.
        for variable in &program.carried {
            if self.options.party != Party::Student {
                return Err(self.unmodelled("a solution that keeps something from one call to the next"));
            }
            self.reset(self.statics[variable], false);
        }
        let main = program.function_named("main").ok_or(self.unmodelled("a program without `main`"))?;
        let arguments: Vec<Value> = self.start(program.function(main))?;
        self.inline(main, arguments)?;
        self.finish();
        self.share_stack();
        prompt.into_iter().for_each(|cell| super::prompts::drop_prompts(&mut self.graph, cell));
        Ok(())
    }

    /// Reads what comes before standard input, and gives the arguments for `main`.
    fn start(&mut self, main: &Function) -> Lowered<Vec<Value>> {
        let mut types = main.parameters.iter().map(|&id| &self.program.variable(id).ty);
        let has_count: bool = types.next() == Some(&Type::INT);
        let has_list: bool = types.next().and_then(Type::element).and_then(Type::element) == Some(&Type::CHAR);
        let mut arguments: Vec<Value> = match self.options.reading {
            _ if !self.program.rules.has_preamble && !has_list => vec![Value::number(Term::int(1))],
            _ if !self.program.rules.has_preamble => self.read_arguments(0)?,
            Reading::Characters { frame: Some(frame), .. } => {
                let arguments: Vec<Value> = self.read_arguments(frame.arguments)?;
                self.find_files(frame).map(|()| arguments)?
            }
            _ => return Err(Unmodelled { what: "arguments and files", span: main.span }),
        };
        if !has_count && has_list {
            return Err(Unmodelled { what: "the arguments of `main`", span: main.span });
        }
        arguments.truncate(usize::from(has_count) + usize::from(has_list));
        Ok(arguments)
    }

    fn into_graph(mut self) -> Graph {
        // A label that is jumped to but never placed cannot occur in a checked program; it would end the run.
        let unplaced: Vec<BlockId> = (0..self.graph.blocks.len()).filter(|block| !self.order.contains(block)).collect();
        self.order.extend(unplaced);
        let mut places = vec![0; self.order.len()];
        self.order.iter().enumerate().for_each(|(place, &block)| places[block] = place);
        for Recursive { setup, entry, end, calls, .. } in &mut self.graph.recursions {
            let calls = calls.iter_mut().flat_map(|(save, restore)| [save, restore]);
            [setup, entry, end].into_iter().chain(calls).for_each(|block| *block = places[*block]);
        }
        let mut blocks = std::mem::take(&mut self.graph.blocks);
        for &old in &self.order {
            let mut block = std::mem::take(&mut blocks[old]);
            block.exit = match block.exit {
                Exit::Jump(target) => Exit::Jump(places[target]),
                Exit::Branch(condition, then, otherwise) => Exit::Branch(condition, places[then], places[otherwise]),
                Exit::Finish => Exit::Finish,
            };
            self.graph.blocks.push(block);
        }
        self.graph
    }

    fn hole(&self, variable: VarId) -> Option<Term> {
        self.holes.iter().find(|hole| hole.0 == variable).map(|hole| hole.1)
    }

    fn unmodelled(&self, what: &'static str) -> Unmodelled {
        Unmodelled { what, span: self.span }
    }

    fn within_limits(&self) -> Lowered<()> {
        let fits = self.graph.blocks.len() <= MOST_BLOCKS && self.graph.cells.len() <= MOST_CELLS;
        if fits { Ok(()) } else { Err(self.unmodelled("so many calls")) }
    }

    fn cell(&mut self, name: &str, sort: Sort) -> Term {
        let namespace = if self.options.party == Party::Student { Namespace::Student } else { Namespace::Instructor };
        let number = self.graph.cells.len();
        let mut cell = Term::named(namespace, name, sort);
        if self.graph.cell_numbers.contains_key(&cell) {
            cell = Term::named(namespace, &format!("{name}#{number}"), sort);
        }
        self.graph.cell_numbers.insert(cell, number);
        self.graph.cells.push(cell);
        cell
    }

    fn emit(&mut self, instruction: Instruction) {
        self.graph.blocks[self.current].instructions.push(instruction);
    }

    fn assign(&mut self, cell: Term, value: Term) {
        self.emit(Instruction::Assign(vec![(cell, value)]));
    }

    /// A term that keeps the present value of `term`, whatever is assigned later.
    fn keep(&mut self, term: Term) -> Term {
        if !term.has_state() {
            return term;
        }
        let cell = self.cell("@kept", term.sort());
        if term.sort() == Sort::Int {
            self.ranges.insert(cell, self.interval(term));
        }
        self.assign(cell, term);
        cell
    }

    fn assume(&mut self, condition: Term) {
        if !condition.is_true() {
            self.emit(Instruction::Assume(self.guard.implies(condition)));
        }
    }

    fn require(&mut self, condition: Term, hazard: Hazard) {
        if !condition.is_true() {
            self.emit(Instruction::Require(self.guard.implies(condition), hazard, self.span));
        }
    }

    /// Unless `condition` holds, the interpreter stops with a fault. Only that makes an input invalid, so whatever else
    /// the model needs of the reference is a `require`.
    fn check(&mut self, condition: Term, hazard: Hazard) {
        match self.options.party {
            Party::Student => self.require(condition, hazard),
            Party::Reference | Party::Solution => self.assume(condition),
        }
    }

    fn guarded<T>(&mut self, condition: Term, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.guard;
        self.guard = outer & condition;
        let result = lower(self);
        self.guard = outer;
        result
    }

    fn block(&mut self) -> BlockId {
        self.graph.blocks.push(Block { span: self.span, ..Block::default() });
        self.graph.blocks.len() - 1
    }

    /// Ends the current block, and goes on in `next`.
    fn end(&mut self, exit: Exit, next: BlockId) {
        self.graph.blocks[self.current].exit = exit;
        self.order.push(next);
        self.current = next;
        self.reach(self.point);
    }

    fn fall_into(&mut self, block: BlockId) {
        self.end(Exit::Jump(block), block);
    }

    /// What follows cannot be reached, unless it has a label.
    fn leave(&mut self, exit: Exit) {
        let unreachable = self.block();
        self.end(exit, unreachable);
    }

    fn jump_if(&mut self, condition: Term, target: BlockId) {
        let next = self.block();
        self.end(Exit::Branch(condition, target, next), next);
    }

    fn when(&mut self, condition: Term, body: impl FnOnce(&mut Self) -> Lowered<()>) -> Lowered<()> {
        let after = self.block();
        self.jump_if(!condition, after);
        body(self)?;
        self.fall_into(after);
        Ok(())
    }

    /// A loop whose body gets a count of the passes so far and the block after the loop. Returns that count.
    fn repeat(&mut self, body: impl FnOnce(&mut Self, Term, BlockId) -> Lowered<()>) -> Lowered<Term> {
        let (count, head, after) = (self.cell("@count", Sort::Int), self.block(), self.block());
        self.assign(count, Term::int(0));
        self.fall_into(head);
        body(self, count, after)?;
        self.assign(count, count.plus(1));
        self.end(Exit::Jump(head), after);
        Ok(count)
    }

    /// For `exit`, or for a `return` from `main`.
    fn set_status(&mut self, value: Option<&Expr>) -> Lowered<()> {
        let Some(cell) = self.status else { return value.map_or(Ok(()), |value| self.effect(value)) };
        let status: Term = value.map_or(Ok(Term::int(0)), |value| self.decisive_number(value))?;
        self.assign(cell, status.wrapped(0, 255));
        Ok(())
    }

    fn note_read(&mut self) {
        if self.program.rules.ignore_prompts {
            self.emit(Instruction::Read);
        }
    }

    fn finish(&mut self) {
        if let Some(status) = self.status {
            self.emit(Instruction::Print(Piece::Status { status, hides_text: self.graph.may_hide_text }));
        }
        self.end_of_input();
        self.check_leaks();
        self.leave(Exit::Finish);
    }
}
