//! Where a student stands: `list` and `history`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use task::assignment::Brief;
use task::report::Verdict;
use unicode_width::UnicodeWidthStr;

use crate::lessons::course;
use crate::selection::name_of;
use crate::tutor::passage::count;
use crate::tutor::progress::{Progress, Store};
use crate::tutor::visible::harmless;

#[derive(Args, Clone, Debug)]
pub struct ListArgs {
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    pub server: Option<PathBuf>,
}

pub fn list(args: ListArgs) -> Result<String> {
    let store = Store::of_user();
    let briefs: Vec<Brief> = by_topic(course(args.server.as_deref()).list()?);
    let all: Vec<(Brief, Progress)> =
        briefs.into_iter().map(|brief| (brief.clone(), store.load(&brief.name))).collect();
    let mut rows: Vec<[String; 4]> = vec![["NAME", "TITLE", "TOPIC", "PROGRESS"].map(String::from)];
    for (brief, progress) in &all {
        let topic: &str = brief.topic.as_deref().unwrap_or("-");
        rows.push([&*brief.name, &brief.title, topic, &standing(progress)].map(|text| harmless(text).into()));
    }
    let columns: &[usize] = if all.iter().any(|it| it.0.topic.is_some()) { &[0, 1, 2] } else { &[0, 1] };
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let padded = |text: &str, column| text.to_owned() + &" ".repeat(widest(column) + 2 - text.width());
    let line = |row: &[String; 4]| columns.iter().map(|&at| padded(&row[at], at)).collect::<String>() + &row[3] + "\n";
    let verified: usize = all.iter().filter(|it| it.1.ever_verified).count();
    Ok(format!(
        "{}\n{verified} of {} verified.{}\n",
        rows.iter().map(line).collect::<String>(),
        all.len(),
        suggestion(&all)
    ))
}

/// A topic stands where its first assignment does. Those with no `order` come last, by name.
fn by_topic(mut briefs: Vec<Brief>) -> Vec<Brief> {
    briefs.sort_by_cached_key(|brief| (brief.order.is_none(), brief.order, brief.name.clone()));
    let topics: Vec<Option<String>> = briefs.iter().map(|brief| brief.topic.clone()).collect();
    briefs.sort_by_key(|brief| topics.iter().position(|topic| *topic == brief.topic));
    briefs
}

/// What is begun and still wrong; or else the first after the furthest that is done; or else one that was skipped.
fn suggestion(all: &[(Brief, Progress)]) -> String {
    let is_done = |it: &(Brief, Progress)| it.1.ever_verified || it.1.verdict == Some(Verdict::Unproven);
    let (earlier, later) = all.split_at(all.iter().rposition(is_done).map_or(0, |furthest| furthest + 1));
    let begun = all.iter().find(|it| it.1.verdict.is_some() && !is_done(it)).map(|it| ("Go on with", &it.0));
    let fresh = || later.iter().chain(earlier).find(|it| !is_done(it)).map(|it| ("Next, try", &it.0));
    let say = |(lead, brief): (&str, &Brief)| format!(" {lead} `verifix start {}`.", harmless(&brief.name));
    begun.or_else(fresh).map(say).unwrap_or_default()
}

fn standing(progress: &Progress) -> String {
    match progress.verdict {
        Some(Verdict::Verified) => "verified".into(),
        _ if progress.ever_verified => "verified, then changed".into(),
        Some(Verdict::Repaired) if !progress.open.is_empty() => {
            format!("{} left", count(progress.open.len(), "mistake"))
        }
        Some(Verdict::Unproven) => "no mistake found, not proved".into(),
        Some(_) => "started".into(),
        None => "-".into(),
    }
}

/// Each kind of mistake with the assignments that it came up in, the commonest first.
pub fn history() -> String {
    let mut kinds: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for progress in Store::of_user().all() {
        for kind in &progress.kinds_met {
            kinds.entry(kind.clone()).or_default().push(name_of(Path::new(&progress.assignment)));
        }
    }
    let mut kinds: Vec<(String, Vec<String>)> = kinds.into_iter().collect();
    kinds.sort_by_key(|(_, assignments)| std::cmp::Reverse(assignments.len()));
    let entry = |(kind, mut assignments): (String, Vec<String>)| {
        assignments.sort();
        format!(
            "{}\n  in {}: {}\n",
            harmless(&kind),
            count(assignments.len(), "assignment"),
            harmless(&assignments.join(", "))
        )
    };
    match kinds.is_empty() {
        true => {
            "Nothing yet. A kind of mistake is listed once you have mended one, or have read its third hint.\n".into()
        }
        false => kinds.into_iter().map(entry).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn brief(name: &str, topic: &str, order: Option<i64>) -> Brief {
        Brief { name: name.into(), topic: Some(topic.into()), order, ..Brief::default() }
    }

    #[test]
    fn a_topic_stays_together_where_its_first_assignment_is() {
        let briefs = [("a", "Loops", None), ("b", "Tests", Some(2)), ("c", "Loops", Some(3)), ("d", "Tests", Some(4))];
        let sorted = by_topic(briefs.map(|(name, topic, order)| brief(name, topic, order)).into());
        assert_eq!(sorted.iter().map(|it| &*it.name).collect::<String>(), "bdca");
    }

    #[test]
    fn unfinished_work_comes_before_anything_new() {
        let after = |verdicts: [Option<Verdict>; 3]| {
            let state = |(name, verdict)| {
                let mut progress = Progress::default();
                (progress.verdict, progress.ever_verified) = (verdict, verdict == Some(Verdict::Verified));
                (brief(name, "", None), progress)
            };
            suggestion(&Vec::from_iter(["a", "b", "c"].into_iter().zip(verdicts).map(state)))
        };
        let (done, wrong) = (Some(Verdict::Verified), Some(Verdict::Wrong));
        assert_eq!(after([None, done, None]), " Next, try `verifix start c`.");
        assert_eq!(after([None, done, done]), " Next, try `verifix start a`.");
        assert_eq!(after([wrong, done, None]), " Go on with `verifix start a`.");
        assert_eq!(after([done; 3]), "");
    }
}
