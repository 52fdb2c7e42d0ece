//! A struct that a compared function takes or returns. In the driver's input it is its fields' values, as words.

use c::typed::{Field, Program, Struct, StructId};
use c::types::{Length, Type};
use serde::{Deserialize, Serialize};

use super::signature::{Scalar, Signature};

/// Bounds the text of a driver.
const MOST_FIELDS: usize = 12;
const MOST_RECORDS: usize = 6;
/// How the name of a link to the node before or above starts.
const BACKWARDS: [&str; 5] = ["prev", "back", "before", "parent", "up"];

/// A short array in a struct is one too, with fields named `[0]` and so on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// Such as `struct point`, or a typedef's name.
    pub spelling: String,
    /// Without the links.
    pub fields: Vec<(String, Scalar)>,
    /// The fields that point to more of its kind: one in a list, and two in a tree.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub back: Option<String>,
}

impl Record {
    /// Each field's value, with the C text for it in the struct at `place`.
    pub fn places<'a>(&'a self, place: &'a str) -> impl Iterator<Item = (Scalar, String)> + 'a {
        let dot = |name: &str| if name.starts_with('[') { "" } else { "." };
        self.fields.iter().map(move |(name, scalar)| (*scalar, format!("{place}{}{name}", dot(name))))
    }
}

impl Signature {
    /// Its place among the records. `None` for one that holds anything that a call cannot spell.
    pub fn record(&mut self, program: &Program, id: StructId) -> Option<usize> {
        let structure: &Struct = program.structure(id);
        let spelling: String = format!("{}{}", if structure.has_tag { "struct " } else { "" }, structure.name);
        if let Some(place) = self.records.iter().position(|known| known.spelling == spelling) {
            return Some(place);
        }
        let mut record = Record { spelling, ..Record::default() };
        for Field { name, ty, bits, .. } in &structure.fields {
            match ty {
                _ if name.is_empty() || bits.is_some() => return None,
                Type::Pointer(target) if **target == Type::Struct(id) => record.links.push(name.to_string()),
                _ => record.fields.push((name.to_string(), self.field(program, ty)?)),
            }
        }
        let is_back = |link: &String| BACKWARDS.iter().any(|start| link.to_lowercase().starts_with(start));
        let back: Option<usize> = record.links.iter().position(is_back).filter(|_| record.links.len() > 1);
        record.back = back.map(|at| record.links.remove(at));
        // Two links of which one is the `next` make no tree.
        let is_odd: bool = record.links.len() > 2 || record.links.len() == 2 && record.links.contains(&"next".into());
        (!structure.is_union && !structure.name.is_empty() && !is_odd).then(|| self.add(record))?
    }

    fn field(&mut self, program: &Program, ty: &Type) -> Option<Scalar> {
        match ty {
            Type::Array(element, Length::Fixed(count)) if **element != Type::CHAR && *count as usize <= MOST_FIELDS => {
                let element: Scalar = self.field(program, element)?;
                let fields: Vec<(String, Scalar)> = (0..*count).map(|at| (format!("[{at}]"), element)).collect();
                self.add(Record { fields, ..Record::default() }).map(Scalar::Record)
            }
            _ => self.scalar(program, ty),
        }
    }

    fn add(&mut self, record: Record) -> Option<usize> {
        ((1..=MOST_FIELDS).contains(&record.fields.len()) && self.records.len() < MOST_RECORDS).then(|| {
            self.records.push(record);
            self.records.len() - 1
        })
    }
}
