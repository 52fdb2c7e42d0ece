//! What `assignment learn` says at its end.

use std::path::Path;

use task::class::{Class, Classmate, FOLDER, Standing};

use super::Tally;
use super::command::file_name;
use crate::tutor::passage::count;

const MOST_LISTED: usize = 10;

/// Of a method with no whole proof.
pub struct Example<'a> {
    /// The one that stands for most others.
    pub program: &'a Classmate,
    pub programs: u32,
}

/// The commonest first.
pub fn unproved(class: &Class) -> Vec<Example<'_>> {
    let open = class.methods().into_iter().filter_map(|method| {
        let open: Vec<&Classmate> = method.into_iter().filter(|it| !it.standing.is_whole()).collect();
        Some(Example { program: open.first()?, programs: open.iter().map(|it| it.count).sum() })
    });
    let mut examples: Vec<Example> = open.collect();
    examples.sort_by_key(|example| std::cmp::Reverse(example.programs));
    examples.truncate(MOST_LISTED);
    examples
}

pub fn text(tally: Tally, class: &Class, examples: &[Example], folder: &Path) -> String {
    let Tally { seen_before, right, wrong, pass_the_tests, unusable } = tally;
    let rows: [(u32, String); 4] = [
        (right, "right, as far as any input shows".into()),
        (wrong, format!("wrong, and dropped; {pass_the_tests} of those can pass every test")),
        (unusable, "dropped, as they do not compile, work only by luck or cannot be checked".into()),
        (seen_before, "learnt from before".into()),
    ];
    let mut text: String =
        rows.iter().filter(|row| row.0 > 0).map(|(number, what)| format!("{number:>5}  {what}\n")).collect();
    let (kept, whole) = (folder.join(FOLDER), class.programs.iter().filter(|it| it.standing.is_whole()).count());
    text += &format!(
        "\n{} now keeps {} of {}, {whole} with a whole proof, and {}.\n",
        kept.display(),
        count(class.programs.len(), "program"),
        count(class.methods().len(), "method"),
        count(class.failing.len(), "failing input")
    );
    if !examples.is_empty() {
        text += &format!(
            "\nThese methods have no whole proof. Read the example of each. If it is right, copy it into {}\n\
             and learn again: programs like it can then be proved, on your word that it is right.\n",
            folder.join("references/").display()
        );
    }
    for Example { program, programs } in examples {
        let reach: String = match &program.standing {
            Standing::Bounded(bound) => format!("right on {bound}"),
            _ => "only tested".into(),
        };
        let (programs, file) = (count(*programs as usize, "program"), kept.join(file_name(&program.text)));
        text += &format!("\n  {}\n    {programs}: {}\n    {reach}\n", file.display(), program.outline);
    }
    text
}
