//! One function of the student's, compared alone: it takes the place of the reference's function of that name and type,
//! in the reference's own program.
//!
//! The reference is linked in as a given file, with its other functions renamed and this one left as a prototype. Only
//! a function that uses no global variable, on either side, can be taken out of its program in this way.

use c::lexer::TokenKind;
use c::tree::{Function, Tree};
use c::types::Type;
use c::{SourceFile, Span};
use exec::{Call, Options, Value};
use task::inputs::Case;
use task::report::FunctionStanding;

use super::rounds::Version;
use crate::patch::Patch;
use crate::words;

/// No student's name starts so.
const PREFIX: &str = "the_reference_";
/// What a function that is under test is told to do with, in one line.
const LONGEST_CALL: usize = 70;

pub struct Host {
    pub name: String,
    /// The function, and those of the student's that it calls.
    pub under_test: Vec<String>,
    pub given: [SourceFile; 1],
}

pub fn hosts(student: &Tree, reference: &Tree) -> Vec<Host> {
    let host = |theirs: &Function| {
        let ours: &Function =
            &student.functions[student.function_named(&theirs.name).filter(|_| &*theirs.name != "main")?];
        let (under_test, replaced) = (reached(student, ours), reached(reference, theirs));
        let is_apart: bool = !uses_globals(student, &under_test) && !uses_globals(reference, &replaced);
        (is_apart && signature(student, ours)? == signature(reference, theirs)?).then(|| Host {
            name: theirs.name.to_string(),
            under_test,
            given: [SourceFile { name: "reference.c".into(), text: hosting(reference, theirs) }],
        })
    };
    reference.functions.iter().filter_map(host).collect()
}

/// The names of a function and of all that it calls, directly or not.
fn reached(tree: &Tree, function: &Function) -> Vec<String> {
    let (mut names, mut next): (Vec<String>, usize) = (vec![function.name.to_string()], 0);
    while let Some(own) = names.get(next).and_then(|name| tree.function_named(name)) {
        for word in tree.words(tree.functions[own].node.body.span).filter(|word| tree.function_named(word).is_some()) {
            crate::ingredients::push_new(&mut names, word.into());
        }
        next += 1;
    }
    names
}

/// A table that nothing changes is no state.
fn uses_globals(tree: &Tree, functions: &[String]) -> bool {
    let is_changed = |variable: usize| {
        let stores = tree.expressions.iter().filter(|it| it.usage == c::tree::Usage::Target);
        tree.variables[variable].declared.initialiser.is_none()
            || stores.into_iter().any(|it| super::shapes::root(tree, &it.node) == Some(variable))
    };
    tree.expressions.iter().any(|it| {
        let owner: &str = &tree.functions[tree.statements[it.statement].function].name;
        functions.iter().any(|name| name == owner)
            && it.variable.is_some_and(|variable| tree.variables[variable].function.is_none() && is_changed(variable))
    })
}

/// The types of the result and the parameters, with each struct spelt out, so that two programs' can be compared.
fn signature(tree: &Tree, function: &Function) -> Option<Vec<String>> {
    fn spelt(tree: &Tree, ty: &Type, depth: usize) -> String {
        match ty {
            Type::Struct(_) if depth == 0 => "struct".into(),
            Type::Struct(id) => {
                let fields = tree.program.structure(*id).fields.iter();
                fields
                    .map(|field| format!("{} {} {};", field.offset, field.name, spelt(tree, &field.ty, depth - 1)))
                    .collect()
            }
            Type::Pointer(target) => format!("*{{{}}}", spelt(tree, target, depth)),
            Type::Array(element, _) => {
                format!("{:?}{{{}}}", crate::format::fixed_length(ty), spelt(tree, element, depth))
            }
            _ => format!("{ty:?}"),
        }
    }
    let typed = tree.program.function(tree.program.function_named(&function.name)?);
    let types = typed.parameters.iter().map(|&parameter| &tree.program.variable(parameter).ty);
    Some(types.chain([&typed.returns]).map(|ty| spelt(tree, ty, 2)).collect())
}

fn hosting(reference: &Tree, replaced: &Function) -> String {
    let is_private = |name: &str| {
        let is_global: bool = reference.variables.iter().any(|it| it.function.is_none() && &*it.name == name);
        (is_global || reference.function_named(name).is_some()) && name != "main" && name != &*replaced.name
    };
    let body: Span = replaced.node.body.span;
    let names = reference.all_tokens().filter(|token| token.kind == TokenKind::Word && is_private(token.text));
    let renamed = names.filter(|token| !body.contains(token.span)).map(|token| Patch::insert(token.span.start, PREFIX));
    renamed.chain([Patch::replace(body, ";")]).collect::<Patch>().apply(&reference.text)
}

impl Host {
    /// `hosted` is the student's own text in this host.
    pub fn standing(&self, hosted: &Version, reference: &Tree, cases: &[Case]) -> Option<FunctionStanding> {
        let name: String = self.name.clone();
        let failing: Option<&Case> = cases.iter().zip(&hosted.standings).find(|it| !it.1.has_passed).map(|it| it.0);
        let Some(case) = failing else {
            let is_called: bool = cases.iter().any(|case| !self.calls(reference, case).is_empty());
            let text: String = format!("`{name}` is right on every call that was tried.");
            return is_called.then_some(FunctionStanding { name, is_right: true, failing_call: None, text });
        };
        let (ours, theirs): (Vec<Call>, Vec<Call>) = (self.calls(&hosted.tree, case), self.calls(reference, case));
        let wrong = ours.iter().zip(&theirs).find_map(|(ours, theirs)| Some((theirs, difference(ours, theirs)?)));
        let call = wrong.as_ref().map(|(call, _)| {
            format!("{name}({})", call.arguments.iter().map(Value::to_string).collect::<Vec<String>>().join(", "))
        });
        let text: String = match (call.as_ref().filter(|call| call.len() <= LONGEST_CALL), wrong) {
            (Some(call), Some((_, difference))) => format!("`{name}` is not right yet: `{call}` {difference}."),
            _ => format!("`{name}` is not right yet."),
        };
        Some(FunctionStanding { name, is_right: false, failing_call: call, text })
    }

    fn calls(&self, tree: &Tree, case: &Case) -> Vec<Call> {
        let (code, options) = (exec::compile(&tree.program), Options { expected: None, ..case.options() });
        let function = tree.program.function_named(&self.name);
        function.map(|id| exec::calls_of(&tree.program, &code, &case.input, &options, id)).unwrap_or_default()
    }
}

/// What is wrong with a call, as the rest of a sentence about it.
fn difference(ours: &Call, theirs: &Call) -> Option<String> {
    let shown = |value: &Value| match value {
        Value::Unset => "nothing".to_owned(),
        Value::Pointer(target) if target == "(invalid)" => "an address at which nothing is kept".into(),
        _ => format!("`{value}`"),
    };
    let differs = |ours: &Value, theirs: &Value| match (ours, theirs) {
        // The student may well ask for more room than the reference does.
        (Value::Array { elements: ours, .. }, Value::Array { elements: theirs, .. }) => !ours.starts_with(theirs),
        _ => ours != theirs,
    };
    let contrast = |ours: &Value, theirs: &Value| match (ours, theirs) {
        (Value::Array { elements: ours, .. }, Value::Array { elements: theirs, .. })
            if matches!(theirs[..], [Value::Struct(_), ..]) =>
        {
            let at: usize = ours.iter().zip(theirs).take_while(|(ours, theirs)| ours == theirs).count();
            let element = |all: &[Value]| shown(all.get(at).unwrap_or(&Value::Unset));
            format!("{} at index {at}, where {} is expected", element(ours), element(theirs))
        }
        (Value::Unset | Value::Pointer(_), Value::Array { .. } | Value::Struct(_)) => shown(ours),
        _ => format!("{}, where {} is expected", shown(ours), shown(theirs)),
    };
    let stored = ours
        .left
        .iter()
        .zip(&theirs.left)
        .zip(&theirs.arguments)
        .find(|((ours, theirs), given)| theirs != given && differs(ours, theirs));
    match (&ours.result, &theirs.result, stored) {
        _ if !ours.has_returned => theirs.has_returned.then(|| "goes wrong before it returns".into()),
        (Some(ours), Some(theirs), _) if differs(ours, theirs) => Some(format!("returns {}", contrast(ours, theirs))),
        _ if ours.printed.trim_ascii_end() != theirs.printed.trim_ascii_end() => {
            let [printed, wanted] = words::contrasted(&ours.printed, &theirs.printed);
            Some(format!(
                "prints {}, where {wanted} is expected",
                if ours.printed.is_empty() { "nothing" } else { &printed }
            ))
        }
        (.., Some(((ours, theirs), _))) => Some(format!("leaves {}", contrast(ours, theirs))),
        _ => None,
    }
}
