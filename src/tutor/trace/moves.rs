//! The longer moves through a trace. Each goes from one step's index to another's, or says why it cannot.

use exec::Value;
use exec::scene::{Address, Content, Scene};
use task::report::Places;

use super::Trace;

impl Trace {
    /// The next step of the same call or of its caller.
    pub fn over(&self, from: usize) -> usize {
        let is_beside = |&index: &usize| self.steps[index].depth <= self.steps[from].depth;
        (from + 1..self.steps.len()).find(is_beside).unwrap_or(self.steps.len() - 1)
    }

    /// The next step on a line, or else the first. With several files, `17` may be written `list.c:17`.
    pub fn run_to(&self, from: usize, typed: &str, places: &Places) -> Result<usize, String> {
        let (file, number) = typed.trim().rsplit_once(':').map_or((None, typed.trim()), |(file, it)| (Some(file), it));
        let line: u32 = number.parse().map_err(|_| "Type the number of a line.")?;
        let is_on_it = |&index: &usize| {
            let (own_file, own) = places.locate(self.steps[index].line);
            own == line && file.zip(own_file).is_none_or(|(wanted, own)| wanted == own)
        };
        let found: Option<usize> = (from + 1..self.steps.len()).chain(0..=from).find(is_on_it);
        found.ok_or_else(|| format!("No step of this trace is on line {}.", typed.trim()))
    }

    /// The step that last changed what a name such as `a[i]` or `p->next` stands for now.
    pub fn last_write(&self, from: usize, typed: &str) -> Result<usize, String> {
        let name: &str = typed.trim();
        let address: Address = resolve(&self.steps[from].scene, name).ok_or_else(|| {
            format!("Nothing here is called `{name}`. Type a name such as `sum`, `a[2]`, `p->next` or `#1`.")
        })?;
        let held = |index: usize| self.steps[index].scene.at(&address).filter(|content| !content.is_unset());
        match (1..=from).rfind(|&index| held(index) != held(index - 1)) {
            Some(after) if self.skipped_before(after) > 0 => {
                Err(format!("`{name}` was written in steps that were not kept."))
            }
            // What a call gives back is stored by the statement that made the call.
            Some(after) => {
                Ok((0..after).rfind(|&at| self.steps[at].depth <= self.steps[after].depth).unwrap_or(after - 1))
            }
            None if held(from).is_none() => Err(format!("Nothing has been written to `{name}` so far.")),
            None => Err(format!("`{name}` has held this value since the first step.")),
        }
    }
}

/// A name, with any `*` before it and any fields and indices after it. An index is a number or a variable.
fn resolve(scene: &Scene, typed: &str) -> Option<Address> {
    let followed = |address: Address| match scene.at(&address) {
        Some(Content::Pointer(target)) => target.clone(),
        _ => address,
    };
    if let Some(pointer) = typed.strip_prefix('*') {
        return resolve(scene, pointer).map(followed);
    }
    let spelt: String = typed.replace("->", ".").replace('[', ".[");
    let mut parts = spelt.split('.').map(str::trim);
    let whole = Address::of(scene.named(parts.next()?)?.id);
    parts.try_fold(whole, |address, part| {
        let Some(index) = part.strip_prefix('[') else {
            let address: Address = followed(address);
            let Content::Struct(_, fields) = scene.at(&address)? else { return None };
            return Some(address.part(fields.iter().position(|field| &*field.0 == part)? as i64));
        };
        let index: &str = index.strip_suffix(']')?.trim();
        let index: i64 = match scene.named(index).map(|variable| &*variable.content) {
            Some(Content::Plain(Value::Int(number))) => i64::try_from(*number).ok()?,
            _ => index.parse().ok()?,
        };
        let element: Address = match scene.at(&address)? {
            Content::Pointer(first) => first.moved(index)?,
            _ => address.part(index),
        };
        scene.at(&element).is_some().then_some(element)
    })
}
