//! Fits the ranker's weights, and reports on the problems that it was not fitted to.
//!
//! ```text
//! cargo run --release -p verifix-repair --example fit -- CORPUS > weights.txt
//! mv weights.txt crates/repair/src/rank/
//! ```
//!
//! `CORPUS` holds `fixes.jsonl`, with a `before` and an `after` on each line, and `SET/PROBLEM/` folders. Each of those
//! has an `assignment`, programs in `failing`, and the same students' right versions in `accepted` or `later`.

mod corpus;
mod model;

use std::path::PathBuf;

use anyhow::{Context, Result};
use verifix_repair::rank::lessons::Example;
use verifix_repair::rank::{Feature, Model};

/// Deeply nested code is walked by recursion.
const STACK_BYTES: usize = 512 << 20;

/// The fixes of one program.
type Lesson = Vec<Example>;
/// Whether a fix is right, and what it weighs.
type Label = fn(&Example) -> bool;
type Ranker<'a> = &'a dyn Fn(&Example) -> f32;

fn main() -> Result<()> {
    let folder: PathBuf = std::env::args_os().nth(1).context("give the folder of the corpus")?.into();
    rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global()?;
    let pairs: Vec<Lesson> = corpus::pairs(&folder)?;
    let [fitted, held_out]: [Vec<Lesson>; 2] = corpus::halves(&folder)?;
    let model: Model = model::fit(&pairs, &fitted);

    println!("# Written by examples/fit.");
    Feature::ALL.iter().for_each(|&feature| println!("{feature:?} {:.2}", model.weights[feature as usize]));
    eprintln!("{} pairs without runs, {} programs fitted to, {} held out", pairs.len(), fitted.len(), held_out.len());
    report("fitted to", &fitted, &model);
    report("held out", &held_out, &model);
    Ok(())
}

/// On the programs where the search found the student's fix, or one much like it, and others too.
fn report(name: &str, lessons: &[Lesson], model: &Model) {
    let believed = lessons.iter().flatten().filter(|it| it.is_own && model.believes(&it.features));
    eprintln!("{name}: the ranker believes {} of {} students' own fixes", believed.count(), lessons.len());
    let priors = Model { weights: Feature::ALL.iter().map(|it| it.prior()).collect() };
    let rankers: [(&str, Ranker); 4] = [
        ("a random choice", &|_| 0.0),
        ("the smallest edit", &|example| example.size as f32),
        ("the priors", &|example| priors.weight(&example.features)),
        ("the ranker", &|example| model.weight(&example.features)),
    ];
    let labels: [(&str, Label); 2] = [("the student's fix", |it| it.is_own), ("one like it", |it| it.is_near)];
    for (label, is_right) in labels {
        let found = lessons.iter().map(|lesson| lesson.iter().filter(|it| it.is_found).collect::<Vec<&Example>>());
        let open: Vec<Vec<&Example>> =
            found.filter(|all| all.iter().any(|it| is_right(it)) && all.iter().any(|it| !is_right(it))).collect();
        for (ranker, weight) in rankers {
            // A tie is broken at random.
            let chance = |all: &Vec<&Example>| {
                let least: f32 = all.iter().map(|it| weight(it)).fold(f32::MAX, f32::min);
                let best = || all.iter().filter(|it| weight(it) <= least);
                best().filter(|it| is_right(it)).count() as f32 / best().count() as f32
            };
            let share: f32 = 100.0 * open.iter().map(chance).sum::<f32>() / open.len() as f32;
            eprintln!("{name}, {} programs: {ranker} picks {label} for {share:.1}%", open.len());
        }
    }
}
