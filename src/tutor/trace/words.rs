//! Memory in words: one value on a line of a picture, or a whole step for `--plain`.

use exec::Value;
use exec::scene::{Address, Content, Fate, Object, ObjectId, Scene};
use task::report::Places;

use super::{Step, Trace};
use crate::tutor::passage::{count, shortened};

const LONGEST_VALUE: usize = 300;

/// Such as `a[2]`, `#3.next`, or `total in main` for a variable of another call than the innermost.
pub fn name(scene: &Scene, address: &Address) -> String {
    name_in(scene.calls.last().map_or(0, |call| call.depth), scene, address)
}

/// As the call at this depth would say it.
pub fn name_in(depth: usize, scene: &Scene, address: &Address) -> String {
    let Some(object) = scene.object(address.object) else { return "memory that is not shown".into() };
    let (mut name, mut content): (String, Option<&Content>) = (object.name.to_string(), Some(&object.content));
    for &step in address.path.iter().filter(|_| object.fate != Fate::Freed) {
        name += &match content {
            Some(Content::Struct(_, fields)) => {
                fields.get(step as usize).map_or(String::new(), |it| format!(".{}", it.0))
            }
            _ => format!("[{step}]"),
        };
        content = content.and_then(|content| content.part(step));
    }
    let mut others = scene.calls.iter().filter(|call| call.depth != depth);
    let call = others.find(|call| matches!(address.object, ObjectId::Variable(_, own) if own == call.depth));
    call.map_or(name.clone(), |call| format!("{name} in {}", call.function))
}

pub fn is_freed(scene: &Scene, address: &Address) -> bool {
    scene.object(address.object).is_some_and(|object| object.fate == Fate::Freed)
}

/// To be shown on one line. A pointer is the number of its block, or `&` and a name.
pub fn value(scene: &Scene, content: &Content) -> Value {
    match content {
        Content::Plain(value) => value.clone(),
        Content::Pointer(target) if is_freed(scene, target) => {
            Value::Pointer(format!("{} (freed)", name(scene, target)))
        }
        Content::Pointer(target @ Address { object: ObjectId::Block(_), path }) if path.is_empty() => {
            Value::Pointer(name(scene, target))
        }
        Content::Pointer(target) => Value::Pointer(format!("&{}", name(scene, target))),
        Content::Array { elements, length } => {
            Value::Array { elements: elements.iter().map(|element| value(scene, element)).collect(), length: *length }
        }
        Content::Struct(_, fields) => {
            Value::Struct(fields.iter().map(|it| (it.0.clone(), value(scene, &it.1))).collect())
        }
    }
}

/// What follows a name in a sentence.
fn holding(scene: &Scene, content: &Content) -> String {
    let text: String = match content {
        _ if content.is_unset() => return "is not set".into(),
        Content::Pointer(target) if is_freed(scene, target) => {
            format!("points to {}, which is freed", name(scene, target))
        }
        Content::Pointer(target) => format!("points to {}", name(scene, target)),
        _ => format!("is {}", value(scene, content)),
    };
    shortened(&text, LONGEST_VALUE)
}

fn clause(scene: &Scene, object: &Object) -> String {
    let holds: String = holding(scene, &object.content);
    match object.fate {
        Fate::Live => format!("{} {holds}", object.name),
        Fate::Freed => format!("{} is freed", object.name),
        Fate::Leaked => format!("{} {holds}, and is leaked: nothing leads to it", object.name),
    }
}

/// A line for the globals, for each call and for each block.
pub fn memory(Step { scene, lines: at, .. }: &Step, places: &Places) -> Vec<String> {
    let list = |objects: &[Object]| match objects {
        [] => "no variables yet".into(),
        _ => objects.iter().map(|object| clause(scene, object)).collect::<Vec<String>>().join("; "),
    };
    let mut lines: Vec<String> = Vec::new();
    lines.extend((!scene.globals.is_empty()).then(|| format!("Globals: {}.", list(&scene.globals))));
    for (number, call) in scene.calls.iter().enumerate() {
        lines.push(format!("In {}, at line {}: {}.", call.function, places.name(at[number]), list(&call.variables)));
        lines.extend(
            (number == 0 && scene.hidden_calls > 0)
                .then(|| format!("Then {}.", count(scene.hidden_calls, "more call"))),
        );
    }
    lines.extend(scene.blocks.iter().map(|block| format!("Block {}.", clause(scene, block))));
    lines.extend(scene.has_more_blocks.then(|| "There are more blocks.".into()));
    lines
}

/// What is otherwise than it was a step before.
fn changes(scene: &Scene, before: &Scene) -> Vec<String> {
    fn parts(scene: &Scene, address: Address, [now, then]: [&Content; 2], said: &mut Vec<String>) {
        let differing = || (0..).zip(now.parts().zip(then.parts())).filter(|(_, (now, then))| now != then);
        match differing().count() {
            1..=2 => differing().for_each(|(step, (now, then))| parts(scene, address.part(step), [now, then], said)),
            _ => said.push(format!("{} {}", name(scene, &address), holding(scene, now))),
        }
    }
    let mut said: Vec<String> = Vec::new();
    for object in scene.objects() {
        match before.object(object.id).filter(|then| then.fate == object.fate) {
            Some(then) if then.content == object.content => {}
            Some(then) => parts(scene, Address::of(object.id), [&object.content, &then.content], &mut said),
            None => said.push(clause(scene, object)),
        }
    }
    said
}

/// What the step before it changed, where it is, and what it does.
pub fn step(trace: &Trace, index: usize, places: &Places) -> Vec<String> {
    let Step { number, line, scene, sentences: told, .. } = &trace.steps[index];
    let changed: Vec<String> = trace.scene_before(index).map(|before| changes(scene, before)).unwrap_or_default();
    let function: &str = scene.calls.last().map_or("", |call| &call.function);
    let mut sentences: Vec<String> = vec![format!("Step {number}, before line {} in {function}.", places.name(*line))];
    sentences.extend((!changed.is_empty()).then(|| format!("Now {}.", changed.join("; "))));
    sentences.extend(told.iter().cloned());
    let wrong = trace.wrong.as_ref().filter(|wrong| wrong.0 == index).map(|wrong| wrong.1.clone());
    let last: Option<String> = wrong.or_else(|| (index + 1 == trace.steps.len()).then(|| trace.ending.into()));
    std::iter::once(sentences.join(" ")).chain(last).collect()
}
