//! Gradescope's export: `assignment_ID_export/submission_ID/`, with the students' names in a file of their own.

use yaml_rust2::{Yaml, YamlLoader};

use super::layout::Part;
use super::tree::Node;
use crate::c::Source;

const METADATA: &str = "submission_metadata.yml";
const LARGEST_METADATA: u64 = 256 << 20;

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
    let documents = YamlLoader::load_from_str(source.text()).map_err(|error| format!("cannot be read: {error}"))?;
    Ok(documents.into_iter().next().unwrap_or(Yaml::Null))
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
