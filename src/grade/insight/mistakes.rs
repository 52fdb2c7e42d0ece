//! The class's mistakes, counted by kind.

use std::collections::BTreeMap;

use task::report::{Edit, Verdict};

use crate::grade::class::{Class, Row};

pub struct CommonMistake {
    pub title: String,
    /// Who made it, as indices of the class's rows.
    pub rows: Vec<usize>,
    pub example: Instance,
}

/// One student's case of a mistake.
pub struct Instance {
    pub row: usize,
    pub text: String,
    /// The program with this one mistake mended.
    pub fixed: Option<String>,
    /// The least makes the clearest example.
    size: u32,
}

/// Most common first. A student counts once for each kind.
pub fn common(class: &Class) -> Vec<CommonMistake> {
    let mut by_title: BTreeMap<String, Vec<Instance>> = BTreeMap::new();
    for (index, row) in class.rows.iter().enumerate() {
        for (title, instance) in instances(index, row) {
            by_title.entry(title).or_default().push(instance);
        }
    }
    let summed = |(title, instances): (String, Vec<Instance>)| {
        let mut rows: Vec<usize> = instances.iter().map(|instance| instance.row).collect();
        rows.dedup();
        Some(CommonMistake { title, rows, example: instances.into_iter().min_by_key(|instance| instance.size)? })
    };
    let mut mistakes: Vec<CommonMistake> = by_title.into_iter().filter_map(summed).collect();
    mistakes.sort_by_key(|mistake| std::cmp::Reverse(mistake.rows.len()));
    mistakes
}

/// Only a proved repair names mistakes. Without one, a fault or a compile error still says what kind it is.
fn instances(index: usize, row: &Row) -> Vec<(String, Instance)> {
    let Some(report) = row.report() else { return Vec::new() };
    if let Some(repair) = &report.repair {
        let source = row.source();
        let explained = report.hints.iter().filter_map(|mistake| Some((mistake.explanation.as_ref()?, &mistake.fix)));
        return explained
            .map(|(explanation, fix)| {
                let fixed = fix.as_ref().and_then(|fix| edited(source.text(), &fix.edits));
                let instance =
                    Instance { row: index, text: explanation.text.clone(), fixed, size: repair.tokens_changed };
                (explanation.title.clone(), instance)
            })
            .collect();
    }
    let title = match row.failing_input().and_then(|failing| failing.fault.as_ref()) {
        Some(fault) => format!("A run goes wrong: {}", fault.kind.replace('-', " ")),
        None if report.verdict == Verdict::Invalid => "The program does not compile".into(),
        None => return Vec::new(),
    };
    vec![(title, Instance { row: index, text: row.note(), fixed: None, size: 0 })]
}

fn edited(text: &str, edits: &[Edit]) -> Option<String> {
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits {
        result += text.get(done..edit.span.range().start)?;
        result += &edit.replacement;
        done = edit.span.range().end;
    }
    Some(result + text.get(done..)?)
}
