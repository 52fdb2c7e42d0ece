//! `assignment.toml`.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use exec::{Margin, Space};
use serde::Deserialize;

use super::{LAST_STEP, Policy, Rubric};

/// The newest version of the folder's format that this build reads.
const FORMAT: i64 = 1;

const KEYS: &[&str] = &[
    "format",
    "title",
    "topic",
    "order",
    "goals",
    "compare",
    "ignore_case",
    "input",
    "function",
    "lengths",
    "ordered",
    "ranges",
    "arguments",
    "files",
    "exit_status",
    "leaks",
    "forbid",
    "require",
    "ignore_prompts",
    "ignore_error_text",
    "seeded",
    "tolerance",
    "learn",
    "hints",
    "rubric",
];
const HINT_KEYS: &[&str] =
    &["furthest_step", "wait_seconds", "may_apply", "largest_fix", "most_revealed", "suggestions"];

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub title: Option<String>,
    pub topic: Option<String>,
    pub order: Option<i64>,
    pub goals: Vec<String>,
    pub compare: Space,
    pub ignore_case: bool,
    pub input: Option<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub function: Vec<String>,
    pub lengths: BTreeMap<String, Length>,
    /// For a list or a tree that a function takes, the field that it is ordered by.
    pub ordered: BTreeMap<String, String>,
    /// For a parameter, the least and the most that any number in it may be.
    pub ranges: BTreeMap<String, [i64; 2]>,
    pub arguments: Option<String>,
    pub files: BTreeMap<String, String>,
    pub exit_status: bool,
    pub leaks: bool,
    pub forbid: Vec<String>,
    pub require: Vec<String>,
    pub ignore_prompts: bool,
    pub ignore_error_text: bool,
    pub seeded: bool,
    pub tolerance: Option<Margin>,
    pub learn: bool,
    pub hints: Policy,
    pub rubric: Option<Rubric>,
}

/// How many elements lie behind a pointer that the compared function takes.
#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "the name of another parameter, a number, or two of those for a table")]
pub enum Length {
    Parameter(String),
    Number(usize),
    /// The rows, and the columns.
    Table(Box<[Length; 2]>),
}

fn one_or_more<'de, D: serde::Deserializer<'de>>(written: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "the name of a function, or a list of names")]
    enum Names {
        One(String),
        More(Vec<String>),
    }
    Ok(match Names::deserialize(written)? {
        Names::One(name) => vec![name],
        Names::More(names) => names,
    })
}

impl Settings {
    pub fn parse(text: &str) -> Result<Self> {
        Self::checked(text).context("assignment.toml")
    }

    fn checked(text: &str) -> Result<Self> {
        let table: toml::Table = text.parse()?;
        if let Some(format) = table.get("format").filter(|format| format.as_integer() != Some(FORMAT)) {
            bail!("it says format = {format}, but this verifix reads format {FORMAT}; a newer verifix may read it");
        }
        check_keys(&table, KEYS)?;
        if let Some(hints) = table.get("hints").and_then(toml::Value::as_table) {
            check_keys(hints, HINT_KEYS).context("under [hints]")?;
        }
        let settings: Self = toml::from_str(text)?;
        settings.rubric.iter().try_for_each(Rubric::check).context("under [rubric]")?;
        let Policy { furthest_step, largest_fix, most_revealed, .. } = settings.hints;
        ensure!((1..=LAST_STEP).contains(&furthest_step), "furthest_step must be from 1 to {LAST_STEP}");
        ensure!(largest_fix >= 0.0, "largest_fix is a share of the student's code, such as 0.3");
        ensure!(most_revealed >= 0.0, "most_revealed is a share of the reference, such as 0.5");
        ensure!(
            settings.input.is_none() || settings.function.is_empty(),
            "`input` describes standard input, which a `function` does not read; state its limits with assert"
        );
        ensure!(
            settings.lengths.is_empty() && settings.ordered.is_empty() && settings.ranges.is_empty()
                || !settings.function.is_empty(),
            "`lengths`, `ordered` and `ranges` are about the parameters of a `function`; name one, or leave them out"
        );
        let is_for_programs: bool = settings.arguments.is_some()
            || !settings.files.is_empty()
            || settings.exit_status
            || settings.ignore_error_text
            || settings.ignore_prompts;
        ensure!(
            !is_for_programs || settings.function.is_empty(),
            "`arguments`, `files`, `exit_status`, `ignore_error_text` and `ignore_prompts` are for whole programs; leave them or `function` out"
        );
        if let Some((name, _)) = settings.ranges.iter().find(|(_, [least, most])| least > most) {
            bail!("under `ranges`: the least for `{name}` comes first, and then the most");
        }
        let twice = settings.function.iter().enumerate().find(|(at, name)| settings.function[..*at].contains(name));
        if let Some((_, name)) = twice {
            bail!("`{name}` is under `function` twice");
        }
        if let Some(word) = settings.require.iter().find(|word| settings.forbid.contains(word)) {
            bail!("`{word}` is under both `require` and `forbid`; take it out of one");
        }
        if let Some(name) = settings.files.keys().find(|name| !is_plain_name(name)) {
            bail!("`{name}` under `files` must be the name of a file, with no folder before it");
        }
        Ok(settings)
    }
}

pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.ends_with('.')
        && !name.contains(|character: char| character == '/' || character.is_control())
}

fn check_keys(table: &toml::Table, known: &[&str]) -> Result<()> {
    let Some(key) = table.keys().find(|key| !known.contains(&key.as_str())) else { return Ok(()) };
    let advice = if HINT_KEYS.contains(&key.as_str()) {
        "It belongs under a line that says [hints].".into()
    } else if KEYS.contains(&key.as_str()) {
        "It belongs above the line that says [hints].".into()
    } else {
        did_you_mean(key, known).unwrap_or_else(|| format!("The keys are {}.", known.join(", ")))
    };
    bail!("unknown key `{key}`. {advice}")
}

pub fn did_you_mean(word: &str, known: &[&str]) -> Option<String> {
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&word.to_lowercase(), name);
    let best = known.iter().max_by(|left, right| likeness(left).total_cmp(&likeness(right)))?;
    (likeness(best) >= 0.5).then(|| format!("Did you mean `{best}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn complaint(text: &str) -> String {
        format!("{:#}", Settings::parse(text).unwrap_err())
    }

    #[test]
    fn reads_every_key() {
        let text =
            "format = 1\ncompare = 'trim-lines'\nignore_case = true\n[hints]\nfurthest_step = 3\nlargest_fix = 1";
        let settings = Settings::parse(text).unwrap();
        assert_eq!((settings.compare, settings.ignore_case), (Space::TrimLines, true));
        assert_eq!(settings.hints, Policy { furthest_step: 3, largest_fix: 1.0, ..Policy::default() });
    }

    #[test]
    fn names_the_way_out() {
        assert!(complaint("titel = 'x'").contains("Did you mean `title`?"));
        assert!(complaint("[hints]\nmay-apply = false").contains("Did you mean `may_apply`?"));
        assert!(complaint("may_apply = false").contains("under a line that says [hints]"));
        assert!(complaint("compare = 'exactly'").contains("`exact`"));
        assert!(complaint("format = 2\nnovelty = 1").contains("newer verifix"));
        assert!(complaint("[hints]\nfurthest_step = 6").contains("from 1 to 5"));
    }
}
