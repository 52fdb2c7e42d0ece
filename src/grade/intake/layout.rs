//! How each course system names what its students hand in.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use c::Source;
use regex::Regex;

use super::gradescope;
use super::tree::Node;

const LARGEST_RECEIPT: u64 = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum System {
    Blackboard,
    Canvas,
    Classroom,
    Gradescope,
    Moodle,
}

impl System {
    pub fn name(self) -> &'static str {
        match self {
            Self::Blackboard => "Blackboard",
            Self::Canvas => "Canvas",
            Self::Classroom => "GitHub Classroom",
            Self::Gradescope => "Gradescope",
            Self::Moodle => "Moodle",
        }
    }
}

pub struct Export {
    pub system: System,
    pub parts: Vec<Part>,
}

/// One entry of an export's folder, and whose it is. A group's entry is a part for each member.
#[derive(Clone, Default)]
pub struct Part {
    /// Among the folder's children. `None` for a student who is listed, but has no entry.
    pub child: Option<usize>,
    pub name: String,
    pub id: String,
    /// A student's later attempt sorts after an earlier one.
    pub attempt: String,
    pub is_late: bool,
    /// The name that the student gave the file.
    pub own_name: Option<String>,
    /// Why it is not the student's work, if it is not.
    pub passed_over: Option<&'static str>,
}

/// Given a folder's name and its children.
type Layout = fn(&str, &[Node]) -> Vec<Part>;

const LAYOUTS: [(System, Layout); 5] = [
    (System::Gradescope, gradescope::parts),
    (System::Classroom, classroom),
    (System::Moodle, moodle),
    (System::Blackboard, blackboard),
    (System::Canvas, canvas),
];

pub fn recognise(folder: &str, children: &[Node]) -> Option<Export> {
    let mut exports = LAYOUTS.iter().map(|&(system, layout)| Export { system, parts: layout(folder, children) });
    exports.find(|export| !export.parts.is_empty())
}

impl Export {
    /// One student's folder may hold a file that was downloaded from a course system, name and all.
    pub fn is_certain(&self) -> bool {
        let students: BTreeSet<&str> = self.parts.iter().map(|part| &*part.id).collect();
        students.len() > 1 || self.parts.iter().all(|part| part.own_name.is_none())
    }
}

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns are fixed, and tested")
}

fn visible(children: &[Node]) -> impl Iterator<Item = (usize, &Node)> {
    children.iter().enumerate().filter(|(_, node)| !node.is_hidden())
}

/// `assignment-submissions/assignment-username/`
fn classroom(folder: &str, children: &[Node]) -> Vec<Part> {
    let Some(prefix) = folder.strip_suffix("submissions").filter(|prefix| prefix.ends_with('-')) else {
        return Vec::new();
    };
    let part = |(child, node): (usize, &Node)| {
        let user = node.name.strip_prefix(prefix).filter(|user| node.is_folder() && !user.is_empty())?;
        Some(Part { child: Some(child), name: user.into(), id: user.into(), ..Part::default() })
    };
    visible(children).filter_map(part).collect()
}

/// `First Last_ID_assignsubmission_file/`, or without folders `First Last_ID_assignsubmission_file_name.c`. A
/// group's folder has the group's name and id in the same places, and only the sheet can tell it from a student's.
fn moodle(_: &str, children: &[Node]) -> Vec<Part> {
    static NAME: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(.*)_(\d+)_assignsubmission_[a-z]+_?(.*)$"));
    let part = |(child, node): (usize, &Node)| {
        let [name, id, own] = NAME.captures(&node.name)?.extract().1.map(String::from);
        Some(Part { child: Some(child), name, id, own_name: (!node.is_folder()).then_some(own), ..Part::default() })
    };
    visible(children).filter_map(part).collect()
}

/// `Title_username_attempt_YYYY-MM-DD-hh-mm-ss_name.c`, beside a receipt that ends `-ss.txt`
fn blackboard(_: &str, children: &[Node]) -> Vec<Part> {
    static NAME: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(.+?)_attempt_(\d{4}(?:-\d\d){5})(_.+|\.txt)$"));
    static RECEIPT: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[^:\n]*:\s*(.*?)\s*\(([^()\n]+)\)\s*(?:\n|$)"));
    let named = visible(children).filter_map(|(child, node)| Some((child, NAME.captures(&node.name)?.extract().1)));
    let named: Vec<(usize, [&str; 3])> = named.collect();
    let receipt = |(child, [owner, ..]): &(usize, [&str; 3])| {
        let receipt = Source::decode(&children[*child].start(LARGEST_RECEIPT).ok()?);
        let [name, user] = RECEIPT.captures(receipt.text())?.extract().1.map(String::from);
        owner.ends_with(&format!("_{user}")).then(|| (owner.to_string(), (name, user)))
    };
    let known: BTreeMap<String, (String, String)> =
        named.iter().filter(|(_, [.., rest])| *rest == ".txt").filter_map(receipt).collect();
    // Both a title and a username may hold `_`, so without a receipt the title is what all the names start with.
    let title_length = |owner: &str| {
        let ends = owner.rmatch_indices('_').map(|(at, _)| at + 1);
        ends.into_iter().find(|&end| named.iter().all(|(_, [other, ..])| other.starts_with(&owner[..end]))).unwrap_or(0)
    };
    let part = |&(child, [owner, time, rest]): &(usize, [&str; 3])| {
        let from_file_name = || [0; 2].map(|_| owner[title_length(owner)..].to_owned()).into();
        let (name, id) = known.get(owner).cloned().unwrap_or_else(from_file_name);
        let passed_over = (rest == ".txt").then_some("is Blackboard's receipt");
        Part {
            child: Some(child),
            name,
            id,
            attempt: time.into(),
            own_name: Some(rest[1..].into()),
            passed_over,
            is_late: false,
        }
    };
    named.iter().map(part).collect()
}

/// `lastfirst[_LATE]_USERID_FILEID_name.c`, or with anonymous grading `[LATE_]anon_ID_FILEID_name.c`. Text and links
/// have no file id.
fn canvas(_: &str, children: &[Node]) -> Vec<Part> {
    const FILE: &str = r"_(?:(?<number>[1-9]\d{2,17})_(?<own>.+)|(?<page>(?:text|link)\.html))$";
    static ANONYMOUS: LazyLock<Regex> =
        LazyLock::new(|| pattern(&format!(r"^(?<late>LATE_|late_|)(?<name>anon_(?<id>[A-Za-z0-9]+)){FILE}")));
    static NAMED: LazyLock<Regex> =
        LazyLock::new(|| pattern(&format!(r"^(?<name>.*?)(?<late>_LATE|_late|)_(?<id>[1-9]\d*){FILE}")));
    let file = |(child, node): (usize, &Node)| {
        let anonymous = ANONYMOUS.captures(&node.name).filter(|found| !found["id"].eq_ignore_ascii_case("late"));
        let found = anonymous.or_else(|| NAMED.captures(&node.name))?;
        Some(Part {
            child: Some(child),
            name: found["name"].into(),
            id: found["id"].into(),
            attempt: format!("{:0>18}", found.name("number").map_or("", |number| number.as_str())),
            is_late: !found["late"].is_empty(),
            own_name: found.name("own").or(found.name("page")).map(|own| own.as_str().into()),
            passed_over: None,
        })
    };
    let files: Vec<Part> = visible(children).filter_map(file).collect();
    let claimed: BTreeSet<usize> = files.iter().filter_map(|part| part.child).collect();
    let could_be_students = visible(children).filter(|(_, node)| node.is_folder() || node.extension() == "c");
    if could_be_students.filter(|(child, _)| !claimed.contains(child)).count() >= files.len() {
        return Vec::new();
    }
    // One export holds only a student's current attempt. Between two exports, the newest file tells the later one.
    let mut newest: BTreeMap<&str, &str> = BTreeMap::new();
    for part in &files {
        let attempt = newest.entry(&part.id).or_default();
        *attempt = (*attempt).max(&part.attempt);
    }
    files.iter().map(|part| Part { attempt: newest[&*part.id].into(), ..part.clone() }).collect()
}
