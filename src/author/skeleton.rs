//! A small assignment that works as it stands, and shows each file and key.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use task::assignment::Assignment;

const SETTINGS: &str = r#"format = 1
title = "Sum of a list"

# What a comparison of outputs ignores: "exact" (nothing), "trim" (white space at both ends),
# "trim-lines" (also at the end of each line) or "ignore-space" (all white space).
compare = "trim"
ignore_case = false

# A regular expression that the whole input matches. Use it for text; for numbers, assert is simpler.
# input = '[a-z]{1,19}\n?'

# Compare this function of reference.c, and not main.
# function = "sum"

[hints]
furthest_step = 5   # 1 a failing input, 2 where, 3 what kind, 4 the line with a blank, 5 the fix
wait_seconds = 0    # between one step and the next
may_apply = true    # the tutor may write a revealed fix into the student's file
largest_fix = 0.3   # a fix that changes more of the student's code than this stops at step 3
suggestions = true  # offer a fix that passes every input tried but is not proved
"#;

const REFERENCE: &str = r#"#include <assert.h>
#include <stdio.h>

/* Each assert is a limit on the input. Students never see this file. */
int main(void)
{
    int count, sum = 0;
    scanf("%d", &count);
    assert(1 <= count && count <= 100);
    for (int i = 0; i < count; i++) {
        int value;
        scanf("%d", &value);
        assert(-1000 <= value && value <= 1000);
        sum += value;
    }
    printf("%d\n", sum);
    return 0;
}
"#;

const STARTER: &str = "#include <stdio.h>

int main(void)
{
    /* Read the numbers, and print their sum. */
    return 0;
}
";

const STATEMENT: &str = "# Sum of a list

Read a count from 1 to 100, and then that many integers from -1000 to 1000. Print their sum.

For the input

    3
    4 -1 7

print

    10
";

const FILES: [(&str, &str); 7] = [
    ("assignment.toml", SETTINGS),
    ("reference.c", REFERENCE),
    ("starter.c", STARTER),
    ("statement.md", STATEMENT),
    ("tests/example.in", "3\n4 -1 7\n"),
    ("tests/example.out", "10\n"),
    ("tests/zero.in", "1\n0\n"),
];

pub fn ensure_empty(folder: &Path) -> Result<()> {
    let is_empty = folder.read_dir().map_or(!folder.exists(), |mut entries| entries.next().is_none());
    ensure!(is_empty, "{} is already there; name a folder that is new or empty", folder.display());
    Ok(())
}

/// The parts of the example that are still there, though the reference is no longer its own.
pub fn leftovers(assignment: &Assignment) -> Vec<&'static str> {
    let Assignment { brief, reference, .. } = assignment;
    let parts = [
        (SETTINGS.contains(&format!("title = \"{}\"", brief.title)), "the title"),
        (brief.starter == STARTER, "starter.c"),
        (brief.statement == STATEMENT, "statement.md"),
    ];
    parts.into_iter().filter(|part| part.0 && reference.text != REFERENCE).map(|part| part.1).collect()
}

pub fn write(folder: &Path) -> Result<()> {
    ensure_empty(folder)?;
    fs::create_dir_all(folder.join("tests")).with_context(|| format!("cannot make {}", folder.display()))?;
    for (file, text) in FILES {
        let path = folder.join(file);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
