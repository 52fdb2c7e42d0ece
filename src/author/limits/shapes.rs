//! Patterns for the text, the arguments and the files that have none yet.

use c::types::Type;
use exec::Preamble;

use super::proposal::{Key, Proposal, Shape};
use super::text::Shaper;
use super::{Study, grammar, menus, numbers};

/// The start that files must share to have a magic number, in bytes.
const SHORTEST_MAGIC: usize = 2;
const LONGEST_MAGIC: usize = 16;

/// Any bytes, after the start that most of the samples have.
fn binary(samples: &[&[u8]]) -> String {
    let shared = |start: &[u8]| samples.iter().filter(|it| it.starts_with(start)).count();
    let starts =
        samples.iter().flat_map(|it| (SHORTEST_MAGIC..=LONGEST_MAGIC.min(it.len())).map(|length| &it[..length]));
    let magic: Option<&[u8]> = starts.filter(|it| shared(it) > 1).max_by_key(|it| (shared(it), it.len()));
    let spelt: String = magic.unwrap_or_default().iter().map(|byte| format!(r"\x{byte:02X}")).collect();
    let start: String = if magic.is_none_or(|it| shared(it) == samples.len()) { spelt } else { format!("({spelt})?") };
    let longest: usize = samples.iter().map(|it| it.len()).max().unwrap_or(0);
    format!(r"{start}[\x00-\xFF]{{0,{}}}", numbers::rounded_up(2.0 * longest as f64))
}

impl Study {
    pub fn shapes(&self) -> Vec<Shape> {
        let has = |key: &str| self.settings.parse::<toml::Table>().is_ok_and(|it| it.contains_key(key));
        let unpack =
            |input: &'_ str| match Preamble::unpack(input.as_bytes()).filter(|_| self.assignment.parts.is_some()) {
                Some((preamble, rest)) => (preamble, String::from_utf8_lossy(rest).into_owned()),
                None => (Preamble::default(), input.to_owned()),
            };
        let tests: Vec<(Preamble, String)> = self.assignment.tests.iter().map(|test| unpack(&test.input)).collect();
        let Some(first) = tests.iter().max_by_key(|test| test.0.files.len()) else { return Vec::new() };
        let shaper = Shaper {
            buffers: numbers::array_lengths(&self.tree, |element| *element == Type::CHAR),
            menus: menus::of(&self.tree),
            reads_space: self.observed.reads_space,
            reads_characters: self.observed.reads_characters,
            file_names: first.0.files.keys().cloned().collect(),
        };
        let mut shapes: Vec<Shape> = Vec::new();
        if !has("arguments") && tests.iter().any(|test| !test.0.arguments.is_empty()) {
            let lines: Vec<String> =
                tests.iter().map(|test| String::from_utf8_lossy(&test.0.arguments.join(&b' ')).into()).collect();
            let plain = Shaper { buffers: Vec::new(), reads_space: false, reads_characters: false, ..shaper.clone() };
            shapes.push(Shape {
                key: Key::Arguments,
                pattern: plain.line(&Vec::from_iter(lines.iter().map(String::as_str))),
            });
        }
        for name in first.0.files.keys().filter(|_| !has("files")) {
            let contents: Vec<&[u8]> = tests.iter().filter_map(|test| Some(&test.0.files.get(name)?[..])).collect();
            let is_text = |text: &&str| !text.contains(|it: char| it.is_control() && !it.is_ascii_whitespace());
            let texts: Option<Vec<&str>> = contents.iter().map(|it| str::from_utf8(it).ok().filter(is_text)).collect();
            let pattern: String = texts
                .map_or_else(|| binary(&contents), |texts| Shaper { reads_space: true, ..shaper.clone() }.text(&texts));
            shapes.push(Shape { key: Key::File(name.clone()), pattern });
        }
        if !self.observed.reads_text || has("input") || self.assignment.brief.driver.is_some() {
            return shapes;
        }
        let texts: Vec<&str> = tests.iter().map(|test| test.1.as_str()).collect();
        let with = |pattern: String| [&[Shape { key: Key::Input, pattern }], &shapes[..]].concat();
        let fits =
            |shapes: &Vec<Shape>| self.keeps_the_tests(&Proposal { assertions: Vec::new(), shapes: shapes.clone() });
        grammar::of(self, &shaper).into_iter().chain([shaper.text(&texts)]).map(with).find(fits).unwrap_or(shapes)
    }
}
