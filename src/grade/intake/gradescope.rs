//! Gradescope's export: `assignment_ID_export/submission_ID/`, with the students' names in a file of their own.

use std::collections::HashMap;

use c::Source;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{Yaml, YamlLoader};

use super::layout::Part;
use super::tree::Node;

const METADATA: &str = "submission_metadata.yml";
const LARGEST_METADATA: u64 = 256 << 20;
/// Of the metadata in memory, and of the copies that its anchors and aliases make there.
const MOST_LOADED_BYTES: usize = 512 << 20;
const MOST_COPIED_BYTES: usize = 32 << 20;
const DEEPEST_NESTING: usize = 64;

pub fn parts(folder: &str, children: &[Node]) -> Vec<Part> {
    let metadata = children.iter().find(|node| node.name == METADATA);
    if metadata.is_none() && !(folder.starts_with("assignment_") && folder.contains("_export")) {
        return Vec::new();
    }
    let listed = metadata.map_or(Ok(Yaml::Null), read).unwrap_or_else(|why| {
        eprintln!("warning: {METADATA} {why}, so students go by their submissions' numbers");
        Yaml::Null
    });
    let mut parts = Vec::new();
    for (child, node) in children.iter().enumerate() {
        parts.extend(of_submission(&node.name, Some(child), &listed[&*node.name]));
    }
    for (name, about) in listed.as_hash().into_iter().flatten() {
        let missing = name.as_str().filter(|name| children.iter().all(|node| node.name != *name));
        parts.extend(missing.into_iter().flat_map(|name| of_submission(name, None, about)));
    }
    parts
}

fn read(metadata: &Node) -> Result<Yaml, String> {
    let source = Source::decode(&metadata.read(LARGEST_METADATA)?);
    check_size(source.text())?;
    let documents = YamlLoader::load_from_str(source.text()).map_err(|error| format!("cannot be read: {error}"))?;
    Ok(documents.into_iter().next().unwrap_or(Yaml::Null))
}

/// The loader copies what an alias names, so a few lines can fill any memory. This adds the sizes up and copies nothing.
fn check_size(text: &str) -> Result<(), String> {
    let mut parser = Parser::new_from_str(text);
    let (mut loaded, mut copied, mut anchored) = (0, 0, HashMap::new());
    // For each list and map that has not ended: its anchor, and how much was loaded before it.
    let mut open: Vec<(usize, usize)> = Vec::new();
    // The loader names a mistake in the text, so here one only ends the count.
    while let Ok((event, _)) = parser.next_token() {
        let before = loaded;
        let ended = match event {
            Event::StreamEnd => break,
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, before));
                None
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop(),
            Event::Scalar(value, _, anchor, _) => {
                loaded += value.len();
                Some((anchor, before))
            }
            Event::Alias(anchor) => {
                let size: usize = anchored.get(&anchor).copied().unwrap_or(0);
                (loaded, copied) = (loaded + size, copied + size);
                None
            }
            _ => None,
        };
        loaded += size_of::<Yaml>();
        if let Some((anchor @ 1.., before)) = ended {
            anchored.insert(anchor, loaded - before);
            copied += loaded - before;
        }
        if copied > MOST_COPIED_BYTES {
            return Err(format!("has aliases that stand for more than {} MB", MOST_COPIED_BYTES >> 20));
        } else if loaded > MOST_LOADED_BYTES {
            return Err(format!("would take more than {} MB to read", MOST_LOADED_BYTES >> 20));
        } else if open.len() > DEEPEST_NESTING {
            return Err(format!("is nested more than {DEEPEST_NESTING} deep"));
        }
    }
    Ok(())
}

fn of_submission(folder: &str, child: Option<usize>, about: &Yaml) -> Vec<Part> {
    let number = folder.strip_prefix("submission_").filter(|number| number.parse::<u64>().is_ok());
    let Some(number) = number else { return Vec::new() };
    // Ruby writes its symbols with a colon in front.
    let field = |of: &'_ Yaml, name: &str| match [&of[&*format!(":{name}")], &of[name]] {
        [Yaml::String(text) | Yaml::Real(text), _] | [_, Yaml::String(text) | Yaml::Real(text)] => {
            Some(text.trim().to_owned()).filter(|text| !text.is_empty())
        }
        [Yaml::Integer(number), _] | [_, Yaml::Integer(number)] => Some(number.to_string()),
        _ => None,
    };
    let attempt = format!("{} {number:0>20}", field(about, "created_at").unwrap_or_default());
    let part = |student: &Yaml| Part {
        child,
        name: field(student, "name").unwrap_or_else(|| folder.into()),
        id: field(student, "sid").or_else(|| field(student, "email")).unwrap_or_else(|| number.into()),
        attempt: attempt.clone(),
        ..Part::default()
    };
    match about[":submitters"].as_vec().or(about["submitters"].as_vec()) {
        Some(students) if !students.is_empty() => students.iter().map(part).collect(),
        _ => vec![part(&Yaml::Null)],
    }
}
