//! A word in the output differs a little from the expected one, as in its capitals or its punctuation.
//!
//! ```diff
//! -if (n > 4) puts("big");
//! +if (n > 4) puts("Big");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("output-text", "A word is not spelt as expected", Find::Expression(find));

/// A shorter word is near too many others.
const SHORTEST_MISSPELT: usize = 4;

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let print: Print = attempt.print(it)?;
    let expected: Vec<&str> = attempt.expected_lines().flat_map(str::split_whitespace).collect();
    let words = print.format.literals.iter().flat_map(|literal| literal.split_whitespace());
    let mut unknown = words
        .filter(|word| word.contains(char::is_alphabetic) && !attempt.expected_lines().any(|line| line.contains(word)));
    let (word, right): (&str, &str) = unknown.find_map(|word| {
        let distance = |other: &&str| strsim::osa_distance(&word.to_lowercase(), &other.to_lowercase());
        let nearest: &str = expected.iter().copied().min_by_key(distance)?;
        (distance(&nearest) <= if word.len() < SHORTEST_MISSPELT { 0 } else { 1 + word.len() / 8 })
            .then_some((word, nearest))
    })?;
    let text: String = format!(
        "`{word}` is not spelt as it is in the expected output. Every letter counts, and so do capitals and punctuation."
    );
    let sign: Sign = Sign::new(it.span, text).fixed_by([print.reformat(&print.format.text().replacen(
        word,
        &right.replace('%', "%%"),
        1,
    ))]);
    Some(sign.without_reach().plausible().certain_if(word.len() > 1 && word.eq_ignore_ascii_case(right)))
}
