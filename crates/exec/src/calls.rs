//! The calls that a run makes of one function: what each is given, and what comes of it.

use std::ops::ControlFlow;

use c::typed::{Function, FunctionId, Program, VarId};
use c::types::{Length, Type};

use crate::code::Location;
use crate::pointer::Pointer;
use crate::{Code, Machine, Moment, Options, Value};

const MOST_CALLS: usize = 200;
const MOST_ELEMENTS: usize = 12;

/// A pointer is given as the elements that lie behind it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Call {
    pub arguments: Vec<Value>,
    /// The rest is filled in only if it has.
    pub has_returned: bool,
    /// `None` for a function that returns nothing, and where its caller returned too before it could be seen.
    pub result: Option<Value>,
    pub printed: Vec<u8>,
    /// The arguments again. They differ where the call stored through a pointer.
    pub left: Vec<Value>,
}

/// A call in progress.
struct Open {
    depth: usize,
    printed: usize,
    pointers: Vec<Option<u64>>,
}

/// The first few calls, without those that the function makes of itself.
pub fn calls_of(program: &Program, code: &Code, input: &[u8], options: &Options, id: FunctionId) -> Vec<Call> {
    let function: &Function = program.function(id);
    let (mut calls, mut open, mut earlier): (Vec<Call>, Option<Open>, (usize, u64)) = Default::default();
    Machine::new().run_observed(code, input, options, &mut |moment| {
        let (depth, returns) = std::mem::replace(&mut earlier, (moment.depth, moment.state.returns));
        let shallowest: usize = depth.saturating_sub((moment.state.returns - returns) as usize);
        if let (Some(ended), Some(call)) = (open.take_if(|open| shallowest < open.depth), calls.last_mut()) {
            let is_seen: bool = shallowest + 1 == ended.depth && function.returns.is_scalar();
            let result: Option<u64> = moment.state.last_result.used().ok();
            call.result = is_seen.then(|| moment.behind(program, &function.returns, result));
            call.printed = moment.output.get(ended.printed..).unwrap_or_default().to_vec();
            call.left = call.arguments.clone();
            for ((left, pointer), &parameter) in call.left.iter_mut().zip(ended.pointers).zip(&function.parameters) {
                if pointer.is_some() {
                    *left = moment.behind(program, &program.variable(parameter).ty, pointer);
                }
            }
            call.has_returned = true;
        }
        if open.is_none() && moment.function == id {
            let pointers: Vec<Option<u64>> =
                function.parameters.iter().map(|&it| moment.pointer(program, it)).collect();
            let argument = |(&parameter, &pointer): (&VarId, &Option<u64>)| match pointer {
                Some(_) => moment.behind(program, &program.variable(parameter).ty, pointer),
                None => moment.value(program, parameter, MOST_ELEMENTS),
            };
            let arguments: Vec<Value> = function.parameters.iter().zip(&pointers).map(argument).collect();
            calls.push(Call { arguments, ..Call::default() });
            open = Some(Open { depth: moment.depth, printed: moment.output.len(), pointers });
        }
        if calls.len() > MOST_CALLS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    calls.truncate(MOST_CALLS);
    calls
}

impl Moment<'_> {
    fn pointer(&self, program: &Program, parameter: VarId) -> Option<u64> {
        match (&program.variable(parameter).ty, self.code.homes[parameter.0 as usize]) {
            (Type::Pointer(_), Location::Register(register)) => self.state.get(register).used().ok(),
            _ => None,
        }
    }

    /// A number as it is, and a pointer as the elements from there on that have a value.
    fn behind(&self, program: &Program, ty: &Type, bits: Option<u64>) -> Value {
        let room: Option<usize> = bits.and_then(|bits| self.state.memory.room(Pointer(bits)));
        let (Type::Pointer(target), Some(bits), Some(room)) = (ty, bits, room) else {
            return self.scalar(program, ty, bits);
        };
        let length: u64 = room as u64 / self.size(program, target).max(1);
        let array = Type::Array(target.clone(), Length::Fixed(length));
        match self.stored(program, &array, Pointer(bits), MOST_ELEMENTS) {
            Value::Array { mut elements, length } => {
                let used: usize = elements.iter().rposition(|element| !element.is_unset()).map_or(1, |last| last + 1);
                let length: u64 = if used < elements.len() { used as u64 } else { length };
                elements.truncate(used);
                Value::Array { elements, length }
            }
            other => other,
        }
    }
}
