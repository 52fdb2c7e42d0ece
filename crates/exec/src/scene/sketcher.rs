//! Making the scenes of one run. A block keeps its number from one to the next, also once it is freed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use c::typed::{Field, Name, Program, VarId};
use c::types::{IntType, Length, Type};
use rustc_hash::FxHashMap;

use super::held::held;
use super::{Activation, Address, Content, Fate, Object, ObjectId, Scene};
use crate::cell::Scalar;
use crate::code::Location;
use crate::layout::{innermost, size_of};
use crate::pointer::Pointer;
use crate::{Moment, Owner, Value, naming};

/// What one scene holds at most.
const MOST_CALLS: usize = 24;
const MOST_BLOCKS: usize = 300;
const MOST_ELEMENTS: usize = 256;
/// In one object, and in all.
const MOST_VALUES: [usize; 2] = [1024, 6000];
/// So many of the blocks that were freed last stay in the scenes, though nothing points at them.
const FREED_KEPT: usize = 8;

pub struct Sketcher<'a> {
    program: &'a Program,
    /// By number, less one.
    blocks: Vec<Block>,
    /// By their pointers' tags: every block that has been seen, and the variables of this scene that are in memory.
    numbers: FxHashMap<u32, usize>,
    variables: FxHashMap<u32, (ObjectId, Type)>,
    /// The blocks to draw in this scene, and those from `malloc` that were live in the last.
    wanted: BTreeSet<usize>,
    live: Vec<usize>,
    freed: Vec<usize>,
    /// What each place that calls `malloc` keeps in its blocks.
    kept_at: FxHashMap<u32, Option<&'a Type>>,
    contents: FxHashMap<ObjectId, Arc<Content>>,
    /// How many scenes are made, and how many more values this object and this scene may have.
    made: usize,
    room: [usize; 2],
}

struct Block {
    start: Pointer,
    ty: Type,
    name: Name,
    is_freed: bool,
    /// The last scene in which something led to it, or may have.
    last_held: usize,
}

impl<'a> Sketcher<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (blocks, numbers, variables, wanted, live, freed, kept_at, contents) = Default::default();
        Self { program, blocks, numbers, variables, wanted, live, freed, kept_at, contents, made: 0, room: MOST_VALUES }
    }

    /// No block is leaked in it until `mark_leaks`.
    pub fn scene(&mut self, moment: &Moment) -> Scene {
        let program: &Program = self.program;
        let is_own = |call: &Moment| program.is_own(program.function(call.function).span);
        let mut calls: Vec<Moment> = moment.calls().rev().filter(is_own).take(MOST_CALLS).collect();
        let first: Option<Moment> = moment.calls().find(is_own);
        let first: Option<Moment> = first.filter(|first| calls.iter().all(|call| call.depth != first.depth));
        let hidden_calls: usize = first.zip(calls.last()).map_or(0, |(first, next)| next.depth - first.depth - 1);
        calls.extend(first);
        let is_named = |id: &VarId| !program.variable(*id).name.is_empty();
        let locals = |call: &Moment| Vec::from_iter(call.locals().map(|local| local.variable).filter(is_named));
        let is_in_sight = |id: &VarId| {
            let variable = program.variable(*id);
            program.is_own(variable.span)
                && variable.function.is_none_or(|own| calls.iter().any(|it| it.function == own))
        };
        let statics: Vec<VarId> =
            program.statics.iter().map(|it| it.variable).filter(is_named).filter(is_in_sight).collect();
        (self.made, self.room) = (self.made + 1, MOST_VALUES);
        self.variables.clear();
        statics.iter().for_each(|&id| self.locate(moment, id));
        calls.iter().for_each(|call| locals(call).into_iter().for_each(|id| self.locate(call, id)));
        self.note_frees(moment);
        // The innermost call goes first, as there may be no room for all the values.
        let activation = |call: &Moment| Activation {
            function: program.function(call.function).name.clone(),
            depth: call.depth,
            span: call.span,
            variables: locals(call).into_iter().rev().map(|id| self.variable(call, id)).collect(),
        };
        let mut calls: Vec<Activation> = calls.iter().map(activation).collect();
        calls.reverse();
        let globals: Vec<Object> = statics.iter().map(|&id| self.variable(moment, id)).collect();
        let (blocks, has_more_blocks) = self.blocks(moment);
        Scene { calls, hidden_calls, globals, blocks, has_more_blocks }
    }

    /// For all the scenes, in order. A pointer may rest in no variable for a while, so only hindsight shows a leak.
    pub fn mark_leaks<'s>(&self, scenes: impl Iterator<Item = &'s mut Scene>) {
        for (scene, made) in scenes.zip(1..) {
            for block in scene.blocks.iter_mut().filter(|block| block.fate == Fate::Live) {
                if matches!(block.id, ObjectId::Block(number) if self.blocks[number - 1].last_held < made) {
                    block.fate = Fate::Leaked;
                }
            }
        }
    }

    /// What these bits are, as a value of this type. A pointer is placed as in the last scene.
    pub fn operand(&self, moment: &Moment, ty: &Type, bits: u64) -> Content {
        let address = || Some(Content::Pointer(self.address(Pointer(bits), ty.element()?)?));
        address().unwrap_or_else(|| Content::Plain(moment.scalar(self.program, ty, Some(bits))))
    }

    fn id_of(&self, call: &Moment, id: VarId) -> ObjectId {
        ObjectId::Variable(id, if self.program.variable(id).is_static { 0 } else { call.depth })
    }

    fn locate(&mut self, call: &Moment, id: VarId) {
        if let Location::Memory { pointer, .. } = call.code.homes[id.0 as usize] {
            let known: (ObjectId, Type) = (self.id_of(call, id), fixed(call, &self.program.variable(id).ty));
            self.variables.insert(Pointer(call.get(pointer).bits).tag(), known);
        }
    }

    fn variable(&mut self, call: &Moment, id: VarId) -> Object {
        let variable = self.program.variable(id);
        self.room[0] = MOST_VALUES[0];
        let content: Content = match call.code.homes[id.0 as usize] {
            Location::Register(register) => self.scalar(call, &variable.ty, call.get(register).used().ok()),
            Location::Memory { pointer, .. } | Location::Bits { pointer, .. } => {
                self.stored(call, &fixed(call, &variable.ty), Pointer(call.get(pointer).bits))
            }
        };
        self.object(self.id_of(call, id), variable.name.clone(), content, Fate::Live)
    }

    fn object(&mut self, id: ObjectId, name: Name, content: Content, fate: Fate) -> Object {
        let known: &mut Arc<Content> = self.contents.entry(id).or_insert_with(|| Content::UNSET.into());
        if **known != content {
            *known = content.into();
        }
        Object { id, name, content: known.clone(), fate }
    }

    fn note_frees(&mut self, moment: &Moment) {
        for number in std::mem::take(&mut self.live) {
            let block: &mut Block = &mut self.blocks[number - 1];
            if moment.state.memory.describe(block.start).is_none() {
                (block.is_freed, block.last_held) = (true, self.made);
                self.freed.push(number);
            } else {
                self.wanted.insert(number);
            }
        }
        self.freed.drain(..self.freed.len().saturating_sub(FREED_KEPT));
        self.wanted.extend(&self.freed);
    }

    /// Also says whether any were left out.
    fn blocks(&mut self, moment: &Moment) -> (Vec<Object>, bool) {
        let (memory, mut drawn) = (&moment.state.memory, BTreeMap::<usize, Object>::new());
        let mut unseen = memory
            .blocks(2 * MOST_BLOCKS)
            .filter(|&block| matches!(memory.describe(block), Some((Owner::Heap(Some(_)), _))));
        while drawn.len() < MOST_BLOCKS {
            match self.wanted.pop_first() {
                Some(number) if drawn.contains_key(&number) => {}
                Some(number) => drop(drawn.insert(number, self.block(moment, number))),
                None => match unseen.next() {
                    Some(block) => self.meet(moment, block, &Type::Void),
                    None => break,
                },
            }
        }
        let has_more: bool = std::mem::take(&mut self.wanted).iter().any(|number| !drawn.contains_key(number));
        let held = (!drawn.is_empty()).then(|| held(self.program, moment)).flatten();
        for &number in drawn.keys() {
            let block: &mut Block = &mut self.blocks[number - 1];
            let is_allocated: bool = block.start.is_on_heap() && !block.is_freed;
            self.live.extend(is_allocated.then_some(number));
            if !is_allocated || held.as_ref().is_none_or(|held| held.contains(&block.start.tag())) {
                block.last_held = self.made;
            }
        }
        (drawn.into_values().collect(), has_more)
    }

    fn block(&mut self, moment: &Moment, number: usize) -> Object {
        let Block { start, ref ty, ref name, .. } = self.blocks[number - 1];
        let (ty, name, id): (Type, Name, ObjectId) = (ty.clone(), name.clone(), ObjectId::Block(number));
        self.room[0] = MOST_VALUES[0];
        if moment.state.memory.describe(start).is_none() {
            self.blocks[number - 1].is_freed = true;
            return self.object(id, name, Content::UNSET, Fate::Freed);
        }
        let content: Content = self.stored(moment, &ty, start);
        self.object(id, name, content, Fate::Live)
    }

    /// Gives what a pointer leads to a number if it needs one, and has it drawn.
    fn meet(&mut self, moment: &Moment, pointer: Pointer, target: &Type) {
        let (program, found) = (self.program, moment.state.memory.describe(pointer));
        // After many frees, a new block has the tag of an old one.
        let known = self.numbers.get(&pointer.tag()).filter(|&&it| found.is_none() || !self.blocks[it - 1].is_freed);
        let (owner, size): (Owner, u32) = match (known, found) {
            _ if self.variables.contains_key(&pointer.tag()) => return,
            (Some(&number), _) if found.is_some() || pointer.is_on_heap() => return self.wanted.extend([number]),
            (_, None | Some((Owner::Literal(_), _))) => return,
            (_, Some(found)) => found,
        };
        let declared: Option<&Type> = match owner {
            Owner::Heap(Some(site)) => *self.kept_at.entry(site).or_insert_with(|| naming::block_type(program, site)),
            Owner::Variable(id) => Some(&program.variable(id).ty).map(|ty| match ty {
                Type::Array(element, _) => element,
                _ => ty,
            }),
            _ => None,
        };
        let element: Type = match declared.unwrap_or(target) {
            Type::Void | Type::Function(_) => Type::Int(IntType::U8),
            ty if size_of(program, ty).is_none() => innermost(ty).clone(),
            ty => ty.clone(),
        };
        let stride: u32 = size_of(program, &element).unwrap_or(1).max(1);
        let ty: Type = match element {
            Type::Struct(_) if size <= stride || size % stride != 0 => element,
            _ => Type::Array(element.into(), Length::Fixed((size / stride).into())),
        };
        let (number, start): (usize, Pointer) = (self.blocks.len() + 1, pointer.moved(-pointer.offset()));
        self.blocks.push(Block { start, ty, name: format!("#{number}").into(), is_freed: false, last_held: 0 });
        self.numbers.insert(pointer.tag(), number);
        self.wanted.insert(number);
    }

    fn stored(&mut self, moment: &Moment, ty: &Type, pointer: Pointer) -> Content {
        let program: &Program = self.program;
        match ty {
            Type::Array(element, length) => {
                let (length, stride): (u64, u64) = (moment.length(*length), moment.size(program, element));
                // A row is kept short, to leave room for the rows after it.
                let most: usize = if matches!(**element, Type::Array(..)) || self.room[0] < MOST_VALUES[0] {
                    MOST_VALUES[0].isqrt()
                } else {
                    MOST_ELEMENTS
                };
                self.room = self.room.map(|room| room.saturating_sub(1));
                let element = |index: u64| {
                    let at: Pointer = pointer.moved(index.wrapping_mul(stride) as i64);
                    (!self.room.contains(&0)).then(|| self.stored(moment, element, at))
                };
                Content::Array { elements: (0..length).take(most).map_while(element).collect(), length }
            }
            Type::Struct(id) => {
                let field = |field: &Field| {
                    let content: Content = match field.bits {
                        Some(_) => Content::Plain(moment.field(program, field, pointer, 0)),
                        None => self.stored(moment, &field.ty, pointer.moved(field.offset as i64)),
                    };
                    (field.name.clone(), content)
                };
                Content::Struct(*id, program.structure(*id).fields.iter().map(field).collect())
            }
            _ => self.scalar(moment, ty, moment.state.memory.peek(pointer, Scalar::of(ty))),
        }
    }

    fn scalar(&mut self, moment: &Moment, ty: &Type, bits: Option<u64>) -> Content {
        self.room = self.room.map(|room| room.saturating_sub(1));
        let (Some(bits), Type::Pointer(target)) = (bits, ty) else {
            return Content::Plain(moment.scalar(self.program, ty, bits));
        };
        self.meet(moment, Pointer(bits), target);
        match moment.state.memory.describe(Pointer(bits)) {
            None if Pointer(bits).is_on_heap() && !self.numbers.contains_key(&Pointer(bits).tag()) => {
                Content::Plain(Value::Pointer("(freed)".into()))
            }
            None if !Pointer(bits).is_on_heap() => Content::Plain(moment.scalar(self.program, ty, Some(bits))),
            _ => self.operand(moment, ty, bits),
        }
    }

    /// It goes no deeper into the object than a part of the type `target`.
    fn address(&self, pointer: Pointer, target: &Type) -> Option<Address> {
        let block = || self.numbers.get(&pointer.tag()).map(|&it| (ObjectId::Block(it), &self.blocks[it - 1].ty));
        let (object, mut ty): (ObjectId, &Type) =
            self.variables.get(&pointer.tag()).map(|(id, ty)| (*id, ty)).or_else(block)?;
        let (mut offset, mut path): (i64, Vec<i64>) = (pointer.offset(), Vec::new());
        let rank = |ty: &Type| std::iter::successors(Some(ty), |ty| ty.element()).count();
        let is_it = |ty: &Type| ty == target || (matches!(target, Type::Array(..)) && rank(ty) == rank(target));
        while !(offset == 0 && (is_it(ty) || *target == Type::Void)) {
            let (step, start, inner): (i64, i64, &Type) = match ty {
                Type::Array(element, _) => {
                    let stride: i64 = size_of(self.program, element).unwrap_or(1).max(1).into();
                    (offset.div_euclid(stride), offset - offset.rem_euclid(stride), element)
                }
                Type::Struct(id) => {
                    let fields: &[Field] = &self.program.structure(*id).fields;
                    let Some(at) = fields.iter().rposition(|field| field.offset as i64 <= offset) else { break };
                    (at as i64, fields[at].offset as i64, &fields[at].ty)
                }
                _ => break,
            };
            path.push(step);
            (offset, ty) = (offset - start, inner);
        }
        Some(Address { object, path })
    }
}

/// With the lengths that its variable-length arrays have in this call.
fn fixed(call: &Moment, ty: &Type) -> Type {
    match ty {
        Type::Array(element, length) => Type::Array(fixed(call, element).into(), Length::Fixed(call.length(*length))),
        _ => ty.clone(),
    }
}
